// Control statements: label, operation, operands and comment, continued by a comma or column 72.
#pragma once

#include "os/utilities/shared/files.h"

namespace os {

// The parts of (A,,(B,C)), the empty ones too. Parentheses around the whole are optional.
class Items {
 public:
  explicit Items(std::string_view text = {});

  std::size_t size() const { return parts.size(); }
  // Empty beyond the last.
  std::string_view operator[](std::size_t index) const;
  auto begin() const { return parts.begin(); }
  auto end() const { return parts.end(); }

  std::vector<std::string> parts;
};

// The program takes the operands that it knows, and finish() then gives the first thing that was wrong or left over.
// Until then, what is wrong yields a harmless value.
class Statement {
 public:
  static constexpr unsigned largest_number = 999999999;

  Statement() = default;
  Statement(std::string_view label, std::string_view operation, std::string_view operands);

  bool is(std::string_view name) const { return operation == name; }
  // KEYWORD, without a value.
  bool flag(std::string_view keyword);
  // Of KEYWORD=value; empty if it is not there. Each call takes the next one.
  std::string value(std::string_view keyword, std::string_view abbreviation = {});
  std::string required(std::string_view keyword, std::string_view abbreviation = {});
  // KEYWORD=a,b: the value, and the operands without a keyword that follow it, up to `count` in all.
  Items spread(std::string_view keyword, unsigned count);
  unsigned number(std::string_view keyword, unsigned otherwise, unsigned least = 0, unsigned most = largest_number);
  // The value must be among the words of `allowed`.
  std::string choice(std::string_view keyword, std::string_view allowed);
  // For those that the real program has.
  void unsupported(std::string_view keywords);
  // Lists those that are there, taken or not, as having no effect.
  void idle(std::string_view keywords, std::string_view why);

  // These check a value or an item.
  unsigned as_number(std::string_view text, unsigned otherwise, unsigned least = 0, unsigned most = largest_number);
  std::string as_choice(std::string_view text, std::string_view allowed);
  std::string as_name(std::string_view text);
  // 'text', C'text' or X'hex'
  std::string as_literal(std::string_view text);

  void refuse(std::initializer_list<std::string_view> why);
  void refuse_value(std::string_view text);
  // For an operation that the program does not have, or not at this place.
  Error unknown();
  Result<> finish();

  std::string label, operation;  // The operation is empty if the operands come first.

 private:
  struct Operand {
    std::string keyword, value;
    bool taken = false;
  };

  Operand* take(std::string_view keyword, bool has_value);

  std::vector<Operand> operands_;
  std::string keyword_, fault_;  // The last one taken, and the first fault.
};

// SYSIN. Statements are listed as they are read.
class Cards {
 public:
  // Every card of a statement starts with `prefix`; others are data.
  Result<> open(std::string_view prefix = {});
  // The card that comes next, as 80 columns at least. Null at the end.
  const std::string* peek();
  std::string take();
  bool at_data() { return peek() && !peek()->starts_with(prefix_); }
  // Of the statement on the next card.
  std::string peek_operation();
  // These two give false at the end, or at data.
  bool skip_comments();
  bool next(Statement& statement);
  Result<> status() const { return input_.status(); }

 private:
  std::string take_text();
  bool continues_comment();
  std::string read_operands(std::string text, std::size_t start, std::string& fault);

  Input input_;
  std::string_view prefix_;
  bool held_ = false, marked_ = false;  // A card has been peeked at; column 72 of the last was not blank.
};

}  // namespace os
