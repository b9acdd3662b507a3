#include "os/tso/input.h"

#include "os/tso/scan.h"
#include "os/tso/syntax.h"

namespace os::tso {

Result<std::string> ListSource::read_line(Use) {
  if (next_ == lines_.size()) return end_of_data();
  return std::move(lines_[next_++]);
}

bool InputStack::push(std::unique_ptr<Source> source) {
  if (sources_.size() > deepest) {
    while (nested()) pop();
    return false;
  }
  sources_.push_back(std::move(source));
  return true;
}

void InputStack::flush(Flush cause) {
  while (nested() && !top().survives(cause)) pop();
}

Result<std::string> InputStack::next_line(Use use, std::string_view shown) {
  for (;;) {
    if (!shown.empty()) use == Use::Data ? top().show_prompt(shown) : top().show_mode(shown);
    auto line = top().read_line(use);
    if (!line.at_end() || !nested()) return line;
    const auto code = top().return_code();
    const auto cause = top().flush_at_end();
    pop();
    if (cause) flush(*cause);
    if (code) command_ended(*code);
  }
}

Result<std::string> InputStack::next_command(Use use, std::string_view mode) {
  auto command = next_line(use, mode);
  // A CLIST or a list has joined its own lines.
  return nested() ? command : continued(std::move(command));
}

Result<std::string> InputStack::command_from_bottom(std::string_view mode) {
  if (!mode.empty()) bottom().show_mode(mode);
  return continued(bottom().read_line(Use::Command));
}

Result<std::string> InputStack::continued(Result<std::string> command) {
  bool too_long = false;
  for (bool goes_on = command && continues(*command); goes_on;) {
    auto next = bottom().read_line(Use::Command);
    if (!next && !next.at_end()) return next;
    goes_on = append_continuation(*command, next ? *next : "");
    if (command->size() > form::longest_command) {
      too_long = true;
      command->erase(0, command->size() - 1);
    }
  }
  if (too_long) return refusal("A COMMAND HAS AT MOST % CHARACTERS", {decimal(form::longest_command)});
  return command;
}

void InputStack::command_ended(ReturnCode code) {
  last_code_ = code;
  top().command_ended(code);
}

}  // namespace os::tso
