// The service of SVC 240 behind TSO's OPERATOR command.
#include "os/nucleus/console.h"
#include "os/nucleus/monitors.h"
#include "os/nucleus/service_call.h"
#include "os/operator/send.h"
#include "os/operator/work_commands.h"

namespace os {
namespace {

constexpr std::size_t longest_command = 400;

void monitor(Monitoring& monitoring, std::string_view operands, bool starts, const Reply& reply) {
  const bool with_time = starts && operands.ends_with(",T");
  const auto name = operands.substr(0, operands.size() - (with_time ? 2 : 0));
  const auto topic = name == "JOBNAMES"               ? Topic::JobNames
                     : name == "SESS"                 ? Topic::Sessions
                     : name == "STATUS" && !with_time ? Topic::Status
                                                      : Topic::Messages;
  if (topic == Topic::Messages)
    return reply(starts ? "IEE309I MONITOR TAKES JOBNAMES[,T], SESS[,T] OR STATUS"
                        : "IEE309I STOPMN TAKES JOBNAMES, SESS OR STATUS");
  monitoring.topics[static_cast<unsigned>(topic)] = starts;
  monitoring.with_time |= with_time;
}

void cancel_session(std::string_view operands, const Reply& reply) {
  operands.starts_with("U=") ? cancel_work(operands, reply) : reply("IEE309I CANCEL TAKES U=USERID");
}

Answer operate(const Request& request) {
  auto& space = request.space;
  if (!space.authority.operate) return Error{Cause::NotAuthorized, "NOT AUTHORIZED TO USE OPERATOR"};
  if (request.data.size() > longest_command) return Error{Cause::Invalid, "THE COMMAND IS TOO LONG"};
  std::string lines;
  const Reply reply = [&](const std::string& line) { lines += line + "\n"; };
  for (const auto& line : std::exchange(monitoring_of(space).collected, {})) reply(line);
  const auto verb = request.data.substr(0, request.data.find(' '));
  const auto operands = operands_in(request.data.substr(verb.size()));
  if (verb == "CANCEL" || verb == "SEND") {
    tell_operator(join({"HWS021I ", space.user, " GIVES THE COMMAND ", verb, " ", operands}));
    drain_console();
    verb == "SEND" ? send_message(operands, "OPER", reply) : cancel_session(operands, reply);
  } else if (verb == "DISPLAY") {
    if (!display_status(operands, reply))
      reply("IEE535I DISPLAY INVALID PARAMETER: A, J, TS, M, R AND T ARE SUPPORTED");
  } else if (verb == "MONITOR" || verb == "STOPMN") {
    monitor(monitoring_of(space), operands, verb == "MONITOR", reply);
  } else if (verb == "END") {
    end_monitoring(space);
  } else if (!verb.empty()) {
    return Error{Cause::Invalid, join({verb, " IS FOR THE CONSOLE"})};
  }
  return lines;
}

constexpr ServiceEntry services[] = {{Call::Operate, operate}};

}  // namespace

std::span<const ServiceEntry> operator_services() { return services; }

}  // namespace os
