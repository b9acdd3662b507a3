#include "cpu/translation.h"

#include "cpu/program_check.h"

namespace hw {
namespace {

constexpr Word segment_invalid_bit = 0x01;
constexpr Word segment_protected_bit = 0x04;

struct Format {
  Word page_bits, segment_bits;
};

Format format_of(Word cr0) {
  switch (cr0 >> 19 & 0x1F) {
    case 0b01'000:
      return {11, 16};
    case 0b01'010:
      return {11, 20};
    case 0b10'000:
      return {12, 16};
    case 0b10'010:
      return {12, 20};
    default:
      recognize(ProgramCheck::translation_specification);
  }
}

template <typename T>
Word table_entry(Storage& storage, Word address) {
  require(storage.contains(address, sizeof(T)), ProgramCheck::addressing);
  return storage.read<T>(address);
}

}  // namespace

Translation translate_address(Storage& storage, Word cr0, Word cr1, Word address) {
  const auto [page_bits, segment_bits] = format_of(cr0);
  const Word segment = address >> segment_bits;
  const Word segment_entry_address = ((cr1 & 0xFFFFC0) + 4 * segment) & address_mask;
  if (segment / 16 > cr1 >> 24) return {Translation::segment_length, segment_entry_address};
  const Word segment_entry = table_entry<Be32>(storage, segment_entry_address);
  if (segment_entry & segment_invalid_bit) return {Translation::segment_invalid, segment_entry_address};
  require((segment_entry & 0x0F000000) == 0, ProgramCheck::translation_specification);

  const Word in_segment = address & ((1U << segment_bits) - 1);
  const Word page_entry_address = ((segment_entry & 0xFFFFF8) + 2 * (in_segment >> page_bits)) & address_mask;
  if (in_segment >> (segment_bits - 4) > segment_entry >> 28) return {Translation::page_length, page_entry_address};
  const Word page_entry = table_entry<Be16>(storage, page_entry_address);
  const Word invalid_bit = 1U << (page_bits - 9);
  if (page_entry & invalid_bit) return {Translation::page_invalid, page_entry_address};
  require((page_entry & (invalid_bit - 2)) == 0, ProgramCheck::translation_specification);

  const Word in_page = (1U << page_bits) - 1;
  return {Translation::translated, (page_entry << 8 & ~in_page) | (address & in_page),
          (segment_entry & segment_protected_bit) != 0};
}

}  // namespace hw
