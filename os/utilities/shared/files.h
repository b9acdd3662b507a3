// Files that close themselves, and what a ddname stands for.
#pragma once

#include "os/services/services.h"

namespace os {

inline constexpr Attributes card_attributes{Organization::Sequential, recfm::fixed | recfm::blocked, 80, 0};

class Input {
 public:
  Input() = default;
  Input(const Input&) = delete;
  ~Input() { close(); }

  Result<> open(std::string_view ddname, std::string_view member = {}, Attributes defaults = {},
                Access access = Access::Read);
  Result<> take(Result<File> opened);
  void close();
  // False at the end, and after an error, which status() then gives.
  bool next();
  Result<> status() const;

  File file{};
  std::string record;
  std::uint32_t count = 0;

 private:
  bool open_ = false, ended_ = true;
  std::optional<Error> error_;
};

// Unless it is closed, the old data stays.
class Output {
 public:
  Output() = default;
  Output(const Output&) = delete;
  ~Output();

  Result<> open(std::string_view ddname, Attributes defaults);
  Result<> take(Result<File> opened);
  Result<> write(std::string_view record);
  Result<> close();

  File file{};
  std::uint32_t count = 0;

 private:
  bool open_ = false;
};

// Nothing unless it is a data set on disk.
std::optional<DataSetInfo> describe_dd(std::string_view ddname);
// Nothing unless it is partitioned.
std::optional<DataSetPlace> library_of(std::string_view ddname);
// Where a DD statement with this DSNAME and VOL=SER would find the data set.
DataSetPlace place_for(std::string_view dsname, std::string_view serial);

}  // namespace os
