// The task that has asked for one of MVS's services, as that service sees it.
#pragma once

#include <functional>
#include <span>

#include "os/nucleus/program.h"

namespace os::mvs {

inline constexpr std::uint32_t last_in_list = 0x80000000;

class Caller {
 public:
  // Gets the registers with which a routine returned. The caller's own are current again.
  using Continuation = std::function<void(Caller&, const ProcessorState&)>;

  explicit Caller(Program& program);

  std::uint32_t& gpr(unsigned number) { return program.state.gpr[number]; }
  std::uint32_t address_in(unsigned number) const { return program.state.gpr[number] & address_mask; }
  void branch_to(std::uint32_t address) { program.state.psw_address = address & address_mask; }
  // The address of its TCB.
  std::uint32_t task() const;

  // These ignore an address's high byte. A bad address is abend S0C4; a fetch then gives zeros.
  std::string fetch(std::uint32_t address, std::uint32_t length);
  void store(std::uint32_t address, std::string_view bytes);
  template <typename T = std::uint32_t>
  T load(std::uint32_t address) {
    return from_bytes<T>(fetch(address, sizeof(T)));
  }

  // The task abends when the service returns. The first abend counts, and stores after it do nothing.
  void abend(Completion completion);
  void abend(std::uint32_t system_code, std::string reason);
  // With its IEC message.
  void abend(const Error& error);
  bool failed() const;

  // Storage as from GETMAIN, which outlasts the task. Zero and abend S80A if there is none.
  std::uint32_t obtain(std::uint32_t length);
  void release(std::uint32_t address, std::uint32_t length);
  // A control block that the program can read but not change. Zero and abend S878 if there is no room.
  std::uint32_t add_block(std::string_view contents);
  void change_block(std::uint32_t address, std::string_view bytes);
  void remove_block(std::uint32_t address, std::uint32_t length);

  // Enters a routine of the program when the service returns, with R15 its address and R14 a way back. What the service
  // puts in the registers after this call is for the routine.
  void call(std::uint32_t entry, Continuation then);

  Program& program;
  AddressSpace& space;
};

struct Svc {
  std::uint8_t number;
  void (*perform)(Caller&);
};

// A service that is reached by a branch, and returns to R14 unless it branches elsewhere. LINK and LOAD find it too.
struct Routine {
  std::string_view name;
  void (*perform)(Caller&);
};

// Zero if there is none of that name.
std::uint32_t routine_address(std::string_view name);

}  // namespace os::mvs
