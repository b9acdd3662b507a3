// Record access: one interface for data sets, spool files and terminals.
#pragma once

#include <memory>

#include "os/data/vtoc.h"

namespace os {

class RecordFile {
 public:
  virtual ~RecordFile() = default;

  virtual Result<std::string> read() { return Error{Cause::Invalid, "THE FILE IS NOT OPEN FOR INPUT"}; }
  virtual Result<> write(std::string_view) { return Error{Cause::Invalid, "THE FILE IS NOT OPEN FOR OUTPUT"}; }
  // A member that is never closed is not stowed, so its old version stays.
  virtual Result<> close() { return Done{}; }

  Attributes attributes;
};

using OpenFile = Result<std::unique_ptr<RecordFile>>;

// Fills the zero fields of `attributes` from `defaults`.
Attributes merged(Attributes attributes, Attributes defaults);
// Supplies what is still missing for the volume, and checks that the whole agrees.
Result<Attributes> completed(Attributes attributes, const hw::Geometry& geometry);
// The longest record that a program may write.
unsigned longest_record(Attributes attributes);

struct WriteOptions {
  Attributes attributes;
  bool append = false, release = false;
};

OpenFile open_for_reading(DataSet& data_set, std::string_view member, Attributes overrides = {});
OpenFile open_for_writing(DataSet& data_set, std::string_view member, WriteOptions options = {});

}  // namespace os
