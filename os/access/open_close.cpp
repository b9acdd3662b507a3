// OPEN, CLOSE and RDJFCB.
#include <algorithm>

#include "os/access/devices.h"
#include "os/access/open_dcb.h"
#include "os/access/services.h"
#include "os/data/maintenance.h"
#include "os/mvs/supervisor.h"

namespace os::mvs {
namespace {

constexpr std::uint8_t dcb_exit = 0x05, jfcb_exit = 0x07, abend_exit = 0x11;
constexpr unsigned most_list_entries = 255, most_parts = 255, least_iobs = 4;

// The options and DCBs that R1 points to.
class DcbList {
 public:
  DcbList() = default;
  explicit DcbList(Caller& caller) : next_(caller.address_in(1)), left_(most_list_entries) {}

  bool advance(Caller& caller) {
    for (dcb = 0; dcb == 0 && left_ != 0 && !caller.failed(); next_ += sizeof next_) {
      const auto entry = caller.load(next_);
      left_ = entry & last_in_list ? 0 : left_ - 1;
      dcb = entry & address_mask;
      options = entry >> 24 & 0x7F;
    }
    return dcb != 0 && !caller.failed();
  }

  std::uint32_t dcb = 0;
  std::uint8_t options = 0;

 private:
  std::uint32_t next_ = 0;
  unsigned left_ = 0;
};

// An OPEN may be interrupted by the program's exits, so all that it has done is here.
struct Opening {
  OpenMode mode() const { return static_cast<OpenMode>(list.options & 0x0F); }

  DcbList list;
  bool with_jfcb = false;
  unsigned part = 0;
  std::uint32_t return_code = 0;
  Dcb before = {};
};

Name<8> ddname_in(const Dcb& dcb) { return std::string_view(dcb.closed.ddname, sizeof dcb.closed.ddname); }

unsigned length_of(std::uint16_t macros) {
  return macros & Dcb::excp ? offsetof(Dcb, options) : is_queued(macros) ? sizeof(Dcb) : offsetof(Dcb, unused);
}

Dcb fetch_dcb(Caller& caller, std::uint32_t address, std::uint16_t macros) {
  return from_bytes<Dcb>(caller.fetch(address, length_of(macros)));
}

// Only the bytes that differ, since those around a short DCB are something else.
void store_changes(Caller& caller, std::uint32_t address, std::uint16_t macros, const Dcb& old, const Dcb& changed) {
  const unsigned first = !(macros & Dcb::excp)         ? 0
                         : macros & Dcb::has_extension ? offsetof(Dcb, buffering)
                                                       : offsetof(Dcb, closed);
  const auto before = bytes_of(old), after = bytes_of(changed).substr(0, length_of(macros));
  for (unsigned at = first; at < after.size(); ++at) {
    const unsigned start = at;
    while (at < after.size() && before[at] != after[at]) ++at;
    if (at != start) caller.store(address + start, after.substr(start, at - start));
  }
}

Attributes attributes_in(const Dcb& dcb, std::uint16_t macros) {
  constexpr std::uint8_t overflow_and_key = 0x21;
  if (macros & Dcb::excp) return {};
  return {{}, static_cast<std::uint8_t>(dcb.format & ~overflow_and_key), dcb.record_length, dcb.block_size};
}

void fill(Attributes& attributes, Attributes from) {
  if (attributes.format == 0) attributes.format = from.format;
  if (attributes.record_length == 0) attributes.record_length = from.record_length;
  if (attributes.block_size == 0) attributes.block_size = from.block_size;
}

void fill(Dcb& dcb, Attributes from) {
  if (!(dcb.format & recfm::kind)) dcb.format |= from.format;
  if (dcb.record_length == 0) dcb.record_length = from.record_length;
  if (dcb.block_size == 0) dcb.block_size = from.block_size;
}

Attributes stored_attributes(Allocations& allocations, const Allocations::Entry& entry, bool reads) {
  constexpr std::uint16_t card = 80;
  const auto& request = entry.request;
  if (request.medium == Medium::InStream) return {{}, recfm::fixed | recfm::blocked, card, card};
  if (request.medium != Medium::DataSet) return {};
  if (entry.tape) {
    auto file = reads ? allocations.open(entry, Access::Read, {}) : end_of_data();
    return file ? (*file)->attributes : Attributes{};
  }
  auto data_set = Maintenance(allocations).look_at({request.dsname.view(), request.volume.view()});
  return data_set ? (*data_set)->attributes() : Attributes{};
}

// The DCB comes first, then the DD statement, then the label. A concatenation has its largest block size.
Attributes forward_merge(Allocations& allocations, const Opening& opening, const Stream::Parts& parts) {
  auto attributes = attributes_in(opening.before, opening.before.closed.macros);
  const bool reads = starts_with_input(opening.mode());
  fill(attributes, parts[opening.part].request.attributes);
  const auto stored = stored_attributes(allocations, parts[opening.part], reads);
  if (!reads) return merged(attributes, stored);
  const bool size_given = attributes.block_size != 0;
  fill(attributes, stored);
  if (size_given || (opening.before.closed.flags & Dcb::unlike_attributes)) return attributes;
  for (unsigned part = opening.part + 1; part < parts.size(); ++part) {
    if (!parts[part].tape)
      attributes.block_size =
          std::max(attributes.block_size, stored_attributes(allocations, parts[part], true).block_size);
  }
  return attributes;
}

Error refused(const Opening& opening, std::string_view why) {
  return {Cause::Invalid, join({"FILE ", ddname_in(opening.before).view(), why}), 0x01304};
}

Result<> check_supported(const Opening& opening) {
  using enum OpenMode;
  constexpr OpenMode known_modes[] = {Input, InOut, Update, ExtendAndRead, OutIn, Extend, Output};
  constexpr unsigned paper_tape_format = 0x20;
  const auto& dcb = opening.before;
  const std::uint16_t macros = dcb.closed.macros;
  const auto mode = opening.mode();
  if (std::ranges::count(known_modes, mode) == 0) return refused(opening, " CANNOT BE READ BACKWARDS HERE");
  if (macros & Dcb::excp) return Done{};
  const auto organization = static_cast<Organization>(dcb.organization & ~1);
  if (organization != Organization::Sequential && organization != Organization::Partitioned)
    return refused(opening, " HAS A DSORG OTHER THAN PS AND PO: BDAM AND ISAM ARE NOT SUPPORTED");
  const bool reads = starts_with_input(mode);
  if (!(macros & (reads ? Dcb::get | Dcb::read : Dcb::put | Dcb::write)))
    return refused(opening, reads ? " IS OPENED FOR INPUT, WHICH ITS MACRF DOES NOT ALLOW"
                                  : " IS OPENED FOR OUTPUT, WHICH ITS MACRF DOES NOT ALLOW");
  if ((dcb.format & (recfm::kind | paper_tape_format)) == paper_tape_format)
    return refused(opening, " HAS RECFM D, WHICH IS NOT SUPPORTED");
  if (!reads && dcb.key_length != 0 && (dcb.format & 1)) return refused(opening, " CANNOT BE WRITTEN WITH KEYS HERE");
  if (!is_queued(macros)) return Done{};
  if (mode == InOut || mode == OutIn || mode == ExtendAndRead)
    return refused(opening, " IS FOR QSAM, WHICH HAS NO INOUT OR OUTIN");
  if (macros & (reads ? Dcb::get_substitute : Dcb::put_substitute))
    return refused(opening, " IS FOR SUBSTITUTE MODE, WHICH IS NOT SUPPORTED");
  return Done{};
}

// Empty if there is no such DD statement.
Result<Stream::Parts> parts_of(Caller& caller, const Opening& opening) {
  TRY(check_room_to_open(state_of(caller).dcbs.size()));
  auto parts = caller.space.allocations.entries_to_open(ddname_in(opening.before).view());
  if (parts.size() <= opening.part) return Stream::Parts();
  if (parts.size() > most_parts) return refused(opening, " IS A CONCATENATION OF MORE THAN 255");
  caller.space.allocations.note_failure(parts[opening.part].request);
  TRY(check_supported(opening));
  if (!opening.with_jfcb) return parts;
  const std::uint32_t jfcb = listed_exit(caller, opening.list.dcb, jfcb_exit);
  if (jfcb == 0) return refused(opening, " IS OPENED WITH TYPE=J, BUT ITS EXIT LIST HAS NO JFCB");
  TRY(apply_jfcb(caller.space, caller.load<Jfcb>(jfcb), parts.front()));
  caller.space.allocations.note_failure(parts.front().request);
  return parts;
}

// With SYNAD, a block is only skipped when that has returned.
OnError on_error_of(const Dcb& dcb, const Allocation& request) {
  if (!is_queued(dcb.closed.macros)) return OnError::Abend;
  if (dcb.on_error & Dcb::accept) return OnError::Accept;
  if (dcb.on_error & Dcb::skip) return dcb.synad > no_address ? OnError::Abend : OnError::Skip;
  return dcb.on_error == 0 ? request.on_error : OnError::Abend;
}

// LABEL=(,,,IN) makes INOUT into INPUT, and so on.
OpenMode narrowed(OpenMode mode, Direction direction) {
  if (mode == OpenMode::InOut && direction == Direction::InputOnly) return OpenMode::Input;
  return mode == OpenMode::OutIn && direction == Direction::OutputOnly ? OpenMode::Output : mode;
}

// QSAM keeps its own buffers, so its pool is only there for FREEPOOL.
void provide_buffers(Caller& caller, OpenDcb& open, Dcb& dcb) {
  if (dcb.buffer_length == 0) dcb.buffer_length = dcb.block_size;
  if ((dcb.pool & no_address) && (open.queued() || dcb.buffer_count != 0)) {
    dcb.pool = open.queued()
                   ? make_pool(caller, 0, 0)
                   : make_pool(caller, dcb.buffer_count, std::min<unsigned>(dcb.buffer_length, largest_block));
  }
  if (open.queued()) return;
  if (dcb.channel_programs == 0) dcb.channel_programs = 1;
  open.transfers.resize(std::max<unsigned>(dcb.channel_programs + 1, least_iobs));
  open.work.length = open.transfers.size() * sizeof(Iob);
  dcb.iob = open.work.address = caller.obtain(open.work.length);
}

void mark_open(Caller& caller, OpenDcb& open, const Dcb& merged) {
  const auto& stream = open.stream;
  Dcb dcb = merged;
  fill(dcb, stream.attributes);
  dcb.device_type = device_code(stream.entry());
  if (stream.by_members()) dcb.concatenation = 0;
  const auto deb = deb_for(caller, open.address, static_cast<std::uint8_t>(stream.mode), stream.entry());
  open.deb = {caller.add_block(deb), static_cast<std::uint32_t>(deb.size())};
  dcb.open = {static_cast<std::uint16_t>(tiot_offset(caller, stream.request().ddname, stream.part())), open.macros,
              open.deb.address, static_cast<std::uint8_t>(merged.closed.flags | Dcb::is_open | Dcb::outside_exit),
              routine_address(open.queued() ? ".GET" : ".READ")};
  if (!(open.macros & Dcb::excp)) {
    dcb.check = routine_address(".CHECK");
    dcb.note = routine_address(open.macros & Dcb::control ? ".CNTRL" : ".NOTE");
    provide_buffers(caller, open, dcb);
  }
  store_changes(caller, open.address, open.macros, merged, dcb);
}

void mark_closed(Caller& caller, std::uint32_t address, const Dcb& before) {
  const std::uint16_t macros = before.closed.macros;
  const Dcb now = fetch_dcb(caller, address, macros);
  Dcb dcb = now;
  dcb.closed = before.closed;
  dcb.closed.flags = (now.open.flags & Dcb::unlike_attributes) | Dcb::outside_exit;
  dcb.device_type = before.device_type;
  dcb.buffer_length = before.buffer_length;
  dcb.format = before.format;
  dcb.check = before.check;
  dcb.block_size = before.block_size;
  dcb.iob = before.iob;
  dcb.channel_programs = before.channel_programs;
  dcb.record_length = before.record_length;
  dcb.note = before.note;
  store_changes(caller, address, macros, now, dcb);
}

void forget(Caller& caller, OpenDcb& open) {
  if (open.deb.address != 0) caller.remove_block(open.deb.address, open.deb.length);
  if (open.work.address != 0) caller.release(open.work.address, open.work.length);
  state_of(caller).dcbs.remove_if([&](const OpenDcb& each) { return &each == &open; });
}

Result<> close_file(Caller& caller, OpenDcb& open) {
  auto closed = put_located(caller, open);
  if (closed) closed = caller.failed() ? open.stream.close_by_system(false) : open.stream.close();
  if (!closed) caller.space.allocations.note_failure(open.stream.request());
  return closed;
}

void close_dcb(Caller& caller, OpenDcb& open) {
  const auto closed = close_file(caller, open);
  mark_closed(caller, open.address, open.before_open);
  forget(caller, open);
  if (!closed) caller.abend(closed.error());
}

Result<> open_merged(Caller& caller, const Opening& opening, Stream::Parts parts) {
  const std::uint32_t address = opening.list.dcb;
  const std::uint16_t macros = opening.before.closed.macros;
  const Dcb dcb = fetch_dcb(caller, address, macros);
  if (caller.failed() || parts.empty() || find_dcb(caller, address)) return Done{};
  auto attributes = attributes_in(dcb, macros);
  const auto& request = parts[opening.part].request;
  const bool has_records = is_queued(macros) && (attributes.record_length != 0 || attributes.block_size == 0);
  if (!(attributes.format & recfm::kind))
    attributes.format |= has_records ? recfm::fixed | recfm::blocked : recfm::undefined;
  const auto on_error = on_error_of(dcb, request);
  // An EXCP DCB serves BLDL, LINK and LOAD, and nothing is written through it.
  const bool excp = macros & Dcb::excp,
             by_members = !is_queued(macros) && (dcb.organization & static_cast<unsigned>(Organization::Partitioned));
  Stream stream(caller.space.allocations, std::move(parts), opening.part,
                excp ? OpenMode::Input : narrowed(opening.mode(), request.direction), by_members && !excp);
  TRY(stream.open(attributes, on_error));
  mark_open(
      caller,
      state_of(caller).dcbs.emplace_back(OpenDcb{address, caller.task(), macros, opening.before, std::move(stream)}),
      dcb);
  return Done{};
}

void go_on(Caller& caller, Opening opening);

// These three return false if they have called an exit, whose return then goes on with the list.

bool offer_abend(Caller& caller, Opening& opening, const Error& error) {
  constexpr std::uint8_t may_ignore = 0x04, ignore = 4;
  struct List {
    std::uint16_t code;
    std::uint8_t reason, option;
    std::uint32_t dcb, work_area, recovery_area;
  };
  mark_closed(caller, opening.list.dcb, opening.before);
  opening.return_code = 8;
  const std::uint32_t routine = error.abend == 0 ? 0 : listed_exit(caller, opening.list.dcb, abend_exit);
  if (routine == 0) {
    caller.abend(error.abend == 0 ? Error{error.cause, error.text, 0x01304} : error);
    return true;
  }
  const std::uint32_t list = caller.obtain(sizeof(List));
  caller.store(list, bytes_of(List{static_cast<std::uint16_t>(error.abend >> 8 << 4),
                                   static_cast<std::uint8_t>(error.abend), may_ignore, opening.list.dcb, 0, 0}));
  caller.call(routine, [=](Caller& again, const ProcessorState&) {
    if (again.load<List>(list).option != ignore) again.abend(error);
    again.release(list, sizeof(List));
    go_on(again, opening);
  });
  caller.gpr(1) = list;
  return false;
}

bool complete(Caller& caller, Opening& opening, Result<Stream::Parts> parts) {
  const auto opened = parts ? open_merged(caller, opening, std::move(*parts)) : parts.error();
  return opened || offer_abend(caller, opening, opened.error());
}

bool begin(Caller& caller, Opening& opening) {
  const std::uint32_t address = opening.list.dcb;
  const auto start = fetch_dcb(caller, address, Dcb::excp);
  if (caller.failed() || (start.closed.flags & Dcb::is_open)) return true;
  if (bytes_of(start)[0] == '\xA0' && (start.other_organization & Dcb::is_acb))
    caller.abend(0x013, "VSAM IS NOT SUPPORTED");
  // Its storage has been used again without a CLOSE.
  if (OpenDcb* stale = find_dcb(caller, address)) {
    if (auto closed = stale->stream.close(); !closed) fail(caller, *stale, closed.error());
    forget(caller, *stale);
  }
  const std::uint16_t macros = start.closed.macros;
  Dcb dcb = opening.before = fetch_dcb(caller, address, macros);
  if (caller.failed()) return true;
  auto parts = parts_of(caller, opening);
  if (!parts) return complete(caller, opening, parts);
  if (parts->empty()) {
    tell_user(caller.space, join({"IEC130I ", ddname_in(dcb).padded(), " DD STATEMENT MISSING"}));
    opening.return_code = 8;
    return true;
  }
  fill(dcb, forward_merge(caller.space.allocations, opening, *parts));
  dcb.device_type = device_code((*parts)[opening.part]);
  store_changes(caller, address, macros, opening.before, dcb);
  const std::uint32_t routine = macros & Dcb::excp ? 0 : listed_exit(caller, address, dcb_exit);
  if (routine == 0) return complete(caller, opening, std::move(parts));
  caller.call(routine, [=](Caller& again, const ProcessorState&) mutable {
    if (complete(again, opening, parts_of(again, opening))) go_on(again, opening);
  });
  caller.gpr(1) = address;
  return false;
}

void go_on(Caller& caller, Opening opening) {
  while (opening.list.advance(caller)) {
    if (!begin(caller, opening)) return;
  }
  caller.gpr(15) = opening.return_code;
}

Result<> reposition(Caller& caller, OpenDcb& open, bool to_start) {
  auto& stream = open.stream;
  TRY(put_located(caller, open));
  if (!stream.can_move()) return Done{};
  open.at_end &= !to_start;
  if (to_start) return stream.move(stream.part(), {});
  while (starts_with_input(stream.mode)) {
    auto file = stream.input();
    if (!file) return file.error();
    auto block = (*file)->read_block();
    if (block.at_end()) break;
    TRY(block);
  }
  return open.queued() && !stream.can_write() ? Done{} : stream.finish();
}

enum CloseOption : std::uint8_t { Reread = 0x10, Free = 0x20, Leave = 0x30, Rewind = 0x40, CloseOptions = 0x70 };

}  // namespace

// SVC 19
void open_svc(Caller& caller) { go_on(caller, {DcbList(caller)}); }

// SVC 22
void open_with_jfcb_svc(Caller& caller) { go_on(caller, {DcbList(caller), true}); }

// The program learns of it in its DCB exit, and repeats its GET or READ.
void reopen_for_next_part(Caller& caller, OpenDcb& open) {
  Opening opening{{}, false, open.stream.part() + 1};
  opening.list.dcb = open.address;
  opening.list.options = static_cast<std::uint8_t>(open.stream.mode);
  close_dcb(caller, open);
  begin(caller, opening);
}

// SVC 20
void close_svc(Caller& caller) {
  auto& allocations = caller.space.allocations;
  for (DcbList list(caller); list.advance(caller);) {
    OpenDcb* open = find_dcb(caller, list.dcb);
    if (!open) continue;
    const auto request = open->stream.request();
    const unsigned option = list.options & CloseOptions;
    close_dcb(caller, *open);
    if (option != Free && (!request.free_at_close || option == Reread || option == Leave)) continue;
    (void)allocations.unallocate(request.ddname.view(), Disposition::Default);
    refresh_tiot(caller);
  }
  caller.gpr(15) = 0;
}

// SVC 23
void temporary_close_svc(Caller& caller) {
  for (DcbList list(caller); list.advance(caller);) {
    OpenDcb* open = find_dcb(caller, list.dcb);
    if (!open) continue;
    const unsigned option = list.options & CloseOptions;
    if (auto moved = reposition(caller, *open, option == Reread || option == Rewind); !moved)
      fail(caller, *open, moved.error());
  }
  caller.gpr(15) = 0;
}

// SVC 64
void rdjfcb_svc(Caller& caller) {
  std::uint32_t code = 0;
  for (DcbList list(caller); list.advance(caller);) {
    const OpenDcb* open = find_dcb(caller, list.dcb);
    const auto* entry = open ? &open->stream.entry()
                             : caller.space.allocations.find(ddname_in(fetch_dcb(caller, list.dcb, Dcb::excp)).view());
    if (!entry) {
      code = 4;
      continue;
    }
    auto request = entry->request;
    if (open) request.attributes = merged(open->stream.attributes, request.attributes);
    const std::uint32_t area = listed_exit(caller, list.dcb, jfcb_exit);
    if (area == 0) return caller.abend(0x240, "RDJFCB NEEDS AN ENTRY X'07' IN THE DCB'S EXIT LIST");
    caller.store(area, bytes_of(jfcb_for(caller.space, request)));
  }
  caller.gpr(15) = code;
}

Result<> close_files(Caller& caller, std::uint32_t task, bool is_main_task, TaskEnd end) {
  auto& state = state_of(caller);
  Result<> outcome = Done{};
  const auto note = [&](const Result<>& closed) {
    if (outcome && end == TaskEnd::Normal) outcome = closed;
  };
  for (auto next = state.dcbs.begin(); next != state.dcbs.end();) {
    OpenDcb& open = *next++;
    if (open.task != task) continue;
    // The module that had the DCB may be gone.
    const auto deb = caller.program.region.fetch(open.address + offsetof(Dcb, open.deb), sizeof(hw::Be32));
    const bool intact = deb && (from_bytes<std::uint32_t>(*deb) & address_mask) == open.deb.address;
    note(end != TaskEnd::Normal ? open.stream.close_by_system(end == TaskEnd::Interrupted)
         : intact               ? close_file(caller, open)
                                : open.stream.close());
    if (intact && !is_main_task) mark_closed(caller, open.address, open.before_open);
    forget(caller, open);
  }
  for (auto& file : state.textbook_files) {
    if (!is_main_task || !file) continue;
    note(end == TaskEnd::Normal ? file->close({}) : file->close_by_system(end == TaskEnd::Interrupted));
    file.reset();
    caller.space.allocations.free_closed();
  }
  return outcome;
}

}  // namespace os::mvs
