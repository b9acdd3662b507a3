// Runs one CLIST, giving its commands to the caller one at a time. It does no I/O of its own.
#pragma once

#include "os/clist/statements.h"
#include "os/clist/symbols.h"

namespace os::clist {

class Interpreter {
 public:
  Interpreter(Environment& environment, std::vector<Statement> statements)
      : environment_(environment), statements_(std::move(statements)), symbols_(environment) {}

  // Gives the PROC statement's parameters their values.
  Result<> bind(std::string_view arguments);
  // Cause::EndOfData when the CLIST has ended. Any other error ends it too.
  Result<std::string> next_command();
  void command_ended(std::uint32_t code) { symbols_.set_last_code(code); }

  // Of the statement last started.
  unsigned line() const { return line_; }
  std::uint32_t return_code() const { return return_code_; }
  bool list_commands = false, show_messages = true;

 private:
  Result<> perform(const Statement& statement);
  Result<> assign(std::string_view text);
  Result<> exit(std::string_view text);
  Result<> control(std::string_view text);
  Result<> jump_to_label(std::string_view text);

  Environment& environment_;
  std::vector<Statement> statements_;
  Symbols symbols_;
  std::size_t next_ = 0;
  unsigned line_ = 1;
  std::uint32_t return_code_ = 0;
  std::string unfinished_line_;
};

}  // namespace os::clist
