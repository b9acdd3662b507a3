#include "os/tso/routines/program.h"

#include <algorithm>

#include "disks/load_module.h"
#include "os/mvs/user_blocks.h"
#include "os/tso/commands.h"
#include "os/tso/routines/routines.h"
#include "os/tso/scan.h"

namespace os::tso {
namespace {

constexpr std::uint32_t address_mask = 0xFFFFFF;

struct Routine {
  std::string_view name;
  ReturnCode (*serve)(Program&, std::uint32_t);
};

constexpr Routine routines[] = {{"IKJPUTL", put_line},
                                {"IKJGETL", get_line},
                                {"IKJPTGT", put_get},
                                {"IKJSTCK", change_stack},
                                {"IKJSCAN", scan_command},
                                {"IKJPARS", parse_command},
                                {"IKJDAIR", allocate_dynamically},
                                {"IKJEFF02", issue_message},
                                {"IKJEFF18", explain_allocation},
                                {"IKJEFF19", explain_failure}};

struct Ect {
  static constexpr std::uint8_t no_operands = 0x80, background = 0x02;

  std::uint32_t last_code, work_area = 0, second_level = 0;
  Name<8> command = {}, subcommand = {};
  std::uint8_t switches = 0;
  char unused[27] = {};
};
static_assert(sizeof(Ect) == 56);

// The system's own modules are for batch.
bool is_system_program(const ModuleInfo& module) {
  if (module.library.view() != "SYS1.LINKLIB") return false;
  const auto records = dictionary_of(module);
  return !records.empty() && records[0].find(Name<8>(hw::CesdEntry::variables).padded()) != std::string::npos;
}

}  // namespace

std::string with_header(std::string_view text, std::uint16_t offset) {
  text = text.substr(0, form::longest_command - sizeof(LineHeader));
  return join({bytes_of(LineHeader{static_cast<std::uint16_t>(text.size() + sizeof(LineHeader)), offset}), text});
}

Program::~Program() { (void)end(); }

Result<> Program::start(std::string_view ddname, std::string_view name, std::string_view parm, bool debugging) {
  TRY(start_controlled(ddname, name, parm, debugging));
  running_ = started_ = true;
  name_ = name;
  return Done{};
}

Result<> Program::end() {
  if (!std::exchange(started_, false)) return Done{};
  running_ = false;
  auto ended = end_controlled();
  for (const auto& ddname : files_to_free) (void)unallocate(ddname.view());
  return ended;
}

std::uint32_t Program::place_command(std::string_view line, std::string_view owner) {
  constexpr std::uint8_t subpool = 1;
  const CommandLine given(line);
  std::string text(line);
  const auto name_end = line.size() - given.operands.size(), operands = after_separators(line, name_end);
  text.replace(name_end - given.name.size(), given.name.size(), given.name);
  upt_seen_ = bytes_of(upt_for(profile()));
  upt_ = obtain(upt_seen_, subpool);
  const auto pscb = pscb_for(session_info().user.view(), authority(), standing(), upt_);
  Ect ect{mode.monitor.input.last_code()};
  ect.command = owner;
  (owner.empty() ? ect.command : ect.subcommand) = std::string_view(given.name);
  ect.switches = (operands == line.size()) * Ect::no_operands | !mode.monitor.foreground * Ect::background;
  const Cppl cppl{obtain(with_header(text, operands), subpool), upt_, obtain(bytes_of(pscb), subpool),
                  obtain(bytes_of(ect), subpool)};
  return obtain(bytes_of(cppl), subpool);
}

void Program::pass_command(std::string_view line) {
  auto registers = controlled_registers();
  registers.gpr[1] = place_command(line);
  set_controlled_registers(registers);
}

// A command may change its UPT, as PROFILE does.
void Program::take_profile() {
  auto bytes = upt_ ? fetch_controlled(upt_, sizeof(Upt)) : Error{};
  if (!bytes || *bytes == upt_seen_) return;
  const auto upt = from_bytes<Upt>(upt_seen_ = *bytes);
  const auto changed = profile_in(upt, profile());
  // What has been stored over by mistake is not taken.
  if (upt.prefix_length == upt.prefix.view().size() && upt.reserved == 0) set_profile(changed);
}

Stop Program::advance(bool one_instruction) {
  if (forced_) return *std::exchange(forced_, {});
  if (!attention_pending) return resume_controlled(one_instruction);
  take_attention();
  return {Stop::Kind::Attention, {}, {}};
}

Stop Program::run_until(std::uint32_t return_address) {
  for (;;) {
    auto stop = resume();
    if (stop.kind != Stop::Kind::Service) return stop;
    auto registers = controlled_registers();
    if (return_address != 0 && (registers.psw_address & address_mask) == return_address) return stop;
    take_profile();
    routine_ = stop.name;
    const auto routine = std::ranges::find(routines, stop.name.view(), &Routine::name);
    if (routine == std::end(routines)) {
      abend(0x806, "IT IS NOT IMPLEMENTED");
      continue;
    }
    registers.gpr[15] = routine->serve(*this, registers.gpr[1]);
    if (!forced_ || forced_->kind == Stop::Kind::Abend) set_controlled_registers(registers);
  }
}

Result<ReturnCode> Program::run() {
  auto [kind, completion, routine] = run_until(0);
  if (kind == Stop::Kind::Attention) completion.kind = Completion::Kind::Attention;
  const bool returned = completion.kind == Completion::Kind::Returned;
  if (returned) take_profile();
  if (const auto ended = end(); !ended && returned)
    completion = Completion::system_abend(std::max<std::uint32_t>(ended.error().abend >> 8, 1), ended.error().text);
  return code_of(mode, name_, completion);
}

// The exit returns to the entry point of IKJPARS, which stops it with that address in R14.
std::uint32_t Program::call_exit(std::uint32_t entry, std::string& list) {
  constexpr std::uint32_t cvt_pointer = 16, cvt_parse = 0x20C, save_area = 72, deepest = 8;
  if (exits_ == deepest) abend(0x80A, "EXITS ARE NESTED MORE THAN 8 DEEP");
  const auto area = obtain(std::string(save_area, 0) + list, 0);
  if (failed()) return 0;
  auto registers = controlled_registers();
  const auto caller = registers;
  store(area + 4, bytes_of(registers.gpr[13]));
  registers.gpr[1] = area + save_area;
  registers.gpr[13] = area;
  registers.gpr[14] = load(load(cvt_pointer) + cvt_parse) & address_mask;
  registers.gpr[15] = registers.psw_address = entry;
  set_controlled_registers(registers);
  ++exits_;
  const auto stop = run_until(registers.gpr[14]);
  --exits_;
  if (stop.kind != Stop::Kind::Service) {
    forced_ = stop;
    return 0;
  }
  const auto code = controlled_registers().gpr[15];
  set_controlled_registers(caller);
  list = bytes_at(area + save_area, list.size());
  (void)release_controlled({area, static_cast<std::uint32_t>(save_area + list.size()), 0});
  return code;
}

void Program::abend(std::uint32_t system_code, std::string_view reason) {
  if (!forced_)
    forced_ = {Stop::Kind::Abend, Completion::system_abend(system_code, join({routine_.view(), ": ", reason})), {}};
}

std::string Program::bytes_at(std::uint32_t address, std::uint32_t length) {
  if (length == 0) return {};
  if (auto bytes = fetch_controlled(address & address_mask, length)) return *bytes;
  abend(0x0C4, "A PARAMETER CANNOT BE READ AT " + hexadecimal(address & address_mask, 6));
  return std::string(length, 0);
}

std::string Program::line_at(std::uint32_t address) {
  const auto length = load<LineHeader>(address).length;
  return bytes_at(address + sizeof(LineHeader), std::max<int>(length - sizeof(LineHeader), 0));
}

void Program::store(std::uint32_t address, std::string_view bytes) {
  if (!failed() && !store_controlled(address & address_mask, bytes))
    abend(0x0C4, "A RESULT CANNOT BE STORED AT " + hexadecimal(address & address_mask, 6));
}

std::uint32_t Program::obtain(std::string_view contents, std::uint8_t subpool) {
  auto address = obtain_controlled(contents.size(), subpool);
  if (!address) abend(0x80A, address.error().text);
  store(address ? *address : 0, contents);
  return address ? *address : 0;
}

std::vector<std::string> dictionary_of(const ModuleInfo& module) {
  constexpr std::size_t most_records = 4000;
  const auto library = data_set_named(module.library.view(), module.name.view());
  OpenFile file;
  for (const auto& allocation : allocations()) {
    if (!file && allocation.dsname == module.library)
      (void)file.open(allocation.ddname.view(), Access::Read, library.member);
  }
  std::vector<std::string> records;
  if (!file && !file.open(library, Access::Read)) return records;
  while (records.size() < most_records) {
    auto record = file.read();
    if (!record || record->empty() || !((*record)[0] & hw::ControlRecord::other_record_mask)) break;
    records.push_back(std::move(*record));
  }
  return records;
}

std::optional<Result<ReturnCode>> run_user_command(Mode& mode, std::string_view line) {
  const auto name = CommandLine(line).name;
  if (!is_simple_name(name)) return {};
  Program program(mode);
  if (auto started = program.start({}, name, {}); !started) {
    if (started.failed_with(Cause::NotFound)) return {};
    return started.error();
  }
  if (is_system_program(controlled_modules()[0])) return {};
  authorize_controlled(true);
  program.pass_command(line);
  return program.run();
}

}  // namespace os::tso
