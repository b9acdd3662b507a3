// Program exceptions. They unwind out of the instruction to Cpu::run, which takes the interruption.
#pragma once

#include "cpu/psw.h"

namespace hw {

enum class ProgramCheck : Halfword {
  operation = 0x01,
  privileged_operation = 0x02,
  execute = 0x03,
  protection = 0x04,
  addressing = 0x05,
  specification = 0x06,
  data = 0x07,
  fixed_overflow = 0x08,
  fixed_divide = 0x09,
  decimal_overflow = 0x0A,
  decimal_divide = 0x0B,
  segment_translation = 0x10,
  page_translation = 0x11,
  translation_specification = 0x12,
  special_operation = 0x13,
  monitor_event = 0x40,
};

[[noreturn, gnu::cold, gnu::noinline]] inline void recognize(ProgramCheck check) { throw check; }

inline void require(bool condition, ProgramCheck otherwise) {
  if (!condition) recognize(otherwise);
}

inline void require_even(Word r) { require(r % 2 == 0, ProgramCheck::specification); }
inline void require_aligned(Word address, Word size) { require(address % size == 0, ProgramCheck::specification); }

}  // namespace hw
