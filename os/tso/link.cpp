#include "os/tso/commands.h"
#include "os/tso/load.h"

namespace os::tso {
namespace {

constexpr Operand syntax[] = {
    positional("DATA SET NAME", form::data_set(allow::member | allow::asterisk).of_type("OBJ").up_to(16),
               "Object decks or load modules: prefix.NAME.OBJ, or else prefix.NAME or prefix.NAME.LOAD. For *, control "
               "statements follow the command, up to an empty line."),
    keyword("LOAD", form::data_set(allow::member).of_type("LOAD").or_none(),
            "Where the module goes. The default is prefix.NAME.LOAD, and the first input's member name or TEMPNAME."),
    keyword("PRINT", form::data_set(allow::member | allow::asterisk).of_type("LINKLIST").or_none(),
            "Writes the listing to a data set, or with * to the terminal. With MAP, XREF or LIST, the default is "
            "prefix.NAME.LINKLIST.")
        .in(1),
    keyword("NOPRINT", "No listing.").in(1),
    all_of(library_syntax),
    keyword("MAP", "Lists the control sections and entry names.").in(2),
    keyword("NOMAP", "Does not.").in(2),
    keyword("XREF", "Lists them, and the references between sections.").in(3),
    keyword("NOXREF", "Does not.").in(3),
    keyword("LIST", "Lists the control statements.").in(4),
    keyword("NOLIST", "Does not.").in(4),
    keyword("LET", "The module is executable in spite of errors of severity 2.").in(5),
    keyword("NOLET", "It is not.").in(5),
    keyword("NCAL", "No library is searched, and an unresolved name is only a warning.").in(6),
    keyword("NONCAL", "The libraries are searched.").in(6),
    keyword("RENT", "Marks the module reenterable.").in(7),
    keyword("NORENT", "Does not.").in(7),
    keyword("REUS", "Marks it reusable.").in(8),
    keyword("NOREUS", "Does not.").in(8),
    keyword("REFR", "Marks it refreshable.").in(9),
    keyword("NOREFR", "Does not.").in(9),
    keyword("NE", "It cannot be linked again.").in(10),
    keyword("NONE", "It can.").in(10),
    keyword("OL", "Marks it as only loadable.").in(11),
    keyword("NOOL", "Does not.").in(11),
    keyword("DC", "Its blocks have at most 1,024 bytes.").in(12),
    keyword("NODC", "They are as long as the library allows.").in(12),
    keyword("TEST", "Keeps the symbols of decks that were assembled with TEST.").in(13),
    keyword("NOTEST", "Does not.").in(13),
    keyword("TERM", "Shows the messages at the terminal. This is the default, except with PRINT(*).").in(14),
    keyword("NOTERM", "Does not.").in(14),
    keyword("ALIGN2", "PAGE and ORDER align on 2K.").in(15),
    keyword("NOALIGN2", "They align on 4K.").in(15),
    keyword("AC", form::number(0, 255), "The authorization code."),
    keyword("DCBS", form::number(256, largest_block), "The library's block size."),
    idle("SIZE", form::word(9).up_to(2), "THE LINKAGE EDITOR TAKES THE STORAGE THAT IT NEEDS"),
    idle("OVLY", {}, "A MODULE IS LINKED IN ONE PIECE").in(16),
    keyword("NOOVLY", "No overlay structure.").in(16),
    idle("XCAL", {}, "A MODULE IS LINKED IN ONE PIECE").in(17),
    keyword("NOXCAL", "No calls between exclusive segments.").in(17),
    idle("SCTR", {}, "A MODULE IS LOADED IN ONE PIECE").in(18),
    keyword("NOSCTR", "No scatter loading.").in(18),
    idle("HIAR", {}, "STORAGE HAS NO HIERARCHIES").in(19),
    keyword("NOHIAR", "No hierarchies.").in(19)};

Value cataloged(const Value& name) { return as_cataloged(name, {"", ".LOAD", ".OBJ"}); }

Result<> add_statements(ProgramFiles& files) {
  auto& input = files.mode.monitor.input;
  input.top().show_mode("IKJ76080A ENTER CONTROL STATEMENTS -");
  OpenFile statements;
  TRY(files.add_written("SYSLIN", statements));
  for (auto line = input.next_data({}); !line.at_end(); line = input.next_data({})) {
    TRY(line);
    if (trimmed(*line).empty() || trimmed(*line) == "/*") break;
    TRY(statements.write(*line));
  }
  return statements.close();
}

Result<> add_deck(ProgramFiles& files, Value name) {
  if (name.text == "*") return add_statements(files);
  if (auto info = describe(name.text);
      info && info->attributes.organization == Organization::Partitioned && name.member.empty())
    name.member = loaded_name;
  return files.add_input("SYSLIN", name);
}

Result<ReturnCode> link(Mode& mode, const Operands& operands) {
  ProgramFiles files(mode);
  const bool listed = !given_keywords(operands, "MAP XREF LIST").empty();
  auto parm = add_link_files(files, operands, listed, "LINKLIST");
  TRY(parm);
  const auto first = cataloged(operands.value("DATA SET NAME"));
  auto module = output_name(mode, operands.value("LOAD"), first, "LOAD");
  TRY(module);
  if (module->member.empty()) module->member = first.has_member() ? first.member : loaded_name;
  Attributes attributes;
  attributes.block_size = operands.number("DCBS");
  TRY(files.add_output("SYSLMOD", *module, attributes));
  *parm += given_keywords(operands, "MAP XREF LIST LET NCAL RENT REUS REFR NE OL DC TEST ALIGN2");
  if (operands.has("AC")) *parm += ",AC=" + decimal(operands.number("AC"));
  return files.run("IEWL", *parm);
}

}  // namespace

Result<> add_call_libraries(ProgramFiles& files, const Operands& operands) {
  for (const auto& library : operands.list("LIB")) TRY(files.add_library("SYSLIB", cataloged(library)));
  for (const auto& name : words(given_keywords(operands, "COBLIB FORTLIB PLILIB PLIBASE PLICMIX"), ","))
    TRY(files.add_library("SYSLIB", data_set_named("SYS1." + (name == "PLILIB" ? "PL1LIB" : name))));
  // The user's own SYSLIB may well hold macros.
  if (files.ddnames.actual("SYSLIB") == "SYSLIB") files.ddnames.set("SYSLIB", "(NONE)");
  return Done{};
}

Result<std::string> add_link_files(ProgramFiles& files, const Operands& operands, bool listed, std::string_view type) {
  constexpr Attributes screen_lines{Organization::Sequential, recfm::fixed | recfm::blocked | recfm::asa, 81, 0};
  for (const auto& deck : operands.list("DATA SET NAME")) TRY(add_deck(files, cataloged(deck)));
  TRY(add_call_libraries(files, operands));
  const bool prints = operands.has("PRINT") || (listed && !operands.has("NOPRINT"));
  const bool to_terminal = operands.text("PRINT") == "*";
  if (prints) {
    auto name = output_name(files.mode, operands.value("PRINT"), operands.value("DATA SET NAME"), type);
    TRY(name);
    TRY(files.add_output("SYSPRINT", *name, to_terminal ? screen_lines : Attributes{}));
  }
  const bool displays = operands.has("TERM") || (!operands.has("NOTERM") && !to_terminal);
  if (displays) TRY(files.add_output("SYSTERM", data_set_named("*")));
  return join({prints ? "PRINT" : "NOPRINT", displays ? ",TERM" : ""});
}

const Command link_command{"LINK", {}, "Makes a load module from object decks.", syntax, run_in<Mode, link>};

}  // namespace os::tso
