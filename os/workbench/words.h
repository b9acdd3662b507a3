// Commands as the workbench reads them, and its refusals.
#pragma once

#include "os/services/result.h"
#include "os/services/text.h"

namespace os::workbench {

// In a pattern, * stands for any characters and % for one.
bool fits_pattern(std::string_view text, std::string_view pattern);
// By qualifiers, of which ** stands for any number. The name may have more at its end.
bool fits_level(std::string_view dsname, std::string_view level);
std::string lower_case(std::string_view text);
// "1 line" or "2 lines"
std::string counted(std::uint32_t count, std::string_view noun);

// An error with a short message, for the top right corner, and a long one.
Error problem(std::string_view brief, std::string_view text = {});
inline constexpr char brief_end = '\t';

struct Request {
  explicit Request(std::string_view line);
  bool is(std::string_view verbs) const { return is_one_of(verb, verbs); }
  // For a command that takes none.
  Result<> without_operands() const;
  // ON or nothing, or OFF.
  Result<> set(bool& option) const;
  // The same, but with nothing it changes over.
  Result<> toggle(bool& option) const;
  Error bad_operand(std::string_view usage) const;

  std::string verb, operand;  // In upper case.
  std::string as_typed;       // The operands.
};

// Splits at the semicolons that are outside strings.
std::vector<std::string> stacked_commands(std::string_view line);

}  // namespace os::workbench
