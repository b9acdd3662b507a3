#include "cpu/storage.h"

#include <algorithm>

namespace hw {

Storage::Storage(Word size)
    : size_(size), bytes_(static_cast<Byte*>(std::calloc(size, 1))), keys_(size / block_size), code_(keys_.size()) {
  if (!bytes_) throw std::bad_alloc();
}

bool Storage::permits(Word address, Byte access_key, Access access) const {
  const Byte key = keys_[address / block_size];
  return access_key == 0 || access_key == key >> 4 || (access == Access::fetch && (key & fetch_protected) == 0);
}

std::span<const Byte> Storage::read(Word address, Word length) {
  for (Word at = address; at < address + length; at = (at | block_offset_mask) + 1) key(at) |= referenced;
  return {data() + address, length};
}

void Storage::write(Word address, std::span<const Byte> bytes) {
  std::ranges::copy(bytes, data() + address);
  const Word end = address + bytes.size();
  for (Word at = address; at < end;) {
    const Word stop = std::min(end, (at | block_offset_mask) + 1);
    key(at) |= referenced | changed;
    if (code(at)) code(at)->invalidate(at & block_offset_mask, stop - at);
    at = stop;
  }
}

}  // namespace hw
