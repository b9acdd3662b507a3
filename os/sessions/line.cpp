#include "os/sessions/line.h"

#include <algorithm>

#include "os/nucleus/address_space.h"
#include "os/nucleus/clock.h"
#include "os/nucleus/console.h"
#include "os/sessions/time_sharing.h"

namespace os {
namespace {
std::vector<Line*> all_lines;
}

Line::Line(std::string user, std::unique_ptr<Station> station, Release release)
    : user(std::move(user)), station_(std::move(station)), release_(release), settings_(station_->first_settings()) {
  all_lines.push_back(this);
}

Line::~Line() {
  std::erase(all_lines, this);
  wake(&all_lines);
}

bool Line::is_connected() { return next_ || (station_ && !station_->hung_up()); }

void Line::reconnect(std::unique_ptr<Station> station) {
  if (next_) release_(next_->address());
  next_ = std::move(station);
  if (station_) station_->drop();
  wake_all();
}

void Line::give_up() {
  given_up_ = true;
  wake_all();
}

void Line::update() {
  if (station_ && station_->hung_up()) {
    release_(std::exchange(station_, nullptr)->address());
    deadline_ = store_clock() + time_sharing().reconnect_minutes * 60 * clock_second;
    if (!next_) tell_operator(join({"IKT100I USERID ", user, " HAS LOST ITS TERMINAL"}));
  }
  if (!station_ && next_) {
    station_ = std::move(next_);
    station_->write(join({"IKT00300I LOGON RECONNECT SUCCESSFUL, ", user, "'S SESSION GOES ON"}));
  }
  if (station_) return;
  given_up_ |= store_clock() >= deadline_ || std::ranges::any_of(address_spaces(), [&](const AddressSpace* space) {
                 return space->cancelled && space->device == this;
               });
}

void Line::await_connection() {
  for (update(); !station_ && !given_up_; update()) sleep_until(deadline_);
}

std::unique_ptr<Station> Line::take_station() {
  update();
  given_up_ = true;
  return std::move(station_);
}

void Line::write(std::string_view line) {
  do {
    await_connection();
    if (station_) station_->write(line);
  } while (station_ && station_->hung_up());
}

template <typename Reader>
Result<std::string> Line::read_by(Reader reader) {
  for (await_connection(); station_; await_connection()) {
    auto line = reader(*station_);
    if (line || !station_->hung_up()) return line;
  }
  return end_of_data();
}

Result<std::string> Line::read(const bool& cancelled, std::string_view prompt) {
  return read_by([&](Station& station) { return station.read(cancelled, prompt); });
}

Result<std::string> Line::read_hidden(const bool& cancelled) {
  return read_by([&](Station& station) { return station.read_hidden(cancelled); });
}

// What was drawn for a lost terminal is not for the next.
Result<> Line::write_screen(std::string_view record) {
  return station_ && !next_ ? station_->write_screen(record) : Done{};
}

Result<std::string> Line::read_screen(const bool& cancelled) {
  return read_by([&](Station& station) { return station.read_screen(cancelled); });
}

void Line::end_screen(unsigned row) {
  if (station_) station_->end_screen(row);
}

Terminal::Signal Line::take_signal() {
  const auto signal = station_ ? station_->take_signal() : Signal::Hangup;
  if (station_ && station_->take_logoff()) {
    for (auto* space : address_spaces()) {
      if (space->device == this) space->cancel(Completion::system_abend(0x622, "LOGOFF WAS GIVEN WITH SYSREQ"));
    }
  }
  if (signal != Signal::Hangup) return signal;
  update();
  return given_up_ ? Signal::Hangup : Signal::None;
}

void Line::end_pauses() {
  if (station_) station_->end_pauses();
  if (next_) next_->end_pauses();
}

void Line::clear() {
  if (station_) station_->clear();
}

const std::vector<Line*>& lines() { return all_lines; }

}  // namespace os
