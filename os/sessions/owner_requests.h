// Serves the requests that come over the owner's lines.
#pragma once

namespace os {

// Starts a task for each line from 020 to 02F.
void start_owner_lines();

}  // namespace os
