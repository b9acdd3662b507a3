#include "devices/code_page.h"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>

#include "cpu/arch/ebcdic.h"
#include "devices/text_file.h"

namespace hw {
namespace {

// The length of the UTF-8 sequence that starts the text; 1 if there is none.
std::size_t sequence_length(std::string_view text) {
  const auto lead = static_cast<std::uint8_t>(text.front());
  const std::size_t length = lead < 0xC2 || lead > 0xF4 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  const auto continues = [](char c) { return (c & 0xC0) == 0x80; };
  return length <= text.size() && std::ranges::all_of(text.substr(1, length - 1), continues) ? length : 1;
}

std::string utf8_of(char32_t code) {
  std::string text;
  append_utf8(text, code);
  return text;
}

// It is Latin-1, but for signs in place of most of the control characters from 80 to 9F.
std::string from_windows_1252(std::uint8_t code) {
  constexpr std::u32string_view signs = U"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
  static_assert(signs.size() == 32);
  return utf8_of(code >= 0x80 && code < 0xA0 ? signs[code - 0x80] : code);
}

// Empty for a byte that has none.
std::array<std::string, 256> characters_of(unsigned number) {
  std::array<std::string, 256> characters;
  if (number == 37) {
    std::ranges::transform(ebcdic_to_latin1, characters.begin(), utf8_of);
    return characters;
  }
  iconv_t converter = iconv_open("UTF-8", fmt::format("IBM{}", number).c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return characters;
  for (unsigned code = 0; code < characters.size(); ++code) {
    char byte = static_cast<char>(code), text[8];
    char *from = &byte, *to = text;
    std::size_t bytes_left = 1, room = sizeof text;
    iconv(converter, &from, &bytes_left, &to, &room);
    characters[code].assign(text, to);
  }
  iconv_close(converter);
  return characters;
}

bool is_control(std::uint8_t code) { return code < 0x40 || code == 0xFF; }

}  // namespace

ForeignCharacter::ForeignCharacter(std::string_view character, std::size_t column, unsigned code_page)
    : std::runtime_error(fmt::format("the character {} is not in code page {:03}", character, code_page)),
      column(column) {}

CodePage::CodePage(unsigned number) : number_(number), characters_(characters_of(number)) {
  ascii_codes_.fill(-1);
  for (int code = 0; code < std::ssize(characters_); ++code) {
    const auto& character = characters_[code];
    if (character.empty() || characters_[0x40] != " " || !codes_.emplace(character, static_cast<char>(code)).second) {
      throw std::runtime_error(
          fmt::format("code page {} is not supported; 037, 273, 500, 1047 and 1140 to 1149 are", number));
    }
    if (character.size() == 1) ascii_codes_[character[0]] = code;
  }
}

const CodePage& CodePage::standard() {
  static const CodePage page(37);
  return page;
}

std::string CodePage::encode(std::string_view text, char substitute) const {
  std::string ebcdic;
  for (std::size_t length = 0; !text.empty(); text.remove_prefix(length)) {
    length = sequence_length(text);
    const auto first = static_cast<std::uint8_t>(text[0]);
    if (first < ascii_codes_.size() && ascii_codes_[first] >= 0) {
      ebcdic += static_cast<char>(ascii_codes_[first]);
      continue;
    }
    const auto character = length == 1 ? from_windows_1252(first) : std::string(text.substr(0, length));
    const auto found = codes_.find(character);
    if (found == codes_.end() && substitute == 0) throw ForeignCharacter(character, ebcdic.size() + 1, number_);
    ebcdic += found == codes_.end() ? static_cast<char>(ascii_codes_[substitute]) : found->second;
  }
  return ebcdic;
}

std::string CodePage::decode(std::string_view ebcdic, bool printable) const {
  std::string text;
  for (const std::uint8_t code : ebcdic) text += characters_[printable && is_control(code) ? 0x40 : code];
  return text;
}

std::string printable_character(std::uint8_t code) { return utf8_of(is_control(code) ? ' ' : ebcdic_to_latin1[code]); }

std::string printable_line(std::span<const std::uint8_t> ebcdic) {
  std::string line;
  for (const std::uint8_t code : ebcdic) line += printable_character(code);
  line.erase(line.find_last_not_of(' ') + 1);
  return line;
}

}  // namespace hw
