// The processor: its state, its view of storage, and the loop that runs it.
#pragma once

#include <cstring>

#include "cpu/clocks.h"
#include "cpu/event_queue.h"
#include "cpu/io_system.h"
#include "cpu/program_check.h"
#include "cpu/storage.h"

namespace hw {

// An operand that has passed all access checks. It lies in one block or two.
struct Field {
  Byte* first;
  Byte* second;  // Null if the operand is in one piece.
  Word split;    // The length of the first piece.

  Byte& operator[](Word index) const { return index < split ? first[index] : second[index - split]; }
};

class Cpu {
 public:
  Cpu(Storage& storage, EventQueue& events, IoSystem& io);

  // Takes a pending interruption, then executes or waits until the next event. Call it in a loop.
  void run();
  // Initial CPU reset; leaves the processor stopped.
  void reset();
  void restart();
  void press_interrupt_key() { interrupt_key_ = true; }
  // Completes an IPL whose channel program has ended well.
  void finish_ipl(Halfword device);
  [[nodiscard]] bool in_disabled_wait() const { return psw.wait && psw.disabled() && psw.valid(); }

  std::array<Word, 17> gpr{};  // See Decoded::no_register.
  Psw psw;                     // Its address is stale while a run of ordinary instructions is under way.
  std::array<Word, 16> cr{};
  bool stopped = true;
  Doubleword id = 0x00000001'3158'0000;
  Clocks clocks;
  Storage& storage;
  IoSystem& io;

  // Operand access, by logical address. Addresses have 24 bits and lengths are 1 to block_size.
  template <typename T>
  [[gnu::always_inline]] T fetch(Word address) {
    const TlbEntry& entry = tlb_entry(address);
    if (entry.fetch_tag != tag(address + sizeof(T) - 1)) [[unlikely]]
      return fetch_slowly(address, sizeof(T));
    T value;
    std::memcpy(&value, entry.host(address), sizeof value);
    return big_endian(value);
  }
  template <typename T>
  [[gnu::always_inline]] void store(Word address, std::type_identity_t<T> value) {
    const TlbEntry& entry = tlb_entry(address);
    if (entry.store_tag != tag(address + sizeof(T) - 1)) [[unlikely]]
      return store_slowly(address, sizeof(T), value);
    value = big_endian(value);
    std::memcpy(entry.host(address), &value, sizeof value);
  }
  Field readable(Word address, Word length) {
    const TlbEntry& entry = tlb_entry(address);
    if (entry.fetch_tag == tag(address + length - 1)) return {entry.host(address), nullptr, length};
    return locate(address, length, Access::fetch);
  }
  Field writable(Word address, Word length) {
    const TlbEntry& entry = tlb_entry(address);
    if (entry.store_tag == tag(address + length - 1)) return {entry.host(address), nullptr, length};
    return locate(address, length, Access::store);
  }
  void purge_tlb() { context_ += Doubleword{1} << 32; }

  [[nodiscard]] Doubleword pair(Word r) const { return Doubleword{gpr[r]} << 32 | gpr[r + 1]; }
  void set_pair(Word r, Doubleword value) {
    gpr[r] = value >> 32;
    gpr[r + 1] = value;
  }

  // The instruction stream. Under EXECUTE, the current instruction is the EXECUTE.
  Decoded* current = nullptr;
  [[nodiscard]] Word address_of(const Decoded* entry) const {
    return (block_address_ + 2 * (entry - block_->entries.data())) & address_mask;
  }
  [[nodiscard]] Word next_address() const { return (address_of(current) + current->length) & address_mask; }
  [[nodiscard]] CodeBlock& current_block() const { return *block_; }
  // Moves the stream to this address, or returns null if that takes more than the TLB knows.
  Decoded* jump(Word address) {
    if ((address & ~(block_size - 2)) != block_address_) {
      const TlbEntry& entry = tlb_entry(address);
      if (entry.fetch_tag != tag(address) || entry.code == nullptr || address % 2 != 0) return nullptr;
      block_ = entry.code;
      block_address_ = address & ~block_offset_mask;
    }
    return &block_->entries[(address & block_offset_mask) / 2];
  }

  void supervisor_call(Byte number);

 private:
  // A tag is the block's logical address with the context it was checked in, so one comparison covers translation,
  // protection, reference and change recording, and an operand that runs into the next block.
  struct TlbEntry {
    Doubleword fetch_tag = 0;
    Doubleword store_tag = 0;       // Never set for a block that holds decoded instructions,
    Doubleword code_store_tag = 0;  // which has this one instead.
    Byte* block = nullptr;
    CodeBlock* code = nullptr;

    [[nodiscard]] Byte* host(Word address) const { return block + (address & block_offset_mask); }
  };

  template <typename T>
  static T big_endian(T value) {
    if constexpr (sizeof(T) == 1 || __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__) return value;
    if constexpr (sizeof(T) == 2) return __builtin_bswap16(value);
    if constexpr (sizeof(T) == 4) return __builtin_bswap32(value);
    return __builtin_bswap64(value);
  }

  TlbEntry& tlb_entry(Word address) { return tlb_[address / block_size % tlb_.size()]; }
  [[nodiscard]] Doubleword tag(Word address) const { return (address & ~block_offset_mask) | context_; }
  void update_context();
  Word real_address(Word address, Access access);
  TlbEntry& load_tlb(Word address, Access access);
  Byte* locate_in_block(Word address, Word length, Access access);
  Field locate(Word address, Word length, Access access);
  Doubleword fetch_slowly(Word address, Word length);
  void store_slowly(Word address, Word length, Doubleword value);
  Decoded* enter(Word address);

  int execute(int budget);
  void wait();
  [[nodiscard]] bool enabled_for(Word external_subclass) const;
  Halfword take_external_code();
  void take_pending_interruption();
  void program_interruption(ProgramCheck check, Word length);
  void swap_psw(Be64 LowStorage::*old_psw, Be64 LowStorage::*new_psw, LowStorage::Code LowStorage::*code_field,
                Halfword code, Word length);

  EventQueue& events_;
  Doubleword context_ = Doubleword{1} << 32;  // Purge count, translation mode and PSW key.
  CodeBlock* block_ = nullptr;
  Word block_address_ = 0;
  bool interrupt_key_ = false;
  std::array<TlbEntry, 2048> tlb_;
};

}  // namespace hw
