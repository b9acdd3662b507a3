#include "tools/halfword/standard_input.h"

#include <poll.h>
#include <unistd.h>

#include <utility>

#include "devices/text_file.h"

namespace hw {
namespace {
constexpr std::size_t most_unfinished = 64 << 20;
}

void StandardInput::take_lines() {
  for (auto& line : split_lines(std::exchange(unfinished_, {}), "standard input")) lines_.push_back(std::move(line));
}

void StandardInput::add(std::string_view bytes) {
  if (!is_utf16_) is_utf16_ = is_utf16(bytes);
  for (const char byte : bytes) {
    unfinished_ += byte;
    if (*is_utf16_) continue;
    if (byte == interrupt_key) unfinished_.erase(0, unfinished_.size() - 1);
    if (byte == interrupt_key || byte == '\n') take_lines();
  }
  if (unfinished_.size() > most_unfinished)
    throw std::runtime_error("standard input has 64 MiB that are not yet a line");
}

std::optional<std::string> StandardInput::next_line(const std::function<bool()>& ending) {
  while (lines_.empty()) {
    if (at_end_ || ending()) return {};
    pollfd input{STDIN_FILENO, POLLIN, 0};
    if (poll(&input, 1, 100) <= 0) continue;
    char bytes[4096];
    const auto count = read(STDIN_FILENO, bytes, sizeof bytes);
    at_end_ = count <= 0;
    at_end_ ? take_lines() : add({bytes, static_cast<std::size_t>(count)});
  }
  auto line = std::move(lines_.front());
  lines_.pop_front();
  return line;
}

}  // namespace hw
