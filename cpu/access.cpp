// What happens when the TLB cannot vouch for an access.
#include <algorithm>

#include "cpu/cpu.h"
#include "cpu/translation.h"

namespace hw {

void Cpu::update_context() {
  context_ = (context_ & ~Doubleword{block_offset_mask}) | psw.translating() << 4 | psw.key;
}

Word Cpu::real_address(Word address, Access access) {
  if (!psw.translating()) return address;
  const Translation translation = translate_address(storage, cr[0], cr[1], address);
  if (translation.outcome == Translation::translated) {
    require(access == Access::fetch || !translation.store_protected, ProgramCheck::protection);
    return translation.address;
  }
  storage.set_low(&LowStorage::translation_address, address & ~block_offset_mask);
  const bool page = translation.outcome == Translation::page_invalid || translation.outcome == Translation::page_length;
  recognize(page ? ProgramCheck::page_translation : ProgramCheck::segment_translation);
}

Cpu::TlbEntry& Cpu::load_tlb(Word address, Access access) {
  const Word real = real_address(address, access) & ~block_offset_mask;
  require(storage.contains(real), ProgramCheck::addressing);
  require(storage.permits(real, psw.key, access), ProgramCheck::protection);
  storage.key(real) |= Storage::referenced;

  TlbEntry& entry = tlb_entry(address);
  entry = {.fetch_tag = tag(address), .block = storage.data() + real, .code = storage.code(real).get()};
  if (access == Access::store) {
    storage.key(real) |= Storage::changed;
    (entry.code != nullptr ? entry.code_store_tag : entry.store_tag) = tag(address);
  }
  return entry;
}

Byte* Cpu::locate_in_block(Word address, Word length, Access access) {
  const TlbEntry& entry = tlb_entry(address);
  const Doubleword known = access == Access::fetch ? entry.fetch_tag : entry.store_tag | entry.code_store_tag;
  if (known != tag(address)) load_tlb(address, access);
  if (access == Access::store && entry.code != nullptr) entry.code->invalidate(address & block_offset_mask, length);
  return entry.host(address);
}

Field Cpu::locate(Word address, Word length, Access access) {
  const Word split = std::min(length, block_size - (address & block_offset_mask));
  Byte* first = locate_in_block(address, split, access);
  if (split == length) return {first, nullptr, length};
  return {first, locate_in_block((address + split) & address_mask, length - split, access), split};
}

Doubleword Cpu::fetch_slowly(Word address, Word length) {
  const Field field = locate(address, length, Access::fetch);
  Doubleword value = 0;
  for (Word i = 0; i < length; ++i) value = value << 8 | field[i];
  return value;
}

void Cpu::store_slowly(Word address, Word length, Doubleword value) {
  const Field field = locate(address, length, Access::store);
  for (Word i = length; i-- > 0; value >>= 8) field[i] = value;
}

Decoded* Cpu::enter(Word address) {
  require_aligned(address, 2);
  const TlbEntry& entry = tlb_entry(address);
  if (entry.fetch_tag != tag(address)) load_tlb(address, Access::fetch);
  if (entry.code == nullptr) {
    storage.code(entry.block - storage.data()) = std::make_unique<CodeBlock>();
    purge_tlb();  // Any entry for this block would let stores go unnoticed.
    load_tlb(address, Access::fetch);
  }
  block_ = entry.code;
  block_address_ = address & ~block_offset_mask;
  return jump(address);
}

}  // namespace hw
