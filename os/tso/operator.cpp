// OPERATOR. The nucleus takes its subcommands' operands as the console's.
#include "os/services/administration.h"
#include "os/tso/commands.h"
#include "os/tso/scan.h"
#include "os/tso/subcommands.h"

namespace os::tso {
namespace {

// The replies that say that something was not done.
constexpr std::string_view failures = "IEE309I IEE341I IEE535I IKJ55072I HWS031E";

Result<ReturnCode> give(Session& session, std::string_view command) {
  auto reply = operate(command);
  if (!reply) return reply.error();
  ReturnCode code = 0;
  for (const auto& line : *reply) {
    const auto id = line.substr(0, message_id_length(line));
    if (is_one_of(trimmed(id), failures)) code = failure;
    id.empty() ? session.write_line(line) : session.tell(line);
  }
  return code;
}

template <const Command& Subcommand>
Result<ReturnCode> pass_on(Session& session, const Operands& operands) {
  return give(session, join({Subcommand.name, " ", without_comments(operands.text(Subcommand.syntax.first->name))}));
}

Result<ReturnCode> slip(Session&, const Operands&) {
  return refusal(message::unsupported_because, {"SLIP", "THERE ARE NO TRAPS; TEST HAS BREAKPOINTS"});
}

constexpr Operand cancel_syntax[] = {
    positional("U=USERID", form::rest(), "The user. A ,DUMP behind it has no effect.")};
constexpr Operand display_syntax[] = {
    positional("SUBJECT", form::rest(),
               "T for the time, TS for the users, J or JOBS for the jobs, A for both, R for the questions to the "
               "operator, M for storage. L or LIST may follow after a comma; the lists come anyway.")};
constexpr Operand monitor_syntax[] = {
    positional("TOPIC", form::rest(),
               "JOBNAMES for jobs that start and end, SESS for users who log on and off, STATUS for data sets that are "
               "freed and kept. JOBNAMES,T and SESS,T add the time.")};
constexpr Operand stop_syntax[] = {positional("TOPIC", form::rest(), "JOBNAMES, SESS or STATUS.")};
constexpr Operand send_syntax[] = {
    positional("MESSAGE", form::rest(),
               "'text' or a notice's number; after a comma ALL, USER=(userid,...), or for the console BRDCST, "
               "OPERATOR=n or CN=n; after another NOW, LOGON or SAVE. With ALL, the last two keep it as a notice. "
               "LIST lists the notices, and n,LIST and n,DELETE take one.")};
constexpr Operand slip_syntax[] = {positional("TRAP", form::rest().or_none(), "None can be set.")};

const Command cancel{"CANCEL", "C", "Ends a user's sessions.", cancel_syntax, pass_on<cancel>};
const Command display{"DISPLAY", "D", "Shows what the system is doing.", display_syntax, pass_on<display>};
const Command monitor{"MONITOR", "MN", "Reports events until STOPMN or END. They come when you next press Enter.",
                      monitor_syntax, pass_on<monitor>};
const Command send{"SEND", "SE", "Sends messages, and keeps the notices.", send_syntax, pass_on<send>};
const Command stop_monitor{"STOPMN", "PM", "Stops what MONITOR has started.", stop_syntax, pass_on<stop_monitor>};
const Command slip_subcommand{"SLIP", "SL", "Is not supported.", slip_syntax, slip};

constexpr const Command* subcommands[] = {&cancel,  &display, &leave_subcommand, &help_command,
                                          &monitor, &send,    &slip_subcommand,  &stop_monitor};

Result<ReturnCode> run(Mode& mode, const Operands&) {
  if (auto entered = give(mode, {}); !entered) {
    mode.monitor.input.flush(Flush::Error);
    return entered;
  }
  const auto code = run_subcommands(mode, operator_command, subcommands);
  TRY(give(mode, "END"));
  return code;
}

}  // namespace

const Command operator_command{"OPERATOR",
                               "OPER",
                               "Watches the system, cancels sessions and sends notices. It needs OPER authority, and "
                               "HELP in it lists its subcommands.",
                               {},
                               run_in<Mode, run>};

}  // namespace os::tso
