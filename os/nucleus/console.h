// The operator's 3215 at 009.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "os/services/result.h"

namespace os {

// Without control characters, which would act on a terminal.
std::string printable(std::string_view bytes, char stand_in = ' ');

// Starts the task that writes messages and hands each typed line to `command`, which must not sleep.
void start_console(void (*command)(std::string_view));
// Queues a message; never sleeps.
void tell_operator(std::string line);
// Marks the end of the answer to a command.
void end_reply();
// Sleeps while the queue is long. Whoever may write any number of lines calls this, since the queue is in storage.
void pace_console();

// Sleeps until the queue is written.
void drain_console();
// Writes the cause without the help of tasks or the heap, and enters a disabled wait.
[[noreturn]] void stop_system(std::string_view cause);

// The messages and commands since the last call, with their times.
std::vector<std::string> take_unlogged_lines();
// Sleeps until there are enough to be worth writing.
void await_unlogged_lines();

// A message that the operator may answer, for as long as this lasts. An answer wakes every task.
class Question {
 public:
  explicit Question(std::string_view text);
  Question(const Question&) = delete;
  ~Question();

  const std::string& text() const { return text_; }

  unsigned number;
  std::optional<std::string> answer;

 private:
  std::string text_;
};

const std::vector<Question*>& open_questions();
// Before a program asks one.
Result<> check_room_for_question();

}  // namespace os
