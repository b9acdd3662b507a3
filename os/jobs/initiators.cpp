#include "os/jobs/initiators.h"

#include <algorithm>

#include "os/jobs/execution.h"
#include "os/jobs/variables.h"
#include "os/nucleus/address_space.h"
#include "os/nucleus/clock.h"
#include "os/nucleus/console.h"

namespace os {
namespace {

constexpr unsigned started_at_ipl = 4;

std::array<Initiator, 16> all;
std::list<JobRef> to_be_ended;
unsigned running;
bool watches_clock;

// Jobs of one name run one at a time. So do those of one deck and class, and all of a deck that a client waits for,
// since such jobs usually need what the earlier ones made. BS2000's jobs share their names, and wait for one another.
bool must_wait_for(const Job& job, const Job& other) {
  return (job.name == other.name && !job.terms.starts_with_logon) ||
         (job.deck_number == other.deck_number && (job.job_class == other.job_class || job.watcher) &&
          !other.has_waited);
}

void watch_clock() {
  if (std::exchange(watches_clock, true)) return;
  spawn([] {
    const auto next_minute = store_clock() + (60U - date_time().second) * clock_second;
    while (store_clock() < next_minute) sleep_until(next_minute);
    watches_clock = false;
    schedule();
  });
}

// Queues a copy for the next time of the series that is still to come.
Result<JobRef> repeat(const Job& job) {
  SpoolReader cards(job.deck);
  SpoolWriter copy(SpoolWriter::Kind::Input);
  for (auto card = cards.read(); !card.at_end(); card = cards.read()) TRY(card ? copy.write(*card) : card.error());
  auto deck = copy.finish();
  if (!deck) return deck.error();
  JobRecord record{{Phase::Input, job.kind, job.job_class, job.priority, 0, job.name, job.user}};
  record.deck = *deck;
  record.restart_after_crash = job.restart_after_crash;
  auto& terms = record.terms = job.terms;
  const auto now = minute_of(date_time()), base = std::min(std::max(terms.start, terms.accepted), now);
  terms.awaits_ipl = terms.repeats_at_ipl;
  terms.start = terms.period == 0 ? 0 : now - (now - base) % terms.period + terms.period;
  auto queued = enqueue(record);
  if (!queued) free_spool_file(*deck);
  return queued;
}

void follow_up(const Job& job) {
  std::uint32_t successor = 0;
  if ((job.terms.period != 0 || job.terms.repeats_at_ipl) && job.phase != Phase::Input && !job.cancelled) {
    auto next = repeat(job);
    if (next) successor = (*next)->number;
    tell_operator(next ? join({job.tag("$HASP100"), "IS REPEATED AS ", (*next)->id()})
                       : join({job.tag("HWS108E"), "IS NOT REPEATED: ", next.error().text}));
  }
  show_job_state(job, successor);
}

JobRef next_job(const Initiator& initiator, const std::vector<const Job*>& active) {
  const JobRef* best = nullptr;
  for (const auto& job : job_queue()) {
    if (job->phase != Phase::Input || job->started || job->held || (best && job->priority <= (*best)->priority))
      continue;
    if (!is_due(*job)) {
      watch_clock();
      continue;
    }
    if (std::ranges::any_of(active, [&](const Job* other) { return must_wait_for(*job, *other); })) continue;
    if (initiator.classes.has(job->job_class) && !held_classes.has(job->job_class)) best = &job;
  }
  return best ? *best : nullptr;
}

void count_as_running(Job& job) {
  job.started = true;
  ++running;
}

void run(const JobRef& job, Initiator* initiator) {
  execute_job(job, initiator ? static_cast<unsigned>(initiator - all.data()) + 1 : 0);
  follow_up(*job);
  job->started = job->has_waited = false;
  job->tell_watcher();
  if (initiator) initiator->job = nullptr;
  --running;
  schedule();
  wake(&running);
}

void start(const JobRef& job, Initiator* initiator) {
  count_as_running(*job);
  if (initiator) initiator->job = job;
  spawn([job, initiator] { run(job, initiator); });
}

// For one that only gets its listing. There may be thousands, so one task takes them in turn.
void end_without_running(const JobRef& job) {
  count_as_running(*job);
  to_be_ended.push_back(job);
  if (to_be_ended.size() > 1) return;
  spawn([] {
    for (; !to_be_ended.empty(); to_be_ended.pop_front()) run(to_be_ended.front(), nullptr);
  });
}

}  // namespace

Classes held_classes;

std::array<Initiator, 16>& initiators() { return all; }

bool is_due(const Job& job) {
  return !job.terms.awaits_ipl && (job.terms.start == 0 || job.terms.start <= minute_of(date_time()));
}

void start_initiators() {
  for (unsigned index = 0; index < started_at_ipl; ++index) all[index].drained = false;
  for (const auto& job : job_queue()) {
    job->terms.awaits_ipl = false;
    job->cancelled = job->phase == Phase::Input && job->terms.dropped_at_ipl;
    if (job->phase == Phase::Executing && job->restart_after_crash) job->phase = Phase::Input;
    if (job->phase == Phase::Executing || job->cancelled) end_without_running(job);
  }
  schedule();
}

void schedule() {
  if (shutting_down) return;
  if (!job_queue().empty()) {
    const auto& last = job_queue().back();
    if (last->kind == JobKind::StartedTask && last->phase == Phase::Input && !last->started) start(last, nullptr);
  }
  std::vector<const Job*> active;
  for (const auto& initiator : all) {
    if (initiator.job) active.push_back(initiator.job.get());
  }
  std::uint64_t in_vain = 0;  // The classes of which no job can start.
  for (auto& initiator : all) {
    if (initiator.drained || initiator.job || (initiator.classes.bits & ~in_vain) == 0) continue;
    if (const auto job = next_job(initiator, active)) {
      start(job, &initiator);
      active.push_back(job.get());
    } else {
      in_vain |= initiator.classes.bits;
    }
  }
}

void await_initiators() {
  while (running != 0) sleep(&running);
}

Result<> cancel_job(const JobRef& job, bool purge_output) {
  if (job->phase == Phase::Output) {
    if (!purge_output) return Error{Cause::Invalid, join({job->name.view(), "(", job->id(), ") HAS ENDED"})};
    TRY(purge(job));
    tell_operator(job->tag("$HASP250") + "IS PURGED");
    return Done{};
  }
  job->cancelled = true;
  job->run_again = false;
  job->purge_at_end |= purge_output;
  if (job->space) job->space->cancel();
  if (!job->started) end_without_running(job);
  return Done{};
}

Result<> cancel_job_for_program(const JobRef& job, bool purge_output) {
  const bool was_waiting = !job->started;
  TRY(cancel_job(job, purge_output));
  while (was_waiting && job->started) sleep(&running);
  return Done{};
}

}  // namespace os
