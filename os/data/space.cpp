#include "os/data/space.h"

#include <algorithm>

#include "os/data/catalog.h"
#include "os/data/directory.h"
#include "os/data/records.h"

namespace os {
namespace {

constexpr unsigned default_tracks = 15, default_directory_blocks = 20, most_units = 0xFFFFFF;

bool suits(const Volume& volume, const Allocation& request) {
  if (!request.volume.empty() && request.volume.view() != volume.serial) return false;
  const auto unit = request.unit.view();
  for (std::string_view any_disk : {"", "SYSDA", "SYSALLDA", "SYSSQ", "DISK", "VIO", "WORK"}) {
    if (unit == any_disk) return true;
  }
  return unit == hexadecimal(volume.geometry->device_type, 4);
}

Result<> initialize(DataSet& data_set, const Allocation& request, unsigned directory_blocks) {
  // The tracks are formatted before the label points to them, so their earlier contents never show.
  TRY(directory_blocks != 0 ? format_directory(data_set, directory_blocks) : BlockWriter(data_set).finish());
  return request.normal == Disposition::Catalog ? catalog(data_set) : Done{};
}

Result<DataSet*> create_on(Vtoc& vtoc, std::string_view name, const Allocation& request) {
  const auto& geometry = *vtoc.volume.geometry;
  Attributes attributes = request.attributes;
  if (attributes.format != 0 && attributes.record_length != 0) {
    auto whole = completed(attributes, geometry);
    if (!whole) return whole.error();
    attributes = *whole;
  }
  unsigned directory_blocks = request.directory_blocks;
  if (directory_blocks == 0 && (attributes.organization == Organization::Partitioned || !request.member.empty()))
    directory_blocks = default_directory_blocks;
  if (directory_blocks != 0 && attributes.organization == Organization::Sequential)
    return Error{Cause::Invalid, "A SEQUENTIAL DATA SET HAS NO DIRECTORY"};
  attributes.organization = directory_blocks != 0 ? Organization::Partitioned : Organization::Sequential;

  unsigned primary = request.primary, secondary = request.secondary;
  if (std::max({primary, secondary, directory_blocks}) > most_units)
    return Error{Cause::Invalid, "THE SPACE QUANTITY IS TOO LARGE"};
  if (request.space_unit == SpaceUnit::Default) primary = secondary = default_tracks;
  if (request.space_unit == SpaceUnit::Cylinders) primary *= geometry.heads;
  if (request.space_unit == SpaceUnit::Blocks) {
    const unsigned per_track =
        request.block_length > geometry.largest_record ? 0 : geometry.records_per_track(0, request.block_length);
    if (per_track == 0) return Error{Cause::Invalid, "THE BLOCK LENGTH IS GREATER THAN A TRACK"};
    primary = (primary + per_track - 1) / per_track;
    secondary = (secondary + per_track - 1) / per_track;
  }
  auto reserved = vtoc.reserve(name, std::max(primary, 1U));
  if (!reserved) return reserved;
  DataSet& data_set = **reserved;
  data_set.set_attributes(attributes);
  data_set.label.allocation_unit =
      request.space_unit == SpaceUnit::Cylinders ? hw::ds1::in_cylinders : hw::ds1::in_tracks;
  data_set.label.secondary_quantity = secondary;
  if (auto outcome = initialize(data_set, request, directory_blocks); !outcome) {
    (void)vtoc.scratch(data_set);
    return outcome.error();
  }
  return reserved;
}

}  // namespace

Result<DataSet*> create_data_set(std::string_view name, const Allocation& request) {
  if (request.normal == Disposition::Catalog && is_cataloged(name))
    return Error{Cause::Exists, join({"DATA SET ", name, " ALREADY EXISTS"})};
  std::optional<Error> first_error;
  for (unsigned index = 1; index <= volumes().size(); ++index) {
    Vtoc& vtoc = *volumes()[index % volumes().size()];
    if (!suits(vtoc.volume, request)) continue;
    auto created = create_on(vtoc, name, request);
    if (created || created.error().cause != Cause::NoSpace) return created;
    if (!first_error) first_error = created.error();
  }
  return first_error.value_or(Error{Cause::Invalid, join({"NO MOUNTED VOLUME MATCHES UNIT '", request.unit.view(),
                                                          "' AND VOLUME '", request.volume.view(), "'"})});
}

Result<> delete_data_set(DataSet& data_set) {
  if (data_set.pinned) return Error{Cause::NotAuthorized, join({"THE SYSTEM NEEDS ", data_set.name()})};
  if (!data_set.claims.empty()) return Error{Cause::InUse, join({"DATA SET ", data_set.name(), " IS IN USE"})};
  TRY(uncatalog(data_set));
  return data_set.vtoc->scratch(data_set);
}

Result<> scratch_temporaries() {
  for (Vtoc* vtoc : volumes()) {
    auto& all = vtoc->data_sets();
    for (auto next = all.lower_bound(temporary_prefix);
         next != all.end() && next->first.starts_with(temporary_prefix);) {
      TRY(vtoc->scratch((next++)->second));
    }
  }
  return Done{};
}

}  // namespace os
