#include "os/nucleus/program.h"

#include "os/data/loader.h"

namespace os {
namespace {

constexpr std::uint16_t segment_translation = 0x10, page_translation = 0x11, protection = 0x04;
constexpr std::uint32_t address_mask = 0xFFFFFF;

// What OS linkage hands a program.
struct Linkage {
  std::uint32_t save_area[18];
  std::uint32_t parameter_list;
  std::uint16_t exit_instruction;
  std::uint16_t parm_length;
  char parm[100];
};

Completion no_storage() { return Completion::system_abend(0x878, "THERE IS NOT ENOUGH STORAGE"); }

std::optional<Completion> prepare(Program& program, std::string_view name, std::string_view parm) {
  if (!program.region.has_tables()) return no_storage();
  const std::uint32_t address = *program.region.grow(sizeof(Linkage));
  Linkage linkage{{}, 0x80000000 | (address + std::uint32_t{offsetof(Linkage, parm_length)}), 0x0A03, 0, {}};
  linkage.parm_length = static_cast<std::uint16_t>(parm.copy(linkage.parm, sizeof linkage.parm));
  if (!program.region.store(address, bytes_of(linkage))) return no_storage();

  auto entry = load_module(program.region, program.space.allocations.program_libraries(), name);
  if (!entry)
    return Completion::system_abend(entry.error().cause == Cause::NotFound ? 0x806 : 0x106, entry.error().text);
  auto& state = program.state;
  state.gpr[1] = address + offsetof(Linkage, parameter_list);
  state.gpr[13] = address;
  state.gpr[14] = address + offsetof(Linkage, exit_instruction);
  state.gpr[15] = state.psw_address = *entry;
  state.psw_controls = psw::dat | psw::io | psw::external | psw::key8 | psw::ec | psw::problem;
  return {};
}

// SVC 3
void exit_program(Program& program) {
  program.completion = {Completion::Kind::Returned, program.state.gpr[15] & 0xFFF, {}};
}

// SVC 13
void abend_program(Program& program) {
  program.completion = {Completion::Kind::Abended, program.state.gpr[1] & address_mask, {}};
}

constexpr struct {
  std::uint16_t number;
  void (*routine)(Program&);
} supervisor_calls[] = {{3, exit_program}, {13, abend_program}, {240, service_call}};

void supervisor_call(Program& program) {
  for (auto [number, routine] : supervisor_calls) {
    if (number == program.state.code) return routine(program);
  }
  program.completion = Completion::system_abend(0xF00 | program.state.code,
                                                join({"SVC ", decimal(program.state.code), " IS NOT SUPPORTED"}));
}

void program_check(Program& program) {
  std::uint16_t code = program.state.code;
  if (code == segment_translation || code == page_translation) {
    const std::uint32_t address = program.state.translation_address & address_mask;
    if (program.region.contains(address, 1)) {
      if (!program.region.resolve(address)) program.completion = no_storage();
      return;
    }
    code = protection;
  }
  program.completion =
      Completion::system_abend(0x0C0 | (code & 0xF), "PROGRAM CHECK AT " + hexadecimal(program.state.psw_address, 6));
}

void check_signals(Program& program) {
  const auto signal = program.space.terminal ? program.space.terminal->take_signal() : Terminal::Signal::None;
  if (program.space.cancelled) {
    program.completion = Completion::system_abend(0x222, "CANCELLED");
  } else if (signal == Terminal::Signal::Hangup) {
    program.completion = Completion::system_abend(0x622, "THE TERMINAL WAS LOST");
  } else if (signal == Terminal::Signal::Attention) {
    program.completion = {Completion::Kind::Attention, 0, {}};
  }
}

void run_until_interrupted(Program& program) {
  set_segment_table(program.region.designation());
  const auto before = store_clock();
  const auto interruption = resume(&program.state);
  program.space.cpu_time += store_clock() - before;
  switch (interruption) {
    case Interruption::SupervisorCall:
      return supervisor_call(program);
    case Interruption::Program:
      return program_check(program);
    case Interruption::Io:
      io_interruption(program.state.code, program.state.csw);
      return yield();
    case Interruption::External:
      return yield();
  }
}

}  // namespace

Completion run_program(AddressSpace& space, std::string_view name, std::string_view parm) {
  Program program(space);
  program.completion = prepare(program, name, parm);
  while (!program.completion) {
    check_signals(program);
    if (!program.completion) run_until_interrupted(program);
  }
  return *program.completion;
}

}  // namespace os
