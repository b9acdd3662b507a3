// The report of an abend, SYSUDUMP and SNAP.
#include <algorithm>

#include "os/access/access.h"
#include "os/asm/disassembly.h"
#include "os/mvs/abend_codes.h"
#include "os/mvs/events.h"
#include "os/mvs/supervisor.h"
#include "os/nucleus/clock.h"

namespace os::mvs {
namespace {

std::string hex_words(std::string_view bytes) {
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 4)
    text.append(at == 0 ? "" : " ") += hexadecimal_text(bytes.substr(at, 4));
  return text;
}

std::string offset_text(std::string_view name, std::uint32_t offset) {
  const auto digits = hexadecimal(offset, 6);
  return join({name, "+", std::string_view(digits).substr(std::min<std::size_t>(digits.find_first_not_of('0'), 5))});
}

// Nothing here may abend, so it reads the region directly.
class Dump {
 public:
  // False when no more is wanted.
  using Writer = std::function<bool(std::string line)>;

  Dump(Caller& caller, Writer write)
      : supervisor_(supervisor_of(caller)),
        space_(caller.space),
        region_(caller.program.region),
        state_(caller.program.state),
        write_(std::move(write)) {}

  void line(std::string text) { open_ = open_ && !space_.is_interrupted() && write_(std::move(text)); }

  void title(std::string_view more) {
    line(join({"JOB ", padded(space_.name, 8), "  STEP ", padded(space_.step, 8), "  TIME ", time_text(), "  DATE ",
               date_text(date_time().date()), " ", more}));
    line({});
  }

  void failing_instruction(bool with_operands) {
    const auto address = failing_address(state_);
    line(join({"HWS121I AT ", long_place(address)}));
    if (!module_at(supervisor_, address))
      line(join({"HWS121I R14 POINTS TO ", long_place(state_.gpr[14] & address_mask)}));
    const auto first = region_.fetch(address, 1);
    const auto bytes =
        first && address % 2 == 0 ? region_.fetch(address, instruction_length((*first)[0])) : std::nullopt;
    if (!bytes) return;
    line(join({"HWS122I ", padded(hexadecimal_text(*bytes), 14), disassembled(*bytes)}));
    if (with_operands) operands(*bytes);
  }

  void psw() {
    line(join({"HWS124I PSW    ", hexadecimal(state_.psw_controls, 8), " ", hexadecimal(state_.psw_address, 8)}));
  }

  void registers() {
    constexpr std::string_view names[] = {"R0-3   ", "R4-7   ", "R8-11  ", "R12-15 "};
    for (unsigned row = 0; row < 4; ++row)
      line(join({"HWS124I ", names[row], hex_words(bytes_of(state_.gpr).substr(16 * row, 16))}));
    if (bytes_of(state_.fpr).find_first_not_of('\0') != std::string_view::npos)
      line(join({"HWS124I F0-6   ", hex_words(bytes_of(state_.fpr))}));
  }

  void modules() {
    heading("MODULES");
    for (const auto& module : supervisor_.modules) {
      line(
          join({module.name.padded(), " AT ", hexadecimal(module.address, 6), " LENGTH ", hexadecimal(module.length, 6),
                " ENTRY ", hexadecimal(module.entry, 6), " FROM ", module.library.view()}));
      for (const auto& section : module.sections)
        line(join({"  CSECT ", section.name.padded(), " AT ", hexadecimal(section.address, 6), " LENGTH ",
                   hexadecimal(section.length, 6)}));
    }
  }

  // Back from R13.
  void save_areas() {
    struct SaveArea {
      std::uint32_t unused, previous, next, return_address, entry, gpr[13];
    };
    constexpr unsigned most = 50;
    heading("SAVE AREA TRACE");
    auto address = state_.gpr[13] & address_mask;
    for (unsigned count = 0; count < most && address >= Region::origin; ++count) {
      const auto bytes = region_.fetch(address, sizeof(SaveArea));
      if (!bytes) return;
      const auto area = from_bytes<SaveArea>(*bytes);
      line(join({"SA ", hexadecimal(address, 6), "  HSA ", hexadecimal(area.previous, 8), "  LSA ",
                 hexadecimal(area.next, 8), "  RET ", place_text(supervisor_, area.return_address & address_mask),
                 "  EPA ", place_text(supervisor_, area.entry & address_mask)}));
      line(join({"  R0-12 ", hex_words(bytes_of(area.gpr))}));
      if (std::exchange(address, area.previous & address_mask) == (area.previous & address_mask)) return;
    }
  }

  void module_storage() {
    for (const auto& module : supervisor_.modules) {
      if (!module.compiled)
        storage(join({"MODULE ", module.name.view()}), module.address, module.address + module.length);
    }
  }

  void obtained_storage() {
    for (const auto& [address, piece] : supervisor_.storage.used()) {
      if (!(piece.owner & last_in_list))
        storage("SUBPOOL " + decimal(piece.owner & 0xFF), address, address + piece.length);
    }
  }

  void storage(std::string_view title, std::uint32_t first, std::uint32_t end) {
    constexpr std::uint32_t width = 32;
    heading(title);
    std::string before;
    std::uint32_t repeats = 0, address = first / width * width;
    for (end = std::min(end, region_.top()); address < end && open_; address += width) {
      if (address % page_size == 0) yield();
      auto bytes =
          (region_.is_touched(address) ? region_.fetch(address, width) : std::nullopt).value_or(std::string(width, 0));
      if (bytes == before) {
        ++repeats;
        continue;
      }
      same_lines(address - std::exchange(repeats, 0) * width, address);
      line(storage_line(address, bytes));
      before = std::move(bytes);
    }
    same_lines(address - repeats * width, address);
  }

 private:
  void heading(std::string_view title) {
    line({});
    line(std::string(title));
  }

  void same_lines(std::uint32_t first, std::uint32_t end) {
    if (first != end)
      line(join({"        LINES ", hexadecimal(first, 6), "-", hexadecimal(end - 32, 6), " SAME AS ABOVE"}));
  }

  std::string long_place(std::uint32_t address) {
    const Module* module = module_at(supervisor_, address);
    if (!module) return hexadecimal(address, 6) + ", WHICH IS IN NO MODULE";
    auto text =
        join({hexadecimal(address, 6), ", MODULE ", offset_text(module->name.view(), address - module->address)});
    for (const auto& section : module->sections) {
      if (address - section.address < section.length)
        text += ", CSECT " + offset_text(section.name.view(), address - section.address);
    }
    return text;
  }

  // Those in storage, of RX, RS, SI and SS instructions.
  void operands(std::string_view instruction) {
    constexpr std::uint32_t most_shown = 16;
    const auto code = static_cast<std::uint8_t>(instruction[0]), second = static_cast<std::uint8_t>(instruction[1]);
    const auto value = [&](unsigned number) { return number == 0 ? 0 : state_.gpr[number]; };
    const bool indexed = code < 0x80, shifts = code >= 0x88 && code < 0x90, two_lengths = code >= 0xF0;
    for (std::size_t at = 2; at < instruction.size() && !shifts; at += 2) {
      const auto field = from_bytes<std::uint16_t>(instruction.substr(at));
      const auto address = (value(field >> 12) + (field & 0xFFF) + (indexed ? value(second & 15) : 0)) & address_mask;
      const std::uint32_t length = instruction.size() == 4 ? (code == 0x4E || code == 0x4F || code >> 4 == 6 ? 8 : 4)
                                   : !two_lengths          ? second + 1
                                                           : (at == 2 ? second >> 4 : second & 15) + 1;
      const auto bytes = region_.fetch(address, std::min(length, most_shown));
      const auto which = instruction.size() == 4 ? "THE OPERAND" : at == 2 ? "OPERAND 1" : "OPERAND 2";
      line(join({"HWS123I ", which, " AT ", hexadecimal(address, 6),
                 !bytes ? " IS OUTSIDE THE PROGRAM'S STORAGE"
                 : address < Region::origin
                     ? " IS THE SYSTEM'S"
                     : " IS X'" + hexadecimal_text(*bytes) + (length > most_shown ? "'..." : "'")}));
    }
  }

  Supervisor& supervisor_;
  AddressSpace& space_;
  Region& region_;
  const ProcessorState& state_;
  Writer write_;
  bool open_ = true;
};

void summarize(Dump& dump, const Abend& abend, bool in_subtask) {
  const auto& completion = abend.completion;
  const auto system_code = completion.code >> 12;
  const std::string_view meaning =
      abend.program_check || completion.reason.empty() ? abend_meaning(system_code) : completion.reason;
  dump.line(join({"HWS120I ABEND ", completion.abend_code(), in_subtask ? " IN A SUBTASK" : "", ": ",
                  meaning.empty() ? "THE PROGRAM ASKED FOR IT" : meaning}));
  dump.failing_instruction(abend.program_check && system_code != 0x0C1);
  dump.psw();
  dump.registers();
}

Result<> write_dump(Caller& caller, const Abend& abend, std::string_view ddname) {
  constexpr Attributes listing{Organization::Sequential, recfm::variable | recfm::blocked | recfm::asa, 125, 1632};
  auto& space = caller.space;
  auto file = space.allocations.open(ddname, Access::Extend, {}, listing);
  if (!file) return file.error();
  const std::size_t width = longest_record((*file)->attributes);
  Result<> written = Done{};
  char control = '1';
  Dump dump(caller, [&](std::string line) {
    line.insert(0, 1, std::exchange(control, ' '));
    return static_cast<bool>(written = (*file)->write(std::string_view(line).substr(0, width)));
  });
  dump.title({});
  summarize(dump, abend, task_of(caller).parent != nullptr);
  dump.modules();
  dump.save_areas();
  dump.module_storage();
  dump.obtained_storage();
  dump.line({});
  dump.line("END OF DUMP");
  TRY(written);
  return (*file)->close({});
}

}  // namespace

std::string storage_line(std::uint32_t address, std::string_view bytes) {
  return join({hexadecimal(address, 6), "  ", hex_words(bytes.substr(0, 16)), "  ", hex_words(bytes.substr(16)), "  *",
               printable(bytes, '.'), "*"});
}

std::string place_text(Supervisor& supervisor, std::uint32_t address) {
  const Module* module = module_at(supervisor, address);
  return module ? offset_text(module->name.view(), address - module->address) : hexadecimal(address, 6);
}

std::uint32_t failing_address(const ProcessorState& state) {
  return (state.psw_address - (state.length_code & 6)) & address_mask;
}

// The system's own programs say for themselves what went wrong.
void report_abend(Caller& caller, const Abend& abend) {
  auto& space = caller.space;
  const Module* module = module_at(supervisor_of(caller), failing_address(caller.program.state));
  if (module && module->compiled && !abend.program_check) return;
  Dump report(caller, [&](std::string line) {
    tell_user(space, std::move(line));
    return true;
  });
  summarize(report, abend, task_of(caller).parent != nullptr);
  const std::string_view ddname = space.allocations.has("SYSUDUMP") ? "SYSUDUMP" : "SYSABEND";
  if (!abend.dump || !space.allocations.has(ddname)) return;
  if (auto written = write_dump(caller, abend, ddname); !written)
    tell_user(space, join({"HWS125W THE DUMP IS NOT COMPLETE: ", written.error().text}));
}

void snap(Caller& caller) {
  struct List {
    std::uint8_t id, options, reserved[4], parts, more_parts;
    std::uint32_t dcb, task, ranges;
  };
  constexpr std::uint8_t save_areas = 0xC0, registers = 0x20, job_pack = 0x08, psw = 0x04, subpools = 0x02;
  constexpr unsigned most_ranges = 256;
  const auto list = caller.load<List>(caller.gpr(1));
  const bool other_task = (list.task & address_mask) != 0 && (list.task & address_mask) != caller.task();
  caller.gpr(15) = ddname_of(caller, list.dcb).empty() ? 4 : other_task ? 8 : 0;
  if (caller.gpr(15) != 0 || caller.failed()) return;
  char control = '1';
  Dump dump(caller, [&](const std::string& line) {
    auto written = write_line(caller, list.dcb, std::exchange(control, ' ') + line);
    if (!written) caller.abend(written.error());
    return !caller.failed();
  });
  dump.title(" ID = " + decimal(list.id, 3));
  if (list.parts & psw) dump.psw();
  if (list.parts & registers) dump.registers();
  if (list.parts & save_areas) dump.save_areas();
  if (list.parts & job_pack) {
    dump.modules();
    dump.module_storage();
  }
  if (list.parts & subpools) dump.obtained_storage();
  for (unsigned index = 0; (list.ranges & address_mask) != 0 && index < most_ranges && !caller.failed(); ++index) {
    const auto [first, last] = caller.load<std::array<std::uint32_t, 2>>(list.ranges + 8 * index);
    dump.storage("STORAGE", first & address_mask, (last & address_mask) + 1);
    if (last & last_in_list) break;
  }
  dump.line({});
  dump.line("END OF DUMP");
}

void report_time_limit(Program& program) {
  if (!program.supervisor && program.module.compiled) return;
  Caller caller(program);
  report_abend(caller, {*program.completion});
}

}  // namespace os::mvs
