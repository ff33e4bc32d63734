// Policies with work of a known cost, or with a planted fault. The key probe.amount says how much,
// or which.
#include <ssdcosim/firmware/schemes.h>

#include <cstdlib>

namespace ssdcosim {
namespace {

class PlainLru : public BufferPolicy {
 public:
  explicit PlainLru(const BufferContext& context)
      : BufferPolicy(context), amount_(context.settings.count("probe.amount")) {}

  void touch(const Touch& touch) override {
    if (!touch.inserted) by_recency_.unlink(touch.page);
    by_recency_.push_back(touch.page);
  }
  void evict() override { evict_page(by_recency_.front()); }

 protected:
  std::uint32_t amount() const { return amount_; }
  const PageList& pages() const { return by_recency_; }

 private:
  void forget(BufferedPage& page) override { by_recency_.unlink(page); }

  std::uint32_t amount_;
  PageList by_recency_;
};

/// Goes round a loop of three instructions so many times for each page.
struct Looping final : PlainLru {
  using PlainLru::PlainLru;

  void touch(const Touch& touch) override {
    PlainLru::touch(touch);
#ifdef SSDCOSIM_MODELLED_CPU
    std::uint32_t left = amount();
    asm volatile("1: nop.w; subs %0, #1; bne 1b" : "+l"(left) : : "cc");
#endif
  }
};

/// Reads each word of an array of so many bytes for each page.
struct Walking final : PlainLru {
  using PlainLru::PlainLru;

  void touch(const Touch& touch) override {
    PlainLru::touch(touch);
    walk();
  }
  [[gnu::noinline]] void walk() const {
    const volatile std::uint32_t* word = array.data();
    for (const auto* end = word + amount() / 4; word != end; ++word) static_cast<void>(*word);
  }

  alignas(1024) std::array<std::uint32_t, 16384> array{};
};

/// Looks for each page in the whole list.
struct Searching final : PlainLru {
  using PlainLru::PlainLru;

  void touch(const Touch& touch) override {
    PlainLru::touch(touch);
    for (const BufferedPage& page : pages()) {
      if (page.page == touch.page.page) break;
      ++passed;
    }
  }

  std::uint64_t passed = 0;
};

/// Goes wrong in one of several ways at its first eviction.
struct Faulty final : PlainLru {
  using PlainLru::PlainLru;

  void evict() override {
    if (amount() == 1) *nowhere = 1;
    while (amount() == 2) pool().find(LogicalPage(zero));
    while (amount() == 3) hoard.emplace_back(100'000);
    if (amount() == 4) std::abort();
    if (amount() == 5) throw std::runtime_error("planted");
    if (amount() == 6) zero = amount() / zero;
    if (amount() == 7 && sizeof(void*) == 4) PlainLru::evict();
    if (amount() == 8) recurse();
    PlainLru::evict();
  }
  [[gnu::noinline]] void recurse() {  // NOLINT(misc-no-recursion)
    if (zero == 0) recurse();
    zero = 0;
  }

  int* volatile nowhere = nullptr;
  volatile std::uint32_t zero = 0;
  std::vector<std::vector<char>> hoard;
};

}  // namespace

Schemes own_schemes() {
  return {{describe_buffer<Looping>("looping", ""), describe_buffer<Walking>("walking", ""),
           describe_buffer<Searching>("searching", ""), describe_buffer<Faulty>("faulty", "")},
          {}};
}

}  // namespace ssdcosim
