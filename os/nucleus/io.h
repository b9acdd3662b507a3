// The I/O supervisor.
#pragma once

#include <vector>

#include "os/nucleus/machine.h"
#include "os/nucleus/task.h"

namespace os {

struct Ending {
  std::uint8_t unit_status = 0, channel_status = 0;
  std::uint16_t residual = 0;
  std::uint16_t sense = 0;  // Bytes 0 and 1, after a unit check.

  bool failed() const;
  bool unit_exception() const;
};

// Tasks sleep on a device's address for any change in it.
struct Device {
  std::uint16_t address = 0;
  bool is_terminal = false;
  bool active = false;
  bool attention = false;
  bool readiness_changed = false;  // It presented device end or unit check unasked.
  void (*on_ready)(std::uint16_t address) = nullptr;
  Ending ending;
  Mutex lock;
};

Device& device_at(std::uint16_t address);
bool exists(std::uint16_t address);

// Once, when its readiness has changed, or at once if it has already. The function must not sleep.
void when_ready(std::uint16_t address, void (*act)(std::uint16_t address));

// A wrong length is never an error: callers read the residual count.
hw::Ccw make_ccw(std::uint8_t command, const void* data, std::size_t count);

// CCWs joined by command chaining.
class ChannelProgram {
 public:
  explicit ChannelProgram(std::size_t most_ccws) { ccws_.reserve(most_ccws); }

  const hw::Ccw* add(const hw::Ccw& ccw);
  const hw::Ccw* first() const { return &ccws_.front().ccw; }

 private:
  struct Aligned {
    alignas(8) hw::Ccw ccw;
  };
  std::vector<Aligned> ccws_;
};

// Starts the program once the device is free. It runs while `device.active`.
void start(Device& device, const ChannelProgram& program);
// Sleeps until the program has ended.
Ending execute(Device& device, const ChannelProgram& program);
Ending execute(Device& device, std::uint8_t command, const void* data, std::size_t count);

// Sleeps until the next interruption from any device.
void await_any_device();
void io_interruption(std::uint16_t address, const hw::Csw& csw);

}  // namespace os
