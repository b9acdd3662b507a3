// The subcommands that copy, move, merge and number lines.
#include "os/edit/line_mode/exits.h"
#include "os/tso/line_files.h"

namespace os::edit {
namespace {

using tso::keyword;
using tso::positional;

constexpr Operand copy_syntax[] = {positional("STRING", form::quoted().or_none(),
                                              "In place of FIRST LINE: the next line that has it. A count follows."),
                                   tso::all_of(range_syntax),
                                   positional("TARGET", form::line_number().or_none(),
                                              "The lines go behind this line, by default the current one. If there is "
                                              "no such line, the first gets this number."),
                                   keyword("INCR", form::number(1, form::largest_line_number),
                                           "The increment of their numbers, and the editor's from now on.")};

Result<Range> source_of(const Editor& editor, const Operands& operands) {
  if (!operands.has("STRING"))
    return editor.range_of(operands, operands.has("TARGET") || operands.text("LAST LINE") != "*");
  const auto count = operands.text("FIRST LINE") == "*" ? 1 : operands.number("FIRST LINE", 1);
  if (count == 0 || operands.has("TARGET")) return refusal(message::bad_range, {});
  auto found = editor.find(editor.folded(operands.text("STRING")), editor.current_index());
  if (!found) return found.error();
  return Range{*found, std::min(*found + count, editor.lines.size())};
}

Result<ReturnCode> transfer(Editor& editor, const Operands& operands, bool moves) {
  auto range = source_of(editor, operands);
  if (!range) return range.error();
  const auto& target = operands.value(operands.has("STRING") ? "LAST LINE" : "TARGET");
  const bool at_current = target.text.empty() || target.text == "*";
  const auto place = at_current ? editor.current : editor.lower_bound(target.number + 1);
  const auto before = place > 0 ? editor.lines[place - 1].number : 0;
  const auto increment = operands.number("INCR", editor.increment);
  const Numbering numbering{at_current || target.number == before ? before + increment : target.number, increment};
  const Rearrangement wanted{moves ? Function::Move : Function::Copy, editor.number_of(range->first),
                             editor.number_of(range->end - 1), place > 0 ? editor.number_of(place - 1) : 0, increment};
  if (auto done = rearrange_by_exit(editor, wanted)) return *done;
  auto placed = moves ? editor.document.move(*range, place, numbering) : editor.document.copy(*range, place, numbering);
  if (!placed) return placed.error();
  editor.increment = increment;
  editor.point_at(placed->end);
  return 0U;
}

Result<ReturnCode> copy(Editor& editor, const Operands& operands) { return transfer(editor, operands, false); }
Result<ReturnCode> move(Editor& editor, const Operands& operands) { return transfer(editor, operands, true); }

constexpr Operand merge_syntax[] = {
    positional("DATA SET NAME", form::data_set(tso::allow::member | tso::allow::asterisk | tso::allow::completion),
               "Where the lines come from; * is the data being edited."),
    positional("FIRST LINE", form::line_number().or_none(),
               "With LAST LINE, the lines to take. Alone, it is the TARGET."),
    positional("LAST LINE", form::line_number().or_none(), "Where there are no numbers, lines count from 1."),
    positional("TARGET", form::line_number().or_none(), "They go behind this line, by default the current one."),
    keyword("RENUM", form::number(1, form::largest_line_number).up_to(2).or_none(),
            "All lines are numbered again, from this number and by this increment; 10 and 10 by default."),
    keyword("NUM", tso::number_field_form,
            "The other data set has line numbers, perhaps in this column and of this length.")
        .in(1),
    keyword("NONUM", "It has none. By default its first record decides.").in(1)};

Result<> merge_data_set(Editor& editor, const Operands& operands, std::uint32_t first, std::uint32_t last,
                        std::uint32_t place) {
  tso::LineReader reader;
  TRY(reader.open(operands.value("DATA SET NAME"), tso::Numbering(operands, "NUM", "NONUM")));
  for (;;) {
    auto line = reader.next();
    if (!line) return line.at_end() ? Result<>(Done{}) : line.error();
    if (line->number < first || line->number > last) continue;
    if (line->text.size() > editor.document.layout.width())
      return refusal("LINE % HAS MORE THAN % CHARACTERS",
                     {decimal(line->number), decimal(editor.document.layout.width())});
    if (!editor.lines.insert(place++, {0, line->text})) return Document::full();
  }
}

Result<> merge_itself(Editor& editor, std::uint32_t first, std::uint32_t last, std::uint32_t place) {
  const Range range{editor.lower_bound(first), editor.lower_bound(last + 1)};
  // The copies are numbered with all the rest.
  const bool numbered = std::exchange(editor.document.layout.numbered, false);
  const auto copied = editor.document.copy(range, place, {});
  editor.document.layout.numbered = numbered;
  return copied ? Result<>(Done{}) : copied.error();
}

Result<ReturnCode> merge(Editor& editor, const Operands& operands) {
  const bool has_range = operands.has("LAST LINE");
  const auto first = has_range ? operands.number("FIRST LINE") : 0,
             last = operands.number("LAST LINE", form::largest_line_number);
  if (last < first || (has_range && (operands.text("FIRST LINE") == "*" || operands.text("LAST LINE") == "*")))
    return refusal(message::bad_range, {});
  const auto& target = operands.value(has_range ? "TARGET" : "FIRST LINE");
  const auto place = target.text.empty() || target.text == "*" ? editor.current : editor.lower_bound(target.number + 1);
  const auto size = editor.lines.size();
  auto merged = operands.text("DATA SET NAME") == "*" ? merge_itself(editor, first, last, place)
                                                      : merge_data_set(editor, operands, first, last, place);
  const auto count = editor.lines.size() - size;
  if (merged && count == 0) return refusal(message::line_not_found, {decimal(first)});
  const Numbering numbering{operands.number("RENUM", 10), operands.number("RENUM", 10, 1)};
  if (merged && editor.numbered()) merged = editor.document.renumber(editor.document.all(), numbering);
  if (!merged) {
    editor.lines.erase(place, count);
    return merged.error();
  }
  if (!editor.numbered()) tso::warn_of_idle(editor, operands, "RENUM", "THERE ARE NO LINE NUMBERS");
  if (operands.text("DATA SET NAME") == "*")
    tso::warn_of_idle(editor, operands, "NUM NONUM", "IT IS FOR ANOTHER DATA SET");
  editor.point_at(place + count);
  return 0U;
}

Result<ReturnCode> renumber(Editor& editor, const Operands& operands) { return editor.renumber(operands); }

Result<ReturnCode> unnumber(Editor& editor, const Operands&) {
  TRY(editor.remove_numbers());
  return 0U;
}

}  // namespace

const Command copy_subcommand{"COPY", "CO", "Copies lines. Those behind them get higher numbers if they must.",
                              copy_syntax, in_editor<copy>};
const Command move_subcommand{"MOVE", "MO", "Moves lines. Those behind them get higher numbers if they must.",
                              copy_syntax, in_editor<move>};
const Command merge_subcommand{"MERGE", "M", "Adds lines from a data set.", merge_syntax, in_editor<merge>};
const Command renumber_subcommand{"RENUM", "REN", "Numbers the lines again, or for the first time.", renumber_syntax,
                                  in_editor<renumber>};
const Command unnumber_subcommand{
    "UNNUM", "UNN", "Takes the line numbers out of the records.", {}, in_editor<unnumber>};

}  // namespace os::edit
