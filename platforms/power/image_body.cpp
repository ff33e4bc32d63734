#include <ssdcosim/platforms/power/image_body.h>

#include <algorithm>

namespace ssdcosim {
namespace {

constexpr std::uint32_t slc_flag = 1;
constexpr std::uint32_t bad_flag = 2;
constexpr std::uint32_t spoiled_flag = 4;

enum class PageKind : std::uint8_t { unreadable, labelled, with_data };

class BodyWriter {
 public:
  BodyWriter(std::streambuf& out, const NandArray& array) : out_(out), array_(array) {}

  bool write(std::span<const KeptSector> kept) {
    for (PhysicalBlock block(0); block.value < array_.geometry().blocks(); block = block + 1) {
      const BlockHead head = array_.head(block);
      if (head.is_erased() && !head.bad && head.sequence == 0 && head.place == BlockHead::no_place)
        continue;
      put(std::uint64_t{block.value} + 1);
      put_head(head);
      for (std::uint32_t page = 0; page < head.programmed_pages; ++page) put_page({block, page});
    }
    put(0);
    put(kept.size());
    for (const KeptSector& sector : kept) {
      put(sector.sector.value);
      put(sector.version);
      put(is_real() ? 1 : 0);
      if (is_real()) put_bytes(sector.data);
    }
    return has_data_;
  }

 private:
  bool is_real() const { return array_.payload() == Payload::real; }

  void put_head(const BlockHead& head) {
    for (const std::uint64_t field : std::initializer_list<std::uint64_t>{
             head.place, head.wear.row_erases, head.wear.own_erases, head.wear.parts_of_erase,
             head.sequence, head.erase_sequence, head.programmed_pages})
      put(field);
    put((head.mode == CellMode::slc ? slc_flag : 0U) | (head.bad ? bad_flag : 0U) |
        (head.spoiled ? spoiled_flag : 0U));
  }

  void put_page(PhysicalPage page) {
    array_.read(page, found_);
    PageKind kind =
        is_real() && array_.has_unusual_data(page) ? PageKind::with_data : PageKind::labelled;
    if (found_.units.empty()) kind = PageKind::unreadable;
    put(static_cast<std::uint8_t>(kind));
    for (const UnitLabel& label : found_.units) {
      put(label.owner.value - std::exchange(owner_, label.owner.value));
      put_change(label.version - std::exchange(version_, label.version));
      put(label.table ? label.table->size() + 1 : 0);
      for (std::size_t index = 0; label.table && index < label.table->size(); ++index)
        put((*label.table)[index]);
    }
    if (kind != PageKind::with_data) return;
    array_.read(page, page_);
    put_bytes(page_);
  }

  void put(std::uint64_t number) {
    for (; number >= 0x80; number >>= 7) out_.sputc(static_cast<char>(number | 0x80));
    out_.sputc(static_cast<char>(number));
  }
  void put_change(std::uint64_t change) { put(change >> 63 != 0 ? ~(change << 1) : change << 1); }
  void put_bytes(std::span<const Byte> data) {
    has_data_ = true;
    out_.sputn(reinterpret_cast<const char*>(data.data()), std::ssize(data));
  }

  std::streambuf& out_;
  const NandArray& array_;
  SpareArea found_;
  std::vector<Byte> page_ = std::vector<Byte>(array_.page_bytes());
  std::uint32_t owner_ = 0;
  std::uint64_t version_ = 0;
  bool has_data_ = false;
};

class BodyReader {
 public:
  BodyReader(std::streambuf& in, NandArray& array, bool is_packed)
      : in_(in), array_(array), flash_(array.geometry()), is_packed_(is_packed) {}

  std::vector<KeptSector> read() {
    while (const std::uint32_t number = get_up_to(flash_.blocks())) {
      const PhysicalBlock block(number - 1);
      stored_.head = get_head();
      for (std::uint32_t page = 0; page < stored_.head.programmed_pages; ++page)
        get_page({block, page});
      array_.restore(block, stored_.head);
    }
    std::vector<KeptSector> kept;
    for (std::uint64_t left = get(); left > 0; --left) {
      kept.push_back({Sector(get()), get(), {}});
      KeptSector& sector = kept.back();
      if (kept.size() > 1 && !(kept[kept.size() - 2].sector < sector.sector))
        throw std::runtime_error("its kept sectors are out of order");
      sector.data.resize(payload_bytes(array_.payload(), 1));
      write_preconditioned(array_.payload(), sector.sector, sector.data);
      if (get_up_to(1) == 1) std::ranges::copy(get_bytes(sector_size), sector.data.begin());
    }
    return kept;
  }

 private:
  BlockHead get_head() {
    BlockHead head{get_word(), {get_word(), get_word(), get_word()}, get(), get()};
    head.programmed_pages = get_up_to(flash_.pages_per_block);
    const std::uint32_t flags = get_up_to(slc_flag | bad_flag | spoiled_flag);
    head.mode = (flags & slc_flag) != 0 ? CellMode::slc : CellMode::dense;
    head.bad = (flags & bad_flag) != 0;
    head.spoiled = (flags & spoiled_flag) != 0;
    return head;
  }

  void get_page(PhysicalPage page) {
    const auto kind =
        static_cast<PageKind>(get_up_to(static_cast<std::uint8_t>(PageKind::with_data)));
    if (kind == PageKind::unreadable) {
      array_.tear(page, false);
      return;
    }
    stored_.units.clear();
    owners_.clear();
    for (std::uint32_t unit = 0; unit < flash_.units_per_page; ++unit) {
      owners_.emplace_back(owner_ += get_word());
      const std::uint64_t change = get();
      version_ += change % 2 == 1 ? ~(change >> 1) : change >> 1;
      stored_.units.push_back({owners_.back(), version_, get_table()});
    }
    const std::span<const Byte> data =
        kind == PageKind::with_data ? get_bytes(flash_.page_size) : std::span<const Byte>();
    array_.program(page, {owners_.front()}, data, is_packed_ ? owners_.data() : nullptr, &stored_);
  }

  TableWords get_table() {
    const std::uint32_t length = get_up_to(flash_.page_size / 4 + 1);
    if (length == 0) return nullptr;
    std::vector<std::uint32_t> words(length - 1);
    for (std::uint32_t& word : words) word = get_word();
    return std::make_shared<const std::vector<std::uint32_t>>(std::move(words));
  }

  std::uint64_t get() {
    std::uint64_t number = 0;
    for (unsigned shift = 0; shift < 64; shift += 7) {
      const int byte = in_.sbumpc();
      if (byte == EOF) break;
      number |= static_cast<std::uint64_t>(byte & 0x7f) << shift;
      if (byte < 0x80) return number;
    }
    throw std::runtime_error("a number in it has no end");
  }
  std::uint32_t get_up_to(std::uint64_t most) {
    const std::uint64_t number = get();
    if (number > most) throw std::runtime_error("a number in it is too large");
    return static_cast<std::uint32_t>(number);
  }
  std::uint32_t get_word() { return get_up_to(~std::uint32_t{0}); }
  /// Empty unless the run has real bytes.
  std::span<const Byte> get_bytes(std::uint32_t count) {
    bytes_.resize(count);
    if (in_.sgetn(reinterpret_cast<char*>(bytes_.data()), count) != count)
      throw std::runtime_error("a page in it has no end");
    return array_.payload() == Payload::real ? bytes_ : std::span<const Byte>();
  }

  std::streambuf& in_;
  NandArray& array_;
  const Geometry& flash_;
  bool is_packed_;
  SpareArea stored_;
  std::vector<LogicalPage> owners_;
  std::vector<Byte> bytes_;
  std::uint32_t owner_ = 0;
  std::uint64_t version_ = 0;
};

}  // namespace

bool write_image_body(std::streambuf& out, const NandArray& array,
                      std::span<const KeptSector> kept) {
  return BodyWriter(out, array).write(kept);
}

std::vector<KeptSector> read_image_body(std::streambuf& in, NandArray& array, bool is_packed) {
  return BodyReader(in, array, is_packed).read();
}

}  // namespace ssdcosim
