#include "os/edit/line_mode/editor.h"

#include <algorithm>

#include "os/edit/line_mode/exits.h"
#include "os/edit/line_mode/scan.h"
#include "os/tso/scan.h"

namespace os::edit {
namespace {

constexpr std::size_t shown_digits = 5;

constexpr const Command* subcommands[] = {
    &tso::allocate_command, &tso::attrib_command, &bottom_subcommand, &change_subcommand, &checkpoint_subcommand,
    &copy_subcommand,       &delete_subcommand,   &down_subcommand,   &end_subcommand,    &tso::exec_command,
    &find_subcommand,       &format_subcommand,   &tso::free_command, &tso::help_command, &input_subcommand,
    &insert_subcommand,     &line_subcommand,     &list_subcommand,   &merge_subcommand,  &move_subcommand,
    &tso::profile_command,  &renumber_subcommand, &retain_subcommand, &run_subcommand,    &save_subcommand,
    &scan_subcommand,       &tso::send_command,   &submit_subcommand, &tabset_subcommand, &tso::time_command,
    &top_subcommand,        &unnumber_subcommand, &up_subcommand,     &verify_subcommand};

// It ends a subcommand with code 4.
Error not_found(std::string_view pattern, tso::Inserts inserts = {}) {
  return {Cause::NotFound, tso::message_text(pattern, inserts)};
}

}  // namespace

Editor::Editor(tso::Monitor& monitor) : Mode(monitor, "EDIT", subcommands) { owner = &tso::edit_command; }

ReturnCode Editor::edit(bool input_first) {
  if (input_first) blank_line();
  run();
  return finished ? 0 : rescue();
}

ReturnCode Editor::rescue() {
  take_attention();
  if (!modified()) {
    workfile.remove();
    return monitor.input.last_code();
  }
  if (recoverable && checkpoint()) {
    tell(message::workfile_kept);
    return tso::warning;
  }
  tso::Value name;
  for (unsigned number = 1; monitor.foreground && number <= 9; ++number) {
    name.text = join(
        {session_info().user.view(), number == 1 ? ".EDITSAVE" : ".EDITSAV" + decimal(number), ".", type->qualifier});
    if (find_entry(name.text) || !save(document, name)) continue;
    say(message::rescued, {data_set.title(), name.text});
    return tso::warning;
  }
  tell(message::nothing_saved);
  return tso::failure;
}

Result<ReturnCode> Editor::run_line(std::string_view line) {
  const tso::CommandLine given(line);
  const Command* command = tso::find_command(commands, given.name);
  ending = ending && (command == &end_subcommand || command == &save_subcommand);
  typed_operands = given.operands;
  auto code = dispatch(line);
  checkpoint_if_due();
  if (!code.failed_with(Cause::NotFound) || !code.error().text.starts_with("IKJ525")) return code;
  report(code.error());
  return tso::warning;
}

Result<ReturnCode> Editor::dispatch(std::string_view line) {
  line.remove_prefix(tso::after_separators(line, 0));
  if (line.starts_with('*') || parse_decimal(line.substr(0, 1))) return line_edit(line);
  auto added =
      tso::find_command(commands, tso::CommandLine(line).name) ? std::nullopt : run_added_subcommand(*this, line);
  return added ? *added : Mode::run_line(line);
}

// A line number or *, and the line's text or nothing.
Result<ReturnCode> Editor::line_edit(std::string_view line) {
  const bool is_current = line.starts_with('*');
  const auto digits = line.substr(0, is_current ? 1 : line.find_first_not_of("0123456789"));
  auto text = line.substr(digits.size());
  const bool erases = text.empty();
  text.remove_prefix(text.starts_with(' ') || text.starts_with(','));
  if (!is_current && !numbered()) return refusal(message::not_numbered, {});
  if (is_current && current == 0) return not_found(lines.size() == 0 ? message::no_lines : message::top);
  const auto number = is_current ? lines[current - 1].number : parse_decimal(digits).value_or(~0U);
  if (!is_current) TRY(document.check_numbering({number}, 1));
  const auto index = is_current ? current - 1 : lines.lower_bound(number);
  const bool exists = is_current || (index < lines.size() && lines[index].number == number);
  if (!erases) return put({exists ? Change::Kind::Replace : Change::Kind::Insert, index, {number, typed(text)}});
  if (exists) {
    lines.erase(index);
    point_at(index);
  }
  return 0U;
}

void Editor::blank_line() {
  ending = false;
  if (auto code = input_mode(at_end()); !code) report(code.error());
}

std::uint32_t Editor::lower_bound(std::uint32_t number) const {
  return numbered() ? lines.lower_bound(number) : std::min(std::max(number, 1U) - 1, lines.size());
}

Result<Range> Editor::range_of(const Operands& operands, bool with_last) const {
  if (lines.size() == 0) return not_found(message::no_lines);
  const auto &first = operands.value("FIRST LINE"), &last = operands.value("LAST LINE");
  const bool has_last = with_last && operands.has("LAST LINE");
  if (first.text.empty() || first.text == "*") {
    const auto count = has_last && last.text != "*" ? last.number : 1;
    if (count == 0) return refusal(message::bad_range, {});
    return Range{current_index(), std::min(current_index() + count, lines.size())};
  }
  const auto last_number = !has_last ? first.number : last.text == "*" ? number_of(current_index()) : last.number;
  if (last_number < first.number) return refusal(message::bad_range, {});
  const Range range{lower_bound(first.number), lower_bound(last_number + 1)};
  if (range.size() == 0) return not_found(message::line_not_found, {decimal(first.number)});
  return range;
}

std::string_view Editor::searched(std::uint32_t index, std::string_view sought) const {
  if (!sought.ends_with(' ') || !document.layout.fixed()) return lines[index].text;
  return padded_ = padded(lines[index].text, document.layout.width());
}

Result<std::uint32_t> Editor::find(std::string_view text, std::uint32_t first, std::uint32_t column) const {
  if (lines.size() == 0) return not_found(message::no_lines);
  for (auto index = first; index < lines.size(); ++index) {
    const auto line = searched(index, text);
    if (column == 0 ? line.find(text) != line.npos : column <= line.size() && line.substr(column - 1).starts_with(text))
      return index;
  }
  return not_found(message::text_not_found);
}

void Editor::show(std::uint32_t index, bool with_number) {
  const Line line = lines[index];
  write_line(with_number && numbered()
                 ? join({decimal(line.number, shown_digits), line.text.empty() ? "" : " ", line.text})
                 : line.text);
}

void Editor::point_at(std::uint32_t count) {
  current = count;
  if (verify && count > 0) show(count - 1);
}

std::string Editor::typed(std::string_view text, std::size_t column) const {
  // The tab stops of COBOL and VSBASIC count the line number's columns.
  if (numbered()) column += type->leading_digits;
  std::string line;
  for (auto tab = text.find('\t'); tab != text.npos; tab = text.find('\t')) {
    line.append(text.substr(0, tab)) += ' ';
    text.remove_prefix(tab + 1);
    const auto stop = std::ranges::upper_bound(tabs, column + line.size());
    if (tabs_on && stop != tabs.end()) line.resize(*stop - 1 - column, ' ');
  }
  return folded(line += text);
}

Result<ReturnCode> Editor::put(Change change) {
  auto& text = change.line.text;
  const auto width = document.layout.width();
  const bool cut = without_trailing_blanks(text).size() > width;
  text = without_trailing_blanks(text.substr(0, width));
  if (!lines.apply(change)) return Document::full();
  current = change.index + 1;
  if (cut) say(message::truncated, {"LINE " + decimal(number_of(change.index)), decimal(width)});
  return cut ? tso::warning : 0;
}

Input Editor::at_end() const {
  return {lines.size(), (lines.size() > 0 ? lines[lines.size() - 1].number : 0) + increment, increment, false,
          numbered()};
}

// Under R, the lines that the new number has passed go.
Result<ReturnCode> Editor::take_input(Input& input, std::string_view text) {
  auto code = put({Change::Kind::Insert, input.place, {input.number, typed(text)}});
  if (!code) return code;
  ++input.place;
  while (input.replaces && input.place < lines.size() && (!numbered() || lines[input.place].number <= input.number)) {
    lines.erase(input.place);
    if (!numbered()) break;
  }
  input.number += input.increment;
  checkpoint_if_due();
  return code;
}

Result<ReturnCode> Editor::input_mode(Input input) {
  announce = true;
  monitor.input.top().show_mode("INPUT");
  ReturnCode highest = 0;
  for (Scan syntax(*this);;) {
    if (numbered()) TRY(document.check_numbering({input.number}, 1));
    if (numbered() && !input.replaces && input.place < lines.size() && input.number >= lines[input.place].number) {
      say(message::input_ended, {decimal(lines[input.place].number)});
      return tso::warning;
    }
    auto line = monitor.input.next_data(!input.prompts ? ""
                                        : numbered()   ? decimal(input.number, shown_digits) + " "
                                                       : "_");
    if (line.at_end() || (line && line->empty())) return highest;
    auto code = line ? take_input(input, *line) : line.error();
    if (!code) return code;
    highest = std::max(highest, *code);
    auto wrong = scan ? syntax.add(current - 1) : false;
    if (!wrong) return wrong.error();
    if (*wrong) highest = tso::warning;
  }
}

Result<ReturnCode> Editor::renumber(const Operands& operands) {
  const Numbering numbering{operands.number("NEW LINE NUMBER", 10), operands.number("INCREMENT", 10)};
  const bool partial = operands.has("OLD LINE NUMBER");
  if (partial && !numbered()) return refusal(message::not_numbered, {});
  const Rearrangement wanted{Function::Renumber, operands.number("OLD LINE NUMBER"),
                             operands.number("END LINE NUMBER", 0x7FFFFFFF), numbering.first, numbering.increment};
  if (auto done = rearrange_by_exit(*this, wanted)) return *done;
  ReturnCode code = 0;
  if (numbered()) {
    const auto first = operands.number("OLD LINE NUMBER"),
               last = operands.number("END LINE NUMBER", form::largest_line_number);
    if (last < first) return refusal(message::bad_range, {});
    const Range range{lines.lower_bound(first), lines.lower_bound(last + 1)};
    if (partial && range.size() == 0) return not_found(message::line_not_found, {decimal(first)});
    TRY(document.renumber(range, numbering));
  } else {
    auto cut = document.add_numbers(numbering);
    if (!cut) return cut.error();
    if (*cut > 0)
      say(message::truncated, {decimal(*cut) + (*cut > 1 ? " LINES" : " LINE"), decimal(document.layout.width())});
    code = *cut > 0 ? tso::warning : 0;
  }
  increment = numbering.increment;
  return code;
}

Result<> Editor::remove_numbers() {
  return numbered() ? document.remove_numbers() : refusal(message::not_numbered, {});
}

void Editor::mark_saved() {
  saved_changes = checkpointed_changes_ = lines.changes();
  saved_numbered = numbered();
}

Result<> Editor::checkpoint() {
  if (!monitor.foreground) return refusal(tso::message::unsupported, {"RECOVERY IN THE BACKGROUND"});
  checkpointed_changes_ = lines.changes();
  auto taken =
      workfile.checkpoint({std::string_view(data_set.text), std::string_view(data_set.member), capitals, checksum});
  recoverable = static_cast<bool>(taken);
  return taken ? taken : refusal(message::no_checkpoint, {tso::reason_of(taken.error().text)});
}

// Unless CKPOINT says otherwise, all that is typed is kept at once, and a CLIST's work now and then.
void Editor::checkpoint_if_due() {
  constexpr std::uint32_t for_a_clist = 1000;
  const auto interval = checkpoint_interval.value_or(monitor.input.nested() ? for_a_clist : 1);
  if (!recoverable || finished || interval == 0 || lines.changes() - checkpointed_changes_ < interval) return;
  if (auto taken = checkpoint(); !taken) report(taken.error());
}

}  // namespace os::edit
