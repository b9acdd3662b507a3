// Card decks, and their conversion from host files.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace hw {

using Card = std::array<std::uint8_t, 80>;
using Deck = std::vector<Card>;

enum class DeckFormat { text, ebcdic };

class DeckError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Text is UTF-8, or Latin-1 where it is not valid UTF-8. A byte order mark, CRLF, tabs and trailing blanks are
// accepted. Text past column 80 is a DeckError, which names `source` and the line.
Deck parse_deck(std::string_view bytes, DeckFormat format, const std::string& source);
Deck read_deck(const std::filesystem::path& path, DeckFormat format = DeckFormat::text);

}  // namespace hw
