#include <ssdcosim/firmware/ftl/bitmap_page.h>

namespace ssdcosim {
namespace {

constexpr std::uint64_t bit_of(std::uint32_t index) { return std::uint64_t{1} << index % 64; }

VirtualPage advanced(VirtualPage head, std::uint32_t distance) {
  return head.valid() ? head + distance : head;
}

}  // namespace

BitmapPage::BitmapPage(std::uint32_t entries, bool two_bits, VirtualPage first,
                       std::uint32_t mapped)
    : entries_(entries), two_bits_(two_bits), words_(divide_up(entries, 64)) {
  if (mapped > 0) add_head(0, first);
  if (mapped < entries) add_head(mapped, {});
}

VirtualPage BitmapPage::get(std::uint32_t index) const {
  const std::uint64_t flip = is_local(index) ? 0 : ~std::uint64_t{0};
  const std::uint32_t head =
      last_below(index + 1, [flip](const Word& word) { return word.head & (word.local ^ flip); });
  return advanced(heads_[rank(head)], index - head);
}

void BitmapPage::set(std::uint32_t index, VirtualPage to) {
  if (get(index) == to) return;
  if (is_local(index)) promote(index);
  const std::uint32_t next = successor(index);
  if (next != none && !is_head(next)) add_head(next, get(next));
  if (is_head(index)) {
    heads_[rank(index)] = to;
  } else {
    add_head(index, to);
  }
  words_[index / 64].local &= ~bit_of(index);
  if (two_bits_ && !continues(index, false, to)) words_[index / 64].local |= bit_of(index);
  join(index);
  if (next != none) join(next);
  if (const std::uint32_t new_next = successor(index); new_next != none && new_next != next)
    join(new_next);
}

std::uint32_t BitmapPage::rank(std::uint32_t index) const {
  const Word& word = words_[index / 64];
  return word.heads_before +
         static_cast<std::uint32_t>(std::popcount(word.head & (bit_of(index) - 1)));
}

template <class Select>
std::uint32_t BitmapPage::last_below(std::uint32_t end, Select select) const {
  for (; end > 0; end = (end - 1) / 64 * 64) {
    note_work(1);
    const std::uint64_t bits = select(words_[(end - 1) / 64]) << (63 - (end - 1) % 64);
    if (bits != 0) return end - 1 - static_cast<std::uint32_t>(std::countl_zero(bits));
  }
  return none;
}

template <class Select>
std::uint32_t BitmapPage::first_from(std::uint32_t begin, Select select) const {
  for (; begin < entries_; begin = (begin / 64 + 1) * 64) {
    note_work(1);
    const std::uint64_t bits = select(words_[begin / 64]) >> begin % 64;
    if (bits == 0) continue;
    const std::uint32_t found = begin + static_cast<std::uint32_t>(std::countr_zero(bits));
    return found < entries_ ? found : none;
  }
  return none;
}

std::uint32_t BitmapPage::predecessor(std::uint32_t index, bool local) const {
  if (!local) return last_below(index, [](const Word& word) { return ~word.local; });
  return index > 0 && is_local(index - 1) ? index - 1 : none;
}

std::uint32_t BitmapPage::successor(std::uint32_t index) const {
  if (!is_local(index)) return first_from(index + 1, [](const Word& word) { return ~word.local; });
  return index + 1 < entries_ && is_local(index + 1) ? index + 1 : none;
}

bool BitmapPage::continues(std::uint32_t index, bool local, VirtualPage value) const {
  const std::uint32_t before = predecessor(index, local);
  return before != none && advanced(get(before), index - before) == value;
}

void BitmapPage::count_head(std::uint32_t index, int step) {
  for (std::size_t word = index / 64 + 1; word < words_.size(); ++word)
    words_[word].heads_before += static_cast<std::uint32_t>(step);
  note_work((entries_ - index) / 64 + (heads() - words_[index / 64].heads_before) / 8);
}

void BitmapPage::add_head(std::uint32_t index, VirtualPage value) {
  heads_.insert(heads_.begin() + rank(index), value);
  words_[index / 64].head |= bit_of(index);
  count_head(index, 1);
}

void BitmapPage::remove_head(std::uint32_t index) {
  heads_.erase(heads_.begin() + rank(index));
  words_[index / 64].head &= ~bit_of(index);
  count_head(index, -1);
}

void BitmapPage::join(std::uint32_t index) {
  if (is_head(index) && continues(index, is_local(index), heads_[rank(index)])) remove_head(index);
}

/// A short sequence that is about to be broken becomes a long one, unless it lies inside another.
void BitmapPage::promote(std::uint32_t index) {
  const std::uint32_t next_long = first_from(index, [](const Word& word) { return ~word.local; });
  if (next_long != none && !is_head(next_long)) return;
  std::uint32_t entry = last_below(index + 1, [](const Word& word) { return word.head; });
  do {
    words_[entry / 64].local &= ~bit_of(entry);
  } while (++entry < entries_ && !is_head(entry));
}

}  // namespace ssdcosim
