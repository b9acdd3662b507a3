// A time-sharing session: allocates a LOGON procedure's files and runs its monitor program.
#pragma once

#include "os/nucleus/terminal.h"

namespace os {

inline constexpr std::string_view standard_procedure = "IKJACCNT";

// Returns the monitor's return code.
Result<std::uint32_t> run_session(std::string_view user, std::string_view procedure, Terminal& terminal);

}  // namespace os
