// Pre-decoded instructions. A block of storage that has been executed has one entry for each of its halfwords.
#pragma once

#include <array>

#include "cpu/psw.h"

namespace hw {

// The unit of storage keys, of the TLB and of pre-decoding.
inline constexpr Word block_size = 2048;
inline constexpr Word block_offset_mask = block_size - 1;

class Cpu;

struct Decoded {
  // Runs this instruction and its successors, and returns what is left of the budget of instructions.
  using Handler = int (*)(Cpu&, Decoded*, int budget);
  static constexpr Byte no_register = 16;  // Names a register that always holds zero.

  Handler handler;
  Halfword d1, d2;
  Byte b1, b2;  // RX instructions keep their index register in b2.
  Byte second_byte;
  Byte length;
};
static_assert(sizeof(Decoded) <= 16);

struct CodeBlock {
  static constexpr Word halfwords = block_size / 2;

  CodeBlock();
  // Forgets every instruction that overlaps these bytes.
  void invalidate(Word offset, Word length);

  std::array<Decoded, halfwords + 3> entries;  // The last three lead on to the next block.
  std::array<bool, halfwords> covered{};       // Halfwords that may be part of a decoded instruction.
};

}  // namespace hw
