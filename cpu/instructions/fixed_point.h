// Binary arithmetic, logic, shifts, loads and stores. They are inline so that each is compiled into its handler.
#pragma once

#include <functional>

#include "cpu/instructions/formats.h"

namespace hw::instructions {

using Signed = std::int32_t;
using SignedPair = std::int64_t;

// An operation on a register and a value serves the RR, RX and halfword forms of its instruction.
using Operation = void(Cpu&, Word r1, Word value);

template <Operation operation>
inline void with_register(Cpu& cpu, Rr op) {
  operation(cpu, op.r1, cpu.gpr[op.r2]);
}
template <Operation operation>
inline void with_word(Cpu& cpu, Rx op) {
  operation(cpu, op.r1, cpu.fetch<Word>(op.address));
}
template <Operation operation>
inline void with_halfword(Cpu& cpu, Rx op) {
  operation(cpu, op.r1, static_cast<std::int16_t>(cpu.fetch<Halfword>(op.address)));
}
template <Operation operation>
inline void pair_with_word(Cpu& cpu, Rx op) {
  require_even(op.r1);
  with_word<operation>(cpu, op);
}

template <typename T>
inline void set_arithmetic_code(Cpu& cpu, T result, bool overflow) {
  if (overflow) [[unlikely]] {
    cpu.psw.cc = 3;
    require((cpu.psw.program_mask & Psw::fixed_overflow_mask) == 0, ProgramCheck::fixed_overflow);
  } else {
    cpu.psw.cc = comparison_code<T>(result, 0);
  }
}

inline void set_signed(Cpu& cpu, Word r1, Signed result, bool overflow = false) {
  cpu.gpr[r1] = result;
  set_arithmetic_code(cpu, result, overflow);
}

inline void set_logical(Cpu& cpu, Word r1, Word result, bool carry = false) {
  cpu.gpr[r1] = result;
  cpu.psw.cc = 2 * carry + (result != 0);
}

inline void load(Cpu& cpu, Word r1, Word value) { cpu.gpr[r1] = value; }
inline void load_and_test(Cpu& cpu, Word r1, Word value) { set_signed(cpu, r1, value); }
inline void load_complement(Cpu& cpu, Word r1, Word value) { set_signed(cpu, r1, -value, value == 0x80000000); }
inline void load_negative(Cpu& cpu, Word r1, Word value) { set_signed(cpu, r1, Signed(value) < 0 ? value : -value); }
inline void load_positive(Cpu& cpu, Word r1, Word value) {
  set_signed(cpu, r1, Signed(value) < 0 ? -value : value, value == 0x80000000);
}

inline void add(Cpu& cpu, Word r1, Word value) {
  Signed sum;
  const bool overflow = __builtin_add_overflow(Signed(cpu.gpr[r1]), Signed(value), &sum);
  set_signed(cpu, r1, sum, overflow);
}

inline void subtract(Cpu& cpu, Word r1, Word value) {
  Signed difference;
  const bool overflow = __builtin_sub_overflow(Signed(cpu.gpr[r1]), Signed(value), &difference);
  set_signed(cpu, r1, difference, overflow);
}

inline void add_logical(Cpu& cpu, Word r1, Word value) {
  const Word sum = cpu.gpr[r1] + value;
  set_logical(cpu, r1, sum, sum < value);
}

inline void subtract_logical(Cpu& cpu, Word r1, Word value) {
  set_logical(cpu, r1, cpu.gpr[r1] - value, cpu.gpr[r1] >= value);
}

inline void multiply(Cpu& cpu, Word r1, Word value) {
  require_even(r1);
  cpu.set_pair(r1, SignedPair{Signed(cpu.gpr[r1 + 1])} * Signed(value));
}

inline void multiply_single(Cpu& cpu, Word r1, Word value) { cpu.gpr[r1] *= value; }

inline void divide(Cpu& cpu, Word r1, Word value) {
  require_even(r1);
  const SignedPair dividend = cpu.pair(r1);
  const Signed divisor = value;
  require(divisor != 0 && dividend != INT64_MIN, ProgramCheck::fixed_divide);
  const SignedPair quotient = dividend / divisor;
  require(quotient == Signed(quotient), ProgramCheck::fixed_divide);
  cpu.gpr[r1] = dividend % divisor;
  cpu.gpr[r1 + 1] = quotient;
}

inline void compare(Cpu& cpu, Word r1, Word value) { cpu.psw.cc = comparison_code<Signed>(cpu.gpr[r1], value); }
inline void compare_logical(Cpu& cpu, Word r1, Word value) { cpu.psw.cc = comparison_code(cpu.gpr[r1], value); }

using And = std::bit_and<Word>;
using Or = std::bit_or<Word>;
using Xor = std::bit_xor<Word>;

template <typename Logic>
inline void bitwise(Cpu& cpu, Word r1, Word value) {
  set_logical(cpu, r1, Logic{}(cpu.gpr[r1], value));
}

template <typename Logic>
inline void bitwise_immediate(Cpu& cpu, Si op) {
  Byte& byte = *cpu.writable(op.address, 1).first;
  byte = Logic{}(byte, op.immediate);
  cpu.psw.cc = byte != 0;
}

inline void move_immediate(Cpu& cpu, Si op) { cpu.store<Byte>(op.address, op.immediate); }
inline void compare_immediate(Cpu& cpu, Si op) {
  cpu.psw.cc = comparison_code(cpu.fetch<Byte>(op.address), op.immediate);
}

inline void test_under_mask(Cpu& cpu, Si op) {
  const Byte selected = cpu.fetch<Byte>(op.address) & op.immediate;
  cpu.psw.cc = selected == 0 ? 0 : selected == op.immediate ? 3 : 1;
}

inline void test_and_set(Cpu& cpu, S op) {
  Byte& byte = *cpu.writable(op.address, 1).first;
  cpu.psw.cc = byte >> 7;
  byte = 0xFF;
}

inline void load_address(Cpu& cpu, Rx op) { cpu.gpr[op.r1] = op.address; }
inline void insert_character(Cpu& cpu, Rx op) {
  cpu.gpr[op.r1] = (cpu.gpr[op.r1] & ~0xFFU) | cpu.fetch<Byte>(op.address);
}
template <typename T>
inline void store(Cpu& cpu, Rx op) {
  cpu.store<T>(op.address, cpu.gpr[op.r1]);
}

inline void set_program_mask(Cpu& cpu, Rr op) {
  cpu.psw.cc = cpu.gpr[op.r1] >> 28 & 3;
  cpu.psw.program_mask = cpu.gpr[op.r1] >> 24 & 15;
}

inline void shift_left_logical(Cpu& cpu, Rs op) { cpu.gpr[op.r1] = Doubleword{cpu.gpr[op.r1]} << op.shift(); }
inline void shift_right_logical(Cpu& cpu, Rs op) { cpu.gpr[op.r1] = Doubleword{cpu.gpr[op.r1]} >> op.shift(); }
inline void shift_right(Cpu& cpu, Rs op) { set_signed(cpu, op.r1, SignedPair{Signed(cpu.gpr[op.r1])} >> op.shift()); }

struct Shifted {
  SignedPair value;
  bool overflow;
};

inline Shifted shift_left_keeping_sign(SignedPair value, Word count) {
  const SignedPair shifted = value << count;
  return {(shifted & INT64_MAX) | (value & INT64_MIN), shifted >> count != value};
}

inline void shift_left(Cpu& cpu, Rs op) {
  const auto [value, overflow] = shift_left_keeping_sign(Doubleword{cpu.gpr[op.r1]} << 32, op.shift());
  set_signed(cpu, op.r1, value >> 32, overflow);
}

inline void shift_left_double(Cpu& cpu, Rs op) {
  require_even(op.r1);
  const auto [value, overflow] = shift_left_keeping_sign(cpu.pair(op.r1), op.shift());
  cpu.set_pair(op.r1, value);
  set_arithmetic_code(cpu, value, overflow);
}

inline void shift_right_double(Cpu& cpu, Rs op) {
  require_even(op.r1);
  const SignedPair value = SignedPair(cpu.pair(op.r1)) >> op.shift();
  cpu.set_pair(op.r1, value);
  set_arithmetic_code(cpu, value, false);
}

inline void shift_left_double_logical(Cpu& cpu, Rs op) {
  require_even(op.r1);
  cpu.set_pair(op.r1, cpu.pair(op.r1) << op.shift());
}

inline void shift_right_double_logical(Cpu& cpu, Rs op) {
  require_even(op.r1);
  cpu.set_pair(op.r1, cpu.pair(op.r1) >> op.shift());
}

}  // namespace hw::instructions
