#include "os/data/catalog.h"

#include <set>

#include "disks/system_records.h"
#include "os/data/system_files.h"
#include "os/data/units.h"
#include "os/nucleus/clock.h"
#include "os/nucleus/storage.h"

namespace os {
namespace {

static_assert(offsetof(CatalogEntry, kind) == offsetof(hw::system_records::CatalogSlot, kind));

struct Stored {
  // On disk the heir has the place that `related` has in an alias.
  static Stored from(unsigned slot, std::string_view bytes) {
    Stored stored{from_bytes<CatalogEntry>(bytes), from_bytes<Traits>(bytes.substr(sizeof(CatalogEntry))), {}, slot};
    if (stored.entry.kind == EntryKind::DataSet) stored.heir = std::exchange(stored.entry.related, {}).view();
    return stored;
  }
  std::string bytes() const {
    auto written = entry;
    if (entry.kind == EntryKind::DataSet) written.related = std::string_view(heir);
    return join({bytes_of(written), bytes_of(traits)});
  }

  CatalogEntry entry;
  Traits traits;
  std::string heir;  // Not empty while the entry is in doubt.
  unsigned slot;
};

SlotFile file;
std::map<Name<44>, Stored> entries;
std::set<Name<44>> aliases;

void remember(const Stored& stored) {
  entries[stored.entry.dsname] = stored;
  if (stored.entry.kind == EntryKind::Alias) aliases.insert(stored.entry.dsname);
}

Result<> change(std::string_view name, const std::function<void(Stored&)>& how) {
  if (!catalog_entry(name)) return not_cataloged(name);
  auto stored = entries[name];
  how(stored);
  TRY(file.put(stored.slot, stored.bytes()));
  remember(stored);
  return Done{};
}

Result<> forget(const Name<44>& name) {
  TRY(file.remove(entries[name].slot));
  aliases.erase(name);
  entries.erase(name);
  return Done{};
}

std::string_view take_qualifier(std::string_view& name) {
  const auto qualifier = name.substr(0, name.find('.'));
  name.remove_prefix(std::min(name.size(), qualifier.size() + 1));
  return qualifier;
}

bool is_under(std::string_view name, std::string_view level) {
  while (!level.empty() && !name.empty()) {
    const auto wanted = take_qualifier(level), found = take_qualifier(name);
    if (wanted != found && wanted != "*") return false;
  }
  return level.empty();
}

}  // namespace

Result<> open_catalog() {
  TRY(file.open(catalog_name, "HALFWORD CATALOG 2", [](unsigned slot, std::string_view bytes) -> Result<> {
    remember(Stored::from(slot, bytes));
    return Done{};
  }));
  std::vector<Name<44>> in_doubt;
  for (const auto& [name, stored] : entries) {
    if (!stored.heir.empty()) in_doubt.push_back(name);
  }
  for (const auto& name : in_doubt) settle_entry(name.view());
  for (auto& [key, data_set] : system_volume().data_sets()) {
    const auto name = data_set.name();
    if (name == "SYS1.NUCLEUS" || name == "SYS1.LINKLIB" || name == "SYS1.PROCLIB" || name == "SYS1.UADS")
      data_set.pinned = true;
    if (name.starts_with("SYS1.") && !catalog_entry(name)) TRY(catalog(data_set));
  }
  return Done{};
}

Error not_cataloged(std::string_view name) { return {Cause::NotFound, join({"DATA SET ", name, " NOT IN CATALOG"})}; }

const CatalogEntry* catalog_entry(std::string_view name) {
  auto found = entries.find(name);
  return found == entries.end() ? nullptr : &found->second.entry;
}

std::string true_name(std::string_view name) {
  const auto* entry = catalog_entry(name);
  return std::string(entry && entry->kind == EntryKind::Alias ? entry->related.view() : name);
}

void scan_catalog(std::string_view level, std::string_view after,
                  const std::function<bool(const CatalogEntry&)>& visit) {
  const auto start = level.substr(0, level.find('*'));
  for (auto next = after.empty() ? entries.lower_bound(start) : entries.upper_bound(after);
       next != entries.end() && next->first.padded().starts_with(start); ++next) {
    if (is_under(next->first.view(), level) && !visit(next->second.entry)) return;
  }
}

std::vector<CatalogEntry> aliases_of(std::string_view name) {
  const Name<44> wanted(name);
  std::vector<CatalogEntry> found;
  for (const auto& alias : aliases) {
    if (const auto& entry = entries[alias].entry; entry.related == wanted) found.push_back(entry);
  }
  return found;
}

Traits traits_of(std::string_view name) {
  const auto found = entries.find(name);
  return found == entries.end() ? Traits{} : found->second.traits;
}

Result<> change_traits(std::string_view name, Traits traits) {
  return change(name, [&](Stored& stored) { stored.traits = traits; });
}

Result<> add_entry(CatalogEntry entry, Traits traits, Certainty certainty) {
  if (entries.contains(entry.dsname))
    return Error{Cause::Exists, join({"THE NAME ", entry.dsname.view(), " IS ALREADY CATALOGED"})};
  if (storage_is_short()) return Error{Cause::NoSpace, "THE SYSTEM HAS NO STORAGE FOR ANOTHER CATALOG ENTRY"};
  if (!entry.created) entry.created = date_time().date();
  Stored stored{entry, traits, std::string(certainty == Certainty::InDoubt ? entry.dsname.view() : ""), 0};
  auto slot = file.add(stored.bytes());
  if (!slot) return slot.error();
  stored.slot = *slot;
  remember(stored);
  return Done{};
}

Result<> change_entry(const CatalogEntry& entry) {
  return change(entry.dsname.view(), [&](Stored& stored) { stored.entry = entry; });
}

Result<> doubt_entry(std::string_view name, std::string_view heir) {
  return change(name, [&](Stored& stored) { stored.heir = heir; });
}

// What cannot be written now stays in doubt, for the next IPL.
void settle_entry(std::string_view name) {
  if (!catalog_entry(name) || entries[name].heir.empty()) return;
  const auto stored = entries[name];
  Vtoc* vtoc = find_volume(stored.entry.volume.view());
  if (!vtoc) return;
  if (vtoc->find(name)) return void(doubt_entry(name, {}));
  if (stored.heir != name && catalog_entry(stored.heir)) {
    for (auto& alias : aliases_of(name)) {
      alias.related = std::string_view(stored.heir);
      if (!change_entry(alias)) return;
    }
  }
  (void)remove_entry(name);
}

Result<> remove_entry(std::string_view name) {
  if (!catalog_entry(name)) return not_cataloged(name);
  const Name<44> key(name);
  for (const auto& alias : aliases_of(name)) TRY(forget(alias.dsname));
  return forget(key);
}

Result<DataSet*> locate(std::string_view name, std::string_view volume) {
  if (volume.empty()) {
    const auto* entry = catalog_entry(true_name(name));
    if (!entry) return not_cataloged(name);
    if (entry->kind == EntryKind::Group) return Error{Cause::Invalid, join({name, " IS A GENERATION DATA GROUP"})};
    if (entry->device_type == tape_type)
      return Error{Cause::Invalid, join({name, " IS ON TAPE ", entry->volume.view()})};
    name = entry->dsname.view();
    volume = entry->volume.view();
  }
  Vtoc* vtoc = find_volume(volume);
  if (!vtoc) return not_online(volume);
  if (DataSet* data_set = vtoc->find(name)) return data_set;
  return Error{Cause::NotFound, join({"DATA SET ", name, " IS NOT ON VOLUME ", volume}), 0x21304};
}

bool is_cataloged(const DataSet& data_set) {
  const auto* entry = catalog_entry(data_set.name());
  return entry && entry->kind == EntryKind::DataSet && entry->volume.view() == data_set.volume().serial;
}

Result<> catalog(const DataSet& data_set, std::string_view owner, Certainty certainty) {
  if (is_cataloged(data_set)) return Done{};
  const Volume& volume = data_set.volume();
  return add_entry({data_set.name(),
                    {},
                    owner,
                    std::string_view(volume.serial),
                    volume.geometry->device_type,
                    0,
                    date_of(data_set.label.created),
                    date_of(data_set.label.expires)},
                   {}, certainty);
}

}  // namespace os
