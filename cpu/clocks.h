// The time-of-day clock, clock comparator, CPU timer and interval timer. All follow the host's time.
#pragma once

#include <chrono>

#include "cpu/storage.h"

namespace hw {

class Clocks {
 public:
  static constexpr Doubleword per_microsecond = 4096;

  // Starts at the host's UTC.
  Clocks();
  void reset();
  // Reads the host's clock, and steps the CPU and interval timers if the processor is operating.
  void update(Storage& storage, bool operating);

  // No two readings are equal.
  Doubleword read_time_of_day();
  void set_time_of_day(Doubleword value);

  [[nodiscard]] bool comparator_pending() const { return updated_ + epoch_ > comparator; }
  [[nodiscard]] bool cpu_timer_pending() const { return cpu_timer < 0; }
  // How long a waiting processor may sleep before one of these timers needs attention.
  [[nodiscard]] std::chrono::microseconds time_to_next(bool with_comparator, bool with_cpu_timer,
                                                       bool with_interval) const;

  Doubleword comparator = 0;
  std::int64_t cpu_timer = 0;
  bool interval_pending = false;

 private:
  Doubleword epoch_ = 0;  // Time of day less host time.
  Doubleword last_reading_ = 0;
  Doubleword updated_;
  Doubleword interval_remainder_ = 0;
};

}  // namespace hw
