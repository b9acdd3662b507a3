#include "os/jobs/jcl.h"

namespace os {
namespace {

constexpr std::size_t statement_columns = 71, quoted_text_column = 15, most_listed_cards = 5000;
// These bound what one deck can take of the nucleus's storage and time.
constexpr std::size_t longest_operands = 2000, most_messages = 500;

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
  operands.remove_prefix(place + 5);
  return std::string(operands.substr(operands.starts_with('\'') ? 1 : 0, 2));
}

}  // namespace

void report(JobDescription& job, unsigned statement, std::string_view message) {
  if (job.messages.size() < most_messages)
    job.messages.push_back(join({"STMT ", padded(decimal(statement), 5), message}));
  if (job.messages.size() == most_messages)
    job.messages.emplace_back("HWS102E LATER MESSAGES ABOUT THE JCL ARE LEFT OUT");
}

void report_error(JobDescription& job, unsigned statement, std::string_view message) {
  report(job, statement, message);
  job.in_error = true;
}

bool JclScanner::starts_job(std::string_view card) const {
  if (state_ == State::DataWithJcl || !is_statement(card)) return false;
  std::size_t column = 2;
  return !take_word(card, column).empty() && upper_case(take_word(card, column)) == "JOB";
}

void JclScanner::list(std::string_view card, bool numbered) {
  job_.listing.push_back(
      join({padded(numbered ? "  " + decimal(statement_.number) : "", 9), without_trailing_blanks(card)}));
  if (job_.listing.size() == most_listed_cards) {
    report_error(job_, statement_.number, "HWS102E A JOB HAS AT MOST 5000 CARDS OF JCL");
    state_ = State::Ended;
  }
}

bool JclScanner::takes_as_data(std::string_view card) {
  if (state_ != State::Data && state_ != State::DataWithJcl) return false;
  const bool delimiter = card.starts_with(delimiter_);
  if (delimiter || (state_ == State::Data && card.starts_with("//"))) {
    state_ = State::Statements;
    return delimiter;
  }
  if (data_) ++data_->card_count;
  return true;
}

void JclScanner::add(std::string& card) {
  ++cards_;
  if (state_ == State::Ended || takes_as_data(card)) return;
  if (card.starts_with("//*")) return list(card, false);
  if (state_ == State::Continuation) {
    const auto column = card.find_first_not_of(' ', 2);
    if (card.starts_with("// ") && column <= quoted_text_column) {
      add_operands(card, in_quotes_ ? quoted_text_column : column);
      return list(card, false);
    }
    report_error(job_, statement_.number, "IEF621I EXPECTED CONTINUATION NOT RECEIVED");
    state_ = State::Statements;
  }
  if (is_statement(card)) return add_statement(card);
  const auto text = without_trailing_blanks(std::string_view(card).substr(0, statement_columns));
  if (text.empty() || text == "/*" || text.starts_with("/* ")) return;
  if (text.starts_with("/*")) {
    report(job_, statement_.number, join({"HWS101W ", words(text).front(), " IS NOT SUPPORTED AND HAS NO EFFECT"}));
    return list(card, false);
  }
  // Data with no DD statement is SYSIN.
  auto generated = padded("//SYSIN    DD *               GENERATED STATEMENT", card.size());
  --cards_;
  add_statement(generated);
  ++cards_;
  takes_as_data(card);
}

void JclScanner::add_statement(std::string& card) {
  const auto text = std::string_view(card).substr(0, statement_columns);
  std::size_t column = 2;
  statement_.name = take_word(text, column);
  statement_.operation = take_word(text, column);
  statement_.operands.clear();
  in_quotes_ = false;
  if (statement_.name.empty() && statement_.operation.empty()) {
    state_ = State::Ended;
    return;
  }
  ++statement_.number;
  add_operands(card, column);
  list(card, true);
}

void JclScanner::add_operands(std::string& card, std::size_t column) {
  bool secret = false;
  for (; column < statement_columns && (in_quotes_ || card[column] != ' '); ++column) {
    const char character = card[column];
    statement_.operands += character;
    if (character == '\'') in_quotes_ = !in_quotes_;
    if (character == ',' && !in_quotes_) secret = false;
    if (secret) card[column] = 'X';
    if (character == '=' && upper_case(statement_.operation) == "JOB" &&
        upper_case(statement_.operands).ends_with("PASSWORD="))
      secret = true;
  }
  if (statement_.operands.size() > longest_operands) {
    report_error(job_, statement_.number, "HWS102E A STATEMENT HAS AT MOST 2000 CHARACTERS OF OPERANDS");
    state_ = State::Ended;
  } else if (in_quotes_ || statement_.operands.ends_with(',')) {
    state_ = State::Continuation;
  } else {
    end_statement();
  }
}

void JclScanner::end_statement() {
  state_ = State::Statements;
  interpret(statement_, job_);
  const auto first = statement_.operands.substr(0, statement_.operands.find(','));
  if (statement_.operation != "DD" || (first != "*" && first != "DATA")) return;
  state_ = first == "*" ? State::Data : State::DataWithJcl;
  delimiter_ = delimiter_in(statement_.operands);
  data_ = job_.in_error || job_.steps.empty() ? nullptr : &job_.steps.back().dds.back();
  if (data_) data_->first_card = cards_;
}

JobDescription JclScanner::finish() {
  if (state_ == State::Continuation)
    report_error(job_, statement_.number, "IEF621I EXPECTED CONTINUATION NOT RECEIVED");
  if (job_.steps.empty() && !job_.in_error) report_error(job_, statement_.number, "IEF607I JOB HAS NO STEPS");
  return std::move(job_);
}

}  // namespace os
