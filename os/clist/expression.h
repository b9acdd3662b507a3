// CLIST arithmetic, comparisons and logic, on text whose variables have been substituted.
#pragma once

#include "os/services/result.h"
#include "os/services/text.h"

namespace os::clist {

// Substitution brackets the result of &STR and its like with these, so that no operator is seen inside.
inline constexpr char string_start = '\x0E', string_end = '\x0F';

std::string without_marks(std::string_view text);
std::optional<std::int32_t> parse_integer(std::string_view text);
std::string integer_text(std::int64_t value);

// The value of an arithmetic expression; text with no operator stands for itself, marks and all.
Result<std::string> evaluate(std::string_view text);
Result<std::int32_t> evaluate_integer(std::string_view text);
Result<bool> evaluate_condition(std::string_view text);

}  // namespace os::clist
