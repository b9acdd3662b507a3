// Runs the queued jobs, of any class, one at a time in the order of their arrival.
#pragma once

#include "os/jobs/queue.h"

namespace os {

void run_initiator();
// Ends a job that has not started, without waiting for its turn.
void cancel_queued(Job& job);

}  // namespace os
