// Record access: one interface for data sets, spool files and terminals.
#pragma once

#include <memory>

#include "os/data/blocking.h"

namespace os {

// At a block, or behind it. A block on disk goes by its TTR and any other by its number, so the first is 1.
struct Position {
  bool operator==(const Position&) const = default;

  std::uint32_t block = 1;
  bool behind = false;
};

class RecordFile : public BlockSource, public BlockSink {
 public:
  virtual ~RecordFile() = default;

  virtual Result<std::string> read() { return Error{Cause::Invalid, "THE FILE IS NOT OPEN FOR INPUT"}; }
  virtual Result<> write(std::string_view) { return Error{Cause::Invalid, "THE FILE IS NOT OPEN FOR OUTPUT"}; }
  virtual Result<> rewrite(std::string_view) { return Error{Cause::Invalid, "THE FILE IS NOT OPEN FOR UPDATE"}; }
  // The next record starts a block.
  virtual Result<> end_block() { return Done{}; }

  // On a medium without blocks, these go by the attributes, which must be complete; a block that is read has one
  // record.
  Result<Block> read_block() override;
  Result<> write_block(std::string block) override;
  // Replaces a block that has been read, and has that length.
  virtual Result<> rewrite_block(const Block&) { return rewrite({}); }

  // A file that is destroyed without this keeps its old data, where the medium allows.
  virtual Result<> close(std::string_view /*user_data*/) { return Done{}; }
  // For a file that is still open when its program ends, perhaps by a cancel, an attention or a lost terminal.
  virtual Result<> close_by_system(bool /*interrupted*/) { return close({}); }

  Attributes attributes;
  std::uint32_t place = 0;  // Of the block that was last read or written as such, if any; after close(), written.
};

// Every file may come to hold a track, so a program with many is stopped before the system's storage runs out.
Result<> check_storage_for(std::size_t open_files);
// For one more.
Result<> check_room_to_open(std::size_t open_files);

using OpenFile = Result<std::unique_ptr<RecordFile>>;

template <typename File, typename... Arguments>
std::unique_ptr<RecordFile> make_file(Attributes attributes, Arguments&&... arguments) {
  std::unique_ptr<RecordFile> file(new File(std::forward<Arguments>(arguments)...));
  file->attributes = attributes;
  return file;
}

}  // namespace os
