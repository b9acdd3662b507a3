#include "os/clist/expression.h"

#include <algorithm>

namespace os::clist {
namespace {

constexpr unsigned deepest_nesting = 100;
constexpr std::int64_t largest = 2147483647;
// One byte in the guest, two in UTF-8.
constexpr std::string_view not_sign = "¬";

Error invalid(std::string_view problem, std::string_view text) {
  return {Cause::Invalid, join({problem, ": ", without_marks(trimmed(text))})};
}

class Arithmetic {
 public:
  explicit Arithmetic(std::string_view text) : whole_(text), rest_(text) {}

  Result<std::int32_t> run() {
    const auto value = sum(0);
    if (!problem_ && !trimmed(rest_).empty()) problem_ = "INVALID ARITHMETIC EXPRESSION";
    if (problem_) return invalid(problem_, whole_);
    return static_cast<std::int32_t>(value);
  }

 private:
  bool take(std::string_view token) {
    rest_ = trimmed(rest_);
    if (problem_ || !rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }
  std::int64_t fail(const char* problem) {
    if (!problem_) problem_ = problem;
    return 0;
  }
  std::int64_t checked(std::int64_t value) {
    return value > largest || value < -largest - 1 ? fail("ARITHMETIC OVERFLOW") : value;
  }

  std::int64_t sum(unsigned depth) {
    for (auto value = product(depth);;) {
      if (take("+")) {
        value = checked(value + product(depth));
      } else if (take("-")) {
        value = checked(value - product(depth));
      } else {
        return value;
      }
    }
  }

  std::int64_t product(unsigned depth) {
    for (auto value = power(depth);;) {
      if (const bool remainder = take("//"); remainder || take("/")) {
        const auto divisor = power(depth);
        value = divisor == 0 ? fail("DIVISION BY ZERO") : checked(remainder ? value % divisor : value / divisor);
      } else if (take("*")) {
        value = checked(value * power(depth));
      } else {
        return value;
      }
    }
  }

  std::int64_t power(unsigned depth) {
    auto base = operand(depth);
    while (take("**")) {
      // Past 32 the result has overflowed, or only the exponent's parity matters.
      auto exponent = operand(depth);
      if (exponent > 33) exponent = 32 + (exponent & 1);
      std::int64_t value = 1;
      for (; exponent > 0; --exponent) value = checked(value * base);
      base = value;
    }
    return base;
  }

  std::int64_t operand(unsigned depth) {
    if (depth == deepest_nesting) return fail("THE EXPRESSION IS NESTED MORE THAN 100 DEEP");
    if (take("-")) return checked(-operand(depth + 1));
    if (take("+")) return operand(depth + 1);
    if (take("(")) {
      const auto value = sum(depth + 1);
      return take(")") ? value : fail("UNBALANCED PARENTHESES");
    }
    const auto digits = rest_.substr(0, rest_.find_first_not_of("0123456789"));
    rest_.remove_prefix(digits.size());
    const auto value = parse_integer(digits);
    return value ? *value : fail(digits.empty() ? "CHARACTER DATA IN AN ARITHMETIC EXPRESSION" : "ARITHMETIC OVERFLOW");
  }

  std::string_view whole_, rest_;
  const char* problem_ = nullptr;
};

// The text with blanks for what is inside strings and, if asked, inside parentheses.
std::string outline(std::string_view text, bool hide_parentheses) {
  std::string visible(text);
  int strings = 0, depth = 0;
  for (char& character : visible) {
    strings += (character == string_start) - (character == string_end);
    if (strings == 0 && hide_parentheses && character == ')') --depth;
    const bool hidden = strings > 0 || depth > 0;
    if (strings == 0 && hide_parentheses && character == '(') ++depth;
    if (hidden) character = ' ';
  }
  return visible;
}

struct Operator {
  std::string_view spelling;
  bool less, equal, greater;
};

// A spelling comes before any that it contains.
constexpr Operator comparisons[] = {
    {"^=", true, false, true},   {"^>", true, true, false},    {"^<", false, true, true},
    {"<=", true, true, false},   {">=", false, true, true},    {"=", false, true, false},
    {"<", true, false, false},   {">", false, false, true},    {" EQ ", false, true, false},
    {" NE ", true, false, true}, {" LT ", true, false, false}, {" GT ", false, false, true},
    {" LE ", true, true, false}, {" GE ", false, true, true},  {" NG ", true, true, false},
    {" NL ", false, true, true}};

Result<bool> compare(std::string_view left_text, const Operator& comparison, std::string_view right_text) {
  auto left = evaluate(left_text), right = evaluate(right_text);
  if (!left || !right) return left ? right.error() : left.error();
  const auto first = without_marks(*left), second = without_marks(*right);
  const auto first_number = parse_integer(first), second_number = parse_integer(second);
  const auto order = first_number && second_number ? *first_number <=> *second_number : first <=> second;
  return std::is_lt(order) ? comparison.less : std::is_eq(order) ? comparison.equal : comparison.greater;
}

Result<bool> condition(std::string_view unpadded, unsigned depth) {
  if (depth == deepest_nesting) return invalid("THE CONDITION HAS MORE THAN 100 PARTS", unpadded);
  const auto text = join({" ", trimmed(unpadded), " "});
  const auto visible = upper_case(outline(text, true));
  const auto around = [&](std::size_t place, std::size_t length) {
    return std::pair(std::string_view(text).substr(0, place), std::string_view(text).substr(place + length));
  };
  for (std::string_view connective : {" OR ", "|", " AND ", "&&"}) {
    const auto place = visible.find(connective);
    if (place == visible.npos) continue;
    const auto [left, right] = around(place, connective.size());
    auto first = condition(left, depth + 1);
    const bool is_or = connective == " OR " || connective == "|";
    return !first || *first == is_or ? first : condition(right, depth + 1);
  }
  for (const auto& comparison : comparisons) {
    const auto place = visible.find(comparison.spelling);
    if (place == visible.npos) continue;
    const auto [left, right] = around(place, comparison.spelling.size());
    return compare(left, comparison, right);
  }
  if (text.starts_with(" (") && text.ends_with(") ")) return condition(text.substr(2, text.size() - 4), depth + 1);
  return invalid("THE CONDITION HAS NO COMPARISON", text);
}

}  // namespace

std::string without_marks(std::string_view text) {
  std::string plain(text);
  std::erase_if(plain, [](char character) { return character == string_start || character == string_end; });
  return plain;
}

std::optional<std::int32_t> parse_integer(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  if (text.empty()) return {};
  std::uint32_t value = 0;
  for (char digit : text) {
    if (digit < '0' || digit > '9' || value > largest / 10) return {};
    value = value * 10 + static_cast<std::uint32_t>(digit - '0');
  }
  if (value > largest + negative) return {};
  return static_cast<std::int32_t>(negative ? -value : value);
}

std::string integer_text(std::int64_t value) {
  return value < 0 ? "-" + decimal(static_cast<std::uint32_t>(-value)) : decimal(static_cast<std::uint32_t>(value));
}

Result<std::int32_t> evaluate_integer(std::string_view text) { return Arithmetic(without_marks(text)).run(); }

Result<std::string> evaluate(std::string_view text) {
  text = trimmed(text);
  const auto visible = outline(text, false);
  const bool bracketed_number = text.starts_with('(') && text.find_first_not_of("() 0123456789") == text.npos;
  if (!bracketed_number && (visible.find_first_of("+-*/") == visible.npos || text.size() == 1))
    return std::string(text);
  auto value = evaluate_integer(text);
  if (!value) return value.error();
  return integer_text(*value);
}

Result<bool> evaluate_condition(std::string_view text) {
  std::string plain(text);
  for (auto place = plain.find(not_sign); place != plain.npos; place = plain.find(not_sign))
    plain.replace(place, not_sign.size(), "^");
  return condition(plain, 0);
}

}  // namespace os::clist
