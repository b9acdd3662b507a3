// The subcommands that save the lines, checkpoint them, hand them on, and end the edit.
#include "os/edit/line_mode/editor.h"
#include "os/tso/job_stream.h"
#include "os/tso/load.h"

namespace os::edit {
namespace {

using tso::keyword;
using tso::positional;

constexpr auto target_form =
    form::data_set(tso::allow::member | tso::allow::generation | tso::allow::asterisk | tso::allow::no_name);

// (MEMBER) alone is in the library being edited.
Result<tso::Value> target_of(const Editor& editor, tso::Value name) {
  if (name.text == "*" || (name.text.empty() && name.member.empty())) return editor.data_set;
  if (is_relative_generation(name.member)) return tso::absolute_name(name);
  const auto qualified = join({name.text, ".", editor.type->qualifier});
  if (name.text.empty()) {
    name.text = editor.data_set.text;
  } else if (!name.quoted && !any_type_of(name.text) && (find_entry(qualified) || !find_entry(name.text))) {
    name.text = qualified;
  }
  if (name.text.size() > 44) return refusal(tso::message::invalid_name, {name.text, "IT HAS MORE THAN 44 CHARACTERS"});
  if (auto info = describe(name.text);
      info && info->attributes.organization == Organization::Partitioned && name.member.empty())
    name.member = "TEMPNAME";
  return name;
}

// Asks before records are replaced that this edit did not start from.
Result<tso::Value> confirmed_target(Editor& editor, tso::Value given, bool reuse) {
  for (;;) {
    auto name = target_of(editor, given);
    if (!name || reuse) return name;
    const auto known = name->title() == editor.data_set.title() ? editor.checksum : 0, found = checksum_of(*name);
    if (found == 0 || found == known) return name;
    editor.say(known == 0 ? message::exists : message::changed, {name->title()});
    auto reply = editor.ask(message::reuse_or_name);
    if (reply.at_end()) return refusal(message::not_saved, {name->title(), "SAVE WITH REUSE WOULD REPLACE IT"});
    if (!reply) return reply.error();
    if (trimmed(*reply).empty()) return name;
    auto other = tso::parse_value(target_form, trimmed(*reply), editor);
    if (!other) return refusal(tso::message::invalid_name, {upper_case(*reply), other.error().text});
    given = *other;
  }
}

void finish(Editor& editor) {
  editor.workfile.remove();
  editor.ended = editor.finished = true;
}

Result<ReturnCode> save_as(Editor& editor, const tso::Value& name) {
  editor.announce = true;
  if (auto saved = save(editor.document, name); !saved) {
    editor.ending = false;
    editor.say(message::not_saved, {name.title(), tso::reason_of(saved.error().text)});
    if (editor.monitor.foreground) editor.tell(message::save_or_retain);
    return tso::failure;
  }
  editor.mark_saved();
  if (!editor.ending && name.title() == editor.data_set.title()) editor.checksum = checksum_of(name);
  editor.workfile.remove();
  if (editor.ending) finish(editor);
  return 0U;
}

constexpr Operand save_syntax[] = {
    positional("DATA SET NAME", target_form.or_none(),
               "Where; * or none is the data set being edited. It is made if need be."),
    keyword("RENUM", form::fields(renumber_syntax).or_none(), "First numbers the lines, as the subcommand does.").in(1),
    keyword("UNNUM", "First takes the numbers out.").in(1),
    keyword("REUSE", "Does not ask before it replaces other data, or changes that someone else has made.")};

Result<ReturnCode> save(Editor& editor, const Operands& operands) {
  auto name = confirmed_target(editor, operands.value("DATA SET NAME"), operands.has("REUSE"));
  if (!name) return name.error();
  if (operands.has("UNNUM")) TRY(editor.remove_numbers());
  auto renumbered = operands.has("RENUM") ? editor.renumber(operands.value("RENUM").fields) : 0U;
  auto saved = renumbered ? save_as(editor, *name) : renumbered;
  return saved ? std::max(*saved, *renumbered) : saved;
}

constexpr Operand end_syntax[] = {keyword("SAVE", "Saves first, and ends only if that works.").in(1),
                                  keyword("NOSAVE", "Gives up the changes.").in(1)};

Result<ReturnCode> end(Editor& editor, const Operands& operands) {
  const bool asked = std::exchange(editor.ending, true);
  if (operands.has("SAVE")) {
    auto code = save(editor, {});
    editor.ending = false;
    return code;
  }
  if (operands.has("NOSAVE") || asked || !editor.modified()) {
    finish(editor);
    return 0U;
  }
  editor.tell(message::nothing_saved);
  editor.tell(message::save_or_end);
  return 0U;
}

constexpr Operand checkpoint_syntax[] = {
    positional("INTERVAL", form::number(0, 9999).or_none(), "Also after every so many changed lines; 0 stops that.")};

Result<ReturnCode> checkpoint(Editor& editor, const Operands& operands) {
  if (operands.has("INTERVAL")) editor.checkpoint_interval = operands.number("INTERVAL");
  if (operands.number("INTERVAL", 1) != 0) TRY(editor.checkpoint());
  return 0U;
}

Result<ReturnCode> retain(Editor& editor, const Operands&) {
  TRY(editor.checkpoint());
  editor.tell(message::workfile_kept);
  editor.ended = editor.finished = true;
  return 0U;
}

std::string card_at(Editor& editor, std::uint32_t index) {
  const auto& layout = editor.document.layout;
  return layout.fixed() ? layout.record_of(editor.lines[index]) : std::string(editor.lines[index].text);
}

Result<ReturnCode> run(Editor& editor, const Operands& operands) {
  if (editor.type->name != "ASM")
    return refusal(tso::message::unsupported, {join({"RUN FOR THE TYPE ", editor.type->name})});
  tso::ProgramFiles files(editor);
  tso::OpenFile source;
  TRY(files.add_written("SYSIN", source));
  for (std::uint32_t index = 0; index < editor.lines.size(); ++index) TRY(source.write(card_at(editor, index)));
  TRY(source.close());
  return tso::assemble_and_go(files, operands);
}

constexpr Operand submit_syntax[] = {
    positional("DATA SET NAME",
               form::data_set(tso::allow::member | tso::allow::asterisk).of_type("CNTL").list().or_none(),
               "The cards of the jobs; * or none is the lines being edited, saved or not."),
    tso::all_of(tso::submit_keywords)};

Result<> add_lines(Editor& editor, tso::JobStream& stream) {
  for (std::uint32_t index = 0; index < editor.lines.size(); ++index) TRY(stream.add(card_at(editor, index)));
  return Done{};
}

Result<ReturnCode> submit(Editor& editor, const Operands& operands) {
  tso::JobStream stream(editor, operands);
  if (!operands.has("DATA SET NAME")) TRY(add_lines(editor, stream));
  for (const auto& name : operands.list("DATA SET NAME"))
    TRY(name.text == "*" ? add_lines(editor, stream) : stream.add_data_set(name));
  return stream.finish();
}

}  // namespace

const Command save_subcommand{"SAVE", "S", "Writes the lines to a data set. If that fails, its old data stays.",
                              save_syntax, in_editor<save>};
const Command end_subcommand{
    "END", {}, "Ends EDIT. If changes are not saved, it asks for SAVE or END.", end_syntax, in_editor<end>};
const Command checkpoint_subcommand{"CKPOINT", "CKP", "Brings the workfile up to date, for EDIT with RECOVER.",
                                    checkpoint_syntax, in_editor<checkpoint>};
const Command retain_subcommand{
    "RETAIN", {}, "Ends EDIT and keeps the workfile, for EDIT with RECOVER.", {}, in_editor<retain>};
const Command run_subcommand{"RUN", "R", "Assembles the lines, saved or not, and runs the program.", tso::run_syntax,
                             in_editor<run>};
const Command submit_subcommand{"SUBMIT", "SUB", "Gives jobs to the system, as the command does.", submit_syntax,
                                in_editor<submit>};

}  // namespace os::edit
