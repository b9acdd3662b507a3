// GOTO, the ends of a CLIST, subprocedures, and the actions of ERROR and ATTN.
#include <algorithm>

#include "os/clist/characters.h"
#include "os/clist/interpreter.h"
#include "os/clist/source.h"

namespace os::clist {
namespace {

constexpr std::uint32_t failure = 12, code_bits = 0xFFFFFF;
constexpr std::size_t deepest_calls = 1000;

}  // namespace

bool Interpreter::go_to(std::string_view text) {
  text = trimmed(text);
  auto found = program_.labels.find(text);
  if (found == program_.labels.end()) found = program_.labels.find(upper_case(text));
  if (found == program_.labels.end()) {
    const bool is_name = !text.empty() && leading_name(text) == text && is(text[0], Letter);
    return state_.fault.set(text.empty() ? problem::no_label
                            : is_name    ? problem::label_missing
                                         : problem::label_syntax,
                            text);
  }
  next_ = found->second;
  // A jump out of an action ends it, and the subprocedures that it interrupted.
  while (!interruptions_.empty() && interruptions_.back().frames == frames_.size()) {
    const Action action = interruptions_.back().action;
    if (next_ >= action.first && next_ < action.end) break;
    interruptions_.pop_back();
    drop_frames(action.frame + 1);
  }
  return true;
}

// EXIT [CODE(n)] [QUIT], or RETURN [CODE(n)]
bool Interpreter::leave(Verb verb, std::string_view text) {
  std::optional<std::int32_t> code;
  bool quit = false;
  for (const auto& word : operand_words(text)) {
    const Keyword keyword(word);
    if (verb == Verb::Exit && !keyword.has_value && std::string_view("QUIT").starts_with(keyword.name)) {
      quit = true;
      continue;
    }
    // A blank may stand before the parenthesis.
    if (!std::string_view("CODE").starts_with(keyword.name)) return state_.fault.set(problem::exit_keyword, word);
    if (!keyword.has_value && text.find('(') != text.npos) continue;
    const auto value = evaluate(keyword.value);
    if (value.text.empty()) return state_.fault.set(problem::no_code);
    if (value.problem || !value.is_number)
      return state_.fault.set(value.problem ? *value.problem : problem::return_code, word);
    code = value.number;
  }
  if (verb == Verb::Exit) {
    finish(code.value_or(state_.last_code), quit);
  } else if (!interruptions_.empty() && interruptions_.back().frames == frames_.size()) {
    next_ = interruptions_.back().resume;
    state_.scope = interruptions_.back().scope;
    interruptions_.pop_back();
    if (code) state_.set_code(*code);
  } else if (frames_.size() > 1) {
    return_from_call(code.value_or(0));
  }
  return true;
}

void Interpreter::finish(std::uint32_t code, bool flush, bool failed) {
  ending_ = {code & code_bits, flush, failed};
  delimiters_.clear();
  next_ = end_ + 1;
}

void Interpreter::define_action(const Statement& statement) {
  Frame& frame = *frames_.back();
  const bool is_error = statement.verb == Verb::Error;
  const bool off = !statement.operands.empty() || (!is_error && statement.target == next_);
  (is_error ? frame.error : frame.attention) =
      off ? Action{} : Action{next_, statement.target, static_cast<unsigned>(frames_.size() - 1)};
  next_ = statement.target;
}

void Interpreter::start_action(const Action& action, bool is_error) {
  interruptions_.push_back({action, is_error, next_, static_cast<unsigned>(frames_.size()), state_.scope});
  state_.scope = &frames_[action.frame]->scope;
  next_ = action.first;
}

// ERROR OFF or another ERROR statement inside the action lifts the ban on errors there.
bool Interpreter::in_error_action() const {
  return std::ranges::any_of(interruptions_, [&](const Interruption& running) {
    return running.is_error && running.action.first == frames_.back()->error.first;
  });
}

bool Interpreter::take_attention() {
  const Action action = frames_.back()->attention;
  if (!action.defined() || next_ > end_) return false;
  delimiters_.clear();
  if (!interruptions_.empty() && !interruptions_.back().is_error && interruptions_.back().frames == frames_.size()) {
    next_ = interruptions_.back().action.first;
  } else {
    start_action(action, false);
  }
  return true;
}

void Interpreter::report(const Statement& statement) {
  environment().report(join({state_.title, " LINE ", decimal(statement.line), ": ", state_.fault.text()}));
}

void Interpreter::statement_failed(Statement& statement) {
  // The attention is what made a read fail.
  if (state_.family.attention) return;
  const Action action = frames_.back()->error;
  const Problem* const problem = state_.fault.problem;
  state_.set_code(problem->code);
  next_ = statement.after;
  // An action that asked again would do so for ever.
  if (problem == &problem::no_input && std::exchange(statement.has_failed, true)) {
    report(statement);
    return finish(failure, true, true);
  }
  const bool recursive = in_error_action();
  if (action.first != action.end && !recursive) return start_action(action, true);
  if (problem == &problem::no_prompt ||
      (problem == &problem::overflow && statement.verb == Verb::Set && resists_flush()))
    return;
  if (action.defined() && !recursive) list(statement, false);
  report(statement);
  if (recursive) {
    state_.fault.set(problem::error_in_error);
    report(statement);
    return finish(problem::error_in_error.code, true, true);
  }
  // A loop that waits for a statement to succeed would never end.
  if (std::exchange(statement.has_failed, true) || !(action.defined() || resists_flush())) finish(failure, true, true);
}

void Interpreter::command_ended(std::uint32_t code) {
  if (at_terminal() || next_ > end_) return;
  state_.set_code(code);
  const Action action = frames_.back()->error;
  if (code == 0 || !action.defined()) return;
  const Statement& command = statements_[last_command_];
  if (in_error_action()) {
    state_.fault.set(problem::error_in_error, join({"RETURN CODE ", decimal(code)}));
    report(command);
    finish(problem::error_in_error.code, true, true);
  } else if (action.first != action.end) {
    start_action(action, true);
  } else if (!state_.options.list) {
    list(command, false);
  }
}

bool Interpreter::call(std::string_view text) {
  const auto [name, arguments] = first_word(text);
  const auto found = program_.labels.find(name);
  if (found == program_.labels.end() || found->second == 0 || found->second == end_ ||
      statements_[found->second].verb != Verb::Proc)
    return state_.fault.set(problem::no_subprocedure, name);
  if (frames_.size() > deepest_calls) return state_.fault.set(problem::calls_too_deep, name);
  auto frame = std::make_unique<Frame>(state_.names);
  frame->error = frames_.back()->error;
  frame->attention = frames_.back()->attention;
  frame->resume = next_;
  frame->callers_options = state_.options;
  frame->callers_scope = std::exchange(state_.scope, &frame->scope);
  for (const auto slot : named_globals_) frame->scope.share(slot, frames_[0]->scope[slot]);
  // The outermost scope is paid for with the names.
  const auto waiting = frames_.size() > 1 ? frame->callers_scope->overhead() : 0;
  frames_.push_back(std::move(frame));
  if (!state_.reserve(waiting)) {
    return_from_call(0);
    return false;
  }
  if (auto bound = bind(statements_[found->second].operands, std::string(arguments)); !bound) {
    return_from_call(0);
    return state_.fault.set(problem::operands, bound.error().text);
  }
  next_ = found->second + 1;
  return true;
}

void Interpreter::drop_frames(std::size_t kept) {
  for (; frames_.size() > kept; frames_.pop_back()) state_.family.bytes -= frames_.back()->scope.bytes;
  while (!interruptions_.empty() && interruptions_.back().frames > kept) interruptions_.pop_back();
}

void Interpreter::return_from_call(std::int32_t code) {
  const Frame& frame = *frames_.back();
  next_ = frame.resume;
  state_.options = frame.callers_options;
  state_.scope = frame.callers_scope;
  drop_frames(frames_.size() - 1);
  state_.set_code(code);
}

}  // namespace os::clist
