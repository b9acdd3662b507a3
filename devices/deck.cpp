#include "devices/deck.h"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <iterator>

#include "cpu/arch/ebcdic.h"

namespace hw {
namespace {

constexpr std::size_t columns = sizeof(Card);
constexpr std::size_t tab_width = 8;
constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
constexpr char dos_end_of_file = '\x1A';

// The length of the UTF-8 sequence that starts the text; 1 if there is none.
std::size_t sequence_length(std::string_view text) {
  const auto lead = static_cast<std::uint8_t>(text.front());
  const std::size_t length = lead < 0xC2 || lead > 0xF4 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  const auto continues = [](char c) { return (c & 0xC0) == 0x80; };
  return length <= text.size() && std::ranges::all_of(text.substr(1, length - 1), continues) ? length : 1;
}

Card punch_line(std::string_view line) {
  std::string latin1;
  while (!line.empty()) {
    const std::size_t length = sequence_length(line);
    if (line.front() == '\t') {
      latin1.append(tab_width - latin1.size() % tab_width, ' ');
    } else if (length == 1) {
      latin1 += line.front();
    } else if (line.front() == '\xC2' || line.front() == '\xC3') {
      latin1 += static_cast<char>((line[0] & 0x03) << 6 | (line[1] & 0x3F));
    } else {
      throw DeckError(fmt::format("the character {} is not in code page 037", line.substr(0, length)));
    }
    line.remove_prefix(length);
  }
  if (latin1.find_first_not_of(' ', columns) != std::string::npos) throw DeckError("text goes past column 80");
  latin1.resize(columns, ' ');
  Card card;
  std::ranges::transform(latin1, card.begin(), [](unsigned char c) { return latin1_to_ebcdic[c]; });
  return card;
}

Deck parse_text(std::string_view text, const std::string& source) {
  if (text.starts_with(byte_order_mark)) text.remove_prefix(byte_order_mark.size());
  if (text.ends_with(dos_end_of_file)) text.remove_suffix(1);
  Deck deck;
  while (!text.empty()) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    if (line.ends_with('\r')) line.remove_suffix(1);
    try {
      deck.push_back(punch_line(line));
    } catch (const DeckError& error) {
      throw DeckError(fmt::format("{} line {}: {}", source, deck.size() + 1, error.what()));
    }
  }
  return deck;
}

}  // namespace

Deck parse_deck(std::string_view bytes, DeckFormat format, const std::string& source) {
  if (format == DeckFormat::text) return parse_text(bytes, source);
  if (bytes.size() % columns != 0) throw DeckError(source + " is not a whole number of 80-byte cards");
  Deck deck(bytes.size() / columns);
  for (std::size_t i = 0; i < deck.size(); ++i) std::ranges::copy(bytes.substr(i * columns, columns), deck[i].begin());
  return deck;
}

Deck read_deck(const std::filesystem::path& path, DeckFormat format) {
  std::ifstream file(path, std::ios::binary);
  if (!file || std::filesystem::is_directory(path)) throw DeckError("cannot read " + path.string());
  return parse_deck(std::string(std::istreambuf_iterator<char>(file), {}), format, path.string());
}

}  // namespace hw
