#include "os/data/maintenance.h"

#include <algorithm>

#include "os/data/catalog.h"
#include "os/data/directory.h"
#include "os/data/generations.h"
#include "os/data/protection.h"
#include "os/data/space.h"
#include "os/data/units.h"
#include "os/nucleus/clock.h"

namespace os {
namespace {

constexpr std::size_t longest_group_name = 35;

Result<> check_limit(const CatalogEntry& entry) {
  if (entry.kind != EntryKind::Group || entry.limit != 0) return Done{};
  return Error{Cause::Invalid, "THE LIMIT OF A GROUP IS 1 TO 255"};
}

// The entry of the place; with a volume, only if it points there.
std::optional<CatalogEntry> entry_for(const DataSetPlace& place) {
  const auto* entry = catalog_entry(place.dsname.view());
  if (!entry || (!place.volume.empty() && entry->volume != place.volume)) return {};
  return *entry;
}

bool is_on_disk(const CatalogEntry& entry) {
  return entry.kind == EntryKind::DataSet && entry.device_type != tape_type;
}

// Its passwords guard both names meanwhile.
Result<> relabel(DataSet& data_set, std::string_view new_name) {
  const std::string old_name(data_set.name());
  const bool guarded = right_without_password(old_name) != Right::Update;
  TRY(copy_passwords(old_name, new_name));
  auto renamed = data_set.vtoc->rename(data_set, new_name);
  if (guarded) (void)drop_passwords(renamed ? old_name : new_name);
  return renamed;
}

}  // namespace

Result<Use> Maintenance::look_at(const DataSetPlace& place) {
  auto volume = place.volume;
  for (const auto& entry : allocations_.entries()) {
    if (volume.empty() && entry.request.temporary && entry.request.dsname == place.dsname)
      volume = entry.request.volume;
  }
  TRY(allocations_.authorize(volume.empty() ? true_name(place.dsname.view()) : place.dsname.view(), false));
  // A data set that is being made or scratched is not to be seen.
  Lock lock(data_lock);
  auto found = locate(place.dsname.view(), volume.view());
  if (!found) return found.error();
  return Use(**found);
}

Result<Use> Maintenance::library_to_change(const DataSetPlace& place) {
  auto library = look_at(place);
  if (!library) return library;
  const auto name = (*library)->name();
  TRY(allocations_.ask_for_password(name, true));
  if (!is_free(name, &allocations_, false)) return in_use(name);
  return library;
}

Result<DataSetInfo> Maintenance::describe(const DataSetPlace& place) {
  auto found = look_at(place);
  if (!found) return found.error();
  DataSet& data_set = **found;
  const auto& label = data_set.label;
  const auto& geometry = *data_set.volume().geometry;
  DataSetInfo info{data_set.name(),
                   std::string_view(data_set.volume().serial),
                   geometry.device_type,
                   data_set.attributes(),
                   date_of(label.created),
                   date_of(label.expires),
                   date_of(label.referenced),
                   data_set.in_cylinders() ? SpaceUnit::Cylinders : SpaceUnit::Tracks,
                   static_cast<std::uint32_t>(data_set.extents.size()),
                   data_set.tracks(),
                   data_set.tracks_used(),
                   data_set.extents.empty() ? 0 : data_set.extents.front().count,
                   label.secondary_quantity,
                   geometry.heads,
                   label.block_size == 0 ? 0 : geometry.records_per_track(0, label.block_size)};
  bytes_of(label).copy(info.format1, sizeof info.format1);
  bytes_of(data_set.vtoc->format3_of(data_set)).copy(info.format3, sizeof info.format3);
  // The label is worth seeing even if the directory is damaged.
  (void)examine_directory(data_set, [&](const DirectoryBlocks& directory) {
    info.directory_blocks = directory.capacity();
    info.directory_blocks_used = directory.blocks_used();
    info.members = directory.members();
  });
  return info;
}

std::string Maintenance::as_shown(std::string dscb) const {
  const auto label = from_bytes<hw::Format1Dscb>(dscb);
  if (label.format != hw::Format1Dscb::id ||
      allocations_.authorize(without_trailing_blanks({label.name, sizeof label.name}), false))
    return dscb;
  hw::Format1Dscb shown{};
  std::ranges::fill(shown.name, ' ');
  std::ranges::copy(label.extents, shown.extents);
  shown.format = label.format;
  shown.next = label.next;
  return std::string(bytes_of(shown));
}

Result<Claim> Maintenance::take_for_change(std::string_view name) {
  TRY(allocations_.authorize_removal(name));
  TRY(allocations_.ask_for_password(name, true));
  auto control = claim(name, &allocations_, true);
  if (!control) return in_use(name);
  for (const auto& entry : allocations_.entries()) {
    if (entry.request.dsname.view() == name && entry.in_use.use_count() > 1) return in_use(name);
  }
  return control;
}

Result<> Maintenance::define(CatalogEntry entry) {
  const auto name = entry.dsname.view();
  TRY(check_permanent_name(name));
  TRY(allocations_.authorize(name, true));
  TRY(check_limit(entry));
  Lock lock(data_lock);
  entry.created = {};
  if (entry.kind == EntryKind::Alias) {
    TRY(allocations_.authorize(entry.related.view(), false));
    const auto* related = catalog_entry(entry.related.view());
    if (!related) return not_cataloged(entry.related.view());
    if (related->kind != EntryKind::DataSet)
      return Error{Cause::Invalid, join({entry.related.view(), " IS NOT A DATA SET, SO IT CANNOT HAVE AN ALIAS"})};
  } else if (entry.kind == EntryKind::Group) {
    if (name.size() > longest_group_name) return Error{Cause::Invalid, "THE NAME OF A GROUP HAS AT MOST 35 CHARACTERS"};
  } else if (entry.kind != EntryKind::DataSet || entry.volume.empty()) {
    return Error{Cause::Invalid, "THE ENTRY NAMES NO VOLUME"};
  } else if (Vtoc* vtoc = find_volume(entry.volume.view()); vtoc && is_on_disk(entry)) {
    entry.device_type = vtoc->volume.geometry->device_type;
  }
  TRY(add_entry(entry));
  return roll_off(name);
}

Result<> Maintenance::alter(const CatalogEntry& wanted) {
  const auto name = wanted.dsname.view();
  TRY(allocations_.authorize(name, true));
  Lock lock(data_lock);
  auto entry = entry_for(name);
  if (!entry) return not_cataloged(name);
  if (auto data_set = locate(name); is_on_disk(*entry) && data_set && entry->expires != wanted.expires) {
    if ((*data_set)->writing) return in_use(name);
    if ((*data_set)->frozen) return check_deletable(**data_set, {});
    (*data_set)->label.expires = stored_date(wanted.expires);
    TRY((*data_set)->vtoc->save(**data_set));
  }
  entry->owner = wanted.owner;
  entry->expires = wanted.expires;
  entry->limit = wanted.limit;
  entry->scratch = wanted.scratch;
  entry->empty = wanted.empty;
  TRY(check_limit(*entry));
  TRY(change_entry(*entry));
  const auto generations = generations_of(name);
  return generations.empty() ? Done{} : roll_off(generations.front());
}

Result<> Maintenance::erase_group(const CatalogEntry& group, EraseOptions options) {
  const auto generations = generations_of(group.dsname.view());
  if (!generations.empty() && !options.force)
    return Error{Cause::Invalid, join({"GROUP ", group.dsname.view(), " IS NOT EMPTY"})};
  for (const auto& name : generations) {
    TRY(allocations_.authorize_data(name, true));
    TRY(allocations_.authorize_removal(name));
    if (!is_free(name, &allocations_, true)) return in_use(name);
  }
  for (const auto& name : generations) {
    auto data_set = locate(name);
    const bool scratched = group.scratch && options.scratch && data_set;
    TRY(scratched ? delete_data_set(**data_set, options) : remove_entry(name));
    if (scratched) allocations_.forget(name);
  }
  return remove_entry(group.dsname.view());
}

Result<> Maintenance::erase(DataSetPlace place, EraseOptions options) {
  const auto name = place.dsname.view();
  auto control = take_for_change(name);
  if (!control) return control.error();
  Lock lock(data_lock);
  const auto entry = entry_for(place);
  if (!entry && (place.volume.empty() || !options.scratch)) return not_cataloged(name);
  if (entry && !options.purge && !has_expired(entry->expires, date_time().date()))
    return Error{Cause::NotAuthorized, join({name, " DOES NOT EXPIRE UNTIL ", date_text(entry->expires)})};
  if (entry && entry->kind == EntryKind::Group) return erase_group(*entry, options);
  if (entry && !is_on_disk(*entry)) return remove_entry(name);
  auto data_set = locate(name, place.volume.view());
  if (!data_set && (!entry || (options.scratch && !data_set.failed_with(Cause::NotFound)))) return data_set.error();
  if (!data_set || !(options.scratch || (*data_set)->pinned)) return remove_entry(name);
  TRY(delete_data_set(**data_set, options));
  allocations_.forget(name);
  return Done{};
}

Result<> Maintenance::move_entry(CatalogEntry entry, std::string_view new_name, DataSet* data_set) {
  const auto old_name = std::exchange(entry.dsname, new_name);
  TRY(add_entry(entry, traits_of(old_name.view()), data_set ? Certainty::InDoubt : Certainty::Sure));
  if (!data_set) return remove_entry(old_name.view());
  auto renamed = doubt_entry(old_name.view(), new_name);
  if (renamed) renamed = relabel(*data_set, new_name);
  settle_entry(old_name.view());
  settle_entry(new_name);
  return renamed ? roll_off(new_name) : renamed;
}

Result<> Maintenance::rename(DataSetPlace place, std::string_view new_name) {
  const auto name = place.dsname.view();
  TRY(check_permanent_name(new_name));
  auto control = take_for_change(name), new_control = take_for_change(new_name);
  TRY(control);
  TRY(new_control);
  Lock lock(data_lock);
  const auto entry = entry_for(place);
  if (entry && entry->kind == EntryKind::Alias) return move_entry(*entry, new_name, nullptr);
  auto data_set = locate(name, place.volume.view());
  if (!data_set) return data_set.error();
  TRY(check_deletable(**data_set, {.purge = true}));
  TRY(entry ? move_entry(*entry, new_name, *data_set) : relabel(**data_set, new_name));
  allocations_.forget(name);
  return Done{};
}

Result<> Maintenance::change_vtoc(DataSetPlace place, std::optional<std::string_view> new_name, bool purge) {
  const auto name = place.dsname.view();
  if (new_name) TRY(check_permanent_name(*new_name));
  auto control = take_for_change(name), new_control = take_for_change(new_name.value_or(name));
  TRY(control);
  TRY(new_control);
  Lock lock(data_lock);
  Vtoc* vtoc = find_volume(place.volume.view());
  if (!vtoc) return not_online(place.volume.view());
  auto data_set = locate(name, place.volume.view());
  if (!data_set) return data_set.error();
  TRY(check_deletable(**data_set, {.purge = purge}));
  TRY(new_name ? relabel(**data_set, *new_name) : vtoc->scratch(**data_set));
  allocations_.forget(name);
  return drop_passwords(name);
}

}  // namespace os
