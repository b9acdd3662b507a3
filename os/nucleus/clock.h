// The time of day, from the TOD clock.
#pragma once

#include "os/services/types.h"

namespace os {

inline constexpr std::uint64_t clock_millisecond = 1000ULL << 12;

inline constexpr std::uint64_t clock_second = 1000 * clock_millisecond, clock_day = 86400 * clock_second;

struct DayAndTime {
  Date date;
  std::uint64_t since_midnight;
};

// Both take a value of the TOD clock. The local time is as the operator has set it.
DayAndTime greenwich_time(std::uint64_t clock);
DayAndTime local_time(std::uint64_t clock);

DateTime date_time();
// Moves the time of day, but not the TOD clock, until the next IPL. Nothing moves it back.
void set_clock(std::optional<DateTime> time);
bool clock_was_set();
// HH.MM.SS
std::string time_text();

}  // namespace os
