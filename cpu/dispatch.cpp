// Decoding, and the handlers that are not instructions.
#include "cpu/dispatch.h"

namespace hw {
namespace {

constexpr Byte execute_opcode = 0x44;

struct Text {
  Byte opcode, second_byte;
  Halfword operand1 = 0, operand2 = 0;
};

constexpr Byte length_of(Byte opcode) { return opcode < 0x40 ? 2 : opcode < 0xC0 ? 4 : 6; }
constexpr Byte address_register(Word field) { return field == 0 ? Decoded::no_register : field; }

Text fetch_text(Cpu& cpu, Word address) {
  const Halfword first = cpu.fetch<Halfword>(address);
  Text text{Byte(first >> 8), Byte(first)};
  if (length_of(text.opcode) > 2) text.operand1 = cpu.fetch<Halfword>((address + 2) & address_mask);
  if (length_of(text.opcode) > 4) text.operand2 = cpu.fetch<Halfword>((address + 4) & address_mask);
  return text;
}

Decoded decode(Text text) {
  const Byte length = length_of(text.opcode);
  return {.handler = find_instruction(text.opcode, text.second_byte).handler,
          .d1 = Halfword(text.operand1 & 0xFFF),
          .d2 = Halfword(text.operand2 & 0xFFF),
          .b1 = address_register(text.operand1 >> 12),
          .b2 = address_register(length == 6 ? text.operand2 >> 12 : text.second_byte & 15),
          .second_byte = text.second_byte,
          .length = length};
}

int run_detached(Cpu& cpu, Text text, int budget) {
  return find_instruction(text.opcode, text.second_byte).run_detached(cpu, decode(text), budget);
}

int decode_and_dispatch(Cpu& cpu, Decoded* entry, int budget) {
  cpu.current = entry;
  entry->length = 2;  // In case the rest cannot be fetched.
  const Word address = cpu.address_of(entry);
  const Text text = fetch_text(cpu, address);
  entry->length = length_of(text.opcode);
  const Word offset = address & block_offset_mask;
  // The next block can be changed or paged out on its own, so an instruction that runs into it is never kept.
  if (offset + entry->length > block_size) return run_detached(cpu, text, budget);

  *entry = decode(text);
  for (Word i = 0; i < entry->length / 2U; ++i) cpu.current_block().covered[offset / 2 + i] = true;
  return dispatch(cpu, entry, budget);
}

int leave_block(Cpu& cpu, Decoded* entry, int budget) { return dispatch_at(cpu, cpu.address_of(entry), budget); }

}  // namespace

CodeBlock::CodeBlock() {
  for (Word i = 0; i < entries.size(); ++i) {
    entries[i] = {};
    entries[i].handler = i < halfwords ? decode_and_dispatch : leave_block;
  }
}

// Only the handler is reset, so an instruction that stores into itself still finds its own fields.
void CodeBlock::invalidate(Word offset, Word length) {
  for (Word i = offset / 2; i <= (offset + length - 1) / 2; ++i) {
    if (!covered[i]) continue;
    covered[i] = false;
    for (Word back = 0; back <= 2 && back <= i; ++back) {
      if (entries[i - back].length > 2 * back) entries[i - back].handler = decode_and_dispatch;
    }
  }
}

int execute_target(Cpu& cpu, Decoded in, int budget) {
  const instructions::Rx op(cpu, in);
  require_aligned(op.address, 2);
  Text text = fetch_text(cpu, op.address);
  require(text.opcode != execute_opcode, ProgramCheck::execute);
  if (op.r1 != 0) text.second_byte |= cpu.gpr[op.r1];
  return run_detached(cpu, text, budget);
}

}  // namespace hw
