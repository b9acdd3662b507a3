// The operator's 3215 at 009.
#pragma once

#include <string>

namespace os {

// Starts the task that writes messages and hands each typed line to `command`, which must not sleep.
void start_console(void (*command)(std::string_view));
// Queues a message; never sleeps.
void tell_operator(std::string line);
// Sleeps until the queue is written.
void drain_console();
// Writes the cause without the help of tasks or the heap, and enters a disabled wait.
[[noreturn]] void stop_system(std::string_view cause);

}  // namespace os
