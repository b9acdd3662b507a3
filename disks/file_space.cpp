#include "disks/file_space.h"

#include <utility>

#include "disks/cckd_format.h"

namespace hw {

bool FileSpace::claim(std::uint64_t offset, std::uint64_t length) {
  if (offset < end_) return false;
  if (offset > end_) gaps_[end_] = offset - end_;
  end_ = offset + length;
  return true;
}

std::uint64_t FileSpace::allocate(std::uint64_t length) {
  for (const auto& gap : gaps_) {
    const auto [offset, size] = gap;
    // What is left of a gap must be able to hold its link in the free chain.
    if (size != length && size < length + sizeof(cckd::FreeBlock)) continue;
    gaps_.erase(offset);
    if (size > length) gaps_[offset + length] = size - length;
    return offset;
  }
  return std::exchange(end_, end_ + length);
}

void FileSpace::release(std::uint64_t offset, std::uint64_t length) {
  if (const auto next = gaps_.extract(offset + length)) length += next.mapped();
  if (auto before = gaps_.lower_bound(offset); before != gaps_.begin()) {
    --before;
    if (before->first + before->second == offset) {
      offset = before->first;
      length += before->second;
      gaps_.erase(before);
    }
  }
  if (offset + length == end_) {
    end_ = offset;
  } else {
    gaps_[offset] = length;
  }
}

}  // namespace hw
