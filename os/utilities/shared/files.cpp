#include "os/utilities/shared/files.h"

namespace os {

Result<> Input::open(std::string_view ddname, std::string_view member, Attributes defaults, Access access) {
  close();
  return take(os::open(ddname, access, member, defaults));
}

Result<> Input::take(Result<File> opened) {
  close();
  TRY(opened);
  file = *opened;
  open_ = true;
  ended_ = false;
  count = 0;
  error_.reset();
  return Done{};
}

void Input::close() {
  ended_ = true;
  if (std::exchange(open_, false)) (void)os::close(file);
}

bool Input::next() {
  if (ended_) return false;
  auto read = read_record(file);
  if (read) {
    record = std::move(*read);
    ++count;
    return true;
  }
  if (!read.at_end()) error_ = read.error();
  ended_ = true;
  return false;
}

Result<> Input::status() const { return error_ ? Result<>(*error_) : Done{}; }

Output::~Output() {
  if (open_) discard(file);
}

Result<> Output::open(std::string_view ddname, Attributes defaults) {
  return take(os::open(ddname, Access::Write, {}, defaults));
}

Result<> Output::take(Result<File> opened) {
  TRY(opened);
  file = *opened;
  open_ = true;
  return Done{};
}

Result<> Output::write(std::string_view record) {
  ++count;
  return write_record(file, record);
}

Result<> Output::close() { return std::exchange(open_, false) ? os::close(file) : Done{}; }

std::optional<DataSetInfo> describe_dd(std::string_view ddname) {
  const auto dd = allocation_of(ddname);
  if (!dd || dd->medium != Medium::DataSet) return {};
  auto info = describe({dd->dsname.view(), dd->volume.view()});
  if (!info) return {};
  return *info;
}

std::optional<DataSetPlace> library_of(std::string_view ddname) {
  const auto info = describe_dd(ddname);
  if (!info || info->attributes.organization != Organization::Partitioned) return {};
  return DataSetPlace(info->dsname.view(), info->volume.view());
}

// Allocation knows which volume stands in for one that is not mounted.
DataSetPlace place_for(std::string_view dsname, std::string_view serial) {
  DataSetPlace place(dsname, serial);
  if (!describe(place).failed_with(Cause::Device)) return place;
  Allocation probe;
  probe.dsname = dsname;
  probe.volume = serial;
  probe.status = Status::Shared;
  if (auto ddname = allocate(probe)) {
    place.volume = allocation_of(ddname->view())->volume;
    (void)unallocate(ddname->view());
  }
  return place;
}

}  // namespace os
