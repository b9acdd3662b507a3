// Authorized programs: which they are, and the SVCs that are only for them.
#include "os/mvs/events.h"
#include "os/mvs/supervisor.h"
#include "os/nucleus/console.h"
#include "os/operator/commands.h"

namespace os::mvs {
namespace {

bool is_from_link_library(const Module& module) { return module.library.view() == "SYS1.LINKLIB"; }

// The module has names of 8 characters, up to a blank one.
bool is_listed(Program& program, std::string_view list) {
  Caller caller(program);
  auto entry = load_for_task(caller, link_library, list);
  if (!entry) return false;
  const auto& module = *entry->module;
  bool found = false;
  for (auto at = module.entry; !found && module.contains(at + sizeof(Name<8>) - 1); at += sizeof(Name<8>)) {
    const auto name = caller.load<Name<8>>(at);
    if (name.empty()) break;
    found = name == program.module.name;
  }
  delete_for_task(caller, list);
  return found;
}

// SVC 34
void give_command(Caller& caller) {
  constexpr int header = 4, longest = 126;
  if (!caller.program.is_authorized) return caller.abend(0x047, "SVC 34 IS FOR AUTHORIZED PROGRAMS");
  const auto length = std::clamp(caller.load<std::uint16_t>(caller.gpr(1)) - header, 0, longest);
  const auto command = printable(trimmed(caller.fetch(caller.gpr(1) + header, length)));
  count_message(caller);
  if (caller.failed()) return;
  tell_operator(join({"HWS021I ", caller.space.name, " GIVES THE COMMAND ", command}));
  program_command(command);
  caller.gpr(15) = 0;
}

// SVC 107
void set_mode(Caller& caller) {
  caller.abend(0x047, "MODESET IS NOT SUPPORTED: EVEN AN AUTHORIZED PROGRAM STAYS IN PROBLEM STATE AND KEY 8");
}

// SVC 119
void test_authorization(Caller& caller) { caller.gpr(15) = caller.program.is_authorized ? 0 : 4; }

constexpr Svc svcs[] = {{34, give_command}, {107, set_mode}, {119, test_authorization}};

}  // namespace

bool may_be_authorized(const Module& module) { return module.authorization != 0 && is_from_link_library(module); }

// Any other controller could change the program's storage.
void authorize_if_listed(const Program& controller, bool as_command) {
  auto& program = *controller.controlled;
  const bool by_tmp = !controller.is_controlled && is_from_link_library(controller.module) &&
                      controller.module.name.view().starts_with("IKJEFT");
  program.is_authorized = by_tmp && !program.is_debugged && may_be_authorized(program.module) &&
                          is_listed(program, as_command ? "IKJEFTE2" : "IKJEFTE8");
}

std::span<const Svc> authorized_svcs() { return svcs; }

}  // namespace os::mvs
