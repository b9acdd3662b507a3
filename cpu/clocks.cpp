#include "cpu/clocks.h"

#include <algorithm>

namespace hw {
namespace {

constexpr Doubleword per_second = 1'000'000 * Clocks::per_microsecond;
constexpr Doubleword seconds_1900_to_1970 = 2'208'988'800;
constexpr Doubleword interval_step = per_second / 300;  // Bit 23 of the interval timer.

template <typename Clock>
Doubleword now() {
  const auto elapsed = std::chrono::duration_cast<std::chrono::microseconds>(Clock::now().time_since_epoch());
  return elapsed.count() * Clocks::per_microsecond;
}

Doubleword host_time() { return now<std::chrono::steady_clock>(); }

}  // namespace

Clocks::Clocks() : updated_(host_time()) {
  set_time_of_day(now<std::chrono::system_clock>() + seconds_1900_to_1970 * per_second);
}

void Clocks::reset() {
  comparator = 0;
  cpu_timer = 0;
  interval_pending = false;
}

void Clocks::update(Storage& storage, bool operating) {
  const Doubleword elapsed = host_time() - updated_;
  updated_ += elapsed;
  if (!operating) return;
  cpu_timer = static_cast<std::int64_t>(cpu_timer - elapsed);

  interval_remainder_ += elapsed;
  if (interval_remainder_ < interval_step) return;
  const Word decrement = interval_remainder_ / interval_step << 8;
  interval_remainder_ %= interval_step;
  const Word before = storage.low().interval_timer;
  storage.set_low(&LowStorage::interval_timer, before - decrement);
  if (before < decrement) interval_pending = true;
}

Doubleword Clocks::read_time_of_day() { return last_reading_ = std::max(last_reading_ + 1, host_time() + epoch_); }

void Clocks::set_time_of_day(Doubleword value) {
  epoch_ = value - host_time();
  last_reading_ = value;
}

std::chrono::microseconds Clocks::time_to_next(bool with_comparator, bool with_cpu_timer, bool with_interval) const {
  Doubleword time = with_interval ? 3 * interval_step : per_second;
  if (with_comparator) time = std::min(time, comparator_pending() ? 0 : comparator - (updated_ + epoch_));
  if (with_cpu_timer) time = std::min<Doubleword>(time, std::max<std::int64_t>(cpu_timer, 0));
  return std::chrono::microseconds(time / per_microsecond + 1);
}

}  // namespace hw
