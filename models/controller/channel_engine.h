#pragma once

#include <ssdcosim/firmware/hal/geometry.h>
#include <ssdcosim/models/controller/channel_port.h>
#include <ssdcosim/models/controller/die_queue.h>

#include <boost/circular_buffer.hpp>
#include <boost/container/small_vector.hpp>

namespace ssdcosim {

/// The flash controller's part for one channel: it forms commands from each die's queue, and
/// chooses which die gets the bus.
class ChannelEngine {
 public:
  ChannelEngine(ControllerCore& core, tlm::tlm_initiator_socket<>& bus, std::uint32_t channel,
                const Geometry& geometry);

  void enqueue(Job& job, std::uint32_t way, Time now);
  /// For any item but `job_ready`.
  void handle(const Agenda::Item& item);

 private:
  /// The jobs of one command: one in each of some planes, or the pages of a program unit.
  using Batch = boost::container::small_vector<ActiveJob, 2>;

  /// What a die is doing. From `reading` on, it is busy.
  enum class Stage : std::uint8_t {
    idle,
    starting,
    on_the_bus,
    reading_by_plane,
    reading,
    caching_read,
    loading_copy,
    caching_program,
    writing,
    suspending
  };

  /// A die, or one of its planes that reads by itself. A plane has no queue of its own.
  struct Die {  // NOLINT(bugprone-exception-escape): Boost's small_vector may allocate as it moves
    std::uint32_t way;
    DieQueue queue;
    /// Its own place in `dies_`, and the die that it is or belongs to.
    std::uint32_t index = 0;
    Die* whole = nullptr;
    Stage stage = Stage::idle;
    /// The jobs whose data or status is next on the bus.
    Batch front{};
    /// In a cache operation, the jobs that the array is working on meanwhile.
    Batch behind{};
    Batch suspended{};
    std::uint32_t suspends = 0;
    /// The pages that the last command read, and how many further reads they have served.
    boost::container::small_vector<PhysicalPage, 2> loaded{};
    std::uint32_t sharers = 0;
    /// A cache program must be followed by a program. This is it.
    Job* next_program = nullptr;
    /// How many pages of `front` have crossed the bus, and since when the next one could.
    std::uint32_t moved = 0;
    Time wanted{};
    /// The die can take no command before this, not even a status read.
    Time quiet_until{};
    Time ready{};
    Time engaged_since{};
    /// The `order` of the one `die_ready` that counts.
    std::uint64_t alarm = 0;
    /// How long the die had worked for collection at `since`, and whether it has from then on.
    Time collection{};
    Time since{};
    bool collecting = false;

    Time collection_at(Time time) const {
      return collection + (collecting ? std::max(Time{}, time - since) : Time{});
    }
    void work_for(bool for_collection, Time time);
  };

  [[gnu::noinline]] void start_next(Die& die, Time time);
  void take(Die& die, Job& lead, Batch& batch, Time time);
  static void join(const Die& die, Job& job, Batch& batch, Time time);
  /// Sends a read or an erase for each job, and waits.
  void address(Die& die, Batch& batch, Closing closing, Time time);
  /// Books the work that the tenure ending at `end` started, and waits for the die.
  void await(Die& die, Batch& batch, Stage stage, Time end);
  void die_ready(Die& die);
  /// When the die is seen to be ready; `Time::max()` if a poll found it busy.
  Time confirm_ready(Die& die);
  /// Starts the next read behind the front one, if that is next.
  bool read_ahead(Die& die, Time time);
  void consider_suspending(Die& die) {
    if (die.queue.read_may_overtake() && die.stage == Stage::writing) try_to_suspend(die);
  }
  [[gnu::noinline]] void try_to_suspend(Die& die);
  void finish(Batch& batch, Time done);

  // These are in overlapping_reads.cpp.
  static void note_loaded(Die& die, const Batch& batch);
  void forget_loaded(Die& die);
  /// Adds the queued reads of the loaded pages to the front batch. False if there are none.
  bool share_reads(Die& die, Time time);
  /// Gives each idle plane a read. False if no plane has one, so that the whole die is free.
  bool read_by_plane(Die& die, Time time);
  std::span<Die> planes_of(const Die& die) {
    return std::span(dies_).subspan(ways_ + std::size_t{die.way} * planes_, planes_);
  }

  void join_bus_queue(Die& die, Time wanted);
  void request_bus(Die& die, Time wanted) {
    join_bus_queue(die, wanted);
    grant_bus();
  }
  [[gnu::noinline]] void grant_bus();
  void move_page_out(Die& die);
  void move_page_in(Die& die);

  ControllerCore& core_;
  const ControllerParameters& parameters_;
  ChannelPort port_;
  std::uint32_t channel_;
  std::uint32_t ways_;
  /// Of a die, if they read independently, and else 0.
  std::uint32_t planes_;
  /// The dies, and then their planes.
  std::vector<Die> dies_;
  Time now_{};
  /// Dies that want to move a page. Commands are short and slip in ahead of them.
  boost::circular_buffer<Die*> waiting_;
  Time transfer_end_{};
  bool bus_alarm_set_ = false;
};

}  // namespace ssdcosim
