#include "os/operator/work_commands.h"

#include <algorithm>

#include "os/jcl/parameters.h"
#include "os/jobs/initiators.h"
#include "os/jobs/reader.h"
#include "os/jobs/writers.h"
#include "os/nucleus/address_space.h"
#include "os/nucleus/clock.h"
#include "os/nucleus/console.h"
#include "os/operator/jes_commands.h"
#include "os/sessions/time_sharing.h"

namespace os {
namespace {

// What $ commands call an initiator or a writer; empty for any other name.
std::string jes_name(std::string_view name) {
  if (name.starts_with("INIT") && (name.size() == 4 || parse_decimal(name.substr(4))))
    return join({"I", name.substr(4)});
  if (name == "WTR") return "PRT1";
  const bool is_writer = std::ranges::any_of(
      writers(), [&](const Writer& writer) { return name == writer.name || name == writer.short_name; });
  return std::string(is_writer ? name : "");
}

std::vector<JobRef> unended_jobs(std::string_view whom) {
  std::vector<JobRef> found;
  for (const auto& job : job_queue()) {
    if (job->phase != Phase::Output && (whom == job->name.view() || whom == job->id())) found.push_back(job);
  }
  return found;
}

bool is_time_sharing(std::string_view name) { return name == "TCAM" || name == "TSO"; }

// TS=START[,member], TS=STOP or parameters.
void modify_time_sharing(const std::vector<std::string>& items) {
  const bool starts = !items.empty() && items[0] == "TS=START" && items.size() <= 2;
  if (starts && time_sharing().started) return tell_operator("IKJ024I TIME SHARING IS IN PROGRESS ALREADY");
  if (starts) {
    items.size() == 2 ? start_time_sharing(items[1]) : start_time_sharing();
  } else if (items == std::vector<std::string>{"TS=STOP"}) {
    stop_time_sharing();
  } else {
    for (const auto& item : items) {
      if (auto set = set_time_sharing(item); !set) return tell_operator("IEE309I " + set.error().text);
    }
  }
  const auto& now = time_sharing();
  tell_operator(now.started ? join({"IKJ019I TIME SHARING IS INITIALIZED, USERMAX=", decimal(now.most_users),
                                    ",RECONLIM=", decimal(now.reconnect_minutes)})
                            : "IKJ021I TIME SHARING IS STOPPED");
}

void not_active(std::string_view whom, const Reply& reply = tell_operator) {
  reply(whom.empty() ? "IEE311I PARAMETER MISSING" : join({"IEE341I ", whom, " NOT ACTIVE"}));
}

}  // namespace

void display_activity(bool jobs, bool users, const Reply& reply) {
  const auto& spaces = address_spaces();
  const auto sessions = std::ranges::count_if(spaces, [](auto* space) { return space->terminal.has_value(); });
  reply(join({"IEE102I ", time_text(), " ACTIVITY"}));
  if (jobs) {
    reply(join({"  ", decimal(spaces.size() - sessions, 5), " JOBS    ",
                decimal(std::ranges::count(initiators(), false, &Initiator::drained), 5), " INITIATORS"}));
    for (auto* space : spaces) {
      if (!space->terminal) reply(join({"  ", padded(space->name, 9), padded(space->step, 9), space->job_id}));
    }
  }
  if (!users) return;
  reply(join({"  ", decimal(sessions, 5), " TIME SHARING USERS"}));
  for (auto* space : spaces) {
    if (space->terminal) reply(join({"  ", padded(space->name, 9), space->step}));
  }
}

void display_questions(const Reply& reply) {
  reply(join({"IEE110I ", time_text(), " PENDING REQUESTS: ", decimal(open_questions().size())}));
  for (const Question* question : open_questions()) reply("  " + question->text());
}

void cancel_work(std::string_view operands, const Reply& reply) {
  const auto whom = operands.substr(0, operands.find(','));
  const auto rest = operands.substr(whom.size());
  if (!rest.empty() && rest != ",DUMP") return reply("IEE309I CANCEL TAKES NOTHING BUT DUMP BEHIND THE NAME");
  if (!rest.empty()) reply("HWS204W DUMP HAS NO EFFECT: WHAT IS CANCELLED IS NOT DUMPED");
  bool found = false;
  for (auto* space : address_spaces()) {
    if (!space->terminal || space->user.empty() || whom != "U=" + space->user) continue;
    space->cancel();
    found = true;
  }
  for (const auto& job : unended_jobs(whom)) found |= static_cast<bool>(cancel_job(job, false));
  found ? reply(join({"IEE301I ", whom, " CANCEL COMMAND ACCEPTED"})) : not_active(whom, reply);
}

void start_work(std::string_view operands) {
  if (is_time_sharing(operands)) return modify_time_sharing({"TS=START"});
  auto items = jcl::subparameters(operands);
  if (const auto name = jes_name(items[0]); !name.empty() && items.size() == 1) return jes_command("S" + name);
  const auto procedure = items[0].substr(0, items[0].find('.')), name = items[0].substr(items[0].find('.') + 1);
  if (!is_simple_name(procedure) || !is_simple_name(name))
    return tell_operator("IEE308I START TAKES PROCEDURE.NAME,SYMBOL=VALUE");
  items[0] = procedure;
  const auto warn = [](const std::string& text) { tell_operator("IEE122I START COMMAND FAILED: " + text); };
  DeckReader reader(
      {"STCINRDR", std::string(owner_id), [](const JobRef&) {}, warn, [] { return false; }, {}, JobKind::StartedTask});
  auto outcome = reader.add(join({"//", padded(name, 8), " JOB"}));
  for (std::size_t index = 0; index < items.size() && outcome; ++index) {
    const auto card = join({index == 0 ? join({"//", padded(name, 8), " EXEC "}) : "// ", items[index],
                            index + 1 < items.size() ? "," : ""});
    outcome = card.size() <= jcl::statement_columns
                  ? reader.add(card)
                  : Error{Cause::Invalid, join({items[index], " DOES NOT FIT A CARD"})};
  }
  if (outcome) outcome = reader.finish();
  if (!outcome) warn(outcome.error().text);
}

void stop_work(std::string_view whom) {
  if (is_time_sharing(whom)) return modify_time_sharing({"TS=STOP"});
  if (const auto name = jes_name(whom); !name.empty()) return jes_command("P" + name);
  const auto jobs = unended_jobs(whom);
  if (jobs.empty()) return not_active(whom);
  if (jobs.front()->kind != JobKind::StartedTask)
    return tell_operator(join({"IEE342I STOP REJECTED: ", whom, " IS A JOB, WHICH CANCEL ENDS"}));
  cancel_work(whom, tell_operator);
}

void modify_work(std::string_view operands) {
  const auto whom = operands.substr(0, operands.find(','));
  if (is_time_sharing(whom)) return modify_time_sharing(words(operands.substr(whom.size()), ","));
  if (const auto name = jes_name(whom); !name.empty())
    return jes_command(join({"T", name, operands.substr(whom.size())}));
  if (unended_jobs(whom).empty()) return not_active(whom);
  tell_operator(join({"IEE342I MODIFY REJECTED: ", whom, " TAKES NO COMMANDS"}));
}

void reply(std::string_view operands) {
  const auto digits = operands.substr(0, operands.find_first_not_of("0123456789"));
  auto text = operands.substr(digits.size());
  if (text.starts_with(',')) text.remove_prefix(1);
  for (Question* question : open_questions()) {
    if (parse_decimal(digits) != question->number || question->answer) continue;
    question->answer = unquoted(text);
    wake_all();
    return tell_operator(join({"IEE600I REPLY TO ", decimal(question->number, 2), " IS;", *question->answer}));
  }
  tell_operator(join({"IEE707I ", digits.empty() ? operands : digits, " NOT OUTSTANDING"}));
}

}  // namespace os
