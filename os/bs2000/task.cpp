#include "os/bs2000/task.h"

#include "os/bs2000/commands.h"

namespace os::bs2000 {
namespace {

constexpr std::size_t most_held_lines = 1000;
constexpr Text symbol_characters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

bool is_letter(Text text) { return !text.empty() && symbol_characters.find(text[0]) < symbol_characters.find('0'); }

// Not a card of JCL, which a program may well read.
bool is_command(Text line) { return line.starts_with('/') && !line.starts_with("//"); }

}  // namespace

std::string printable(Text bytes) {
  std::string text(bytes);
  for (char& character : text) {
    if (static_cast<std::uint8_t>(character) < ' ' || character == '\xFF') character = '.';
  }
  return text;
}

SystemFile::~SystemFile() {
  if (auto closed = output.close(); !closed && !task.ended && task.dialog)
    terminal_write("% " + text_of(closed.error()));
}

SystemFile* Task::assignment(const std::string& name) const {
  const auto& files = levels.back().files;
  const auto found = files.find(name);
  return found == files.end() ? nullptr : found->second.get();
}

Result<SystemFile*> Task::spool_file(const std::string& name) {
  if (const auto found = spool_files.find(name); found != spool_files.end()) return found->second.get();
  auto file = std::make_shared<SystemFile>(*this);
  Allocation request;
  request.ddname = Text(name);
  request.medium = Medium::Sysout;
  request.sysout_class = name == "SYSOPT" ? 'B' : 'A';
  if (name == "SYSOPT") request.attributes = card_attributes;
  if (name == "SYSLST") request.copies = listing_copies;
  (void)unallocate(name);
  TRY(file->ddname.take(request));
  TRY(file->output.open(name, listing_attributes.record_length));
  return (spool_files[name] = file).get();
}

void Task::log(Text direction, Text line) {
  const auto* listing = assignment("SYSLST");
  if (!(self.terms.logging & logging::listing) || (listing && listing->kind == SystemFile::Kind::Sysout) || logs_)
    return;
  logs_ = true;
  (void)write_listing("SYSLST", ' ', join({padded(direction, 6), line}));
  logs_ = false;
}

void Task::write_sysout(Text line) {
  if (held_lines_) {
    if (held_lines_->size() < most_held_lines) held_lines_->emplace_back(line);
    return;
  }
  if (dialog) return terminal_write(line);
  auto file = assignment("SYSOUT") ? assignment("SYSOUT") : spool_file("SYSOUT");
  if (auto written = file ? (*file)->output.write(line) : file.error(); !written) abend(written.error());
}

void Task::show(Text line) {
  line = without_trailing_blanks(line);
  log("(OUT)", line);
  write_sysout(dialog || line.starts_with('%') ? line : join({"%", line}));
}

void Task::report(const Error& error) {
  if (error.text.empty() || error.cause == Cause::Attention) return;
  last_message = error;
  show("% " + printable(text_of(error, self.terms.logging & logging::coded)));
}

void Task::warn_of_idle(const Operands& operands) {
  for (const auto& name : operands.idle) say(Message::NoEffect, {"OPERAND " + name});
}

void Task::warn_of_idle(const Operands& operands, Text table, Text circumstance) {
  for (const auto name : operands.given_among(table))
    say(Message::NoEffect, {join({circumstance, ", ", upper_case(name)})});
}

Result<> Task::write_listing(const std::string& name, char control, Text line) {
  const bool punches = name == "SYSOPT";
  const auto limit = punches ? self.terms.punch_limit : self.terms.print_limit;
  if (auto& count = punches ? cards_punched : lines_listed; !logs_ && limit != 0 && ++count >= limit) {
    const auto reached = fail(Message::Limit, {join({decimal(limit - 1), " RECORDS FOR ", name})});
    if (!dialog) {
      report(reached);
      end_job(failure);
    }
    if (!dialog || !confirms(refuse({text_of(reached).substr(8), ". CONTINUE? REPLY (Y=YES; N=NO)?"}))) return failed();
    count = 1;
  }
  auto* assigned = assignment(name);
  if (!assigned && !punches) assigned = assignment("SYSLST");
  if (assigned && assigned->kind == SystemFile::Kind::Sysout) write_sysout(line);
  auto file = assigned ? assigned : spool_file(punches ? name : "SYSLST");
  return file ? (*file)->output.write(line, control) : file.error();
}

Result<std::string> Task::ask(Text question) {
  if (!dialog) return end_of_data();
  terminal_write(question);
  commands_in_a_row = 0;
  return terminal_read();
}

bool Task::confirms(const Error& question) {
  auto reply = ask("% " + text_of(question));
  return reply && abbreviates(normalized(*reply), "YES");
}

Result<std::string> Task::next_line(bool serves_watches) {
  if (!at_terminal())
    return level().next < level().lines.size() ? Result(level().lines[level().next++]) : end_of_data();
  terminal_mode_prompt("/");
  commands_in_a_row = 0;
  held_lines_.emplace();
  if (serves_watches) serve_watches_until_input(*this);
  const auto held = *std::exchange(held_lines_, {});
  auto line = terminal_read();
  for (const auto& each : held) terminal_write(each);
  return line;
}

Result<std::string> Task::next_command(bool serves_watches) {
  auto line = next_line(serves_watches);
  if (!line || (!at_terminal() && !line->starts_with('/'))) return line;
  std::string command(command_columns(*line));
  while (command.ends_with('-')) {
    if (!at_terminal() && level().next < level().lines.size() && !level().lines[level().next].starts_with('/')) break;
    auto more = next_line(false);
    if (more.failed_with(Cause::Attention)) return more;
    if (!more) break;
    command.erase(std::min(command.size() - 1, longest_command + 1), command.npos) += '-';
    append_continuation(command, *more);
  }
  return command;
}

Result<std::string> Task::next_data(const std::string& name) {
  auto* file = assignment(name);
  if (file && file->input) return file->input->read();
  if (file ? file->kind == SystemFile::Kind::Dummy : dialog && name == "SYSIPT") return end_of_data();
  const bool typed = dialog && (!file || at_terminal());
  auto& source = file ? level() : levels.front();
  if (typed) terminal_mode_prompt("*");
  auto line = typed                               ? terminal_read()
              : source.next < source.lines.size() ? Result(source.lines[source.next])
                                                  : end_of_data();
  if (!line) return line;
  if (!is_command(*line)) {
    source.next += !typed;
    if (!typed && source.data_prefix != 0) line = substituted(*line, source.data_prefix, false);
    if (line && !typed && source.logs_data) write_sysout(join({dialog ? "%" : "", *line}));
    if (line) log("(IN)", *line);
    return line;
  }
  const auto command = trimmed(*line) == "/*" ? "EOF" : command_name(*line);
  if (command != "EOF" && command != "BREAK") return typed ? line : end_of_data();
  source.next += !typed;
  log_command(*line);
  return command == "EOF" ? end_of_data() : attention();
}

Result<std::string> Task::substituted(Text text, char prefix, bool is_command) {
  const auto whole = text;
  std::string result;
  for (auto at = text.find(prefix); at != text.npos; at = text.find(prefix)) {
    if (result.size() > longest_command) return refuse({"A LINE HAS AT MOST 2036 CHARACTERS AFTER SUBSTITUTION"});
    result += text.substr(0, at);
    text.remove_prefix(at + 1);
    if (const auto close = text.find(')'); is_command && text.starts_with('(') && close != text.npos) {
      auto value = value_of(*this, upper_case(text.substr(1, close - 1)));
      if (!value) return value;
      result += *value;
      text.remove_prefix(close + 1);
      continue;
    }
    const auto name = upper_case(text.substr(0, is_letter(text) ? text.find_first_not_of(symbol_characters) : 0));
    const auto found = level().symbols.find(name);
    if (found == level().symbols.end()) {
      if (is_command && !name.empty() && levels.size() > 1)
        return refuse({"SYMBOLIC OPERAND &", name, " IS NOT DEFINED"});
      text.remove_prefix(levels.size() > 1 && text.starts_with(prefix));
      result += prefix;
      continue;
    }
    if (!found->second) {
      if (is_command && dialog) log_command(whole);
      auto reply = ask(join({"%", {&prefix, 1}, name, "="}));
      if (reply.at_end()) return refuse({"SYMBOLIC OPERAND &", name, " HAS NO VALUE"});
      if (!reply) return reply;
      found->second = unquoted(normalized(*reply)).substr(0, longest_symbol_value);
    }
    result += *found->second;
    text.remove_prefix(name.size() + text.substr(name.size()).starts_with('.'));
  }
  return result.append(text);
}

void Task::log_command(Text command) {
  const bool shown = levels.size() == 1 ? !dialog : level().logs_commands && !level().escaped;
  if (!shown && !(self.terms.logging & logging::listing)) return;
  const Statement statement(command);
  auto found = find_command(statement.name);
  const auto head =
      command.substr(0, statement.operands.empty() ? command.npos : statement.operands.data() - command.data());
  // Any operand of a command that is not known may be a password.
  const auto safe = !found ? without_passwords("passwords=!", statement.operands)
                           : without_passwords((*found)->operands, statement.operands);
  const auto line = printable(trimmed(join({head.substr(head.starts_with('/')), safe})));
  log("(IN)", line);
  if (shown) write_sysout((levels.size() == 1 ? "/" : "%/") + line);
}

void Task::publish(Text command) {
  if (!command.empty()) self.note.command = command;
  self.note.program = program ? program->title : Text();
  note_task(self.note);
}

void Task::change_profile(const Profile& edited) {
  if (!first_profile) first_profile = profile();
  set_profile(edited);
}

void Task::end_job(std::uint32_t with_code) {
  code = with_code;
  ended = aborted = true;
}

}  // namespace os::bs2000
