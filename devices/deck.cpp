#include "devices/deck.h"

#include <fmt/core.h>

#include <algorithm>

#include "cpu/arch/ebcdic.h"
#include "devices/code_page.h"
#include "devices/text_file.h"

namespace hw {
namespace {

constexpr std::size_t columns = sizeof(Card);
constexpr std::size_t tab_width = 8;

Card punch_line(std::string_view line, bool truncate) {
  const char blank = static_cast<char>(latin1_to_ebcdic[' ']), tab = static_cast<char>(latin1_to_ebcdic['\t']);
  std::string punched;
  for (const char c : encode_ebcdic(line))
    punched.append(c == tab ? tab_width - punched.size() % tab_width : 1, c == tab ? blank : c);
  if (!truncate && punched.find_first_not_of(blank, columns) != std::string::npos)
    throw std::runtime_error("text goes past column 80");
  punched.resize(columns, blank);
  Card card;
  std::ranges::copy(punched, card.begin());
  return card;
}

Deck parse_text(std::string_view text, bool truncate, const std::string& source) {
  Deck deck;
  for (const auto& line : split_lines(text, source, most_cards)) {
    try {
      deck.push_back(punch_line(line, truncate));
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(fmt::format("{} line {}: {}", source, deck.size() + 1, error.what()));
    }
  }
  return deck;
}

// EBCDIC text has hardly any ASCII letters, digits or blanks, and binary cards have control characters.
bool looks_like_text(std::string_view bytes) {
  if (bytes.size() < columns && split_lines(bytes).empty()) return true;
  if (is_utf16(bytes) && first_line(bytes.substr(0, columns)).starts_with("/")) return true;
  bytes = bytes.substr(0, 2 * columns);
  const auto is_control = [](unsigned char c) { return c < ' ' && !std::isspace(c) && c != dos_end_of_file; };
  const auto is_ebcdic = [](unsigned char c) { return c == '@' || c >= 0x80; };
  return std::ranges::none_of(bytes, is_control) &&
         (bytes.find('\n') != bytes.npos || 2 * std::ranges::count_if(bytes, is_ebcdic) <= std::ssize(bytes));
}

}  // namespace

Deck parse_deck(std::string_view bytes, DeckOptions options, const std::string& source) {
  if (options.format == DeckFormat::text || (options.format == DeckFormat::either && looks_like_text(bytes))) {
    return parse_text(bytes, options.truncate, source);
  }
  if (bytes.size() % columns != 0 && !options.pad)
    throw std::runtime_error(source + " is not a whole number of 80-byte cards");
  if (bytes.size() > most_cards * columns)
    throw std::runtime_error(fmt::format("{} has more than {} cards", source, most_cards));
  Deck deck((bytes.size() + columns - 1) / columns);
  for (std::size_t i = 0; i < deck.size(); ++i) std::ranges::copy(bytes.substr(i * columns, columns), deck[i].begin());
  return deck;
}

Deck read_deck(const std::filesystem::path& path, DeckOptions options) {
  return parse_deck(read_file(path), options, file_title(path));
}

}  // namespace hw
