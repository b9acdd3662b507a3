// The user prompter: finds messages in the user's file or the system's, filters them, and explains them.
#include "os/tss/task.h"

namespace os::tss {
namespace {

using namespace message;
constexpr const Message* system_messages[] = {&cancelled,     &unknown_command, &message::invalid,
                                              &missing,       &enter,           &no_effect,
                                              &runaway,       &no_explanation,  &note,
                                              &task_begun,    &accepted,        &task_cancelled,
                                              &terminated,    &time_up,         &restarted,
                                              &dispose_all,   &dispose,         &done,
                                              &not_cataloged, &not_defined,     &defined,
                                              &erased,        &deleted,         &is_public,
                                              &generation,    &copied,          &editing,
                                              &not_editing,   &no_lines,        &no_room,
                                              &replaced,      &not_found,       &increment,
                                              &line_ignored,  &modified,        &created,
                                              &boundary,      &end_of_data_set, &not_saved,
                                              &stored,        &not_stored,      &no_module,
                                              &loaded,        &unresolved,      &no_symbol,
                                              &no_isd,        &removed,         &abended,
                                              &no_compiler,   &combined,        &diverted};

// Of universal scope. Only the first 8 characters of a name count.
struct Word {
  std::string_view name, explanation;
};
constexpr Word system_words[] = {
    {"BSN", "THE BATCH SEQUENCE NUMBER OF A NONCONVERSATIONAL TASK."},
    {"CLP", "THE CURRENT LINE POINTER: THE NUMBER OF THE NEXT LINE TO BE PROCESSED IN THE CURRENT _REGION."},
    {"DDNAME", "THE NAME THAT A DDEF COMMAND GIVES A DATA SET, BY WHICH PROGRAMS AND THE TEXT EDITOR FIND IT."},
    {"DEFAULT", "THE VALUE THAT AN OMITTED OPERAND GETS. DEFAULT KEYWORD= REMOVES ONE OF YOUR OWN."},
    {"ISD", "THE INTERNAL SYMBOL DICTIONARY, WHICH ASM PUTS IN A _MODULE UNLESS ISD=N IS GIVEN."},
    {"MODULE", "A PROGRAM THAT ASM, FTN OR LNK HAS STORED IN _USERLIB OR A JOB LIBRARY."},
    {"PRIVATE", "ON A TAPE OR DISK THAT A DDEF NAMES WITH UNIT AND VOLUME. SUCH A DATA SET NEED NOT BE CATALOGED."},
    {"PROCEDURE", "A COMMAND THAT PROCDEF OR BUILTIN HAS DEFINED. IT IS KEPT IN _USERLIB."},
    {"PUBLIC", "ON THE VOLUMES THAT ALL USERS SHARE, WHERE EVERY DATA SET IS CATALOGED."},
    {"REGION", "THE LINES OF A DATA SET THAT HAVE THE SAME NAME BEFORE THEIR NUMBERS."},
    {"SYNONYM", "A TERM THAT STANDS FOR A COMMAND, A KEYWORD OR A VALUE. SYNONYM TERM= REMOVES IT."},
    {"USERLIB", "YOUR OWN LIBRARY, WITH YOUR MODULES, PROCEDURES, PROFILE AND MESSAGES. ITS _DDNAME IS SYSULIB."},
    {"VAM", "THE ORGANIZATIONS OF DATA SETS ON DISK: VS IS SEQUENTIAL, VI HAS KEYS, AND VP HAS MEMBERS."}};

// Where each kind of line begins in a message's region.
constexpr std::uint32_t standard = 0, extended = 100, response = 200, explanation = 300, first_word = 400;
// A line is three classification codes, an underscore if it can be explained, and its text.
constexpr std::size_t text_start = 4, word_length = 8;
constexpr unsigned most_references = 8;

std::string_view part(std::string_view line, std::size_t start, std::size_t length = std::string_view::npos) {
  return without_trailing_blanks(line.substr(std::min(start, line.size()), length));
}

Strings system_lines(std::string_view id, std::uint32_t kind) {
  for (const Message* each : system_messages) {
    if (each->id != id) continue;
    const auto line = join({{&each->severity, 1}, "SA", each->explanation.empty() ? " " : "_", each->text});
    const auto more = join({"    ", each->explanation});
    if (kind == standard || (kind == extended && each->explanation.empty())) return {line};
    if (kind == extended) return {line, more};
    if (kind == explanation && !each->explanation.empty()) return {more};
    if (kind == response && !each->responses.empty()) return {join({"    ", each->responses})};
  }
  return {};
}

// Those of one kind, from the user's file if it has any.
Strings lines_of(Task& task, std::string id, std::uint32_t first) {
  const auto& file = task.data_sets.library_member("SYSMLF");
  for (unsigned count = 0; count < most_references; ++count) {
    const auto range = file.range(id, first, first / 100 * 100 + 99);
    if (range.size() == 0) return system_lines(id, first);
    Strings lines;
    for (auto index = range.first; index < range.end; ++index)
      lines.push_back(padded(file[id][index].text, text_start));
    if (lines[0][1] != 'R') return lines;
    id = part(lines[0], text_start, 8);
    first = parse_decimal(part(lines[0], text_start + 8, 7)).value_or(0);
  }
  return {};
}

// The scopes are the whole identification, its first five and first three characters, and none.
std::string word_explanation(Task& task, std::string id, std::string word) {
  const auto& file = task.data_sets.library_member("SYSMLF");
  for (unsigned count = 0; count < most_references; ++count) {
    word = part(word, 0, word_length);
    std::string found;
    for (const std::size_t length : {0, 3, 5, 8}) {
      const auto& lines = file[std::string_view(id).substr(0, length)];
      for (auto index = lines.lower_bound(first_word); index < lines.size(); ++index) {
        if (part(lines[index].text, text_start, word_length) == word) found = lines[index].text;
      }
    }
    if (found.size() <= text_start) break;
    if (found[1] != 'R') return std::string(trimmed(part(found, text_start + word_length)));
    id = part(found, 12, 8);
    word = part(found, 28, 8);
  }
  for (const auto& known : system_words) {
    if (known.name.substr(0, word_length) == word) return std::string(known.explanation);
  }
  return {};
}

std::string with_inserts(std::string_view text, const Strings& inserts) {
  std::string result;
  for (std::size_t at = 0; at < text.size();) {
    const auto end = std::min(text.find_first_not_of("0123456789", at + 1), text.size());
    const auto number = text[at] == '$' ? parse_decimal(text.substr(at + 1, end - at - 1)).value_or(0) : 0;
    if (number == 0 || number > inserts.size()) {
      result += text[at++];
    } else {
      result += inserts[number - 1];
      at = end;
    }
  }
  return result;
}

bool is_shown(Task& task, std::string_view line) {
  constexpr std::string_view severities = "IWNXT";
  if (line[2] == (task.streams.conversational ? 'B' : 'C')) return false;
  return severities.find(line[0]) >= severities.find(task.dictionary.setting("LIMEN"));
}

Strings marked_words(const Strings& lines) {
  Strings found;
  for (const auto& line : lines) {
    for (const auto& word : words(part(line, text_start), " ,.;:=()")) {
      if (word.starts_with('_')) found.push_back(word.substr(1));
    }
  }
  return found;
}

Result<> explain(Task& task, const Operands& operands) {
  const auto items = split(operands.text);
  const auto what = unquoted(items[0]);
  if (items.size() != (what == "TEXT" ? 2 : 1))
    return tss::invalid("OPERAND", operands.text, "IT IS A WORD, ORIGIN, RESPONSE OR TEXT,ID");
  const auto issued = what == "TEXT" ? Issued{items[1], {}, {}, {}} : task.last;
  Strings answer;
  if (what == "ORIGIN" && !issued.id.empty()) {
    answer.push_back(join({issued.id, " WAS ISSUED BY ", issued.origin}));
  } else if (what == "RESPONSE") {
    for (const auto& line : lines_of(task, issued.id, response))
      answer.push_back(join({"VALID RESPONSES ARE: ", part(line, text_start)}));
  } else if (what.empty() || what == "TEXT") {
    auto lines = lines_of(task, issued.id, explanation);
    if (lines.empty() && what == "TEXT") lines = lines_of(task, issued.id, standard);
    for (const auto& line : lines)
      answer.push_back(join({issued.id, " ", with_inserts(part(line, text_start), issued.inserts)}));
  }
  const bool is_word = !what.empty() && what != "ORIGIN" && what != "RESPONSE" && what != "TEXT";
  for (const auto& word : is_word                          ? Strings{what.substr(what.starts_with('_'))}
                          : what.empty() && answer.empty() ? marked_words(lines_of(task, issued.id, standard))
                                                           : Strings()) {
    if (const auto text = word_explanation(task, issued.id, word); !text.empty())
      answer.push_back(join({word, ": ", text}));
  }
  for (const auto& line : answer) task.write_line(line);
  if (!answer.empty()) return Done{};
  const auto explained = task.last;
  task.warn(no_explanation);
  task.last = explained;
  return Done{};
}

constexpr Command commands[] = {{"EXPLAIN", "*", explain}};

}  // namespace

Commands message_commands() { return commands; }

// The text is the identification and the inserts, each behind a new line.
Error fault(const Message& message, Inserts inserts) {
  auto text = join({"\n", message.id});
  for (const auto insert : inserts) text += join({"\n ", insert});
  return {Cause::Invalid, text};
}

bool is_fault(const Error& error, const Message& message, std::string_view insert) {
  return (error.text + "\n").starts_with(fault(message, {insert}).text + "\n");
}

void Task::ignore_line(const Error& error) {
  error.text.starts_with('\n') ? fail(error) : say(message::line_ignored, {error.text});
  code = std::max(code, tso::warning);
}

void Task::issue(std::string_view id, Strings inserts, std::string_view origin) {
  const auto brevity = dictionary.setting("BREVITY");
  auto lines = lines_of(*this, std::string(id), standard);
  // The system's longer form does not stand in for a user's own message.
  const auto& own = data_sets.library_member("SYSMLF");
  if (brevity == "E" && (own.range(id, extended, response - 1).size() != 0 || !own.has(id, standard)))
    lines = lines_of(*this, std::string(id), extended);
  if (lines.empty()) lines.emplace_back("TSA IS IN NO MESSAGE FILE");
  if (!is_shown(*this, lines[0])) return;
  last = {std::string(id), std::string(origin), std::move(inserts), {}};
  for (const auto& line : lines)
    last.lines.push_back(join({id, line[3] == '_' ? " _" : " ", with_inserts(part(line, text_start), last.inserts)}));
  if (brevity == "M") last.lines = {last.id};
  for (const auto& line : last.lines) write_line(line);
}

void Task::say(const Message& message, Inserts inserts) {
  issue(message.id, {inserts.begin(), inserts.end()}, running.empty() ? "HWTSS" : "HWTSS, FOR " + running);
}

void Task::fail(const Error& error) {
  const std::string_view text = error.text;
  if (text.empty()) return;
  if (!text.starts_with('\n')) return say(message::cancelled, {running, tso::reason_of(error.text)});
  auto inserts = words(text, "\n");
  const auto id = inserts[0];
  inserts.erase(inserts.begin());
  for (auto& insert : inserts) insert.erase(0, 1);
  issue(id, std::move(inserts), "HWTSS, FOR " + running);
}

}  // namespace os::tss
