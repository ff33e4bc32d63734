#include <ssdcosim/firmware/arm/board_settings.h>
#include <ssdcosim/firmware/arm/port.h>

#include <set>

namespace ssdcosim::board {

double BoardSettings::number_or(std::string_view key, double derived) const {
  const Setting setting = find(key);
  return setting.word == "auto" ? derived : setting.number;
}

std::string_view BoardSettings::word_or(std::string_view key, std::string_view derived) const {
  // The answer has to outlast the argument.
  static std::set<std::string, std::less<>> kept;
  const std::string_view given = word(key);
  return given == "auto" ? *kept.emplace(derived).first : given;
}

std::string BoardSettings::describe(std::string_view key) const {
  return std::string(find(key).description);
}

Setting BoardSettings::find(std::string_view key) {
  for (MailReader list(at<Byte>(settings_address));;) {
    const Setting setting = Setting::read(list);
    if (setting.key == key) return setting;
    if (setting.key.empty())
      throw std::logic_error("no key " + std::string(key) + " is registered");
  }
}

}  // namespace ssdcosim::board
