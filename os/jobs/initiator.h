// Runs the queued jobs, of any class, one at a time in the order of their arrival.
#pragma once

namespace os {

void run_initiator();

}  // namespace os
