#include <ssdcosim/models/controller/channel_engine.h>

#include <algorithm>

// A tenure's end is known when it is sent, so what must follow it is sent at once, with its time.

namespace ssdcosim {

void ChannelEngine::Die::work_for(bool for_collection, Time time) {
  collection = collection_at(time);
  since = std::max(since, time);
  collecting = for_collection;
}

ChannelEngine::ChannelEngine(ControllerCore& core, tlm::tlm_initiator_socket<>& bus,
                             std::uint32_t channel, const Geometry& geometry)
    : core_(core),
      parameters_(core.parameters),
      port_(core, bus),
      channel_(channel),
      ways_(geometry.dies_per_channel),
      planes_(parameters_.independent_planes ? geometry.planes_per_die : 0),
      waiting_(std::size_t{ways_} * (1 + planes_)) {
  for (std::uint32_t index = 0; index < waiting_.capacity(); ++index) {
    const std::uint32_t way = index < ways_ ? index : (index - ways_) / planes_;
    dies_.push_back({way, DieQueue(parameters_.overtakes), index});
  }
  for (Die& die : dies_) die.whole = &dies_[die.way];
}

void ChannelEngine::enqueue(Job& job, std::uint32_t way, Time now) {
  now_ = now;
  Die& die = dies_[way];
  job.spent.behind_collection = die.collection_at(now);
  const bool stands_in_queue = job.descriptor.pages_after == 0;
  if (stands_in_queue) die.queue.push(job);
  core_.ring.reach(job, Milestone::queued, now);
  if (!stands_in_queue) return;
  consider_suspending(die);
  if (die.stage == Stage::reading_by_plane) read_by_plane(die, now);
  if (die.stage != Stage::idle) return;
  die.engaged_since = std::max(now, die.quiet_until);
  const bool combines = parameters_.multi_plane || parameters_.cache_program;
  if (combines && (parameters_.gather_time > Time{} || core_.agenda.next_time() == now)) {
    die.stage = Stage::starting;
    core_.agenda.add(now + parameters_.gather_time, Agenda::Kind::die_start, way, channel_);
  } else {
    start_next(die, now);
  }
}

void ChannelEngine::handle(const Agenda::Item& item) {
  now_ = item.time;
  Die& die = dies_[item.way()];
  if (item.kind() == Agenda::Kind::bus_free) {
    bus_alarm_set_ = false;
    grant_bus();
  } else if (item.kind() == Agenda::Kind::die_start) {
    start_next(die, now_);
  } else if (item.order == die.alarm) {
    die_ready(die);
  }
}

[[gnu::flatten]] void ChannelEngine::start_next(Die& die, Time time) {
  time = die.quiet_until = std::max(time, die.quiet_until);
  die.front.clear();
  if (planes_ > 0 && read_by_plane(die, time)) return;
  if (!die.loaded.empty() && share_reads(die, time)) {
    request_bus(die, time);
    return;
  }
  if (!die.suspended.empty() && !die.queue.read_may_overtake()) {
    forget_loaded(die);
    die.front.swap(die.suspended);
    die.work_for(is_collection(die.front[0].job->descriptor.cause), time);
    await(die, die.front, Stage::writing,
          port_.send(die.front[0], die.way, Opcode::resume, Closing::confirm, time));
    return;
  }
  if (die.queue.empty()) {
    die.stage = Stage::idle;
    core_.service.dies_engaged += time - die.engaged_since;
    die.work_for(false, time);
    return;
  }
  Job& lead = die.queue.pop(!die.suspended.empty());
  take(die, lead, die.front, time);
  if (lead.descriptor.operation != Operation::read) {
    forget_loaded(die);
    die.suspends = 0;
  }
  if (lead.descriptor.is_copyback()) {
    ++core_.service.copybacks;
    await(die, die.front, Stage::loading_copy,
          port_.send(die.front[0], die.way, Opcode::copyback_read, Closing::confirm, time));
  } else if (lead.descriptor.operation == Operation::program) {
    request_bus(die, time);
  } else {
    address(die, die.front, Closing::confirm, time);
  }
}

void ChannelEngine::take(Die& die, Job& lead, Batch& batch, Time time) {
  const Descriptor& descriptor = lead.descriptor;
  for (Ticket ticket = lead.ticket - descriptor.pages_before; ticket < lead.ticket; ++ticket)
    join(die, core_.ring[ticket], batch, time);
  const bool combines = parameters_.multi_plane && DieQueue::takes_partners(descriptor);
  std::uint32_t planes = 0;
  for (Job* job = &lead; job != nullptr;
       job = combines ? die.queue.pop_partner(lead, planes) : nullptr) {
    planes |= std::uint32_t{1} << job->plane;
    join(die, *job, batch, time);
  }
  if (batch[0].job->plane != batch.back().job->plane) core_.service.multi_plane += batch.size();
  die.work_for(is_collection(batch[0].job->descriptor.cause), time);
}

void ChannelEngine::join(const Die& die, Job& job, Batch& batch, Time time) {
  job.spent.behind_collection = die.collection_at(time) - job.spent.behind_collection;
  batch.emplace_back(&job, time);
}

void ChannelEngine::address(Die& die, Batch& batch, Closing closing, Time time) {
  const bool reads = batch[0].job->descriptor.operation == Operation::read;
  const Opcode opcode = reads ? Opcode::read : Opcode::erase;
  if (reads && parameters_.shares_reads) note_loaded(die, batch);
  for (std::size_t index = 0; index + 1 < batch.size(); ++index) {
    port_.send(batch[index], die.way, opcode, Closing::more_planes, time);
    time = port_.reply().ready;
  }
  const Stage reading = closing == Closing::cache ? Stage::caching_read : Stage::reading;
  await(die, batch, reads ? reading : Stage::writing,
        port_.send(batch.back(), die.way, opcode, closing, time));
}

void ChannelEngine::await(Die& die, Batch& batch, Stage stage, Time end) {
  const Descriptor& last = batch.back().job->descriptor;
  const std::uint32_t pages_a_plane =
      last.pages_before == 0 ? 1 : last.page.page - batch[0].job->descriptor.page.page + 1;
  for (ActiveJob& active : batch) port_.book_work(active, pages_a_plane);
  die.stage = stage;
  die.ready = port_.reply().plane_ready.value_or(port_.reply().ready);
  die.whole->quiet_until = die.quiet_until = end + parameters_.bus.onfi.t_wb;
  const bool polls = parameters_.poll_interval > Time{};
  die.alarm = core_.agenda.add(polls ? die.quiet_until + parameters_.poll_interval : die.ready,
                               Agenda::Kind::die_ready, die.index, channel_);
  consider_suspending(die);
}

void ChannelEngine::die_ready(Die& die) {
  const Time time = confirm_ready(die);
  if (time == Time::max()) return;
  switch (die.stage) {
    case Stage::reading:
      if (!read_ahead(die, time)) request_bus(die, time);
      return;
    case Stage::caching_read:
      request_bus(die, time);
      return;
    case Stage::loading_copy:
      await(die, die.front, Stage::writing,
            port_.send(die.front[0], die.way, Opcode::copyback_program, Closing::confirm, time));
      return;
    case Stage::caching_program:
      finish(die.behind, time);
      die.behind.swap(die.front);
      take(die, *std::exchange(die.next_program, nullptr), die.front, time);
      request_bus(die, time);
      return;
    case Stage::suspending:
      die.suspended.swap(die.front);
      start_next(die, time);
      return;
    default:
      finish(die.behind, time);
      finish(die.front, time);
      start_next(die, time);
  }
}

Time ChannelEngine::confirm_ready(Die& die) {
  const Time time = std::max(now_, die.whole->quiet_until);
  if (parameters_.poll_interval == Time{}) {
    // The line does not say whether a program or an erase succeeded.
    const bool has_outcome =
        die.stage == Stage::writing || (die.stage == Stage::caching_program && !die.behind.empty());
    return has_outcome ? port_.send(die.front[0], die.way, Opcode::status, Closing::confirm, time)
                       : time;
  }
  const Time end = port_.poll(die.front[0], die.way, time);
  if (port_.reply().start < die.ready) {
    die.alarm = core_.agenda.add(end + parameters_.poll_interval, Agenda::Kind::die_ready,
                                 die.index, channel_);
    return Time::max();
  }
  for (const ActiveJob& active : die.front) active.job->spent.array += end - die.ready;
  return end;
}

bool ChannelEngine::read_ahead(Die& die, Time time) {
  if (!parameters_.cache_read || !die.suspended.empty()) return false;
  if (!die.loaded.empty()) share_reads(die, time);
  const Job* next = die.queue.peek();
  if (next == nullptr || next->descriptor.operation != Operation::read) return false;
  take(die, die.queue.pop(), die.behind, time);
  core_.service.cache_reads += die.behind.size();
  address(die, die.behind, Closing::cache, time);
  return true;
}

void ChannelEngine::try_to_suspend(Die& die) {
  if (!die.behind.empty() || die.suspends == parameters_.most_suspends) return;
  const bool erases = die.front[0].job->descriptor.operation == Operation::erase;
  const Time time = std::max(now_, die.quiet_until);
  if (!(erases ? parameters_.suspends_erases : parameters_.suspends_programs) || time >= die.ready)
    return;
  const Time end = port_.send(die.front[0], die.way, Opcode::suspend, Closing::confirm, time);
  if (!port_.reply().sets_busy) return;
  ++core_.service.suspends;
  ++die.suspends;
  await(die, die.front, Stage::suspending, end);
}

void ChannelEngine::finish(Batch& batch, Time done) {
  for (const ActiveJob& active : batch) port_.finish(active, done);
  batch.clear();
}

void ChannelEngine::join_bus_queue(Die& die, Time wanted) {
  die.stage = Stage::on_the_bus;
  die.moved = 0;
  die.wanted = wanted;
  waiting_.push_back(&die);
}

/// A die keeps its turn until all its planes have moved their pages.
[[gnu::flatten]] void ChannelEngine::grant_bus() {
  if (waiting_.empty() || bus_alarm_set_) return;
  if (now_ >= transfer_end_) {
    Die& die = *waiting_.front();
    if (die.moved + 1 == die.front.size()) waiting_.pop_front();
    if (die.front[0].job->descriptor.operation == Operation::read) {
      move_page_out(die);
    } else {
      move_page_in(die);
    }
  }
  if (waiting_.empty() || std::exchange(bus_alarm_set_, true)) return;
  core_.agenda.add(transfer_end_, Agenda::Kind::bus_free, 0, channel_);
}

void ChannelEngine::move_page_out(Die& die) {
  // After a status read, too, the die must be told where data is to come from.
  const bool selects = die.front.size() > 1 || die.front[0].shares || planes_ > 0 ||
                       parameters_.poll_interval > Time{};
  const Time end = transfer_end_ = port_.fetch_page(
      die.front[die.moved], die.way, selects ? Opcode::plane_data_out : Opcode::data_out,
      die.wanted, std::max({now_, die.wanted, die.whole->quiet_until}));
  if (++die.moved < die.front.size()) return;
  if (die.behind.empty()) {
    die.stage = Stage::idle;
    start_next(*die.whole, end);
    return;
  }
  die.front.clear();
  die.front.swap(die.behind);
  if (read_ahead(die, end)) return;
  await(die, die.front, Stage::caching_read,
        port_.send(die.front[0], die.way, Opcode::end_cache_read, Closing::confirm, end));
}

void ChannelEngine::move_page_in(Die& die) {
  ActiveJob& active = die.front[die.moved++];
  const bool is_last = die.moved == die.front.size();
  Closing closing = Closing::confirm;
  if (!is_last) {
    const bool is_beside =
        die.front[die.moved].job->descriptor.page.page == active.job->descriptor.page.page;
    closing = is_beside ? Closing::more_planes : Closing::more_pages;
  }
  if (is_last && parameters_.cache_program) {
    const Job* next = die.queue.peek();
    if (next != nullptr && next->descriptor.operation == Operation::program &&
        !next->descriptor.is_copyback()) {
      closing = Closing::cache;
      die.next_program = &die.queue.pop();
      core_.service.cache_programs += die.front.size();
    }
  }
  transfer_end_ = port_.send_page(active, die.way, closing, die.wanted, std::max(now_, die.wanted));
  if (!is_last) {
    die.wanted = port_.reply().ready;
    return;
  }
  await(die, die.front, closing == Closing::cache ? Stage::caching_program : Stage::writing,
        transfer_end_);
}

}  // namespace ssdcosim
