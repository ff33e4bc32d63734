#pragma once

#include <ssdcosim/firmware/hal/descriptor.h>
#include <ssdcosim/models/fifo.h>

#include <algorithm>

namespace ssdcosim {

/// The commands that wait for the firmware, and the interrupt that wakes it. It can be told of a
/// command ahead of time, and keeps that from the firmware until the host issues it.
class Inbox {
 public:
  struct Arrival {
    HostCommand* command;
    Time issued;
    /// When it has crossed the link.
    Time time;
  };

  bool empty() const { return issued_ == 0; }
  /// No command that is still unknown can arrive before this.
  Time last_arrival() const { return last_arrival_; }
  /// `Time::max()` if none is in sight.
  Time next_interrupt() const {
    return issued_ < arrivals_.size() ? std::min(interrupt_, arrivals_[issued_].time) : interrupt_;
  }

  /// The command that is so many places from the next, issued or not. Null if there is none.
  const HostCommand* peek(std::size_t places) const {
    return places < arrivals_.size() ? arrivals_[places].command : nullptr;
  }

  void add(const Arrival& arrival) {
    arrivals_.push_back(arrival);
    last_arrival_ = arrival.time;
  }
  Arrival take() {
    const Arrival arrival = arrivals_.front();
    arrivals_.pop_front();
    --issued_;
    return arrival;
  }
  /// Interrupted commands are the oldest.
  void drop_interrupted() {
    for (; !arrivals_.empty() && arrivals_.front().command->interrupted; arrivals_.pop_front())
      issued_ -= std::min<std::size_t>(issued_, 1);
  }
  /// Asks `now` for an interrupt at `time`. An earlier one that is still to come stands for both.
  void raise(Time now, Time time) {
    if (interrupt_ <= now || time < interrupt_) interrupt_ = time;
  }
  void catch_up(Time now) {
    for (; issued_ < arrivals_.size() && arrivals_[issued_].issued <= now; ++issued_)
      raise(arrivals_[issued_].issued, arrivals_[issued_].time);
    if (interrupt_ <= now) interrupt_ = Time::max();
  }

 private:
  Fifo<Arrival> arrivals_;
  /// How many of them the firmware can see.
  std::size_t issued_ = 0;
  Time last_arrival_{};
  Time interrupt_ = Time::max();
};

}  // namespace ssdcosim
