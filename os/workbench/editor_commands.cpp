// The editor's primary commands that stay within the document.
#include <algorithm>
#include <map>

#include "os/workbench/editor.h"

namespace os::workbench {
namespace {

using Action = Finder::Action;
using Kind = Mark::Kind;

constexpr std::string_view language_names[] = {"OFF", "JCL", "CLIST", "ASM"};

std::string_view on_or_off(bool option) { return option ? " ON" : " OFF"; }

}  // namespace

// With a CHANGE on the command line, PF5 only finds its string.
Result<> Editor::search(const Request& request) {
  auto action = request.is("FIND F RFIND")       ? Action::Find
                : request.is("EXCLUDE EXC EX X") ? Action::Exclude
                                                 : Action::Change;
  if (action == Action::Exclude && request.operand == "ALL") {
    sheet_.set(draft_.document.all(), Sheet::excluded, true);
    bench.say(counted(sheet_.size(), "line") + " excluded");
    return Done{};
  }
  const bool repeats = request.operand.empty() && action != Action::Exclude;
  if (!repeats) TRY(finder_.prepare(action, request.as_typed));
  if (key_command == "RFIND") action = Action::Find;
  auto finding = repeats ? finder_.repeat(action, draft_.capitals) : finder_.run(action, draft_.capitals);
  reveals_cursor_ = true;
  if (!finding) return Error{Cause::NotFound, finding.error().text};
  bench.say(finding->brief, finding->text);
  return Done{};
}

Result<> Editor::locate(const Request& request) {
  auto operands = words(request.operand);
  const auto take = [&](std::string_view names) {
    return std::erase_if(operands, [&](const std::string& word) { return is_one_of(word, names); }) != 0;
  };
  const bool first = take("FIRST"), last = take("LAST"), backward = take("PREV") || last;
  take("NEXT");
  const auto word = operands.size() == 1 ? operands[0] : "";
  sheet_.cursor.reset();
  if (const auto number = parse_decimal(word); number || word.starts_with('.')) {
    auto line = number ? sheet_.line_numbered(*number) : sheet_.labelled(word);
    if (!line) return line.error();
    sheet_.top = *line;
    return Done{};
  }
  const bool label = take("LABEL LAB"), command = take("COMMAND CMD");
  const auto flag = take("CHANGE CHG") ? Sheet::changed : take("ERROR ERR") ? Sheet::in_error : Sheet::excluded;
  take("EXCLUDED X");
  if (word.empty() || !operands.empty())
    return request.bad_operand("a line number, a label, or CHG, ERR, X, LABEL or CMD");
  const int from = first ? 0 : last ? sheet_.size() - 1 : backward ? sheet_.top - 1 : sheet_.next_row(sheet_.top);
  for (int line = from; line >= 0 && line < sheet_.size(); line += backward ? -1 : 1) {
    if (label || command ? !sheet_.mark(label ? Kind::Label : Kind::Command, line) : !sheet_.has(line, flag)) continue;
    sheet_.top = line;
    return Done{};
  }
  return Error{Cause::NotFound, problem("No such line").text};
}

Result<> Editor::reset(const Request& request) {
  std::vector<std::string> labels, kinds;
  for (const auto& word : words(request.operand)) (word.starts_with('.') ? labels : kinds).push_back(word);
  auto range = sheet_.range_of(labels);
  if (!range) return range.error();
  for (const auto& kind : kinds.empty() ? words("X CHG ERR CMD SPECIAL FIND") : kinds) {
    if (is_one_of(kind, "X EXCLUDED CHG CHANGE ERR ERROR")) {
      sheet_.set(*range,
                 kind[0] == 'C'           ? Sheet::changed
                 : kind.starts_with("ER") ? Sheet::in_error
                                          : Sheet::excluded,
                 false);
    } else if (is_one_of(kind, "CMD COMMAND LAB LABEL SPE SPECIAL")) {
      const auto wanted = kind[0] == 'C' ? Kind::Command : kind[0] == 'L' ? Kind::Label : Kind::Ruler;
      std::erase_if(sheet_.marks, [&](const Mark& mark) {
        return mark.kind == wanted && (labels.empty() || mark.line - range->first < range->size());
      });
    } else if (kind == "FIND") {
      finder_.highlights = false;
    } else {
      return request.bad_operand("X, CHG, ERR, CMD, LABEL, SPECIAL or FIND, and two labels");
    }
  }
  return Done{};
}

Result<> Editor::delete_lines(const Request& request) {
  const auto usage = request.bad_operand("ALL, and X, NX or two labels");
  auto given = Search::parse(request.operand, 0, {});
  if (!given || given->first_column != 0 || given->part != Search::Part::Characters || given->backward() ||
      (given->labels.empty() && given->lines == Search::Lines::Any))
    return usage;
  auto range = sheet_.range_of(given->labels);
  if (!range) return range.error();
  const int before = sheet_.size();
  for (auto line = range->first; line < range->end;) {
    if (!sheet_.is_among(static_cast<int>(line), given->lines)) {
      ++line;
      continue;
    }
    sheet_.erase({line, line + 1});
    range->end = given->way == Search::Way::All || given->lines == Search::Lines::Any ? range->end - 1 : line;
  }
  bench.say(counted(before - sheet_.size(), "line") + " deleted");
  return Done{};
}

// The texts change places, and the numbers stay. Lines with equal keys keep their order.
Result<> Editor::sort(const Request& request) {
  constexpr std::size_t overhead = 100;
  bool descending = false;
  std::string rest;
  for (const auto& word : words(request.operand)) {
    descending = descending || word == "D";
    if (!is_one_of(word, "A D")) rest += word + " ";
  }
  auto given = Search::parse(rest, 0, {});
  if (!given || given->way != Search::Way::Next || given->part != Search::Part::Characters)
    return request.bad_operand("one or two columns, A or D, X or NX, and two labels");
  auto range = sheet_.range_of(given->labels);
  if (!range) return range.error();
  const auto position = [&](std::size_t column) {
    return std::min(column - std::min(column, sheet_.hidden_columns()), sheet_.width());
  };
  const auto first = position(std::max(given->first_column, 1U) - 1),
             end = given->last_column == 0 ? sheet_.width() : position(given->last_column);
  std::vector<int> places;
  std::multimap<std::string, std::string> order;
  std::size_t bytes = 0;
  for (std::uint32_t count = 0; count < range->size(); ++count) {
    const auto line = static_cast<int>(descending ? range->end - 1 - count : range->first + count);
    if (!sheet_.is_among(line, given->lines)) continue;
    const auto text = sheet_.text(line);
    if ((bytes += end - first + text.size() + overhead) > draft_.undo_bytes)
      return problem("Too many lines", "The SORT program takes more.");
    places.push_back(line);
    order.emplace(padded(text, end).substr(first, end - first), text);
  }
  sheet_.begin_step();
  const auto changes = draft_.document.lines.changes();
  auto place = places.begin();
  for (const auto& entry : order) {
    if (auto replaced = sheet_.replace(*place++, entry.second); replaced) continue;
    // Half a sort has lost lines.
    if (draft_.document.lines.changes() != changes) (void)sheet_.undo();
    return Sheet::full();
  }
  bench.say(counted(places.size(), "line") + " sorted");
  return Done{};
}

Result<> Editor::flip(const Request& request) {
  auto range = sheet_.range_of(words(request.operand));
  if (!range) return range.error();
  for (auto line = range->first; line < range->end; ++line)
    sheet_.set({line, line + 1}, Sheet::excluded, !sheet_.has(static_cast<int>(line), Sheet::excluded));
  return Done{};
}

Result<> Editor::number(const Request& request) {
  auto& document = draft_.document;
  bool on = true;
  if (request.operand != "STD" && request.operand != "ON STD")
    TRY(request.is("NUMBER NUM") ? request.set(on) : request.without_operands());
  if (request.is("UNNUM UNNUMBER UNN")) {
    if (!document.layout.numbered) return problem("Not in NUMBER mode", "The lines have no numbers, or NUMBER is OFF.");
    return document.remove_numbers();
  }
  auto cut = request.is("RENUM REN") ? sheet_.renumber() : sheet_.set_numbered(on);
  if (!cut) return cut.error();
  if (*cut != 0)
    bench.say("Data overlaid",
              join({"The numbers replaced text in ", counted(*cut, "line"), ". UNDO brings it back."}));
  return Done{};
}

Result<> Editor::highlight(const Request& request) {
  picks_language_ = request.operand.empty() || is_one_of(request.operand, "ON AUTO");
  if (picks_language_) {
    int line = 0;
    while (line < sheet_.size() && trimmed(sheet_.text(line)).empty()) ++line;
    language_ = language_of(draft_.name.text, line < sheet_.size() ? sheet_.text(line) : "");
    return Done{};
  }
  const auto name = std::ranges::find(language_names, request.operand);
  if (name == std::end(language_names)) return request.bad_operand("JCL, CLIST, ASM, AUTO or OFF");
  language_ = static_cast<Language>(name - language_names);
  return Done{};
}

Result<> Editor::set_option(const Request& request) {
  if (request.is("COLS COL")) return request.toggle(ruler_);
  if (request.is("CAPS")) return request.set(draft_.capitals);
  if (request.is("HEX"))
    return (request.operand == "VERT" || request.operand == "ON VERT" ? Request("HEX") : request).set(hex_);
  if (request.is("NULLS")) {
    bench.say("NULLS is always on", "There is room to insert, and what you type stays where you type it.");
    return Done{};
  }
  TRY(request.set(recoverable_));
  if (!recoverable_) draft_.workfile.remove();
  return Done{};
}

Result<> Editor::show_profile(const Request& request) {
  const auto& layout = draft_.document.layout;
  bench.say("Profile",
            join({record_format_text(layout.attributes.format), " ", decimal(layout.attributes.record_length), ", ",
                  counted(sheet_.size(), "line"), ", CAPS", on_or_off(draft_.capitals), ", NUMBER",
                  on_or_off(layout.numbered), ", HEX", on_or_off(hex_), ", RECOVERY", on_or_off(recoverable_),
                  ", HILITE ", language_names[static_cast<unsigned>(language_)]}));
  return request.without_operands();
}

Result<> Editor::undo(const Request& request) {
  TRY(request.without_operands());
  if (auto undone = sheet_.undo(); !undone) return Error{Cause::EndOfData, undone.error().text};
  bench.say("Undone");
  return Done{};
}

Result<> Editor::perform(const Request& request) {
  struct Entry {
    std::string_view verbs;
    Result<> (Editor::*run)(const Request&);
  };
  static constexpr Entry commands[] = {{"FIND F RFIND CHANGE CHA CHG C RCHANGE EXCLUDE EXC EX X", &Editor::search},
                                       {"LOCATE LOC L", &Editor::locate},
                                       {"RESET RES", &Editor::reset},
                                       {"DELETE DEL", &Editor::delete_lines},
                                       {"SORT", &Editor::sort},
                                       {"FLIP", &Editor::flip},
                                       {"NUMBER NUM RENUM REN UNNUM UNNUMBER UNN", &Editor::number},
                                       {"HILITE HILIGHT HI", &Editor::highlight},
                                       {"HEX CAPS COLS COL NULLS RECOVERY REC", &Editor::set_option},
                                       {"PROFILE PROF", &Editor::show_profile},
                                       {"UNDO", &Editor::undo},
                                       {"SAVE", &Editor::save},
                                       {"CANCEL CAN", &Editor::cancel},
                                       {"SUBMIT SUB", &Editor::submit},
                                       {"COPY PASTE", &Editor::copy_in},
                                       {"CREATE CRE REPLACE REPL REP CUT", &Editor::copy_out},
                                       {"EDIT VIEW BROWSE", &Editor::open_other}};
  for (const auto& command : commands) {
    if (request.is(command.verbs)) return (this->*command.run)(request);
  }
  // It may be long before another screen or a TSO command comes back.
  settle();
  return Dialog::perform(request);
}

}  // namespace os::workbench
