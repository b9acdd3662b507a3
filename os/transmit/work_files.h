// Allocations that last as long as their objects, and IEBCOPY, which works between them.
#pragma once

#include <functional>

#include "os/tso/files.h"

namespace os::transmit {

// A new data set is deleted, unless it is cataloged.
class HeldFile {
 public:
  HeldFile() = default;
  HeldFile(const HeldFile&) = delete;
  ~HeldFile();

  Result<> take(const Allocation& request);
  // The data set if it exists, or else a new one with the request's space and attributes.
  Result<> take_for_output(Allocation request);
  // Catalogs it, if it is new.
  Result<> keep();
  std::string_view ddname() const { return ddname_.view(); }

 private:
  Name<8> ddname_;
  bool is_new_ = false;
};

// A file that is open for input until its object goes.
class OpenInput {
 public:
  explicit OpenInput(File file) : file_(file) {}
  OpenInput(const OpenInput&) = delete;
  ~OpenInput() { (void)close(file_); }

  Result<std::string> read() { return read_record(file_); }

 private:
  File file_;
};

bool exists(const DataSetPlace& place);
// A new, temporary data set with room for about so much, which can grow to several times that.
Allocation space_for(std::uint32_t bytes, std::uint32_t blocks);

inline constexpr char no_listing = 0;

struct LibraryCopy {
  std::string_view from, to;               // Ddnames.
  std::vector<std::string> selected = {};  // Items of SELECT statements; none means all members.
  char listing_class = no_listing;         // Or * for `show`.
  std::function<void(std::string_view)> show = {};
};

// Members of the same name are replaced. An error has IEBCOPY's message.
Result<> copy_library(const LibraryCopy& copy);

}  // namespace os::transmit
