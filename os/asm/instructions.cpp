// Assembles machine instructions.
#include "os/asm/disassembly.h"
#include "os/asm/opcodes.h"
#include "os/asm/scanner.h"

namespace os::assembler {
namespace {

class Encoder {
 public:
  Encoder(Scanner& scanner, Operation operation)
      : bytes(big_endian(operation.code, 2)), scanner_(scanner), format_(instruction_formats[operation.format]) {
    bytes.resize(instruction_length(operation));
  }

  void encode();

  std::string bytes;

 private:
  void put(unsigned digit, unsigned digits, unsigned value);
  unsigned register_number(char kind);
  std::uint16_t implicit_address(const Value& address, unsigned digit, bool indexed);
  void storage_operand(char kind, unsigned digit);

  Scanner& scanner_;
  const InstructionFormat& format_;
};

void Encoder::put(unsigned digit, unsigned digits, unsigned value) {
  for (auto at = digit + digits; at-- > digit; value >>= 4) bytes[at / 2] |= (value & 15) << (at % 2 ? 0 : 4);
}

unsigned Encoder::register_number(char kind) {
  const unsigned number = absolute(scanner_, 0, 15);
  if (kind == 'e' && number % 2) scanner_.complain(problem::wrong_register, "AN EVEN ONE");
  if (kind == 'f' && number & 9) scanner_.complain(problem::wrong_register, "0, 2, 4 OR 6");
  if (kind == 'g' && number & 11) scanner_.complain(problem::wrong_register, "0 OR 4");
  return number;
}

std::uint16_t Encoder::implicit_address(const Value& address, unsigned digit, bool indexed) {
  auto& assembly = scanner_.assembly;
  const auto halfword = based(scanner_, address);
  if (scanner_.faulty) return 0;
  if (assembly.options.align && !indexed && address.offset & (format_.boundary - 1))
    scanner_.complain(problem::alignment);
  if (assembly.options.rent && format_.stores && digit == 4 && assembly.sections[address.terms[0]].has_text())
    scanner_.complain(problem::reentrancy);
  return halfword;
}

void Encoder::storage_operand(char kind, unsigned digit) {
  const bool is_literal = scanner_.peek() == '=';
  const auto address = is_literal ? literal(scanner_) : expression(scanner_);
  if (is_literal && format_.stores && digit == 4) scanner_.complain(problem::literal);
  const std::int32_t most = kind == 'l' ? 256 : kind == 'h' ? 16 : 15;
  std::optional<unsigned> inner, base;
  if (scanner_.take('(')) {
    if (kind != 'a' && scanner_.peek() != ',') inner = absolute(scanner_, 0, most);
    if (kind == 'a' || scanner_.take(',')) base = absolute(scanner_, 0, 15);
    scanner_.expect(')');
  }
  put(digit, 4,
      base ? *base << 12 | in_range(scanner_, address, 0, 4095) : implicit_address(address, digit, inner.has_value()));
  scanner_.assembly.shown.addresses[digit / 8] = scanner_.assembly.address(address);
  if (kind == 'x' || kind == 'k') put(kind == 'x' ? 3 : 2, 1, inner.value_or(0));
  if (kind != 'l' && kind != 'h') return;
  const std::int32_t length = inner.value_or(address.length);
  if (length > most) scanner_.complain(problem::length);
  put(digit == 4 ? 2 : 3, kind == 'l' ? 2 : 1, length == 0 ? 0 : length - 1);
}

void Encoder::encode() {
  const auto operands = format_.operands;
  for (std::size_t at = 0; at < operands.size(); at += 2) {
    if (at != 0) scanner_.expect(',');
    const char kind = operands[at];
    const unsigned digit = operands[at + 1] - '0';
    if (kind == 'i') {
      put(digit, 2, absolute(scanner_, 0, 255));
    } else if (kind == 'r' || kind == 'e' || kind == 'f' || kind == 'g') {
      put(digit, 1, register_number(kind));
    } else {
      storage_operand(kind, digit);
    }
  }
  if (!operands.empty()) scanner_.finish();
  if (scanner_.faulty) bytes.assign(bytes.size(), 0);
}

void collect_literals(Assembly& assembly, Text operands) {
  if (operands.find('=') == operands.npos) return;
  for (const auto operand : split_list(operands)) {
    Scanner scanner(assembly, operand);
    if (scanner.peek() == '=') literal(scanner);
  }
}

}  // namespace

void define_instructions(Assembly& assembly) {
  for (const auto& format : instruction_formats) {
    const auto items = words(format.instructions);
    for (std::size_t at = 0; at < items.size(); at += 2) {
      const auto code = *parse_hexadecimal(items[at + 1]) << 4 * (4 - items[at + 1].size());
      assembly.word(items[at]).operation = {Kind::Machine, static_cast<std::uint8_t>(&format - instruction_formats),
                                            static_cast<std::uint16_t>(code)};
    }
  }
}

unsigned instruction_length(Operation operation) {
  return os::instruction_length(static_cast<char>(operation.code >> 8));
}

void assemble_instruction(Assembly& assembly, const Line& line, Operation operation) {
  const auto length = instruction_length(operation);
  assembly.align(2, true);
  assembly.label(line.name, {'I', 0, length});
  if (!assembly.final) {
    collect_literals(assembly, line.operands);
    return assembly.advance(length);
  }
  Scanner scanner(assembly, line.operands);
  scanner.location_length = length;
  Encoder encoder(scanner, operation);
  encoder.encode();
  assembly.emit(encoder.bytes);
}

}  // namespace os::assembler
