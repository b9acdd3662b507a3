#include "os/tso/scan.h"

namespace os::tso {

std::size_t after_comment(std::string_view text, std::size_t at) {
  if (at + 1 >= text.size() || text[at] != '/' || text[at + 1] != '*') return at;
  const auto close = text.find("*/", at + 2);
  return close == text.npos ? text.size() : close + 2;
}

std::size_t after_quoted(std::string_view text, std::size_t at) {
  while (at < text.size() && text[at] == '\'') at = std::min(text.find('\'', at + 1), text.size() - 1) + 1;
  return at;
}

std::size_t after_separators(std::string_view text, std::size_t at) {
  while (at < text.size()) {
    const auto next = is_separator(text[at]) ? at + 1 : after_comment(text, at);
    if (next == at) break;
    at = next;
  }
  return at;
}

std::size_t after_item(std::string_view text, std::size_t at) {
  auto end = at;
  for (int open = 0; end < text.size();) {
    const char next = text[end];
    if (open == 0 && end > at && (is_separator(next) || next == ')' || after_comment(text, end) != end)) break;
    open = std::max(0, open + (next == '(') - (next == ')'));
    end = std::max(end + 1, after_quoted(text, end));
  }
  return end;
}

std::string without_comments(std::string_view text, std::string_view gap,
                             std::size_t (*after_literal)(std::string_view, std::size_t)) {
  if (text.find("/*") == text.npos) return std::string(text);
  std::string kept;
  for (std::size_t at = 0, next; at < text.size(); at = next) {
    if (next = after_comment(text, at); next != at) {
      kept += gap;
    } else {
      next = std::max(after_literal(text, at), at + 1);
      kept += text.substr(at, next - at);
    }
  }
  return kept;
}

bool append_continuation(std::string& text, std::string_view next) {
  while (text.back() == '+' && !next.empty() && is_separator(next.front())) next.remove_prefix(1);
  text.pop_back();
  text += without_trailing_blanks(next);
  return continues(without_trailing_blanks(next));
}

std::string text_of(std::string_view record, Attributes attributes, bool always_numbered) {
  constexpr std::size_t sequence_width = 8;
  if ((attributes.format & recfm::asa) && !record.empty()) record.remove_prefix(1);
  if (record.size() >= sequence_width) {
    const bool fixed = attributes.is(recfm::fixed);
    const auto field = record.substr(fixed ? record.size() - sequence_width : 0, sequence_width);
    if (always_numbered || parse_decimal(field))
      record = fixed ? record.substr(0, record.size() - sequence_width) : record.substr(sequence_width);
  }
  return std::string(without_trailing_blanks(record));
}

}  // namespace os::tso
