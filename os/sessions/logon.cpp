#include "os/sessions/logon.h"

#include "os/nucleus/address_space.h"
#include "os/nucleus/clock.h"
#include "os/nucleus/console.h"
#include "os/sessions/accounts.h"
#include "os/sessions/display.h"
#include "os/sessions/session.h"

namespace os {
namespace {

struct Logon {
  std::string user, password, procedure{standard_procedure};
};

// LOGON [userid[/password]] [PROC(name)]; the word LOGON may be left out.
Result<Logon> parse_logon(std::string_view line) {
  auto operands = words(upper_case(line), " ,");
  if (!operands.empty() && operands.front() == "LOGON") operands.erase(operands.begin());
  Logon logon;
  for (const auto& operand : operands) {
    if (operand.starts_with("PROC(") && operand.ends_with(')')) {
      logon.procedure = operand.substr(5, operand.size() - 6);
    } else if (logon.user.empty()) {
      const auto slash = std::min(operand.find('/'), operand.size());
      logon.user = operand.substr(0, slash);
      logon.password = operand.substr(std::min(slash + 1, operand.size()));
    } else {
      return Error{Cause::Invalid, "IKJ56712I INVALID OR UNSUPPORTED KEYWORD, " + operand};
    }
  }
  return logon;
}

Result<Logon> identify(Display& display) {
  auto line = display.read(shutting_down);
  if (!line) return line.error();
  // The line may hold a password.
  display.clear();
  if (line->empty()) return end_of_data();
  auto logon = parse_logon(*line);
  if (!logon) return logon;
  if (logon->user.empty()) {
    display.write("IKJ56700A ENTER USERID -");
    if (!(line = display.read(shutting_down))) return line.error();
    display.clear();
    if (!(logon = parse_logon(*line + " PROC(" + logon->procedure + ")"))) return logon;
  }
  if (!has_account(logon->user))
    return Error{Cause::NotFound, join({"IKJ56420I USERID ", logon->user, " NOT AUTHORIZED TO USE TSO"})};
  if (logon->password.empty()) {
    display.write(join({"IKJ56714A ENTER CURRENT PASSWORD FOR ", logon->user, " -"}));
    if (!(line = display.read_hidden(shutting_down))) return line.error();
    logon->password = *line;
  }
  if (password_is_right(logon->user, logon->password)) return logon;
  tell_operator("HWS011W WRONG PASSWORD FOR " + logon->user);
  return Error{Cause::NotAuthorized, "IKJ56421I PASSWORD NOT AUTHORIZED FOR USERID"};
}

void serve(std::uint16_t address) {
  Display display(address);
  while (!shutting_down) {
    display.connect();
    display.write("HALFWORD SYSTEM/370, TERMINAL " + hexadecimal(address, 3));
    while (!shutting_down && display.take_signal() != Terminal::Signal::Hangup) {
      display.write("ENTER LOGON USERID/PASSWORD");
      auto logon = identify(display);
      if (!logon) {
        if (!logon.at_end()) display.write(logon.error().text);
        continue;
      }
      display.write(join({"IKJ56455I ", logon->user, " LOGON IN PROGRESS AT ", time_text()}));
      auto ended = run_session(logon->user, logon->procedure, display);
      display.clear();
      if (!ended) display.write("IKJ56452I SESSION ENDED: " + ended.error().text);
      display.write(join({"IKJ56470I ", logon->user, " LOGGED OFF TSO AT ", time_text()}));
    }
  }
}

}  // namespace

void start_displays() {
  for (std::uint16_t address = 0x0C0; address <= 0x0FF; ++address) {
    if (exists(address)) spawn([address] { serve(address); });
  }
}

}  // namespace os
