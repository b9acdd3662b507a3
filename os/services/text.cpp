#include "os/services/text.h"

#include <algorithm>
#include <array>

namespace os {
namespace {

constexpr std::string_view hexadecimal_digits = "0123456789ABCDEF";
constexpr std::string_view lower_letters = "abcdefghijklmnopqrstuvwxyz";
constexpr std::string_view first_characters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ@#$";
constexpr std::string_view name_characters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ@#$0123456789";
constexpr std::string_view qualifier_characters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ@#$0123456789-";

constexpr auto upper_letters = [] {
  std::array<char, 256> table{};
  for (unsigned code = 0; code < table.size(); ++code) table[code] = static_cast<char>(code);
  for (unsigned index = 0; index < lower_letters.size(); ++index)
    table[static_cast<std::uint8_t>(lower_letters[index])] = first_characters[index];
  return table;
}();

bool is_name_of(std::string_view text, std::string_view characters) {
  return !text.empty() && text.size() <= 8 && first_characters.find(text[0]) != text.npos &&
         text.find_first_not_of(characters) == text.npos;
}

std::string digits_of(std::uint32_t value, std::uint32_t base, std::size_t least_digits) {
  std::string text;
  for (; value != 0; value /= base) text.insert(0, 1, hexadecimal_digits[value % base]);
  if (text.size() < least_digits) text.insert(0, least_digits - text.size(), '0');
  return text;
}

}  // namespace

std::string join(std::initializer_list<std::string_view> parts) {
  std::string text;
  for (auto part : parts) text += part;
  return text;
}

std::string decimal(std::uint32_t value, std::size_t least_digits) { return digits_of(value, 10, least_digits); }

std::string hexadecimal(std::uint32_t value, std::size_t digits) { return digits_of(value, 16, digits); }

std::string hexadecimal_text(std::string_view bytes) {
  std::string text;
  for (const std::uint8_t byte : bytes) {
    text += hexadecimal_digits[byte >> 4];
    text += hexadecimal_digits[byte & 15];
  }
  return text;
}

std::string padded(std::string_view text, std::size_t least_width) {
  std::string result(text);
  if (result.size() < least_width) result.resize(least_width, ' ');
  return result;
}

std::string right_aligned(std::string_view text, std::size_t least_width) {
  return std::string(least_width - std::min(least_width, text.size()), ' ').append(text);
}

std::string right_aligned(std::uint32_t value, std::size_t least_width) {
  return right_aligned(decimal(value), least_width);
}

std::string upper_case(std::string_view text) {
  std::string result(text);
  for (char& character : result) {
    character = upper_letters[static_cast<std::uint8_t>(character)];
  }
  return result;
}

std::string_view without_trailing_blanks(std::string_view text) {
  while (!text.empty() && text.back() == ' ') text.remove_suffix(1);
  return text;
}

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && text.front() == ' ') text.remove_prefix(1);
  return without_trailing_blanks(text);
}

std::string unquoted(std::string_view text) {
  if (text.size() < 2 || !text.starts_with('\'') || !text.ends_with('\'')) return std::string(text);
  std::string inside;
  for (std::size_t index = 1; index + 1 < text.size(); ++index) {
    inside += text[index];
    if (text.substr(index, 2) == "''") ++index;
  }
  return inside;
}

std::size_t closing_parenthesis(std::string_view text, std::size_t open) {
  for (int depth = 0; open < text.size(); ++open) {
    depth += (text[open] == '(') - (text[open] == ')');
    if (depth == 0) return open;
  }
  return text.npos;
}

std::vector<std::string> operand_words(std::string_view text) {
  std::vector<std::string> result(1);
  int depth = 0;
  bool quoted = false;
  for (char character : text) {
    if (character == '\'') quoted = !quoted;
    if (!quoted) depth += (character == '(') - (character == ')');
    if (quoted || depth > 0 || (character != ' ' && character != ',')) {
      result.back() += character;
    } else if (!result.back().empty()) {
      result.emplace_back();
    }
  }
  if (result.back().empty()) result.pop_back();
  return result;
}

std::vector<std::string> words(std::string_view text, std::string_view separators) {
  std::vector<std::string> result;
  for (auto start = text.find_first_not_of(separators); start != text.npos;) {
    auto end = text.find_first_of(separators, start);
    result.emplace_back(text.substr(start, end - start));
    start = text.find_first_not_of(separators, end);
  }
  return result;
}

bool is_one_of(std::string_view word, std::string_view choices) {
  while (!choices.empty()) {
    const auto choice = choices.substr(0, choices.find(' '));
    if (choice == word) return true;
    choices.remove_prefix(std::min(choice.size() + 1, choices.size()));
  }
  return false;
}

std::optional<std::uint32_t> parse_decimal(std::string_view text) {
  if (text.empty() || text.size() > 9 || text.find_first_not_of("0123456789") != text.npos) return {};
  std::uint32_t value = 0;
  for (char digit : text) value = value * 10 + static_cast<std::uint32_t>(digit - '0');
  return value;
}

std::optional<std::uint32_t> parse_hexadecimal(std::string_view text) {
  if (text.empty() || text.size() > 8 || text.find_first_not_of(hexadecimal_digits) != text.npos) return {};
  std::uint32_t value = 0;
  for (char digit : text) value = value << 4 | static_cast<std::uint32_t>(hexadecimal_digits.find(digit));
  return value;
}

std::string with_single_ampersands(std::string text) {
  for (auto at = text.find("&&"); at != text.npos; at = text.find("&&", at + 1)) text.erase(at, 1);
  return text;
}

bool is_simple_name(std::string_view text) { return is_name_of(text, name_characters); }

bool is_data_set_name(std::string_view text) {
  if (text.size() > 44) return false;
  for (auto dot = text.find('.'); dot != text.npos; dot = text.find('.')) {
    if (!is_name_of(text.substr(0, dot), qualifier_characters)) return false;
    text.remove_prefix(dot + 1);
  }
  return is_name_of(text, qualifier_characters);
}

}  // namespace os
