// TIME, STIMER and TTIMER.
#include "os/mvs/supervisor.h"
#include "os/nucleus/clock.h"

namespace os::mvs {
namespace {

constexpr std::uint64_t hundredth = clock_second / 100;
constexpr std::uint32_t timer_units_a_hundredth = 384;

std::uint32_t packed(std::uint32_t number) { return *parse_hexadecimal(decimal(number)); }
std::uint32_t timer_units(std::uint64_t time) {
  return static_cast<std::uint32_t>(time / 8 * timer_units_a_hundredth / (hundredth / 8));
}

// HHMMSSTH
std::uint32_t packed_time(std::uint32_t hundredths) {
  return packed(hundredths / 360000 * 1000000 + hundredths / 6000 % 60 * 10000 + hundredths % 6000);
}

// SVC 11
void time(Caller& caller) {
  enum Form { Units, Binary, Decimal, Microseconds, Clock };
  constexpr std::uint32_t greenwich = 0x80;
  const auto form = caller.gpr(1) & 0x0F;
  const auto now = store_clock();
  const auto [date, today] = caller.gpr(1) & greenwich || form == Clock ? greenwich_time(now) : local_time(now);
  const auto hundredths = static_cast<std::uint32_t>(today / hundredth);
  if (form > Clock) return caller.abend(0x10B, "TIME HAS NO SUCH FORM");
  if (form >= Microseconds) caller.store(caller.gpr(0), bytes_of(form == Clock ? now : today));
  caller.gpr(0) = form == Units     ? timer_units(today)
                  : form == Binary  ? hundredths
                  : form == Decimal ? packed_time(hundredths)
                                    : 0;
  caller.gpr(1) = packed_date(date);
  caller.gpr(15) = 0;
}

// From the digits HHMMSSTH.
std::optional<std::uint64_t> decimal_interval(std::string_view text) {
  const auto digits = parse_decimal(text);
  if (!digits || *digits / 10000 % 100 > 59 || *digits % 10000 >= 6000 || *digits > 24000000) return {};
  return (*digits / 1000000 * 360000 + *digits / 10000 % 100 * 6000 + *digits % 10000) * hundredth;
}

std::optional<std::uint64_t> interval_of(Caller& caller, unsigned form) {
  enum Form { Units, Binary, Microseconds, Decimal, Greenwich = 6, TimeOfDay };
  const auto address = caller.gpr(1);
  if (form == Units) return caller.load(address) * hundredth / timer_units_a_hundredth;
  if (form == Binary) return caller.load(address) * hundredth;
  if (form == Microseconds) return std::min(caller.load<std::uint64_t>(address), 365 * clock_day);
  const auto given = decimal_interval(caller.fetch(address, 8));
  if (!given || form == Decimal) return given;
  const auto today = (form == Greenwich ? greenwich_time : local_time)(store_clock()).since_midnight;
  return *given - std::min(*given, today);
}

// SVC 47
void set_timer(Caller& caller) {
  constexpr std::uint32_t kind = 0x03, waits = 0x01, real = 0x03, returns_errors = 0x08;
  const auto options = caller.gpr(0) >> 24;
  const auto interval = interval_of(caller, options >> 4 & 7);
  caller.gpr(15) = interval ? 0 : 8;
  if (!interval && !(options & returns_errors)) caller.abend(0x12F, "THE TIME OF STIMER IS NOT HHMMSSTH");
  if (!interval || caller.failed()) return;
  Task& task = task_of(caller);
  const bool is_real = (options & kind) == real || (options & kind) == waits;
  const auto expiry = (is_real ? store_clock() : task.cpu_time) + *interval;
  task.timer = {expiry, (options & kind) == waits ? 0 : caller.address_in(0), is_real};
  if ((options & kind) == waits) task.levels.back().is_ready = [](Caller& waiter) { return !task_of(waiter).timer; };
}

// SVC 46
void test_timer(Caller& caller) {
  constexpr std::uint32_t cancels = 1, microseconds = 2;
  Task& task = task_of(caller);
  const auto now = task.timer && task.timer->real ? store_clock() : task.cpu_time;
  const std::uint64_t left = task.timer && task.timer->expiry > now ? task.timer->expiry - now : 0;
  if (caller.gpr(1) & microseconds) {
    caller.store(caller.gpr(0), bytes_of(left));
  } else {
    caller.gpr(0) = timer_units(std::min(left, clock_day));
  }
  if (caller.gpr(1) & cancels) task.timer.reset();
  caller.gpr(15) = 0;
}

constexpr Svc svcs[] = {{11, time}, {46, test_timer}, {47, set_timer}};

}  // namespace

std::uint32_t packed_date(Date date) { return packed((date.year - 1900) * 1000 + date.day) << 4 | 0xF; }

std::optional<std::uint64_t> run_timers(Supervisor& supervisor) {
  std::optional<std::uint64_t> next;
  for (auto& task : supervisor.tasks) {
    if (!task.timer) continue;
    const auto timer = *task.timer;
    if (timer.expiry > (timer.real ? store_clock() : task.cpu_time)) {
      if (timer.real) next = std::min(next.value_or(timer.expiry), timer.expiry);
      continue;
    }
    task.timer.reset();
    if (timer.exit != 0) task.interrupt([exit = timer.exit](Caller& caller) { enter_exit(caller, exit); });
  }
  return next;
}

std::span<const Svc> timer_svcs() { return svcs; }

}  // namespace os::mvs
