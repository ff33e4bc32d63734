#pragma once

#include <ssdcosim/firmware/hal/descriptor.h>
#include <ssdcosim/models/transport.h>

#include <optional>

namespace ssdcosim {

/// What one tenure of the channel tells a die.
enum class Opcode : std::uint8_t {
  read,              ///< 00h, address: array to register
  end_cache_read,    ///< 3Fh
  data_out,          ///< register to the payload
  plane_data_out,    ///< the same after 06h, address, E0h
  program,           ///< 80h, address, the payload
  copyback_read,     ///< 00h, address, 35h
  copyback_program,  ///< 85h, address, 10h
  erase,             ///< 60h, address
  status,            ///< 70h and one byte
  suspend,
  resume,
  count
};

constexpr bool moves_data(Opcode opcode) {
  return opcode == Opcode::data_out || opcode == Opcode::plane_data_out ||
         opcode == Opcode::program;
}

/// The cycle that ends a read, program or erase.
enum class Closing : std::uint8_t {
  confirm,      ///< 30h, 10h or D0h
  more_planes,  ///< 32h, 11h or D1h: another plane's command follows
  cache,        ///< 31h or 15h: the array works on while the bus moves another page
  more_pages,   ///< 1Ah: the planes latch their pages, and the word line's next page follows
  count
};

struct NandCommand : Extension<NandCommand> {
  Opcode opcode = Opcode::status;
  Closing closing = Closing::confirm;
  /// The die's place on its channel.
  std::uint32_t way = 0;
  PhysicalPage page{};
  Spare spare{};
  /// Going in, makes a program or erase fail. Coming back from `status`, says that it did.
  bool fails = false;

  /// Set by the bus: when the tenure began.
  Time start{};
  /// Set by the bus: how long it lasted. A die that has no bus gets commands in no time.
  Time held{};
  /// Set by the die: when its ready/busy line goes to ready, as things stand.
  Time ready{};
  /// Set by the die: how long this command makes it work, for each plane that takes part.
  Time work{};
  /// Set by the die: this command made it busy, or changed how long it is.
  bool sets_busy = false;
  /// If not 0, data out takes only so many transfers, in place of a whole page's.
  std::uint32_t transfers = 0;
  /// For a program, as in `Descriptor::owners`.
  const LogicalPage* unit_owners = nullptr;
  /// Set by the die, for a plane that works by itself: which it is, and when it is ready.
  std::uint32_t plane = 0;
  std::optional<Time> plane_ready{};
  CellMode mode = CellMode::dense;
  /// As in `Descriptor`. Data out fills it in.
  SpareArea* spare_area = nullptr;
};

}  // namespace ssdcosim
