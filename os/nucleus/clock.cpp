#include "os/nucleus/clock.h"

#include "os/nucleus/machine.h"

namespace os {

namespace {

constexpr std::uint32_t seconds_a_day = 86400;

std::int64_t offset;
std::uint64_t last_second;
DateTime last_time;

std::uint64_t clock_seconds() { return store_clock() / clock_second; }

// The seconds are added as such, since the operator may set a date that the TOD clock cannot hold.
DayAndTime moved(std::uint64_t clock, std::int64_t seconds) {
  const std::uint64_t since_1900 = clock / clock_second + seconds;
  return {plus_days({1900, 1}, static_cast<std::int32_t>(since_1900 / seconds_a_day)),
          since_1900 % seconds_a_day * clock_second + clock % clock_second};
}

}  // namespace

DayAndTime greenwich_time(std::uint64_t clock) { return moved(clock, 0); }
DayAndTime local_time(std::uint64_t clock) { return moved(clock, offset); }

DateTime date_time() {
  const std::uint64_t since_1900 = clock_seconds() + offset;
  if (std::exchange(last_second, since_1900) == since_1900) return last_time;
  const auto second = static_cast<std::uint32_t>(since_1900 % seconds_a_day);
  last_time = date_time_of(plus_days({1900, 1}, static_cast<std::int32_t>(since_1900 / seconds_a_day)));
  last_time.hour = static_cast<std::uint8_t>(second / 3600);
  last_time.minute = static_cast<std::uint8_t>(second / 60 % 60);
  last_time.second = static_cast<std::uint8_t>(second % 60);
  return last_time;
}

void set_clock(std::optional<DateTime> time) {
  offset = 0;
  if (!time) return;
  const std::int64_t days = days_between({1900, 1}, time->date());
  offset = days * seconds_a_day + time->hour * 3600 + time->minute * 60 + time->second -
           static_cast<std::int64_t>(clock_seconds());
}

bool clock_was_set() { return offset != 0; }

std::string time_text() {
  const auto now = date_time();
  return join({decimal(now.hour, 2), ".", decimal(now.minute, 2), ".", decimal(now.second, 2)});
}

}  // namespace os
