// The cable between a 3270 device and whatever supplies its screen. Every function may be called from any thread.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

namespace hw {

// A 3270 data stream record; outbound ones start with the remote form of the command.
using TerminalRecord = std::vector<std::uint8_t>;

class TerminalClient {
 public:
  virtual ~TerminalClient() = default;
  virtual void send(TerminalRecord record) = 0;
};

class Terminal {
 public:
  virtual void client_connected(std::shared_ptr<TerminalClient> client) = 0;
  virtual void client_sent(TerminalRecord record) = 0;
  virtual void client_disconnected() = 0;

 protected:
  ~Terminal() = default;
};

}  // namespace hw
