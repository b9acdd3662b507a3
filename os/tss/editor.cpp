// The text editing commands, and PROCDEF and BUILTIN, which edit USERLIB(SYSPRO).
#include "os/tss/task.h"

namespace os::tss {
namespace {

using Entry = Editor::Entry;
constexpr std::uint32_t usual_step = 100, no_limit = highest_line + 1, member_name_length = 8;
constexpr auto npos = std::string_view::npos;

struct Position {
  std::uint32_t number = 0;
  std::optional<std::uint32_t> column;
};

// A number, +n, -n, LAST or CLP, with a character position in parentheses.
Result<Position> position_of(const Editor& editor, std::string_view keyword, const std::string& given,
                             bool with_column) {
  Position position{editor.pointer, {}};
  const auto open = given.find('(');
  const auto text = trimmed(std::string_view(given).substr(0, open));
  if (open != npos && with_column && given.ends_with(')') && given.size() - open <= 6)
    position.column = parse_decimal(given.substr(open + 1, given.size() - open - 2));
  const bool relative = text.starts_with('+') || text.starts_with('-');
  const auto number = parse_decimal(text.substr(relative));
  if ((open != npos && !position.column) ||
      (!given.empty() && text != "LAST" && text != "CLP" && number.value_or(no_limit) > highest_line))
    return invalid(keyword, given, "IT IS A LINE NUMBER OF UP TO 7 DIGITS, +N, -N OR LAST");
  if (text == "LAST") position.number = editor.lines->last(editor.region);
  if (number && !relative) position.number = *number;
  if (!relative || *number == 0) return position;
  const auto at = editor.current().lower_bound(editor.pointer);
  if (text[0] == '-') {
    position.number = *number > at ? 0 : editor.number_at(at - *number);
  } else {
    position.number =
        std::min(editor.number_at(at + *number - !editor.lines->has(editor.region, editor.pointer)), highest_line);
  }
  return position;
}

struct Span {
  std::string region;
  edit::Range lines;
  Position first, last;
};

// N1 is the CLP if it is omitted, and N2 is N1.
Result<Span> span_of(const Editor& editor, const Operands& operands, bool with_columns = false) {
  auto first = position_of(editor, "N1", operands["N1"], with_columns);
  TRY(first);
  auto last =
      operands.has("N2") ? position_of(editor, "N2", operands["N2"], with_columns) : Position{first->number, {}};
  TRY(last);
  if (last->number < first->number && operands["N2"] != "LAST")
    return invalid("N2", operands["N2"], "IT COMES BEFORE N1");
  return Span{editor.region, editor.lines->range(editor.region, first->number, last->number), *first, *last};
}

Error nothing_in(const Span& span) {
  if (span.first.number == highest_line) return fault(message::no_lines, {"SO FAR ON"});
  const auto first = decimal(span.first.number);
  return fault(
      message::no_lines,
      {span.last.number <= span.first.number ? first : join({"FROM ", first, " TO ", decimal(span.last.number)})});
}

Result<Span> lines_of(const Editor& editor, const Operands& operands, bool with_columns = false) {
  auto span = span_of(editor, operands, with_columns);
  return span && span->lines.size() == 0 ? nothing_in(*span) : span;
}

// Without N1 and N2 it is the whole data set; or under PROCDEF, the procedure.
Result<std::vector<Span>> spans_of(const Editor& editor, const Operands& operands) {
  std::vector<Span> spans;
  if (operands.has("N1") || operands.has("N2")) {
    auto span = lines_of(editor, operands, true);
    TRY(span);
    spans.push_back(*span);
    return spans;
  }
  for (const auto& region : editor.lines->regions()) {
    if (!editor.one_region || region == editor.region)
      spans.push_back({region, {0, (*editor.lines)[region].size()}, {}, {}});
  }
  if (spans.empty()) return fault(message::no_lines, {"YET"});
  return spans;
}

// The characters of a line that lie within the span.
edit::Range columns_of(const Span& span, std::uint32_t index, std::uint32_t size) {
  const auto end = std::min(index + 1 == span.lines.end ? span.last.column.value_or(size) : size, size);
  return {std::min(index == span.lines.first ? span.first.column.value_or(0) : 0, end), end};
}

void point_behind(Editor& editor, const Span& span) {
  editor.region = span.region;
  editor.pointer = editor.number_at(span.lines.end);
  if (editor.pointer == no_limit) editor.pointer = editor.lines->last(span.region) + usual_step;
}

// The largest of the manual's increments that puts so many lines between the two numbers.
std::uint32_t increment_for(std::uint32_t base, std::uint32_t limit, std::uint32_t count) {
  if (base >= limit) return 0;
  const auto quotient = (limit - base + (count + 1) / 2) / (count + 1);
  for (const std::uint32_t step : {100, 50, 20, 10, 5, 2, 1}) {
    if (step <= quotient && base + step * count < limit) return step;
  }
  return 0;
}

bool fits(std::uint32_t first, std::uint32_t step, std::uint32_t count, std::uint32_t limit) {
  return first + std::uint64_t{step} * (count - 1) < limit;
}

Error no_room(std::uint32_t count, std::uint32_t limit) {
  return fault(message::no_room, {count == 1 ? "A LINE" : decimal(count) + " LINES", decimal(limit)});
}

Result<> select_region(Editor& editor, std::string name) {
  auto& keys = editor.lines->keys;
  if (keys.name_length == 0 && !name.empty()) {
    const bool member = !editor.data_set.member.empty();
    if (keys.fixed() || !keys.numbered || (!member && !editor.lines->empty()))
      return refusal("% IS NOT A REGION DATA SET", {editor.data_set.title()});
    const auto length = member ? member_name_length : name.size();
    if (length + key_digits + 1 >= longest_record(keys.attributes))
      return invalid("RNAME", name, "IT LEAVES NO ROOM FOR TEXT");
    for (std::uint32_t index = 0; index < editor.current().size(); ++index)
      TRY(editor.lines->check_length(join({padded({}, length), editor.current()[index].text})));
    keys.name_length = length;
  }
  editor.region = without_trailing_blanks(std::string_view(name).substr(0, keys.name_length));
  editor.pointer = editor.lines->last(editor.region) + usual_step;
  return Done{};
}

// A data set's name serves too, where no definition has the name.
Result<Definition> source_named(Task& task, std::string_view name) {
  auto definition = task.data_sets.defined(name);
  if (definition) return definition;
  auto data_set = task.data_sets.existing(name);
  return data_set ? Definition{*data_set, {}, {}, {}} : definition;
}

Result<> edit(Task& task, const Operands& operands) {
  if (!operands.has("SOURCE") && !operands.has("MNAME")) return fault(message::missing, {"SOURCE OR MNAME"});
  auto source = source_named(task, operands.has("SOURCE") ? operands["SOURCE"] : "SYSULIB");
  TRY(source);
  if (operands.has("MNAME")) source->data_set.member = operands["MNAME"];
  auto& editor = task.editor;
  TRY(editor.open(source->data_set, source->key_length));
  task.say(message::editing, {editor.lines->keys.key(editor.region, editor.pointer)});
  return Done{};
}

Result<> end(Task& task, const Operands&) { return task.editor.close(); }

Result<> open_procedure(Task& task, const std::string& name) {
  if (name.size() > 8 || name.find_first_of(" ,;='(") != npos || name.starts_with('_'))
    return invalid("NAME", name, "IT HAS 1 TO 8 CHARACTERS, AND NO BLANK, COMMA, SEMICOLON, EQUAL SIGN OR APOSTROPHE");
  auto library = task.data_sets.user_library();
  TRY(library);
  library->member = "SYSPRO";
  TRY(task.editor.open(*library, 0));
  task.editor.one_region = true;
  return select_region(task.editor, name);
}

Result<> procdef(Task& task, const Operands& operands) {
  auto& editor = task.editor;
  const auto name = operands["NAME"];
  TRY(open_procedure(task, name));
  const auto header = "PROCDEF " + name;
  if (!editor.lines->has(name, 0) || editor.current()[0].text != header) TRY(editor.lines->put(name, 0, header));
  editor.lines->forget_transactions();
  editor.begin_entry(Entry::Procedure, usual_step);
  return Done{};
}

Result<> builtin(Task& task, const Operands& operands) {
  auto& editor = task.editor;
  const auto name = operands["NAME"], external = operands[operands.has("EXTNAME") ? "EXTNAME" : "NAME"];
  TRY(Form("EXTNAME&").check(external));
  TRY(open_procedure(task, name));
  const bool is_free = editor.lines->last(name) == 0;
  if (is_free) TRY(editor.lines->put(name, 0, join({"BUILTIN ", name, ",", external})));
  TRY(editor.close());
  return is_free ? Result<>(Done{}) : refusal("% IS A PROCEDURE, WHICH MUST FIRST BE EXCISED", {name});
}

Result<> region(Task&, Editor& editor, const Operands& operands) {
  TRY(select_region(editor, operands["RNAME"]));
  editor.begin_entry(Entry::Region, usual_step);
  return Done{};
}

Result<> disable(Task&, Editor& editor, const Operands&) {
  if (!std::exchange(editor.disabled, true)) editor.lines->begin_transaction();
  return Done{};
}

Result<> enable(Task&, Editor& editor, const Operands&) {
  editor.disabled = false;
  return Done{};
}

Result<> stet(Task& task, Editor& editor, const Operands&) {
  if (!editor.lines->reverse())
    task.warn(message::no_effect, {"STET", "THERE IS NO CHANGE TO CANCEL, OR THERE WERE TOO MANY"});
  return Done{};
}

// Normal, quoted or hexadecimal.
std::string string_in(const Operands& operands, std::string_view keyword) {
  const auto typed = operands.as_typed(keyword);
  auto bytes = typed.size() > 3 && typed.starts_with("X'") && typed.ends_with('\'')
                   ? debug::encoded('X', unquoted(typed.substr(1)))
                   : end_of_data();
  return bytes ? *bytes : operands[keyword];
}

// For lines that are all to be put, or none.
LineSet replacements_for(const Editor& editor) {
  LineSet replacements(editor.lines->limit());
  replacements.keys = editor.lines->keys;
  return replacements;
}

Result<> context(Task& task, Editor& editor, const Operands& operands) {
  const auto sought = string_in(operands, "STRING1"), replacement = string_in(operands, "STRING2");
  auto spans = spans_of(editor, operands);
  TRY(spans);
  auto replacements = replacements_for(editor);
  for (const auto& span : *spans) {
    for (auto index = span.lines.first; index < span.lines.end; ++index) {
      const auto [number, text] = (*editor.lines)[span.region][index];
      const auto columns = columns_of(span, index, text.size());
      std::string result;
      std::size_t done = 0;
      for (auto at = text.find(sought, columns.first); at != npos && at + sought.size() <= columns.end;
           at = text.find(sought, done)) {
        result += join({text.substr(done, at - done), replacement});
        done = at + sought.size();
        TRY(editor.lines->check_length(result));
      }
      if (done != 0) TRY(replacements.put(span.region, number, result.append(text.substr(done))));
    }
  }
  TRY(editor.lines->put_all(replacements));
  if (replacements.empty()) task.warn(message::not_found, {sought});
  for (const auto& span : *spans) {
    if (span.region == editor.region) point_behind(editor, span);
  }
  return Done{};
}

// The marks duplicate, replace, insert and remove, in that order.
std::string corrected(std::string_view line, std::string_view correction, std::string_view marks,
                      const Strings& fields) {
  enum : std::size_t { duplicates, replaces, inserts, removes };
  const auto old = padded(line, correction.size());
  std::string result;
  std::size_t mode = npos, field = 0;
  for (std::size_t at = 0; at < correction.size(); ++at) {
    const char typed = correction[at];
    if (const auto mark = marks.find(typed); mark != npos) {
      mode = mark;
      if (mode != removes) result += old[at];
      if (mode == inserts) result += fields[field++];
    } else if (mode != inserts) {
      result += mode == replaces || (mode == npos && typed != ' ') ? typed : old[at];
    }
  }
  return mode == replaces ? result : result + old.substr(correction.size());
}

Result<> correct(Task& task, Editor& editor, const Operands& operands) {
  // The manual's own example has the correction characters in SCOL's place.
  const bool shifted =
      operands.has("SCOL") && !operands.has("*$@%") && operands["SCOL"].find_first_of("0123456789") == npos;
  if (!shifted) TRY(Form("SCOL#0-9999").check(operands["SCOL"]));
  auto marks = operands[shifted ? "SCOL" : "*$@%"];
  if (marks.size() > 4) return invalid("*$@%", marks, "THERE ARE FOUR CORRECTION CHARACTERS");
  marks += std::string_view("*$@%").substr(marks.size());
  auto span = lines_of(editor, operands);
  TRY(span);
  const auto start = operands.number("SCOL");
  task.write_line(padded(editor.current()[span->lines.first].text, start).substr(start));
  auto correction = task.read_data({});
  TRY(correction);
  Strings fields;
  for (std::string_view prompt; fields.size() < static_cast<std::size_t>(std::ranges::count(*correction, marks[2]));
       prompt = "MORE REPLACEMENT FIELDS: ") {
    auto line = task.read_data(prompt);
    TRY(line);
    do {
      fields.push_back(line->substr(0, line->find(marks[2])));
      line->erase(0, fields.back().size() + 1);
    } while (!line->empty());
  }
  auto replacements = replacements_for(editor);
  for (auto index = span->lines.first; index < span->lines.end; ++index) {
    const auto text = padded(editor.current()[index].text, start);
    TRY(replacements.put(editor.region, editor.current()[index].number,
                         text.substr(0, start) + corrected(text.substr(start), *correction, marks, fields)));
  }
  editor.pointer = editor.number_at(std::min(span->lines.end, editor.current().size() - 1));
  return editor.lines->put_all(replacements);
}

Result<> excise(Task&, Editor& editor, const Operands& operands) {
  auto span = span_of(editor, operands);
  TRY(span);
  editor.pointer = span->lines.size() == 0 ? span->first.number : editor.number_at(span->lines.first);
  editor.lines->erase(editor.region, span->lines);
  return span->lines.size() == 0 ? Result<>(nothing_in(*span)) : Done{};
}

Result<> revise(Task&, Editor& editor, const Operands& operands) {
  auto span = lines_of(editor, operands);
  TRY(span);
  editor.pointer = span->first.number;
  editor.lines->erase(editor.region, span->lines);
  editor.begin_entry(Entry::Insert, operands.number("INCR", usual_step));
  return Done{};
}

// A line that does not exist is itself the first to be entered.
Result<> insert(Task&, Editor& editor, const Operands& operands) {
  auto position = position_of(editor, "N1", operands["N1"], false);
  TRY(position);
  const auto step = operands.number("INCR", usual_step);
  const auto number = operands["N1"].starts_with('+') && position->number == highest_line
                          ? editor.lines->last(editor.region)
                          : position->number;
  const auto first = number == 0 || editor.lines->has(editor.region, number) ? number + step : number;
  const auto limit = editor.number_at(editor.current().lower_bound(number + 1));
  if (first >= limit) return no_room(1, limit);
  editor.pointer = first;
  editor.begin_entry(Entry::Insert, step);
  return Done{};
}

Result<> update(Task&, Editor& editor, const Operands&) {
  editor.entry = Entry::Update;
  return Done{};
}

Result<Strings> excerpted(Task& task, const Operands& operands) {
  const auto& editor = task.editor;
  const auto name = operands["DDNAME"];
  const auto period = name.rfind('.');
  auto source = source_named(task, name);
  if (!source && period != npos) {
    source = source_named(task, name.substr(0, period));
    if (source) source->data_set.member = name.substr(period + 1);
  }
  TRY(source);
  TRY(task.editor.save());
  LineSet lines;
  TRY(task.data_sets.load(source->data_set, lines));
  auto region = operands["RNAME"], first = operands["N1"], last = operands["N2"];
  // The manual's example of sharing a procedure leaves RNAME out without a comma for it.
  if (parse_decimal(region) && lines[region].size() == 0 && last.empty())
    last = std::exchange(first, std::exchange(region, {}));
  const auto regions = lines.regions();
  if (first.empty() && !last.empty()) return invalid("N2", last, "IT NEEDS N1");
  if (region.empty() && first.empty()) return lines.texts();
  if (region.empty()) region = regions.size() == 1 ? regions[0] : editor.region;
  if (lines.keys.name_length != 0)
    region = std::string(without_trailing_blanks(region.substr(0, lines.keys.name_length)));
  if (lines[region].size() == 0) return refusal("% HAS NO REGION %", {source->data_set.title(), quoted(region)});
  const auto from = parse_decimal(first).value_or(source->data_set.member == "SYSPRO");
  const auto to = first.empty() || last == "LAST" ? highest_line : parse_decimal(last).value_or(from);
  const auto range = lines.range(region, from, to);
  if (range.size() == 0) return nothing_in({{}, {}, {from, {}}, {to, {}}});
  Strings texts;
  for (auto index = range.first; index < range.end; ++index) texts.emplace_back(lines[region][index].text);
  return texts;
}

Result<> excerpt(Task& task, Editor& editor, const Operands& operands) {
  if (operands["N2"] != "LAST") TRY(Form("N2#0-9999999").check(operands["N2"]));
  auto texts = excerpted(task, operands);
  TRY(texts);
  if (texts->empty()) return fault(message::no_lines, {"IN " + operands["DDNAME"]});
  const bool follows = editor.lines->has(editor.region, editor.pointer);
  const auto limit = editor.number_at(editor.current().lower_bound(editor.pointer + 1));
  const std::uint32_t count = texts->size();
  auto step = editor.increment;
  if (!fits(editor.pointer + follows * step, step, count, limit))
    step = increment_for(editor.pointer, limit, count - !follows);
  if (step == 0) return no_room(count, limit);
  auto replacements = replacements_for(editor);
  auto number = editor.pointer + follows * step;
  for (const auto& text : *texts) TRY(replacements.put(editor.region, std::exchange(number, number + step), text));
  editor.pointer = std::min(number, limit);
  return editor.lines->put_all(replacements);
}

// A procedure's header stays line 0.
Result<> number_all(Editor& editor) {
  auto spans = spans_of(editor, {});
  TRY(spans);
  for (auto& span : *spans) {
    span.lines.first = editor.holds_procedures() && editor.lines->has(span.region, 0);
    editor.lines->renumber(span.region, span.lines, {usual_step, usual_step});
  }
  editor.pointer = editor.lines->last(editor.region) + usual_step;
  return Done{};
}

Result<> number(Task& task, Editor& editor, const Operands& operands) {
  if (operands.values.empty()) return number_all(editor);
  auto span = lines_of(editor, operands);
  TRY(span);
  const auto base = operands.number("BASE", span->first.number), count = span->lines.size();
  if (base < span->first.number) return invalid("BASE", operands["BASE"], "IT IS LESS THAN N1");
  const auto limit = editor.number_at(span->lines.end);
  auto step = operands.number("INCR");
  if (step == 0 || !fits(base + step, step, count, limit)) {
    step = increment_for(base, limit, count);
    if (step == 0) return no_room(count, limit);
    if (operands.has("INCR")) task.warn(message::increment, {decimal(step)});
  }
  editor.lines->renumber(editor.region, span->lines, {base + step, step});
  point_behind(editor, *span);
  return Done{};
}

std::string listed(const Editor& editor, std::string_view region, std::uint32_t index) {
  const auto line = (*editor.lines)[region][index];
  return join({editor.lines->keys.key(region, line.number), " ", line.text});
}

Result<> list(Task& task, Editor& editor, const Operands& operands) {
  if (operands["N1"] == "CLP" && !operands.has("N2")) {
    task.write_line(editor.lines->keys.key(editor.region, editor.pointer));
    return Done{};
  }
  auto spans = spans_of(editor, operands);
  TRY(spans);
  for (const auto& span : *spans) {
    for (auto index = span.lines.first; index < span.lines.end; ++index) {
      const auto line = listed(editor, span.region, index);
      const auto columns = columns_of(span, index, line.size());
      task.write_line(line.substr(columns.first, columns.size()));
      TRY(tso::check_attention());
    }
    if (span.region != editor.region) continue;
    point_behind(editor, span);
    if (span.lines.end == editor.current().size()) editor.pointer -= editor.pointer % usual_step;
  }
  return Done{};
}

Result<> locate(Task& task, Editor& editor, const Operands& operands) {
  const auto sought = string_in(operands, "STRING");
  auto spans = spans_of(editor, operands);
  if (operands.has("N1") || operands.has("N2") || !sought.empty()) TRY(spans);
  // The current region is searched first.
  for (const bool current : {true, false}) {
    for (const auto& span : sought.empty() ? std::vector<Span>() : *spans) {
      for (auto index = span.lines.first; index < span.lines.end && (span.region == editor.region) == current;
           ++index) {
        const auto [number, text] = (*editor.lines)[span.region][index];
        const auto columns = columns_of(span, index, text.size());
        if (text.substr(columns.first, columns.size() + 1).find(sought) == npos) continue;
        task.write_line(listed(editor, span.region, index));
        editor.region = span.region;
        editor.pointer = number;
        return Done{};
      }
    }
  }
  editor.pointer = editor.lines->last(editor.region) + usual_step;
  if (!sought.empty()) task.warn(message::not_found, {sought});
  return Done{};
}

template <Result<> (*Function)(Task&, Editor&, const Operands&)>
Result<> editing(Task& task, const Operands& operands) {
  auto& editor = task.editor;
  if (!editor.is_open()) return fault(message::not_editing);
  if (!editor.disabled) editor.lines->begin_transaction();
  return Function(task, editor, operands);
}

constexpr Command commands[] = {{"EDIT", "SOURCE MNAME&", edit},
                                {"END", "", end},
                                {"PROCDEF", "NAME!", procdef},
                                {"BUILTIN", "NAME! EXTNAME", builtin},
                                {"REGION", "RNAME", editing<region>},
                                {"DISABLE", "", editing<disable>},
                                {"ENABLE", "", editing<enable>},
                                {"STET", "", editing<stet>},
                                {"CONTEXT", "N1 N2 STRING1! STRING2", editing<context>},
                                {"CORRECT", "N1 N2 SCOL *$@%", editing<correct>},
                                {"REVISE", "N1 N2 INCR#1-9999999", editing<revise>},
                                {"UPDATE", "", editing<update>},
                                {"EXCERPT", "DDNAME! RNAME N1#0-9999999 N2", editing<excerpt>},
                                {"EXCISE", "N1 N2", editing<excise>},
                                {"INSERT", "N1 INCR#1-9999999", editing<insert>},
                                {"NUMBER", "N1 N2 BASE#0-9999999 INCR#1-9999999", editing<number>},
                                {"LIST", "N1 N2", editing<list>},
                                {"LOCATE", "N1 N2 STRING", editing<locate>}};

}  // namespace

Commands editor_commands() { return commands; }

Result<> Editor::open(const DataSet& wanted, std::uint32_t key_length) {
  TRY(save());
  // The task holds its procedures and messages all the time.
  auto loaded =
      std::make_unique<LineSet>(wanted.member == "SYSPRO" || wanted.member == "SYSMLF" ? most_text : most_edited);
  TRY(task_.data_sets.load_for_change(wanted, *loaded, region_format));
  if (loaded->empty() && key_length > key_digits && !loaded->keys.fixed())
    loaded->keys.name_length = key_length - key_digits;
  loaded->reversible = true;
  const auto regions = loaded->regions();
  lines = std::move(loaded);
  data_set = wanted;
  region = regions.empty() ? "" : regions.back();
  pointer = lines->last(region) + usual_step;
  increment = usual_step;
  disabled = one_region = false;
  return Done{};
}

Result<> Editor::save() {
  if (!is_open() || !lines->changed) return Done{};
  // Writing the data set would otherwise drop them.
  auto kept = std::move(lines);
  auto saved = task_.data_sets.save_changes(data_set, *kept);
  lines = std::move(kept);
  if (saved) return saved;
  // Without the authority they never will be written. Any other cause may pass, so they are kept.
  const bool dropped = saved.failed_with(Cause::NotAuthorized);
  if (dropped) lines.reset();
  return fault(message::not_saved,
               {data_set.title(), dropped ? "DROPPED" : "NOT SAVED YET", tso::reason_of(saved.error().text)});
}

Result<> Editor::close() {
  TRY(save());
  lines.reset();
  entry.reset();
  return Done{};
}

void Editor::drop(const DataSet& gone) {
  if (is_open() && gone.dsname == data_set.dsname && (gone.member.empty() || gone.member == data_set.member))
    lines.reset();
}

std::uint32_t Editor::number_at(std::uint32_t index) const {
  return index < current().size() ? current()[index].number : no_limit;
}

void Editor::begin_entry(Entry kind, std::uint32_t step) {
  entry = kind;
  increment = step;
  first_ = pointer;
  limit_ = number_at(current().lower_bound(pointer));
}

std::string Editor::prompt() const {
  if (entry == Entry::Update) return {};
  return pointer >= limit_ ? "_" : decimal(pointer, one_region ? 1 : key_digits) + " ";
}

// The manual's examples go on from an existing region with commands such as NUMBER 100,600, and no break character.
bool Editor::takes(std::string_view line) const {
  if (entry == Entry::Region && pointer == first_ && current().size() != 0 && !line.starts_with(' ')) {
    const auto operands = CommandText(line).operands;
    if (operands.empty() || operands.find_first_of("0123456789+-,") == 0 || operands.starts_with("LAST") ||
        operands.starts_with("N1="))
      return false;
  }
  return entry == Entry::Update ? parse_decimal(trimmed(line).substr(0, 1)).has_value() : pointer < limit_;
}

Result<> Editor::enter(std::string_view line) {
  if (entry != Entry::Update) {
    if (pointer >= limit_) return no_room(1, limit_);
    TRY(lines->put(region, pointer, line));
    pointer += increment;
    return Done{};
  }
  if (trimmed(line).empty()) return Done{};
  line.remove_prefix(line.find_first_not_of(' '));
  const auto digits = line.substr(0, line.find(' '));
  const auto number = parse_decimal(digits);
  if (!number) return refusal("UPDATE TAKES A LINE NUMBER, A BLANK AND THE TEXT", {});
  const bool replaces = lines->has(region, *number);
  TRY(lines->put(region, *number, line.substr(std::min(digits.size() + 1, line.size()))));
  if (replaces) task_.say(message::replaced, {decimal(*number)});
  return Done{};
}

}  // namespace os::tss
