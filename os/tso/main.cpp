// IKJEFT01: takes commands from the input stack and runs them.
#include "os/tso/monitor.h"

namespace os::tso {
namespace {

constexpr const Command* commands[] = {&allocate_command, &free_command, &listcat_command, &listds_command,
                                       &delete_command,   &exec_command, &time_command,    &logoff_command};

std::string without_comments(std::string text) {
  bool quoted = false;
  for (std::size_t index = 0; index < text.size(); ++index) {
    if (text[index] == '\'') quoted = !quoted;
    if (quoted || text.compare(index, 2, "/*") != 0) continue;
    text.replace(index, std::min(text.find("*/", index + 2), text.size()) + 2 - index, " ");
  }
  return text;
}

Result<ReturnCode> run_command(Monitor& monitor, std::string_view text) {
  const bool procedure_only = text.starts_with('%');
  text.remove_prefix(procedure_only ? 1 : 0);
  const auto name = upper_case(text.substr(0, text.find_first_of(" ,('")));
  text.remove_prefix(name.size());
  if (!is_simple_name(name)) return refusal(message::invalid_command, name);
  for (const Command* command : commands) {
    if (procedure_only || (name != command->name && name != command->abbreviation)) continue;
    auto operands = parse_operands(command->syntax, text, monitor);
    if (!operands) return operands.error();
    return command->run(monitor, *operands);
  }
  return implicit_exec(monitor, name, text);
}

void run_line(Monitor& monitor, std::string line) {
  line = without_comments(std::move(line));
  if (trimmed(line).empty()) return;
  auto code = run_command(monitor, trimmed(line));
  if (!code) monitor.tell(code.error().text);
  monitor.command_ended(code ? *code : failure);
}

}  // namespace
}  // namespace os::tso

int program_main(std::string_view parm) {
  using namespace os::tso;
  Monitor monitor;
  if (auto opened = monitor.open_files(); opened) {
    run_line(monitor, std::string(parm));
    while (auto line = monitor.next_command()) run_line(monitor, std::move(*line));
  } else {
    monitor.say(message::failed, opened.error().text);
    monitor.last_code = failure;
  }
  return static_cast<int>(monitor.close_files() ? monitor.last_code : failure);
}
