// A job or a time-sharing session: who it is, and what it holds between programs.
#pragma once

#include <list>

#include "os/data/allocation.h"
#include "os/nucleus/conversation.h"
#include "os/services/jobs.h"
#include "os/services/users.h"

namespace os {

inline constexpr Authority owners_authority{true, true, true, true};

struct Relay;

// Where the system's messages about a job go.
class JobLog {
 public:
  // In the log, with the time.
  virtual void note(std::string_view line) = 0;
  virtual void add_message(std::string line) = 0;
  virtual void add_disposition(std::string line) = 0;
  // What the operator has been told, and whoever waits for the job should see at once.
  virtual void add_notice(const std::string& line) = 0;

 protected:
  ~JobLog() = default;
};

class AddressSpace {
 public:
  static constexpr std::uint64_t no_cpu_limit = ~std::uint64_t{0};

  // A job has no terminal. Without a user there is no authority.
  AddressSpace(std::string name, std::string user, Terminal* device);
  ~AddressSpace();
  AddressSpace(const AddressSpace&) = delete;
  AddressSpace& operator=(const AddressSpace&) = delete;

  // The program ends so, and no other starts.
  void cancel(Completion how = Completion::system_abend(0x222, "CANCELLED"));
  std::uint32_t elapsed_seconds() const;
  // Cancelled, or the terminal has signalled.
  bool is_interrupted();
  // Sleeps until that time or the event. A terminal wakes no one, so a session looks five times a second.
  void nap(std::uint64_t time, const void* event) const;

  // For a job's listing, or for the terminal under PROFILE WTPMSG.
  void tell_programmer(std::string line);
  // For the operator, and the job's log or the terminal.
  void announce(std::string line);

  const std::string name, user;
  const std::uint64_t start_time;
  Terminal* const device;
  Authority authority;  // At first the owner's, or none.
  std::string job_id, step;
  Standing standing;
  std::optional<std::string> next_logon;
  std::uint64_t cpu_time = 0, cpu_limit = no_cpu_limit;
  bool cancelled = false;
  Completion cancellation = Completion::system_abend(0x222, "CANCELLED");
  std::list<JobInfo> submitted;
  std::uint32_t number = 0, last_output = 0;  // These three are as in os/services/tasks.h.
  std::string note;
  std::shared_ptr<Relay> relay;
  Profile profile;
  std::optional<Conversation> terminal;
  JobLog* job_log = nullptr;
  Allocations allocations;
};

// Tasks sleep on its address for an address space to end.
std::vector<AddressSpace*>& address_spaces();
// To the sessions of the user, or with no name, of everyone. False if none takes it.
bool send_to_user(std::string_view user, const std::string& line);
// Set by SHUTDOWN: no more work starts.
extern bool shutting_down;

}  // namespace os
