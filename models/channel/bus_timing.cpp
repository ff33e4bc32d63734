#include <ssdcosim/models/channel/bus_timing.h>

namespace ssdcosim {
namespace {

class Waveform {
 public:
  explicit Waveform(const BusTiming& timing) : timing_(timing) { wait(timing.onfi.t_cs); }

  Waveform& wait(Time time) {
    tenure_.end += time;
    return *this;
  }
  Waveform& command(std::uint8_t code) {
    return add(BusPhase::Kind::command, 1, timing_.onfi.cycle, code);
  }
  Waveform& address(std::uint32_t cycles) {
    return add(BusPhase::Kind::address, cycles, cycles * timing_.onfi.cycle);
  }
  Waveform& open(std::uint8_t code, std::uint32_t address_cycles = 5) {
    return wait(timing_.command_overhead).command(code).address(address_cycles);
  }
  Waveform& page_in() {
    return wait(timing_.onfi.t_adl)
        .add(BusPhase::Kind::data_in, timing_.page_transfers, timing_.page_in());
  }
  Waveform& page_out() {
    return add(BusPhase::Kind::data_out, timing_.page_transfers, timing_.page_out())
        .wait(timing_.onfi.t_rhw);
  }
  Waveform& status_out() {
    return wait(timing_.onfi.t_whr)
        .add(BusPhase::Kind::status_out, 1, timing_.onfi.cycle)
        .wait(timing_.onfi.t_rhw);
  }
  BusTenure done() const { return tenure_; }

 private:
  Waveform& add(BusPhase::Kind kind, std::uint32_t cycles, Time length, std::uint8_t code = 0) {
    tenure_.phases.push_back({kind, code, cycles, tenure_.end, tenure_.end + length});
    return wait(length);
  }

  const BusTiming& timing_;
  BusTenure tenure_;
};

}  // namespace

BusTenure BusTiming::lay_out(Opcode opcode, Closing closing) const {
  using Codes = EnumArray<Closing, std::uint8_t>;
  Waveform wave(*this);
  switch (opcode) {
    case Opcode::read:
      return wave.open(0x00).command(Codes{{0x30, 0x32, 0x31}}[closing]).done();
    case Opcode::end_cache_read:
      return wave.command(0x3f).done();
    case Opcode::data_out:
      return wave.wait(onfi.t_rr).page_out().done();
    case Opcode::plane_data_out:
      return wave.command(0x06).address(5).command(0xe0).wait(onfi.t_ccs).page_out().done();
    case Opcode::program:
      return wave.open(0x80).page_in().command(Codes{{0x10, 0x11, 0x15, 0x1a}}[closing]).done();
    case Opcode::copyback_read:
      return wave.open(0x00).command(0x35).done();
    case Opcode::copyback_program:
      return wave.open(0x85).command(0x10).done();
    case Opcode::erase:
      return wave.open(0x60, 3).command(closing == Closing::more_planes ? 0xd1 : 0xd0).done();
    case Opcode::status:
      return wave.command(0x70).status_out().done();
    // ONFI leaves these two to the vendor.
    case Opcode::suspend:
      return wave.command(0x61).done();
    default:
      return wave.command(0xd2).done();
  }
}

}  // namespace ssdcosim
