#include <ssdcosim/platforms/config/catalogue.h>
#include <ssdcosim/platforms/config/key_table.h>

#include <algorithm>

namespace ssdcosim {
namespace {

template <class Entry>
void check_new_name(const std::string& name, const std::vector<Entry>& taken) {
  if (name.empty() ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_.") != std::string::npos) {
    throw std::logic_error("cannot register '" + name +
                           "': use lower-case letters, digits, '-', '_' and '.'");
  }
  if (std::any_of(taken.begin(), taken.end(),
                  [&](const Entry& entry) { return entry.name == name; })) {
    throw std::logic_error("cannot register '" + name + "': that name is taken");
  }
}

}  // namespace

Catalogue::Catalogue() : schemes_(built_in_schemes()) {}

Catalogue& Catalogue::add(BufferScheme policy) {
  check_new_name(policy.name, schemes_.buffers);
  schemes_.buffers.push_back(std::move(policy));
  return *this;
}

Catalogue& Catalogue::add(FtlScheme ftl) {
  check_new_name(ftl.name, schemes_.ftls);
  schemes_.ftls.push_back(std::move(ftl));
  return *this;
}

Catalogue& Catalogue::add(Key key) {
  check_new_name(key.name, keys());
  own_keys_.push_back(std::move(key));
  return *this;
}

Catalogue& Catalogue::add(const Schemes& own, std::string_view arm_program) {
  for (const BufferScheme& policy : own.buffers) add(policy);
  for (const FtlScheme& ftl : own.ftls) add(ftl);
  schemes_.arm_program = arm_program;
  return *this;
}

std::vector<Key> Catalogue::keys() const {
  std::vector<Key> all = key_table(schemes_);
  all.insert(all.end(), own_keys_.begin(), own_keys_.end());
  return all;
}

}  // namespace ssdcosim
