#include "os/jobs/spool.h"

#include <algorithm>

#include "disks/system_records.h"
#include "os/data/system_files.h"
#include "os/nucleus/clock.h"

namespace os {
namespace {

using BlockHeader = hw::system_records::SpoolBlock;

constexpr unsigned room = BlockFile::block_size - sizeof(BlockHeader);
constexpr SpoolFile is_free = 0xFFFF;

BlockFile space;
std::vector<SpoolFile> successors;
unsigned free_blocks, lowest_free;

SpoolFile take_block() {
  while (successors[lowest_free] != is_free) ++lowest_free;
  successors[lowest_free] = 0;
  --free_blocks;
  return static_cast<SpoolFile>(lowest_free);
}

Error full() { return {Cause::NoSpace, "THE SPOOL IS FULL", 0xB3704}; }

}  // namespace

Result<> open_spool() {
  TRY(space.open("SYS1.HASPACE"));
  successors.assign(std::min<unsigned>(space.size(), is_free), is_free);
  free_blocks = successors.size();
  take_block();
  return Done{};
}

Result<> recover_spool_file(SpoolFile file) {
  while (file != 0) {
    if (file >= successors.size() || successors[file] != is_free)
      return Error{Cause::Device, "A CHAIN IN SYS1.HASPACE IS DAMAGED"};
    auto block = space.read(file);
    if (!block) return block.error();
    --free_blocks;
    file = successors[file] = from_bytes<BlockHeader>(*block).next;
  }
  return Done{};
}

void free_spool_file(SpoolFile file) {
  if (file != 0) wake(&free_blocks);
  for (; file != 0; ++free_blocks) {
    lowest_free = std::min<unsigned>(lowest_free, file);
    file = std::exchange(successors[file], is_free);
  }
}

unsigned spool_percent_used() { return 100 - free_blocks * 100 / successors.size(); }

void await_spool_space() { sleep_until(store_clock() + clock_second, &free_blocks); }

Result<> SpoolWriter::write_block(SpoolFile next) {
  const auto used = static_cast<std::uint16_t>(std::min<std::size_t>(pending_.size(), room));
  auto block = join({bytes_of(BlockHeader{next, used}), std::string_view(pending_).substr(0, used)});
  block.resize(BlockFile::block_size);
  pending_.erase(0, used);
  successors[current_] = next;
  return written_ = space.write(std::exchange(current_, next), block);
}

Result<> SpoolWriter::write(std::string_view record) {
  TRY(written_);
  const bool needs_blocks = first_ == 0 || pending_.size() + sizeof(hw::Be16) + record.size() > room;
  if (needs_blocks && free_blocks < static_cast<unsigned>(kind_) + record.size() / room + 2) return full();
  ++records_;
  if (first_ == 0) first_ = current_ = take_block();
  pending_ += bytes_of(hw::Be16(static_cast<std::uint16_t>(record.size())));
  pending_ += record;
  while (pending_.size() > room) {
    if (free_blocks == 0) return full();
    TRY(write_block(take_block()));
  }
  return Done{};
}

Result<SpoolFile> SpoolWriter::finish() {
  TRY(written_);
  if (first_ != 0) TRY(write_block(0));
  return std::exchange(first_, 0);
}

Result<> SpoolReader::fill(std::size_t bytes) {
  while (buffer_.size() - position_ < bytes) {
    if (next_ == 0) return end_of_data();
    auto block = space.read(next_);
    if (!block) return block.error();
    const auto header = from_bytes<BlockHeader>(*block);
    buffer_.erase(0, std::exchange(position_, 0));
    buffer_.append(*block, sizeof header, header.used);
    next_ = header.next;
  }
  return Done{};
}

Result<std::string> SpoolReader::read() {
  TRY(fill(sizeof(hw::Be16)));
  const unsigned length = from_bytes<hw::Be16>(std::string_view(buffer_).substr(position_));
  position_ += sizeof(hw::Be16);
  TRY(fill(length));
  position_ += length;
  return buffer_.substr(position_ - length, length);
}

}  // namespace os
