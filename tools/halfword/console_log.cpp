#include "tools/halfword/console_log.h"

namespace hw {
namespace {
constexpr std::size_t lines_kept = 20000;
}

void ConsoleLog::add(std::string line) {
  const std::lock_guard lock(mutex_);
  lines_.push_back(std::move(line));
  if (lines_.size() > lines_kept) {
    lines_.pop_front();
    ++dropped_;
  }
  changed_.notify_all();
}

void ConsoleLog::set_halted(bool halted) {
  const std::lock_guard lock(mutex_);
  halted_ = halted;
  changed_.notify_all();
}

void ConsoleLog::close() {
  const std::lock_guard lock(mutex_);
  closed_ = true;
  changed_.notify_all();
}

std::size_t ConsoleLog::end() const {
  const std::lock_guard lock(mutex_);
  return dropped_ + lines_.size();
}

std::string ConsoleLog::last_line() const {
  const std::lock_guard lock(mutex_);
  return lines_.empty() ? "" : lines_.back();
}

bool ConsoleLog::halted() const {
  const std::lock_guard lock(mutex_);
  return halted_;
}

bool ConsoleLog::closed() const {
  const std::lock_guard lock(mutex_);
  return closed_;
}

std::optional<std::string> ConsoleLog::next(std::size_t& cursor, Deadline deadline, bool ends_at_halt) const {
  std::unique_lock lock(mutex_);
  const auto has_line = [&] { return cursor < dropped_ + lines_.size(); };
  changed_.wait_until(lock, deadline, [&] { return has_line() || closed_ || (halted_ && ends_at_halt); });
  if (!has_line() || std::chrono::steady_clock::now() > deadline + std::chrono::seconds(1)) return {};
  cursor = std::max(cursor, dropped_);
  return lines_[cursor++ - dropped_];
}

bool ConsoleLog::wait_halted(Deadline deadline) const {
  std::unique_lock lock(mutex_);
  changed_.wait_until(lock, deadline, [&] { return halted_ || closed_; });
  return halted_;
}

void ConsoleLog::pause(Deadline deadline) const {
  std::unique_lock lock(mutex_);
  changed_.wait_until(lock, deadline, [&] { return closed_; });
}

}  // namespace hw
