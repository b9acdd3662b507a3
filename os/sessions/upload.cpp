#include "os/sessions/upload.h"

#include "os/data/directory.h"
#include "os/nucleus/address_space.h"
#include "os/nucleus/clock.h"
#include "os/services/statistics.h"

namespace os {
namespace {

constexpr unsigned size_step = 256, most_members = 20000;

}  // namespace

Result<> Upload::write_block(std::string block) {
  ++blocks_[std::min<unsigned>((block.size() + size_step - 1) / size_step * size_step, attributes_.block_size)];
  return Done{};
}

// Blocks of mixed sizes may leave more of a track unused than blocks of one size.
unsigned Upload::tracks(const hw::Geometry& geometry) const {
  unsigned tracks = 1 + (members_ + 1) / geometry.records_per_track(0, 0);
  for (auto [size, count] : blocks_) tracks += count / std::max(1U, geometry.records_per_track(0, size)) + 1;
  return blocks_.size() > 2 ? tracks + tracks / 2 : tracks;
}

Result<> Upload::start_member(const std::string& name) {
  TRY(check_member_name(name));
  if (++members_ > most_members)
    return Error{Cause::Invalid, join({"A FOLDER HAS AT MOST ", decimal(most_members), " FILES"})};
  TRY(counter_.flush());
  member_ = name;
  record_number_ = 0;
  return spool_.write("M" + name);
}

Result<> Upload::add_record(OwnerLine& line, std::string_view data) {
  ++record_number_;
  const unsigned longest = longest_record(attributes_);
  const bool exact = mode_ != TransferMode::Text && attributes_.is(recfm::fixed);
  if (mode_ == TransferMode::Text && without_trailing_blanks(data).size() <= longest) data = data.substr(0, longest);
  if (data.size() > longest || (exact && data.size() != longest)) {
    line.send('L', join({decimal(record_number_), " ", decimal(data.size()), " ", decimal(longest), " ", member_}));
    return Error{Cause::Invalid, "NOTHING WAS CHANGED"};
  }
  TRY(counter_.write(data));
  return spool_.write(join({"D", data}));
}

Result<> Upload::add_bytes(OwnerLine& line, std::string_view bytes) {
  const unsigned longest = std::min<unsigned>(longest_record(attributes_), largest_block);
  partial_ += bytes;
  std::string_view rest = partial_;
  for (; rest.size() >= longest; rest.remove_prefix(longest)) TRY(add_record(line, rest.substr(0, longest)));
  partial_.erase(0, partial_.size() - rest.size());
  return Done{};
}

Result<> Upload::end_bytes(OwnerLine& line) {
  return partial_.empty() ? Done{} : add_record(line, std::exchange(partial_, {}));
}

Result<> Upload::receive(OwnerLine& line, std::string_view member) {
  if (!member.empty()) TRY(start_member(std::string(member)));
  for (auto record = line.next_record(shutting_down); !record.at_end(); record = line.next_record(shutting_down)) {
    if (!record) return record.error();
    const auto data = std::string_view(*record).substr(1);
    if ((*record)[0] != 'M') {
      TRY(mode_ == TransferMode::Binary ? add_bytes(line, data) : add_record(line, data));
      continue;
    }
    if (!member.empty()) return Error{Cause::Invalid, "A FOLDER GOES TO A LIBRARY, NOT TO A MEMBER"};
    TRY(end_bytes(line));
    if (members_ == 0 && record_number_ != 0) return Error{Cause::Invalid, "DATA CAME BEFORE THE FIRST MEMBER"};
    TRY(start_member(upper_case(data)));
  }
  TRY(end_bytes(line));
  TRY(counter_.flush());
  auto file = spool_.finish();
  if (!file) return file.error();
  file_ = *file;
  return Done{};
}

Result<> Upload::store_sequential(RecordFile& output) const {
  SpoolReader reader(file_);
  for (auto record = reader.read(); !record.at_end(); record = reader.read()) {
    if (!record) return record.error();
    TRY(output.write(std::string_view(*record).substr(1)));
  }
  return output.close({});
}

Result<> Upload::store_members(DataSet& library) const {
  auto writer = LibraryWriter::open(library, {attributes_});
  if (!writer) return writer.error();
  const auto now = date_time();
  SpoolReader reader(file_);
  auto record = reader.read();
  while (record) {
    MemberEntry entry{std::string_view(*record).substr(1)};
    unsigned lines = 0;
    for (record = reader.read(); record && (*record)[0] != 'M'; record = reader.read(), ++lines)
      TRY((*writer)->write(std::string_view(*record).substr(1)));
    if (mode_ == TransferMode::Text) {
      auto old = find_member(library, entry.name.view());
      entry.set_user_data(next_statistics(old ? old->user_data() : "", lines, owner_id, now));
    }
    TRY((*writer)->end_member(entry));
  }
  return record.at_end() ? (*writer)->commit() : record.error();
}

}  // namespace os
