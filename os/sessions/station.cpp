#include "os/sessions/station.h"

#include "os/nucleus/console.h"
#include "os/nucleus/storage.h"

namespace os {

Station::Station(std::uint16_t address) : device_(device_at(address)) { device_.readiness_changed = false; }

void Station::send(std::uint8_t command, std::string_view bytes) {
  if (!hung_up() && execute(device_, command, bytes.data(), bytes.size()).failed()) lost_ = true;
}

std::string Station::receive(std::uint8_t command, std::size_t room) {
  device_.attention = false;
  std::string bytes(room, 0);
  const auto ending = execute(device_, command, bytes.data(), room);
  lost_ = lost_ || ending.failed();
  // A copy, which does not hold on to all the room.
  return bytes.substr(0, hung_up() ? 0 : room - ending.residual);
}

bool Station::await_attention(const bool& cancelled) {
  while (!device_.attention && !hung_up() && !cancelled) sleep(&device_);
  return !hung_up() && !cancelled;
}

std::string Station::displayable(std::string_view text) { return printable(text, ':'); }

void Station::keep_typed_ahead(std::string line) {
  constexpr std::size_t most_lines = 1000;
  if (typed_ahead_.empty() || (typed_ahead_.size() < most_lines && !storage_is_short()))
    typed_ahead_.push_back(std::move(line));
}

Terminal::Signal Station::take_signal() {
  if (device_.attention && !hung_up()) take_unasked();
  if (hung_up()) return Signal::Hangup;
  return std::exchange(attention_, false) ? Signal::Attention : Signal::None;
}

}  // namespace os
