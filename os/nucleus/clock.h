// The time of day, from the TOD clock.
#pragma once

#include "os/services/types.h"

namespace os {

inline constexpr std::uint64_t clock_millisecond = 1000ULL << 12;

DateTime date_time();
// HH.MM.SS
std::string time_text();

}  // namespace os
