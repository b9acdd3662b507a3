// EXEC, explicit and implicit, and the commands that end a CLIST.
#include "os/clist/expression.h"
#include "os/tso/clist_source.h"
#include "os/tso/commands.h"
#include "os/tso/scan.h"

namespace os::tso {
namespace {

constexpr Operand exec_syntax[] = {
    positional("DATA SET NAME", form::data_set(allow::member).of_type("CLIST"),
               "The CLIST. NAME means prefix.NAME.CLIST, and (MEMBER) means prefix.CLIST(MEMBER)."),
    positional("VALUES", form::quoted().or_none(), "The values for its PROC statement."),
    keyword("LIST", "Shows each command as it runs.").in(1),
    keyword("NOLIST", "Does not. This is the default, except under PROMPT.").in(1),
    keyword("PROMPT", "Its commands may ask for operands.").in(2),
    keyword("NOPROMPT", "They may not. This is the default.").in(2),
    keyword("CLIST", "It is a CLIST. This is the default.")};

Result<ReturnCode> exec(Mode& mode, const Operands& operands) {
  const auto& name = operands.value("DATA SET NAME");
  OpenFile file;
  TRY(file.open(name, Access::Read));
  clist::Invocation invocation;
  invocation.title = name.title();
  invocation.options.prompt = operands.has("PROMPT");
  invocation.options.list = operands.has("LIST") || (operands.has("PROMPT") && !operands.has("NOLIST"));
  TRY(push_clist(mode, file, std::move(invocation), operands.text("VALUES")));
  return 0U;
}

// In SYSTSIN it ends the step.
Result<ReturnCode> end(Mode& mode, const Operands&) {
  if (mode.monitor.input.nested()) {
    mode.monitor.input.pop();
    return 0U;
  }
  mode.ended = !mode.monitor.foreground;
  return mode.monitor.input.last_code();
}

constexpr Operand when_syntax[] = {
    positional("SYSRC", form::text(), "SYSRC(operator number), with an operator such as EQ, NE, GT, LT, = or >=."),
    positional("COMMAND", form::rest().or_none(), "Runs after the CLIST has ended.")};

// It leaves the return code as it was, for the next WHEN.
Result<ReturnCode> when(Mode& mode, const Operands& operands) {
  const auto test = upper_case(operands.text("SYSRC"));
  const auto open = test.find('(');
  const auto code = mode.monitor.input.last_code();
  const auto inside = test.substr(open + 1, test.size() - open - 1 - test.ends_with(')'));
  const auto digits = std::min(inside.find_first_of("0123456789"), inside.size());
  const auto condition = join({decimal(code), " ", inside.substr(0, digits), " ", inside.substr(digits)});
  const auto holds = clist::evaluate_condition(condition);
  if (open == test.npos || open == 0 || !std::string_view("SYSRC").starts_with(test.substr(0, open)) || holds.problem ||
      !parse_decimal(trimmed(inside.substr(digits))))
    return refusal(message::invalid_value, {"SYSRC", test, "IT MUST BE SYSRC(OPERATOR NUMBER)"});
  if (!holds.number) return code;
  if (mode.monitor.input.nested() || !operands.has("COMMAND")) TRY(end(mode, {}));
  if (operands.has("COMMAND"))
    (void)mode.monitor.input.push(std::make_unique<ListSource>(std::vector{operands.text("COMMAND")}));
  return code;
}

}  // namespace

const Command exec_command{"EXEC", "EX", "Runs a CLIST. A member of the SYSPROC file also runs by its name, or %name.",
                           exec_syntax, run_in<Mode, exec>};
const Command end_command{"END", {}, "Ends a CLIST.", {}, run_in<Mode, end>};
const Command when_command{
    "WHEN", {}, "Ends a CLIST if the last command's return code passes a test.", when_syntax, run_in<Mode, when>};

Result<ReturnCode> implicit_exec(Mode& mode, std::string_view name, std::string_view arguments) {
  OpenFile file;
  if (auto opened = file.open("SYSPROC", Access::Read, name); !opened) {
    mode.monitor.input.flush(Flush::Error);
    return opened.failed_with(Cause::NotFound) ? mode.unknown_command(name) : opened.error();
  }
  clist::Invocation invocation;
  invocation.title = invocation.implicit_name = name;
  TRY(push_clist(mode, file, std::move(invocation), without_comments(arguments)));
  return 0U;
}

}  // namespace os::tso
