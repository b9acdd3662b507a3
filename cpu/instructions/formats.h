// Instruction formats with their addresses computed, and the ways an instruction can end.
#pragma once

#include "cpu/cpu.h"

namespace hw::instructions {

inline Word first_address(const Cpu& cpu, const Decoded& in) { return (cpu.gpr[in.b1] + in.d1) & address_mask; }
inline Word second_address(const Cpu& cpu, const Decoded& in) { return (cpu.gpr[in.b2] + in.d2) & address_mask; }
inline Word left(const Decoded& in) { return in.second_byte >> 4; }
inline Word right(const Decoded& in) { return in.second_byte & 15; }

struct Rr {
  static constexpr Word size = 2;
  Rr(const Cpu&, const Decoded& in) : r1(left(in)), r2(right(in)) {}
  Word r1, r2;
};

struct Rx {
  static constexpr Word size = 4;
  Rx(const Cpu& cpu, const Decoded& in)
      : r1(left(in)), address((cpu.gpr[in.b1] + cpu.gpr[in.b2] + in.d1) & address_mask) {}
  Word r1, address;
};

struct Rs {
  static constexpr Word size = 4;
  Rs(const Cpu& cpu, const Decoded& in) : r1(left(in)), r3(right(in)), address(first_address(cpu, in)) {}
  [[nodiscard]] Word register_count() const { return (r3 - r1) % 16 + 1; }
  [[nodiscard]] Word shift() const { return address & 63; }
  Word r1, r3, address;
};

// Also the S format, whose second byte belongs to the operation code.
struct Si {
  static constexpr Word size = 4;
  Si(const Cpu& cpu, const Decoded& in) : immediate(in.second_byte), address(first_address(cpu, in)) {}
  Byte immediate;
  Word address;
};
using S = Si;

// Lengths are in bytes, one more than the instruction's fields.
struct Ss {
  static constexpr Word size = 6;
  Ss(const Cpu& cpu, const Decoded& in)
      : length(in.second_byte + 1), address1(first_address(cpu, in)), address2(second_address(cpu, in)) {}
  [[nodiscard]] Word length1() const { return (length - 1) / 16 + 1; }
  [[nodiscard]] Word length2() const { return (length - 1) % 16 + 1; }
  Word length, address1, address2;
};

// An instruction returns nothing, a Branch, or Resync.
struct Branch {
  bool taken;
  Word target;
};

// The instruction may change what the run loop relies on: masks, keys, translation, clocks or I/O. It is entered
// with the PSW pointing at the next instruction, and the run loop takes over after it.
struct Resync {};

template <typename T>
Word comparison_code(T first, T second) {
  return (first < second) + 2 * (first > second);
}

}  // namespace hw::instructions
