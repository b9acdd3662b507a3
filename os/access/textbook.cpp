// SVC 250, which is behind XREAD, XPRNT and the other macros that textbooks have from ASSIST. It keeps every register
// that is not a result.
#include "os/access/open_dcb.h"
#include "os/access/services.h"
#include "os/mvs/supervisor.h"
#include "os/nucleus/storage.h"

namespace os::mvs {
namespace {

// The first three are also the files.
enum class Function : std::uint8_t {
  Read,
  Print,
  Punch,
  DecimalOut,
  DecimalIn,
  HexOut,
  HexIn,
  DumpRegisters,
  DumpStorage
};

// What follows the SVC. It ends with a NOP, whose operand is the area.
struct Operands {
  Function function;
  std::uint8_t gpr;  // The value; or if it is not 0, the length.
  std::uint16_t length;
  std::uint8_t nop, index;
  std::uint16_t base_and_displacement;
};

struct FileKind {
  std::string_view ddnames[3];
  Attributes attributes;
  char sysout_class;
};

constexpr std::uint8_t fb = recfm::fixed | recfm::blocked;
constexpr FileKind file_kinds[] = {{{"XREAD", "FT05F001", "SYSIN"}, {{}, fb, 80, 0}, 0},
                                   {{"XPRNT", "FT06F001", "SYSPRINT"}, {{}, fb | recfm::asa, 133, 0}, '*'},
                                   {{"XPNCH", "FT07F001", "SYSPUNCH"}, {{}, fb, 80, 0}, 'B'}};

void set_condition(Caller& caller, unsigned code) {
  constexpr unsigned shift = 12;
  auto& controls = caller.program.state.psw_controls;
  controls = (controls & ~(3U << shift)) | code << shift;
}

Result<std::string_view> ddname_for(AddressSpace& space, const FileKind& kind) {
  for (auto ddname : kind.ddnames) {
    if (space.allocations.has(ddname)) return ddname;
  }
  Allocation request;
  request.ddname = kind.ddnames[0];
  request.medium = space.terminal ? Medium::Terminal : kind.sysout_class != 0 ? Medium::Sysout : Medium::Dummy;
  request.sysout_class = kind.sysout_class;
  request.free_at_close = true;
  if (request.medium == Medium::Dummy) tell_user(space, "IEC130I SYSIN    DD STATEMENT MISSING");
  TRY(space.allocations.allocate(request));
  return kind.ddnames[0];
}

Result<RecordFile*> file_for(Caller& caller, Function function) {
  auto& file = state_of(caller).textbook_files[static_cast<unsigned>(function)];
  if (file) return file.get();
  if (storage_is_short()) return Error{Cause::NoSpace, "THERE IS NOT ENOUGH STORAGE", 0x87800};
  const auto& kind = file_kinds[static_cast<unsigned>(function)];
  auto ddname = ddname_for(caller.space, kind);
  if (!ddname) return ddname.error();
  auto opened = caller.space.allocations.open(*ddname, function == Function::Read ? Access::Read : Access::Write, {},
                                              kind.attributes);
  if (!opened) return opened.error();
  file = std::move(*opened);
  return file.get();
}

Result<> read(Caller& caller, std::uint32_t area, unsigned length) {
  auto file = file_for(caller, Function::Read);
  if (!file) return file.error();
  auto record = (*file)->read();
  if (!record && !record.at_end()) return record.error();
  set_condition(caller, record ? 0 : 1);
  if (!record) return Done{};
  record->resize(length, ' ');
  caller.store(area, *record);
  return Done{};
}

Result<> write(Caller& caller, Function function, std::string_view line) {
  if (caller.failed()) return Done{};
  auto file = file_for(caller, function);
  if (!file) return file.error();
  return function == Function::Print ? print_line(**file, line) : print_line(**file, join({" ", line}));
}

std::string decimal_field(std::uint32_t value) {
  constexpr std::size_t width = 12;
  return right_aligned(value >> 31 ? "-" + decimal(-value) : decimal(value), width);
}

// Takes characters from the program's storage, and leaves R1 at the first that it has not taken.
class Scanner {
 public:
  Scanner(Caller& caller, std::uint32_t address) : caller_(caller), address_(address) {
    for (unsigned blanks = 0; blanks < longest_scan && take(" ");) ++blanks;
  }

  bool take(std::string_view wanted) {
    if (next_ == window_.size()) {
      window_ = caller_.fetch(address_, window_size - address_ % window_size);
      next_ = 0;
    }
    if (wanted.find(last = window_[next_]) == wanted.npos) return false;
    ++next_;
    ++address_;
    return true;
  }

  // At most so many are kept.
  std::string take_all(std::string_view wanted, std::size_t most, bool passes_rest) {
    std::string taken;
    for (unsigned count = 0; count < (passes_rest ? longest_scan : most) && take(wanted); ++count) {
      if (taken.size() < most) taken += last;
    }
    caller_.gpr(1) = address_;
    return taken;
  }

  char last = 0;

 private:
  static constexpr unsigned window_size = 64, longest_scan = 32760;

  Caller& caller_;
  std::uint32_t address_;
  std::string window_;
  std::size_t next_ = 0;
};

void decimal_in(Caller& caller, unsigned gpr, std::uint32_t area) {
  constexpr std::size_t most_digits = 9;
  Scanner scanner(caller, area);
  const bool negative = scanner.take("+-") && scanner.last == '-';
  const auto digits = scanner.take_all("0123456789", most_digits + 1, true);
  if (digits.empty() || digits.size() > most_digits) return set_condition(caller, 3);
  const std::uint32_t value = *parse_decimal(digits);
  caller.gpr(gpr) = negative ? -value : value;
  set_condition(caller, value == 0 ? 0 : negative ? 1 : 2);
}

void hexadecimal_in(Caller& caller, unsigned gpr, std::uint32_t area) {
  const auto value = parse_hexadecimal(Scanner(caller, area).take_all("0123456789ABCDEF", 8, false));
  if (value) caller.gpr(gpr) = *value;
  set_condition(caller, value ? 0 : 3);
}

Result<> dump_heading(Caller& caller, std::string_view what) {
  const auto& state = caller.program.state;
  const std::uint32_t flags = (0x40 | (state.psw_controls >> 8 & 0x3F)) << 24;
  return write(caller, Function::Print,
               join({"0BEGIN XSNAP - CALL ", right_aligned(++state_of(caller).dumps, 5), " AT ",
                     hexadecimal(flags | state.psw_address, 8), " USER ", what}));
}

Result<> dump_registers(Caller& caller) {
  TRY(dump_heading(caller, "REGISTERS"));
  std::string line = "0REGS 0-7  ";
  for (unsigned number = 0; number < 16; ++number) {
    line += "    " + hexadecimal(caller.gpr(number), 8);
    if (number % 8 == 7) TRY(write(caller, Function::Print, std::exchange(line, " REGS 8-15 ")));
  }
  return Done{};
}

Result<> dump_storage(Caller& caller, std::uint32_t area, unsigned length) {
  constexpr std::uint32_t width = 32;
  TRY(dump_heading(caller, "STORAGE"));
  TRY(write(caller, Function::Print,
            join({"0CORE ADDRESSES SPECIFIED-     ", hexadecimal(area, 6), " TO ", hexadecimal(area + length, 6)})));
  for (std::uint32_t at = area / width * width; at < area + length && !caller.failed(); at += width)
    TRY(write(caller, Function::Print, " " + storage_line(at, caller.fetch(at, width))));
  return Done{};
}

Result<> perform(Caller& caller, const Operands& operands) {
  const auto value = [&](unsigned number) { return number == 0 ? 0 : caller.gpr(number); };
  const unsigned gpr = operands.gpr & 15, field = operands.base_and_displacement;
  const std::uint32_t area = (value(operands.index & 15) + value(field >> 12) + (field & 0xFFF)) & address_mask;
  const unsigned length = std::min<std::uint32_t>(gpr != 0 ? caller.gpr(gpr) : operands.length, 0xFFFF);
  switch (operands.function) {
    case Function::Read:
      return read(caller, area, length);
    case Function::Print:
    case Function::Punch:
      return write(caller, operands.function, caller.fetch(area, length));
    case Function::DecimalOut:
      caller.store(area, decimal_field(caller.gpr(gpr)));
      break;
    case Function::DecimalIn:
      decimal_in(caller, gpr, area);
      break;
    case Function::HexOut:
      caller.store(area, hexadecimal(caller.gpr(gpr), 8));
      break;
    case Function::HexIn:
      hexadecimal_in(caller, gpr, area);
      break;
    case Function::DumpRegisters:
      return dump_registers(caller);
    case Function::DumpStorage:
      return dump_storage(caller, area, length);
    default:
      caller.abend(0xFFA, "SVC 250 IS FOR XPRNT AND ITS LIKE");
  }
  return Done{};
}

}  // namespace

void textbook_svc(Caller& caller) {
  const std::uint32_t address = caller.program.state.psw_address;
  const auto operands = caller.load<Operands>(address);
  const auto done = perform(caller, operands);
  if (done.failed_with(Cause::Attention)) return caller.branch_to(failing_address(caller.program.state));
  if (!done) caller.abend(done.error());
  if (!caller.failed()) caller.branch_to(address + sizeof operands);
}

}  // namespace os::mvs
