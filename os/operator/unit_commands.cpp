#include "os/operator/unit_commands.h"

#include <algorithm>

#include "os/data/units.h"
#include "os/nucleus/address_space.h"
#include "os/nucleus/console.h"

namespace os {
namespace {

// Lower addresses are for unit record devices and terminals, and the terminals go on above them.
constexpr std::uint16_t first_unit = 0x100, last_unit = 0xFFF;

bool is_disk_or_tape(std::uint16_t unit) { return unit >= first_unit && exists(unit) && !device_at(unit).is_terminal; }

std::optional<std::uint16_t> parse_address(std::string_view text) {
  const auto address = parse_hexadecimal(text);
  if (!address || *address > last_unit || text.size() < 3) return {};
  return *address;
}

// Nothing, after a message, if any is invalid.
std::vector<std::uint16_t> parse_units(std::span<const std::string> items) {
  std::vector<std::uint16_t> units;
  for (std::string_view item : items) {
    const auto dash = item.find('-');
    const auto first = parse_address(item.substr(0, dash)), last = parse_address(item.substr(dash + 1));
    if (!first || !last || *last < *first) {
      tell_operator(join({"IEE313I ", item, " UNIT REF. INVALID"}));
      return {};
    }
    for (auto unit = *first; unit <= *last; ++unit) units.push_back(unit);
  }
  if (units.empty()) tell_operator("IEE311I PARAMETER MISSING: NAME A UNIT");
  return units;
}

bool is_allocated(const Vtoc& vtoc) {
  return std::ranges::any_of(address_spaces(),
                             [&](AddressSpace* space) { return space->allocations.names_volume(vtoc.volume.serial); });
}

Result<> check_unit(std::uint16_t unit) {
  if (!exists(unit)) return Error{Cause::NotFound, "THERE IS NO SUCH DEVICE"};
  if (!is_disk_or_tape(unit)) return Error{Cause::Invalid, "IT IS NOT A DISK OR A TAPE"};
  return Done{};
}

Error allocated() { return {Cause::InUse, "IT IS ALLOCATED"}; }

Result<> vary(std::uint16_t unit, bool online) {
  if (online) TRY(check_unit(unit));
  if (TapeDrive* drive = tape_drive_at(unit)) {
    if (drive->leased && !online) return allocated();
    drive->online = online;
    return Done{};
  }
  if (online) return vary_disk_online(unit);
  Lock lock(data_lock);
  Vtoc* vtoc = volume_at(unit);
  if (!vtoc) return check_unit(unit);
  return is_allocated(*vtoc) && vtoc != &system_volume() ? allocated() : vary_disk_offline(*vtoc);
}

Result<> unload(std::uint16_t unit) {
  TapeDrive* drive = tape_drive_at(unit);
  if (!drive) return vary(unit, false);
  Lock lock(data_lock);
  if (drive->open) return allocated();
  drive->unload();
  return Done{};
}

Result<> mount(std::uint16_t unit, bool labelled, std::string_view serial, std::string_view use) {
  TRY(vary(unit, true));
  Lock lock(data_lock);
  std::string found;
  if (TapeDrive* drive = tape_drive_at(unit)) {
    if (drive->leased) return allocated();
    const auto reel = drive->examine();
    if (!reel) return Error{Cause::Device, "THE DRIVE IS EMPTY"};
    if (!use.empty() && use != "PRIVATE") return Error{Cause::Invalid, "A TAPE IS ALWAYS PRIVATE"};
    if (labelled && reel->serial.empty()) return Error{Cause::Invalid, "IT HAS NO LABELS"};
    if (!labelled && !reel->serial.empty()) return Error{Cause::Invalid, "IT HAS LABELS"};
    found = labelled ? reel->serial : drive->known_serial = serial;
  } else if (!labelled) {
    return Error{Cause::Invalid, "IT HAS LABELS"};
  } else if (Vtoc* vtoc = volume_at(unit); vtoc && (found = vtoc->volume.serial) == serial) {
    if (vtoc == &system_volume()) return Error{Cause::InUse, "IT HOLDS THE SYSTEM"};
    vtoc->takes_any_data_set = use == "STORAGE" || use == "PUBLIC";
  }
  if (found != serial) return Error{Cause::Invalid, "IT HOLDS VOLUME " + found};
  return Done{};
}

void report(std::uint16_t unit, const Result<>& outcome, std::string_view id, std::string_view state) {
  const auto name = hexadecimal(unit, 3);
  tell_operator(outcome ? join({id, " ", name, " ", state})
                        : join({"IEE314I ", name, " NOT ", state, ": ", outcome.error().text}));
  pace_console();
}

struct UnitLine {
  bool online;
  std::string text;
};

UnitLine describe_unit(std::uint16_t unit) {
  const auto line = [&](std::string_view type, std::string_view status, std::string_view serial,
                        std::string_view state) {
    return UnitLine{status != "OFFLINE",
                    join({hexadecimal(unit, 3), "  ", padded(type, 5), padded(status, 8), padded(serial, 7), state})};
  };
  if (TapeDrive* drive = tape_drive_at(unit)) {
    if (drive->leased || !drive->online) return line("3420", drive->leased ? "A" : "OFFLINE", drive->known_serial, "");
    const auto reel = drive->examine();
    if (!reel) return line("3420", "O-NRD", "", "");
    return line("3420", "O", reel->serial.empty() ? drive->known_serial : reel->serial, "PRIV/REMOV");
  }
  const Vtoc* vtoc = volume_at(unit);
  if (!vtoc) return line("", "OFFLINE", "", "");
  return line(
      hexadecimal(vtoc->volume.geometry->device_type, 4),
      vtoc == &system_volume() ? "S"
      : is_allocated(*vtoc)    ? "A"
                               : "O",
      vtoc->volume.serial,
      join({vtoc->takes_any_data_set ? "STRG" : "PRIV", "/RSDNT ", decimal(vtoc->free_tracks()), " FREE TRACKS"}));
}

}  // namespace

void vary_units(std::string_view operands) {
  auto items = words(operands, ",()");
  if (items.empty() || (items.back() != "ONLINE" && items.back() != "OFFLINE"))
    return tell_operator("IEE309I VARY UNIDENTIFIABLE KEYWORD: ONLINE AND OFFLINE ARE SUPPORTED");
  const bool online = items.back() == "ONLINE";
  for (auto unit : parse_units({items.data(), items.size() - 1}))
    report(unit, vary(unit, online), online ? "IEE302I" : "IEE303I", items.back());
}

void mount_unit(std::string_view operands) {
  const auto items = words(operands, ",()=");
  const bool has_use = items.size() == 6 && items[4] == "USE" &&
                       (items[5] == "STORAGE" || items[5] == "PUBLIC" || items[5] == "PRIVATE");
  if ((items.size() != 4 && !has_use) || items[1] != "VOL" || (items[2] != "SL" && items[2] != "NL") ||
      items[3].size() > 6)
    return tell_operator("IEE309I MOUNT TAKES UNIT,VOL=(SL,SERIAL),USE=STORAGE OR PRIVATE");
  for (auto unit : parse_units({items.data(), 1}))
    report(unit, mount(unit, items[2] == "SL", items[3], has_use ? std::string_view(items[5]) : ""), "HWS013I",
           "MOUNTED");
}

void unload_units(std::string_view operands) {
  for (auto unit : parse_units(words(operands, ",()"))) report(unit, unload(unit), "IEF282I", "UNLOADED");
}

std::string unit_descriptions() {
  Lock lock(data_lock);
  std::string lines;
  for (auto unit = first_unit; unit <= last_unit; ++unit) {
    if (is_disk_or_tape(unit)) lines += describe_unit(unit).text + "\n";
  }
  return lines;
}

void display_units(std::string_view operands) {
  std::string kind, state;
  std::optional<std::uint16_t> first;
  std::uint32_t count = last_unit;
  for (const auto& item : words(operands, ",")) {
    if (item == "DASD" || item == "TAPE") {
      kind = item;
    } else if (item == "ONLINE" || item == "OFFLINE") {
      state = item;
    } else if (first && parse_decimal(item)) {
      count = *parse_decimal(item);
    } else if (first || !(first = parse_address(item))) {
      return tell_operator("IEE535I DISPLAY INVALID PARAMETER " + item);
    }
  }
  Lock lock(data_lock);
  tell_operator("IEE450I UNIT STATUS");
  tell_operator("UNIT TYPE STATUS  VOLSER VOLSTATE");
  for (auto unit = std::max(first.value_or(0), first_unit); unit <= last_unit && count != 0; ++unit) {
    if (!is_disk_or_tape(unit) || (!kind.empty() && is_tape_address(unit) != (kind == "TAPE"))) continue;
    const auto line = describe_unit(unit);
    if (!state.empty() && line.online != (state == "ONLINE")) continue;
    tell_operator(std::string(without_trailing_blanks(line.text)));
    --count;
  }
}

}  // namespace os
