// From a request to its data set.
#include "os/data/allocation.h"

#include <algorithm>
#include <array>

#include "os/data/catalog.h"
#include "os/data/directory.h"
#include "os/data/generations.h"
#include "os/data/space.h"
#include "os/data/units.h"
#include "os/nucleus/clock.h"
#include "os/nucleus/relay.h"

namespace os {
namespace {

unsigned next_space_number;

bool is_on_tape(const Allocation& request) {
  return request.unit.empty() ? !find_volume(request.volume.view()) && is_mounted_tape(request.volume.view())
                              : is_tape_unit(request.unit.view());
}

// Decks name the volumes of the MVS kits that they were written for.
bool is_kit_volume(std::string_view serial) {
  return std::ranges::any_of(std::array{"PUB0", "WORK0", "TSO0", "SORTW", "SMP0", "MVS"},
                             [&](std::string_view start) { return serial.starts_with(start); });
}

void tell_of_stand_in(AddressSpace& space, std::string_view why, std::string_view other) {
  const auto line = join({"HWS112I ", why, ", SO ", other, " STANDS IN FOR IT"});
  space.terminal ? space.terminal->write(line) : space.tell_programmer(line);
}

void note_place(Allocation& request, const Volume& volume) {
  request.volume = std::string_view(volume.serial);
  request.unit = std::string_view(hexadecimal(volume.address(), 3));
}

}  // namespace

Allocations::Allocations(AddressSpace& space)
    : space_(space), temporary_prefix_(join({temporary_prefix, "A", decimal(++next_space_number, 7), "."})) {}

Result<Claim> Allocations::take_control(const Allocation& request) {
  const auto name = request.dsname.view();
  if (!authorize(name, false)) return Claim();
  auto control = claim(name, this, request.status != Status::Shared && authorize(name, true));
  if (!control) return in_use(name);
  return control;
}

std::vector<Allocations::Entry> Allocations::entries_of(std::string_view ddname) const {
  const Name<8> wanted(ddname);
  std::vector<Entry> found;
  for (const auto& entry : entries_) {
    if (entry.request.ddname == wanted) found.push_back(entry);
  }
  return found;
}

const Allocations::Entry* Allocations::find(std::string_view ddname) const {
  const Name<8> wanted(ddname);
  for (const auto& entry : entries_) {
    if (entry.request.ddname == wanted) return &entry;
  }
  return nullptr;
}

Result<> Allocations::check_closed(const Name<8>& ddname) const {
  for (const auto& entry : entries_) {
    if (entry.request.ddname == ddname && entry.in_use.use_count() > 1)
      return Error{Cause::InUse, join({"FILE ", ddname.view(), " IS OPEN"})};
  }
  return Done{};
}

void Allocations::concatenate(const Name<8>& ddname, const Name<8>& other, bool for_good) {
  auto moved = entries_of(other.view());
  std::erase_if(entries_, [&](const Entry& entry) { return entry.request.ddname == other; });
  auto behind = entries_.end();
  while (behind[-1].request.ddname != ddname) --behind;
  for (auto& entry : moved) {
    if (!for_good && entry.own_ddname.empty()) entry.own_ddname = other;
    entry.request.ddname = ddname;
    entry.request.concatenate = true;
    behind = entries_.insert(behind, std::move(entry)) + 1;
  }
}

Result<> Allocations::deconcatenate(const Name<8>& ddname) {
  TRY(check_closed(ddname));
  const auto leaves = [&](const Entry& entry) { return entry.request.ddname == ddname && !entry.own_ddname.empty(); };
  for (const auto& entry : entries_) {
    if (leaves(entry) && has(entry.own_ddname.view()))
      return Error{Cause::Exists, join({"FILE ", entry.own_ddname.view(), " IN USE"})};
  }
  for (auto& entry : entries_) {
    if (!leaves(entry)) continue;
    entry.request.concatenate = has(entry.own_ddname.view());
    entry.request.ddname = std::exchange(entry.own_ddname, {});
  }
  return Done{};
}

bool Allocations::names_volume(std::string_view serial) const {
  const auto names = [&](const Entry& entry) { return entry.request.volume.view() == serial; };
  return std::ranges::any_of(entries_, names) || std::ranges::any_of(passed_, names);
}

std::vector<std::string> Allocations::generations(std::string_view group, Origin origin) {
  if (origin == Origin::Dynamic) return generations_of(group);
  return first_seen_generations_.emplace(group, generations_of(group)).first->second;
}

Result<> Allocations::resolve_name(Allocation& request, Origin origin) {
  std::string name(request.dsname.view());
  const bool own_temporary = name.starts_with(temporary_prefix_);
  request.temporary = name.empty() || name[0] == '&' || own_temporary;
  if (request.temporary) {
    if (!own_temporary) {
      name.erase(0, name.find_first_not_of('&'));
      if (!name.empty() && !is_simple_name(name)) return Error{Cause::Invalid, "INVALID TEMPORARY NAME " + name};
      name = temporary_prefix_ + (name.empty() ? "R" + decimal(++next_name_, 7) : name);
    }
    if (request.normal == Disposition::Keep || request.normal == Disposition::Catalog)
      request.normal = Disposition::Pass;
    request.abnormal = Disposition::Delete;
    request.expires = {};
  } else if (auto valid = check_permanent_name(name); !valid) {
    return valid;
  } else if (is_relative_generation(request.member.view())) {
    auto absolute = generation_name(name, generations(name, origin), request.member.view());
    if (!absolute) return absolute.error();
    name = *absolute;
    request.member = {};
  } else if (request.status != Status::New && request.volume.empty()) {
    name = true_name(name);
  }
  request.dsname = std::string_view(name);
  return request.member.empty() ? Done{} : check_member_name(request.member.view());
}

bool Allocations::receive_passed(Entry& entry) {
  auto& request = entry.request;
  const auto same = [&](const Entry& other) {
    return other.request.dsname == request.dsname && (request.volume.empty() || other.request.volume == request.volume);
  };
  auto earlier = std::ranges::find_if(passed_, same);
  const bool passed = earlier != passed_.end();
  // Or another DD statement of the step has it.
  if (!passed && (earlier = std::ranges::find_if(entries_, same)) == entries_.end()) return false;
  request.volume = earlier->request.volume;
  request.unit = earlier->request.unit;
  if (request.file_number == 0) request.file_number = earlier->request.file_number;
  entry.tape = earlier->tape;
  entry.created = passed && earlier->created;
  if (passed) passed_.erase(earlier);
  return true;
}

Result<> Allocations::take_drive(Entry& entry) {
  auto& request = entry.request;
  if (!space_.authority.mount) return Error{Cause::NotAuthorized, "NOT AUTHORIZED TO USE TAPES"};
  if (request.labels == Labels::Bypassed && space_.user != owner_id)
    return Error{Cause::NotAuthorized, "NOT AUTHORIZED TO BYPASS LABELS"};
  for (const auto* list : {&entries_, &passed_}) {
    for (const auto& other : *list) {
      const bool same_volume = !request.volume.empty() && other.request.volume == request.volume;
      if (other.tape && (same_volume || (request.concatenate && other.request.ddname == request.ddname)))
        entry.tape = other.tape;
    }
  }
  if (!entry.tape) {
    auto lease = lease_drive(request.unit.view(), request.volume.view());
    if (!lease) return lease.error();
    entry.tape = *lease;
  }
  request.unit = std::string_view(entry.tape->drive.name());
  return Done{};
}

Result<> Allocations::find_existing(Entry& entry, Origin origin) {
  auto& request = entry.request;
  const auto name = request.dsname.view();
  if (request.volume.empty()) {
    const auto* known = catalog_entry(name);
    if (!known) return not_cataloged(name);
    request.volume = known->volume;
    if (request.file_number == 0) request.file_number = known->file_number;
    if (known->device_type == tape_type) return take_drive(entry);
  } else if (is_on_tape(request)) {
    return take_drive(entry);
  }
  auto found = locate(name, request.volume.view());
  if (found && (*found)->system_only) return Error{Cause::NotAuthorized, join({name, " IS RESERVED FOR THE SYSTEM"})};
  if (!found && (origin == Origin::Dynamic || request.status == Status::Modify || !found.failed_with(Cause::NotFound)))
    return found.error();
  note_place(request, find_volume(request.volume.view())->volume);
  return Done{};
}

Result<> Allocations::create(Entry& entry, Origin origin) {
  auto& request = entry.request;
  const auto name = request.dsname.view();
  TRY(authorize_data(name, true));
  if (passed_.size() >= most_allocations)
    return Error{Cause::NoSpace, decimal(most_allocations) + " DATA SETS HAVE BEEN PASSED AND NOT RECEIVED"};
  // An entry whose data set is gone does not stand in the way.
  if (request.normal == Disposition::Catalog && catalog_entry(name)) {
    if (catalog_entry(name)->kind != EntryKind::DataSet || !locate(name).failed_with(Cause::NotFound))
      return Error{Cause::Exists, join({"DATA SET ", name, " ALREADY EXISTS"})};
    TRY(remove_entry(name));
  }
  entry.created = true;
  if (request.unit.empty() && request.volume.empty()) request.unit = space_.standing.unit;
  if (is_on_tape(request)) return take_drive(entry);
  auto created = create_data_set(request, space_.user, origin == Origin::Jcl);
  if (!created) return created.error();
  note_place(request, (*created)->volume());
  return Done{};
}

void Allocations::replace_kit_volume(Allocation& request) {
  const auto serial = request.volume.view();
  if (!is_kit_volume(serial) || find_volume(serial)) return;
  // Looking at a drive rewinds it, so no one may lease it meanwhile.
  if (Lock lock(data_lock); is_on_tape(request)) return;
  const auto* known = request.status == Status::New ? nullptr : catalog_entry(request.dsname.view());
  const std::string other = known ? std::string(known->volume.view()) : volumes()[volumes().size() > 1]->volume.serial;
  if (other == serial) return;
  tell_of_stand_in(space_, join({"VOLUME ", serial, " IS NOT MOUNTED"}), other);
  request.volume = std::string_view(other);
}

// Decks list the kits' other macro libraries as a matter of course.
void Allocations::replace_kit_library(Allocation& request) {
  const auto name = request.dsname.view();
  const bool only_read = request.status == Status::Shared && request.member.empty() && request.volume.empty() &&
                         !changes_existence(request.normal) && !changes_existence(request.abnormal);
  if ((name != "SYS1.AMODGEN" && name != "SYS2.MACLIB") || !only_read || catalog_entry(name)) return;
  tell_of_stand_in(space_, join({name, " IS NOT CATALOGED"}), "SYS1.MACLIB");
  request.dsname = std::string_view("SYS1.MACLIB");
  request.direction = Direction::InputOnly;
}

Result<> Allocations::add(Allocation request, Origin origin) {
  if (is_full()) return Error{Cause::NoSpace, decimal(most_allocations) + " FILES ARE ALLOCATED ALREADY"};
  if (storage_is_short()) return Error{Cause::NoSpace, "THE SYSTEM HAS NO STORAGE FOR ANOTHER ALLOCATION"};
  Entry entry{request};
  if (request.medium == Medium::DataSet) {
    TRY(resolve_name(entry.request, origin));
    replace_kit_volume(entry.request);
    replace_kit_library(entry.request);
    if (changes_existence(request.normal) || changes_existence(request.abnormal))
      TRY(ask_for_password(entry.request.dsname.view(), true));
    Lock lock(data_lock);
    auto control = take_control(entry.request);
    if (!control) return control.error();
    entry.control = *control;
    if (request.status == Status::New) {
      TRY(create(entry, origin));
    } else if (const auto wanted = entry.request; !receive_passed(entry)) {
      auto found = find_existing(entry, origin);
      if (request.status == Status::Modify && found.failed_with(Cause::NotFound)) {
        entry.request = wanted;
        found = create(entry, origin);
      }
      TRY(found);
    }
  }
  entries_.push_back(entry);
  return Done{};
}

Result<> Allocations::add_generations(Allocation request, Origin origin) {
  const auto names = generations(request.dsname.view(), origin);
  if (names.empty()) return Error{Cause::NotFound, join({request.dsname.view(), " HAS NO GENERATIONS"})};
  const auto before = entries_.size();
  for (const auto& name : names) {
    request.dsname = std::string_view(name);
    if (auto added = add(request, origin); !added) {
      entries_.erase(entries_.begin() + before, entries_.end());
      return added;
    }
    request.concatenate = true;
  }
  return Done{};
}

Result<Name<8>> Allocations::allocate(Allocation request, Origin origin) {
  while (request.ddname.empty()) {
    const auto name = "SYS" + decimal(++next_name_ % 100000, 5);
    if (!has(name)) request.ddname = std::string_view(name);
  }
  const auto ddname = request.ddname.view();
  if (!is_simple_name(ddname)) return Error{Cause::Invalid, join({"INVALID FILE NAME ", ddname})};
  if (has(ddname) != request.concatenate) {
    return Error{request.concatenate ? Cause::NotFound : Cause::Exists,
                 join({"FILE ", ddname, request.concatenate ? " IS NOT ALLOCATED" : " IN USE"})};
  }
  if (request.medium == Medium::Terminal && !space_.terminal && !is_relayed(request))
    return Error{Cause::Invalid, "A JOB HAS NO TERMINAL"};
  if ((request.medium == Medium::Sysout && !spool_files) ||
      (request.medium == Medium::InStream && origin != Origin::Jcl))
    return Error{Cause::Invalid, "THE SPOOL CANNOT BE USED HERE"};
  if (request.retention_days != 0)
    request.expires = std::min(plus_days(date_time().date(), request.retention_days), Date{last_year, 365});
  const bool whole_group = request.medium == Medium::DataSet && request.status != Status::New &&
                           request.member.empty() && is_group(request.dsname.view());
  TRY(whole_group ? add_generations(request, origin) : add(request, origin));
  return request.ddname;
}

Result<std::vector<Use>> Allocations::data_sets(std::string_view ddname, bool changes) const {
  std::vector<Use> found;
  for (const auto& entry : entries_of(ddname)) {
    const auto& request = entry.request;
    if (request.medium != Medium::DataSet || entry.tape) continue;
    TRY(authorize_data(request.dsname.view(), changes));
    if (changes && request.direction == Direction::InputOnly)
      return Error{Cause::Invalid, join({"FILE ", ddname, " IS FOR INPUT ONLY"}), 0x01328};
    auto data_set = locate(request.dsname.view(), request.volume.view());
    if (!data_set) return data_set.error();
    found.emplace_back(**data_set);
  }
  return found;
}

}  // namespace os
