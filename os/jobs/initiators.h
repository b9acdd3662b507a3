// Which job runs when.
#pragma once

#include <array>

#include "os/jobs/queue.h"

namespace os {

struct Initiator {
  Classes classes = Classes::all();
  bool drained = true;
  JobRef job = {};
};

// The first is number 1.
std::array<Initiator, 16>& initiators();
// No job of these classes starts.
extern Classes held_classes;

// Whether the time for its start has come.
bool is_due(const Job& job);

// Also ends the jobs that were running at a crash.
void start_initiators();
// Starts what can now start. It is called after any change to the queue or an initiator, and does not sleep.
void schedule();
// Sleeps until no job is running or can start.
void await_initiators();

// Cause::Invalid if the job has ended and is not to be purged.
Result<> cancel_job(const JobRef& job, bool purge_output);
// A job that had not started has ended when this returns, so the program's next command sees that.
Result<> cancel_job_for_program(const JobRef& job, bool purge_output);

}  // namespace os
