#include "os/sessions/owner_line.h"

#include "os/nucleus/address_space.h"

namespace os {
namespace {

constexpr std::uint8_t write_line = 0x09, read_inquiry = 0x0A;
constexpr std::size_t most_read_ahead = 4096, most_bytes_ahead = 512 << 10;

}  // namespace

std::string OwnerLine::take_received() {
  auto record = std::move(received_.front());
  received_.pop_front();
  received_bytes_ -= record.size();
  return record;
}

void OwnerLine::drop_received() {
  received_.clear();
  received_bytes_ = 0;
}

// A cancelled read stays in the device until the client's next record, which is dropped.
void OwnerLine::receive(const bool& cancelled) {
  while (device_.active) sleep(&device_);
  read_program_ = ChannelProgram(1);
  read_program_.add(make_ccw(read_inquiry, buffer_.data(), buffer_.size()));
  start(device_, read_program_);
  device_.attention = false;
  while (device_.active && !cancelled) sleep(&device_);
  const auto record = std::string_view(buffer_).substr(0, buffer_.size() - device_.ending.residual);
  if (device_.active || device_.ending.failed() || record == "A") {
    abandoned_ = true;
  } else if (record == "I") {
    attention_ = true;
    drop_received();
  } else if (!record.empty()) {
    received_.emplace_back(record);
    received_bytes_ += record.size();
  }
}

std::string OwnerLine::next_request() {
  for (;;) {
    drop_received();
    while (!device_.attention) sleep(&device_);
    receive(false);
    abandoned_ = attention_ = false;
    if (!received_.empty() && received_.front()[0] == 'Q') return take_received().substr(1);
  }
}

Result<std::string> OwnerLine::next_record(const bool& cancelled) {
  while (received_.empty() && !abandoned_ && !attention_) receive(cancelled);
  if (abandoned_ || attention_) return Error{Cause::Device, "THE REQUEST WAS CUT OFF"};
  if (received_.front()[0] == 'E') return end_of_data();
  return take_received();
}

void OwnerLine::send(char type, std::string_view text) {
  const auto record = join({{&type, 1}, text});
  execute(device_, write_line, record.data(), record.size());
}

void OwnerLine::write(std::string_view line) {
  for (; line.size() > largest_block; line.remove_prefix(largest_block)) send('C', line.substr(0, largest_block));
  send('D', line);
}

Result<std::string> OwnerLine::read(const bool& cancelled, std::string_view prompt) {
  if (!prompt.empty()) send('N', prompt);
  auto record = next_record(cancelled);
  if (!record) return end_of_data();
  return record->substr(1);
}

Terminal::Signal OwnerLine::take_signal() {
  const bool has_room = received_.size() < most_read_ahead && received_bytes_ < most_bytes_ahead;
  if (device_.attention && !abandoned_ && has_room) receive(shutting_down);
  return abandoned_ ? Signal::Hangup : std::exchange(attention_, false) ? Signal::Attention : Signal::None;
}

}  // namespace os
