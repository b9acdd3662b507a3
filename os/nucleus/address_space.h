// A job or a time-sharing session: who it is, and what it holds between programs.
#pragma once

#include "os/data/allocation.h"
#include "os/nucleus/terminal.h"

namespace os {

class AddressSpace {
 public:
  // A job has no terminal. Without a user there is no authority.
  AddressSpace(std::string name, std::string user, Terminal* terminal);
  ~AddressSpace();
  AddressSpace(const AddressSpace&) = delete;
  AddressSpace& operator=(const AddressSpace&) = delete;

  void cancel();

  const std::string name, user;
  Terminal* const terminal;
  const std::uint64_t start_time;
  std::string job_id, step;
  std::uint64_t cpu_time = 0;
  std::uint32_t lines_read = 0;
  bool cancelled = false;
  Allocations allocations;
};

// Tasks sleep on its address for an address space to end.
std::vector<AddressSpace*>& address_spaces();
// Set by SHUTDOWN: no more work starts.
extern bool shutting_down;

}  // namespace os
