// Assembler instructions, and which of them System/370 has.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace hw::lower {

struct Instruction {
  // Nothing for a blank line, a comment or a directive.
  static std::optional<Instruction> parse(std::string_view line);
  [[nodiscard]] std::string text() const;

  std::string mnemonic;
  std::vector<std::string> operands;
};

// The mask of a condition suffix such as "ne".
std::optional<unsigned> condition_mask(std::string_view suffix);
// In bytes; 0 if it is not a System/370 instruction.
unsigned length_on_370(const std::string& mnemonic);

}  // namespace hw::lower
