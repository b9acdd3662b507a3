// The terminal monitor program's input stack and output, as its commands see them.
#pragma once

#include <memory>

#include "os/clist/interpreter.h"
#include "os/services/services.h"
#include "os/tso/messages.h"
#include "os/tso/operands.h"

namespace os::tso {

using ReturnCode = std::uint32_t;
inline constexpr ReturnCode failure = 12;

class Monitor final : public clist::Environment {
 public:
  // In the background, opens SYSTSPRT and SYSTSIN.
  Result<> open_files();
  Result<> close_files();

  void write_line(std::string_view line) override;
  SessionInfo session() override { return session_info(); }
  std::optional<std::string> prompt(std::string_view question) override;
  void say(std::string_view pattern, std::string_view insert) { tell(message_text(pattern, insert)); }
  // A command's message, which CONTROL NOMSG holds back.
  void tell(std::string_view text) {
    if (stack_.empty() || stack_.back()->interpreter.show_messages) write_line(text);
  }
  Result<DataSetName> data_set_name(std::string_view text) const { return parse_data_set_name(text, prefix); }

  // From the innermost CLIST, else from the terminal or SYSTSIN. Nothing at the end of input.
  std::optional<std::string> next_command();
  void command_ended(ReturnCode code);
  // Reads the CLIST, closes the file and stacks it.
  Result<> push_clist(const File& file, std::string name, std::string_view arguments, bool list_commands);

  const std::string prefix{session_info().user.view()};
  const bool foreground = session_info().foreground;
  ReturnCode last_code = 0;
  bool logged_off = false;

 private:
  struct Procedure {
    std::string name;
    clist::Interpreter interpreter;
  };

  std::optional<std::string> read_line();

  std::optional<File> input_, output_;
  std::vector<std::unique_ptr<Procedure>> stack_;
};

// An error's text is a whole message, and its return code is 12.
struct Command {
  std::string_view name, abbreviation;
  std::span<const Operand> syntax;
  Result<ReturnCode> (*run)(Monitor&, const Operands&);
};

extern const Command allocate_command, free_command, listcat_command, listds_command, delete_command, exec_command,
    time_command, logoff_command;

// Runs a member of SYSPROC.
Result<ReturnCode> implicit_exec(Monitor& monitor, std::string_view name, std::string_view arguments);

}  // namespace os::tso
