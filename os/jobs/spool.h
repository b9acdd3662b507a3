// SYS1.HASPACE: files of records in chains of blocks. A file is known by its first block; 0 is the empty file.
#pragma once

#include <string_view>

#include "os/services/result.h"

namespace os {

using SpoolFile = std::uint16_t;

Result<> open_spool();
// At IPL: marks the blocks of a file that the job queue points to. All others are free.
Result<> recover_spool_file(SpoolFile file);
void free_spool_file(SpoolFile file);
unsigned spool_percent_used();
// Sleeps until blocks are freed, or for a second, since the job queue may be waiting for storage instead.
void await_spool_space();

class SpoolWriter {
 public:
  // How many blocks each kind of file leaves free, so that jobs that were accepted can still run and end.
  enum class Kind : unsigned { Input = 1024, Output = 256, Log = 64, Index = 0 };

  explicit SpoolWriter(Kind kind = Kind::Output) : kind_(kind) {}
  ~SpoolWriter() { free_spool_file(first_); }
  SpoolWriter(const SpoolWriter&) = delete;
  SpoolWriter& operator=(const SpoolWriter&) = delete;

  // After Cause::NoSpace the record may be written again. Any other error ends the file.
  Result<> write(std::string_view record);
  std::uint32_t records() const { return records_; }
  // The caller now owns the file.
  Result<SpoolFile> finish();

 private:
  Result<> write_block(SpoolFile next);

  Kind kind_;
  SpoolFile first_ = 0, current_ = 0;
  std::uint32_t records_ = 0;
  std::string pending_;
  Result<> written_ = Done{};  // The chain on disk is broken where a block could not be written.
};

class SpoolReader {
 public:
  explicit SpoolReader(SpoolFile file) : next_(file) {}

  Result<std::string> read();

 private:
  Result<> fill(std::size_t bytes);

  SpoolFile next_;
  std::string buffer_;
  std::size_t position_ = 0;
};

}  // namespace os
