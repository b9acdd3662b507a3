// SYS1.JOBVARS: job variables and user switches.
#pragma once

#include "os/jobs/queue.h"
#include "os/services/variables.h"

namespace os {

// After the job queue.
Result<> open_variables();

// Whether the variable can be made to monitor a job. It is made if it is not there.
Result<> prepare_monitor(const AddressSpace& space, const VariableName& id, std::string_view passwords);
Result<> start_monitoring(const VariableName& id, const Job& job);
// Shows $S, $R, $T or $A in the variable that monitors the job, if any. A job that has ended hands it to its successor.
void show_job_state(const Job& job, std::uint32_t successor = 0);

// They go to the new userid, or with none, away.
Result<> move_variables(const Name<8>& user, const Name<8>& new_user);

}  // namespace os
