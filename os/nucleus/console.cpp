#include "os/nucleus/console.h"

#include <deque>

#include "os/nucleus/io.h"

namespace os {
namespace {

constexpr std::uint16_t console_address = 0x009;
constexpr std::uint8_t write_line = 0x09, read_inquiry = 0x0A;
constexpr std::uint32_t failure_wait_code = 0xDEAD;
constexpr std::size_t longest_line = 144;

std::deque<std::string> messages;

void serve(void (*command)(std::string_view)) {
  Device& console = device_at(console_address);
  for (;;) {
    if (!messages.empty()) {
      const auto line = std::string_view(messages.front()).substr(0, longest_line);
      execute(console, write_line, line.data(), line.size());
      messages.pop_front();
      wake(&messages);
    } else if (console.attention) {
      console.attention = false;
      char line[longest_line];
      const auto ending = execute(console, read_inquiry, line, sizeof line);
      if (!ending.failed()) command({line, sizeof line - ending.residual});
    } else {
      sleep(&console);
    }
  }
}

void await_console() {
  for (unsigned tries = 0; tries < 50'000'000 && test_io(console_address) % 3 != 0;) ++tries;
}

}  // namespace

void start_console(void (*command)(std::string_view)) {
  spawn([command] { serve(command); });
}

void tell_operator(std::string line) {
  messages.push_back(std::move(line));
  wake(&device_at(console_address));
}

void drain_console() {
  while (!messages.empty()) sleep(&messages);
}

void stop_system(std::string_view cause) {
  char line[longest_line];
  std::size_t length = std::string_view("HWS009W SYSTEM STOPPED: ").copy(line, sizeof line);
  length += cause.copy(line + length, sizeof line - length);
  alignas(8) const hw::Ccw write = make_ccw(write_line, line, length);
  hw::Csw csw;
  await_console();
  start_io(console_address, &write, &csw);
  await_console();
  load_psw(psw::ec | psw::wait, failure_wait_code);
}

}  // namespace os
