// The services that take a CAMLST: LOCATE, CATALOG, OBTAIN, SCRATCH and RENAME.
#include <algorithm>

#include "os/access/access.h"
#include "os/access/devices.h"
#include "os/access/services.h"
#include "os/data/catalog.h"
#include "os/data/generations.h"
#include "os/data/maintenance.h"
#include "os/data/units.h"

namespace os::mvs {
namespace {

struct Camlst {
  static constexpr std::uint32_t catalog = 0x20000000, recatalog = 0x10000000, uncatalog = 0x08000000,
                                 by_block = 0x02000000, seek = 0x00800000, index_work = 0x003900FF | 0x8000,
                                 override_date = 0x1000, vsam = 0x0100;

  std::uint32_t options, first, second, third;
};

// With one volume.
struct VolumeList {
  hw::Be16 count;
  hw::Be32 unit;
  Name<6> serial;
  hw::Be16 file_number;  // Its second byte is where SCRATCH and RENAME put their status.
};

std::string name_at(Caller& caller, std::uint32_t address) {
  const auto name = caller.load<Name<44>>(address);
  return std::string(name.padded().substr(0, name.padded().find(' ')));
}

std::uint32_t locate(Caller& caller, const Camlst& list) {
  constexpr std::size_t area_size = 265;
  auto name = name_at(caller, list.first);
  if (const auto open = name.find('('); open != name.npos && name.ends_with(')')) {
    const auto group = name.substr(0, open), relative = name.substr(open + 1, name.size() - open - 2);
    if (!is_relative_generation(relative) || !caller.space.allocations.authorize(group, false)) return 8;
    auto absolute = generation_name(group, generations_of(group), relative);
    if (!absolute) return 8;
    name = *absolute;
  }
  name = true_name(name);
  if (!caller.space.allocations.authorize(name, false)) return 8;
  caller.store(list.first, Name<44>(name).padded());
  const CatalogEntry* entry = catalog_entry(name);
  if (!entry || entry->kind != EntryKind::DataSet) return entry ? 12 : 8;
  std::string area(bytes_of(VolumeList{1, os::unit_type(entry->device_type), entry->volume, entry->file_number}));
  area.resize(area_size);
  caller.store(list.third, area);
  return 0;
}

Result<> change_catalog(Caller& caller, const Camlst& list) {
  constexpr std::uint32_t tape_class = 0x8000;
  Maintenance maintenance(caller.space.allocations);
  const auto name = name_at(caller, list.first);
  const auto volumes = list.options & Camlst::uncatalog ? VolumeList{} : caller.load<VolumeList>(list.third);
  if (caller.failed()) return Done{};
  if (!(list.options & Camlst::uncatalog) && (volumes.count != 1 || volumes.serial.empty()))
    return Error{Cause::Invalid, {}};
  if (!(list.options & Camlst::catalog)) TRY(maintenance.erase(name, {.scratch = false}));
  if (list.options & Camlst::uncatalog) return Done{};
  CatalogEntry entry;
  entry.dsname = std::string_view(name);
  entry.volume = volumes.serial;
  entry.file_number = volumes.file_number;
  entry.device_type = volumes.unit & tape_class ? tape_type : hw::geometry_3380.device_type;
  return maintenance.define(entry);
}

// Returns the key and data, and then the address.
Result<std::string> read_dscb(Caller& caller, const Camlst& list, Vtoc& vtoc) {
  constexpr unsigned length = hw::dscb_key_length + hw::dscb_data_length;
  if (list.options & Camlst::seek) {
    const auto address = caller.load<hw::Cchhr>(list.first);
    const auto& format4 = vtoc.format4();
    const unsigned track = vtoc.volume.track_of({address.cylinder, address.head});
    if (track < vtoc.volume.track_of(format4.vtoc.first) || track > vtoc.volume.track_of(format4.vtoc.last) ||
        address.record == 0 || address.record > format4.dscbs_per_track)
      return Error{Cause::Invalid, {}};
    auto dscb = vtoc.volume.read(track, address.record, length);
    return dscb ? Maintenance(caller.space.allocations).as_shown(*dscb) : dscb;
  }
  const auto name = caller.load<Name<44>>(list.first);
  if (std::ranges::count(name.padded(), hw::Format4Dscb::key_byte) == hw::dscb_key_length)
    return join({bytes_of(vtoc.format4()).substr(hw::dscb_key_length), bytes_of(vtoc.address_of(0))});
  const DataSet* data_set = caller.space.allocations.authorize(name.view(), false) ? vtoc.find(name.view()) : nullptr;
  if (!data_set) return Error{Cause::NotFound, {}};
  return join({bytes_of(data_set->label).substr(hw::dscb_key_length), bytes_of(vtoc.address_of(data_set->slot))});
}

void change_vtoc(Caller& caller, bool renames) {
  const auto list = caller.load<Camlst>(caller.gpr(1));
  const auto volumes = caller.load<VolumeList>(list.third);
  const auto name = name_at(caller, list.first), new_name = renames ? name_at(caller, list.second) : "";
  if (caller.failed()) return;
  caller.gpr(15) = 12;
  if (volumes.count != 1) return;
  const auto changed = Maintenance(caller.space.allocations)
                           .change_vtoc({name, volumes.serial.view()},
                                        renames ? std::optional<std::string_view>(new_name) : std::nullopt,
                                        renames || (list.options & Camlst::override_date));
  const std::uint8_t status = changed                                     ? 0
                              : changed.failed_with(Cause::NotFound)      ? 1
                              : changed.failed_with(Cause::NotAuthorized) ? (changed.error().abend != 0 ? 8 : 3)
                              : changed.failed_with(Cause::Exists)        ? 3
                              : changed.failed_with(Cause::InUse)         ? 7
                              : !find_volume(volumes.serial.view())       ? 5
                                                                          : 4;
  caller.store(list.third + sizeof volumes - 1, bytes_of(status));
  caller.gpr(15) = status == 0 ? 0 : status == 5 ? 4 : 8;
  refresh_tiot(caller);
}

}  // namespace

// SVC 26
void catalog_svc(Caller& caller) {
  auto list = from_bytes<Camlst>(caller.fetch(caller.gpr(1), offsetof(Camlst, third)));
  if (list.options & (Camlst::vsam | Camlst::by_block | Camlst::index_work))
    return caller.abend(0x11A, "SVC 26 ONLY LOCATES, CATALOGS AND UNCATALOGS BY NAME, WITH A CAMLST");
  if (!(list.options & Camlst::uncatalog)) list = caller.load<Camlst>(caller.gpr(1));
  caller.gpr(0) = 0;
  if (!(list.options & (Camlst::catalog | Camlst::recatalog | Camlst::uncatalog))) {
    caller.gpr(15) = locate(caller, list);
    return;
  }
  const auto changed = change_catalog(caller, list);
  caller.gpr(15) = changed                               ? 0
                   : changed.failed_with(Cause::NoSpace) ? 20
                   : changed.failed_with(Cause::Invalid) ? 28
                                                         : 8;
}

// SVC 27
void obtain_svc(Caller& caller) {
  const auto list = caller.load<Camlst>(caller.gpr(1));
  Lock lock(data_lock);
  Vtoc* vtoc = find_volume(caller.load<Name<6>>(list.second).view());
  caller.gpr(15) = 4;
  if (!vtoc) return;
  auto dscb = read_dscb(caller, list, *vtoc);
  if (dscb) caller.store(list.third, *dscb);
  caller.gpr(15) = dscb ? 0 : dscb.failed_with(Cause::NotFound) ? 8 : dscb.failed_with(Cause::Invalid) ? 20 : 12;
}

// SVC 29
void scratch_svc(Caller& caller) { change_vtoc(caller, false); }

// SVC 30
void rename_svc(Caller& caller) { change_vtoc(caller, true); }

}  // namespace os::mvs
