// From a DCB's address to its file, and the ways out when a transfer ends badly: EODAD, SYNAD and the abends.
#include "os/access/devices.h"
#include "os/access/open_dcb.h"
#include "os/access/services.h"

namespace os::mvs {
namespace {

constexpr std::uint32_t wrong_length = 0x00104;

// What SYNADAF gives the program.
struct ErrorReport {
  std::uint32_t save_area[18];
  Descriptor block, record;
  char text[120];
};

std::string error_text(Caller& caller, const OpenDcb& dcb, std::string_view method) {
  const auto& request = dcb.stream.request();
  const bool reading = caller.gpr(1) >> 31;
  const auto what = !dcb.failure                         ? "UNKNOWN COND."
                    : dcb.failure->abend == wrong_length ? "WRNG.LEN.RECORD"
                                                         : "EQUIPMENT CHECK";
  return join({padded("", 42), padded(caller.space.name, 8), ",", padded(caller.space.step, 8).substr(0, 8), ",",
               request.unit.padded().substr(0, 3), ",",
               dcb.stream.on_disk()      ? "DA"
               : dcb.stream.entry().tape ? "TA"
                                         : "UR",
               ",", request.ddname.padded(), ",",
               padded(dcb.queued() ? (reading ? "GET" : "PUT") : (reading ? "READ" : "WRITE"), 6), ",",
               padded(what, 15), ",", padded("", 14), ",", padded(method, 6)});
}

void synadrls(Caller& caller) {
  const std::uint32_t report = caller.address_in(13);
  caller.gpr(13) = caller.load(report + sizeof(std::uint32_t));
  caller.gpr(0) = 0;
  caller.release(report, sizeof(ErrorReport));
}

// A DCB is opened for one access method, even if its MACRF names two.
std::uint16_t usable_macros(std::uint16_t macros) {
  if (macros & Dcb::excp) return 0;
  return macros & (is_queued(macros) ? Dcb::get | Dcb::put : Dcb::read | Dcb::write);
}

bool is_closed_dcb(Caller& caller, std::uint32_t address, Dcb& dcb) {
  const auto bytes = caller.program.region.fetch(address & address_mask, offsetof(Dcb, options));
  if (!bytes) return false;
  dcb = from_bytes<Dcb>(*bytes);
  return (dcb.closed.flags & ~Dcb::unlike_attributes) == Dcb::outside_exit && dcb.closed.error_flags == 0 &&
         dcb.closed.macros != 0 && (dcb.organization & 0x42) != 0;
}

}  // namespace

OpenDcb* find_dcb(Caller& caller, std::uint32_t address) {
  for (auto& dcb : state_of(caller).dcbs) {
    if (dcb.address == (address & address_mask)) return &dcb;
  }
  return nullptr;
}

OpenDcb* dcb_for(Caller& caller, std::uint32_t address, std::uint16_t macros, std::string_view macro) {
  OpenDcb* dcb = find_dcb(caller, address);
  if (!dcb) {
    caller.abend(0x001, join({macro, " NAMES A DCB AT ", hexadecimal(address & address_mask, 6), " THAT IS NOT OPEN"}));
  } else if (!(usable_macros(dcb->macros) & macros)) {
    caller.abend(0x001, join({"THE MACRF OF FILE ", dcb->stream.request().ddname.view(), " DOES NOT ALLOW ", macro}));
  } else if (auto room = check_storage_for(state_of(caller).dcbs.size()); !room) {
    caller.abend(room.error());
  } else {
    return dcb;
  }
  return nullptr;
}

std::string explain_wild_branch(Caller& caller) {
  const auto& state = caller.program.state;
  if (state.psw_address >= Region::origin) return {};
  Dcb dcb;
  const auto decb = caller.program.region.fetch(caller.address_in(1), sizeof(Decb));
  if (!is_closed_dcb(caller, caller.gpr(1), dcb) && !(decb && is_closed_dcb(caller, from_bytes<Decb>(*decb).dcb, dcb)))
    return {};
  const auto ddname = without_trailing_blanks({dcb.closed.ddname, sizeof dcb.closed.ddname});
  return join({"THE DCB FOR FILE ", ddname, " IS NOT OPEN",
               caller.space.allocations.has(ddname) ? "" : ", AND THERE IS NO SUCH DD"});
}

std::uint32_t exit_in(Caller& caller, std::uint32_t dcb, std::size_t offset) {
  const std::uint32_t address = caller.load<hw::Be24>(dcb + offset);
  return address == no_address ? 0 : address;
}

std::uint32_t listed_exit(Caller& caller, std::uint32_t dcb, std::uint8_t code) {
  constexpr unsigned most_entries = 64;
  const std::uint32_t list = exit_in(caller, dcb, offsetof(Dcb, exit_list));
  for (unsigned index = 0; list != 0 && index < most_entries; ++index) {
    const auto entry = caller.load(list + index * sizeof list);
    if ((entry & ~last_in_list) >> 24 == code) return entry & address_mask;
    if (entry & last_in_list) break;
  }
  return 0;
}

void fail(Caller& caller, const OpenDcb& dcb, const Error& error) {
  caller.space.allocations.note_failure(dcb.stream.request());
  caller.abend(error);
}

void take_error(Caller& caller, OpenDcb& dcb, const Error& error, std::uint32_t decb) {
  if (error.cause == Cause::Attention) return caller.branch_to(caller.gpr(15));
  const bool in_data = error.cause == Cause::Device && error.abend >> 8 == 0x001;
  const std::uint32_t synad = in_data ? exit_in(caller, dcb.address, offsetof(Dcb, synad)) : 0;
  if (synad == 0) return fail(caller, dcb, error);
  dcb.failure = error;
  const bool reading =
      decb != 0 ? caller.load<Decb>(decb).type & Decb::read_forward : starts_with_input(dcb.stream.mode);
  if (decb == 0) {
    state_of(caller).in_synad = {dcb.address, caller.gpr(0), caller.gpr(14)};
    caller.gpr(14) = routine_address(".SYNAD");
  }
  caller.branch_to(caller.gpr(15) = synad);
  caller.gpr(0) = decb;
  caller.gpr(1) = dcb.address | (reading ? 0x80000000 : 0x40000000);
}

// EROPT says what QSAM does now.
void synad_return_routine(Caller& caller) {
  const auto from = state_of(caller).in_synad;
  OpenDcb* dcb = dcb_for(caller, from.dcb, Dcb::get | Dcb::put, "THE RETURN FROM SYNAD");
  if (!dcb) return;
  const auto error = dcb->failure.value_or(Error{Cause::Device, "SYNAD HAS RETURNED"});
  caller.gpr(0) = from.area;
  caller.gpr(1) = from.dcb;
  caller.gpr(14) = from.return_address;
  const bool skips =
      error.abend == wrong_length && (caller.load<std::uint8_t>(from.dcb + offsetof(Dcb, on_error)) & Dcb::skip);
  skips ? caller.branch_to(caller.gpr(15) = routine_address(".GET")) : fail(caller, *dcb, error);
}

bool go_to_next_part(Caller& caller, OpenDcb& dcb) {
  auto& stream = dcb.stream;
  if (!stream.has_next_part() ||
      (caller.load<std::uint8_t>(dcb.address + offsetof(Dcb, open.flags)) & Dcb::unlike_attributes))
    return false;
  if (!stream.move(stream.part() + 1, {})) return false;
  store_halfword(caller, dcb.address + offsetof(Dcb, open.tiot_offset),
                 tiot_offset(caller, stream.request().ddname, stream.part()));
  return true;
}

void take_end_of_data(Caller& caller, OpenDcb& dcb) {
  if (dcb.stream.has_next_part()) return reopen_for_next_part(caller, dcb);
  const std::uint32_t routine = exit_in(caller, dcb.address, offsetof(Dcb, end_of_data));
  dcb.at_end = dcb.stream.request().medium != Medium::Terminal;
  if (routine != 0) return caller.branch_to(caller.gpr(15) = routine);
  fail(caller, dcb,
       {Cause::EndOfData, join({"FILE ", dcb.stream.request().ddname.view(), " HAS ENDED, AND ITS DCB HAS NO EODAD"}),
        0x33704});
}

// SVC 68
void synadaf_svc(Caller& caller) {
  constexpr std::string_view methods[] = {"EXCP", "BPAM", "BSAM", "QSAM"};
  const unsigned method = caller.gpr(15) >> 24;
  if (method == 0xFF) return synadrls(caller);
  const OpenDcb* dcb = find_dcb(caller, caller.gpr(1));
  if (!dcb || method >= std::size(methods)) return caller.abend(0x144, "SYNADAF NEEDS AN OPEN QSAM, BSAM OR BPAM DCB");
  ErrorReport report{
      {0, caller.gpr(13)}, {sizeof report.text + 2 * descriptor_size}, {sizeof report.text + descriptor_size}, {}};
  error_text(caller, *dcb, methods[method]).copy(report.text, sizeof report.text);
  const std::uint32_t address = caller.obtain(sizeof report);
  caller.store(address, bytes_of(report));
  if (caller.failed()) return;
  caller.gpr(13) = address;
  caller.gpr(1) = address + offsetof(ErrorReport, block);
  caller.gpr(0) = 0;
}

}  // namespace os::mvs
