// Joins cards into statements and finds the in-stream data.
#pragma once

#include <deque>

#include "os/services/text.h"

namespace os::jcl {

inline constexpr std::size_t card_columns = 80, statement_columns = 71;

struct Statement {
  enum class Kind : std::uint8_t { Jcl, Comment, Control };  // A control statement is one of JES2's.

  bool is(std::string_view wanted) const { return kind == Kind::Jcl && operation == wanted; }

  Kind kind = Kind::Jcl;
  std::string name = {}, operation = {}, operands = {};
  std::vector<std::string> cards = {};
  std::string_view error = {};
  std::uint32_t first_card = 0, card_count = 0;  // In-stream data's place among the cards, from 0.
};

class Scanner {
 public:
  static bool is_job_statement(std::string_view card);
  bool takes_jcl_as_data() const { return state_ == State::DataWithJcl; }
  // Takes the next 80-column card, and blots out a password on it.
  void add(std::string& card);
  void finish();

  std::deque<Statement> statements;  // Those that are complete. The caller removes them.

 private:
  enum class State { Statements, Continuation, CommentContinuation, Data, DataWithJcl, Ended };

  bool takes_as_data(std::string_view card);
  bool continues(std::string& card);
  void add_other(std::string& card);
  void start_statement(std::string& card);
  void add_operands(std::string& card, std::size_t column);
  bool add_condition(std::string_view text);
  void end_statement();
  void emit();

  Statement statement_;
  State state_ = State::Statements;
  bool in_quotes_ = false, in_password_ = false;
  std::string delimiter_;
  std::uint32_t cards_ = 0;
};

}  // namespace os::jcl
