// OPEN: from a ddname to a record file on whatever medium is allocated to it.
#include "os/data/allocation.h"
#include "os/nucleus/address_space.h"

namespace os {
namespace {

using Entry = Allocations::Entry;

class DummyFile : public RecordFile {
 public:
  Result<std::string> read() override { return end_of_data(); }
  Result<> write(std::string_view) override { return Done{}; }
};

class TerminalFile : public RecordFile {
 public:
  explicit TerminalFile(AddressSpace& space) : space_(space) {}

  Result<std::string> read() override {
    auto line = space_.terminal->read(space_.cancelled);
    if (line && without_trailing_blanks(*line) == "/*") return end_of_data();
    return line;
  }
  Result<> write(std::string_view record) override {
    if ((attributes.format & recfm::asa) && !record.empty()) record.remove_prefix(1);
    space_.terminal->write(without_trailing_blanks(record));
    return Done{};
  }

 private:
  AddressSpace& space_;
};

OpenFile open_data_set(AddressSpace& space, const Entry& entry, Access access, std::string_view member,
                       Attributes defaults) {
  const auto& request = entry.request;
  DataSet& data_set = *entry.data_set;
  if (member.empty()) member = request.member.view();
  const auto attributes = merged(merged(request.attributes, data_set.attributes()), defaults);
  if (access == Access::Read) return open_for_reading(data_set, member, attributes);
  if (!entry.created) TRY(authorize(space.user, data_set.name(), Access::Write));
  if (!member.empty() && !is_simple_name(member)) return Error{Cause::Invalid, join({"INVALID MEMBER NAME ", member})};
  return open_for_writing(data_set, member, {attributes, request.status == Status::Modify, request.release});
}

OpenFile open_entry(AddressSpace& space, const Entry& entry, Access access, std::string_view member,
                    Attributes defaults) {
  const auto& request = entry.request;
  if (entry.data_set) return open_data_set(space, entry, access, member, defaults);
  if (!member.empty()) return Error{Cause::NotFound, join({"FILE ", request.ddname.view(), " HAS NO MEMBERS"})};
  if (request.medium == Medium::InStream) return space.allocations.job_files->open_in_stream(request);
  OpenFile file = std::unique_ptr<RecordFile>(std::make_unique<DummyFile>());
  if (request.medium == Medium::Terminal) file = std::unique_ptr<RecordFile>(std::make_unique<TerminalFile>(space));
  if (request.medium == Medium::Sysout) file = space.allocations.job_files->open_sysout(request);
  if (file) (*file)->attributes = merged(request.attributes, defaults);
  return file;
}

// Holds its allocations against FREE, and reads a concatenation one part after another.
class AllocatedFile : public RecordFile {
 public:
  AllocatedFile(AddressSpace& space, std::vector<Entry> entries, std::unique_ptr<RecordFile> first)
      : space_(space), entries_(std::move(entries)), file_(std::move(first)) {
    attributes = file_->attributes;
  }

  Result<std::string> read() override {
    for (;;) {
      auto record = file_->read();
      if (!record.at_end() || next_ == entries_.size() || entries_[next_ - 1].request.medium == Medium::Dummy)
        return record;
      auto next = open_entry(space_, entries_[next_++], Access::Read, {}, attributes);
      if (!next) return next.error();
      file_ = std::move(*next);
    }
  }
  Result<> write(std::string_view record) override { return file_->write(record); }
  Result<> close() override { return file_->close(); }

 private:
  AddressSpace& space_;
  std::vector<Entry> entries_;
  std::unique_ptr<RecordFile> file_;
  std::size_t next_ = 1;
};

}  // namespace

OpenFile Allocations::open(std::string_view ddname, Access access, std::string_view member, Attributes defaults) {
  auto entries = entries_of(ddname);
  OpenFile file = Error{Cause::NotFound, join({ddname, " DD STATEMENT MISSING"})};
  if (entries.empty() && member.empty() && job_files &&
      (messages.empty() || !messages.back().ends_with(file.error().text))) {
    messages.push_back("IEC130I " + file.error().text);
  }
  for (const auto& entry : entries) {
    file = open_entry(space_, entry, access, member, defaults);
    if (file) {
      auto parts = member.empty() ? entries : std::vector<Entry>{entry};
      return std::unique_ptr<RecordFile>(std::make_unique<AllocatedFile>(space_, std::move(parts), std::move(*file)));
    }
    if (member.empty() || access == Access::Write || file.error().cause != Cause::NotFound) break;
  }
  return file;
}

}  // namespace os
