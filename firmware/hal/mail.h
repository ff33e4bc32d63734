#pragma once

#include <ssdcosim/firmware/hal/spare_area.h>

#include <stdexcept>
#include <string_view>
#include <utility>

// Values one after another, in memory that the ARM firmware shares with the simulator.
namespace ssdcosim::board {

class MailWriter {
 public:
  explicit MailWriter(std::span<Byte> room) : room_(room) {}

  template <class Value>
  void put(const Value& value) {
    put_bytes(&value, sizeof value);
  }
  void put_text(std::string_view text) {
    put(static_cast<std::uint32_t>(text.size()));
    put_bytes(text.data(), text.size());
  }
  void put_spare_area(const SpareArea& area) {
    put(area.head);
    put(static_cast<std::uint32_t>(area.units.size()));
    for (const UnitLabel& label : area.units) {
      put(label.owner);
      put(label.version);
      put(static_cast<std::uint32_t>(label.table ? label.table->size() + 1 : 0));
      if (label.table) put_bytes(label.table->data(), label.table->size() * sizeof(std::uint32_t));
    }
  }

 private:
  void put_bytes(const void* bytes, std::size_t count) {
    if (count > room_.size()) throw std::length_error("the firmware's mailbox is too small");
    if (count > 0) std::memcpy(room_.data(), bytes, count);
    room_ = room_.subspan(count);
  }

  std::span<Byte> room_;
};

class MailReader {
 public:
  explicit MailReader(const Byte* start) : next_(start) {}

  template <class Value>
  Value get() {
    Value value;
    std::memcpy(&value, take(sizeof value), sizeof value);
    return value;
  }
  std::string_view get_text() {
    const auto length = get<std::uint32_t>();
    return {reinterpret_cast<const char*>(take(length)), length};
  }
  void get_spare_area(SpareArea& area) {
    area.head = get<BlockHead>();
    area.units.clear();
    for (auto left = get<std::uint32_t>(); left > 0; --left) {
      area.units.push_back({get<LogicalPage>(), get<std::uint64_t>()});
      const auto length = get<std::uint32_t>();
      if (length == 0) continue;
      std::vector<std::uint32_t> words(length - 1);
      for (std::uint32_t& word : words) word = get<std::uint32_t>();
      area.units.back().table =
          std::make_shared<const std::vector<std::uint32_t>>(std::move(words));
    }
  }

 private:
  const Byte* take(std::size_t count) { return std::exchange(next_, next_ + count); }

  const Byte* next_;
};

/// One key's value, as `Settings` tells it. A list of them ends with an empty key.
struct Setting {
  std::string_view key;
  std::string_view word{};
  std::string_view description{};
  double number = 0;
  bool is_share = false;
  bool is_given = false;

  void write(MailWriter& mail) const {
    for (const std::string_view text : {key, word, description}) mail.put_text(text);
    mail.put(number);
    mail.put(is_share);
    mail.put(is_given);
  }
  static Setting read(MailReader& mail) {
    return {mail.get_text(),    mail.get_text(),  mail.get_text(),
            mail.get<double>(), mail.get<bool>(), mail.get<bool>()};
  }
};

}  // namespace ssdcosim::board
