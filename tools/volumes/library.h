// Writes a partitioned data set.
#pragma once

#include <map>

#include "devices/deck.h"
#include "disks/volume_contents.h"
#include "tools/volumes/elf_program.h"
#include "tools/volumes/extent_writer.h"

namespace hw::volumes {

class Library {
 public:
  Library(ExtentWriter& out, unsigned directory_blocks, unsigned block_size);

  void add_text(const std::string& name, const std::vector<Card>& cards);
  void add_program(const std::string& name, const Program& program);
  void add_alias(const std::string& name, const std::string& member);
  // From another library, with its user data. The names of one member stay so.
  void add_copy(const VolumeContents& volume, const VolumeContents::DataSet& library, const Member& member);
  // Returns the bytes in use in the last directory block.
  unsigned write_directory();

 private:
  void enter(const std::string& name, Ttr first_block, std::span<const std::uint8_t> user_data, unsigned flags);
  void enter(const DirectoryEntry& entry, std::span<const std::uint8_t> user_data);

  ExtentWriter& out_;
  unsigned block_size_;
  std::vector<Ttr> directory_blocks_;
  std::map<Bytes, Bytes> entries_;                                     // by EBCDIC name, which is the directory's order
  std::map<std::tuple<const void*, unsigned, unsigned>, Ttr> copied_;  // By library, track and record.
};

}  // namespace hw::volumes
