// LOGON at the 3270s.
#pragma once

namespace os {

// Starts a task for each terminal from 0C0 to 0FF.
void start_displays();

}  // namespace os
