// init, start, stop, console and machine.
#include <fmt/core.h>
#include <unistd.h>

#include <csignal>
#include <random>

#include "tools/halfword/client.h"
#include "tools/halfword/commands.h"
#include "tools/halfword/line_editor.h"
#include "tools/halfword/script.h"
#include "tools/halfword/standard_input.h"
#include "tools/halfword/text.h"

namespace hw {
namespace {

namespace fs = std::filesystem;

constexpr double lock_seconds = 30;

void say(const std::string& line) { LineEditor::print(line); }

// Passes each line of standard input, with editing and history on a terminal.
void for_each_typed_line(const std::function<bool()>& ending, const std::function<void(const std::string&)>& perform) {
  std::optional<LineEditor> editor;
  if (LineEditor::is_possible()) editor.emplace();
  StandardInput input;
  while (const auto line = editor ? editor->next_line(ending) : input.next_line(ending)) perform(*line);
}

std::string made_up_password() {
  constexpr std::string_view characters = "ABCDEFGHJKLMNPQRSTUVWXYZ23456789";
  std::random_device random;
  std::string password(8, ' ');
  for (char& character : password) character = characters[random() % characters.size()];
  return password;
}

// The system is made aside and its configuration moves in last, so a failure leaves no half of one.
void create_system(const fs::path& folder, const Arguments& arguments) {
  for (const char* name : {config_name, "dasd", "print"}) {
    if (fs::exists(folder / name))
      throw std::runtime_error(fmt::format("{} exists already, and init never overwrites", (folder / name).string()));
  }
  StopSignals::block();
  fs::create_directories(folder);
  const TemporaryFolder aside(folder);
  create_system_files(aside.path, arguments.ports);
  const auto password = arguments.password.empty() ? made_up_password() : arguments.password;
  {
    Attachment system(aside.path);
    if (request(system.connect(), "PASSWORD", {{'D', to_ebcdic(password, "the password")}}, print_line) != 0)
      throw std::runtime_error("no system was created");
    system.finish();
  }
  for (const auto& made : {aside.path / "dasd", aside.path / config_name}) ImageFile::sync_path(made);
  for (const char* name : {"dasd", "print", config_name}) fs::rename(aside.path / name, folder / name);
  ImageFile::sync_path(folder);
  say(fmt::format("Created a system in {} for user IBMUSER{}", folder.string(),
                  arguments.password.empty() ? " with password " + password : ""));
}

Descriptor await_lock(const fs::path& folder, bool refuse_if_running) {
  for (const auto deadline = after(lock_seconds); std::chrono::steady_clock::now() < deadline;
       std::this_thread::sleep_for(std::chrono::milliseconds(10))) {
    if (auto lock = try_lock(folder)) return lock;
    if (refuse_if_running && connect_in(folder)) break;
  }
  throw std::runtime_error(
      fmt::format("the system in {} is {} running", folder.string(), refuse_if_running ? "already" : "still"));
}

std::string script_text(const Arguments& arguments) {
  return arguments.script.empty() ? "" : read_file(arguments.script);
}

// Nobody can connect to "any address", and a certificate that is not public needs naming.
std::string client_command(const Endpoint& at, const std::string& certificate) {
  char own_name[256] = {};
  gethostname(own_name, sizeof own_name - 1);
  const bool any = at.address == "0.0.0.0" || at.address == "::";
  const auto host = any ? own_name : at.address.find(':') != std::string::npos ? "[" + at.address + "]" : at.address;
  if (certificate.empty()) return fmt::format("c3270 {}:{}", host, at.port);
  return fmt::format("c3270 -cafile '{}' L:{}:{}", fs::absolute(certificate).string(), host, at.port);
}

// A bad line typed by a person is reported and forgotten.
void follow_standard_input(const Machine& machine, const std::function<void(const std::string&)>& perform) {
  // A process in the background gets an error from its terminal, and is not stopped.
  std::signal(SIGTTIN, SIG_IGN);
  const auto reporting = [](const std::function<void()>& action) {
    try {
      action();
    } catch (const std::runtime_error& error) {
      warn(error.what());
    }
  };
  const auto perform_line = [&](const std::string& line) { reporting([&] { perform(line); }); };
  reporting([&] { for_each_typed_line([&] { return machine.log.closed(); }, perform_line); });
}

}  // namespace

int init_command(const Arguments& arguments) {
  create_system(arguments.folder(), arguments);
  return 0;
}

int start_command(const Arguments& arguments) {
  const auto folder = arguments.folder();
  const auto text = script_text(arguments);
  if (!is_system(folder)) {
    create_system(folder, arguments);
  } else if (!arguments.password.empty()) {
    warn("the system exists already, so --password has no effect");
  }
  auto lock = await_lock(folder, true);
  StopSignals::block();
  RunningSystem system(std::move(lock),
                       {.folder = folder,
                        .listen_address = arguments.listen,
                        .tls = {arguments.tls_certificate, arguments.tls_key},
                        .is_kept = true},
                       arguments.ports);
  auto& machine = system.machine;
  if (const auto& at = machine.terminal_endpoint)
    say(fmt::format("Terminals: {}, then LOGON IBMUSER/password", client_command(*at, arguments.tls_certificate)));
  for (const auto& [address, at] : machine.reader_endpoints)
    say(fmt::format("Decks: halfword submit FILE, or TCP to {}:{}", at.address, at.port));
  system.ipl();
  system.server.listen(folder);
  {
    const std::jthread keyboard([&] {
      follow_standard_input(machine, [&](const std::string& line) {
        machine.type_on_console(line.substr(line.starts_with('/') ? 1 : 0));
      });
    });
    Script script(machine, {fs::current_path(), say, [&] { system.stop(); }}, 0);
    try {
      script.run(text, arguments.script);
    } catch (...) {
      system.stop();
      throw;
    }
    machine.log.wait_halted(after(forever));
    system.stop();
  }
  system.check_ending();
  return 0;
}

int stop_command(const Arguments& arguments) {
  const auto socket = connect_to_running(arguments.folder());
  send_message(socket, 'Z');
  await_lock(arguments.folder(), false);
  return 0;
}

int console_command(const Arguments& arguments) {
  const auto perform = [&](char type, const std::string& data) {
    const auto socket = connect_to_running(arguments.folder());
    send_message(socket, type, data);
    await_status(socket, print_line);
    std::fflush(stdout);
  };
  const auto text = script_text(arguments);
  for (const auto& command : arguments.items) perform('C', command);
  if (!arguments.script.empty()) perform('S', fs::current_path().string() + '\0' + arguments.script + '\0' + text);
  if (arguments.items.empty() && arguments.script.empty()) {
    connect_to_running(arguments.folder());
    // The terminal's modes must be put back at Ctrl-C.
    std::atomic<bool> interrupted = false;
    StopSignals::block();
    const StopSignals signals([&] { interrupted = true; });
    for_each_typed_line([&] { return interrupted.load(); }, [&](const std::string& line) { perform('C', line); });
  }
  return 0;
}

int machine_command(const Arguments& arguments) {
  const auto config = Config::parse(read_file(arguments.config), arguments.config);
  const auto text = script_text(arguments);
  StopSignals::block();
  Machine machine(config, {.folder = ".", .bare = true, .tls = {arguments.tls_certificate, arguments.tls_key}});
  const auto quit = [&] { machine.log.close(); };
  const StopSignals signals(quit);
  Script script(machine, {".", say, quit}, 0);
  script.run(text, arguments.script);
  follow_standard_input(machine, [&](const std::string& line) { script.run_line(line); });
  // With no one left to give commands, a processor that has stopped will never run again.
  if (!machine.call([&] { return machine.cpu().stopped; })) machine.log.wait_halted(after(forever));
  return 0;
}

}  // namespace hw
