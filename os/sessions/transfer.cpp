#include "os/sessions/transfer.h"

#include "os/data/catalog.h"
#include "os/data/directory.h"
#include "os/data/generations.h"
#include "os/nucleus/program.h"
#include "os/services/transmissions.h"
#include "os/sessions/upload.h"

namespace os {
namespace {

constexpr std::string_view ddname = XmiRequest::ddname;
constexpr unsigned spare_directory_blocks = 44, members_per_block = 5, least_secondary = 15;

struct Target {
  Allocation dd;
  TransferMode mode = TransferMode::Text;
  bool packed = false;  // The bytes are a transmission of the data set.
};

Result<> set_name(Allocation& dd, const std::string& text) {
  auto parts = words(text, "'()");
  if (parts.size() == 2 && is_relative_generation(parts[1])) {
    auto name = generation_name(parts[0], generations_of(parts[0]), parts[1]);
    if (!name) return name.error();
    parts = {*name};
  }
  if (parts.empty() || parts.size() > 2 || !is_data_set_name(parts[0]) ||
      (parts.size() == 2 && !is_simple_name(parts[1])))
    return Error{Cause::Invalid, "INVALID DATA SET NAME " + text};
  dd.dsname = std::string_view(parts[0]);
  if (parts.size() == 2) dd.member = std::string_view(parts[1]);
  return Done{};
}

Result<> set_option(Allocation& dd, const std::string& text) {
  const auto pair = words(text, "=");
  const auto number = pair.size() == 2 ? parse_decimal(pair[1]).value_or(0) : 0;
  if (pair.size() == 2 && pair[0] == "RECFM" && parse_record_format(pair[1])) {
    dd.attributes.format = *parse_record_format(pair[1]);
  } else if (pair.size() == 2 && pair[0] == "VOLUME" && pair[1].size() <= 6) {
    dd.volume = std::string_view(pair[1]);
  } else if (number != 0 && number <= largest_block && (pair[0] == "LRECL" || pair[0] == "BLKSIZE")) {
    (pair[0] == "LRECL" ? dd.attributes.record_length : dd.attributes.block_size) = static_cast<std::uint16_t>(number);
  } else {
    return Error{Cause::Invalid, "INVALID OR UNSUPPORTED " + text};
  }
  return Done{};
}

Result<Target> parse_target(const std::vector<std::string>& request) {
  if (request.size() < 3) return Error{Cause::Invalid, "THE REQUEST NAMES NO DATA SET"};
  using enum TransferMode;
  Target target{{}, request[2] == "BINARY" ? Binary : request[2] == "RECORDS" ? Records : Text};
  target.packed = request[2] == "NETDATA";
  target.dd.ddname = ddname;
  TRY(set_name(target.dd, request[1]));
  for (std::size_t index = 3; index < request.size(); ++index) TRY(set_option(target.dd, request[index]));
  return target;
}

// As EDIT chooses them. Binary data with no attributes is kept in a form that pads nothing.
Attributes default_attributes(const Target& target) {
  const auto qualifier = words(target.dd.dsname.view(), ".").back();
  const auto& given = target.dd.attributes;
  if (given.is(recfm::undefined)) return {};
  if (target.mode == TransferMode::Records && !given.is(recfm::fixed))
    return {{}, recfm::variable | recfm::blocked, largest_block - 4, largest_block};
  if (target.mode == TransferMode::Binary && given.record_length == 0 && qualifier != "OBJ")
    return {{}, recfm::undefined, 0, 0};
  return attributes_for_type(qualifier);
}

// Null for a tape or a whole group.
DataSet* allocated_data_set(const Allocations& allocations) {
  auto found = allocations.data_sets(ddname);
  return found && found->size() == 1 ? &*found->front() : nullptr;
}

Result<> store(const Upload& upload, DataSet& data_set, Attributes attributes) {
  if (upload.members() != 0) return upload.store_members(data_set);
  auto output = open_on_disk(data_set, {}, Access::Write,
                             {.attributes = attributes, .least_tracks = upload.tracks(*data_set.volume().geometry)});
  return output ? upload.store_sequential(**output) : output.error();
}

Result<> store_new(const Upload& upload, Allocations& allocations, Allocation dd) {
  const auto& geometry = hw::geometry_3380;
  const unsigned tracks = upload.tracks(geometry);
  dd.space_unit = SpaceUnit::Tracks;
  dd.directory_blocks = upload.members() == 0 ? 0 : spare_directory_blocks + upload.members() / members_per_block;
  dd.primary =
      tracks + (upload.members() == 0 ? 0 : least_secondary + dd.directory_blocks / geometry.records_per_track(8, 256));
  dd.secondary = std::max(tracks / 2, least_secondary);
  TRY(allocations.allocate(dd));
  DataSet* data_set = allocated_data_set(allocations);
  if (!data_set) return Error{Cause::Invalid, join({dd.volume.view(), " IS A TAPE"})};
  return store(upload, *data_set, dd.attributes);
}

Result<> send_records(OwnerLine& line, Allocations& allocations, std::string_view member, TransferMode mode) {
  auto file = allocations.open(ddname, Access::Read, member, {});
  if (!file) return file.error();
  const bool trim = mode == TransferMode::Text && (*file)->attributes.is(recfm::fixed);
  for (auto record = (*file)->read(); !record.at_end(); record = (*file)->read()) {
    if (!record) return record.error();
    line.write(trim ? without_trailing_blanks(*record) : *record);
  }
  return Done{};
}

Result<> run_packer(AddressSpace& space, const Allocation& dd, bool packs) {
  const XmiRequest request{packs, {dd.dsname.view(), dd.volume.view()}, dd.member};
  const auto ended = run_program(space, XmiRequest::program, bytes_of(request));
  if (ended.kind == Completion::Kind::Returned && ended.code == 0) return Done{};
  return Error{Cause::Invalid,
               ended.abended() ? join({"ABEND ", ended.abend_code(), " ", ended.reason}) : ended.reason};
}

Result<> put_packed(OwnerLine& line, AddressSpace& space, const Allocation& dd) {
  constexpr std::uint16_t half_track = 23476;
  Allocation file;
  file.ddname = ddname;
  file.attributes = {Organization::Sequential, recfm::undefined, 0, half_track};
  Upload upload(TransferMode::Binary, file.attributes);
  TRY(upload.receive(line, {}));
  TRY(store_new(upload, space.allocations, file));
  return run_packer(space, dd, false);
}

}  // namespace

Result<> put(OwnerLine& line, const std::vector<std::string>& request) {
  auto target = parse_target(request);
  if (!target) return target.error();
  auto& dd = target->dd;
  AddressSpace space("PUT", std::string(owner_id), &line);
  if (target->packed) return put_packed(line, space, dd);
  auto found = locate(dd.dsname.view(), dd.volume.view());
  if (!found && (!found.failed_with(Cause::NotFound) || (!dd.volume.empty() && catalog_entry(dd.dsname.view()))))
    return found.error();
  DataSet* old = nullptr;
  if (found) {
    TRY(space.allocations.authorize_data((*found)->name(), true));
    dd.status = (*found)->partitioned() ? Status::Shared : Status::Old;
    TRY(space.allocations.allocate(dd));
    old = allocated_data_set(space.allocations);
  }
  const bool has_attributes = old && old->attributes().format != 0;
  auto attributes = completed(merged(dd.attributes, has_attributes ? old->attributes() : default_attributes(*target)),
                              old ? old->volume().geometry->largest_record : largest_block);
  if (!attributes) return attributes.error();
  dd.attributes = *attributes;
  Upload upload(target->mode, *attributes);
  TRY(upload.receive(line, dd.member.view()));
  if (old) return store(upload, *old, *attributes);
  // An entry whose data set is gone does not stand in the way.
  if (Lock lock(data_lock); locate(dd.dsname.view()).error().abend != 0) TRY(remove_entry(true_name(dd.dsname.view())));
  // It is cataloged only when it is complete.
  TRY(store_new(upload, space.allocations, dd));
  return space.allocations.unallocate(ddname, Disposition::Catalog);
}

Result<> get(OwnerLine& line, const std::vector<std::string>& request) {
  auto target = parse_target(request);
  if (!target) return target.error();
  AddressSpace space("GET", std::string(owner_id), &line);
  if (target->packed) {
    TRY(run_packer(space, target->dd, true));
    return send_records(line, space.allocations, {}, TransferMode::Binary);
  }
  target->dd.status = Status::Shared;
  TRY(space.allocations.allocate(target->dd));
  DataSet* data_set = allocated_data_set(space.allocations);
  if (!data_set || !data_set->partitioned() || !target->dd.member.empty())
    return send_records(line, space.allocations, {}, target->mode);
  line.send('M', {});
  for (auto after = Name<8>::lowest();;) {
    auto next = list_members(*data_set, after, 1);
    if (!next) return next.error();
    if (next->empty()) return Done{};
    after = next->front().name;
    line.send('M', after.view());
    TRY(send_records(line, space.allocations, after.view(), target->mode));
  }
}

}  // namespace os
