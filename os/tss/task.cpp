// HWTSS: reads command statements, and runs their commands and procedures.
#include "os/tss/task.h"

#include "os/services/jobs.h"

namespace os::tss {
namespace {

constexpr std::size_t deepest = 50, most_suspended = 10;
constexpr std::uint32_t most_commands = 20000, attentions_for_abend = 5;
constexpr char break_character = '_';

const Command* system_command(std::string_view name) {
  for (const auto group :
       {program_commands, editor_commands, task_commands, definition_commands, catalog_commands, copying_commands,
        data_editing_commands, bulk_commands, language_commands, message_commands}) {
    if (const auto* command = find_command(group(), name)) return command;
  }
  return nullptr;
}

bool starts_with_break(std::string_view line) {
  return line.starts_with(break_character) && !line.substr(1).starts_with(break_character);
}

// The function codes of the prototype profile: a backspace kills a character, and a last # the line.
std::string as_typed(std::string_view line, bool folds) {
  std::string result;
  for (const char character : line.ends_with('#') ? std::string_view() : line) {
    const auto special = folds ? std::string_view("¢\"!").find(character) : line.npos;
    if (character != '\b') {
      result += special == line.npos ? character : "@#$"[special];
    } else if (!result.empty()) {
      result.pop_back();
    }
  }
  return result;
}

std::string without_sequence_number(std::string card) {
  if (card.size() == 80 && parse_decimal(card.substr(72))) card.resize(72);
  return std::string(without_trailing_blanks(card));
}

std::string without_password(std::string_view line) {
  const CommandText command(line);
  if (command.name != "LOGON" || split(command.operands).size() < 5) return std::string(line);
  return "LOGON " + split(command.operands)[0];
}

// The cards that a task submits for another start with >, and go on behind a hyphen in column 72.
Result<> open_streams(Streams& streams) {
  if (streams.conversational) {
    catch_attention();
    if (!streams.parm.empty()) streams.unread = upper_case(streams.parm);
    return Done{};
  }
  TRY(streams.sysout.open("SYSTSPRT", 137));
  tso::OpenFile file;
  TRY(file.open("SYSTSIN", Access::Read, {}, attributes_for_type("DATA")));
  bool continued = false;
  for (std::size_t bytes = 0; bytes <= most_text;) {
    auto card = file.read();
    if (card.at_end()) return Done{};
    TRY(card);
    bytes += card->size() + line_overhead;
    if (streams.parm.empty() || !card->starts_with('>') || card->size() < 72) {
      streams.sysin.push_back(*card);
      continue;
    }
    if (!continued) streams.sysin.emplace_back();
    streams.sysin.back() += card->substr(1, 70);
    continued = (*card)[71] == '-';
    streams.inherited = streams.sysin.size();
  }
  return too_large();
}

// Jobs of one name run one at a time.
void announce(Task& task) {
  const auto session = session_info();
  std::string number(session.job.view());
  for (const auto& job : list_jobs()) {
    if (job.phase == Phase::Executing && job.name == session.job) number = decimal(job.number, 4);
  }
  task.say(message::task_begun, {number, session.user.view()});
}

}  // namespace

const Command* find_command(Commands commands, std::string_view name) {
  for (const auto& command : commands) {
    if (command.name == name) return &command;
  }
  return nullptr;
}

void Task::write_line(std::string_view line) {
  if (streams.conversational) return terminal_write(line);
  if (auto written = streams.sysout.write(line); !written) abend(written.error());
}

void Task::warn(const Message& message, Inserts inserts) {
  say(message, inserts);
  code = std::max(code, tso::warning);
}

bool Task::is_given(const Operands& operands, std::string_view keyword) const {
  return operands.has(keyword) && operands[keyword] != look_up(dictionary.defaults, keyword);
}

void Task::tell_idle(const Operands& operands, std::string_view keywords, std::string_view reason) {
  for (const auto& keyword : words(keywords)) {
    if (is_given(operands, keyword)) say(message::no_effect, {keyword, reason});
  }
}

Result<std::string> Task::read_line(std::string_view prompt) {
  if (streams.unread) return *std::exchange(streams.unread, {});
  if (streams.conversational) {
    terminal_mode_prompt(prompt);
    auto line = terminal_read();
    TRY(line);
    attentions_ = commands_run_ = 0;
    return as_typed(folds ? upper_case(*line) : *line, folds);
  }
  if (streams.sysin.empty()) return end_of_data();
  auto line = without_sequence_number(std::move(streams.sysin.front()));
  streams.sysin.pop_front();
  commands_run_ = 0;
  if (streams.inherited != 0 && streams.inherited--) return line;
  if (folds) line = upper_case(line);
  write_line(without_password(line));
  return line;
}

Result<std::string> Task::read_continued(std::string_view prompt) {
  auto line = read_line(prompt);
  bool too_long = false;
  while (line && without_trailing_blanks(*line).ends_with('-')) {
    line->resize(without_trailing_blanks(*line).size() - 1);
    auto next = read_line({});
    if (next.at_end()) break;
    TRY(next);
    if (line->size() > longest_statement) too_long = true;
    *line = too_long ? *next : *line + *next;
    if (trimmed(*next).empty()) break;
  }
  if (line && (too_long || line->size() > longest_statement))
    return refusal("A STATEMENT HAS AT MOST 4000 CHARACTERS", {});
  return line;
}

Task::Frame* Task::procedure_with_lines() {
  for (auto frame = frames_.rbegin(); frame != frames_.rend(); ++frame) {
    if (!frame->lines.empty()) return &*frame;
  }
  return nullptr;
}

Result<std::string> Task::read_data(std::string_view prompt) {
  auto* frame = procedure_with_lines();
  if (!frame || !takes_data_from(*frame)) return read_continued(prompt);
  auto line = std::move(frame->lines.front());
  frame->lines.pop_front();
  return line;
}

// A nested PROCDEF has its text behind it, whatever SYSINX says, if a break character ends that.
bool Task::takes_data_from(const Frame& frame) const {
  if (dictionary.setting("SYSINX") == "E") return true;
  return editor.entry == Editor::Entry::Procedure && std::ranges::any_of(frame.lines, starts_with_break);
}

Result<std::string> Task::prompt(const Message& message, Inserts inserts) {
  say(message, inserts);
  if (!streams.conversational) {
    terminate("A RESPONSE IS NEEDED");
    return tso::already_told();
  }
  for (;;) {
    auto answer = read_continued({});
    TRY(answer);
    const CommandText command(*answer);
    if (command.name != "EXPLAIN") return std::string(trimmed(*answer));
    if (auto explained = run_system_command(*system_command(command.name), command.operands); !explained)
      fail(explained.error());
  }
}

bool Task::confirm(std::string_view question, bool usually) {
  if (!streams.conversational || streams.unread) return usually;
  terminal_mode_message(join({question, " ENTER Y OR N"}));
  auto line = read_line({});
  const auto answer = line ? upper_case(trimmed(*line)) : "";
  if (answer == "Y" || answer == "N") return answer == "Y";
  if (!answer.empty()) streams.unread = *line;
  return usually;
}

Strings Task::take_rest() {
  if (frames_.empty()) return {};
  const auto rest = std::exchange(frames_.back().commands, {});
  return {rest.begin(), rest.end()};
}

Result<Operands> Task::resolve(std::string_view syntax, std::string_view text) {
  Operands operands;
  operands.text = text;
  if (syntax == "*") return operands;
  auto forms = words(syntax);
  const bool open_ended = std::erase(forms, "...") != 0;
  Strings keywords;
  for (const auto& word : forms) keywords.emplace_back(Form(word).keyword);
  TRY(operands.resolve(keywords, text, dictionary));
  for (const auto& extra : operands.rest) {
    if (!open_ended && !extra.empty()) return invalid("OPERAND", extra, "THE COMMAND HAS NOT SO MANY");
  }
  for (const auto& word : forms) {
    const Form form(word);
    const auto typed = operands.as_typed(form.keyword);
    if (typed.starts_with('\'') && quoted(unquoted(typed)) != typed)
      return invalid(form.keyword, typed, "ITS APOSTROPHES DO NOT PAIR");
    if (form.needed && !operands.has(form.keyword)) {
      auto answer = prompt(message::enter, {form.keyword});
      if (!answer && !answer.at_end()) return answer.error();
      if (!answer || unquoted(*answer).empty()) return fault(message::missing, {form.keyword});
      operands.values[std::string(form.keyword)] = *answer;
    }
    TRY(form.check(operands[form.keyword]));
  }
  return operands;
}

Result<> Task::run_system_command(const Command& command, std::string_view text) {
  auto operands = resolve(command.syntax, text);
  TRY(operands);
  return command.run(*this, *operands);
}

Result<std::string> Task::with_true_name(std::string command) {
  for (std::size_t count = 0; count < deepest && command.size() <= longest_statement; ++count) {
    const CommandText text(command);
    const auto meaning = look_up(dictionary.synonyms, text.name);
    if (meaning.empty()) return command;
    command = join({meaning, " ", text.operands});
  }
  return refusal("ITS SYNONYMS DO NOT END", {});
}

bool Task::is_command(std::string_view name) {
  return system_command(name) || data_sets.library_member("SYSPRO")[name].size() != 0 ||
         dictionary.synonyms.contains(name) || programs.is_known(name);
}

Result<> Task::call_procedure(const CommandText& command) {
  const auto& stored = data_sets.library_member("SYSPRO")[command.name];
  Strings lines;
  for (std::uint32_t index = stored.lower_bound(1); index < stored.size(); ++index)
    lines.emplace_back(stored[index].text);
  if (const CommandText header(stored[0].text); stored[0].number == 0 && header.name == "BUILTIN")
    return programs.call_builtin(split(header.operands).back(), command.operands);
  if (frames_.size() > deepest) {
    abandon("PROCEDURES ARE NESTED MORE THAN 50 DEEP");
    return tso::already_told();
  }
  auto expansion = expand(std::move(lines), command.operands, dictionary);
  TRY(expansion);
  for (const auto& extra : expansion->ignored)
    warn(message::no_effect, {extra, "THE PROCEDURE HAS NOT SO MANY OPERANDS"});
  frames_.push_back({command.name, {expansion->lines.begin(), expansion->lines.end()}, {}});
  return Done{};
}

// A procedure goes before a command of the same name, except within itself.
Result<> Task::execute(std::string given) {
  running = CommandText(given).name;
  auto text = with_true_name(std::move(given));
  TRY(text);
  const auto parts = split(*text, ';');
  frames_.back().commands.insert(frames_.back().commands.begin(), parts.begin() + 1, parts.end());
  const CommandText command(parts[0]);
  running = command.name;
  const auto* system = system_command(command.name);
  editor.entry.reset();
  if (editor.is_open() && find_command(editor_commands(), command.name))
    return run_system_command(*system, command.operands);
  if (auto saved = editor.save(); !saved) fail(saved.error());
  const bool within = system && std::ranges::count(frames_, command.name, &Frame::procedure) != 0;
  if (!within && data_sets.library_member("SYSPRO")[command.name].size() != 0 && !command.name.empty())
    return call_procedure(command);
  if (system) return run_system_command(*system, command.operands);
  if (!programs.is_known(command.name))
    return fault(message::unknown_command, {command.name.empty() ? parts[0] : command.name});
  auto operands = resolve("...", command.operands);
  TRY(operands);
  return programs.call(command.name, operands->rest);
}

void Task::finish(const Result<>& outcome) {
  withdraw_passwords();
  if (outcome) return;
  code = tso::failure;
  outcome.failed_with(Cause::Attention) ? interrupt() : fail(outcome.error());
}

void Task::abandon(std::string_view reason) {
  frames_.clear();
  editor.entry.reset();
  say(message::runaway, {reason});
  code = tso::failure;
}

void Task::set_timer(std::uint32_t minutes) {
  minutes_ = minutes;
  deadline = session_info().cpu_milliseconds + minutes * 60000;
}

// For attention, and for the time limit.
void Task::interrupt() {
  take_attention();
  const bool in_program = programs.take_interruption();
  if (is_out_of_time()) {
    set_timer(minutes_);
    say(message::time_up);
    if (!streams.conversational) return terminate("ITS TIME IS USED UP");
  } else if (++attentions_ == attentions_for_abend) {
    end = End::Abend;
  }
  prompt_ = in_program ? "!" : "¬";
  if (frames_.empty() && !editor.entry && !in_program) return;
  if (suspended_.size() == most_suspended) suspended_.erase(suspended_.begin());
  suspended_.push_back({std::exchange(frames_, {}), std::exchange(editor.entry, {}), programs.depth(), in_program});
}

bool Task::resume() {
  (void)take_rest();
  if (suspended_.empty() || suspended_.back().programs < programs.depth()) return programs.depth() != 0;
  auto& [frames, entry, depth, in_program] = suspended_.back();
  const bool goes_on = in_program && depth == programs.depth();
  frames_.insert(frames_.end(), frames.begin(), frames.end());
  if (editor.is_open()) editor.entry = entry;
  suspended_.pop_back();
  return goes_on;
}

void Task::terminate(std::string_view reason) {
  say(message::terminated, {reason});
  frames_.clear();
  streams.sysin.clear();
  streams.inherited = 0;
  auto definition = data_sets.defined("TSKABEND");
  LineSet lines;
  if (std::exchange(terminating_, true) || !definition || !data_sets.load(definition->data_set, lines)) return;
  for (auto& line : lines.texts()) streams.sysin.push_back(std::move(line));
}

void Task::begin(std::string_view statement) {
  std::string text(trimmed(statement));
  std::ranges::replace(text, '\t', ' ');
  for (auto& command : split(text, ';')) {
    command.erase(0, command.find_first_not_of("_ "));
    if (!command.empty() && !command.starts_with('\'')) frames_.back().commands.push_back(std::move(command));
  }
}

void Task::read_statement() {
  const auto prompt = std::exchange(prompt_, "_");
  // The commands of BACK's or EXECUTE's data set come behind those that were inherited.
  if (!streams.conversational && streams.sysin.empty() && !streams.parm.empty() && !streams.is_bulk()) {
    auto data_set = data_sets.existing(std::exchange(streams.parm, {}));
    LineSet lines;
    finish(data_set ? data_sets.load(*data_set, lines) : data_set.error());
    for (auto& line : lines.texts()) streams.sysin.push_back(std::move(line));
  }
  auto line = read_continued(prompt);
  if (line.at_end()) {
    if (!streams.conversational && !streams.is_bulk() && !terminating_) terminate("SYSIN HAS NO LOGOFF");
    if (streams.sysin.empty()) end = End::Logoff;
    return;
  }
  running = "STATEMENT";
  if (line.failed_with(Cause::Attention)) return interrupt();
  if (!line) return finish(line.error());
  frames_.emplace_back();
  begin(prompt != "_" && trimmed(*line).empty() && is_interrupted() ? "GO" : *line);
}

// While the editor expects data, a command needs a break character.
void Task::enter_line() {
  const auto* procedure = procedure_with_lines();
  if (procedure && editor.entry == Editor::Entry::Region && !takes_data_from(*procedure)) return editor.entry.reset();
  const bool from_procedure = procedure && takes_data_from(*procedure);
  auto line = read_data(editor.prompt());
  if (line.at_end()) return editor.entry.reset();
  if (line.failed_with(Cause::Attention)) return interrupt();
  if (!line) return finish(line.error());
  const bool in_column_3 = !streams.conversational && line->starts_with("  _");
  const bool is_command = starts_with_break(*line) || in_column_3 || (from_procedure && *line == "DEFAULT SYSINX=G") ||
                          (!editor.takes(*line) && find_command(editor_commands(), CommandText(*line).name));
  if (is_command) {
    editor.entry.reset();
    // The statement that began the entry has no more commands, so its frame serves again.
    if (frames_.empty() || !frames_.back().procedure.empty()) frames_.emplace_back();
    return begin(*line);
  }
  if (auto entered = editor.enter(std::string_view(*line).substr(line->starts_with(break_character))); !entered)
    ignore_line(entered.error());
}

void Task::step() {
  if (attention_pending) return interrupt();
  if (!frames_.empty() && !frames_.back().commands.empty()) {
    if (++commands_run_ > most_commands) return abandon("IT HAS RUN 20000 COMMANDS");
    if (is_out_of_time()) return interrupt();
    auto command = std::move(frames_.back().commands.front());
    frames_.back().commands.pop_front();
    code = 0;
    return finish(execute(std::move(command)));
  }
  if (editor.entry) return enter_line();
  if (frames_.empty()) return read_statement();
  if (frames_.back().lines.empty()) return frames_.pop_back();
  const auto line = std::move(frames_.back().lines.front());
  frames_.back().lines.pop_front();
  begin(line);
}

Task::End Task::run() {
  set_timer(usual_minutes);
  if (!streams.is_bulk()) {
    read_profile(*this);
    frames_.emplace_back();
    begin("ZLOGON");
  }
  while (end == End::None) step();
  take_attention();
  running = "END";
  finish(editor.close());
  if (terminating_) code = tso::failure;
  return end;
}

}  // namespace os::tss

int program_main(std::string_view parm) {
  using namespace os::tss;
  Streams streams;
  streams.parm = parm;
  if (auto opened = open_streams(streams); !opened) os::abend(opened.error());
  for (bool first = true;; first = false) {
    const auto task = std::make_unique<Task>(streams);
    if (!first) task->say(message::restarted);
    if (first && !streams.conversational) announce(*task);
    if (task->run() == Task::End::Logoff)
      return static_cast<int>(streams.sysout.close() ? task->code : os::tso::failure);
  }
}
