// Small text helpers that hold in EBCDIC, where the letters are not contiguous, and in ASCII.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace os {

// Joins the parts.
std::string join(std::initializer_list<std::string_view> parts);
std::string decimal(std::uint32_t value, std::size_t least_digits = 1);
std::string hexadecimal(std::uint32_t value, std::size_t digits);
// Two digits for each byte.
std::string hexadecimal_text(std::string_view bytes);
std::string padded(std::string_view text, std::size_t least_width);
std::string right_aligned(std::string_view text, std::size_t least_width);
std::string right_aligned(std::uint32_t value, std::size_t least_width);
std::string upper_case(std::string_view text);
std::string_view without_trailing_blanks(std::string_view text);
std::string_view trimmed(std::string_view text);
// Without its enclosing apostrophes, if it has them; two inside are then one.
std::string unquoted(std::string_view text);
// Two ampersands become one.
std::string with_single_ampersands(std::string text);
// The match of the parenthesis at `open`, or npos.
std::size_t closing_parenthesis(std::string_view text, std::size_t open);
// Splits at the blanks and commas that are outside apostrophes and parentheses.
std::vector<std::string> operand_words(std::string_view text);
// The non-empty pieces between separators.
std::vector<std::string> words(std::string_view text, std::string_view separators = " ");
// Blanks separate the choices.
bool is_one_of(std::string_view word, std::string_view choices);
// Of up to nine digits.
std::optional<std::uint32_t> parse_decimal(std::string_view text);
std::optional<std::uint32_t> parse_hexadecimal(std::string_view text);
// One to eight letters, digits or @#$, the first no digit.
bool is_simple_name(std::string_view text);
bool is_data_set_name(std::string_view text);

// A blank-padded name, as in stored records and parameter lists.
template <std::size_t Size>
struct Name {
  char characters[Size];

  Name(std::string_view text = {}) {
    __builtin_memset(characters, ' ', Size);
    text.copy(characters, Size);
  }
  std::string_view padded() const { return {characters, Size}; }
  std::string_view view() const { return without_trailing_blanks(padded()); }
  bool empty() const { return characters[0] == ' '; }
  bool operator==(const Name& other) const { return __builtin_memcmp(characters, other.characters, Size) == 0; }
  bool operator<(const Name& other) const { return __builtin_memcmp(characters, other.characters, Size) < 0; }
  static Name lowest() { return std::string_view(std::string(1, 0)); }
};

template <typename T>
std::string_view bytes_of(const T& value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

// Bytes past the end of `bytes` keep T's defaults.
template <typename T>
T from_bytes(std::string_view bytes) {
  T value{};
  bytes.copy(reinterpret_cast<char*>(&value), sizeof value);
  return value;
}

}  // namespace os
