// The blocks of a data set, moved a track at a time.
#pragma once

#include "os/data/vtoc.h"

namespace os {

class BlockReader {
 public:
  BlockReader(DataSet& data_set, hw::Ttr first) : data_set_(data_set), track_(first.track), next_(first.record - 1U) {}

  // Cause::EndOfData at an end-of-file record or after the last track.
  Result<Record> read();
  // Of the block last read.
  hw::Ttr position() const { return {static_cast<std::uint16_t>(track_), static_cast<std::uint8_t>(next_)}; }

 private:
  DataSet& data_set_;
  unsigned track_, next_;
  std::optional<std::vector<Record>> records_;
};

inline constexpr hw::Ttr first_block{0, 1};

class BlockWriter {
 public:
  explicit BlockWriter(DataSet& data_set) : data_set_(data_set) {}

  // Without this, writing starts at the data set's first block.
  Result<> continue_after(hw::Ttr last);
  // Takes secondary space when it is needed. Returns where the block goes.
  Result<hw::Ttr> write(Record block);
  // Writes the end-of-file record and then the label, with the new end of the data.
  Result<> finish(bool release_unused_tracks = false);

 private:
  hw::Ttr last() const;
  bool fits(const Record& block) const;
  Result<> flush();

  DataSet& data_set_;
  unsigned track_ = 0, written_ = 0, used_ = 0;
  std::vector<Record> pending_;
};

// A system data set of preformatted blocks that are read and rewritten by number.
class BlockFile {
 public:
  static constexpr unsigned block_size = 4096;

  Result<> open(std::string_view name);
  unsigned size() const { return data_set_->tracks() * per_track_; }
  Result<std::string> read(unsigned block);
  Result<> write(unsigned block, std::string_view bytes);

 private:
  DataSet* data_set_ = nullptr;
  unsigned per_track_ = 0;
};

// A block file of fixed-size slots, all zero when free, kept in storage and written through.
// Slot 0 holds the format's name and version.
class SlotFile {
 public:
  Result<> open(std::string_view name, std::string_view version, unsigned slot_size);
  unsigned size() const { return static_cast<unsigned>(contents_.size()) / slot_size_; }
  bool used(unsigned slot) const { return contents_[slot * slot_size_] != 0; }
  std::string_view get(unsigned slot) const {
    return std::string_view(contents_).substr(slot * slot_size_, slot_size_);
  }
  // Empty bytes free the slot.
  Result<> put(unsigned slot, std::string_view bytes);
  Result<unsigned> add(std::string_view bytes);

 private:
  BlockFile file_;
  std::string name_, contents_;
  unsigned slot_size_ = 0;
};

}  // namespace os
