// A small machine for tests, programmed in hexadecimal.
#pragma once

#include <gtest/gtest.h>

#include <string>

#include "channel/channels.h"
#include "cpu/cpu.h"

namespace hw {

class Bench : public testing::Test {
 protected:
  static constexpr Word origin = 0x1000;
  static constexpr Doubleword ec_mode = 0x0008000000000000;
  static constexpr Doubleword ec_wait = 0x000A000000000000;

  // Every interruption ends in a disabled wait whose address is that of its new PSW.
  Bench() {
    storage.set_low(&LowStorage::external_new, ec_wait | 88);
    storage.set_low(&LowStorage::svc_new, ec_wait | 96);
    storage.set_low(&LowStorage::program_new, ec_wait | 104);
    storage.set_low(&LowStorage::io_new, ec_wait | 120);
  }

  void put(Word address, std::string hex) {
    std::erase(hex, ' ');
    std::vector<Byte> bytes;
    for (std::size_t i = 0; i < hex.size(); i += 2) bytes.push_back(std::stoi(hex.substr(i, 2), nullptr, 16));
    storage.write(address, bytes);
  }

  std::string get(Word address, Word length) {
    std::string hex;
    for (const Byte byte : std::span(storage.data() + address, length)) {
      hex += {"0123456789ABCDEF"[byte >> 4], "0123456789ABCDEF"[byte & 15]};
    }
    return hex;
  }

  void resume(Doubleword psw) {
    storage.set_low(&LowStorage::program_code, {0, 0, 0});
    cpu.psw = Psw::unpack(psw);
    cpu.stopped = false;
    for (int turn = 0; turn < 1000 && !cpu.in_disabled_wait(); ++turn) cpu.run();
    ASSERT_TRUE(cpu.in_disabled_wait());
  }

  // Runs the code, followed by an SVC. Register 15 is its base.
  void run(const std::string& code, Doubleword psw = ec_mode) {
    put(origin, code + "0A00");
    cpu.gpr[15] = origin;
    resume(psw | origin);
  }

  [[nodiscard]] Word cc() const { return Psw::unpack(storage.low().svc_old).cc; }
  [[nodiscard]] ProgramCheck check() const { return ProgramCheck{Halfword{storage.low().program_code.code}}; }
  [[nodiscard]] Word check_address() const { return Psw::unpack(storage.low().program_old).address; }

  EventQueue events;
  Storage storage{1 << 20};
  Channels channels{storage, events};
  Cpu cpu{storage, events, channels};
};

}  // namespace hw
