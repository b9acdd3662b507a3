// Between host text and EBCDIC. The system's code page is 037.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

namespace hw {

struct ForeignCharacter : std::runtime_error {
  ForeignCharacter(std::string_view character, std::size_t column, unsigned code_page);
  std::size_t column;
};

class CodePage {
 public:
  // Any but 37 comes from iconv. Throws unless it is an EBCDIC code page with a character for each byte.
  explicit CodePage(unsigned number);
  static const CodePage& standard();

  // From UTF-8, or from Windows-1252 where that is not valid. A character that the code page lacks becomes
  // `substitute`, or if there is none, a ForeignCharacter error.
  [[nodiscard]] std::string encode(std::string_view text, char substitute = 0) const;
  // To UTF-8. With `printable`, a control character becomes a blank.
  [[nodiscard]] std::string decode(std::string_view ebcdic, bool printable = false) const;

 private:
  unsigned number_;
  std::array<std::string, 256> characters_;
  std::array<int, 128> ascii_codes_{};  // -1 for none.
  std::map<std::string, char, std::less<>> codes_;
};

inline std::string encode_ebcdic(std::string_view text, char substitute = 0) {
  return CodePage::standard().encode(text, substitute);
}

// UTF-8. A control character becomes a blank, so that a guest cannot send terminal escapes.
std::string printable_character(std::uint8_t code);
// The same for a line, less its trailing blanks.
std::string printable_line(std::span<const std::uint8_t> ebcdic);

// New line, or line feed.
constexpr bool ends_line(std::uint8_t code) { return code == 0x15 || code == 0x25; }

}  // namespace hw
