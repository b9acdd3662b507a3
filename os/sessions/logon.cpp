#include "os/sessions/logon.h"

#include "os/nucleus/address_space.h"
#include "os/nucleus/clock.h"
#include "os/nucleus/paging.h"
#include "os/sessions/display.h"
#include "os/sessions/line.h"
#include "os/sessions/logon_dialogue.h"
#include "os/sessions/time_sharing.h"
#include "os/sessions/typewriter.h"

namespace os {
namespace {

constexpr std::uint16_t first_address = 0x0C0, first_typewriter = 0x140, last_address = 0x14F;

void serve(std::uint16_t address);

// A terminal has a task only while a client is connected.
void listen(std::uint16_t address) {
  spawn([address] { serve(address); });
}

// One that is not connected, if there is such.
Line* line_of(std::string_view user) {
  Line* found = nullptr;
  for (Line* line : lines()) {
    if (line->user == user && (!found || !line->is_connected())) found = line;
  }
  return found;
}

// A session that has lost its terminal makes way. Only the owner may have several.
Result<> admit(const Logon& logon) {
  for (Line* line = nullptr; (line = line_of(logon.user)) && !line->is_connected(); sleep(&lines())) line->give_up();
  make_room_for_heap();
  const auto refusal = [](std::string_view why) {
    return Error{Cause::InUse, join({"IKJ56425I LOGON REJECTED, ", why})};
  };
  if (logon.user != owner_id && !logon.several_sessions && line_of(logon.user))
    return refusal(join({"USERID ", logon.user, " IN USE\nHWS017I LOGON WITH RECONNECT BRINGS THAT SESSION HERE"}));
  if (lines().size() >= time_sharing().most_users) return refusal("THE MOST USERS ARE LOGGED ON");
  if (storage_is_short()) return refusal("THE SYSTEM IS SHORT OF STORAGE");
  return Done{};
}

// Takes the station, and gives back the one that the session ends on. Returns the operands of the next LOGON.
Result<std::optional<std::string>> log_on(std::unique_ptr<Station>& station, std::string_view operands,
                                          std::uint32_t& last_code) {
  using Occasion = PrePromptRequest::Occasion;
  if (!time_sharing().started) return Error{Cause::Invalid, "IKJ56425I LOGON REJECTED, TIME-SHARING IS STOPPED"};
  auto logon = ask_for_logon(*station, operands, {Occasion::First, std::exchange(last_code, 0)});
  if (!logon) return logon.error();
  if (logon->reconnect) {
    Line* line = line_of(logon->user);
    if (!line)
      return Error{Cause::NotFound, join({"IKT00301I LOGON RECONNECT UNSUCCESSFUL, ", logon->user, " HAS NO SESSION"})};
    line->reconnect(std::move(station));
    return std::optional<std::string>();
  }
  if (auto admitted = admit(*logon); !admitted) {
    logon = ask_for_logon(*station, operands, {line_of(logon->user) ? Occasion::UserInUse : Occasion::NoResource});
    TRY(logon ? admit(*logon) : admitted);
  }
  std::optional<Line> line(std::in_place, logon->user, std::move(station), listen);
  line->write(join({"IKJ56455I ", logon->user, " LOGON IN PROGRESS AT ", time_text()}));
  auto ended = run_session(*logon, *line);
  station = line->take_station();
  line.reset();
  if (!station) return std::optional<std::string>();
  station->allow_pauses();
  station->clear();
  if (!ended) station->write("IKJ56452I SESSION ENDED: " + ended.error().text);
  station->write(join({"IKJ56470I ", logon->user, " LOGGED OFF TSO AT ", time_text()}));
  if (ended && ended->next_logon) last_code = ended->code;
  return ended ? ended->next_logon : std::nullopt;
}

Result<std::string> logon_line(Station& station) {
  station.write("ENTER LOGON USERID/PASSWORD");
  auto line = station.read(shutting_down);
  // It may hold a password.
  if (line) station.clear();
  return line && line->empty() ? end_of_data() : line;
}

void welcome(Station& station) {
  constexpr std::string_view lines[] = {"",
                                        "  To begin, type this and press Enter. You are then asked for the password",
                                        "  that was shown when the system was made.",
                                        "",
                                        "      LOGON IBMUSER",
                                        "",
                                        "  Then try:",
                                        "",
                                        "      HELP      lists the commands",
                                        "      WB        is the full-screen workbench: data sets, editor, job output",
                                        "      LOGOFF    ends the session",
                                        ""};
  const bool has_screen = station.screen().rows != 0;
  station.write({});
  station.write_heading("  HALFWORD SYSTEM/370, TERMINAL " + hexadecimal(station.address(), 3));
  for (const auto line : lines) {
    if (has_screen || line.find("WB") == line.npos) station.write(line);
  }
  station.write(has_screen ? "  PA1 or ATTN interrupts a command. At three asterisks, Enter shows more."
                           : "  Ctrl-C interrupts a command. A tn3270 client, such as c3270, has more to show.");
  station.write({});
}

void serve(std::uint16_t address) {
  std::unique_ptr<Station> station;
  if (address < first_typewriter) {
    station = std::make_unique<Display>(address);
  } else {
    station = std::make_unique<Typewriter>(address);
  }
  welcome(*station);
  std::uint32_t last_code = 0;
  for (std::optional<std::string> next;
       station && !shutting_down && station->take_signal() != Terminal::Signal::Hangup;) {
    auto line = next ? *std::exchange(next, {}) : logon_line(*station);
    auto outcome = line ? log_on(station, *line, last_code) : line.error();
    if (outcome) next = *outcome;
    for (const auto& text : words(outcome || outcome.at_end() ? "" : outcome.error().text, "\n")) station->write(text);
  }
  if (station && !shutting_down) when_ready(station->address(), listen);
}

}  // namespace

void start_terminals() {
  start_time_sharing();
  for (auto address = first_address; address <= last_address; ++address) {
    constexpr std::uint8_t no_operation = 0x03;
    if (!exists(address)) continue;
    Device& device = device_at(address);
    device.is_terminal = true;
    execute(device, no_operation, &address, 1).failed() ? when_ready(address, listen) : listen(address);
  }
}

}  // namespace os
