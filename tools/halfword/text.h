// The command's words, numbers and messages, and their EBCDIC form. Every failure is a std::runtime_error that names
// the place.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "devices/code_page.h"
#include "devices/text_file.h"

namespace hw {

// Splits at blanks; double quotes keep blanks and # in a word, and a word that starts with # ends the line.
std::vector<std::string> split_words(std::string_view line);
// Removes the first of those words, and the blanks behind it.
std::optional<std::string> take_word(std::string_view& line);
// Splits at each separator.
std::vector<std::string> split_at(const std::string& text, char separator);
// Says it on stderr, without any control characters that it has from a file or the guest, and goes on.
void warn(const std::string& text);
unsigned long parse_number(const std::string& text, int base, unsigned long most);
// Throws unless the text is a volume serial.
void check_serial(const std::string& text);

// From UTF-8, or from Windows-1252 where that is not valid.
std::string to_ebcdic(std::string_view text, const std::string& place = "the text",
                      const CodePage& code_page = CodePage::standard());
inline std::string to_utf8(std::string_view ebcdic) { return CodePage::standard().decode(ebcdic); }
// With blanks for control characters, so that a guest cannot send terminal escapes.
std::string to_printable(std::string_view ebcdic);

}  // namespace hw
