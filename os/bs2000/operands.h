// The operands of a command, checked against its table.
//
// A table is a text with blanks between its entries:
//
//   name            a positional operand
//   .NAME=form      one that may also be given by keyword
//   NAME=form       a keyword operand; NAME/N has a short form besides the abbreviations
//   NAME            a keyword with no value, behind the positional operands
//   +entry          is needed
//   ~entry          has no effect here, and gets a warning unless its value is the first of its form
//
// A form has bars between its choices, and is in parentheses if a list is allowed. A choice is a word, WORD( with more
// operands in parentheses, #1-9 for a number, ! for a password or ? for anything.
#pragma once

#include "os/bs2000/messages.h"

namespace os::bs2000 {

class Operands {
 public:
  // With an empty value, an operand counts as not given, but is null.
  bool has(Text name) const { return !text(name).empty(); }
  bool is_null(Text name) const { return find(name) && !has(name); }
  bool empty() const { return given_.empty(); }
  // A choice is written out. Of a list, this is the first value.
  const std::string& text(Text name) const;
  bool is(Text name, Text value) const;
  std::uint32_t number(Text name, std::uint32_t otherwise = 0) const;
  const std::vector<std::string>& list(Text name) const;
  // The value as it was given, and what is in the parentheses of WORD(.
  Text whole(Text name) const;
  Text inner(Text name) const;
  // The entries of another table, or just names with blanks between, that were given.
  std::vector<Text> given_among(Text table) const;
  // Leaves the flag as it is unless the operand was given.
  bool says(Text name, Text value, bool otherwise) const { return has(name) ? is(name, value) : otherwise; }

  std::vector<std::string> idle;
  std::string label, raw;  // Of the command; the second has all that follows its name.

 private:
  friend Result<Operands> parse_operands(Text table, Text text, bool starts_with_condition);

  struct Given {
    Text name;
    std::string whole;
    std::vector<std::string> values;
  };

  const Given* find(Text name) const;

  std::vector<Given> given_;
};

// The text has been normalized.
Result<Operands> parse_operands(Text table, Text text, bool starts_with_condition = false);
// With P for each password, and for whatever may have been meant as one.
std::string without_passwords(Text table, Text text);
// The form in which the nucleus keeps a password of a file or a job variable; empty for NONE and for zero.
std::optional<std::string> password_of(Text constant);

// The one name that is given in full, or else is abbreviated. Each name may have short forms behind slashes.
Result<std::size_t> choose(Text given, const std::vector<Text>& names);
std::vector<Text> split(Text text, char separator);
// Without the parentheses around the whole, if it has them.
Text unenclosed(Text text);

}  // namespace os::bs2000
