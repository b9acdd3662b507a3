#include "os/nucleus/address_space.h"

namespace os {
namespace {
std::vector<AddressSpace*> active;
}

bool shutting_down = false;

AddressSpace::AddressSpace(std::string name, std::string user, Terminal* terminal)
    : name(std::move(name)),
      user(std::move(user)),
      terminal(terminal),
      start_time(store_clock()),
      cancelled(shutting_down),
      allocations(*this) {
  active.push_back(this);
}

AddressSpace::~AddressSpace() {
  allocations.free_all(false);
  allocations.end_job();
  std::erase(active, this);
  wake(&active);
}

void AddressSpace::cancel() {
  cancelled = true;
  wake_all();
}

std::vector<AddressSpace*>& address_spaces() { return active; }

}  // namespace os
