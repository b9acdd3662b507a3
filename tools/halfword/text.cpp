#include "tools/halfword/text.h"

#include <fmt/core.h>

#include <charconv>

namespace hw {
namespace {
constexpr std::size_t most_words = 10000;
}

std::optional<std::string> take_word(std::string_view& line) {
  const auto skip_blanks_from = [&](std::size_t at) {
    line.remove_prefix(std::min(line.find_first_not_of(" \t", at), line.size()));
  };
  skip_blanks_from(0);
  if (line.empty() || line[0] == '#') return {};
  std::string word;
  std::size_t at = 0;
  if (line[0] == '"') {
    for (++at; at < line.size() && line[at] != '"'; ++at) word += line.substr(at, 2) == "\\\"" ? line[++at] : line[at];
    if (at++ == line.size()) throw std::runtime_error("a closing quote is missing");
  } else {
    word = line.substr(0, at = line.find_first_of(" \t"));
  }
  skip_blanks_from(at);
  return word;
}

std::vector<std::string> split_words(std::string_view line) {
  std::vector<std::string> words;
  while (auto word = take_word(line)) {
    if (words.size() == most_words) throw std::runtime_error("the line has more than 10000 words");
    words.push_back(std::move(*word));
  }
  return words;
}

std::vector<std::string> split_at(const std::string& text, char separator) {
  std::vector<std::string> parts(1);
  for (const char c : text) c == separator ? void(parts.emplace_back()) : parts.back().push_back(c);
  return parts;
}

void warn(const std::string& text) {
  std::string shown;
  for (const unsigned char byte : text) {
    const bool is_c1_control = shown.ends_with('\xC2') && byte < 0xA0;
    if (is_c1_control) shown.pop_back();
    shown += is_c1_control || std::iscntrl(byte) ? '?' : static_cast<char>(byte);
  }
  fmt::print(stderr, "halfword: {}\n", shown);
}

unsigned long parse_number(const std::string& text, int base, unsigned long most) {
  unsigned long value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
  if (error == std::errc() && *end == 0 && value <= most) return value;
  throw std::runtime_error(base == 16 ? fmt::format("'{}' is not a hexadecimal number up to {:X}", text, most)
                                      : fmt::format("'{}' is not a number up to {}", text, most));
}

void check_serial(const std::string& text) {
  if (text.empty() || text.size() > 6 ||
      text.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789@#$-") != text.npos) {
    throw std::runtime_error("a volume serial is 1 to 6 letters, digits or @#$-");
  }
}

std::string to_ebcdic(std::string_view text, const std::string& place, const CodePage& code_page) {
  try {
    return code_page.encode(text);
  } catch (const ForeignCharacter& error) {
    throw std::runtime_error(fmt::format("{}, column {}: {}", place, error.column, error.what()));
  }
}

std::string to_printable(std::string_view ebcdic) {
  return printable_line({reinterpret_cast<const std::uint8_t*>(ebcdic.data()), ebcdic.size()});
}

}  // namespace hw
