#include "os/nucleus/console.h"

#include <algorithm>
#include <deque>

#include "os/nucleus/clock.h"
#include "os/nucleus/io.h"
#include "os/services/stream_3270.h"

namespace os {
namespace {

constexpr std::uint16_t console_address = 0x009;
constexpr std::uint8_t write_line = 0x09, read_inquiry = 0x0A;
constexpr std::uint32_t failure_wait_code = 0xDEAD;
constexpr std::size_t longest_line = 144, log_batch = 100, long_queue = 100, most_questions = 90;

std::deque<std::string> messages;
std::vector<std::string> unlogged;
std::vector<Question*> questions;

void add_to_log(std::string_view line) {
  unlogged.push_back(join({date_text(date_time().date()), " ", time_text(), " ", line}));
  if (unlogged.size() == log_batch) wake(&unlogged);
}

void queue(std::string line) {
  messages.push_back(std::move(line));
  wake(&device_at(console_address));
}

void serve(void (*command)(std::string_view)) {
  Device& console = device_at(console_address);
  for (;;) {
    if (!messages.empty()) {
      const auto line = std::string_view(messages.front()).substr(0, longest_line);
      execute(console, write_line, line.data(), line.size());
      messages.pop_front();
      wake(&messages);
    } else if (console.attention) {
      console.attention = false;
      char line[longest_line];
      const auto ending = execute(console, read_inquiry, line, sizeof line);
      if (ending.failed()) continue;
      const std::string_view typed(line, sizeof line - ending.residual);
      add_to_log(typed);
      command(typed);
    } else {
      sleep(&console);
    }
  }
}

void await_console() {
  hw::Csw csw;
  for (unsigned tries = 0; tries < 50'000'000; ++tries) {
    const auto condition = test_io(console_address, &csw);
    if (condition == IoCondition::Available || condition == IoCondition::NotOperational) return;
  }
}

}  // namespace

std::string printable(std::string_view bytes, char stand_in) {
  std::string text(bytes);
  for (char& character : text) {
    if (!stream3270::is_displayable(character)) character = stand_in;
  }
  return text;
}

void start_console(void (*command)(std::string_view)) {
  spawn([command] { serve(command); });
}

void tell_operator(std::string line) {
  add_to_log(line);
  queue(std::move(line));
}

void end_reply() { queue("HWS002I COMMAND COMPLETE"); }

std::vector<std::string> take_unlogged_lines() { return std::exchange(unlogged, {}); }

void await_unlogged_lines() {
  while (unlogged.size() < log_batch) sleep(&unlogged);
}

Question::Question(std::string_view text) : number(1) {
  while (std::ranges::count(questions, number, &Question::number) != 0) ++number;
  text_ = join({"*", decimal(number, 2), " ", text});
  questions.push_back(this);
  tell_operator(text_);
}

Question::~Question() { std::erase(questions, this); }

const std::vector<Question*>& open_questions() { return questions; }

Result<> check_room_for_question() {
  if (questions.size() < most_questions) return Done{};
  return Error{Cause::NoSpace, "TOO MANY MESSAGES ARE WAITING FOR A REPLY"};
}

void pace_console() {
  while (messages.size() > long_queue) sleep(&messages);
}

void drain_console() {
  while (!messages.empty()) sleep(&messages);
}

void stop_system(std::string_view cause) {
  char line[longest_line];
  std::size_t length = std::string_view("HWS009W SYSTEM STOPPED: ").copy(line, sizeof line);
  length += cause.copy(line + length, sizeof line - length);
  alignas(8) const hw::Ccw write = make_ccw(write_line, line, length);
  hw::Csw csw;
  await_console();
  start_io(console_address, &write, &csw);
  await_console();
  load_psw(psw::ec | psw::wait, failure_wait_code);
}

}  // namespace os
