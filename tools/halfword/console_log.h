// The recent console lines and whether the processor has halted, for any thread to wait on.
#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <optional>
#include <string>

namespace hw {

using Deadline = std::chrono::steady_clock::time_point;

inline constexpr double forever = 1e9;

inline Deadline after(double seconds) {
  return std::chrono::steady_clock::now() +
         std::chrono::duration_cast<Deadline::duration>(std::chrono::duration<double>(std::min(seconds, forever)));
}

class ConsoleLog {
 public:
  void add(std::string line);
  void set_halted(bool halted);
  // Ends every wait, now and later.
  void close();

  // The number of the next line.
  std::size_t end() const;
  std::string last_line() const;
  bool halted() const;
  bool closed() const;

  // Returns the line at `cursor` and moves past it. Nothing at the deadline, or when halted or closed with no line
  // left.
  std::optional<std::string> next(std::size_t& cursor, Deadline deadline, bool ends_at_halt = true) const;
  bool wait_halted(Deadline deadline) const;
  void pause(Deadline deadline) const;

 private:
  mutable std::mutex mutex_;
  mutable std::condition_variable changed_;
  std::deque<std::string> lines_;
  std::size_t dropped_ = 0;
  bool halted_ = false, closed_ = false;
};

}  // namespace hw
