// The subcommands that enter, change and delete lines.
#include "os/edit/line_mode/editor.h"

namespace os::edit {
namespace {

using tso::keyword;
using tso::positional;

std::uint32_t current_number(const Editor& editor) {
  return editor.current > 0 ? editor.lines[editor.current - 1].number : 0;
}

constexpr Operand input_syntax[] = {
    positional("LINE", form::line_number().or_none(),
               "The first line's number, or * to go on behind the current line. Without it, lines go at the end."),
    positional("INCREMENT", form::number(1, form::largest_line_number).or_none(), "From now on. At first it is 10."),
    keyword("I", "Inserts lines, until the next one that exists. This is the default.").in(1),
    keyword("R", "Replaces the lines that the new ones reach.").in(1),
    keyword("PROMPT", "Shows each line's number, or an underscore. This is the default where there are numbers.").in(2),
    keyword("NOPROMPT", "Shows nothing.").in(2)};

Result<ReturnCode> input(Editor& editor, const Operands& operands) {
  const bool at_current = operands.text("LINE") == "*", replaces = operands.has("R");
  if (operands.has("LINE") && !at_current && !editor.numbered()) return refusal(message::not_numbered, {});
  editor.increment = operands.number("INCREMENT", editor.increment);
  Input input = editor.at_end();
  input.replaces = replaces;
  if (!operands.chosen(2).empty()) input.prompts = operands.has("PROMPT");
  if (!operands.has("LINE") && !replaces) return editor.input_mode(input);
  const bool by_number = operands.has("LINE") && !at_current;
  input.number = by_number ? operands.number("LINE") : current_number(editor);
  input.place = by_number ? editor.lines.lower_bound(input.number) : editor.current_index();
  const bool exists = by_number ? input.place < editor.lines.size() && editor.lines[input.place].number == input.number
                                : editor.current > 0;
  if (exists ? !replaces : !by_number) input.number += input.increment;
  input.place += exists && !replaces;
  return editor.input_mode(input);
}

constexpr Operand insert_syntax[] = {
    positional("TEXT", form::rest().or_none(), "The line, behind one blank. Without it, input mode takes lines.")};

Result<ReturnCode> insert(Editor& editor, const Operands&) {
  auto text = editor.typed_operands;
  const auto place = editor.current, number = current_number(editor) + 1;
  if (text.empty()) return editor.input_mode({place, number, 1, false, editor.numbered()});
  if (editor.numbered()) TRY(editor.document.check_numbering({number}, 1));
  if (editor.numbered() && place < editor.lines.size() && editor.lines[place].number <= number)
    return refusal(message::insert_ended, {decimal(editor.lines[place].number)});
  text.remove_prefix(text.starts_with(' ') || text.starts_with(','));
  return editor.put({Change::Kind::Insert, place, {number, editor.typed(text)}});
}

Result<ReturnCode> erase_lines(Editor& editor, const Operands& operands) {
  auto range = editor.range_of(operands);
  if (!range) return range.error();
  editor.lines.erase(range->first, range->size());
  editor.point_at(range->first);
  return 0U;
}

Result<ReturnCode> replace_line(Editor& editor, std::uint32_t index, std::string_view text) {
  auto code = editor.put({Change::Kind::Replace, index, {editor.lines[index].number, text}});
  if (code) editor.point_at(index + 1);
  return code;
}

// Shows the start of the line, and takes the rest from the user.
Result<ReturnCode> complete_line(Editor& editor, std::uint32_t index, std::size_t kept) {
  const auto start = padded(editor.lines[index].text.substr(0, kept), kept);
  auto rest = editor.monitor.input.next_data(editor.numbered() ? join({decimal(editor.number_of(index), 5), " ", start})
                                                               : start);
  if (!rest) return rest.error();
  return replace_line(editor, index, start + editor.typed(*rest, kept));
}

// A null string is found once, at the start.
bool substitute(std::string_view line, std::string_view from, std::string_view to, bool all, std::string& changed) {
  auto place = line.find(from);
  if (place == line.npos) return false;
  changed.clear();
  do {
    changed.append(line.substr(0, place)).append(to);
    line.remove_prefix(place + from.size());
  } while (all && !from.empty() && changed.size() <= Buffer::longest_line && (place = line.find(from)) != line.npos);
  changed += line;
  return true;
}

constexpr Operand change_syntax[] = {
    tso::all_of(range_syntax),
    positional("COUNT", form::number(0, largest_block).or_none(),
               "In place of strings: shows so many characters of each line, and you type the rest."),
    positional("STRING", form::delimited(2).or_none(),
               "/OLD/NEW/, with any delimiter, or 'OLD' 'NEW'. A null OLD puts NEW before each line. With OLD alone, "
               "the line is shown up to it, and you type the rest."),
    keyword("ALL", "Changes every occurrence in the lines, and not only the first.")};

Result<ReturnCode> change_by_count(Editor& editor, const Operands& operands) {
  // The count is the last number given.
  const bool has_range = operands.has("COUNT"), has_line = operands.has("LAST LINE");
  const auto& count = operands.value(has_range ? "COUNT" : has_line ? "LAST LINE" : "FIRST LINE");
  if (count.text.empty() || count.text == "*") return refusal(tso::message::missing, {"STRING OR COUNT"});
  auto range = editor.range_of(has_line ? operands : Operands(), has_range);
  if (!range) return range.error();
  tso::warn_of_idle(editor, operands, "ALL", "IT IS FOR A STRING");
  ReturnCode highest = 0;
  for (auto index = range->first; index < range->end; ++index) {
    auto code = complete_line(editor, index, std::min(count.number, editor.document.layout.width()));
    if (!code) return code;
    highest = std::max(highest, *code);
  }
  return highest;
}

Result<ReturnCode> change(Editor& editor, const Operands& operands) {
  if (!operands.has("STRING")) return change_by_count(editor, operands);
  if (operands.has("COUNT")) return refusal(tso::message::conflict, {"COUNT", "STRING"});
  auto range = editor.range_of(operands);
  if (!range) return range.error();
  const auto from = editor.folded(operands.text("STRING")), to = editor.folded(operands.value("STRING", 1).text);
  const bool all = operands.has("ALL"), completes = operands.list("STRING").size() == 1;
  std::optional<ReturnCode> highest;
  std::string changed;
  for (auto index = range->first; index < range->end && (!highest || all || from.empty()); ++index) {
    TRY(tso::check_attention());
    const auto line = editor.searched(index, from);
    if (!substitute(line, from, to, all, changed)) continue;
    auto code = completes ? complete_line(editor, index, line.find(from)) : replace_line(editor, index, changed);
    if (!code) return code;
    highest = std::max(highest.value_or(0), *code);
  }
  if (!highest) editor.tell(message::text_not_found);
  return highest.value_or(tso::warning);
}

Result<ReturnCode> explain_line_edit(Editor& editor, const Operands&) {
  return refusal(tso::message::invalid_subcommand, {join({"LINEDIT", editor.typed_operands})});
}

}  // namespace

const Command input_subcommand{"INPUT", "I", "Enters input mode, which a null line ends.", input_syntax,
                               in_editor<input>};
const Command insert_subcommand{"INSERT", "IN", "Adds a line behind the current one, with the next number.",
                                insert_syntax, in_editor<insert>};
const Command delete_subcommand{"DELETE", "DEL", "Deletes lines, by default the current one.", range_syntax,
                                in_editor<erase_lines>};
const Command change_subcommand{"CHANGE", "C", "Changes text in lines, by default in the current one.", change_syntax,
                                in_editor<change>};
const Command line_subcommand{"LINEDIT",
                              {},
                              "Is no subcommand: type a line number or *, a blank and text to add or replace that "
                              "line, or the number alone to delete it.",
                              {},
                              in_editor<explain_line_edit>};

}  // namespace os::edit
