#include "os/data/space.h"

#include <algorithm>

#include "os/data/blocks.h"
#include "os/data/catalog.h"
#include "os/data/directory.h"
#include "os/data/enqueue.h"
#include "os/data/protection.h"
#include "os/data/units.h"
#include "os/nucleus/clock.h"

namespace os {
namespace {

constexpr unsigned default_tracks = 15, default_directory_blocks = 20, most_units = 0xFFFFFF;

struct Quantities {
  unsigned primary_tracks, secondary;
  bool in_cylinders;
};

unsigned divided_up(unsigned number, unsigned divisor) { return (number + divisor - 1) / divisor; }

Result<Quantities> quantities(const Allocation& request, const hw::Geometry& geometry) {
  unsigned primary = request.primary, secondary = request.secondary;
  if (std::max(primary, secondary) > most_units) return Error{Cause::Invalid, "THE SPACE QUANTITY IS TOO LARGE"};
  if (request.space_unit == SpaceUnit::Default) return Quantities{default_tracks, default_tracks, false};
  if (request.space_unit == SpaceUnit::Tracks) return Quantities{primary, secondary, false};
  if (request.space_unit == SpaceUnit::Blocks) {
    const unsigned per_track =
        request.block_length > geometry.largest_record ? 0 : geometry.records_per_track(0, request.block_length);
    if (per_track == 0) return Error{Cause::Invalid, "THE BLOCK LENGTH IS GREATER THAN A TRACK"};
    const unsigned per_unit = request.round ? per_track * geometry.heads : per_track;
    primary = divided_up(primary, per_unit);
    secondary = divided_up(secondary, per_unit);
    if (!request.round) return Quantities{primary, secondary, false};
  }
  return Quantities{primary * geometry.heads, secondary, true};
}

// The tracks are formatted before the label points to them, so their earlier contents never show.
Result<> initialize(DataSet& data_set, unsigned tracks, bool contiguous, unsigned directory_blocks) {
  TRY(data_set.vtoc->add_tracks(data_set, std::max(tracks, 1U), contiguous));
  auto formatted =
      directory_blocks != 0 ? format_directory(data_set, directory_blocks) : BlockWriter(data_set).finish();
  if (formatted.failed_with(Cause::NoSpace))
    return Error{Cause::Invalid, join({"THE DIRECTORY OF ", data_set.name(), " IS LARGER THAN ITS SPACE"})};
  TRY(formatted);
  return data_set.vtoc->save(data_set);
}

Result<DataSet*> create_on(Vtoc& vtoc, const Allocation& request, Attributes attributes, unsigned directory_blocks,
                           std::string_view owner, bool lenient) {
  const auto& geometry = *vtoc.volume.geometry;
  // A blocked format's record length may yet come from the program.
  if (attributes.format != 0 &&
      (attributes.record_length != 0 || (attributes.block_size != 0 && !(attributes.format & recfm::blocked)))) {
    auto whole = completed(attributes, geometry.largest_record);
    if (!whole && (!lenient || attributes.block_size > geometry.largest_record)) return whole.error();
    if (whole) attributes = *whole;
  }
  auto space = quantities(request, geometry);
  if (!space) return space.error();
  auto reserved = vtoc.reserve(request.dsname.view());
  if (!reserved) return reserved;
  DataSet& data_set = **reserved;
  data_set.set_attributes(attributes);
  const auto deletes = [](Disposition each) { return each == Disposition::Default || each == Disposition::Delete; };
  data_set.provisional = deletes(request.normal) && deletes(request.abnormal);
  data_set.label.expires = stored_date(request.expires);
  data_set.label.allocation_unit = space->in_cylinders ? hw::ds1::in_cylinders : hw::ds1::in_tracks;
  data_set.label.secondary_quantity = space->secondary;
  auto outcome = request.normal == Disposition::Catalog ? catalog(data_set, owner, Certainty::InDoubt) : Done{};
  if (outcome) outcome = initialize(data_set, space->primary_tracks, request.contiguous, directory_blocks);
  if (!outcome) (void)vtoc.scratch(data_set);
  settle_entry(request.dsname.view());
  return outcome ? reserved : outcome.error();
}

Result<> overwrite(DataSet& data_set) {
  const Use use(data_set);
  const Record zeros{{}, std::string(data_set.volume().geometry->largest_record, 0)};
  for (unsigned track = 0; track < data_set.tracks(); ++track)
    TRY(data_set.volume().format(data_set.track(track), 0, {&zeros, 1}));
  return Done{};
}

}  // namespace

Result<> check_permanent_name(std::string_view name) {
  if (is_data_set_name(name) && !name.starts_with(temporary_prefix)) return Done{};
  return Error{Cause::Invalid, join({"INVALID DATA SET NAME ", name})};
}

Result<DataSet*> create_data_set(const Allocation& request, std::string_view owner, bool lenient) {
  Attributes attributes = request.attributes;
  const auto wanted = attributes.organization;
  if (wanted != Organization::Unknown && wanted != Organization::Sequential && wanted != Organization::Partitioned)
    return Error{Cause::Invalid, join({"DSORG ", organization_text(wanted), " IS NOT SUPPORTED"})};
  unsigned directory_blocks = request.directory_blocks;
  if (directory_blocks == 0 && (wanted == Organization::Partitioned || !request.member.empty()))
    directory_blocks = default_directory_blocks;
  if (directory_blocks != 0 && wanted == Organization::Sequential)
    return Error{Cause::Invalid, "A SEQUENTIAL DATA SET HAS NO DIRECTORY"};
  if (directory_blocks > most_directory_blocks)
    return Error{Cause::Invalid, join({"A DIRECTORY HAS AT MOST ", decimal(most_directory_blocks), " BLOCKS"})};
  attributes.organization = directory_blocks != 0 ? Organization::Partitioned : Organization::Sequential;

  auto candidates = volumes_for(request.unit.view(), request.volume.view());
  if (!candidates) return candidates.error();
  std::optional<Error> first_error;
  for (Vtoc* vtoc : *candidates) {
    auto created = create_on(*vtoc, request, attributes, directory_blocks, owner, lenient);
    if (created || (created.failed_with(Cause::Exists) && !request.temporary)) return created;
    if (!first_error) first_error = created.error();
  }
  return *first_error;
}

Result<> resize(DataSet& data_set, std::int32_t tracks, std::int32_t secondary_tracks) {
  TRY(check_deletable(data_set, {.purge = true}));
  if (!data_set.is_native() && data_set.tracks_used() != 0)
    return Error{Cause::Invalid, join({data_set.name(), " WAS WRITTEN BY ANOTHER SYSTEM"})};
  const Use use(data_set);
  const unsigned before = data_set.tracks(), unit = data_set.in_cylinders() ? data_set.volume().geometry->heads : 1;
  if (secondary_tracks >= 0)
    data_set.label.secondary_quantity = divided_up(std::min<unsigned>(secondary_tracks, most_units), unit);
  // The end-of-file record may be on the track behind the last block.
  if (const unsigned least = data_set.tracks_used() + 1; tracks <= 0 && least < before)
    return data_set.vtoc->release(data_set, before - std::min(0U - static_cast<unsigned>(tracks), before - least));
  if (tracks > 0) TRY(data_set.vtoc->add_tracks(data_set, divided_up(tracks, unit) * unit, false));
  const Record end_of_file;
  Result<> outcome = Done{};
  for (unsigned track = before; outcome && track < data_set.tracks(); ++track)
    outcome = data_set.volume().format(data_set.track(track), 0, {&end_of_file, 1});
  if (outcome) outcome = data_set.vtoc->save(data_set);
  if (!outcome) data_set.vtoc->give_back(data_set, before);
  return outcome;
}

Result<> check_deletable(const DataSet& data_set, EraseOptions options) {
  if (data_set.pinned) return Error{Cause::NotAuthorized, join({"THE SYSTEM NEEDS ", data_set.name()})};
  if (data_set.frozen) return Error{Cause::Invalid, join({"THE LABEL OF ", data_set.name(), " CAN ONLY BE READ HERE"})};
  if (data_set.users != 0) return in_use(data_set.name());
  const auto expires = date_of(data_set.label.expires);
  if (!options.purge && !has_expired(expires, date_time().date()))
    return Error{Cause::NotAuthorized, join({data_set.name(), " DOES NOT EXPIRE UNTIL ", date_text(expires)})};
  return Done{};
}

Result<> delete_data_set(DataSet& data_set, EraseOptions options) {
  TRY(check_deletable(data_set, options));
  // No one may open it while this sleeps.
  data_set.system_only = true;
  auto outcome = options.overwrite ? overwrite(data_set) : Done{};
  const std::string name(data_set.name());
  if (outcome && is_cataloged(data_set)) outcome = doubt_entry(name, name);
  if (outcome) outcome = data_set.vtoc->scratch(data_set);
  if (outcome) (void)drop_passwords(name);
  settle_entry(name);
  for (Vtoc* vtoc : volumes()) {
    if (vtoc->find(name) == &data_set) data_set.system_only = false;
  }
  return outcome;
}

Result<> keep(DataSet& data_set) {
  if (!std::exchange(data_set.provisional, false)) return Done{};
  auto saved = data_set.vtoc->save(data_set);
  data_set.provisional = !saved;
  return saved;
}

Result<> scratch_temporaries() {
  for (Vtoc* vtoc : volumes()) {
    auto& all = vtoc->data_sets();
    for (auto next = all.begin(); next != all.end();) {
      DataSet& data_set = (next++)->second;
      if (data_set.name().starts_with(temporary_prefix) || (data_set.provisional && !is_cataloged(data_set))) {
        TRY(vtoc->scratch(data_set));
      } else {
        TRY(keep(data_set));
      }
    }
  }
  return Done{};
}

}  // namespace os
