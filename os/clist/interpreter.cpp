// The loop over the statements, and those that work on variables and options.
#include "os/clist/interpreter.h"

#include <algorithm>

#include "os/clist/characters.h"
#include "os/tso/passwords.h"

namespace os::clist {
namespace {

constexpr std::size_t longest_name = 252;

struct Option {
  std::string_view name;
  bool Options::*field;
  bool value;
};

// An abbreviation means the first that it fits.
constexpr Option control_options[] = {{"MSG", &Options::messages, true},    {"NOMSG", &Options::messages, false},
                                      {"LIST", &Options::list, true},       {"NOLIST", &Options::list, false},
                                      {"PROMPT", &Options::prompt, true},   {"NOPROMPT", &Options::prompt, false},
                                      {"CONLIST", &Options::conlist, true}, {"NOCONLIST", &Options::conlist, false},
                                      {"SYMLIST", &Options::symlist, true}, {"NOSYMLIST", &Options::symlist, false},
                                      {"FLUSH", &Options::flush, true},     {"NOFLUSH", &Options::flush, false},
                                      {"MAIN", &Options::main, true},       {"ASIS", &Options::asis, true},
                                      {"CAPS", &Options::asis, false},      {"NOCAPS", &Options::asis, true}};

}  // namespace

Interpreter::Interpreter(Family& family, Program program, Invocation invocation)
    : program_(std::move(program)),
      state_(family, std::move(invocation)),
      statements_(program_.statements.data()),
      end_(program_.statements.size()) {
  state_.scope = &frames_.emplace_back(std::make_unique<Frame>(state_.names))->scope;
}

Interpreter::~Interpreter() {
  drop_frames(0);
  if (owns_globals_) state_.family.globals.clear();
}

std::string Interpreter::folded(std::string_view text) const {
  return state_.options.asis ? std::string(text) : upper_case(text);
}

[[gnu::noinline]] void Interpreter::cut(Statement& statement, Statement::Cut how) {
  // A command sees to the case of its own operands.
  const bool as_written = statement.verb == Verb::Command || statement.verb == Verb::Reply;
  statement.pattern = Pattern(as_written ? statement.operands : folded(statement.operands), state_.names);
  statement.cut = how;
}

[[gnu::noinline]] void Interpreter::list(const Statement& statement, bool substituted) {
  if (statement.source.empty()) return;
  auto text = statement.source;
  if (const auto place = text.rfind(statement.operands); substituted && place != text.npos)
    text.replace(place, statement.operands.size(), without_marks(substitution_.text()));
  const bool is_command = statement.verb == Verb::Command || statement.verb == Verb::ListDataSet;
  environment().write(is_command ? tso::without_passwords(text) : text, true);
}

[[gnu::always_inline]] inline bool Interpreter::substitute(Statement& statement) {
  const auto how = state_.options.asis ? Statement::Cut::AsIs : Statement::Cut::Capitals;
  if (statement.cut != how) cut(statement, how);
  return substitution_.run(statement.pattern);
}

// A value loses the protection of &STR when it is stored. It gets it back where the statement would fail without.
bool Interpreter::evaluated(Statement& statement, Value (*evaluator)(std::string_view), Value& value) {
  if (!substitute(statement)) return false;
  if (state_.options.conlist) list(statement, true);
  value = evaluator(substitution_.text());
  if (!value.problem) return true;
  state_.fault.set(*value.problem, substitution_.text());
  if (!substitution_.used_quoted() || !substitution_.run(statement.pattern, true)) return false;
  value = evaluator(substitution_.text());
  return !value.problem;
}

// NAME and &NAME are the variable itself, &NAME&I is one of a series, and &&NAME is the one that NAME names.
[[gnu::noinline]] Variable* Interpreter::target_of(Statement& statement) {
  std::string_view written = statement.name;
  written.remove_prefix(written.starts_with('&'));
  if (written.starts_with('&') && written.find('&', 1) != written.npos) written.remove_prefix(1);
  std::string name(written);
  const bool computed = written.find('&') != written.npos;
  if (computed) {
    if (!state_.check_names() || !substitution_.run(Pattern(name, state_.names))) return nullptr;
    name = upper_case(trimmed(substitution_.plain(substitution_.text())));
  }
  if (name.ends_with('.')) name.pop_back();
  if (name.empty() || leading_name(name) != name || name.size() > longest_name) {
    state_.fault.set(statement.name.empty() ? problem::set_syntax
                     : name.empty()         ? problem::single_ampersand
                                            : problem::variable_name,
                     name);
    return nullptr;
  }
  const auto slot = state_.names.slot_of(name);
  if (!computed) statement.slot = slot;
  return &(*state_.scope)[slot];
}

bool Interpreter::assign(Statement& statement) {
  Variable* const variable =
      statement.slot == Statement::no_slot ? target_of(statement) : &(*state_.scope)[statement.slot];
  if (!variable) return false;
  Value value;
  if (!evaluated(statement, evaluate, value)) {
    if (value.problem == &problem::overflow) state_.assign(*variable, IntegerText(value.number).view());
    return false;
  }
  // Before the assignment, which may be to &LASTCC.
  if (statement.verb == Verb::Set && interruptions_.empty()) state_.last_code = 0;
  if (value.computed) return state_.assign(*variable, IntegerText(value.number).view());
  const auto text = substitution_.plain(value.text);
  return state_.assign(*variable, text, text.size() != value.text.size());
}

bool Interpreter::control(std::string_view text) {
  std::string in_effect = "CONTROL";
  for (const auto& option : control_options) {
    if (state_.options.*option.field == option.value && option.name != "NOCAPS") in_effect += join({" ", option.name});
  }
  if (text.empty()) environment().write(in_effect, true);
  for (const auto& word : operand_words(text)) {
    const Keyword keyword(word);
    const auto* option = std::ranges::find_if(
        control_options, [&](const Option& known) { return known.name.starts_with(keyword.name); });
    if (keyword.has_value && std::string_view("END").starts_with(keyword.name) &&
        is_simple_name(upper_case(keyword.value)))
      continue;
    if (keyword.has_value || option == std::end(control_options) || keyword.name == "N" || keyword.name == "NO")
      return state_.fault.set(problem::operands, join({"CONTROL ", word}));
    state_.options.*option->field = option->value;
  }
  return true;
}

// Its code starts no error action.
bool Interpreter::list_data_set(std::string_view operands) {
  std::vector<Setting> settings;
  state_.set_code(environment().list_data_set(operands, settings));
  return std::ranges::all_of(settings, [&](const Setting& setting) {
    return state_.assign(state_.variable(setting.name), setting.value, true);
  });
}

bool Interpreter::perform_on_text(Statement& statement, std::string_view text) {
  switch (statement.verb) {
    case Verb::Write:
    case Verb::WriteNoReturn:
      environment().write(text, statement.verb == Verb::Write);
      return true;
    case Verb::GoTo:
      return go_to(text);
    case Verb::Call:
      return call(text);
    case Verb::Control:
      return control(text);
    case Verb::TerminalInput:
      return hand_to_terminal(text);
    case Verb::ListDataSet:
      return list_data_set(text);
    default:
      return leave(statement.verb, text);
  }
}

[[gnu::noinline]] bool Interpreter::perform(Statement& statement) {
  const auto listed = [&] {
    if (state_.options.conlist) list(statement, false);
    return true;
  };
  switch (statement.verb) {
    case Verb::Proc:
      next_ = statement.target;
      return true;
    case Verb::EndOfProcedure:
      if (frames_.size() > 1) return_from_call(0);
      return true;
    case Verb::EndOfAction:
      finish(state_.last_code, false);
      return true;
    case Verb::Error:
    case Verb::Attention:
      define_action(statement);
      return listed();
    case Verb::Global:
    case Verb::NamedGlobal:
    case Verb::Reference:
      return listed() && share(statement);
    case Verb::Read:
    case Verb::ReadValues:
      return listed() && read(statement);
    case Verb::OpenFile:
    case Verb::GetFile:
    case Verb::PutFile:
    case Verb::CloseFile:
      return listed() && file_statement(statement);
    case Verb::Invalid:
      return state_.fault.set(problem::misplaced, statement.operands);
    case Verb::Reply:
      return state_.fault.set(problem::no_prompt);
    case Verb::NullLine:
      return true;
    default:
      if (!substitute(statement)) return false;
      if (state_.options.conlist) list(statement, true);
      return perform_on_text(statement, substitution_.plain(substitution_.text()));
  }
}

// Stops at a line to hand out, at the end, at an attention, and when the terminal takes over. True for the first.
bool Interpreter::run_to_line(Use use) {
  const volatile bool& attention = state_.family.attention;
  while (next_ < end_ && !attention) {
    Statement& statement = statements_[next_];
    const Verb verb = statement.verb;
    if (verb == Verb::Jump) {
      next_ = statement.target;
      continue;
    }
    if (verb == Verb::Command || (use == Use::Data && (verb == Verb::NullLine || verb == Verb::Reply))) return true;
    ++next_;
    if (state_.options.symlist) list(statement, false);
    bool done = false;
    if (verb == Verb::Set || verb == Verb::Step) {
      done = assign(statement);
    } else if (verb == Verb::JumpUnless) {
      Value holds;
      done = evaluated(statement, evaluate_condition, holds);
      if (!holds.number) next_ = statement.target;
    } else {
      done = perform(statement);
      if (done && verb > Verb::Set && interruptions_.empty()) state_.last_code = 0;
      if (at_terminal()) return false;
    }
    if (!done) statement_failed(statement);
  }
  return false;
}

std::optional<std::string> Interpreter::line_from(Statement& statement) {
  ++next_;
  if (state_.options.symlist) list(statement, false);
  if (!substitute(statement)) {
    statement_failed(statement);
    return {};
  }
  std::string line(without_trailing_blanks(substitution_.plain(substitution_.text())));
  if (state_.options.list) environment().write(tso::without_passwords(line), true);
  return line;
}

void Interpreter::note_command(std::string_view line, Use use) {
  if (use == Use::Data || line.empty()) return;
  auto name = upper_case(leading_name(trimmed(line)));
  if (use == Use::Subcommand) {
    state_.subcommand = std::move(name);
  } else if (name != "TIME") {
    state_.command = std::move(name);
  }
  last_command_ = next_ - 1;
  trapped_ = 0;
  if (state_.trap_limit > 0) state_.assign("SYSOUTLINE", "0");
}

Result<std::string> Interpreter::next_line(Use use) {
  if (use == Use::Command) state_.subcommand.clear();
  for (;;) {
    if (state_.family.attention) return attention();
    if (at_terminal()) {
      if (auto line = line_from_terminal(use)) return std::move(*line);
    } else if (next_ >= end_) {
      if (next_ == end_) finish(state_.last_code, false);
      return end_of_data();
    } else if (run_to_line(use)) {
      auto line = line_from(statements_[next_]);
      if (!line) continue;
      note_command(*line, use);
      return std::move(*line);
    }
  }
}

std::optional<std::string> Interpreter::next_reply() {
  while (next_ < end_ && statements_[next_].verb == Verb::NullLine) ++next_;
  if (at_terminal() || next_ >= end_ || statements_[next_].verb != Verb::Reply) return {};
  return line_from(statements_[next_]);
}

bool Interpreter::trap(std::string_view line) {
  if (state_.trap_limit == 0 || at_terminal()) return false;
  if (trapped_ < static_cast<unsigned>(state_.trap_limit) && state_.check_names() &&
      state_.assign(state_.variable("SYSOUTLINE" + decimal(trapped_ + 1)), line, true))
    state_.assign("SYSOUTLINE", decimal(++trapped_));
  return true;
}

}  // namespace os::clist
