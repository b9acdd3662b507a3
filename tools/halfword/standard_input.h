// Reads lines from standard input without blocking the end of the process.
#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>

namespace hw {

class StandardInput {
 public:
  // Ctrl-C, where it comes as a character, is a line of its own and drops what was typed before it.
  static constexpr char interrupt_key = '\3';

  // Nothing at the end of input, or when `ending` gives true. Throws std::runtime_error if 64 MiB have no line end.
  std::optional<std::string> next_line(const std::function<bool()>& ending);

 private:
  void add(std::string_view bytes);
  void take_lines();

  std::string unfinished_;
  std::deque<std::string> lines_;
  std::optional<bool> is_utf16_;  // Then it is converted when all of it has come.
  bool at_end_ = false;
};

}  // namespace hw
