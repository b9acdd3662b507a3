#include "cpu/instructions/decimal.h"

#include <algorithm>

namespace hw::instructions {
namespace {

// 128 bits hold the 31 digits of the longest operand.
using Magnitude = __uint128_t;
using Value = __int128_t;

struct Decimal {
  Magnitude magnitude;
  bool negative;

  static Decimal of(Value value) { return {static_cast<Magnitude>(value < 0 ? -value : value), value < 0}; }
  [[nodiscard]] Value value() const { return negative ? -Value(magnitude) : Value(magnitude); }
};

constexpr auto power_of_ten = [] {
  std::array<Magnitude, 33> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = powers[i - 1] * 10;
  return powers;
}();

constexpr Word digits_in(Word length) { return 2 * length - 1; }
constexpr bool is_minus(Byte sign) { return sign == 0xB || sign == 0xD; }
constexpr Byte swap_digits(Byte byte) { return byte << 4 | byte >> 4; }

Decimal read(const Field& field, Word length) {
  Magnitude magnitude = 0;
  for (Word i = 0; i < length; ++i) {
    const Byte high = field[i] >> 4;
    const Byte low = field[i] & 15;
    const bool last = i == length - 1;
    require(high <= 9 && (low > 9) == last, ProgramCheck::data);
    magnitude = last ? magnitude * 10 + high : magnitude * 100 + high * 10 + low;
  }
  return {magnitude, is_minus(field[length - 1] & 15)};
}

// Digits that do not fit are dropped.
void write(const Field& field, Word start, Word length, Decimal number) {
  field[start + length - 1] = Byte(number.magnitude % 10) << 4 | (number.negative ? 0xD : 0xC);
  Magnitude rest = number.magnitude / 10;
  for (Word i = length - 1; i-- > 0; rest /= 100) {
    const Byte pair = rest % 100;
    field[start + i] = pair / 10 << 4 | pair % 10;
  }
}

// A zero result is positive unless it comes of an overflow.
void set_result(Cpu& cpu, const Field& field, Word length, Decimal result, bool digits_lost = false) {
  const bool overflow = digits_lost || result.magnitude >= power_of_ten[digits_in(length)];
  if (!overflow && result.magnitude == 0) result.negative = false;
  write(field, 0, length, result);
  cpu.psw.cc = overflow ? 3 : comparison_code<Value>(result.value(), 0);
  require(!overflow || (cpu.psw.program_mask & Psw::decimal_overflow_mask) == 0, ProgramCheck::decimal_overflow);
}

struct Operands {
  Operands(Cpu& cpu, Ss op)
      : source(cpu.readable(op.address2, op.length2())), target(cpu.writable(op.address1, op.length1())) {}
  Field source, target;
};

void add_with_sign(Cpu& cpu, Ss op, int sign) {
  const auto [source, target] = Operands(cpu, op);
  const Value sum = read(target, op.length1()).value() + sign * read(source, op.length2()).value();
  set_result(cpu, target, op.length1(), Decimal::of(sum));
}

void require_shorter_second(Ss op) {
  require(op.length2() <= 8 && op.length2() < op.length1(), ProgramCheck::specification);
}

// Yields an operand's bytes from right to left, then zeros.
struct Leftwards {
  Field field;
  Word remaining;
  Byte next() { return remaining != 0 ? field[--remaining] : 0; }
};

// Returns the address of the last result byte at which a nonzero digit turned significance on.
std::optional<Word> edit_pattern(Cpu& cpu, Ss op) {
  constexpr Byte digit_selector = 0x20;
  constexpr Byte significance_starter = 0x21;
  constexpr Byte field_separator = 0x22;

  const Field pattern = cpu.writable(op.address1, op.length);
  const Byte fill = pattern[0];
  std::array<Byte, 256> result;  // Held back, since the source's length is not known until it has been read.
  std::optional<Word> mark;
  Word source = op.address2;
  Byte pair = 0;
  bool right_digit_next = false;
  bool significant = false;
  bool nonzero = false;
  for (Word i = 0; i < op.length; ++i) {
    const Byte control = pattern[i];
    if (control == field_separator) significant = nonzero = false;
    if (control != digit_selector && control != significance_starter) {
      result[i] = significant ? control : fill;
      continue;
    }
    if (!right_digit_next) pair = cpu.fetch<Byte>(source++ & address_mask);
    const Byte digit = right_digit_next ? pair & 15 : pair >> 4;
    require(digit <= 9, ProgramCheck::data);
    if (digit != 0 && !significant) mark = (op.address1 + i) & address_mask;
    result[i] = digit != 0 || significant ? 0xF0 | digit : fill;
    nonzero |= digit != 0;
    significant |= digit != 0 || control == significance_starter;
    const bool sign_follows = (pair & 15) > 9;
    if (sign_follows && !is_minus(pair & 15)) significant = false;
    right_digit_next = !right_digit_next && !sign_follows;
  }
  for (Word i = 0; i < op.length; ++i) pattern[i] = result[i];
  cpu.psw.cc = !nonzero ? 0 : significant ? 1 : 2;
  return mark;
}

}  // namespace

void add_decimal(Cpu& cpu, Ss op) { add_with_sign(cpu, op, 1); }
void subtract_decimal(Cpu& cpu, Ss op) { add_with_sign(cpu, op, -1); }

void zero_and_add(Cpu& cpu, Ss op) {
  const auto [source, target] = Operands(cpu, op);
  set_result(cpu, target, op.length1(), read(source, op.length2()));
}

void compare_decimal(Cpu& cpu, Ss op) {
  const Field first = cpu.readable(op.address1, op.length1());
  const Field second = cpu.readable(op.address2, op.length2());
  cpu.psw.cc = comparison_code(read(first, op.length1()).value(), read(second, op.length2()).value());
}

void multiply_decimal(Cpu& cpu, Ss op) {
  require_shorter_second(op);
  const auto [source, target] = Operands(cpu, op);
  const Decimal first = read(target, op.length1());
  const Decimal second = read(source, op.length2());
  require(first.magnitude < power_of_ten[digits_in(op.length1() - op.length2())], ProgramCheck::data);
  write(target, 0, op.length1(), {first.magnitude * second.magnitude, first.negative != second.negative});
}

void divide_decimal(Cpu& cpu, Ss op) {
  require_shorter_second(op);
  const auto [source, target] = Operands(cpu, op);
  const Decimal dividend = read(target, op.length1());
  const Decimal divisor = read(source, op.length2());
  require(divisor.magnitude != 0, ProgramCheck::decimal_divide);
  const Word quotient_length = op.length1() - op.length2();
  const Magnitude quotient = dividend.magnitude / divisor.magnitude;
  require(quotient < power_of_ten[digits_in(quotient_length)], ProgramCheck::decimal_divide);
  write(target, 0, quotient_length, {quotient, dividend.negative != divisor.negative});
  write(target, quotient_length, op.length2(), {dividend.magnitude % divisor.magnitude, dividend.negative});
}

void shift_and_round(Cpu& cpu, Ss op) {
  const Field field = cpu.writable(op.address1, op.length1());
  Decimal number = read(field, op.length1());
  const Word rounding = op.length2() - 1;
  require(rounding <= 9, ProgramCheck::data);
  const Word shift = op.address2 & 63;
  bool digits_lost = false;
  if (shift < 32) {
    const Word digits = digits_in(op.length1());
    const Magnitude kept = number.magnitude % power_of_ten[digits - std::min(shift, digits)];
    digits_lost = kept != number.magnitude;
    number.magnitude = kept * power_of_ten[shift];
  } else {
    number.magnitude = (number.magnitude / power_of_ten[63 - shift] + rounding) / 10;
  }
  set_result(cpu, field, op.length1(), number, digits_lost);
}

void convert_to_binary(Cpu& cpu, Rx op) {
  const Value value = read(cpu.readable(op.address, 8), 8).value();
  cpu.gpr[op.r1] = value;
  require(value == std::int32_t(value), ProgramCheck::fixed_divide);
}

void convert_to_decimal(Cpu& cpu, Rx op) {
  write(cpu.writable(op.address, 8), 0, 8, Decimal::of(std::int32_t(cpu.gpr[op.r1])));
}

void pack(Cpu& cpu, Ss op) {
  const auto [source, target] = Operands(cpu, op);
  Leftwards zoned{source, op.length2()};
  target[op.length1() - 1] = swap_digits(zoned.next());
  for (Word i = op.length1() - 1; i-- > 0;) {
    const Byte low = zoned.next() & 15;
    target[i] = zoned.next() << 4 | low;
  }
}

void unpack(Cpu& cpu, Ss op) {
  const auto [source, target] = Operands(cpu, op);
  Leftwards packed{source, op.length2()};
  Word i = op.length1();
  target[--i] = swap_digits(packed.next());
  while (i > 0) {
    const Byte pair = packed.next();
    target[--i] = 0xF0 | pair;
    if (i > 0) target[--i] = 0xF0 | pair >> 4;
  }
}

void move_with_offset(Cpu& cpu, Ss op) {
  const auto [source, target] = Operands(cpu, op);
  Leftwards digits{source, op.length2()};
  Byte carried = target[op.length1() - 1] & 15;
  for (Word i = op.length1(); i-- > 0;) {
    const Byte pair = digits.next();
    target[i] = pair << 4 | carried;
    carried = pair >> 4;
  }
}

void edit(Cpu& cpu, Ss op) { edit_pattern(cpu, op); }

void edit_and_mark(Cpu& cpu, Ss op) {
  if (const auto mark = edit_pattern(cpu, op)) cpu.gpr[1] = (cpu.gpr[1] & ~address_mask) | *mark;
}

}  // namespace hw::instructions
