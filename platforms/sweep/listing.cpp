#include <ssdcosim/platforms/sweep/listing.h>

#include <fstream>

namespace ssdcosim {

Listing::Listing(const std::filesystem::path& folder) {
  if (std::ifstream file(folder / sweep_tables.front()); file)
    table_.emplace(std::istreambuf_iterator<char>(file), std::istreambuf_iterator<char>());
}

// A name has no quotes in it, and is quoted if it has commas.
bool Listing::has(const std::string& file_name) const {
  if (!table_) return true;
  for (std::size_t at = 0; (at = table_->find(file_name, at + 1)) != std::string::npos;) {
    const char before = (*table_)[at - 1];
    const char after = (*table_)[at + file_name.size()];
    if (after == '"' ? before == '"' || before == '\''
                     : before == ',' || before == ';' || before == '\'')
      return true;
  }
  return false;
}

}  // namespace ssdcosim
