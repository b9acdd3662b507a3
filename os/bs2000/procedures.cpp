// The loop that takes commands, spin-off, and the commands that move it between procedures.
#include <algorithm>

#include "os/bs2000/commands.h"
#include "os/services/screen.h"

namespace os::bs2000 {
namespace {

constexpr std::size_t deepest_level = 100;
constexpr std::uint32_t most_commands_in_a_row = 50000, switches_kept_by_step = 0xFFFF;

void abort_procedures(Task& task) {
  while (task.levels.size() > 1) task.levels.pop_back();
}

bool confirms_termination(Task& task) { return task.confirms(refuse({"TERMINATE PROCEDURE ? REPLY (Y=YES; N=NO)?"})); }

// The whole job ends in batch.
Error give_up(Task& task, const Error& error) {
  task.report(error);
  abort_procedures(task);
  if (!task.dialog) task.end_job(failure);
  return failed();
}

// The level that it returns to is in escape mode if this one was.
void leave_procedure(Task& task) {
  const bool escaped = task.level().escaped;
  task.levels.pop_back();
  task.level().escaped |= escaped && task.levels.size() > 1;
}

// The place of the first command from `start` on that `wanted` takes. ON sequences and the records of DATA are passed.
std::optional<std::size_t> search(const Level& level, std::size_t start, const auto& wanted) {
  Text closer;
  for (auto at = start; at < level.lines.size(); ++at) {
    const auto& line = level.lines[at];
    const bool continues =
        at != start && level.lines[at - 1].starts_with('/') && command_columns(level.lines[at - 1]).ends_with('-');
    if (!line.starts_with('/') || continues) continue;
    const auto name = command_name(line);
    if (closer.empty() && wanted(line, name)) return at;
    if (name == closer) {
      closer = {};
    } else if (closer.empty()) {
      closer = name == "ON" ? "ENDON" : name == "DATA" ? "END" : "";
    }
  }
  return {};
}

void spin_off(Task& task) {
  if (task.at_terminal() || task.ended) return;
  task.say(Message::SpinOff);
  const auto ends_it = [](Text, Text name) {
    return name == "STEP" || name == "ABEND" || name == "ABORT" || name == "LOGOFF";
  };
  for (; !task.at_terminal(); leave_procedure(task)) {
    const auto place = search(task.level(), task.level().next, ends_it);
    task.level().next = place.value_or(task.level().lines.size());
    if ((task.spinning_off = place || task.levels.size() == 1)) return;
  }
}

Result<> take_symbols(Level& level, Text declared, const std::vector<std::string>& values) {
  std::vector<std::string> positional;
  std::set<std::string> keywords;
  for (const auto& text : list_of(declared)) {
    const Item item(Text(text).substr(!text.empty()));
    const std::string name(item.keyword.empty() ? item.value : item.keyword);
    if (!text.starts_with('&') || !is_simple_name(name.substr(0, 1)) ||
        name.find_first_not_of(class_characters) != name.npos || level.symbols.contains(name))
      return wrong(text, "A SYMBOLIC OPERAND IS & AND A NAME OF ITS OWN");
    level.symbols[name] =
        item.keyword.empty() || item.value.empty() ? std::nullopt : std::optional(unquoted(item.value));
    item.keyword.empty() ? positional.push_back(name) : void(keywords.insert(name));
  }
  std::size_t position = 0;
  for (const auto& text : values) {
    const auto [keyword, value] = Item(text);
    if (keyword.empty() && position++ >= positional.size()) {
      if (value.empty()) continue;
      return wrong(decimal(position),
                   join({level.title, " HAS ONLY ", decimal(positional.size()), " POSITIONAL OPERANDS"}));
    }
    const auto name = keyword.empty() ? positional[position - 1] : std::string(keyword);
    if (!keyword.empty() && !keywords.contains(name)) return wrong(keyword, level.title + " HAS NO SUCH KEYWORD");
    if (value.size() > longest_symbol_value) return wrong(name, "A VALUE HAS AT MOST 254 CHARACTERS");
    level.symbols[name] = value.empty() ? std::nullopt : std::optional(unquoted(value));
  }
  return Done{};
}

// Reads the PROCEDURE command of the current level.
Result<> read_heading(Task& task, const std::vector<std::string>& values) {
  auto& level = task.level();
  auto heading = task.next_command();
  if (!heading || command_name(*heading) != "PROCEDURE")
    return refuse({level.title, " DOES NOT START WITH /PROCEDURE"});
  auto operands =
      parse_operands("log=N|C|D|A|NX|CX|DX|AX|X symbols SUBDTA=?", normalized(Statement(*heading).operands));
  if (!operands) return operands.error();
  const auto& log = operands->text("log");
  const auto& prefix = operands->text("SUBDTA");
  if (prefix.size() > 1 || prefix.find_first_not_of("&@#*$") != prefix.npos)
    return wrong("SUBDTA", "IT TAKES &, @, #, * OR $");
  level.logs_commands = log.starts_with('C') || log.starts_with('A');
  level.logs_data = log.starts_with('D') || log.starts_with('A');
  level.uninterruptible = log.ends_with('X');
  level.data_prefix = prefix.empty() ? '\0' : prefix[0];
  task.log_command(*heading);
  return take_symbols(level, operands->text("symbols"), values);
}

template <bool Returns>
Result<> call(Task& task, const Operands& operands) {
  auto values = items_of(normalized(operands.raw), true);
  if (values.empty()) return wrong("PATHNAME", "MISSING");
  auto path = path_of(task, values[0], true);
  if (!path) return path.error();
  Level level;
  level.title = values[0];
  values.erase(values.begin());
  if (values.size() == 1 && is_enclosed(values[0])) values = items_of(unenclosed(values[0]), true);
  auto lines = read_lines(task, *path);
  if (!lines) return lines.error();
  level.lines = std::move(*lines);
  level.files = task.level().files;
  task.levels.push_back(std::move(level));
  if (auto read = read_heading(task, values); !read) {
    task.levels.pop_back();
    return read;
  }
  if (!Returns && task.levels.size() > 2) {
    level = std::move(task.level());
    task.levels.pop_back();
    leave_procedure(task);
    task.levels.push_back(std::move(level));
  }
  std::size_t size = 0;
  for (const auto& each : task.levels) {
    for (const auto& line : each.lines) size += weight_of(line);
  }
  if (task.levels.size() > deepest_level + 1) return give_up(task, fail(Message::Limit, {"100 PROCEDURE LEVELS"}));
  if (size > most_text) return give_up(task, fail(Message::Limit, {"2 MB OF NESTED PROCEDURES"}));
  return Done{};
}

Result<> heading_out_of_place(Task& task, const Operands&) {
  task.report(refuse({"PROCEDURE IS ONLY THE FIRST COMMAND OF A FILE FOR /DO OR /CALL"}));
  task.code = failure;
  return Done{};
}

Result<> end_procedure(Task& task, const Operands&) {
  if (task.levels.size() == 1) return refuse({"NO PROCEDURE IS ACTIVE"});
  const bool escaped = task.level().escaped;
  leave_procedure(task);
  if (escaped && task.levels.size() > 1) task.show("PROCEDURE LEVEL NUMBER " + decimal(task.levels.size() - 1));
  return Done{};
}

Result<> abort(Task& task, const Operands&) {
  if (task.levels.size() == 1) return refuse({"NO PROCEDURE IS ACTIVE"});
  abort_procedures(task);
  return Done{};
}

Result<> escape(Task& task, const Operands&) {
  if (task.dialog) enter_escape_mode(task, false);
  return Done{};
}

Result<> return_to_procedure(Task& task, const Operands& operands) {
  if (!task.level().escaped) return refuse({"THE TASK IS NOT IN ESCAPE MODE"});
  const bool runs_program = operands.says("MODE", "PROGRAM", task.level().escaped_from_program);
  if (runs_program && !task.program) return refuse({"NO PROGRAM IS LOADED; USE /RTI MODE=COMMAND"});
  task.level().escaped = task.level().escaped_from_program = false;
  return runs_program ? continue_program(task) : Done{};
}

Result<> step(Task& task, const Operands&) {
  if (task.program) {
    if (!task.at_terminal()) unload_program(task);
    return give_up(task, refuse({"STEP IS NOT ALLOWED WHILE A PROGRAM IS LOADED"}));
  }
  task.job_switches &= switches_kept_by_step;
  task.compiler_options.clear();
  task.program_abend.reset();
  return Done{};
}

Result<> remark(Task&, const Operands&) { return Done{}; }

// Returns whether there is cause for spin-off.
bool take_command(Task& task, const std::string& line) {
  if (trimmed(line).empty()) return false;
  const auto name = command_name(line);
  auto command = !task.at_terminal() && !line.starts_with('/')
                     ? refuse({"LINE ", decimal(task.level().next), " IS DATA WHERE A COMMAND IS EXPECTED"})
                 : name == "PROCEDURE" || line.size() > longest_command ? Result(line)
                                                                        : task.substituted(line, '&', true);
  if (command && command->size() > longest_command) command = refuse({"A COMMAND HAS AT MOST 2036 CHARACTERS"});
  if (!command && name == "REMARK" && !command.failed_with(Cause::Attention)) command = line;
  if (command.failed_with(Cause::Attention)) {
    take_attention();
    if (confirms_termination(task)) {
      abort_procedures(task);
      return false;
    }
    return !attention_pending && take_command(task, line);
  }
  if (!command) {
    task.report(command.error());
    task.code = failure;
    return true;
  }
  const bool differs = task.level().escaped && task.level().logs_commands && *command != line;
  task.level().escaped ^= differs;
  task.log_command(*command);
  task.level().escaped ^= differs;
  // The end of a procedure has the code of its last command.
  const auto earlier_code = task.code;
  const bool keeps_code = name == "ENDP" || (task.spinning_off && name != "STEP");
  const bool spins_off = run_command(task, *command);
  if (keeps_code && task.code == 0) task.code = earlier_code;
  task.aborted |= task.ended && task.spinning_off;
  task.spinning_off = false;
  return spins_off;
}

constexpr Command commands[] = {
    {"ABORT", "", abort},
    {"CALL", "+pathname values=(?)", call<true>, Command::takes_text},
    {"DO", "+pathname values=(?)", call<false>, Command::takes_text},
    {"ENDP", "", end_procedure},
    {"ESCAPE", "", escape, Command::not_at_terminal},
    {"PROCEDURE/PROC", "log=N|C|D|A|NX|CX|DX|AX symbols=(?) SUBDTA=?", heading_out_of_place, Command::takes_text},
    {"REMARK", "remark", remark, Command::takes_text},
    {"RTI", "MODE=COMMAND|PROGRAM", return_to_procedure},
    {"STEP", "", step}};

}  // namespace

Commands procedure_commands() { return commands; }

void enter_escape_mode(Task& task, bool from_program) {
  if (task.at_terminal()) return;
  task.level().escaped = true;
  task.level().escaped_from_program = from_program;
  task.show("TASK IS IN ESCAPE MODE AT LEVEL NUMBER " + decimal(task.levels.size() - 1));
}

Result<> check_label(Text label) {
  if (label.starts_with('.') && is_simple_name(label.substr(1))) return Done{};
  return wrong(label, "A LABEL IS A PERIOD, A LETTER AND UP TO 7 MORE CHARACTERS");
}

Result<> branch(Task& task, Text label) {
  auto& level = task.level();
  const auto has_it = [&](Text line, Text) { return Statement(line).label == label.substr(1); };
  auto place = search(level, level.next, has_it);
  if (!place) place = search(level, 0, has_it);
  if (place) {
    level.next = *place;
    return Done{};
  }
  task.say(Message::NoLabel, {label});
  task.dialog ? leave_procedure(task) : task.end_job(failure);
  task.code = failure;
  return Done{};
}

void run_job(Task& task) {
  while (!task.ended) {
    if (attention_pending) {
      take_attention();
      if (!task.level().uninterruptible) {
        enter_escape_mode(task, false);
      } else if (confirms_termination(task)) {
        abort_procedures(task);
      }
    }
    serve_watches(task);
    if (task.at_terminal()) {
      for (const auto& notice : take_notices()) terminal_mode_message(notice);
    }
    const bool typed = task.at_terminal();
    auto line = task.next_command(true);
    if (line.failed_with(Cause::Attention)) continue;
    if (!line && (typed || task.levels.size() == 1)) {
      task.aborted = task.spinning_off;
      return;
    }
    if (!line) {
      leave_procedure(task);
    } else if (++task.commands_in_a_row > most_commands_in_a_row) {
      task.code = failure;
      (void)give_up(task, fail(Message::Limit, {"50000 COMMANDS WITHOUT INPUT OR A WAIT"}));
    } else {
      if (typed) serve_watches(task);
      if (take_command(task, *line)) spin_off(task);
    }
  }
}

}  // namespace os::bs2000
