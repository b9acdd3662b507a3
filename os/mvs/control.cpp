// The services of SVC 240 by which one program controls another.
#include "os/access/access.h"
#include "os/mvs/events.h"
#include "os/mvs/supervisor.h"
#include "os/nucleus/clock.h"
#include "os/nucleus/service_call.h"

namespace os {
namespace {

using mvs::Caller;

Answer start(const Request& request) {
  const auto wanted = request.as<CallRequest>();
  const auto parm = request.after<CallRequest>();
  TRY(start_controlled_program(request.program, wanted.ddname.view(), wanted.name.view(), parm));
  request.program.controlled->is_debugged = request.number != 0;
  return std::string();
}

template <Answer (*Operation)(Program&, const Request&)>
Answer on_controlled(const Request& request) {
  if (!request.program.controlled) return Error{Cause::Invalid, "NO PROGRAM IS UNDER CONTROL"};
  return Operation(*request.program.controlled, request);
}

Answer resume(Program& program, const Request& request) {
  // Its controller may have allocated for it.
  if (program.supervisor && request.number == 0) {
    Caller caller(program);
    refresh_tiot(caller);
  }
  const auto stop = run_until_stopped(program, request.number != 0);
  return join(
      {bytes_of(Stopped{stop.kind, stop.name, {stop.completion.kind, stop.completion.code}}), stop.completion.reason});
}

Answer let_go(Program& program, const Request&) {
  program.is_debugged = false;
  return std::string();
}

Answer authorize(Program&, const Request& request) {
  mvs::authorize_if_listed(request.program, request.number != 0);
  return std::string();
}

// The DCBs go as a subtask's do, which leaves them fit to be opened again.
Answer close_all(Program& program, const Request&) {
  Caller caller(program);
  const auto task = task_of(caller).address;
  const auto dcbs = close_files(caller, task, false, mvs::TaskEnd::Normal);
  const auto others = close_files(caller, task, true, mvs::TaskEnd::Normal);
  return answer(dcbs ? others : dcbs);
}

Answer limit(Program& program, const Request& request) {
  program.alarm = std::uint64_t{request.number} * clock_millisecond;
  return std::string();
}

Answer end(Program&, const Request& request) { return answer(end_controlled_program(request.program)); }

Answer registers(Program& program, const Request&) {
  const auto& state = program.state;
  return join({bytes_of(state.gpr), bytes_of(state.psw_controls), bytes_of(state.psw_address), bytes_of(state.fpr)});
}

Answer set_registers(Program& program, const Request& request) {
  constexpr auto changeable = psw::condition_code | psw::program_mask;
  const auto given = request.as<Registers>();
  auto& state = program.state;
  std::ranges::copy(given.gpr, state.gpr);
  std::ranges::copy(bytes_of(given.fpr), reinterpret_cast<char*>(state.fpr));
  state.psw_controls = (state.psw_controls & ~changeable) | (given.psw_controls & changeable);
  state.psw_address = given.psw_address & address_mask;
  return std::string();
}

Error no_access(std::string_view what, std::uint32_t address) {
  return {Cause::Invalid, join({"THE PROGRAM CANNOT ", what, " AT ", hexadecimal(address, 6)})};
}

Answer fetch(Program& program, const Request& request) {
  const Caller caller(program);
  const auto length = request.as<std::uint32_t>();
  auto bytes = length <= longest_spanned_record ? program.region.fetch(request.number, length) : std::nullopt;
  if (!bytes) return no_access("FETCH", request.number);
  return std::move(*bytes);
}

Answer store(Program& program, const Request& request) {
  if (!program.region.store(request.number, request.data)) return no_access("STORE", request.number);
  return std::string();
}

Answer modules(Program& program, const Request&) {
  std::string list;
  for (const ModuleInfo& module : supervisor_of(Caller(program)).modules) list += bytes_of(module);
  return list;
}

Answer load(Program& program, const Request& request) {
  const auto wanted = request.as<CallRequest>();
  Caller caller(program);
  auto entry = load_for_task(caller, wanted.ddname.view(), wanted.name.view());
  program.stop.reset();
  if (!entry) return entry.error();
  return answer<ModuleInfo>(entry->module ? ModuleInfo(*entry->module)
                                          : ModuleInfo{wanted.name, {}, {}, entry->address, 4, entry->address});
}

Answer delete_module(Program& program, const Request& request) {
  Caller caller(program);
  if (!delete_for_task(caller, request.data))
    return Error{Cause::NotFound, join({request.data, " HAS NOT BEEN LOADED"})};
  return std::string();
}

Answer obtain(Program& program, const Request& request) {
  const auto wanted = request.as<Extent>();
  Caller caller(program);
  const auto address = take_storage(caller, wanted.length, owner_for(task_of(caller), wanted.subpool & 127));
  if (!address) return Error{Cause::NoSpace, "THERE IS NOT ENOUGH STORAGE"};
  return answer<std::uint32_t>(*address);
}

Answer release(Program& program, const Request& request) {
  const auto extent = request.as<Extent>();
  Caller caller(program);
  if (free_storage(caller, extent.address, extent.length, owner_for(task_of(caller), extent.subpool & 127)))
    return std::string();
  return Error{Cause::NotFound, join({"THAT STORAGE HAS NOT BEEN OBTAINED IN SUBPOOL ", decimal(extent.subpool)})};
}

Answer storage(Program& program, const Request&) {
  constexpr std::size_t most = 4096;
  std::string list;
  for (const auto& [address, piece] : supervisor_of(Caller(program)).storage.used()) {
    if (!(piece.owner & mvs::last_in_list) && list.size() < most * sizeof(Extent))
      list += bytes_of(Extent{address, piece.length, piece.owner & 0xFF});
  }
  return list;
}

Answer end_as(const Request& request) {
  const auto ended = request.as<Ended>();
  const auto reason = request.after<Ended>().substr(0, longest_reason);
  request.program.completion = {ended.kind > Completion::Kind::Attention ? Completion::Kind::Abended : ended.kind,
                                ended.code & (ended.kind == Completion::Kind::Returned ? 0xFFF : address_mask),
                                printable(reason)};
  return std::string();
}

constexpr ServiceEntry services[] = {{Call::StartControlled, start},
                                     {Call::ResumeControlled, on_controlled<resume>},
                                     {Call::StopDebugging, on_controlled<let_go>},
                                     {Call::AuthorizeControlled, on_controlled<authorize>},
                                     {Call::CloseControlled, on_controlled<close_all>},
                                     {Call::LimitControlled, on_controlled<limit>},
                                     {Call::EndControlled, on_controlled<end>},
                                     {Call::ControlledRegisters, on_controlled<registers>},
                                     {Call::SetControlledRegisters, on_controlled<set_registers>},
                                     {Call::FetchControlled, on_controlled<fetch>},
                                     {Call::StoreControlled, on_controlled<store>},
                                     {Call::ControlledModules, on_controlled<modules>},
                                     {Call::LoadControlled, on_controlled<load>},
                                     {Call::DeleteControlled, on_controlled<delete_module>},
                                     {Call::ObtainControlled, on_controlled<obtain>},
                                     {Call::ReleaseControlled, on_controlled<release>},
                                     {Call::ControlledStorage, on_controlled<storage>},
                                     {Call::EndAs, end_as}};

}  // namespace

std::span<const ServiceEntry> control_services() { return services; }

}  // namespace os
