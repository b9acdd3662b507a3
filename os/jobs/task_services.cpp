// The services of SVC 240 that os/services/tasks.h describes.
#include "os/jobs/initiators.h"
#include "os/jobs/reader.h"
#include "os/jobs/variables.h"
#include "os/nucleus/clock.h"
#include "os/nucleus/console.h"
#include "os/nucleus/service_call.h"
#include "os/operator/unit_commands.h"
#include "os/sessions/accounts.h"

namespace os {
namespace {

constexpr std::size_t most_listed = 1000;

TaskInfo describe(const Job* job, AddressSpace* space, const AddressSpace& caller) {
  TaskInfo task{};
  if (job) {
    static_cast<JobInfo&>(task) = *job;
    task.terms = job->terms;
    task.rerun = job->restart_after_crash;
  } else {
    if (space->number == 0) space->number = take_job_number();
    static_cast<JobInfo&>(task) = {Phase::Executing,
                                   JobKind::Session,
                                   'A',
                                   8,
                                   space->number,
                                   std::string_view(space->name),
                                   std::string_view(space->user)};
  }
  if (space) {
    task.is_caller = space == &caller;
    task.logon = minute_of(date_time()) - space->elapsed_seconds() / 60;
    task.cpu_milliseconds = static_cast<std::uint32_t>(space->cpu_time / clock_millisecond);
    task.last_output = space->last_output;
    task.note = from_bytes<TaskNote>(space->note);
  }
  if (task.is_caller || caller.user == owner_id || (!caller.user.empty() && task.user.view() == caller.user))
    return task;
  TaskInfo other{};
  static_cast<JobInfo&>(other) = {task.phase, task.kind, task.job_class};
  other.held = task.held;
  other.terms.start = task.terms.start;
  return other;
}

Answer list(const Request& request) {
  std::string tasks;
  for (auto* space : address_spaces()) {
    const auto job = space->terminal ? nullptr : job_of(*space);
    if (job || (space->terminal && !space->user.empty())) tasks += bytes_of(describe(job.get(), space, request.space));
  }
  for (const auto& job : job_queue()) {
    if (tasks.size() >= most_listed * sizeof(TaskInfo) || storage_is_short()) break;
    if (!job->space && (job->phase != Phase::Output || (job->ready_output.bits != 0 && !job->awaited())))
      tasks += bytes_of(describe(job.get(), nullptr, request.space));
  }
  return tasks;
}

Answer own(const Request& request) {
  return answer<TaskInfo>(describe(job_of(request.space).get(), &request.space, request.space));
}

Answer note(const Request& request) {
  request.space.note = request.data.substr(0, sizeof(TaskNote));
  return std::string();
}

Result<JobRef> job_for(const AddressSpace& space, std::uint32_t number) {
  const auto job = find_job(number);
  if (job && (job->space == &space || may_reach(space, *job))) return job;
  return Error{Cause::NotFound, "THERE IS NO JOB " + decimal(number)};
}

Answer cancel(const Request& request) {
  for (auto* space : address_spaces()) {
    if (!space->terminal || space->number != request.number || space->user != request.space.user) continue;
    space->cancel();
    return std::string();
  }
  auto job = job_for(request.space, request.number);
  if (!job) return job.error();
  return answer(cancel_job_for_program(*job, request.as<std::uint8_t>() != 0));
}

Result<> check(const JobOrder& order, const AddressSpace& space, std::string_view passwords) {
  if (!is_class(order.job_class) || order.priority > jcl::highest_priority)
    return Error{Cause::Invalid, "THE CLASS OR THE PRIORITY IS INVALID"};
  if ((order.terms.period != 0 || order.terms.repeats_at_ipl) && !space.authority.jobs)
    return Error{Cause::NotAuthorized, "NOT AUTHORIZED TO SUBMIT JOBS"};
  return order.monitor.name.empty() ? Done{} : prepare_monitor(space, order.monitor, passwords);
}

Result<> check_user(const JobOrder& order, const AddressSpace& space) {
  const auto user = order.user.view();
  if (!space.authority.jobs) return Error{Cause::NotAuthorized, "NOT AUTHORIZED TO SUBMIT JOBS"};
  if (user == space.user) return Done{};
  const auto account = find_account(user);
  if (account &&
      (space.user == owner_id || (match_password(user, *account, order.password.view()) && account->authority.jobs)))
    return Done{};
  return Error{Cause::NotAuthorized, join({"USER ", user, " IS UNKNOWN, HAS ANOTHER PASSWORD OR MAY NOT RUN JOBS"})};
}

// The call's number is the length of the passwords.
Answer enter(const Request& request) {
  auto& space = request.space;
  const auto order = request.as<JobOrder>();
  auto deck = request.after<JobOrder>();
  const auto passwords = deck.substr(0, request.number);
  deck.remove_prefix(passwords.size());
  TRY(check_user(order, space));
  TRY(check(order, space, passwords));
  JobRef job;
  const auto submitter = job_of(space);
  DeckReader reader({"INTRDR", std::string(order.user.view()), [&](const JobRef& accepted) { job = accepted; },
                     [](const std::string&) {}, [] { return false; },
                     submitter && submitter->awaited() ? submitter->watcher : nullptr, JobKind::Job, false, &order});
  while (!deck.empty()) {
    const auto card = deck.substr(1, static_cast<std::uint8_t>(deck[0]));
    TRY(reader.add(std::string(card)));
    deck.remove_prefix(1 + card.size());
  }
  TRY(reader.finish());
  if (!order.monitor.name.empty()) (void)start_monitoring(order.monitor, *job);
  return answer<std::uint32_t>(job->number);
}

Answer change(const Request& request) {
  const auto order = request.as<JobOrder>();
  auto found = job_for(request.space, order.number);
  if (!found) return found.error();
  Job& job = **found;
  TRY(check(order, request.space, request.after<JobOrder>()));
  if (job.phase == Phase::Output) return Error{Cause::Invalid, "THE JOB HAS ENDED"};
  const bool settles = job.space == &request.space && !job.terms.settled;
  job.take_order(order);
  if (job.space == &request.space) {
    if (const auto seconds = job.terms.cpu_seconds; seconds != 0)
      job.space->cpu_limit = seconds == unlimited ? AddressSpace::no_cpu_limit : seconds * clock_second;
    job.run_again |= settles && !is_due(job);
  }
  TRY(checkpoint(job));
  if (!order.monitor.name.empty()) TRY(start_monitoring(order.monitor, job));
  schedule();
  return std::string();
}

// The sign keeps it from passing for the system's.
Answer tell(const Request& request) {
  auto& space = request.space;
  const auto line = join({"+", printable(request.data.substr(0, 300)), " ", space.name});
  if (request.number == 0) {
    tell_operator(line);
    drain_console();
    return std::string();
  }
  TRY(check_room_for_question());
  const Question question(line);
  if (space.job_log) space.job_log->add_notice(question.text());
  while (!question.answer && !space.is_interrupted()) space.nap(store_clock() + clock_day, &question);
  return question.answer ? Answer(*question.answer) : attention();
}

Answer new_password(const Request& request) {
  const auto& user = request.space.user;
  const auto old_password = request.data.substr(0, request.number);
  const auto account = find_account(user);
  const auto* known = account ? match_password(user, *account, old_password) : nullptr;
  if (!known) return Error{Cause::NotAuthorized, "THE OLD PASSWORD IS WRONG"};
  const auto wanted = request.data.substr(old_password.size());
  return answer(
      change_password(user, known - account->passwords.data(), wanted.empty() ? std::nullopt : std::optional(wanted)));
}

Answer units(const Request&) { return unit_descriptions(); }

constexpr ServiceEntry services[] = {{Call::ListTasks, list},       {Call::OwnTask, own},
                                     {Call::NoteTask, note},        {Call::CancelTask, cancel},
                                     {Call::EnterJob, enter},       {Call::ChangeJob, change},
                                     {Call::WriteToOperator, tell}, {Call::ChangeLogonPassword, new_password},
                                     {Call::UnitLines, units}};

}  // namespace

std::span<const ServiceEntry> task_services() { return services; }

}  // namespace os
