// Card decks, and their conversion from host files.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace hw {

using Card = std::array<std::uint8_t, 80>;
using Deck = std::vector<Card>;
inline constexpr std::size_t most_cards = 2'000'000;

enum class DeckFormat { text, ebcdic, either };

struct DeckOptions {
  DeckOptions(DeckFormat format = DeckFormat::text) : format(format) {}

  DeckFormat format;
  bool truncate = false;  // Drops text past column 80.
  bool pad = false;       // Fills a short last card with zeros.
};

// Text is as split_lines() takes it, and may have tabs and trailing blanks.
// Text past column 80 is a std::runtime_error, which names `source` and the line.
Deck parse_deck(std::string_view bytes, DeckOptions options, const std::string& source);
Deck read_deck(const std::filesystem::path& path, DeckOptions options = {});

}  // namespace hw
