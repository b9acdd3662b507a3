// One of the owner's lines: typed records on a 3215, as docs/owner-line.md describes.
#pragma once

#include <deque>

#include "os/nucleus/io.h"
#include "os/nucleus/terminal.h"

namespace os {

// Exit statuses of the command.
inline constexpr std::uint32_t highest_code_status = 99, refused_status = 125;

class OwnerLine final : public Terminal {
 public:
  explicit OwnerLine(std::uint16_t address) : device_(device_at(address)) {}

  // Sleeps until a request comes, and returns its text.
  std::string next_request();
  // A D or M record, type first. Cause::EndOfData after E; another error if the client went away.
  Result<std::string> next_record(const bool& cancelled);
  void send(char type, std::string_view text);
  // Whoever sleeps on this wakes when the client does something.
  const void* event() const { return &device_; }

  void write(std::string_view line) override;
  void write_mode_message(std::string_view line) override { send('P', line); }
  bool write_mode_prompt(std::string_view text) override {
    send('O', text);
    return true;
  }
  void write_notice(std::string_view line) override { send('W', line); }
  Result<std::string> read(const bool& cancelled, std::string_view prompt = {}) override;
  bool invite(std::string_view) override { return !received_.empty() || abandoned_ || attention_ || device_.attention; }
  Signal take_signal() override;

 private:
  void receive(const bool& cancelled);
  std::string take_received();
  void drop_received();

  Device& device_;
  std::string buffer_ = std::string(32761, 0);
  ChannelProgram read_program_{1};
  std::deque<std::string> received_;
  std::size_t received_bytes_ = 0;
  bool abandoned_ = false, attention_ = false;
};

}  // namespace os
