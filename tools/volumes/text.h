// Host files and text, as the volume builder needs them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <iterator>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "cpu/arch/ebcdic.h"
#include "devices/text_file.h"

namespace hw::volumes {

using Bytes = std::vector<std::uint8_t>;

inline void append(Bytes& bytes, std::span<const std::uint8_t> more) {
  std::ranges::copy(more, std::back_inserter(bytes));
}

inline Bytes read_bytes(const std::filesystem::path& path) {
  const auto bytes = read_file(path);
  return {bytes.begin(), bytes.end()};
}

// Blank-padded EBCDIC.
inline Bytes ebcdic_field(std::string text, std::size_t width) {
  if (text.size() > width) throw std::runtime_error(text + " is longer than " + std::to_string(width) + " characters");
  text.resize(width, ' ');
  Bytes field;
  for (const unsigned char c : text) field.push_back(latin1_to_ebcdic[c]);
  return field;
}

template <std::size_t Width>
void set_field(char (&field)[Width], const std::string& text) {
  std::ranges::copy(ebcdic_field(text, Width), field);
}

}  // namespace hw::volumes
