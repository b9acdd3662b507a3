// Branches. Each takes its target before it changes a register.
#pragma once

#include "cpu/instructions/formats.h"

namespace hw::instructions {

// Decides whether to branch, for both the RR and the RX form.
using Decision = bool(Cpu&, Word r1);

template <Decision decide>
inline Branch to_register(Cpu& cpu, Rr op) {
  const Word target = cpu.gpr[op.r2] & address_mask;
  return {decide(cpu, op.r1) && op.r2 != 0, target};
}

template <Decision decide>
inline Branch to_address(Cpu& cpu, Rx op) {
  return {decide(cpu, op.r1), op.address};
}

inline bool on_condition(Cpu& cpu, Word mask) { return (mask << cpu.psw.cc & 8) != 0; }
inline bool on_count(Cpu& cpu, Word r1) { return --cpu.gpr[r1] != 0; }

inline bool and_link(Cpu& cpu, Word r1) {
  cpu.gpr[r1] = Word{cpu.current->length} << 29 | cpu.psw.cc << 28 | cpu.psw.program_mask << 24 | cpu.next_address();
  return true;
}

inline bool and_save(Cpu& cpu, Word r1) {
  cpu.gpr[r1] = cpu.next_address();
  return true;
}

inline Branch on_index_high(Cpu& cpu, Rs op) {
  const std::int32_t limit = cpu.gpr[op.r3 | 1];
  const std::int32_t index = cpu.gpr[op.r1] += cpu.gpr[op.r3];
  return {index > limit, op.address};
}

inline Branch on_index_low_or_equal(Cpu& cpu, Rs op) { return {!on_index_high(cpu, op).taken, op.address}; }

}  // namespace hw::instructions
