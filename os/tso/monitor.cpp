#include "os/tso/monitor.h"

namespace os::tso {
namespace {

constexpr std::size_t sequence_width = 8, deepest_stack = 100;

// A record without its control character and line number. Only SYSTSIN's fixed records lose the field whatever it
// holds.
std::string text_of(std::string_view record, Attributes attributes, bool always_numbered) {
  if ((attributes.format & recfm::asa) && !record.empty()) record.remove_prefix(1);
  if (record.size() >= sequence_width) {
    const bool fixed = attributes.is(recfm::fixed);
    const auto field = record.substr(fixed ? record.size() - sequence_width : 0, sequence_width);
    if (always_numbered || parse_decimal(field))
      record = fixed ? record.substr(0, record.size() - sequence_width) : record.substr(sequence_width);
  }
  return std::string(without_trailing_blanks(record));
}

bool continues(std::string_view text) { return text.ends_with('+') || text.ends_with('-'); }

// After a plus sign the next line's leading blanks are dropped.
void append_continuation(std::string& text, std::string_view next) {
  if (text.back() == '+') next = trimmed(next);
  text.pop_back();
  text += without_trailing_blanks(next);
}

Result<std::vector<clist::Line>> read_lines(const File& file) {
  std::vector<clist::Line> lines;
  for (unsigned number = 1;; ++number) {
    auto record = read_record(file);
    if (record.at_end()) return lines;
    if (!record) return record.error();
    const auto text = text_of(*record, file.attributes, false);
    if (!lines.empty() && continues(lines.back().text)) {
      append_continuation(lines.back().text, text);
    } else {
      lines.push_back({number, text});
    }
  }
}

}  // namespace

Result<> Monitor::open_files() {
  if (foreground) return Done{};
  auto output = open("SYSTSPRT", Access::Write, {},
                     {Organization::Sequential, recfm::variable | recfm::blocked | recfm::asa, 137, 0});
  if (!output) return output.error();
  output_ = *output;
  auto input = open("SYSTSIN", Access::Read);
  if (!input) return input.error();
  input_ = *input;
  return Done{};
}

Result<> Monitor::close_files() { return output_ ? close(*output_) : Done{}; }

void Monitor::write_line(std::string_view line) {
  if (foreground) return terminal_write(line);
  if (!output_) return;
  const auto& attributes = output_->attributes;
  const std::string_view control = attributes.format & recfm::asa ? " " : "";
  const int length = attributes.is(recfm::undefined)
                         ? attributes.block_size
                         : attributes.record_length - (attributes.is(recfm::variable) ? 4 : 0);
  const auto width = static_cast<std::size_t>(std::max(1, length - static_cast<int>(control.size())));
  do {
    const auto piece = line.substr(0, width);
    if (!write_record(*output_, join({control, piece}))) abend(failure);
    line.remove_prefix(piece.size());
  } while (!line.empty());
}

std::optional<std::string> Monitor::read_line() {
  auto line = foreground ? terminal_read() : read_record(*input_);
  if (!line) {
    if (!line.at_end()) {
      say(message::failed, line.error().text);
      last_code = failure;
    }
    return {};
  }
  if (foreground) return std::string(without_trailing_blanks(*line));
  auto text = text_of(*line, input_->attributes, true);
  write_line(text);
  return text;
}

std::optional<std::string> Monitor::prompt(std::string_view question) {
  if (!foreground || !stack_.empty()) return {};
  say(message::enter, question);
  return read_line();
}

std::optional<std::string> Monitor::next_command() {
  if (logged_off) return {};
  while (!stack_.empty()) {
    auto& [name, interpreter] = *stack_.back();
    auto command = interpreter.next_command();
    if (command) return *command;
    if (!command.at_end())
      write_line(message_text(message::clist_error,
                              join({name, " LINE ", decimal(interpreter.line()), ": ", command.error().text})));
    const auto code = command.at_end() ? interpreter.return_code() : failure;
    stack_.pop_back();
    command_ended(code);
  }
  if (foreground) {
    terminal_mode_message("READY");
  } else {
    write_line("READY");
  }
  auto command = read_line();
  while (command && continues(*command)) append_continuation(*command, read_line().value_or(""));
  if (!command && !foreground) write_line("END");
  return command;
}

void Monitor::command_ended(ReturnCode code) {
  last_code = code;
  if (!stack_.empty()) stack_.back()->interpreter.command_ended(code);
}

Result<> Monitor::push_clist(const File& file, std::string name, std::string_view arguments, bool list_commands) {
  auto lines = read_lines(file);
  (void)close(file);
  if (!lines) return refusal(message::failed, lines.error().text);
  if (stack_.size() == deepest_stack) {
    stack_.clear();
    return refusal(message::clist_error, name + ": CLISTS ARE NESTED MORE THAN 100 DEEP");
  }
  auto statements = clist::compile(*lines);
  if (!statements) return refusal(message::clist_error, join({name, " ", statements.error().text}));
  auto procedure = std::make_unique<Procedure>(Procedure{std::move(name), {*this, std::move(*statements)}});
  procedure->interpreter.list_commands = list_commands;
  if (auto bound = procedure->interpreter.bind(arguments); !bound)
    return refusal(message::clist_error, join({procedure->name, ": ", bound.error().text}));
  stack_.push_back(std::move(procedure));
  return Done{};
}

}  // namespace os::tso
