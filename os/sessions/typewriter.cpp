#include "os/sessions/typewriter.h"

namespace os {
namespace {

constexpr std::uint8_t write_command = 0x01, write_line_command = 0x09, read_command = 0x0A;
// Hercules takes no more in one command.
constexpr std::size_t longest_write = 148;
constexpr std::size_t longest_line = 4096;
// As on a 2741, BYP stops the printing of what is typed, and RES resumes it. ETX is the interrupt key.
constexpr std::string_view bypass = "\x24", restore = "\x14";
constexpr char interrupt = 0x03;

}  // namespace

void Typewriter::write(std::string_view line) {
  invited_ = false;
  for (; line.size() > longest_write; line.remove_prefix(longest_write))
    send(write_command, displayable(line.substr(0, longest_write)));
  if (!attention_) send(write_line_command, line.empty() ? " " : displayable(line));
}

void Typewriter::take_unasked() {
  auto line = receive(read_command, longest_line);
  if (line.find(interrupt) != line.npos) {
    attention_ = true;
    invited_ = false;
    typed_ahead_.clear();
  } else if (!hung_up()) {
    keep_typed_ahead(std::move(line));
  }
}

void Typewriter::write_prompt(std::string_view prompt) {
  for (; !prompt.empty(); prompt.remove_prefix(std::min(prompt.size(), longest_write)))
    send(write_command, displayable(prompt.substr(0, longest_write)));
}

bool Typewriter::invite(std::string_view prompt) {
  if (!std::exchange(invited_, true)) write_prompt(prompt);
  return !typed_ahead_.empty() || attention_ || device_.attention;
}

Result<std::string> Typewriter::read_line(const bool& cancelled, std::string_view prompt, bool hidden) {
  if (!std::exchange(invited_, false)) write_prompt(prompt);
  if (hidden) send(write_command, bypass);
  while (typed_ahead_.empty() && !attention_ && await_attention(cancelled)) take_unasked();
  if (hidden) send(write_line_command, restore);
  if (typed_ahead_.empty() || hung_up() || cancelled) return end_of_data();
  const std::string line(without_trailing_blanks(typed_ahead_.front()));
  typed_ahead_.pop_front();
  return line;
}

}  // namespace os
