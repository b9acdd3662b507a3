// TPUT, TGET, STAX and the terminal control macros.
#include "os/mvs/events.h"
#include "os/mvs/supervisor.h"
#include "os/services/stream_3270.h"

namespace os::mvs {
namespace {

constexpr std::uint32_t gets = 0x80, to_user = 0x40, no_wait = 0x10, mode = 0x03, edit = 0, as_is = 1, control = 2;
constexpr std::size_t most_attention_exits = 16;

// After an escape comes the command, and otherwise it is Write. A write control character may be left out.
std::uint32_t put_screen(Caller& caller, std::string record, bool has_command) {
  using namespace stream3270;
  constexpr char escape = 0x27;
  if (record.starts_with(escape) && !has_command) {
    record.erase(0, 1);
  } else if (!has_command) {
    record = join({{&command::write, 1}, {&unlock, record.starts_with(order::set_address)}, record});
  }
  auto written =
      caller.space.terminal ? caller.space.terminal->write_screen(record) : Error{{}, "A JOB HAS NO TERMINAL"};
  if (written.failed_with(Cause::Attention)) return 8;
  if (!written) caller.abend(0x15D, "FULL-SCREEN TPUT: " + written.error().text);
  supervisor_of(caller).draws_screen = static_cast<bool>(written);
  return 0;
}

std::uint32_t put(Caller& caller, std::uint32_t options, std::uint32_t length, bool unedited) {
  const auto bytes = caller.fetch(caller.gpr(1), length);
  if ((options & mode) > control) return caller.failed() ? 0 : put_screen(caller, bytes, unedited);
  supervisor_of(caller).draws_screen = false;
  if (!caller.space.terminal) count_message(caller);
  if (caller.failed()) return 0;
  const auto text = printable(bytes);
  const auto line = without_trailing_blanks(text);
  auto& space = caller.space;
  if (options & to_user) {
    const auto user = caller.load<Name<8>>(caller.gpr(15));
    if (space.user.empty()) return 12;
    return !user.empty() && send_to_user(user.view(), join({line.substr(0, 115), " ", space.user})) ? 0 : 20;
  }
  if (caller.gpr(0) >> 16 > 1) return 20;
  if (space.terminal && (options & mode) != edit && !bytes.ends_with('\x15')) {
    space.terminal->write_start(text);
  } else {
    tell_user(space, std::string(line));
  }
  return caller.program.attention_is_pending() ? 8 : 0;
}

std::uint32_t get(Caller& caller, std::uint32_t options, std::uint32_t room) {
  auto& unread = supervisor_of(caller).unread_input;
  const auto area = std::exchange(caller.gpr(1), 0);
  const bool from_screen = supervisor_of(caller).draws_screen || supervisor_of(caller).in_screen_mode;
  // In line mode a terminal takes input only while a read is under way.
  if (!unread && (options & no_wait) && !(from_screen && caller.space.device->has_input())) return 4;
  if (!unread) {
    auto line = !caller.space.terminal ? end_of_data()
                : from_screen          ? caller.space.terminal->read_screen()
                                       : caller.space.terminal->read();
    if (line && from_screen && (options & mode) != as_is) *line = stream3270::typed_text(*line);
    if (line.failed_with(Cause::Attention)) return 8;
    if (!line)
      caller.abend(0x15D, caller.space.terminal ? "TGET FINDS THAT THE TERMINAL'S INPUT HAS ENDED"
                                                : "TGET HAS NO TERMINAL IN A JOB");
    if (!line) return 20;
    unread = std::move(*line);
  }
  const auto piece = unread->substr(0, room);
  caller.store(area, (options & mode) == as_is ? piece : padded(piece, room));
  caller.gpr(1) = piece.size();
  if (!unread->erase(0, room).empty()) return 12;
  unread.reset();
  return 0;
}

// SVC 93. With the high bit of R0, R1 points to what the registers would hold, and more flags.
void terminal_io(Caller& caller) {
  struct List {
    std::uint32_t r0, r1, r15;
    std::uint8_t unedited;
  } list{caller.gpr(0), caller.gpr(1), caller.gpr(15), 0};
  if (caller.gpr(0) & last_in_list) list = caller.load<List>(caller.gpr(1));
  caller.gpr(0) = list.r0;
  caller.gpr(1) = list.r1;
  caller.gpr(15) = list.r15;
  const auto options = list.r1 >> 24, length = list.r0 & 0x7FFF;
  caller.gpr(15) = options & gets ? get(caller, options, length) : put(caller, options, length, list.unedited & 1);
}

void describe_terminal(Caller& caller, Screen screen) {
  struct List {
    std::uint32_t primary, alternate, attributes;
  };
  const auto list = caller.load<List>(caller.gpr(1));
  if (list.primary << 8) caller.store(list.primary, "\x18\x50");
  if (list.primary & last_in_list) return;
  if (list.alternate << 8) caller.store(list.alternate, join({bytes_of(screen.rows), bytes_of(screen.columns)}));
  if (!(list.alternate & last_in_list) && list.attributes << 8)
    caller.store(list.attributes, bytes_of(std::uint32_t{screen.structured_fields}));
}

// False if the terminal is of no kind for the request.
bool control_screen(Caller& caller, std::uint32_t request) {
  constexpr std::uint32_t describe = 17, set_mode = 18, set_line = 19, set_monitor_mode = 20;
  const auto screen = caller.space.device ? caller.space.device->screen() : Screen{};
  if (screen.rows == 0 || request < describe || request > set_monitor_mode) return false;
  if (request == describe) describe_terminal(caller, screen);
  if (request != set_mode && request != set_line) return true;
  auto& supervisor = supervisor_of(caller);
  supervisor.in_screen_mode = caller.gpr(1) & last_in_list;
  supervisor.draws_screen = false;
  if (request == set_line || !supervisor.in_screen_mode)
    caller.space.device->end_screen(request == set_line ? std::max(caller.gpr(1) & 0xFF, 1U) - 1 : 0);
  return true;
}

// SVC 94
void terminal_control(Caller& caller) {
  constexpr std::uint32_t clear_queue = 1, get_size = 11;
  const auto request = caller.gpr(0) >> 24;
  const auto& terminal = caller.space.terminal;
  caller.gpr(15) =
      request == clear_queue || (request == get_size && terminal) || control_screen(caller, request) ? 0 : 8;
  if (request == clear_queue && caller.gpr(1) & last_in_list) supervisor_of(caller).unread_input.reset();
  if (request != get_size) return;
  caller.gpr(0) = terminal ? terminal->settings().rows : 0;
  caller.gpr(1) = terminal && terminal->settings().columns != 0 ? terminal->settings().columns : 80;
}

// SVC 96
void set_attention_exit(Caller& caller) {
  constexpr std::uint32_t stacks = 0x40000000, defers = 0x20000000, ends_deferring = 0x10000000;
  auto& supervisor = supervisor_of(caller);
  auto& exits = supervisor.attention_exits;
  const bool cancels = caller.address_in(1) == 0;
  const auto list = cancels ? AttentionExit{} : caller.load<AttentionExit>(caller.gpr(1));
  const bool adds = (list.exit & address_mask) != 0;
  if (list.parameter & (defers | ends_deferring)) supervisor.defers_attention = list.parameter & defers;
  if (!exits.empty() && (cancels || (adds && !(list.parameter & stacks)))) exits.pop_back();
  caller.gpr(15) = adds && exits.size() == most_attention_exits ? 8 : 0;
  if (adds && caller.gpr(15) == 0 && caller.space.terminal) exits.push_back(list);
}

void enter_attention_exit(Caller& caller, const AttentionExit& exit, const std::string* typed = nullptr) {
  struct Parameters {
    std::uint32_t information, input, user;
    std::uint16_t input_length, status;
    std::uint32_t psw_address, gpr[16];
  };
  auto& terminal = *caller.space.terminal;
  Parameters parameters{0, exit.input, exit.parameter & address_mask, 0, 0, caller.program.state.psw_address, {}};
  std::ranges::copy(caller.program.state.gpr, parameters.gpr);
  if (exit.output != 0 && !typed) terminal.write(printable(caller.fetch(exit.output, exit.output_length)));
  if (auto line = exit.input == 0 ? end_of_data() : typed ? *typed : terminal.read()) {
    parameters.input_length = std::min<std::size_t>(line->size(), exit.input_length);
    caller.store(exit.input, std::string_view(*line).substr(0, exit.input_length));
  }
  enter_exit(caller, exit.exit, sizeof parameters);
  parameters.information = caller.gpr(1) + offsetof(Parameters, input_length);
  caller.store(caller.gpr(1), bytes_of(parameters));
}

constexpr Svc svcs[] = {{93, terminal_io}, {94, terminal_control}, {96, set_attention_exit}};

}  // namespace

// So that no program can hold the terminal, the second attention with no input between is not the program's.
bool takes_attention(Program& program) {
  auto& supervisor = *program.supervisor;
  auto& terminal = *program.space.terminal;
  if (supervisor.attention_exits.empty() && !supervisor.defers_attention) return false;
  if (std::exchange(supervisor.lines_read_at_attention, terminal.lines_read) == terminal.lines_read) return false;
  terminal.take_attention();
  supervisor.deferred_attention = true;
  return true;
}

bool has_attention_exit(const Program& program) {
  return program.supervisor && !program.supervisor->attention_exits.empty();
}

void simulate_attention(Program& program, const std::string& input) {
  if (!has_attention_exit(program)) return;
  program.supervisor->main_task().interrupt([exit = program.supervisor->attention_exits.back(), input](Caller& caller) {
    enter_attention_exit(caller, exit, &input);
  });
}

void deliver_attention(Caller& caller) {
  auto& supervisor = supervisor_of(caller);
  if (!supervisor.deferred_attention || supervisor.defers_attention) return;
  supervisor.deferred_attention = false;
  if (supervisor.attention_exits.empty()) return caller.space.terminal->raise_attention();
  supervisor.main_task().interrupt(
      [exit = supervisor.attention_exits.back()](Caller& interrupted) { enter_attention_exit(interrupted, exit); });
}

std::span<const Svc> terminal_svcs() { return svcs; }

}  // namespace os::mvs
