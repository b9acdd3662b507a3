#include "os/nucleus/program.h"

#include "os/data/units.h"
#include "os/mvs/events.h"
#include "os/nucleus/clock.h"
#include "os/nucleus/relay.h"
#include "os/nucleus/service_call.h"

namespace os {
namespace {

constexpr std::uint16_t segment_translation = 0x10, page_translation = 0x11, protection = 0x04, specification = 0x06,
                        recorded = 0x80;
constexpr std::uint16_t exit_svc = 3, services_svc = 240;
// Each call takes some of the task's stack.
constexpr unsigned deepest_call = 6;

// What OS linkage hands a program. The PARM text follows, and then any ddname list.
struct Linkage {
  std::uint32_t save_area[18];
  std::uint32_t parameter_list[2];
  std::uint16_t exit_instruction;
  std::uint16_t parm_length;
};

Completion no_storage() { return Completion::system_abend(0x878, "THERE IS NOT ENOUGH STORAGE"); }

Result<> prepare(Program& program, std::string_view ddname, std::string_view name, std::string_view parm,
                 std::string_view ddnames = {}) {
  if (parm.size() > largest_block) return Error{Cause::Invalid, "THE PARM IS LONGER THAN 32760 CHARACTERS"};
  const Error short_of_storage{Cause::NoSpace, no_storage().reason, 0x87800};
  if (!program.region.has_tables() || (program.depth != 0 && storage_is_short())) return short_of_storage;
  auto searched = libraries_of(program.space.allocations, ddname);
  if (!searched) return searched.error();
  auto module = load_module(program.region, *searched, name);
  if (!module) return module.error();

  const auto list = join({bytes_of(static_cast<std::uint16_t>(ddnames.size())), ddnames});
  const std::uint32_t address = program.region.grow(sizeof(Linkage) + parm.size() + list.size()).value_or(0);
  const std::uint32_t parm_at = address + offsetof(Linkage, parm_length), list_at = parm_at + 2 + parm.size();
  constexpr std::uint32_t last = 0x80000000;
  Linkage linkage{{},
                  {ddnames.empty() ? last | parm_at : parm_at, ddnames.empty() ? 0 : last | list_at},
                  0x0A03,
                  static_cast<std::uint16_t>(parm.size())};
  if (!program.region.store(address, join({bytes_of(linkage), parm, list}))) return short_of_storage;

  program.module = std::move(*module);
  program.library = ddname;
  program.is_authorized = program.depth == 0 && !program.space.terminal && mvs::may_be_authorized(program.module);
  auto& state = program.state;
  state.gpr[1] = address + offsetof(Linkage, parameter_list);
  state.gpr[13] = program.save_area = address;
  state.gpr[14] = address + offsetof(Linkage, exit_instruction);
  state.gpr[15] = state.psw_address = program.module.entry;
  state.psw_controls = psw::dat | psw::io | psw::external | psw::key8 | psw::ec | psw::problem;
  return Done{};
}

void supervisor_call(Program& program) {
  if (program.state.code == services_svc) {
    service_call(program);
    if (program.supervisor && program.completion && program.completion->abended()) mvs::take_over_abend(program);
  } else if (program.state.code == exit_svc && !program.supervisor) {
    program.completion = {Completion::Kind::Returned, program.state.gpr[15] & 0xFFF, {}};
  } else {
    mvs::supervisor_call(program);
  }
}

// Returns whether the instruction is still to be done.
bool program_check(Program& program) {
  auto& state = program.state;
  state.code &= ~recorded;
  if (state.code != segment_translation && state.code != page_translation) {
    if (state.code != 0) mvs::program_check(program, state.code < 16 ? state.code : specification);
    return false;
  }
  const std::uint32_t address = state.translation_address & address_mask;
  if (address < Region::origin && !program.module.compiled) mvs::open_system_area(program);
  if (program.region.contains(address, 1)) {
    if (!program.region.resolve(address, false)) program.completion = no_storage();
    return true;
  }
  // As if the instruction had been suppressed, not nullified.
  state.psw_address = (state.psw_address + (state.length_code & 6)) & address_mask;
  mvs::program_check(program, protection);
  return false;
}

Completion cut_off(const AddressSpace& space) {
  return space.cancelled ? space.cancellation : Completion::system_abend(0x622, "THE TERMINAL WAS LOST");
}

bool may_tidy_up(Program& program) {
  constexpr std::uint64_t five_seconds = 5000 * clock_millisecond;
  auto& terminal = program.space.terminal;
  if (program.depth > 0 || !terminal || !terminal->attention_flag) return false;
  if (!program.deadline) {
    program.deadline = program.space.cpu_time + five_seconds;
    *terminal->attention_flag = 1;
  }
  return program.space.cpu_time < *program.deadline;
}

void attention(Program& program, Conversation& terminal) {
  if (program.supervisor && mvs::takes_attention(program)) return;
  // One that ends a called program is still there for the caller.
  const bool caught = terminal.attention_flag && std::exchange(*terminal.attention_flag, 1) == 0;
  if (caught || program.depth == 0 || program.is_controlled) terminal.take_attention();
  if (caught) return;
  if (program.is_controlled) {
    program.stop = {Stop::Kind::Attention, {}, {}};
  } else {
    program.completion = {Completion::Kind::Attention, 0, {}};
  }
}

void check_signals(Program& program) {
  auto& terminal = program.space.terminal;
  if (terminal) program.space.device->await_connection();
  const auto signal = terminal ? terminal->signal() : Terminal::Signal::None;
  if (program.space.cancelled || signal == Terminal::Signal::Hangup) {
    if (!may_tidy_up(program)) program.completion = cut_off(program.space);
  } else if (program.space.cpu_time > program.space.cpu_limit) {
    program.completion = Completion::system_abend(0x322, "THE TIME LIMIT WAS REACHED");
    mvs::report_time_limit(program);
  } else if (const bool wanted = signal == Terminal::Signal::Attention;
             !(program.space.relay && serve_relay(program, wanted)) && wanted) {
    attention(program, *terminal);
  } else if (program.alarm && program.space.cpu_time > *program.alarm) {
    program.stop = {Stop::Kind::Attention, {}, {}};
  }
  program.interrupted = program.completion.has_value();
}

// Returns whether that was the end of an instruction, for one that is being stepped.
bool run_until_interrupted(Program& program, bool stepping) {
  auto& state = program.state;
  set_segment_table(program.region.designation());
  if (stepping) state.psw_controls |= psw::recording;
  const auto before = store_clock();
  const auto interruption = resume(&state);
  program.space.cpu_time += store_clock() - before;
  state.psw_controls &= ~psw::recording;
  if (interruption == Interruption::Program) return !program_check(program);
  if (interruption == Interruption::SupervisorCall) {
    supervisor_call(program);
    return true;
  }
  state.length_code = 0;
  if (interruption == Interruption::Io) io_interruption(state.code, state.csw);
  if (interruption == Interruption::External && program.supervisor && !stepping) mvs::end_time_slice(program);
  yield();
  make_room_for_heap();
  return false;
}

Result<Completion> run(AddressSpace& space, unsigned depth, std::string_view ddname, std::string_view name,
                       std::string_view parm, std::string_view ddnames = {}) {
  make_room_for_heap();
  Program program(space, depth);
  TRY(prepare(program, ddname, name, parm, ddnames));
  run_until_stopped(program, false);
  finish_program(program);
  return *program.completion;
}

Error too_deep() { return {Cause::NoSpace, "PROGRAMS HAVE CALLED ONE ANOTHER TOO DEEPLY"}; }

}  // namespace

void finish_program(Program& program) {
  auto& space = program.space;
  end_relay(program);
  (void)end_controlled_program(program);
  if (program.supervisor) mvs::finish(program);
  for (auto& file : program.files) {
    auto closed = file ? file->close_by_system(program.interrupted || space.cancelled) : Done{};
    if (!closed && program.completion->kind == Completion::Kind::Returned)
      program.completion = abend_for(space, closed.error());
    file.reset();
  }
}

Stop run_until_stopped(Program& program, bool one_instruction) {
  auto& space = program.space;
  char* callers_flag = space.terminal ? std::exchange(space.terminal->attention_flag, program.attention_flag) : nullptr;
  for (bool stepped = false; !program.completion && !program.stop;) {
    check_signals(program);
    if (program.completion || program.stop || (program.supervisor && !mvs::choose_task(program))) continue;
    if (stepped) {
      program.stop = {Stop::Kind::Stepped, {}, {}};
    } else {
      stepped = run_until_interrupted(program, one_instruction) && one_instruction;
    }
  }
  if (program.deadline || space.cancelled) program.completion = cut_off(space);
  if (space.terminal) program.attention_flag = std::exchange(space.terminal->attention_flag, callers_flag);
  const auto stop = std::exchange(program.stop, {});
  return program.completion ? Stop{Stop::Kind::Ended, *program.completion, {}} : *stop;
}

Completion run_program(AddressSpace& space, std::string_view name, std::string_view parm, std::string_view ddname) {
  auto completion = run(space, 0, ddname, name, parm);
  return completion ? *completion : abend_for(space, completion.error());
}

Result<Completion> call_program(Program& caller, std::string_view ddname, std::string_view name, std::string_view parm,
                                std::string_view ddnames) {
  if (caller.depth == deepest_call) return too_deep();
  return run(caller.space, caller.depth + 1, ddname, name, parm, ddnames);
}

Result<> start_controlled_program(Program& caller, std::string_view ddname, std::string_view name,
                                  std::string_view parm) {
  if (caller.depth == deepest_call) return too_deep();
  if (caller.controlled) return Error{Cause::InUse, "ANOTHER PROGRAM IS UNDER CONTROL"};
  auto program = std::make_unique<Program>(caller.space, caller.depth + 1);
  program->is_controlled = true;
  TRY(prepare(*program, ddname, name, parm));
  caller.controlled = std::move(program);
  return Done{};
}

Result<> end_controlled_program(Program& caller) {
  const auto program = std::move(caller.controlled);
  if (!program) return Done{};
  if (!program->completion) {
    program->completion = {Completion::Kind::Attention, 0, {}};
    program->interrupted = true;
  }
  const bool returned = program->completion->kind == Completion::Kind::Returned;
  finish_program(*program);
  const auto& completion = *program->completion;
  if (returned && completion.abended()) return Error{Cause::Invalid, completion.reason, completion.code >> 12 << 8};
  return Done{};
}

Result<std::vector<Use>> libraries_of(const Allocations& allocations, std::string_view ddname) {
  if (!ddname.empty() && ddname != link_library) return allocations.data_sets(ddname);
  auto found =
      ddname.empty() ? allocations.data_sets(allocations.has("STEPLIB") ? "STEPLIB" : "JOBLIB") : std::vector<Use>();
  if (DataSet* last = system_volume().find("SYS1.LINKLIB"); found && last) found->emplace_back(*last);
  return found;
}

Completion abend_for(AddressSpace& space, const Error& error) {
  constexpr struct {
    std::uint16_t code, message;
  } messages[] = {{0x001, 20},  {0x002, 36},  {0x013, 141}, {0x213, 143}, {0x237, 23}, {0x337, 24},
                  {0x413, 145}, {0x637, 26},  {0x713, 148}, {0x813, 149}, {0x837, 28}, {0x913, 150},
                  {0xA13, 151}, {0xB14, 217}, {0xB37, 30},  {0xD37, 31},  {0xE37, 32}};
  const std::uint32_t code = std::max(error.abend >> 8 & 0xFFF, 1U);
  for (auto [known, message] : messages) {
    if (known != code) continue;
    space.tell_programmer(
        join({"IEC", decimal(message, 3), "I ", hexadecimal(code, 3), "-", hexadecimal(error.abend & 0xFF, 2), ",",
              space.name, ",", space.step, ",", space.allocations.last_failure}));
  }
  return Completion::system_abend(code, error.text);
}

}  // namespace os
