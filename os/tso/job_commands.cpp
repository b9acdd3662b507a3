// SUBMIT, STATUS and CANCEL.
#include "os/tso/job_commands.h"

#include "os/tso/exits/job_exit.h"
#include "os/tso/job_stream.h"

namespace os::tso {
namespace {

constexpr Operand submit_syntax[] = {
    positional("DATA SET NAME",
               form::data_set(allow::member | allow::generation | allow::asterisk).of_type("CNTL").list(),
               "The data sets or members whose cards, one after another, are the jobs. With *, the cards are the next "
               "lines of the terminal or CLIST, in upper case. A JOB statement is generated if the first is missing, "
               "and a whole job for a LOGON command and the commands behind it."),
    keyword("END", form::word(2), "With *, the line that ends the cards, in place of an empty one."),
    keyword("PAUSE", "With *, asks whether to submit once the cards have been read."), all_of(submit_keywords)};

Result<std::vector<std::string>> read_cards(Mode& mode, const Operands& operands) {
  constexpr std::size_t most_cards = 20000;
  if (mode.monitor.foreground && !mode.monitor.input.nested()) terminal_mode_message(message::enter_job_stream);
  std::vector<std::string> cards;
  for (auto line = mode.monitor.input.next_data({}); !line.at_end(); line = mode.monitor.input.next_data({})) {
    if (!line) return line.error();
    auto card = upper_case(without_trailing_blanks(*line));
    if (card == operands.text("END")) break;
    if (cards.size() <= most_cards) cards.push_back(std::move(card));
  }
  if (cards.size() > most_cards) return refusal("SUBMIT * TAKES AT MOST % CARDS", {decimal(most_cards)});
  return cards;
}

Result<bool> is_confirmed(Session& session) {
  for (;;) {
    auto reply = session.ask(message::confirm_submit);
    if (!reply) return reply.at_end() ? refusal(message::missing, {"YES OR NO"}) : reply.error();
    const auto word = upper_case(trimmed(*reply));
    if (!word.empty() && (std::string_view("YES").starts_with(word) || std::string_view("NO").starts_with(word)))
      return word[0] == 'Y';
  }
}

Result<ReturnCode> submit(Mode& mode, const Operands& operands) {
  const auto& names = operands.list("DATA SET NAME");
  const bool typed = names.size() == 1 && names[0].text == "*";
  if (!typed && (operands.has("END") || operands.has("PAUSE")))
    return refusal(message::conflict, {operands.has("END") ? "END" : "PAUSE", "A DATA SET NAME"});
  auto cards = typed ? read_cards(mode, operands) : std::vector<std::string>();
  if (!cards) return cards.error();
  auto confirmed = operands.has("PAUSE") ? is_confirmed(mode) : true;
  if (!confirmed || !*confirmed) return confirmed ? Result<ReturnCode>(0U) : confirmed.error();
  JobStream stream(mode, operands);
  for (const auto& card : *cards) TRY(stream.add(card));
  for (std::size_t index = 0; index < names.size() && !typed; ++index)
    TRY(stream.add_data_set(as_cataloged(names[index], {""})));
  return stream.finish();
}

constexpr Operand status_syntax[] = {positional("JOB NAME", job_list_form.or_none(),
                                                "NAME, or NAME(JOB00012); a list is in parentheses. Without any, the "
                                                "jobs named with your userid and one more character.")};

void show_status(Session& session, const JobInfo& job) {
  const auto pattern = job.phase == Phase::Input       ? message::waiting
                       : job.phase == Phase::Executing ? message::executing
                                                       : message::on_output_queue;
  session.say(pattern, {title_of(job), job.held ? ", IN HOLD STATUS" : ""});
}

// Goes on after an error.
Result<ReturnCode> for_each_name(Mode& session, JobCommand command, const Operands& operands,
                                 Result<> (*perform)(Session&, const Operands&, const std::vector<JobInfo>&)) {
  auto names = approved_jobs(session, command, operands);
  if (!names) return names.error();
  ReturnCode code = names->size() == operands.list("JOB NAME").size() ? 0 : failure;
  for (const auto& name : *names) {
    auto jobs = jobs_named(name);
    if (auto outcome = jobs ? perform(session, operands, *jobs) : jobs.error(); !outcome) {
      session.report(outcome.error());
      code = failure;
    }
  }
  return code;
}

Result<ReturnCode> status(Mode& session, const Operands& operands) {
  if (operands.has("JOB NAME")) {
    return for_each_name(session, JobCommand::Status, operands,
                         [](Session& terminal, const Operands&, const std::vector<JobInfo>& jobs) -> Result<> {
                           for (const auto& job : jobs) show_status(terminal, job);
                           return Done{};
                         });
  }
  const auto user = session_info().user;
  bool found = false;
  for (const auto& job : list_jobs()) {
    if (job.name.view().size() != user.view().size() + 1 || !job.name.view().starts_with(user.view())) continue;
    show_status(session, job);
    found = true;
  }
  if (!found) session.tell(message::no_jobs);
  return 0U;
}

constexpr Operand cancel_syntax[] = {
    positional("JOB NAME", job_list_form, job_list_help),
    keyword("PURGE", "The job's output is deleted too, even if the job has ended.").in(1),
    keyword("NOPURGE", "Its output stays. This is the default.").in(1)};

Result<> cancel_one(Session&, const Operands& operands, const std::vector<JobInfo>& jobs) {
  const auto& job = jobs.front();
  if (jobs.size() > 1)
    return refusal(message::not_cancelled,
                   {job.name.view(), "MULTIPLE MATCHES FOUND: ADD THE JOB ID THAT STATUS SHOWS"});
  if (job.kind == JobKind::StartedTask && job.phase != Phase::Output)
    return refusal(message::not_cancelled, {title_of(job), "IT IS A STARTED TASK"});
  auto cancelled = cancel_job(job.number, operands.has("PURGE"));
  if (cancelled.failed_with(Cause::Invalid))
    return refusal(message::not_cancelled, {title_of(job), "IT HAS ENDED; PURGE DELETES ITS OUTPUT"});
  return cancelled;
}

Result<ReturnCode> cancel(Mode& session, const Operands& operands) {
  return for_each_name(session, JobCommand::Cancel, operands, cancel_one);
}

}  // namespace

std::string title_of(const JobInfo& job) { return join({job.name.view(), "(", job.id(), ")"}); }

Result<std::vector<JobInfo>> jobs_named(std::string_view text) {
  auto parts = words(text, "() ");
  parts.resize(std::max<std::size_t>(parts.size(), 2));
  const std::string_view id = parts[1];
  const auto number = parse_decimal(id.substr(std::min(id.find_first_of("0123456789"), id.size())));
  if (parts.size() > 2 || !is_simple_name(parts[0]) || (!id.empty() && !number))
    return refusal(message::invalid_value, {"JOB NAME", text, "IT MUST BE NAME OR NAME(JOB00012)"});
  auto jobs = list_jobs();
  std::erase_if(jobs,
                [&](const JobInfo& job) { return job.name.view() != parts[0] || (number && job.number != *number); });
  if (jobs.empty()) return refusal(message::job_not_found, {text});
  return jobs;
}

const Command submit_command{"SUBMIT", "SUB", "Gives jobs to the system to run in the background.", submit_syntax,
                             run_in<Mode, submit>};
const Command status_command{"STATUS", "ST", "Says whether jobs are waiting, running or have output.", status_syntax,
                             run_in<Mode, status>};
const Command cancel_command{
    "CANCEL", {}, "Ends jobs that are waiting or running.", cancel_syntax, run_in<Mode, cancel>};

}  // namespace os::tso
