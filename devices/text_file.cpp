#include "devices/text_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <memory>

namespace hw {
namespace {

constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
constexpr std::size_t largest_file = 1 << 30;

std::string from_utf16(std::string_view bytes) {
  const bool big_endian = bytes[0] == '\xFE' || bytes[0] == 0;
  const auto unit = [&](std::size_t at) -> std::uint32_t {
    if (at + 1 >= bytes.size()) return 0;
    return static_cast<std::uint8_t>(bytes[at + !big_endian]) << 8 | static_cast<std::uint8_t>(bytes[at + big_endian]);
  };
  std::string text;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    std::uint32_t code = unit(at);
    if (code >> 10 == 0x36 && unit(at + 2) >> 10 == 0x37)
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit(at += 2) & 0x3FF));
    append_utf8(text, code);
  }
  return text;
}

}  // namespace

std::string read_file(const std::filesystem::path& path) {
  const auto failure = [&](std::string_view cause) {
    return std::runtime_error(fmt::format("cannot read {}: {}", file_title(path), cause));
  };
  std::error_code no_size;
  if (is_directory(path, no_size)) throw std::runtime_error(path.string() + " is a folder");
  const auto close = [](std::FILE* file) { return file == stdin || std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(path == "-" ? stdin : std::fopen(path.c_str(), "rb"));
  if (!file) throw failure(std::strerror(errno));
  const auto size = file_size(path, no_size);
  std::string bytes;
  for (char piece[1 << 16]; const auto count = std::fread(piece, 1, sizeof piece, file.get());
       bytes.append(piece, count)) {
    if ((no_size ? 0 : size) > largest_file || bytes.size() + count > largest_file)
      throw failure("it is larger than 1 GiB");
  }
  if (std::ferror(file.get())) throw failure(std::strerror(errno));
  return bytes;
}

void append_utf8(std::string& text, char32_t code) {
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(more == 0 ? code : 0xFF80 >> more | code >> 6 * more);
  for (int shift = 6 * (more - 1); shift >= 0; shift -= 6) text += static_cast<char>(0x80 | (code >> shift & 0x3F));
}

std::string upper_case(std::string text) {
  for (char& character : text) character = static_cast<char>(std::toupper(static_cast<unsigned char>(character)));
  return text;
}

bool is_utf16(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) return true;
  if (bytes.size() < 4 || bytes.size() % 2 != 0) return false;
  return (bytes[0] == 0) == (bytes[2] == 0) && (bytes[1] == 0) == (bytes[3] == 0) && (bytes[0] == 0) != (bytes[1] == 0);
}

std::vector<std::string> split_lines(std::string_view bytes, const std::string& source, std::size_t limit) {
  const std::string converted = is_utf16(bytes) ? from_utf16(bytes) : std::string();
  std::string_view text = converted.empty() ? bytes : converted;
  if (text.starts_with(byte_order_mark)) text.remove_prefix(byte_order_mark.size());
  if (text.ends_with(dos_end_of_file)) text.remove_suffix(1);
  const char line_end = text.find('\n') == text.npos ? '\r' : '\n';
  std::vector<std::string> lines;
  while (!text.empty()) {
    if (lines.size() == limit) throw std::runtime_error(fmt::format("{} has more than {} lines", source, limit));
    auto line = text.substr(0, text.find(line_end));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    while (line.ends_with('\r')) line.remove_suffix(1);
    lines.emplace_back(line);
  }
  return lines;
}

std::string first_line(std::string_view bytes) {
  const auto lines = split_lines(bytes);
  return lines.empty() ? std::string() : lines.front();
}

}  // namespace hw
