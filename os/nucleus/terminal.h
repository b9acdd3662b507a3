// A line-mode terminal, whatever the device.
#pragma once

#include "os/services/screen.h"

namespace os {

class Terminal {
 public:
  enum class Signal { None, Attention, Hangup };

  virtual ~Terminal() = default;

  virtual void write(std::string_view line) = 0;
  virtual void write_mode_message(std::string_view line) { write(line); }
  // False if it is a prompt like any other here.
  virtual bool write_mode_prompt(std::string_view /*text*/) { return false; }
  // From another user or the system.
  virtual void write_notice(std::string_view line) { write(line); }
  // The input follows the prompt on its line. Also ends, with Cause::EndOfData, for a signal or when `cancelled`
  // becomes true.
  virtual Result<std::string> read(const bool& cancelled, std::string_view prompt = {}) = 0;
  // Lets the user type behind the prompt, which the read() that follows must repeat. Whether that would not wait.
  virtual bool invite(std::string_view /*prompt*/) { return true; }
  // What is typed is not shown.
  virtual Result<std::string> read_hidden(const bool& cancelled) { return read(cancelled); }
  // Sleeps while it is lost and may come back.
  virtual void await_connection() {}
  // The session is cancelled, so output waits for the user no more.
  virtual void end_pauses() {}

  // What has happened since the last call. A hangup stays.
  virtual Signal take_signal() = 0;
  virtual void clear() {}
  // With its screen's size, if it has one.
  virtual TerminalSettings first_settings() const { return {}; }

  // As in os/services/screen.h.
  virtual Screen screen() const { return {}; }
  virtual Result<> write_screen(std::string_view /*record*/) { return no_screen(); }
  virtual Result<std::string> read_screen(const bool& /*cancelled*/) { return no_screen(); }
  // Whether read_screen() would not wait.
  virtual bool has_input() { return false; }
  virtual void end_screen(unsigned /*row*/) {}

 private:
  static Error no_screen() { return {Cause::Invalid, "THIS TERMINAL IS NOT A 3270"}; }
};

}  // namespace os
