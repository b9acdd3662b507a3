// Unaligned big-endian fields, for structs that describe stored or architected layouts.
#pragma once

#include <cstddef>
#include <cstdint>

namespace hw {

template <typename T, std::size_t Size = sizeof(T)>
struct BigEndian {
  std::uint8_t bytes[Size];

  BigEndian() = default;
  constexpr BigEndian(T value) : bytes{} {
    for (std::size_t i = 0; i < Size; ++i) bytes[i] = static_cast<std::uint8_t>(value >> (8 * (Size - 1 - i)));
  }
  constexpr operator T() const {
    T value = 0;
    for (std::size_t i = 0; i < Size; ++i) value = static_cast<T>(value << 8 | bytes[i]);
    return value;
  }
};

using Be16 = BigEndian<std::uint16_t>;
using Be24 = BigEndian<std::uint32_t, 3>;
using Be32 = BigEndian<std::uint32_t>;
using Be64 = BigEndian<std::uint64_t>;

}  // namespace hw
