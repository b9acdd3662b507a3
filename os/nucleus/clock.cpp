#include "os/nucleus/clock.h"

#include <chrono>

#include "os/nucleus/machine.h"

namespace os {

DateTime date_time() {
  using namespace std::chrono;
  const std::uint64_t since_1900 = store_clock() / (1000 * clock_millisecond);
  const auto second = static_cast<std::uint32_t>(since_1900 % 86400);
  const sys_days today = sys_days(1900y / January / 1) + days(static_cast<int>(since_1900 / 86400));
  const year_month_day date(today);
  return {static_cast<std::uint16_t>(static_cast<int>(date.year())),
          static_cast<std::uint16_t>((today - sys_days(date.year() / January / 1)).count() + 1),
          static_cast<std::uint8_t>(static_cast<unsigned>(date.month())),
          static_cast<std::uint8_t>(static_cast<unsigned>(date.day())),
          static_cast<std::uint8_t>(second / 3600),
          static_cast<std::uint8_t>(second / 60 % 60),
          static_cast<std::uint8_t>(second % 60)};
}

std::string time_text() {
  const auto now = date_time();
  return join({decimal(now.hour, 2), ".", decimal(now.minute, 2), ".", decimal(now.second, 2)});
}

}  // namespace os
