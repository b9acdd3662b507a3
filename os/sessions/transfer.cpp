#include "os/sessions/transfer.h"

#include "os/data/catalog.h"
#include "os/data/directory.h"
#include "os/jobs/spool.h"
#include "os/nucleus/address_space.h"

namespace os {
namespace {

constexpr std::string_view ddname = "TRANSFER";

struct Target {
  Allocation dd;
  bool binary = false;
};

Result<Target> parse_target(const std::vector<std::string>& request) {
  if (request.size() < 3) return Error{Cause::Invalid, "THE REQUEST NAMES NO DATA SET"};
  const auto parts = words(request[1], "'()");
  if (parts.empty() || parts.size() > 2 || !is_data_set_name(parts[0]) ||
      (parts.size() == 2 && !is_simple_name(parts[1]))) {
    return Error{Cause::Invalid, "INVALID DATA SET NAME " + request[1]};
  }
  Target target{{}, request[2] == "BINARY"};
  target.dd.ddname = ddname;
  target.dd.dsname = std::string_view(parts[0]);
  if (parts.size() == 2) target.dd.member = std::string_view(parts[1]);
  auto& attributes = target.dd.attributes;
  for (std::size_t index = 3; index < request.size(); ++index) {
    const auto pair = words(request[index], "=");
    const auto number = pair.size() == 2 ? parse_decimal(pair[1]).value_or(0) : 0;
    if (pair.size() == 2 && pair[0] == "RECFM" && parse_record_format(pair[1])) {
      attributes.format = *parse_record_format(pair[1]);
    } else if (number != 0 && number <= 32760 && (pair[0] == "LRECL" || pair[0] == "BLKSIZE")) {
      (pair[0] == "LRECL" ? attributes.record_length : attributes.block_size) = static_cast<std::uint16_t>(number);
    } else {
      return Error{Cause::Invalid, "INVALID OR UNSUPPORTED " + request[index]};
    }
  }
  return target;
}

// As EDIT chooses them. Binary data with no attributes is kept undefined, which pads nothing.
Attributes default_attributes(const Target& target) {
  const auto qualifier = words(target.dd.dsname.view(), ".").back();
  const auto& given = target.dd.attributes;
  if (target.binary && given.record_length == 0 && qualifier != "OBJ") return {{}, recfm::undefined, 0, 0};
  if (given.is(recfm::undefined)) return {};
  if (qualifier == "CLIST" || qualifier == "TEXT") return {{}, recfm::variable | recfm::blocked, 255, 3120};
  if (qualifier == "PLI") return {{}, recfm::variable | recfm::blocked, 104, 500};
  return {{}, recfm::fixed | recfm::blocked, 80, 3120};
}

// The client's records, held on the spool.
class Upload {
 public:
  Upload(const Target& target, Attributes attributes)
      : binary_(target.binary), attributes_(attributes), member_(target.dd.member.view()) {}
  ~Upload() { free_spool_file(file_); }

  Result<> receive(OwnerLine& line) {
    for (auto record = line.next_record(shutting_down); !record.at_end(); record = line.next_record(shutting_down)) {
      if (!record) return record.error();
      const auto data = std::string_view(*record).substr(1);
      TRY((*record)[0] == 'M' ? start_member(upper_case(data)) : binary_ ? add_bytes(data) : add_line(data));
    }
    TRY(end_bytes());
    auto file = spool_.finish();
    if (!file) return file.error();
    file_ = *file;
    return Done{};
  }

  Result<> store(Allocations& allocations, std::string_view file_name) const {
    OpenFile output = std::unique_ptr<RecordFile>();
    if (members == 0) output = allocations.open(file_name, Access::Write, {}, {});
    SpoolReader reader(file_);
    for (auto record = reader.read(); output && !record.at_end(); record = reader.read()) {
      if (!record) return record.error();
      const auto data = std::string_view(*record).substr(1);
      if ((*record)[0] == 'M') {
        if (*output) TRY(std::exchange(*output, nullptr)->close());
        output = allocations.open(file_name, Access::Write, data, {});
      } else {
        if (!*output) return Error{Cause::Invalid, "DATA CAME BEFORE THE FIRST MEMBER"};
        TRY((*output)->write(data));
      }
    }
    return output ? (*output)->close() : output.error();
  }

  // Enough for the data however it falls into blocks.
  unsigned blocks() const {
    const unsigned size = attributes_.block_size;
    const bool blocked = (attributes_.format & recfm::blocked) && !attributes_.is(recfm::undefined);
    return 2 + 2 * members +
           (blocked ? std::min(records_, bytes_ / size * (attributes_.is(recfm::fixed) ? 1 : 3) + 3) : records_);
  }

  unsigned members = 0;

 private:
  Result<> start_member(const std::string& name) {
    if (!is_simple_name(name)) return Error{Cause::Invalid, "INVALID MEMBER NAME " + name};
    TRY(end_bytes());
    member_ = name;
    line_number_ = 0;
    ++members;
    return spool_.write("M" + name);
  }

  Result<> add_record(std::string_view data) {
    ++records_;
    bytes_ += attributes_.is(recfm::fixed) ? attributes_.record_length : data.size() + 4;
    return spool_.write(join({"D", data}));
  }

  Result<> add_line(std::string_view text) {
    ++line_number_;
    const unsigned longest = longest_record(attributes_);
    if (text.size() > longest) text = without_trailing_blanks(text);
    if (text.size() <= longest) return add_record(text);
    return Error{Cause::Invalid, join({member_, member_.empty() ? "" : " ", "LINE ", decimal(line_number_), " HAS ",
                                       decimal(text.size()), " CHARACTERS; THE DATA SET TAKES ", decimal(longest)})};
  }

  Result<> add_bytes(std::string_view bytes) {
    partial_ += bytes;
    for (const unsigned longest = longest_record(attributes_); partial_.size() >= longest; partial_.erase(0, longest)) {
      TRY(add_record(std::string_view(partial_).substr(0, longest)));
    }
    return Done{};
  }

  Result<> end_bytes() {
    if (partial_.empty()) return Done{};
    if (attributes_.is(recfm::fixed))
      return Error{Cause::Invalid, "THE FILE'S SIZE IS NOT A MULTIPLE OF LRECL " + decimal(attributes_.record_length)};
    return add_record(std::exchange(partial_, {}));
  }

  bool binary_;
  Attributes attributes_;
  std::string member_, partial_;
  SpoolWriter spool_;
  SpoolFile file_ = 0;
  unsigned line_number_ = 0, records_ = 0, bytes_ = 0;
};

// Fills a temporary data set, then gives its tracks to `old` in one write of the label.
Result<> replace(Allocations& allocations, DataSet& old, Allocation dd, const Upload& upload) {
  dd.ddname = std::string_view("NEWDATA");
  dd.dsname = {};
  dd.volume = std::string_view(old.volume().serial);
  dd.status = Status::New;
  TRY(allocations.allocate(dd));
  TRY(upload.store(allocations, dd.ddname.view()));
  DataSet& fresh = *allocations.data_set(dd.ddname.view());
  std::swap(old.extents, fresh.extents);
  old.set_attributes(fresh.attributes());
  old.label.last_block = fresh.label.last_block;
  old.label.track_balance = fresh.label.track_balance;
  return old.vtoc->save(old);
}

Result<> send_records(OwnerLine& line, Allocations& allocations, std::string_view member, bool binary) {
  auto file = allocations.open(ddname, Access::Read, member, {});
  if (!file) return file.error();
  const bool trim = !binary && (*file)->attributes.is(recfm::fixed);
  for (auto record = (*file)->read(); !record.at_end(); record = (*file)->read()) {
    if (!record) return record.error();
    line.write(trim ? without_trailing_blanks(*record) : *record);
  }
  return Done{};
}

}  // namespace

Result<> put(OwnerLine& line, const std::vector<std::string>& request) {
  auto target = parse_target(request);
  if (!target) return target.error();
  auto& dd = target->dd;
  AddressSpace space("PUT", std::string(owner_id), &line);
  auto& allocations = space.allocations;
  DataSet* old = nullptr;
  if (is_cataloged(dd.dsname.view())) {
    auto found = locate(dd.dsname.view());
    dd.status = found && (*found)->partitioned() ? Status::Shared : Status::Old;
    TRY(allocations.allocate(dd));
    old = allocations.data_set(ddname);
  }
  const bool has_attributes = old && old->attributes().format != 0;
  auto attributes = completed(merged(dd.attributes, has_attributes ? old->attributes() : default_attributes(*target)),
                              old ? *old->volume().geometry : hw::geometry_3380);
  if (!attributes) return attributes.error();
  Upload upload(*target, *attributes);
  TRY(upload.receive(line));
  if (upload.members != 0 && !dd.member.empty())
    return Error{Cause::Invalid, "A FOLDER GOES TO A LIBRARY, NOT TO A MEMBER"};
  const bool library = upload.members != 0 || !dd.member.empty();
  if (old && (library || old->partitioned())) return upload.store(allocations, ddname);

  dd.attributes = *attributes;
  dd.space_unit = SpaceUnit::Blocks;
  dd.block_length = attributes->block_size;
  dd.directory_blocks = library ? 44 + upload.members / 5 : 0;
  dd.primary = upload.blocks() + (library ? 100 + dd.directory_blocks : 0);
  dd.secondary = std::max(dd.primary / 2, 200U);
  if (old) return replace(allocations, *old, dd, upload);
  // It is cataloged only when it is complete.
  TRY(allocations.allocate(dd));
  TRY(upload.store(allocations, ddname));
  return allocations.unallocate(ddname, Disposition::Catalog);
}

Result<> get(OwnerLine& line, const std::vector<std::string>& request) {
  auto target = parse_target(request);
  if (!target) return target.error();
  AddressSpace space("GET", std::string(owner_id), &line);
  target->dd.status = Status::Shared;
  TRY(space.allocations.allocate(target->dd));
  DataSet& data_set = *space.allocations.data_set(ddname);
  if (!data_set.partitioned() || !target->dd.member.empty())
    return send_records(line, space.allocations, {}, target->binary);
  auto members = read_directory(data_set);
  if (!members) return members.error();
  for (const auto& [name, member] : *members) {
    line.send('M', name);
    TRY(send_records(line, space.allocations, name, target->binary));
  }
  return Done{};
}

}  // namespace os
