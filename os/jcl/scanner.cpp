#include "os/jcl/scanner.h"

#include <utility>

namespace os::jcl {
namespace {

constexpr std::size_t quoted_text_column = 15;
// This bounds what one statement can take of the nucleus's storage.
constexpr std::size_t most_cards = 255;

bool is_statement(std::string_view card) { return card.starts_with("//") && !card.starts_with("//*"); }

// The word that starts at `column`, which is left at the next word.
std::string_view take_word(std::string_view card, std::size_t& column) {
  const auto word = card.substr(column, card.find(' ', column) - column);
  column = std::min(card.find_first_not_of(' ', column + word.size()), card.size());
  return word;
}

// The value of DLM= in a DD statement's operands.
std::string delimiter_in(std::string_view operands) {
  const auto place = operands.find(",DLM=");
  if (place == operands.npos) return "/*";
  const auto value = operands.substr(place + 5);
  if (!value.starts_with('\'')) return std::string(value.substr(0, 2));
  const auto end = value.find("',", 3);
  return with_single_ampersands(unquoted(value.substr(0, end == value.npos ? end : end + 1))).substr(0, 2);
}

}  // namespace

bool Scanner::is_job_statement(std::string_view card) {
  if (!is_statement(card)) return false;
  std::size_t column = 2;
  return !take_word(card, column).empty() && upper_case(take_word(card, column)) == "JOB";
}

void Scanner::emit() {
  statements.push_back(std::exchange(statement_, {}));
  state_ = State::Statements;
}

bool Scanner::takes_as_data(std::string_view card) {
  if (state_ != State::Data && state_ != State::DataWithJcl) return false;
  const bool delimiter = card.starts_with(delimiter_);
  if (!delimiter && (state_ == State::DataWithJcl || !card.starts_with("//"))) {
    if (statement_.card_count++ == 0) statement_.first_card = cards_;
    return true;
  }
  emit();
  return delimiter;
}

bool Scanner::continues(std::string& card) {
  if (state_ != State::Continuation && state_ != State::CommentContinuation) return false;
  const auto column = card.find_first_not_of(' ', 2);
  const bool is_comment = card.starts_with("//*"), blank_name = card.starts_with("// ") && column < statement_columns;
  if (statement_.cards.size() == most_cards) {
    statement_.error = "HWS102E A STATEMENT HAS AT MOST 255 CARDS";
    emit();
    state_ = State::Ended;
  } else if (state_ == State::CommentContinuation) {
    // A mark in column 72 is often an accident, so what looks like a statement is taken as one.
    std::size_t after = column;
    const auto word = blank_name ? take_word(card, after) : "";
    if (!blank_name || word == "DD" || word == "EXEC" || word == "PEND") {
      end_statement();
      return false;
    }
    statement_.cards.emplace_back(without_trailing_blanks(card));
    if (card[statement_columns] == ' ') end_statement();
  } else if (is_comment) {
    statement_.cards.emplace_back(without_trailing_blanks(card));
  } else if (blank_name) {
    add_operands(card, in_quotes_ ? std::min(column, quoted_text_column) : column);
  } else {
    statement_.error = "IEF621I EXPECTED CONTINUATION NOT RECEIVED";
    emit();
    return false;
  }
  return true;
}

void Scanner::add_other(std::string& card) {
  const auto text = without_trailing_blanks(std::string_view(card).substr(0, statement_columns));
  if (text.empty() || text == "/*" || text.starts_with("/* ") || text.starts_with("/**")) return;
  if (text.starts_with("/*") || text.starts_with("//*")) {
    std::size_t column = 2;
    statement_ = {text[1] == '/' ? Statement::Kind::Comment : Statement::Kind::Control};
    statement_.operation = take_word(text, column);
    statement_.operands = text.substr(column);
    statement_.cards.emplace_back(without_trailing_blanks(card));
    return emit();
  }
  // Data with no DD statement is SYSIN.
  statement_ = {
      Statement::Kind::Jcl, "SYSIN", "DD", "*", {"//SYSIN     DD *               GENERATED STATEMENT"}, {}, cards_, 1};
  state_ = State::Data;
  delimiter_ = "/*";
}

void Scanner::add(std::string& card) {
  if (state_ != State::Ended && !continues(card) && !takes_as_data(card))
    is_statement(card) ? start_statement(card) : add_other(card);
  ++cards_;
}

void Scanner::start_statement(std::string& card) {
  const auto text = std::string_view(card).substr(0, statement_columns);
  std::size_t column = 2;
  statement_.name = take_word(text, column);
  statement_.operation = take_word(text, column);
  in_quotes_ = in_password_ = false;
  if (statement_.name.empty() && statement_.operation.empty()) {
    state_ = State::Ended;
    return;
  }
  add_operands(card, column);
}

// Whether THEN has come.
bool Scanner::add_condition(std::string_view text) {
  auto& condition = statement_.operands;
  condition += join({" ", trimmed(text), " "});
  const auto then = std::min(condition.find(" THEN "), condition.find(")THEN "));
  if (then != condition.npos) condition.resize(then + 1);
  return then != condition.npos;
}

void Scanner::add_operands(std::string& card, std::size_t column) {
  const auto& operation = statement_.operation;
  auto& operands = statement_.operands;
  bool complete = true;
  if (operation == "IF") {
    complete = add_condition(std::string_view(card).substr(0, statement_columns).substr(column));
  } else if (operation != "PEND" && operation != "ELSE" && operation != "ENDIF") {
    for (; column < statement_columns && (in_quotes_ || card[column] != ' '); ++column) {
      const char character = card[column];
      operands += character;
      if (character == '\'') in_quotes_ = !in_quotes_;
      if (character == ',' && !in_quotes_) in_password_ = false;
      if (in_password_) card[column] = 'X';
      if (character == '=' && upper_case(operation) == "JOB" && upper_case(operands).ends_with("PASSWORD="))
        in_password_ = true;
    }
    complete = !in_quotes_ && !operands.ends_with(',');
  }
  statement_.cards.emplace_back(without_trailing_blanks(card));
  state_ = complete ? State::CommentContinuation : State::Continuation;
  if (complete && card[statement_columns] == ' ') end_statement();
}

void Scanner::end_statement() {
  const auto first = std::string_view(statement_.operands).substr(0, statement_.operands.find(','));
  if (statement_.operation != "DD" || (first != "*" && first != "DATA")) return emit();
  state_ = first == "*" ? State::Data : State::DataWithJcl;
  delimiter_ = delimiter_in(statement_.operands);
}

void Scanner::finish() {
  if (state_ == State::Continuation) statement_.error = "IEF621I EXPECTED CONTINUATION NOT RECEIVED";
  if (state_ != State::Statements && state_ != State::Ended) emit();
  state_ = State::Ended;
}

}  // namespace os::jcl
