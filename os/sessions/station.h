// A terminal at a device address, to which clients connect one after another.
#pragma once

#include <deque>

#include "os/nucleus/io.h"
#include "os/nucleus/terminal.h"

namespace os {

class Station : public Terminal {
 public:
  std::uint16_t address() const { return device_.address; }
  bool hung_up() const { return lost_ || device_.readiness_changed; }
  // Acts as if the client had gone.
  void drop() { lost_ = true; }
  // Whether the user has asked, past any program, for the session to end.
  bool take_logoff() { return std::exchange(logoff_, false); }
  virtual void write_heading(std::string_view line) { write(line); }

  Result<std::string> read(const bool& cancelled, std::string_view prompt = {}) final {
    return read_line(cancelled, prompt, false);
  }
  Result<std::string> read_hidden(const bool& cancelled) final { return read_line(cancelled, {}, true); }
  Signal take_signal() final;
  void end_pauses() final { pauses_ended_ = true; }
  // For the next session.
  void allow_pauses() { pauses_ended_ = false; }

 protected:
  explicit Station(std::uint16_t address);

  virtual Result<std::string> read_line(const bool& cancelled, std::string_view prompt, bool hidden) = 0;
  // The device has presented attention while no one reads.
  virtual void take_unasked() = 0;

  // A failure is a hangup.
  void send(std::uint8_t command, std::string_view bytes);
  std::string receive(std::uint8_t command, std::size_t room);
  // False if the client has gone or `cancelled` has become true.
  bool await_attention(const bool& cancelled);
  static std::string displayable(std::string_view text);
  // One line too many is dropped.
  void keep_typed_ahead(std::string line);

  Device& device_;
  bool lost_ = false, attention_ = false, logoff_ = false, pauses_ended_ = false;
  bool invited_ = false;  // The prompt of the next read is shown already.
  std::deque<std::string> typed_ahead_;
};

}  // namespace os
