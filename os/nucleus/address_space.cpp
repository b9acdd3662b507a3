#include "os/nucleus/address_space.h"

#include "os/nucleus/clock.h"
#include "os/nucleus/console.h"

namespace os {
namespace {
std::vector<AddressSpace*> active;
}

bool shutting_down = false;

AddressSpace::AddressSpace(std::string name, std::string user, Terminal* device)
    : name(std::move(name)),
      user(std::move(user)),
      start_time(store_clock()),
      device(device),
      authority(this->user == owner_id ? owners_authority : Authority{}),
      allocations(*this) {
  profile.prefix = std::string_view(this->user);
  if (device) terminal.emplace(*device, profile, cancelled);
  active.push_back(this);
  if (shutting_down) cancel();
}

AddressSpace::~AddressSpace() {
  allocations.free_all(false);
  allocations.end_job();
  std::erase(active, this);
  wake(&active);
}

void AddressSpace::cancel(Completion how) {
  if (!std::exchange(cancelled, true)) cancellation = std::move(how);
  if (device) device->end_pauses();
  wake_all();
}

std::uint32_t AddressSpace::elapsed_seconds() const {
  return static_cast<std::uint32_t>((store_clock() - start_time) / clock_second);
}

bool AddressSpace::is_interrupted() { return cancelled || (terminal && terminal->signal() != Terminal::Signal::None); }

void AddressSpace::nap(std::uint64_t time, const void* event) const {
  sleep_until(terminal ? std::min(time, store_clock() + 200 * clock_millisecond) : time, event);
}

void AddressSpace::tell_programmer(std::string line) {
  if (terminal && profile.programmer_messages) terminal->write(line);
  if (job_log) job_log->add_message(std::move(line));
}

void AddressSpace::announce(std::string line) {
  tell_operator(line);
  if (job_log) job_log->add_notice(line);
  if (terminal) terminal->write(line);
}

std::vector<AddressSpace*>& address_spaces() { return active; }

bool send_to_user(std::string_view user, const std::string& line) {
  constexpr std::size_t most_waiting = 100;
  bool taken = false;
  for (AddressSpace* space : active) {
    if (!space->terminal || !space->profile.intercom || (!user.empty() && space->user != user)) continue;
    if (space->terminal->notices.size() == most_waiting) continue;
    space->terminal->notices.push_back(line);
    taken = true;
  }
  return taken;
}

}  // namespace os
