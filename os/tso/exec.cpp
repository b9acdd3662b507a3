// EXEC, explicit and implicit.
#include "os/tso/monitor.h"

namespace os::tso {
namespace {

using enum Operand::Kind;

constexpr Operand syntax[] = {{Required, "DATA SET NAME"}, {Quoted, "VALUES"}, {Flag, "LIST", {}, 1},
                              {Flag, "NOLIST", {}, 1},     {Flag, "NOPROMPT"}, {Unsupported, "PROMPT"}};

// NAME stands for prefix.NAME.CLIST, and (MEMBER) for prefix.CLIST(MEMBER).
std::string with_clist_qualifier(const std::string& text) {
  const auto name = text.substr(0, text.find('('));
  if (text.starts_with('\'') || name == "CLIST" || name.ends_with(".CLIST")) return text;
  return join({name, name.empty() ? "" : ".", "CLIST", text.substr(name.size())});
}

Result<ReturnCode> exec(Monitor& monitor, const Operands& operands) {
  auto name = monitor.data_set_name(with_clist_qualifier(operands.one("DATA SET NAME")));
  if (!name) return name.error();
  Allocation request;
  request.dsname = std::string_view(name->name);
  request.status = Status::Shared;
  auto ddname = allocate(request);
  if (!ddname)
    return refusal(ddname.error().cause == Cause::NotFound ? message::not_in_catalog : message::not_allocated,
                   ddname.error().text);
  auto file = open(ddname->view(), Access::Read, name->member);
  const auto title = name->member.empty() ? name->name : join({name->name, "(", name->member, ")"});
  auto pushed = file ? monitor.push_clist(*file, title, operands.one("VALUES"), operands.has("LIST"))
                     : refusal(message::failed, file.error().text);
  (void)unallocate(ddname->view());
  TRY(pushed);
  return 0U;
}

}  // namespace

const Command exec_command{"EXEC", "EX", syntax, exec};

Result<ReturnCode> implicit_exec(Monitor& monitor, std::string_view name, std::string_view arguments) {
  auto file = open("SYSPROC", Access::Read, name);
  if (!file)
    return file.error().cause == Cause::NotFound ? refusal(message::not_found, name)
                                                 : refusal(message::failed, file.error().text);
  TRY(monitor.push_clist(*file, std::string(name), arguments, false));
  return 0U;
}

}  // namespace os::tso
