#include "os/data/record_file.h"

#include "os/nucleus/storage.h"

namespace os {
namespace {

constexpr std::string_view any_name = "THE FILE";

struct OneBlock final : BlockSource, BlockSink {
  Result<Block> read_block() override {
    if (data.empty()) return end_of_data();
    return Block{std::exchange(data, {})};
  }
  Result<> write_block(std::string block) override {
    data = std::move(block);
    return Done{};
  }

  std::string data;
};

Attributes unspanned(Attributes attributes) {
  if (!attributes.spans()) return attributes;
  attributes.format &= ~recfm::spanned;
  attributes.record_length = attributes.block_size - descriptor_size;
  return attributes;
}

}  // namespace

Result<Block> RecordFile::read_block() {
  auto record = read();
  if (!record) return record.error();
  const auto whole = unspanned(attributes);
  OneBlock block;
  Blocker records(block, whole, any_name);
  TRY(records.write(std::string_view(*record).substr(0, longest_record(whole))));
  TRY(records.flush());
  return Block{std::move(block.data), ++place};
}

Result<> RecordFile::write_block(std::string bytes) {
  OneBlock block;
  block.data = std::move(bytes);
  Deblocker records(block, unspanned(attributes), OnError::Accept, any_name);
  for (auto record = records.read(); !record.at_end(); record = records.read()) {
    TRY(record);
    TRY(write(*record));
  }
  ++place;
  return Done{};
}

Result<> check_room_to_open(std::size_t open_files) {
  constexpr std::size_t most = 128;
  if (open_files == most) return Error{Cause::NoSpace, "TOO MANY FILES ARE OPEN", 0x01304};
  if (storage_is_short()) return Error{Cause::NoSpace, "THE SYSTEM HAS NO STORAGE FOR ANOTHER OPEN FILE", 0x01304};
  return Done{};
}

Result<> check_storage_for(std::size_t open_files) {
  constexpr std::size_t few = 8;
  if (open_files <= few || !storage_is_short()) return Done{};
  return Error{Cause::NoSpace, "THE SYSTEM HAS NO STORAGE FOR SO MANY OPEN FILES", 0x87800};
}

}  // namespace os
