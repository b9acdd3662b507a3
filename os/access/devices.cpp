#include "os/access/devices.h"

#include <algorithm>

#include "os/access/open_dcb.h"
#include "os/access/services.h"
#include "os/data/catalog.h"
#include "os/data/units.h"
#include "os/mvs/supervisor.h"

namespace os::mvs {
namespace {

using Allocated = Allocations::Entry;

struct TiotHeader {
  Name<8> job, step, procedure_step;
};

struct TiotEntry {
  static constexpr std::uint8_t unused = 0x80;                     // TIOESTTA
  static constexpr std::uint8_t terminal = 0x20, on_spool = 0x02;  // TIOELINK

  std::uint8_t length = 20, status = unused, devices = 0, kind = 0;
  char ddname[8] = {};
  hw::Be24 jfcb = 0;
  std::uint8_t other_status[2] = {};
  hw::Be24 ucb = 0;
};
static_assert(sizeof(TiotEntry) == TiotEntry{}.length);

constexpr unsigned most_entries = (blocks_address - tiot_address - sizeof(TiotHeader) - 4) / sizeof(TiotEntry);

// TIOEJFCB points at a prefix.
struct PrefixedJfcb {
  std::uint8_t prefix[16];
  Jfcb jfcb;
};

struct Ucb {
  std::uint8_t unused1[2] = {}, id = 0xFF, status = 0x88;
  hw::Be16 address;
  std::uint8_t unused2[7] = {};
  Name<3> name;
  hw::Be32 type;
  std::uint8_t unused3[8] = {};
  Name<6> volume;
  std::uint8_t rest[30] = {};
};
static_assert(offsetof(Ucb, volume) == 28);

struct DebStart {
  hw::Be32 task, next;
  std::uint8_t status[4], options, unused1[3];
  std::uint8_t extents, unused2[7];
  std::uint8_t id;
  hw::Be24 dcb;
  std::uint8_t extent_scale, unused3[3];
};
static_assert(sizeof(DebStart) == 32);

struct DebExtent {
  hw::Be32 ucb;
  hw::Be16 bin;
  hw::Cchh first, last;
  hw::Be16 tracks;
};
static_assert(sizeof(DebExtent) == 16);

// MBBCCHHR
struct FullAddress {
  std::uint8_t extent;
  hw::Be16 bin;
  hw::Cchh track;
  std::uint8_t record;
};

Vtoc* disk_of(const Allocated& entry) {
  return entry.request.medium == Medium::DataSet && !entry.tape ? find_volume(entry.request.volume.view()) : nullptr;
}

DataSet* data_set_of(const Allocated& entry) {
  Vtoc* vtoc = disk_of(entry);
  return vtoc ? vtoc->find(entry.request.dsname.view()) : nullptr;
}

// The pointer holds until the task sleeps.
const DataSet* data_set_of_deb(Caller& caller) {
  for (const auto& dcb : state_of(caller).dcbs) {
    if (dcb.deb.address == caller.address_in(1)) return data_set_of(dcb.stream.entry());
  }
  return nullptr;
}

std::uint32_t ucb_for(Caller& caller, const Allocated& entry) {
  const Vtoc* vtoc = disk_of(entry);
  if (!vtoc && !entry.tape) return 0;
  const std::uint16_t device = vtoc ? vtoc->volume.address() : entry.tape->drive.device.address;
  const Ucb ucb{.address = device,
                .name = std::string_view(hexadecimal(device, 3)),
                .type = unit_type(entry),
                .volume = entry.request.volume};
  auto& address = state_of(caller).tiot.ucbs[ucb.name.view()];
  if (address == 0) address = caller.add_block(bytes_of(ucb));
  return address;
}

// There is only room for so many among the system's blocks.
std::uint32_t place_jfcb(Caller& caller, unsigned slot, const Allocation& request) {
  constexpr unsigned most_protected = 100;
  const PrefixedJfcb block{{}, jfcb_for(caller.space, request)};
  auto& places = state_of(caller).tiot.jfcbs;
  while (places.size() <= slot)
    places.push_back(places.size() < most_protected ? caller.add_block(bytes_of(block)) : caller.obtain(sizeof block));
  if (caller.failed()) return 0;
  slot < most_protected ? caller.change_block(places[slot], bytes_of(block))
                        : caller.store(places[slot], bytes_of(block));
  return places[slot];
}

TiotEntry tiot_entry(Caller& caller, unsigned slot, const Allocated& entry) {
  const auto& request = entry.request;
  TiotEntry made{.status = 0, .devices = 1, .jfcb = place_jfcb(caller, slot, request), .ucb = ucb_for(caller, entry)};
  if (request.medium == Medium::Terminal) made.kind = TiotEntry::terminal;
  if (request.medium == Medium::Sysout || request.medium == Medium::InStream) made.kind = TiotEntry::on_spool;
  (request.concatenate ? Name<8>() : request.ddname).padded().copy(made.ddname, sizeof made.ddname);
  return made;
}

// A file keeps its entries while their number stays the same; a new one takes the first gap that will hold it.
// Returns how many entries there then are.
unsigned assign_runs(TiotPlaces& places, const std::vector<Allocated>& entries) {
  constexpr char free = 0, taken = 1;
  std::map<Name<8>, TiotPlaces::Run> runs;
  for (const auto& entry : entries) {
    if (entry.request.medium != Medium::AttributeList)
      ++runs.try_emplace(entry.request.ddname, TiotPlaces::Run{most_entries, 0}).first->second.count;
  }
  std::string slots(most_entries, free);
  for (const auto& [ddname, old] : places.runs) {
    const auto found = runs.find(ddname);
    if (found == runs.end() || found->second.count != old.count || old.first == most_entries) continue;
    found->second = old;
    slots.replace(old.first, old.count, old.count, taken);
  }
  for (const auto& entry : entries) {
    const auto found = runs.find(entry.request.ddname);
    if (found == runs.end() || found->second.first != most_entries) continue;
    auto& run = found->second;
    run.first = std::min<std::size_t>(slots.find(std::string(run.count, free)), most_entries);
    if (run.first != most_entries) slots.replace(run.first, run.count, run.count, taken);
  }
  places.runs = std::move(runs);
  return slots.find_last_of(taken) + 1;
}

}  // namespace

std::uint32_t unit_type(const Allocated& entry) {
  constexpr std::uint32_t terminal = 0x0101, spool = 0x0102;
  if (const Vtoc* vtoc = disk_of(entry)) return os::unit_type(vtoc->volume.geometry->device_type);
  if (entry.tape) return os::unit_type(tape_type);
  const auto medium = entry.request.medium;
  return medium == Medium::Terminal ? terminal : medium == Medium::Sysout || medium == Medium::InStream ? spool : 0;
}

std::uint8_t device_code(const Allocated& entry) {
  constexpr std::uint8_t terminal = 0x4F, spool = 0x00;
  const std::uint32_t type = unit_type(entry);
  if (entry.request.medium == Medium::DataSet) return static_cast<std::uint8_t>(type >> 8 | type);
  return entry.request.medium == Medium::Terminal ? terminal : spool;
}

Jfcb jfcb_for(const AddressSpace& space, const Allocation& request) {
  constexpr std::uint8_t statuses[] = {Jfcb::is_new, Jfcb::old, Jfcb::old | Jfcb::shared, Jfcb::modify};
  constexpr std::uint8_t labels[] = {Jfcb::labelled, Jfcb::unlabelled, Jfcb::bypassed};
  constexpr std::uint8_t space_units[] = {0, 0x80, 0xC0, 0x40};
  Jfcb jfcb;
  const bool spooled = request.medium == Medium::Sysout || request.medium == Medium::InStream;
  jfcb.dsname = request.medium == Medium::DataSet    ? request.dsname.view()
                : request.medium == Medium::Terminal ? "TERMFILE"
                : spooled ? std::string_view(join({"JES2.", space.job_id.empty() ? space.name : space.job_id, ".",
                                                   request.ddname.view()}))
                          : "NULLFILE";
  jfcb.member = request.member;
  jfcb.kind = spooled ? Jfcb::on_spool : 0;
  jfcb.labels = labels[static_cast<unsigned>(request.labels)];
  jfcb.file_number = request.file_number;
  jfcb.expires = stored_date(request.expires);
  jfcb.options = (request.release ? Jfcb::release : 0) | (request.member.empty() ? 0 : Jfcb::has_member);
  jfcb.status = statuses[static_cast<unsigned>(request.status)] | (request.temporary ? Jfcb::temporary : 0);
  jfcb.organization = request.attributes.organization;
  jfcb.format = request.attributes.format;
  jfcb.block_size = request.attributes.block_size;
  jfcb.record_length = request.attributes.record_length;
  jfcb.volume_count = !request.volume.empty();
  jfcb.volume = request.volume;
  jfcb.primary = request.primary;
  jfcb.space_unit = space_units[static_cast<unsigned>(request.space_unit) % std::size(space_units)];
  jfcb.secondary = request.secondary;
  jfcb.directory_blocks = request.directory_blocks;
  jfcb.block_length = request.block_length;
  return jfcb;
}

Result<> apply_jfcb(AddressSpace& space, const Jfcb& jfcb, Allocated& entry) {
  auto& request = entry.request;
  request.attributes = {{}, jfcb.format, jfcb.record_length, jfcb.block_size};
  if (request.medium != Medium::DataSet) return Done{};
  request.member = jfcb.options & Jfcb::has_member && jfcb.member.characters[0] != 0 ? jfcb.member : Name<8>();
  request.release = jfcb.options & Jfcb::release;
  request.file_number = jfcb.file_number;
  if ((jfcb.status & Jfcb::is_new) == Jfcb::modify) {
    request.status = Status::Modify;
  } else if (request.status == Status::Modify) {
    request.status = Status::Old;
  }
  if (entry.tape && (jfcb.labels & Jfcb::bypassed) && space.user != owner_id)
    return Error{Cause::NotAuthorized, "NOT AUTHORIZED TO BYPASS LABELS", 0x91338};
  if (entry.tape)
    request.labels = jfcb.labels & Jfcb::bypassed     ? Labels::Bypassed
                     : jfcb.labels & Jfcb::unlabelled ? Labels::None
                                                      : Labels::Standard;
  if (!jfcb.volume.empty()) request.volume = jfcb.volume;
  if (jfcb.dsname == request.dsname) return Done{};
  if (!is_data_set_name(jfcb.dsname.view()))
    return Error{Cause::Invalid, "THE JFCB NAMES NO DATA SET; A VTOC IS READ WITH OBTAIN HERE", 0x21304};
  request.dsname = jfcb.dsname;
  auto control = space.allocations.take_control(request);
  if (!control) return Error{Cause::InUse, control.error().text, 0x21330};
  entry.control = *control;
  return Done{};
}

void refresh_tiot(Caller& caller) {
  const auto& space = caller.space;
  auto& places = state_of(caller).tiot;
  std::vector<TiotEntry> table(assign_runs(places, space.allocations.entries()));
  auto next = places.runs;
  for (const auto& entry : space.allocations.entries()) {
    const auto run = next.find(entry.request.ddname);
    if (run == next.end() || run->second.count == 0 || run->second.first >= table.size()) continue;
    --run->second.count;
    const unsigned slot = run->second.first++;
    table[slot] = tiot_entry(caller, slot, entry);
  }
  const TiotHeader header{std::string_view(space.name), std::string_view(space.step), {}};
  caller.change_block(tiot_address,
                      join({bytes_of(header),
                            {reinterpret_cast<const char*>(table.data()), table.size() * sizeof(TiotEntry)},
                            bytes_of(0)}));
}

std::uint32_t tiot_offset(Caller& caller, const Name<8>& ddname, unsigned part) {
  const auto& runs = state_of(caller).tiot.runs;
  if (!runs.contains(ddname)) refresh_tiot(caller);
  const auto found = runs.find(ddname);
  const bool listed = found != runs.end() && found->second.first + part < most_entries;
  return listed ? sizeof(TiotHeader) + (found->second.first + part) * sizeof(TiotEntry) : 0;
}

std::string deb_for(Caller& caller, std::uint32_t dcb, std::uint8_t options, const Allocated& entry) {
  constexpr std::uint8_t deb_id = 0x8F, scale_of_16 = 4;
  const DataSet* data_set = data_set_of(entry);
  std::string extents;
  DebExtent extent{ucb_for(caller, entry), 0, {}, {}, 0};
  for (unsigned index = 0; data_set && index < data_set->extents.size(); ++index) {
    const auto [first, count] = data_set->extents[index];
    extent.first = data_set->volume().address_of(first);
    extent.last = data_set->volume().address_of(first + count - 1);
    extent.tracks = static_cast<std::uint16_t>(count);
    extents += bytes_of(extent);
  }
  if (extents.empty()) extents = bytes_of(extent);
  const auto count = static_cast<std::uint8_t>(extents.size() / sizeof extent);
  return join(
      {bytes_of(DebStart{caller.task(), 0, {}, options, {}, count, {}, deb_id, dcb, scale_of_16, {}}), extents});
}

// CVTPCNVT. R0 has TTR0, R1 the DEB, and R2 the place for the result. R15 is 4 if the track is not the data set's.
void ttr_to_address_routine(Caller& caller) {
  const DataSet* data_set = (caller.gpr(0) & 0xFF) == 0 ? data_set_of_deb(caller) : nullptr;
  unsigned track = caller.gpr(0) >> 16;
  caller.gpr(15) = 4;
  if (!data_set || track >= data_set->tracks()) return;
  FullAddress address{0, 0, data_set->volume().address_of(data_set->track(track)),
                      static_cast<std::uint8_t>(caller.gpr(0) >> 8)};
  while (track >= data_set->extents[address.extent].count) track -= data_set->extents[address.extent++].count;
  caller.store(caller.gpr(2), bytes_of(address));
  caller.gpr(15) = 0;
}

// CVTPRLTV, the reverse.
void address_to_ttr_routine(Caller& caller) {
  const auto address = caller.load<FullAddress>(caller.gpr(2));
  const DataSet* data_set = data_set_of_deb(caller);
  caller.gpr(15) = 4;
  if (!data_set || address.extent >= data_set->extents.size()) return;
  unsigned track = data_set->volume().track_of(address.track) - data_set->extents[address.extent].first;
  for (unsigned index = 0; index < address.extent; ++index) track += data_set->extents[index].count;
  caller.gpr(0) = track << 16 | address.record << 8;
  caller.gpr(15) = 0;
}

// SVC 24. R0 is negated to ask for the device table, and then R1 to ask for the sectors too.
void devtype_svc(Caller& caller) {
  constexpr std::size_t table_size = 12;
  const bool with_table = caller.gpr(0) >> 31, with_sectors = with_table && caller.gpr(1) >> 31;
  const auto ddname = caller.load<Name<8>>(with_sectors ? -caller.gpr(1) : caller.gpr(1));
  const Allocated* entry = caller.space.allocations.find(ddname.view());
  caller.gpr(15) = entry ? 0 : 4;
  if (!entry) return;
  const Vtoc* vtoc = disk_of(*entry);
  const std::uint32_t type = unit_type(*entry);
  const std::uint32_t largest =
      type == 0 ? 0 : std::min(vtoc ? vtoc->volume.geometry->largest_record : largest_block, largest_block);
  auto answer = join({bytes_of(type), bytes_of(largest)});
  if (vtoc && with_table) answer += bytes_of(vtoc->format4()).substr(offsetof(hw::Format4Dscb, cylinders), table_size);
  if (vtoc && with_sectors) answer += bytes_of(std::uint32_t{vtoc->volume.geometry->sectors} << 8);
  caller.store(with_table ? -caller.gpr(0) : caller.gpr(0), answer);
}

}  // namespace os::mvs
