// Host files, and text as people save it. Every failure is a std::runtime_error.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace hw {

inline constexpr std::size_t most_lines = 10'000'000;
inline constexpr char dos_end_of_file = '\x1A';

// Of at most 1 GiB. "-" is standard input.
std::string read_file(const std::filesystem::path& path);
// What a message calls that file.
inline std::string file_title(const std::filesystem::path& path) {
  return path == "-" ? "standard input" : path.string();
}

void append_utf8(std::string& text, char32_t code);
// Of ASCII letters only.
std::string upper_case(std::string text);

// With a byte order mark, or starting with two characters below 256.
bool is_utf16(std::string_view bytes);
// The lines in UTF-8, or in Windows-1252 if that is what the file has. UTF-16 is converted. A byte order mark and a
// final Ctrl-Z are dropped. Lines end in LF or CRLF, or in a file without any LF, in CR.
std::vector<std::string> split_lines(std::string_view bytes, const std::string& source = "the text",
                                     std::size_t limit = most_lines);
// Empty if there is none.
std::string first_line(std::string_view bytes);

}  // namespace hw
