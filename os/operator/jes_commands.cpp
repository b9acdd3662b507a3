#include "os/operator/jes_commands.h"

#include <algorithm>

#include "os/jcl/job_description.h"
#include "os/jobs/initiators.h"
#include "os/jobs/writers.h"
#include "os/nucleus/address_space.h"
#include "os/nucleus/console.h"
#include "os/operator/commands.h"

namespace os {
namespace {

using Text = std::string_view;

struct Command {
  // The value of KEYWORD= or its first letter; or with no keyword, of an operand that has none.
  std::optional<Text> take(std::initializer_list<Text> keywords) {
    for (auto operand = operands.begin(); operand != operands.end(); ++operand) {
      const Text whole = *operand;
      const auto equals = whole.find('=');
      if (std::ranges::count(keywords, equals == whole.npos ? "" : whole.substr(0, equals)) == 0) continue;
      operands.erase(operand);
      return whole.substr(equals + 1);
    }
    return {};
  }
  bool take_word(std::initializer_list<Text> names) {
    return std::erase_if(operands, [&](Text operand) { return std::ranges::count(names, operand) != 0; }) != 0;
  }

  char verb;
  Text object;
  std::vector<Text> operands;
};

struct Range {
  bool has(std::uint32_t number) const { return number >= first && number <= last; }
  std::uint32_t first, last;
};

void say(Text text) { tell_operator(join({"$HASP000 ", text})); }

// The object is one of the prefixes and then a number or two; or with `all`, the prefix alone.
std::optional<Range> range_of(Text object, std::initializer_list<Text> prefixes, bool all = false) {
  const auto prefix = object.substr(0, object.find_first_of("0123456789"));
  if (std::ranges::count(prefixes, prefix) == 0) return {};
  const auto numbers = object.substr(prefix.size());
  if (numbers.empty() && all) return Range{0, ~0U};
  const auto first = parse_decimal(numbers.substr(0, numbers.find('-'))),
             last = parse_decimal(numbers.substr(numbers.find('-') + 1));
  if (!first || !last) return {};
  return Range{*first, *last};
}

void display_job(const Job& job) {
  const bool input = job.phase == Phase::Input;
  const Text state = input                           ? "AWAITING EXECUTION"
                     : job.phase == Phase::Executing ? "EXECUTING"
                     : job.ready_output.bits != 0    ? "AWAITING OUTPUT"
                                                     : "HELD OUTPUT";
  say(join({job.id(), " ", job.name.padded(), " ", state, " ",
            job.phase == Phase::Output ? job.result.view() : Text(&job.job_class, 1), " PRIO ", decimal(job.priority),
            job.held ? " HOLD" : ""}));
}

Result<> list_output(const Job& job) {
  auto index = read_index(job);
  if (!index) return index.error();
  for (const auto& file : index->files) {
    say(join({job.id(),
              " ",
              file.step.padded(),
              " ",
              file.ddname.padded(),
              " CLASS ",
              {&file.output_class, 1},
              " ",
              decimal(file.lines),
              " LINES",
              file.held ? " HELD" : ""}));
  }
  return Done{};
}

using Action = std::function<Result<>(const JobRef&)>;

Action hold_action(bool held) {
  return [held](const JobRef& job) -> Result<> {
    job->held = held;
    job->tell_watcher();
    return checkpoint(*job);
  };
}

Action set_action(Command& command) {
  const auto job_class = command.take({"C", "CLASS"}), priority = command.take({"P", "PRIO", "PRIORITY"});
  const auto number = priority ? parse_decimal(*priority) : std::nullopt;
  if ((job_class && (job_class->size() != 1 || !is_class(job_class->front()))) ||
      (priority && number.value_or(~0U) > jcl::highest_priority))
    return {};
  return [=](const JobRef& job) {
    if (job_class) job->job_class = job_class->front();
    if (number) job->priority = static_cast<std::uint8_t>(*number);
    return checkpoint(*job);
  };
}

// Releases held output, or with CANCEL deletes it.
Action output_action(Command& command) {
  const bool cancel = command.take_word({"C", "CANCEL"});
  const auto classes = Classes::parse(command.take({"Q"}).value_or("*"));
  if (!classes) return {};
  return [=](const JobRef& job) -> Result<> {
    if (!job->has_held_output) return Error{Cause::NotFound, "NO HELD OUTPUT"};
    return change_files(job, [&](OutputFile& file) {
      if (!file.held || !classes->has(file.output_class)) return true;
      file.held = false;
      return !cancel;
    });
  };
}

Result<> run_again(const JobRef& job) {
  if (!job->space || job->kind != JobKind::Job) return Error{Cause::Invalid, "NOT EXECUTING"};
  job->run_again = true;
  job->space->cancel();
  return Done{};
}

// Null if the command is invalid.
Action job_action(Command& command) {
  switch (command.verb) {
    case 'D':
      return [](const JobRef&) { return Done{}; };
    case 'A':
    case 'H':
      return hold_action(command.verb == 'H');
    case 'C':
    case 'P':
      return [purge = command.take_word({"P", "PURGE"}) || command.verb == 'P'](const JobRef& job) {
        return cancel_job(job, purge);
      };
    case 'E':
      return run_again;
    case 'L':
      return [](const JobRef& job) { return list_output(*job); };
    case 'O':
      return output_action(command);
    case 'T':
      return set_action(command);
    default:
      return {};
  }
}

bool on_jobs(Command& command, const std::function<bool(const Job&)>& wanted, Text if_none = "JOB(S) NOT FOUND") {
  const auto action = job_action(command);
  if (!action || !command.operands.empty()) return false;
  std::vector<JobRef> jobs;
  for (const auto& job : job_queue()) {
    if (wanted(*job)) jobs.push_back(job);
  }
  if (jobs.empty()) say(if_none);
  for (auto& each : jobs) {
    const JobRef job = std::move(each);
    if (auto outcome = action(job); !outcome) say(join({job->id(), " ", outcome.error().text}));
    if (job->slot != 0) display_job(*job);
    pace_console();
  }
  return true;
}

// Of an initiator or a writer. Halting and draining both take effect when the job has ended.
template <typename Unit>
bool change_unit(Command command, Unit& unit) {
  if (command.verb == 'T') {
    const auto classes = Classes::parse(command.take({"", "C", "CLASS", "Q"}).value_or(""));
    if (!classes || !command.operands.empty()) return false;
    unit.classes = *classes;
    return true;
  }
  if (!command.operands.empty() || Text("DSPZ").find(command.verb) == Text::npos) return false;
  if (command.verb != 'D') unit.drained = command.verb != 'S';
  return true;
}

template <typename Unit>
std::string state_of(const Unit& unit) {
  const Text state = unit.job ? (unit.drained ? "DRAINING" : "ACTIVE") : unit.drained ? "DRAINED" : "INACTIVE";
  return join({padded(state, 9), "CLASS=", unit.classes.text(), " ",
               unit.job ? join({unit.job->id(), " ", unit.job->name.view()}) : ""});
}

bool on_initiators(const Command& command, Range range) {
  unsigned number = 0;
  for (auto& initiator : initiators()) {
    if (!range.has(++number)) continue;
    if (!change_unit(command, initiator)) return false;
    schedule();
    say(join({"INIT ", padded(decimal(number), 3), state_of(initiator)}));
  }
  return std::max(range.first, 1U) <= std::min(range.last, number);
}

bool on_writers(const Command& command) {
  bool found = false;
  for (auto& writer : writers()) {
    if (command.object != "U" && command.object != writer.name && command.object != writer.short_name) continue;
    if (command.verb == 'C' && command.operands.empty()) {
      writer.skip_job = true;
    } else if (!change_unit(command, writer)) {
      return false;
    }
    say(join({padded(writer.name, 9), hexadecimal(writer.address, 3), " ", state_of(writer)}));
    found = true;
  }
  return found;
}

bool on_queues(Command& command) {
  const auto classes = Classes::parse(command.take({"", "C"}).value_or("*"));
  if (!classes || !command.operands.empty() || Text("DAH").find(command.verb) == Text::npos) return false;
  if (command.verb == 'A') held_classes.bits &= ~classes->bits;
  if (command.verb == 'H') held_classes.bits |= classes->bits;
  unsigned counts[3] = {}, held = 0;
  for (const auto& job : job_queue()) {
    if (!classes->has(job->job_class)) continue;
    ++counts[static_cast<unsigned>(job->phase) - 1];
    held += job->held;
  }
  say(join({decimal(counts[0]), " AWAITING EXECUTION, ", decimal(counts[1]), " EXECUTING, ", decimal(counts[2]),
            " WITH OUTPUT, ", decimal(held), " HELD"}));
  if (!held_classes.text().empty()) say("HELD CLASSES " + held_classes.text());
  say(decimal(spool_percent_used()) + " PERCENT SPOOL UTILIZATION");
  return true;
}

bool perform(Command command) {
  const Text object = command.object;
  const bool displays = command.verb == 'D';
  if (const auto range = range_of(object, {"J", "JOB", "S", "STC", "T", "TSU"}))
    return on_jobs(command, [&](const Job& job) { return range->has(job.number); });
  if (object.starts_with('\''))
    return on_jobs(command, [name = unquoted(object)](const Job& job) { return job.name.view() == name; });
  if (object == "A" && displays)
    return on_jobs(
        command, [](const Job& job) { return job.phase == Phase::Executing; }, "NO ACTIVE JOBS");
  if (object == "A" && (command.verb == 'A' || command.verb == 'H'))
    return on_jobs(command, [](const Job& job) { return job.phase == Phase::Input; });
  if (object == "N" && displays)
    return on_jobs(
        command, [](const Job&) { return true; }, "NO JOBS");
  if (object == "Q" && command.verb == 'O')
    return on_jobs(
        command, [](const Job& job) { return job.has_held_output; }, "NO HELD OUTPUT");
  if (object == "Q") return on_queues(command);
  if (const auto range = range_of(object, {"I", "INIT"}, true)) return on_initiators(command, *range);
  if (object == "JES2" && command.verb == 'P' && command.operands.empty()) return operator_command("SHUTDOWN"), true;
  if (!object.empty()) return (object != "U" || displays) && on_writers(command);
  if ((command.verb != 'S' && command.verb != 'P') || !command.operands.empty()) return false;
  held_classes = command.verb == 'P' ? Classes::all() : Classes{};
  say(command.verb == 'P' ? "NO JOB WILL START UNTIL $S" : "OK");
  return true;
}

}  // namespace

void jes_command(std::string_view typed) {
  std::string text(typed);
  std::erase(text, ' ');
  const auto parts = words(Text(text).substr(std::min<std::size_t>(text.size(), 1)), ",");
  Command command{text[0], parts.empty() ? "" : Text(parts[0]), {parts.begin() + !parts.empty(), parts.end()}};
  if (!perform(command)) say(join({"$", typed, " INVALID COMMAND OR OPERAND; HELP LISTS THE COMMANDS"}));
  schedule();
  wake_writers();
}

}  // namespace os
