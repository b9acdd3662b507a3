// The EDIT command: finds the data set and its type, and loads or recovers it.
#include <algorithm>

#include "os/edit/line_mode/scan.h"

namespace os::edit {
namespace {

using tso::keyword;
using tso::positional;

constexpr Operand pli_syntax[] = {positional("LEFT MARGIN", form::number(1, 100).or_none(), "For SCAN; 2 by default."),
                                  positional("RIGHT MARGIN", form::number(1, 100).or_none(), "72 by default."),
                                  keyword("CHAR60", "The 60-character set. This is the default."),
                                  tso::unsupported("CHAR48", "SCAN knows only the 60-character set.")};

constexpr Operand syntax[] = {
    positional("DATA SET NAME", form::data_set(tso::allow::member | tso::allow::generation | tso::allow::no_name),
               "A sequential data set, a member or a generation. The type's qualifier is added to a name without "
               "apostrophes."),
    keyword("NEW", "Starts with no lines.").in(2),
    keyword("OLD", "The data set must exist. Otherwise one that is not found is taken to be new.").in(2),
    keyword("EMODE", "Starts in edit mode. This is the default if there are lines.").in(3),
    keyword("IMODE", "Starts in input mode.").in(3),
    keyword("RECOVER", "Goes on from the workfile of an edit that was cut short.").in(4),
    keyword("NORECOVER", "Gives that edit up.").in(4),
    keyword("ASM", "Assembler source.").in(type_group),
    keyword("CLIST", "A command procedure.").in(type_group),
    keyword("CNTL", "JCL.").in(type_group),
    keyword("COBOL", "COBOL source.").in(type_group),
    keyword("DATA", "Data in capitals.").in(type_group),
    keyword("FORTE", "FORTRAN E source.").in(type_group),
    keyword("FORTG", "FORTRAN G source.").in(type_group),
    keyword("FORTGI", "FORTRAN G1 source.").in(type_group),
    keyword("FORTH", "FORTRAN H source.").in(type_group),
    keyword("GOFORT", form::choice("FREE FIXED").or_none(), "Code and Go FORTRAN source, in free form by default.")
        .in(type_group),
    keyword("PLI", form::fields(pli_syntax).or_none(), "PL/I source.").in(type_group),
    keyword("PLIF", form::fields(pli_syntax).or_none(), "PL/I F source.").in(type_group),
    keyword("TEXT", "Prose, which keeps its case.").in(type_group),
    keyword("VSBASIC", "BASIC source.").in(type_group),
    tso::all_of(installed_keywords),
    keyword("SCAN", "Checks FORTRAN and PL/I lines as they are entered.").in(5),
    keyword("NOSCAN", "Does not. This is the default.").in(5),
    keyword("NUM", form::number(1, 80).up_to(2).or_none(),
            "The records have line numbers; for ASM, perhaps in this column, from 73, and of this length. This is the "
            "default if they do.")
        .in(6),
    keyword("NONUM", "They have none.").in(6),
    keyword("BLOCK", form::number(1, largest_block), "The block size of a new data set.").alias("BLKSIZE"),
    keyword("LINE", form::number(1, largest_block), "Gives a new data set fixed records of this length.")
        .alias("LRECL"),
    keyword("CAPS", "Makes capitals of what you type. This is the default, except for TEXT.").in(7),
    keyword("ASIS", "Leaves it as it is.").in(7)};

Error unusable(const Editor& editor, std::string_view why) {
  return refusal(message::not_usable, {editor.data_set.title(), why});
}

Result<> ask_for_type(Editor& editor) {
  while (!editor.type) {
    auto reply = editor.ask(tso::message_text(
        tso::message::enter, {"DATA SET TYPE", "ASM, CLIST, CNTL, COBOL, DATA, FORT, PLI, TEXT OR VSBASIC"}));
    if (reply.at_end() && !find_entry(editor.data_set.text)) return refusal(tso::message::missing, {"DATA SET TYPE"});
    if (!reply && !reply.at_end()) return reply.error();
    editor.type = any_type(reply ? upper_case(trimmed(*reply)) : "DATA");
  }
  return Done{};
}

Result<> settle_name(Editor& editor, const Operands& operands) {
  auto& name = editor.data_set = operands.value("DATA SET NAME");
  const bool only_member = name.text.empty(), is_new = operands.has("NEW");
  if (only_member) name.text = editor.prefix();
  editor.type = operands.chosen(type_group).empty() ? any_type_of(name.text) : any_type(operands.chosen(type_group));
  if (is_relative_generation(name.member)) {
    auto generation = tso::absolute_name(name);
    if (!generation) return generation.error();
    name = *generation;
    name.quoted = true;
  } else if (!editor.type && !is_new && !only_member) {
    TRY(tso::complete_name(name, editor));
    editor.type = any_type_of(name.text);
  }
  TRY(ask_for_type(editor));
  const auto qualified = join({name.text, name.text.empty() ? "" : ".", editor.type->qualifier});
  const bool complete = name.quoted || join({".", name.text}).ends_with(join({".", editor.type->qualifier}));
  if (!complete && (is_new || only_member || find_entry(qualified) || !find_entry(name.text))) name.text = qualified;
  if (name.text.size() > 44) return refusal(tso::message::invalid_name, {name.text, "IT HAS MORE THAN 44 CHARACTERS"});
  return Done{};
}

Result<Attributes> new_attributes(const Editor& editor, const Operands& operands) {
  auto attributes = operands.text("GOFORT") == "FIXED" ? attributes_for_type("FORT") : editor.type->attributes();
  if (operands.has("LINE")) {
    attributes.format = recfm::fixed | recfm::blocked;
    attributes.record_length = operands.number("LINE");
    attributes.block_size = std::max(attributes.block_size / attributes.record_length, 1) * attributes.record_length;
  }
  attributes.block_size = operands.number("BLOCK", attributes.block_size);
  const bool fixed = attributes.is(recfm::fixed);
  if (editor.type->cards && attributes.record_length != 80)
    return unusable(editor, join({"THE LINES OF TYPE ", editor.type->name, " HAVE 80 CHARACTERS"}));
  if (fixed ? attributes.block_size % attributes.record_length != 0
            : attributes.block_size < attributes.record_length + 4) {
    return unusable(editor, fixed ? "BLOCK MUST BE A MULTIPLE OF " + decimal(attributes.record_length)
                                  : "BLOCK MUST BE AT LEAST " + decimal(attributes.record_length + 4));
  }
  return attributes;
}

// Those of the data set, if it exists and has any.
Result<Attributes> attributes_of(Editor& editor, const Operands& operands) {
  auto& name = editor.data_set;
  if (!find_entry(name.text))
    return operands.has("OLD") ? refusal(tso::message::not_in_catalog, {name.text}) : new_attributes(editor, operands);
  auto info = describe(name.text);
  if (!info) return info.error();
  const auto attributes = info->attributes;
  const bool library = attributes.organization == Organization::Partitioned;
  if (library && name.member.empty()) name.member = "TEMPNAME";
  if (!library && !name.member.empty()) return unusable(editor, "THE DATA SET IS NOT PARTITIONED");
  if (attributes.is(recfm::undefined)) return unusable(editor, "ITS RECORDS ARE OF FORMAT U");
  if (attributes.record_length == 0 || attributes.block_size == 0) return new_attributes(editor, operands);
  tso::warn_of_idle(editor, operands, "LINE BLOCK", "THE DATA SET EXISTS");
  return attributes;
}

Result<> settle_layout(Editor& editor, const Operands& operands) {
  auto attributes = attributes_of(editor, operands);
  if (!attributes) return attributes.error();
  auto& layout = editor.document.layout = editor.type->layout(*attributes);
  if (operands.has("NONUM")) layout.numbered = false;
  if (operands.has("NUM") && !layout.field) return unusable(editor, "ITS RECORDS ARE TOO SHORT FOR LINE NUMBERS");
  if (operands.list("NUM").empty()) return Done{};
  const auto column = operands.number("NUM"), length = operands.number("NUM", 81 - column, 1);
  if (editor.type->name != "ASM" || column < 73 || column + length > 81 || longest_record(*attributes) < 80)
    return unusable(editor, "ONLY FOR ASM CAN LINE NUMBERS BE PLACED, AND ONLY IN COLUMNS 73 TO 80");
  layout.field = {column - 1, length};
  return Done{};
}

Result<> settle_options(Editor& editor, const Operands& operands) {
  const Type& type = *editor.type;
  editor.capitals = operands.has("CAPS") || (!operands.has("ASIS") && type.name != "TEXT");
  for (const auto& stop : words(type.tabs)) editor.tabs.push_back(*parse_decimal(stop));
  const bool cards = editor.document.layout.fixed() && operands.text("GOFORT") != "FREE";
  editor.language = type.language == Language::FreeFortran && cards ? Language::Fortran : type.language;
  const auto& margins = operands.value(type.name).fields;
  editor.left_margin = margins.number("LEFT MARGIN", 2) - 1;
  editor.right_margin = margins.number("RIGHT MARGIN", 72) - 1;
  if (editor.right_margin < editor.left_margin) return unusable(editor, "THE RIGHT MARGIN IS LEFT OF THE LEFT ONE");
  editor.modules = modules_of(type);
  TRY(set_checker_options(editor, operands.text(type.name)));
  editor.scan = operands.has("SCAN") && editor.has_checker();
  if (!editor.scan) tso::warn_of_idle(editor, operands, "SCAN", "IT IS FOR FORTRAN AND PL/I");
  return Done{};
}

Result<> load_old(Editor& editor, const Operands& operands) {
  const auto& name = editor.data_set;
  if (!find_entry(name.text) ||
      (!name.member.empty() && find_member(name.text, name.member).failed_with(Cause::NotFound))) {
    editor.tell(message::assumed_new);
    return Done{};
  }
  editor.checksum = checksum_of(name);
  auto loaded = load(editor.document, name);
  if (loaded.failed_with(Cause::Invalid)) {
    if (operands.has("NUM")) return refusal(message::bad_numbers, {loaded.error().text});
    editor.say(message::using_nonum, {name.title()});
    editor.document.layout.numbered = false;
    loaded = load(editor.document, name);
  }
  return loaded.failed_with(Cause::NoSpace) ? unusable(editor, loaded.error().text) : loaded;
}

// Empty if no one can say. Then the workfile is left for another time.
Result<std::string> recovery_choice(Editor& editor) {
  for (;;) {
    auto reply =
        editor.ask(tso::message_text(tso::message::enter, {"RECOVER OR NORECOVER", "NORECOVER GIVES THAT EDIT UP"}));
    if (!reply) return reply.at_end() ? Result<std::string>("") : reply;
    const auto word = upper_case(trimmed(*reply));
    for (const std::string_view choice : {"RECOVER", "NORECOVER"}) {
      if (!word.empty() && choice.starts_with(word)) return std::string(choice);
    }
  }
}

// Whether it has recovered an edit.
Result<bool> recover(Editor& editor, const Operands& operands) {
  Result<std::string> choice = std::string(operands.chosen(4));
  if (!editor.monitor.foreground)
    return *choice == "RECOVER" ? Result<bool>(refusal(tso::message::unsupported, {"RECOVERY IN THE BACKGROUND"}))
                                : false;
  const auto all = Workfile::kept();
  const auto kept =
      std::ranges::find_if(all, [&](const auto& one) { return one.subject.name().title() == editor.data_set.title(); });
  if (kept == all.end()) {
    if (*choice != "RECOVER") return false;
    for (const auto& other : all) editor.say(message::recoverable, {other.dsname, other.subject.name().title()});
    return refusal(message::no_workfile, {editor.data_set.title()});
  }
  if (choice->empty()) {
    editor.say(message::recoverable, {kept->dsname, editor.data_set.title()});
    choice = recovery_choice(editor);
    if (!choice) return choice.error();
  }
  if (*choice == "NORECOVER") TRY(erase(kept->dsname));
  if (*choice != "RECOVER") return false;
  TRY(editor.workfile.recover(*kept));
  editor.checksum = kept->subject.checksum;
  if (operands.chosen(7).empty()) editor.capitals = kept->subject.capitals;
  return true;
}

Result<ReturnCode> edit(tso::Mode& mode, const Operands& operands) {
  Editor editor(mode.monitor);
  TRY(settle_name(editor, operands));
  TRY(settle_layout(editor, operands));
  TRY(settle_options(editor, operands));
  auto recovered = recover(editor, operands);
  if (!recovered) return recovered.error();
  editor.recoverable = *recovered || (mode.monitor.foreground && profile().recover);
  if (*recovered) return editor.edit(operands.has("IMODE"));
  if (!operands.has("NEW")) TRY(load_old(editor, operands));
  editor.mark_saved();
  return editor.edit(operands.has("IMODE") || (editor.lines.size() == 0 && !operands.has("EMODE")));
}

}  // namespace
}  // namespace os::edit

const os::tso::Command os::tso::edit_command{"EDIT",
                                             "E",
                                             "Makes or changes a data set, line by line. A null line switches between "
                                             "input mode and edit mode, where HELP lists the subcommands.",
                                             edit::syntax,
                                             run_in<Mode, edit::edit>,
                                             edit::read_installed_types};
