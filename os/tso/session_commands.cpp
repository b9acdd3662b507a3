// TIME and LOGOFF.
#include "os/tso/monitor.h"

namespace os::tso {
namespace {

constexpr std::string_view months[] = {"JANUARY", "FEBRUARY", "MARCH",     "APRIL",   "MAY",      "JUNE",
                                       "JULY",    "AUGUST",   "SEPTEMBER", "OCTOBER", "NOVEMBER", "DECEMBER"};

std::string clock_text(std::uint32_t seconds) {
  return join({decimal(seconds / 3600, 2), ":", decimal(seconds / 60 % 60, 2), ":", decimal(seconds % 60, 2)});
}

Result<ReturnCode> time(Monitor& monitor, const Operands&) {
  const auto session = session_info();
  const auto& now = session.now;
  monitor.say(message::time,
              join({"TIME-", clock_text(((now.hour + 11) % 12 + 1) * 3600 + now.minute * 60 + now.second),
                    now.hour < 12 ? " AM" : " PM", ". CPU-", clock_text(session.cpu_milliseconds / 1000), " SESSION-",
                    clock_text(session.elapsed_seconds), " ", months[now.month - 1], " ", decimal(now.day), ",",
                    decimal(now.year)}));
  return 0U;
}

constexpr Operand logoff_syntax[] = {{Operand::Kind::Unsupported, "DISCONNECT"}, {Operand::Kind::Unsupported, "HOLD"}};

Result<ReturnCode> logoff(Monitor& monitor, const Operands&) {
  monitor.logged_off = true;
  return 0U;
}

}  // namespace

const Command time_command{"TIME", {}, {}, time};
const Command logoff_command{"LOGOFF", {}, logoff_syntax, logoff};

}  // namespace os::tso
