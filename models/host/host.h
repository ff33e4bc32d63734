#pragma once

#include <ssdcosim/models/host/arbiter.h>
#include <ssdcosim/models/host/drive_command.h>
#include <ssdcosim/models/host/traffic.h>

#include <tlm_utils/simple_initiator_socket.h>

#include <deque>
#include <functional>
#include <optional>

namespace ssdcosim {

/// One submission queue.
struct QueueParameters {
  std::uint32_t depth = 1;
  /// Sends a request as soon as there is room, whatever its arrival time.
  bool closed_loop = false;
  /// Its reads also go first at the dies.
  bool is_express = false;
};

/// Sends the traffic to the drive, each queue's in order. See docs/models/host.md.
class Host final : public sc_core::sc_module, private tlm::tlm_mm_interface {
 public:
  tlm_utils::simple_initiator_socket<Host> drive{"drive"};
  /// Called when the last request has been served.
  std::function<void()> on_finished;

  /// Without an arbiter, the drive takes each request when it is due.
  Host(const sc_core::sc_module_name& name, const std::vector<QueueParameters>& queues,
       Traffic& traffic, std::optional<Arbiter> arbiter = std::nullopt);

  /// Traffic that expects more has got some, or has ended.
  void look_again() { may_issue_.notify(sc_core::SC_ZERO_TIME); }
  bool finished() const { return open_queues_ == 0 && in_flight_ == 0; }

 private:
  struct Slot : Transaction<DriveCommand> {
    Request request;
    Time free_since{};
    Time sent{};
    /// How much of its wait in the host it owes to collection.
    Time behind_collection{};

    /// How long its request waited for room in the queue.
    Time queued() const { return std::max(Time{}, free_since - request.arrival); }
  };

  struct Queue {
    QueueParameters parameters;
    std::uint32_t number;
    std::deque<Slot> slots{};
    /// In the order in which they became free.
    std::deque<Slot*> free_slots{};
    /// Holds the next request until its time comes.
    Slot* next = nullptr;
    bool exhausted = false;
    /// How long collection has held the queue's requests up since one last found room at once.
    Time lost_to_collection{};
    Time last_done{};

    Time due() const { return std::max(next->request.arrival, next->free_since); }
  };

  void issue();
  void issue_by_arbitration(Arbiter& arbiter);
  /// The queue whose request is due first; among equals, each in turn. Null if none has one.
  Queue* earliest();
  /// False if there is no request, or no room for one.
  bool fetch(Queue& queue);
  void send(Slot& slot);
  tlm::tlm_sync_enum on_response(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                 sc_core::sc_time& delay);
  void free(tlm::tlm_generic_payload* payload) override;
  void check_finished() const;

  Traffic& traffic_;
  std::optional<Arbiter> arbiter_;
  std::vector<bool> is_ready_;
  std::deque<Queue> queues_;
  std::size_t open_queues_;
  std::size_t turn_ = 0;
  std::uint32_t in_flight_ = 0;
  /// When the last request was issued, or the kernel's time if that is later.
  Time now_{};
  /// When the drive took the last request; `Time::max()` while it has not.
  Time request_ended_{};
  sc_core::sc_event may_issue_;
};

}  // namespace ssdcosim
