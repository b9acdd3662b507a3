// What commands, CLISTs and IDCAMS statements share: separators, comments and continuation.
#pragma once

#include "os/services/types.h"

namespace os::tso {

inline bool is_separator(char character) { return character == ' ' || character == ',' || character == '\t'; }

// The place after the comment that starts at `at`, or `at` if none does. A comment that is not closed takes the rest.
std::size_t after_comment(std::string_view text, std::size_t at);
// The same for a string in apostrophes.
std::size_t after_quoted(std::string_view text, std::size_t at);
// The same for any run of blanks, commas, tabs and comments.
std::size_t after_separators(std::string_view text, std::size_t at);
// The same for what runs to a separator outside apostrophes and parentheses.
std::size_t after_item(std::string_view text, std::size_t at);

// Puts `gap` in the place of each comment that is outside the literals.
std::string without_comments(std::string_view text, std::string_view gap = " ",
                             std::size_t (*after_literal)(std::string_view, std::size_t) = after_quoted);

// A parser's place in the operands, and how many parentheses are open there.
class OperandCursor {
 protected:
  explicit OperandCursor(std::string text) : text_(std::move(text)) {}

  // Skips separators; true at the end of the command or of the parentheses.
  bool at_end() {
    at_ = after_separators(text_, at_);
    return at_ == text_.size() || (depth_ > 0 && text_[at_] == ')');
  }
  std::string item() const { return text_.substr(at_, after_item(text_, at_) - at_); }
  void enter() {
    ++at_;
    ++depth_;
  }
  // Closing parentheses may be left off the end of a command.
  void leave() {
    at_ = std::min(at_ + 1, text_.size());
    --depth_;
  }

  std::string text_;
  std::size_t at_ = 0;
  unsigned depth_ = 0;
};

inline bool continues(std::string_view text) { return text.ends_with('+') || text.ends_with('-'); }
// After a plus sign the next line's leading separators are dropped. Returns whether that line goes on too; a blank one
// does not, whatever the text now ends in.
bool append_continuation(std::string& text, std::string_view next);

// A record without its control character, its trailing blanks and its line number, if it has one or must have.
std::string text_of(std::string_view record, Attributes attributes, bool always_numbered);

}  // namespace os::tso
