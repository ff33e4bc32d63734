#pragma once

#include <ssdcosim/firmware/hal/mail.h>
#include <ssdcosim/firmware/settings.h>

namespace ssdcosim::board {

/// The keys, from the list that the simulator has left in memory.
class BoardSettings final : public Settings {
 public:
  double number(std::string_view key) const override { return find(key).number; }
  std::string_view word(std::string_view key) const override { return find(key).word; }
  bool is_share(std::string_view key) const override { return find(key).is_share; }
  double number_or(std::string_view key, double derived) const override;
  std::string_view word_or(std::string_view key, std::string_view derived) const override;
  std::string describe(std::string_view key) const override;
  bool is_given(std::string_view key) const override { return find(key).is_given; }

 private:
  static Setting find(std::string_view key);
};

}  // namespace ssdcosim::board
