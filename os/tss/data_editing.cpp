// DATA, MODIFY and LINE?, and the data descriptor card of bulk input.
#include "os/tss/task.h"

namespace os::tss {
namespace {

constexpr std::size_t most_ranges = 10;
constexpr auto npos = std::string_view::npos;

bool is_end_record(std::string_view line) { return upper_case(trimmed(line)) == "%E"; }

Result<> check_line(std::string_view text) {
  if (without_trailing_blanks(text).size() <= longest_line) return Done{};
  return refusal("A LINE HAS AT MOST 120 CHARACTERS", {});
}

Result<std::uint32_t> line_number(std::string_view text) {
  const auto number = parse_decimal(trimmed(text));
  if (number && *number <= highest_line) return *number;
  return refusal("% IS AN INVALID LINE NUMBER", {trimmed(text)});
}

// X% and pairs of hexadecimal digits stand for those bytes.
Result<std::string> with_hexadecimal(std::string_view text) {
  std::string result;
  for (auto at = text.find("X%"); at != npos; at = text.find("X%")) {
    const auto digits = text.substr(at + 2, text.find_first_not_of("0123456789ABCDEF", at + 2) - at - 2);
    auto bytes = digits.size() % 2 == 0 ? debug::encoded('X', digits) : end_of_data();
    if (!bytes) return refusal("X% NEEDS PAIRS OF HEXADECIMAL DIGITS", {"%"});
    result += join({text.substr(0, at), *bytes});
    text.remove_prefix(at + 2 + digits.size());
  }
  return result.append(text);
}

Result<> check_new(Task& task, const DataSet& data_set) {
  TRY(task.data_sets.check_writable(data_set));
  if (!task.data_sets.exists(data_set)) return Done{};
  auto info = describe(data_set.place());
  if (!info) return data_set.ddname.empty() ? Result<>(info.error()) : Done{};
  TRY(check_member(data_set, *info));
  tso::OpenFile file;
  const bool has_data = data_set.member.empty() ? open_input(file, data_set) && file.read()
                                                : bool(find_member(data_set.place(), data_set.member));
  return has_data ? refusal("% EXISTS ALREADY", {data_set.title()}) : Result<>(Done{});
}

Result<> sequential_data(Task& task, const DataSet& data_set) {
  tso::LineWriter writer;
  TRY(open_output(task, writer, data_set, model_with(line_format)));
  for (auto line = task.read_line("#"); !line.at_end(); line = task.read_line("#")) {
    TRY(line);
    if (is_end_record(*line)) break;
    if (line->ends_with('-')) line->pop_back();
    auto written = check_line(*line);
    if (written) written = writer.write(*line);
    if (!written && !written.failed_with(Cause::Invalid)) return written;
    if (!written) task.ignore_line(written.error());
  }
  return writer.close();
}

Result<> data(Task& task, const Operands& operands) {
  auto data_set = task.data_sets.named(operands["DSNAME"]);
  TRY(data_set);
  TRY(check_new(task, *data_set));
  if (!operands.has("RTYPE")) {
    for (const auto* keyword : {"BASE", "INCR"}) {
      if (task.is_given(operands, keyword)) return invalid(keyword, operands[keyword], "IT NEEDS RTYPE=I");
    }
    return sequential_data(task, *data_set);
  }
  LineSet lines;
  TRY(task.data_sets.load_for_change(*data_set, lines, line_format));
  auto collected = collect_lines(task, lines, {operands.number("BASE", 100), operands.number("INCR", 100)}, nullptr);
  const bool interrupted = attention_pending;
  take_attention();
  TRY(task.data_sets.save_changes(*data_set, lines));
  return interrupted ? attention() : collected;
}

// A VISAM data set whose keys are the user's own.
struct Keyed {
  std::string key_of(std::string_view record) const { return padded(record, start + length).substr(start, length); }
  Result<> apply(Task& task, const std::string& text, bool review);

  std::size_t start = 0, length = 0;
  Attributes attributes;
  Table records;
  std::size_t bytes = 0;
};

Result<> Keyed::apply(Task& task, const std::string& text, bool review) {
  if (!text.starts_with("D,") && !text.starts_with("R,")) {
    if (text.size() < start + length) return refusal("THE RECORD ENDS BEFORE ITS KEY DOES", {});
    if (text.size() > longest_record(attributes))
      return refusal("A RECORD HAS AT MOST % CHARACTERS", {decimal(longest_record(attributes))});
    if ((bytes += text.size() + length + 2 * line_overhead) > most_text) return too_large();
    auto& record = records[key_of(text)];
    if (review && !record.empty()) task.write_line(without_trailing_blanks(record));
    record = text;
    return Done{};
  }
  const auto parts = split(text);
  const auto last = padded(parts.back(), length);
  auto at = records.lower_bound(padded(parts[1], length));
  if (parts.size() > 3 || at == records.end() || at->first > last)
    return refusal("THERE IS NO RECORD WITH THE KEY %", {parts[1]});
  for (; at != records.end() && at->first <= last; at = text[0] == 'D' ? records.erase(at) : std::next(at)) {
    if (review || text[0] == 'R') task.write_line(without_trailing_blanks(at->second));
  }
  return Done{};
}

// The manual's examples count the key's position in a fixed-length record from 1.
Result<std::optional<Keyed>> keyed_for(Task& task, const Operands& operands, const DataSet& data_set, bool is_new) {
  constexpr std::uint32_t descriptor = 4;
  const auto known = split(task.data_sets.noted("KEY", data_set.dsname));
  if (!operands.has("KEYLEN") && (!operands.has("LRECL") || known.size() == 2)) {
    task.tell_idle(operands, "LRECL RKP RECFM", "IT GOES WITH KEYLEN");
    if (known.size() != 2) return std::optional<Keyed>();
  }
  Keyed keyed;
  if (known.size() == 2 && !operands.has("KEYLEN")) {
    keyed.start = parse_decimal(known[0]).value_or(0) % largest_block;
    keyed.length = parse_decimal(known[1]).value_or(0) % largest_block;
    keyed.attributes = region_format;
  } else {
    if (!operands.has("LRECL") || !operands.has("KEYLEN"))
      return fault(message::missing, {operands.has("LRECL") ? "KEYLEN" : "LRECL"});
    const bool fixed = operands["RECFM"] == "F";
    const auto position = operands.number("RKP");
    keyed.start = position - std::min(position, fixed ? 1 : descriptor);
    keyed.length = operands.number("KEYLEN");
    keyed.attributes = {Organization::Unknown,
                        static_cast<std::uint8_t>((fixed ? recfm::fixed : recfm::variable) | recfm::blocked),
                        static_cast<std::uint16_t>(operands.number("LRECL")), 0};
    if (keyed.start + keyed.length > longest_record(keyed.attributes))
      return invalid("KEYLEN", operands["KEYLEN"], "THE KEY DOES NOT LIE WITHIN THE RECORD");
  }
  auto records = is_new ? Strings() : task.data_sets.records(data_set, &keyed.attributes);
  TRY(records);
  for (auto& record : *records) {
    const auto key = keyed.key_of(record);
    if (!keyed.records.emplace(key, std::move(record)).second)
      return refusal("% HAS THE KEY % TWICE", {data_set.title(), key});
  }
  return std::optional(std::move(keyed));
}

Result<> save_keyed(Task& task, const DataSet& data_set, const Keyed& keyed) {
  Strings records;
  for (const auto& [key, record] : keyed.records) records.push_back(record);
  TRY(task.data_sets.save(data_set, records, keyed.attributes));
  return data_set.member.empty()
             ? task.data_sets.note("KEY", data_set.dsname, join({decimal(keyed.start), ",", decimal(keyed.length)}))
             : Done{};
}

Result<> modify(Task& task, const Operands& operands) {
  auto data_set = task.data_sets.named(operands["SETNAME"]);
  TRY(data_set);
  LineSet lines(most_edited);
  TRY(task.data_sets.load_for_change(*data_set, lines, line_format));
  auto keyed = keyed_for(task, operands, *data_set, lines.empty());
  TRY(keyed);
  if (!*keyed && lines.keys.name_length != 0)
    return refusal("% HAS REGIONS, SO USE THE TEXT EDITOR", {data_set->title()});
  if (!task.data_sets.exists(*data_set)) task.say(message::created, {data_set->title()});
  const bool review = operands.has("CONF");
  for (;;) {
    auto line = task.read_continued("#");
    if (line ? is_end_record(*line) : !line.failed_with(Cause::Invalid)) break;
    if (line && trimmed(*line).empty()) continue;
    if (line) line = with_hexadecimal(*line);
    auto applied = !line    ? line.error()
                   : *keyed ? (*keyed)->apply(task, *line, review)
                            : apply_modification(task, lines, *line, review);
    if (!applied) task.ignore_line(applied.error());
  }
  const bool interrupted = attention_pending;
  take_attention();
  if (*keyed && task.data_sets.is_stale(*data_set, lines)) TRY(task.data_sets.divert(*data_set));
  if (*keyed) TRY(save_keyed(task, *data_set, **keyed));
  if (!*keyed && (lines.changed || lines.empty())) TRY(task.data_sets.save_changes(*data_set, lines));
  if (interrupted) return attention();
  task.say(message::modified, {data_set->title()});
  return Done{};
}

// A listing is shown without its carriage control and line numbers.
Result<> show_lines(Task& task, const LineSet& lines, std::string_view region, edit::Range range) {
  const bool listing = lines.keys.attributes.format & recfm::control;
  for (auto index = range.first; index < range.end; ++index) {
    TRY(tso::check_attention());
    const auto [number, text] = lines[region][index];
    task.write_line(listing ? std::string(text.substr(!text.empty()))
                            : join({lines.keys.key(region, number), " ", text}));
  }
  return Done{};
}

Result<> present(Task& task, const Operands& operands) {
  std::vector<edit::Range> wanted;
  for (const auto& item : operands.rest) {
    const auto ends = sublist(item);
    if (ends.empty()) continue;
    auto first = line_number(ends[0]), last = line_number(ends.back());
    if (!first || !last || ends.size() > 2 || *last < *first)
      return invalid("LINES", item, "IT IS A LINE NUMBER, OR (FIRST,LAST)");
    wanted.push_back({*first, *last});
  }
  if (wanted.size() > most_ranges) return refusal("AT MOST 10 RANGES CAN BE GIVEN", {});
  auto data_set = task.data_sets.existing(operands["DSNAME"]);
  TRY(data_set);
  LineSet lines(most_edited);
  TRY(task.data_sets.load(*data_set, lines));
  if (lines.empty()) task.tell(data_set->title() + " IS EMPTY");
  for (const auto& region : lines.regions()) {
    const auto lowest = lines[region][0].number, highest = lines.last(region);
    if (wanted.empty()) TRY(show_lines(task, lines, region, {0, lines[region].size()}));
    for (const auto [first, last] : wanted) {
      auto range = lines.range(region, first, last);
      if (first > highest || last < lowest) {
        task.warn(message::boundary,
                  {first > highest ? "HIGHEST" : "LOWEST", decimal(first > highest ? highest : lowest)});
        continue;
      }
      range.end = std::max(range.end, range.first + 1);
      TRY(show_lines(task, lines, region, range));
      if (last > highest) task.say(message::end_of_data_set);
    }
  }
  return Done{};
}

// The five special characters that a 026 punch has in other places.
std::string from_bcd(std::string text) {
  for (char& character : text) {
    if (const auto at = std::string_view("%<&#@").find(character); at != npos) character = "()+='"[at];
  }
  return text;
}

// The cards are passed over whatever becomes of the data set, so that they do not run as commands.
Result<> card_data_set(Task& task, const Operands& given) {
  auto& sysin = task.streams.sysin;
  if (task.streams.conversational) return refusal("IT IS A CARD OF BULK INPUT; AT A TERMINAL, USE DATA", {});
  Strings cards;
  for (; !sysin.empty() && trimmed(sysin.front()) != "%ENDDS"; sysin.pop_front())
    cards.push_back(padded(sysin.front(), 80));
  if (sysin.empty()) return refusal("THE %ENDDS CARD IS MISSING", {"%"});
  sysin.pop_front();
  auto operands = task.resolve("DSNAME! FORMAT=EBCDIC|BCD STARTNO#1-79 ENDNO#1-80 LINE=LINE ERROROPT=ACCEPT|SKIP|END",
                               given.text.substr(given.text.starts_with(',')));
  TRY(operands);
  const auto first = operands->number("STARTNO", 1), last = operands->number("ENDNO", 80);
  if (last < first) return invalid("ENDNO", decimal(last), "IT COMES BEFORE STARTNO");
  auto data_set = task.data_sets.named((*operands)["DSNAME"]);
  TRY(data_set);
  TRY(check_new(task, *data_set));
  if ((*operands)["ERROROPT"] != "END") task.tell_idle(*operands, "ERROROPT", "NO CARD IS MISREAD");
  std::uint32_t number = 0;
  for (auto& card : cards) {
    card = card.substr(first - 1, last - first + 1);
    if ((*operands)["FORMAT"] == "BCD") card = from_bcd(card);
    if (operands->has("LINE"))
      card = Keys::fresh(line_format).record_of({number += 100, without_trailing_blanks(card)});
  }
  const Attributes card_format{Organization::Unknown, recfm::fixed | recfm::blocked,
                               static_cast<std::uint16_t>(last - first + 1), 0};
  TRY(task.data_sets.save(*data_set, cards, operands->has("LINE") ? line_format : card_format));
  task.say(message::copied, {decimal(cards.size()) + " CARDS", data_set->title(), {}});
  return Done{};
}

constexpr Command commands[] = {{"DATA", "DSNAME! RTYPE=I BASE#1-9999999 INCR#1-9999999", data},
                                {"MODIFY", "SETNAME! CONF=R LRECL#1-4000 KEYLEN#1-244 RKP#0-4000 RECFM=V|F", modify},
                                {"LINE?", "DSNAME! ...", present},
                                {"DATASET", "*", card_data_set}};

}  // namespace

Commands data_editing_commands() { return commands; }

Result<> apply_modification(Task& task, LineSet& lines, std::string_view text, bool review) {
  const auto show = [&](edit::Range range) {
    for (auto index = range.first; index < range.end; ++index)
      task.write_line(join({decimal(lines[{}][index].number), ",", lines[{}][index].text}));
  };
  const auto comma = text.find(',');
  const auto head = upper_case(trimmed(text.substr(0, comma)));
  if (comma == npos) return refusal("IT IS LINE,DATA OR D,FIRST,LAST OR R,FIRST,LAST", {});
  if (head == "D" || head == "R") {
    const auto ends = split(text.substr(comma + 1));
    auto first = line_number(ends[0]), last = line_number(ends.back());
    TRY(first);
    TRY(last);
    const auto range = lines.range({}, *first, *last);
    if (ends.size() > 2 || range.size() == 0) return fault(message::no_lines, {text.substr(comma + 1)});
    if (review || head == "R") show(range);
    if (head == "D") lines.erase({}, range);
    return Done{};
  }
  auto number = line_number(head);
  TRY(number);
  TRY(check_line(text.substr(comma + 1)));
  // The line that it replaces, or else the one before.
  if (const auto end = lines.range({}, *number, *number).end; review && end != 0) show({end - 1, end});
  return lines.put({}, *number, text.substr(comma + 1));
}

Result<> collect_lines(Task& task, LineSet& lines, edit::Numbering numbering, bool (*is_last)(std::string_view)) {
  for (auto number = numbering.first;;) {
    auto line = task.read_line(decimal(number) + " ");
    if (line.at_end() || (line && is_end_record(*line))) return Done{};
    TRY(line);
    const bool corrects = line->starts_with('%') && trimmed(*line) != "%END";
    if (!is_last && line->ends_with('-')) line->pop_back();
    Result<> taken = Done{};
    if (!corrects) {
      taken = check_line(*line);
      if (taken) taken = lines.put({}, number, *line);
      if (taken) number += numbering.increment;
    } else if (auto place = line_number(split(line->substr(1))[0]); place && *place >= number) {
      taken = refusal("LINE % HAS NOT BEEN REACHED YET", {decimal(*place)});
    } else {
      taken = apply_modification(task, lines, line->substr(1));
    }
    if (!taken) task.ignore_line(taken.error());
    if (!corrects && is_last && is_last(*line)) return Done{};
  }
}

}  // namespace os::tss
