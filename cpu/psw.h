// The program status word, unpacked.
#pragma once

#include <cstdint>

namespace hw {

using Byte = std::uint8_t;
using Halfword = std::uint16_t;
using Word = std::uint32_t;
using Doubleword = std::uint64_t;

inline constexpr Word address_mask = 0xFFFFFF;

struct Psw {
  static constexpr Word fixed_overflow_mask = 8;
  static constexpr Word decimal_overflow_mask = 4;

  Word address = 0;
  Word cc = 0;
  Word program_mask = 0;
  Byte system_mask = 0;
  Byte key = 0;
  bool extended = false;  // EC mode.
  bool machine_check = false;
  bool wait = false;
  bool problem = false;
  Doubleword unassigned = 0;  // EC-mode bits past the system mask that should have been zero.

  static Psw unpack(Doubleword bits);
  // The code and the instruction length (in bytes) appear in BC mode only.
  [[nodiscard]] Doubleword pack(Halfword code = 0, Word length = 0) const;

  [[nodiscard]] bool valid() const { return !extended || (unassigned == 0 && (system_mask & 0xB8) == 0); }
  [[nodiscard]] bool translating() const { return extended && (system_mask & 0x04) != 0; }
  [[nodiscard]] bool external_enabled() const { return (system_mask & 0x01) != 0; }
  [[nodiscard]] bool disabled() const { return (system_mask & (extended ? 0x03 : 0xFF)) == 0; }
  // One bit a channel, channel 0 leftmost.
  [[nodiscard]] Word enabled_channels(Word channel_masks) const {
    const Word masked = (system_mask & 0x02) != 0 ? channel_masks : 0;
    return extended ? masked : (Word{system_mask} & 0xFC) << 24 | (masked & 0x03FFFFFF);
  }
};

}  // namespace hw
