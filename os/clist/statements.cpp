#include "os/clist/statements.h"

#include <algorithm>

#include "os/clist/characters.h"
#include "os/clist/expression.h"
#include "os/clist/source.h"

namespace os::clist {
namespace {

// Of all statements' texts. SELECT and DO repeat theirs.
constexpr std::size_t most_compiled_characters = 2000000;

struct SimpleStatement {
  std::string_view word;
  Verb verb;
};

constexpr SimpleStatement simple_statements[] = {{"WRITE", Verb::Write},
                                                 {"WRITENR", Verb::WriteNoReturn},
                                                 {"GOTO", Verb::GoTo},
                                                 {"EXIT", Verb::Exit},
                                                 {"CONTROL", Verb::Control},
                                                 {"RETURN", Verb::Return},
                                                 {"GLOBAL", Verb::Global},
                                                 {"NGLOBAL", Verb::NamedGlobal},
                                                 {"SYSREF", Verb::Reference},
                                                 {"SYSCALL", Verb::Call},
                                                 {"READ", Verb::Read},
                                                 {"READDVAL", Verb::ReadValues},
                                                 {"TERMIN", Verb::TerminalInput},
                                                 {"OPENFILE", Verb::OpenFile},
                                                 {"GETFILE", Verb::GetFile},
                                                 {"PUTFILE", Verb::PutFile},
                                                 {"CLOSFILE", Verb::CloseFile},
                                                 {"LISTDSI", Verb::ListDataSet}};

struct Assignment {
  std::string_view name, value;
};

// name = value, or name EQ value
std::optional<Assignment> parse_assignment(std::string_view text) {
  const auto name = text.substr(0, std::min(find_outside(text, ' '), find_outside(text, '=')));
  const auto rest = trimmed(text.substr(name.size()));
  const std::size_t sign = rest.starts_with('=') ? 1 : upper_case(rest.substr(0, 2)) == "EQ" ? 2 : 0;
  if (name.empty() || sign == 0) return {};
  return Assignment{name, trimmed(rest.substr(sign))};
}

// Takes `word` and all that follows it off the text, and returns what follows.
std::optional<std::string_view> take_clause(std::string_view& text, std::string_view word) {
  const auto place = find_word(text, word);
  if (place == text.npos) return {};
  const auto clause = trimmed(text.substr(place + word.size()));
  text = trimmed(text.substr(0, place));
  return clause;
}

// The condition that `subject` is one of: value | low:high OR ...
std::string matches(std::string_view subject, std::string_view choices) {
  std::string condition;
  for (;;) {
    const auto bar = find_outside(choices, '|'), end = std::min(bar, find_word(choices, "OR"));
    const auto choice = choices.substr(0, end);
    const auto colon = find_outside(choice, ':');
    condition +=
        colon == choice.npos
            ? join({subject, " = ", choice})
            : join({subject, " >= ", choice.substr(0, colon), " AND ", subject, " <= ", choice.substr(colon + 1)});
    if (end == choices.npos || condition.size() > longest_text) return condition;
    condition += " OR ";
    choices.remove_prefix(end + (end == bar ? 1 : 2));
  }
}

class Compiler {
 public:
  explicit Compiler(std::vector<Line> lines) : lines_(std::move(lines)) {
    for (auto& line : lines_) {
      check_length(line.number, line.text);
      if (error_ || trimmed(line.text).empty()) continue;
      line.text = without_comments(line.text);
      if (trimmed(line.text).empty()) line.number = 0;
    }
    std::erase_if(lines_, [](const Line& line) { return line.number == 0; });
    program_.statements.reserve(lines_.size() + lines_.size() / 4);
  }

  Result<Program> run() {
    skip_null_lines();
    while (next_ < lines_.size() && !error_) line(take_line());
    if (error_) return *error_;
    return std::move(program_);
  }

 private:
  unsigned here() const { return program_.statements.size(); }
  Statement& at(unsigned index) { return program_.statements[index]; }
  void land(unsigned jump) { at(jump).target = here(); }
  void fail(unsigned line, std::string_view text) {
    if (!error_) error_ = {Cause::Invalid, join({"LINE ", decimal(line), ": ", text})};
  }

  void check_length(unsigned line, std::string_view text) {
    if (text.size() > longest_text) fail(line, "THE STATEMENT HAS MORE THAN 32767 CHARACTERS");
  }

  unsigned emit(Verb verb, std::string_view source = {}, std::string_view operands = {}) {
    check_length(line_, operands);
    characters_ += source.size() + operands.size();
    if (characters_ > most_compiled_characters) fail(line_, "THE STATEMENTS GROW PAST 2000000 CHARACTERS");
    if (error_) source = operands = {};
    program_.statements.push_back({verb, line_, std::string(source), std::string(operands)});
    program_.statements.back().after = here();
    return here() - 1;
  }

  // Records the line's label and returns the rest.
  std::string_view take_line() {
    line_ = lines_[next_].number;
    std::string_view text = lines_[next_++].text;
    if (auto label = take_label(text); !label.empty()) {
      program_.labels.emplace(std::move(label), here());
      labelled_ = here();
    }
    return text;
  }

  void skip_null_lines() {
    while (next_ < lines_.size() && trimmed(lines_[next_].text).empty()) ++next_;
  }

  // Takes the next line that is not null if it starts with the word, and returns the rest of it.
  std::optional<std::string_view> take_if(std::string_view word) {
    const auto start = next_;
    skip_null_lines();
    if (next_ < lines_.size()) {
      std::string_view text = lines_[next_].text;
      take_label(text);
      if (first_word(text).word == word) return first_word(take_line()).rest;
    }
    next_ = start;
    return {};
  }

  void line(std::string_view text) {
    if (trimmed(lines_[next_ - 1].text).empty()) emit(Verb::NullLine);
    statement(text);
  }

  void statement(std::string_view text) {
    text = trimmed(text);
    if (text.empty()) return;
    if (++depth_ > deepest_nesting) return fail(line_, "STATEMENTS ARE NESTED MORE THAN 100 DEEP");
    const auto [word, rest] = first_word(text);
    if (const auto* simple = std::ranges::find(simple_statements, word, &SimpleStatement::word);
        simple != std::end(simple_statements)) {
      if (simple->verb == Verb::Control) note_end_word(rest);
      emit(simple->verb, text, rest);
    } else if (!compound_statement(word, rest, text)) {
      emit(Verb::Command, text, text);
    }
    --depth_;
  }

  bool compound_statement(std::string_view word, std::string_view rest, std::string_view text) {
    if (word == "SET") {
      assignment(Verb::Set, text, parse_assignment(rest).value_or(Assignment{}));
    } else if (word == "IF") {
      if_statement(rest);
    } else if (word == "DO") {
      do_group(rest, text);
    } else if (word == "SELECT") {
      select(rest);
    } else if (word == "ERROR" || word == "ATTN") {
      action(word == "ERROR" ? Verb::Error : Verb::Attention, word, rest);
    } else if (word == "PROC") {
      procedure(rest, text);
    } else if (word == "DATA" && (rest.empty() || upper_case(rest) == "PROMPT")) {
      data_group(rest.empty() ? Verb::Command : Verb::Reply);
    } else if (word == "ELSE" || word == "OTHERWISE" || word == "ENDDATA") {
      emit(Verb::Invalid, text,
           join({word, " HAS NO ",
                 word == "ELSE"      ? "IF"
                 : word == "ENDDATA" ? "DATA"
                                     : "SELECT"}));
      const auto invalid = here() - 1;
      statement(rest);
      at(invalid).after = here();
    } else {
      return false;
    }
    return true;
  }

  void note_end_word(std::string_view options) {
    for (const auto& option : operand_words(options)) {
      if (const Keyword keyword(option); keyword.has_value && std::string_view("END").starts_with(keyword.name))
        end_word_ = upper_case(trimmed(keyword.value));
    }
  }

  unsigned assignment(Verb verb, std::string_view source, const Assignment& parts) {
    const auto index = emit(verb, source, parts.value);
    at(index).name = upper_case(parts.name);
    return index;
  }

  void if_statement(std::string_view text) {
    const auto action = take_clause(text, "THEN");
    const auto test = action ? emit(Verb::JumpUnless, join({"IF ", text, " THEN"}), text)
                             : emit(Verb::Invalid, join({"IF ", text}), "IF HAS NO THEN");
    statement(action.value_or(""));
    const auto skip = emit(Verb::Jump);
    land(test);
    if (const auto other = take_if("ELSE")) {
      statement(*other);
      land(skip);
    } else {
      program_.statements.pop_back();
      land(test);
    }
    at(test).after = here();
  }

  // END SAVE can only be meant for EDIT.
  bool is_end(std::string_view text) const {
    const auto [word, rest] = first_word(text);
    if (word != end_word_) return false;
    const auto operand = upper_case(rest);
    return rest.empty() ||
           !(std::string_view("SAVE").starts_with(operand) || std::string_view("NOSAVE").starts_with(operand));
  }

  void body(std::string_view opener) {
    for (const unsigned first_line = line_; !error_;) {
      if (next_ == lines_.size()) return fail(first_line, join({opener, " HAS NO ", end_word_}));
      const auto text = take_line();
      if (is_end(text)) return;
      line(text);
    }
  }

  // DO [name = first TO last [BY step]] [WHILE condition | UNTIL condition]
  void do_group(std::string_view text, std::string_view source) {
    if (text.empty()) return body("DO");
    const unsigned first = here(), first_line = line_;
    const auto until = take_clause(text, "UNTIL"), condition = take_clause(text, "WHILE");
    const auto step = take_clause(text, "BY"), last = take_clause(text, "TO");
    const auto counter = parse_assignment(text);
    if (counter.has_value() != last.has_value() || (!counter && (step || !text.empty())))
      emit(Verb::Invalid, source, "DO TAKES name = first TO last BY step, WHILE OR UNTIL");
    const bool counts = counter && last;
    const auto value = counts ? join({counter->name.starts_with('&') ? "" : "&", counter->name}) : "";
    if (counts) assignment(Verb::Step, source, {counter->name, join({"0+(", counter->value, ")"})});
    const auto top = here();
    if (counts) emit(Verb::JumpUnless, {}, in_range(value, *last, step));
    if (condition) emit(Verb::JumpUnless, counts ? "" : source, *condition);
    const auto start = here();
    body("DO");
    line_ = first_line;
    const auto bottom = here();
    if (until) at(emit(Verb::JumpUnless, source, *until)).target = bottom + 2;
    if (until) emit(Verb::Jump);
    if (counts) assignment(Verb::Step, {}, {counter->name, step ? join({value, "+(", *step, ")"}) : value + "+1"});
    at(emit(Verb::Jump)).target = top;
    if (until) land(bottom + 1);
    for (auto test = top; test < start; ++test) land(test);
    for (auto index = first; index < start; ++index) at(index).after = here();
    for (auto index = bottom; index < here(); ++index) at(index).after = here();
  }

  static std::string in_range(std::string_view value, std::string_view last, std::optional<std::string_view> step) {
    const auto limit = parse_decimal(last) ? std::string(last) : join({"0+(", last, ")"});
    if (!step || parse_decimal(*step)) return join({value, "<=", limit});
    return join({"0+(", *step, ")>=0 AND ", value, "<=", limit, " OR 0+(", *step, ")<0 AND ", value, ">=", limit});
  }

  void select(std::string_view subject) {
    const unsigned first_line = line_;
    if (subject.starts_with('(') && closing_parenthesis(subject, 0) == subject.size() - 1)
      subject = subject.substr(1, subject.size() - 2);
    std::vector<unsigned> tests;
    while (const auto clause = take_if("WHEN")) {
      if (error_) return;
      const auto close = clause->starts_with('(') ? closing_parenthesis(*clause, 0) : clause->npos;
      if (close == clause->npos) return fail(line_, "WHEN NEEDS AN EXPRESSION IN PARENTHESES");
      const auto inside = clause->substr(1, close - 1);
      tests.push_back(emit(Verb::JumpUnless, join({"WHEN (", inside, ")"}),
                           subject.empty() ? std::string(inside) : matches(subject, inside)));
      statement(clause->substr(close + 1));
      emit(Verb::Jump);
      land(tests.back());
    }
    if (const auto action = take_if("OTHERWISE")) statement(*action);
    if (!take_if(end_word_)) return fail(first_line, join({"SELECT HAS NO ", end_word_, " BEHIND ITS CLAUSES"}));
    for (const auto test : tests) {
      land(at(test).target - 1);
      at(test).after = here();
    }
  }

  // The operands are kept only for OFF.
  void action(Verb verb, std::string_view word, std::string_view text) {
    const bool off = upper_case(text) == "OFF";
    const auto index = emit(verb, off ? join({word, " OFF"}) : std::string(word), off ? text : "");
    if (!off && !text.empty()) {
      statement(text);
      emit(Verb::EndOfAction);
    }
    land(index);
  }

  void procedure(std::string_view parameters, std::string_view source) {
    if (here() == 0) {
      emit(Verb::Proc, source, parameters);
    } else if (labelled_ != here()) {
      emit(Verb::Invalid, source, "PROC MUST BE THE FIRST STATEMENT, OR HAVE A LABEL");
    } else {
      const auto index = emit(Verb::Proc, source, parameters);
      body("THE SUBPROCEDURE");
      emit(Verb::EndOfProcedure);
      land(index);
    }
  }

  void data_group(Verb verb) {
    const unsigned first = here(), first_line = line_;
    for (;; ++next_) {
      if (next_ == lines_.size()) return fail(first_line, "DATA HAS NO ENDDATA");
      line_ = lines_[next_].number;
      const auto text = trimmed(lines_[next_].text);
      if (first_word(text).word == "ENDDATA") break;
      emit(text.empty() && verb == Verb::Command ? Verb::NullLine : verb, text, text);
    }
    ++next_;
    for (auto index = first; verb == Verb::Reply && index < here(); ++index) at(index).after = here();
  }

  std::vector<Line> lines_;
  Program program_;
  std::optional<Error> error_;
  std::string end_word_ = "END";
  std::size_t next_ = 0, characters_ = 0;
  unsigned line_ = 0, depth_ = 0;
  unsigned labelled_ = 0;  // The statement that the last label is for.
};

}  // namespace

Result<Program> compile(std::vector<Line> lines) { return Compiler(std::move(lines)).run(); }

Keyword::Keyword(std::string_view text)
    : name(upper_case(text.substr(0, text.find('(')))), has_value(name.size() < text.size()) {
  if (!has_value) return;
  text.remove_prefix(name.size() + 1);
  value = unquoted(text.substr(0, text.size() - text.ends_with(')')));
}

}  // namespace os::clist
