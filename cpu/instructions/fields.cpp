#include "cpu/instructions/fields.h"

#include <algorithm>
#include <bit>

namespace hw::instructions {
namespace {

// Works left to right a byte at a time, as overlapping operands require. Returns whether any result bit is one.
template <typename Combine>
bool combine(Cpu& cpu, Ss op, Combine combine_bytes) {
  const Field source = cpu.readable(op.address2, op.length);
  const Field target = cpu.writable(op.address1, op.length);
  Byte any = 0;
  for (Word i = 0; i < op.length; ++i) any |= target[i] = combine_bytes(target[i], source[i]);
  return any != 0;
}

// The register's bytes that the mask selects, packed to the right.
Word selected_bytes(Word value, Word mask) {
  Word bytes = 0;
  for (int byte = 3; byte >= 0; --byte) {
    if (mask >> byte & 1) bytes = bytes << 8 | (value >> 8 * byte & 0xFF);
  }
  return bytes;
}

// A zero mask still tests one byte for access.
Word fetch_under_mask(Cpu& cpu, Rs op) {
  const Word count = std::popcount(op.r3);
  const Field field = cpu.readable(op.address, std::max<Word>(count, 1));
  Word bytes = 0;
  for (Word i = 0; i < count; ++i) bytes = bytes << 8 | field[i];
  return bytes;
}

// Returns what was in storage.
template <typename T>
T swap_if_equal(Cpu& cpu, Word address, T expected, T replacement) {
  require_aligned(address, sizeof(T));
  cpu.writable(address, sizeof(T));
  const T found = cpu.fetch<T>(address);
  if (found == expected) cpu.store<T>(address, replacement);
  cpu.psw.cc = found != expected;
  return found;
}

// An operand of MVCL or CLCL. It lives in its registers, so that the instruction can resume after a page fault.
class LongOperand {
 public:
  LongOperand(Cpu& cpu, Word r) : address_(cpu.gpr[r]), length_(cpu.gpr[r + 1]) {}

  [[nodiscard]] Word address() const { return address_ & address_mask; }
  [[nodiscard]] Word length() const { return length_ & address_mask; }
  [[nodiscard]] Byte pad() const { return length_ >> 24; }
  // What can be done in one piece. An exhausted operand sets no limit.
  [[nodiscard]] Word piece() const {
    return length() == 0 ? block_size : std::min(length(), block_size - (address_ & block_offset_mask));
  }
  void advance(Word count) {
    count = std::min(count, length());
    address_ = (address_ + count) & address_mask;
    length_ -= count;
  }

 private:
  Word& address_;
  Word& length_;
};

void advance_both(Rr op, LongOperand& first, LongOperand& second, Word count) {
  first.advance(count);
  if (op.r1 != op.r2) second.advance(count);
}

}  // namespace

void load_registers(Cpu& cpu, Rs op, Word* registers) {
  const Word count = op.register_count();
  cpu.readable(op.address, 4 * count);  // A fault must come before the first load.
  for (Word i = 0; i < count; ++i) registers[(op.r1 + i) % 16] = cpu.fetch<Word>((op.address + 4 * i) & address_mask);
}

void store_registers(Cpu& cpu, Rs op, const Word* registers) {
  const Word count = op.register_count();
  cpu.writable(op.address, 4 * count);  // A fault must come before the first store.
  for (Word i = 0; i < count; ++i) cpu.store<Word>((op.address + 4 * i) & address_mask, registers[(op.r1 + i) % 16]);
}

void load_multiple(Cpu& cpu, Rs op) { load_registers(cpu, op, cpu.gpr.data()); }
void store_multiple(Cpu& cpu, Rs op) { store_registers(cpu, op, cpu.gpr.data()); }

void insert_under_mask(Cpu& cpu, Rs op) {
  Word bytes = fetch_under_mask(cpu, op);
  cpu.psw.cc = bytes == 0 ? 0 : bytes >> (8 * std::popcount(op.r3) - 1) ? 1 : 2;
  for (Word byte = 0; byte < 4; ++byte) {
    if ((op.r3 >> byte & 1) == 0) continue;
    cpu.gpr[op.r1] = (cpu.gpr[op.r1] & ~(0xFFU << 8 * byte)) | (bytes & 0xFF) << 8 * byte;
    bytes >>= 8;
  }
}

void store_under_mask(Cpu& cpu, Rs op) {
  const Word count = std::popcount(op.r3);
  if (count == 0) return;
  const Field field = cpu.writable(op.address, count);
  Word bytes = selected_bytes(cpu.gpr[op.r1], op.r3);
  for (Word i = count; i-- > 0; bytes >>= 8) field[i] = bytes;
}

void compare_under_mask(Cpu& cpu, Rs op) {
  cpu.psw.cc = comparison_code(selected_bytes(cpu.gpr[op.r1], op.r3), fetch_under_mask(cpu, op));
}

void compare_and_swap(Cpu& cpu, Rs op) {
  cpu.gpr[op.r1] = swap_if_equal(cpu, op.address, cpu.gpr[op.r1], cpu.gpr[op.r3]);
}

void compare_double_and_swap(Cpu& cpu, Rs op) {
  require_even(op.r1 | op.r3);
  cpu.set_pair(op.r1, swap_if_equal(cpu, op.address, cpu.pair(op.r1), cpu.pair(op.r3)));
}

void move_characters(Cpu& cpu, Ss op) {
  const Field source = cpu.readable(op.address2, op.length);
  const Field target = cpu.writable(op.address1, op.length);
  const bool whole = source.second == nullptr && target.second == nullptr;
  if (whole && (target.first <= source.first || target.first >= source.first + op.length)) {
    std::memmove(target.first, source.first, op.length);
  } else if (whole && target.first == source.first + 1) {
    std::memset(target.first, *source.first, op.length);
  } else {
    for (Word i = 0; i < op.length; ++i) target[i] = source[i];
  }
}

void move_numerics(Cpu& cpu, Ss op) {
  combine(cpu, op, [](Byte target, Byte source) { return (target & 0xF0) | (source & 0x0F); });
}

void move_zones(Cpu& cpu, Ss op) {
  combine(cpu, op, [](Byte target, Byte source) { return (target & 0x0F) | (source & 0xF0); });
}

void move_inverse(Cpu& cpu, Ss op) {
  const Field source = cpu.readable((op.address2 - op.length + 1) & address_mask, op.length);
  const Field target = cpu.writable(op.address1, op.length);
  for (Word i = 0; i < op.length; ++i) target[i] = source[op.length - 1 - i];
}

void and_characters(Cpu& cpu, Ss op) { cpu.psw.cc = combine(cpu, op, std::bit_and<Byte>{}); }
void or_characters(Cpu& cpu, Ss op) { cpu.psw.cc = combine(cpu, op, std::bit_or<Byte>{}); }
void xor_characters(Cpu& cpu, Ss op) { cpu.psw.cc = combine(cpu, op, std::bit_xor<Byte>{}); }

void compare_characters(Cpu& cpu, Ss op) {
  const Field first = cpu.readable(op.address1, op.length);
  const Field second = cpu.readable(op.address2, op.length);
  Word i = 0;
  while (i < op.length - 1 && first[i] == second[i]) ++i;
  cpu.psw.cc = comparison_code(first[i], second[i]);
}

// Only the table bytes that are used are accessed, and all of them before anything is stored.
void translate(Cpu& cpu, Ss op) {
  const Field field = cpu.writable(op.address1, op.length);
  std::array<const Byte*, 256> functions;
  for (Word i = 0; i < op.length; ++i) functions[i] = cpu.readable((op.address2 + field[i]) & address_mask, 1).first;
  for (Word i = 0; i < op.length; ++i) field[i] = *functions[i];
}

void translate_and_test(Cpu& cpu, Ss op) {
  for (Word i = 0; i < op.length; ++i) {
    const Word address = (op.address1 + i) & address_mask;
    const Byte function = cpu.fetch<Byte>((op.address2 + cpu.fetch<Byte>(address)) & address_mask);
    if (function == 0) continue;
    cpu.gpr[1] = (cpu.gpr[1] & ~address_mask) | address;
    cpu.gpr[2] = (cpu.gpr[2] & ~0xFFU) | function;
    cpu.psw.cc = i == op.length - 1 ? 2 : 1;
    return;
  }
  cpu.psw.cc = 0;
}

void move_long(Cpu& cpu, Rr op) {
  require_even(op.r1 | op.r2);
  LongOperand target(cpu, op.r1);
  LongOperand source(cpu, op.r2);
  advance_both(op, target, source, 0);
  const Word distance = (target.address() - source.address()) & address_mask;
  if (distance != 0 && distance < std::min(target.length(), source.length())) {
    cpu.psw.cc = 3;
    return;
  }
  const Word code = comparison_code(target.length(), source.length());
  while (target.length() != 0) {
    const Word count = std::min(target.piece(), source.piece());
    if (source.length() == 0) {
      std::memset(cpu.writable(target.address(), count).first, source.pad(), count);
    } else {
      const Byte* from = cpu.readable(source.address(), count).first;
      std::memmove(cpu.writable(target.address(), count).first, from, count);
    }
    advance_both(op, target, source, count);
  }
  cpu.psw.cc = code;
}

void compare_long(Cpu& cpu, Rr op) {
  require_even(op.r1 | op.r2);
  LongOperand first(cpu, op.r1);
  LongOperand second(cpu, op.r2);
  advance_both(op, first, second, 0);
  while (first.length() != 0 || second.length() != 0) {
    const Word count = std::min(first.piece(), second.piece());
    const Byte* bytes1 = first.length() != 0 ? cpu.readable(first.address(), count).first : nullptr;
    const Byte* bytes2 = second.length() != 0 ? cpu.readable(second.address(), count).first : nullptr;
    for (Word i = 0; i < count; ++i) {
      const Byte byte1 = bytes1 != nullptr ? bytes1[i] : second.pad();
      const Byte byte2 = bytes2 != nullptr ? bytes2[i] : second.pad();
      if (byte1 == byte2) continue;
      advance_both(op, first, second, i);
      cpu.psw.cc = comparison_code(byte1, byte2);
      return;
    }
    advance_both(op, first, second, count);
  }
  cpu.psw.cc = 0;
}

}  // namespace hw::instructions
