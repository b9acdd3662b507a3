// A line-mode terminal, whatever the device.
#pragma once

#include "os/services/result.h"

namespace os {

class Terminal {
 public:
  enum class Signal { None, Attention, Hangup };

  virtual ~Terminal() = default;

  virtual void write(std::string_view line) = 0;
  virtual void write_mode_message(std::string_view line) { write(line); }
  // Also ends, with Cause::EndOfData, for a signal or when `cancelled` becomes true.
  virtual Result<std::string> read(const bool& cancelled) = 0;
  // What has happened since the last call. A hangup stays.
  virtual Signal take_signal() = 0;
};

}  // namespace os
