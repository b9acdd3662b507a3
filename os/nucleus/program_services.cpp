// The services of SVC 240 that concern the program itself and its terminal.
#include "os/mvs/events.h"
#include "os/nucleus/clock.h"
#include "os/nucleus/console.h"
#include "os/nucleus/service_call.h"

namespace os {
namespace {

Answer session_info(const Request& request) {
  const auto& space = request.space;
  return answer<SessionInfo>(SessionInfo{std::string_view(space.user), space.terminal.has_value(), date_time(),
                                         static_cast<std::uint32_t>(space.cpu_time / clock_millisecond),
                                         space.elapsed_seconds(), std::string_view(space.name),
                                         std::string_view(space.step)});
}

Answer program_name(const Request& request) {
  auto& program = request.program;
  return std::string(program.supervisor ? mvs::running_module(program) : program.module.name.view());
}

Answer abend(const Request& request) {
  request.program.completion =
      abend_for(request.space, {Cause::Invalid, printable(request.data.substr(0, longest_reason)), request.number});
  return std::string();
}

Answer call(const Request& request) {
  const auto wanted = request.as<CallRequest>();
  const auto rest = request.after<CallRequest>();
  const auto ddnames = rest.substr(0, request.number & 0xFF);
  auto completion =
      call_program(request.program, wanted.ddname.view(), wanted.name.view(), rest.substr(ddnames.size()), ddnames);
  if (!completion) return completion.error();
  return join({bytes_of(Ended{completion->kind, completion->code}), completion->reason});
}

Answer profile(const Request& request) { return answer<Profile>(request.space.profile); }

Answer set_profile(const Request& request) {
  request.space.profile = request.as<Profile>();
  return std::string();
}

Answer authority(const Request& request) { return answer<Authority>(request.space.authority); }

Answer standing(const Request& request) { return answer<Standing>(request.space.standing); }

Answer more_storage(const Request& request) {
  auto& program = request.program;
  return answer<std::uint32_t>(program.supervisor ? mvs::module_storage(program, request.number)
                                                  : program.region.grow(request.number).value_or(0));
}

Answer take_answer(const Request& request) { return std::move(request.program.kept_answer); }

template <Answer (*Operation)(Conversation&, const Request&)>
Answer on_terminal(const Request& request) {
  if (!request.space.terminal) return Error{Cause::Invalid, "A JOB HAS NO TERMINAL"};
  return Operation(*request.space.terminal, request);
}

template <void (Conversation::*Write)(std::string_view)>
Answer write(Conversation& terminal, const Request& request) {
  (terminal.*Write)(request.data);
  return std::string();
}

Answer read(Conversation& terminal, const Request&) { return terminal.read(); }
Answer invite(Conversation& terminal, const Request&) { return answer<bool>(terminal.invite()); }
Answer read_hidden(Conversation& terminal, const Request& request) { return terminal.read_hidden(request.data); }
Answer settings(Conversation& terminal, const Request&) { return answer<TerminalSettings>(terminal.settings()); }

Answer set_settings(Conversation& terminal, const Request& request) {
  return answer(terminal.change_settings(request.as<TerminalSettings>()));
}

Answer screen(const Request& request) {
  return answer<Screen>(request.space.device ? request.space.device->screen() : Screen{});
}

Answer write_screen(Conversation& terminal, const Request& request) {
  return answer(terminal.write_screen(request.data));
}
Answer read_screen(Conversation& terminal, const Request&) { return terminal.read_screen(); }

Answer end_screen(Conversation&, const Request& request) {
  request.space.device->end_screen(request.number);
  return std::string();
}

Answer take_notices(Conversation& terminal, const Request&) {
  std::string lines;
  for (const auto& notice : std::exchange(terminal.notices, {})) lines += notice + "\n";
  return lines;
}

Answer log_on_next(Conversation&, const Request& request) {
  if (request.data.size() > (request.space.user.empty() ? 2000 : 255))
    return Error{Cause::Invalid, "THE OPERANDS OF LOGON ARE TOO LONG"};
  request.space.next_logon = request.data;
  return std::string();
}

Answer catch_attention(Conversation& terminal, const Request& request) {
  terminal.attention_flag = request.program.region.pin(request.number);
  if (!terminal.attention_flag) return Error{Cause::Invalid, "THE FLAG IS NOT IN THE PROGRAM'S STORAGE"};
  return std::string();
}

constexpr ServiceEntry services[] = {{Call::SessionInfo, session_info},
                                     {Call::Abend, abend},
                                     {Call::ProgramName, program_name},
                                     {Call::CallProgram, call},
                                     {Call::Profile, profile},
                                     {Call::SetProfile, set_profile},
                                     {Call::Authority, authority},
                                     {Call::Standing, standing},
                                     {Call::TerminalReadHidden, on_terminal<read_hidden>},
                                     {Call::LogOnNext, on_terminal<log_on_next>},
                                     {Call::Screen, screen},
                                     {Call::ScreenWrite, on_terminal<write_screen>},
                                     {Call::ScreenRead, on_terminal<read_screen>},
                                     {Call::EndScreen, on_terminal<end_screen>},
                                     {Call::TakeNotices, on_terminal<take_notices>},
                                     {Call::MoreStorage, more_storage},
                                     {Call::TakeAnswer, take_answer},
                                     {Call::TerminalWrite, on_terminal<write<&Conversation::write>>},
                                     {Call::TerminalWriteStart, on_terminal<write<&Conversation::write_start>>},
                                     {Call::TerminalModeMessage, on_terminal<write<&Conversation::write_mode_message>>},
                                     {Call::TerminalModePrompt, on_terminal<write<&Conversation::write_mode_prompt>>},
                                     {Call::TerminalRead, on_terminal<read>},
                                     {Call::TerminalInvite, on_terminal<invite>},
                                     {Call::TerminalSettings, on_terminal<settings>},
                                     {Call::SetTerminalSettings, on_terminal<set_settings>},
                                     {Call::CatchAttention, on_terminal<catch_attention>}};

}  // namespace

std::span<const ServiceEntry> program_services() { return services; }

}  // namespace os
