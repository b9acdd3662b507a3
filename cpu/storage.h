// Real storage, its keys, and the instructions decoded from it.
#pragma once

#include <cstdlib>
#include <memory>
#include <span>
#include <vector>

#include "cpu/arch/low_storage.h"
#include "cpu/decoded.h"

namespace hw {

enum class Access { fetch, store };

class Storage {
 public:
  static constexpr Byte fetch_protected = 0x08;
  static constexpr Byte referenced = 0x04;
  static constexpr Byte changed = 0x02;

  explicit Storage(Word size);

  [[nodiscard]] Word size() const { return size_; }
  [[nodiscard]] bool contains(Word address, std::size_t length = 1) const { return address + length <= size_; }
  [[nodiscard]] Byte& key(Word address) { return keys_[address / block_size]; }
  [[nodiscard]] bool permits(Word address, Byte access_key, Access access) const;

  // These record the reference or change. The range must exist.
  std::span<const Byte> read(Word address, Word length);
  void write(Word address, std::span<const Byte> data);
  template <typename T>
  T read(Word address) {
    return *reinterpret_cast<const T*>(read(address, sizeof(T)).data());
  }

  [[nodiscard]] const LowStorage& low() const { return *reinterpret_cast<const LowStorage*>(bytes_.get()); }
  template <typename T>
  void set_low(T LowStorage::*field, const std::type_identity_t<T>& value) {
    const auto* place = reinterpret_cast<const Byte*>(&(low().*field));
    write(place - bytes_.get(), {reinterpret_cast<const Byte*>(&value), sizeof value});
  }

  // For the processor, which keeps keys and decoded instructions right by itself.
  [[nodiscard]] Byte* data() { return bytes_.get(); }
  [[nodiscard]] std::unique_ptr<CodeBlock>& code(Word address) { return code_[address / block_size]; }

 private:
  struct Free {
    void operator()(Byte* bytes) const { std::free(bytes); }
  };

  Word size_;
  std::unique_ptr<Byte[], Free> bytes_;  // From calloc, so that storage never touched costs nothing.
  std::vector<Byte> keys_;
  std::vector<std::unique_ptr<CodeBlock>> code_;
};

}  // namespace hw
