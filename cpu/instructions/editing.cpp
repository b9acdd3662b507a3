#include "cpu/instructions/editing.h"

#include "cpu/instructions/edit_vectors.h"

namespace hw::instructions {
namespace {

constexpr Byte swap_digits(Byte byte) { return byte << 4 | byte >> 4; }

// Calls work(target, next), where next() yields the source's bytes from right to left and then zeros.
template <typename Work>
[[gnu::always_inline]] inline void leftwards(Cpu& cpu, Ss2 op, Work work) {
  const Field source = cpu.readable(op.address2, op.length2);
  const Field target = cpu.writable(op.address1, op.length1);
  const auto run = [&](auto to, auto from) {
    Word remaining = op.length2;
    work(to, [&]() -> Byte { return remaining != 0 ? from[--remaining] : 0; });
  };
  const bool contiguous = source.second == nullptr && target.second == nullptr;
  contiguous ? run(target.first, source.first) : run(target, source);
}

template <typename Pattern, typename NextByte>
[[gnu::always_inline]] inline Edited edit_into(Byte* result, Pattern pattern, Word length, NextByte next_byte) {
  const Byte fill = pattern[0];
  Word mark = Edited::no_mark;
  Byte pair = 0;
  bool right_digit_next = false, significant = false, nonzero = false;
  for (Word i = 0; i < length; ++i) {
    const Byte control = pattern[i];
    if (control != digit_selector && control != significance_starter) {
      if (control == field_separator) significant = nonzero = false;
      result[i] = significant ? control : fill;
      continue;
    }
    if (!right_digit_next) pair = next_byte();
    const Byte digit = right_digit_next ? pair & 15 : pair >> 4;
    require(digit <= 9, ProgramCheck::data);
    if (digit != 0 && !significant) mark = i;
    result[i] = digit != 0 || significant ? 0xF0 | digit : fill;
    nonzero |= digit != 0;
    significant |= digit != 0 || control == significance_starter;
    const bool sign_follows = (pair & 15) > 9;
    if (sign_follows && !packed::is_minus(pair & 15)) significant = false;
    right_digit_next = !right_digit_next && !sign_follows;
  }
  return {!nonzero ? 0U : significant ? 1U : 2U, mark};
}

// The result is held back, since the source's length is not known until it has been read.
Word edit_pattern(Cpu& cpu, Ss op) {
  std::array<Byte, 256> result;
  cpu.test_store(op.address1, op.length);
  const Field pattern = cpu.readable(op.address1, op.length);
  const auto next_byte = [&cpu, next = op.address2]() mutable { return cpu.fetch<Byte>(next++ & address_mask); };
  const Edited edited = pattern.second == nullptr ? edit_into(result.data(), pattern.first, op.length, next_byte)
                                                  : edit_into(result.data(), pattern, op.length, next_byte);
  const Field target = cpu.writable(op.address1, op.length);
  for (Word i = 0; i < op.length; ++i) target[i] = result[i];
  cpu.psw.cc = edited.code;
  return edited.mark;
}

[[gnu::always_inline]] inline bool edit_known(Cpu& cpu, Ss op, Edited& edited) {
  const Tlb& tlb = cpu.tlb();
  if (!tlb.allows<Access::store>(op.address1, op.length) || !tlb.allows<Access::fetch>(op.address2, op.length) ||
      !edit_in_vectors(tlb.bytes(op.address1), op.length, tlb.bytes(op.address2), edited)) {
    return false;
  }
  cpu.psw.cc = edited.code;
  return true;
}

void report_mark(Cpu& cpu, Ss op, Word mark) {
  if (mark != Edited::no_mark) cpu.gpr[1] = (cpu.gpr[1] & ~address_mask) | ((op.address1 + mark) & address_mask);
}

}  // namespace

void pack(Cpu& cpu, Ss2 op) {
  leftwards(cpu, op, [&](auto target, auto next) {
    target[op.length1 - 1] = swap_digits(next());
    for (Word i = op.length1 - 1; i-- > 0;) {
      const Byte low = next() & 15;
      target[i] = next() << 4 | low;
    }
  });
}

void unpack(Cpu& cpu, Ss2 op) {
  leftwards(cpu, op, [&](auto target, auto next) {
    Word i = op.length1;
    target[--i] = swap_digits(next());
    while (i > 0) {
      const Byte pair = next();
      target[--i] = 0xF0 | pair;
      if (i > 0) target[--i] = 0xF0 | pair >> 4;
    }
  });
}

void move_with_offset(Cpu& cpu, Ss2 op) {
  leftwards(cpu, op, [&](auto target, auto next) {
    Byte carried = target[op.length1 - 1] & 15;
    for (Word i = op.length1; i-- > 0;) {
      const Byte pair = next();
      target[i] = pair << 4 | carried;
      carried = pair >> 4;
    }
  });
}

void edit(Cpu& cpu, Ss op) { edit_pattern(cpu, op); }

void edit_and_mark(Cpu& cpu, Ss op) { report_mark(cpu, op, edit_pattern(cpu, op)); }

bool usual_edit(Cpu& cpu, Ss op) noexcept {
  Edited edited;
  return edit_known(cpu, op, edited);
}

bool usual_edit_and_mark(Cpu& cpu, Ss op) noexcept {
  Edited edited;
  if (!edit_known(cpu, op, edited)) return false;
  report_mark(cpu, op, edited.mark);
  return true;
}

}  // namespace hw::instructions
