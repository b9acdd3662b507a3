#include "os/utilities/shared/utility.h"

namespace os {
namespace {

constexpr std::size_t text_columns = 71, resume_column = 15, longest_operands = 65536, npos = std::string::npos;

// The first `stop` that is outside apostrophes and parentheses, or the end. Nothing if those are not balanced.
std::optional<std::size_t> find_outside(std::string_view text, char stop) {
  int depth = 0;
  bool quoted = false;
  for (std::size_t at = 0; at < text.size() && depth >= 0; ++at) {
    if (text[at] == '\'') quoted = !quoted;
    if (quoted) continue;
    if (depth == 0 && text[at] == stop) return at;
    depth += (text[at] == '(') - (text[at] == ')');
  }
  if (quoted || depth != 0) return {};
  return text.size();
}

void split(std::string_view text, std::vector<std::string>& parts) {
  for (bool more = !text.empty(); more;) {
    const auto end = find_outside(text, ',').value_or(text.size());
    parts.emplace_back(text.substr(0, end));
    more = end < text.size();
    text.remove_prefix(end + more);
  }
}

}  // namespace

Items::Items(std::string_view text) {
  const bool enclosed = text.starts_with('(') && find_outside(text.substr(1), ')') == text.size() - 2;
  split(enclosed && text.ends_with(')') ? text.substr(1, text.size() - 2) : text, parts);
}

std::string_view Items::operator[](std::size_t index) const {
  return index < parts.size() ? parts[index] : std::string_view();
}

Statement::Statement(std::string_view label, std::string_view operation, std::string_view operands)
    : label(label), operation(operation) {
  if (!find_outside(operands, '\0')) refuse({"PARENTHESES OR APOSTROPHES ARE NOT BALANCED"});
  std::vector<std::string> parts;
  split(operands, parts);
  for (const auto& part : parts) {
    const auto end = std::min(part.find_first_of("=('"), part.size());
    if (part[end] != '=') {
      if (!part.empty()) operands_.push_back({part, {}});
    } else if (end + 1 == part.size()) {
      refuse({part, " HAS NO VALUE"});
    } else {
      operands_.push_back({part.substr(0, end), part.substr(end + 1)});
    }
  }
}

Statement::Operand* Statement::take(std::string_view keyword, bool has_value) {
  for (auto& operand : operands_) {
    if (operand.taken || operand.keyword != keyword || operand.value.empty() == has_value) continue;
    operand.taken = true;
    keyword_ = keyword;
    return &operand;
  }
  return nullptr;
}

bool Statement::flag(std::string_view keyword) { return take(keyword, false); }

std::string Statement::value(std::string_view keyword, std::string_view abbreviation) {
  const auto* operand = take(keyword, true);
  if (!operand && !abbreviation.empty()) operand = take(abbreviation, true);
  return operand ? operand->value : std::string();
}

std::string Statement::required(std::string_view keyword, std::string_view abbreviation) {
  auto text = value(keyword, abbreviation);
  if (text.empty()) refuse({keyword, " IS MISSING"});
  return text;
}

Items Statement::spread(std::string_view keyword, unsigned count) {
  auto* operand = take(keyword, true);
  if (!operand) return Items();
  Items items(operand->value);
  while (items.size() < count && operand != &operands_.back() && (++operand)->value.empty()) {
    operand->taken = true;
    items.parts.push_back(operand->keyword);
  }
  return items;
}

unsigned Statement::number(std::string_view keyword, unsigned otherwise, unsigned least, unsigned most) {
  return as_number(value(keyword), otherwise, least, most);
}

std::string Statement::choice(std::string_view keyword, std::string_view allowed) {
  return as_choice(value(keyword), allowed);
}

void Statement::unsupported(std::string_view keywords) {
  for (const auto& keyword : words(keywords)) {
    if (take(keyword, true) || take(keyword, false)) refuse({keyword, " IS NOT SUPPORTED"});
  }
}

void Statement::idle(std::string_view keywords, std::string_view why) {
  for (const auto& keyword : words(keywords)) {
    bool given = false;
    for (auto& operand : operands_) {
      if (operand.keyword == keyword) given = operand.taken = true;
    }
    if (given) say({keyword, " HAS NO EFFECT: ", why});
  }
}

unsigned Statement::as_number(std::string_view text, unsigned otherwise, unsigned least, unsigned most) {
  if (text.empty()) return otherwise;
  const auto number = parse_decimal(text);
  if (number && *number >= least && *number <= most) return *number;
  refuse({text, " IN ", keyword_, " IS NOT A NUMBER FROM ", decimal(least), " TO ", decimal(most)});
  return least;
}

std::string Statement::as_choice(std::string_view text, std::string_view allowed) {
  if (text.empty() || is_one_of(text, allowed)) return std::string(text);
  refuse({text, " IN ", keyword_, " IS NOT ONE OF: ", allowed});
  return {};
}

std::string Statement::as_name(std::string_view text) {
  if (!is_simple_name(text)) refuse_value(text);
  return std::string(text);
}

std::string Statement::as_literal(std::string_view text) {
  const bool hex = text.starts_with('X');
  const auto quoted = text.substr(hex || text.starts_with('C'));
  const auto inside = unquoted(quoted);
  bool sound = inside.size() < quoted.size() && !inside.empty() && !(hex && inside.size() % 2 != 0);
  std::string bytes;
  for (std::size_t at = 0; hex && at < inside.size(); at += 2) {
    const auto byte = parse_hexadecimal(inside.substr(at, 2));
    sound &= byte.has_value();
    bytes += static_cast<char>(byte.value_or(0));
  }
  if (!sound) refuse_value(text);
  return !sound ? " " : hex ? bytes : inside;
}

void Statement::refuse(std::initializer_list<std::string_view> why) {
  if (fault_.empty()) fault_ = join(why);
}

void Statement::refuse_value(std::string_view text) {
  refuse({text.empty() ? "A VALUE IS MISSING" : "INVALID VALUE ", text, " IN ", keyword_});
}

Error Statement::unknown() {
  if (operation.empty()) return problem({utility.statement_error, " THE OPERATION IS MISSING, OR STARTS IN COLUMN 1"});
  return problem({utility.statement_error, " ", operation, " IS NOT A STATEMENT THAT MAY STAND HERE",
                  operation == upper_case(operation) ? "" : "; USE CAPITALS"});
}

Result<> Statement::finish() {
  for (const auto& operand : operands_) {
    if (!operand.taken) refuse({"INVALID OR REPEATED OPERAND ", operand.keyword});
  }
  if (fault_.empty()) return Done{};
  return problem({utility.statement_error, " ", operation, operation.empty() ? "" : ": ", fault_});
}

Result<> Cards::open(std::string_view prefix) {
  prefix_ = prefix;
  return input_.open("SYSIN");
}

const std::string* Cards::peek() {
  if (!held_ && (held_ = input_.next()) && input_.record.size() < 80) input_.record.resize(80, ' ');
  // SYSIN may be a member of the library that its last statement compresses.
  if (!held_) input_.close();
  return held_ ? &input_.record : nullptr;
}

std::string Cards::take() {
  held_ = false;
  return std::move(input_.record);
}

std::string Cards::take_text() {
  const auto card = take();
  say({"       ", card});
  marked_ = card[text_columns] != ' ';
  return card.substr(prefix_.size(), text_columns - prefix_.size());
}

bool Cards::continues_comment() {
  return marked_ && peek() && !at_data() && peek()->find_first_not_of(' ', prefix_.size()) >= resume_column;
}

std::string Cards::read_operands(std::string text, std::size_t start, std::string& fault) {
  std::string operands;
  for (bool quoted = false;;) {
    auto at = std::min(start, text.size());
    for (; at < text.size() && (quoted || text[at] != ' '); ++at) {
      quoted ^= text[at] == '\'';
      operands += text[at];
    }
    if (!(marked_ && at == text.size()) && (quoted || !operands.ends_with(','))) break;
    if (!peek() || at_data() || operands.size() > longest_operands) {
      fault = peek() && !at_data() ? "THE STATEMENT IS TOO LONG" : "THE CONTINUATION IS MISSING";
      break;
    }
    text = take_text();
    while (!quoted && text[0] == '*' && peek() && !at_data()) text = take_text();
    start = quoted ? resume_column - prefix_.size() : text.find_first_not_of(' ');
  }
  while (continues_comment()) take_text();
  return operands;
}

std::string Cards::peek_operation() {
  const auto text = std::string_view(*peek()).substr(prefix_.size(), text_columns - prefix_.size());
  const auto rest = trimmed(text.substr(std::min(text.find(' '), text.size())));
  return std::string(trimmed(text).empty() || trimmed(text)[0] == '*' ? "*" : rest.substr(0, rest.find(' ')));
}

bool Cards::skip_comments() {
  while (peek() && !at_data()) {
    if (peek_operation() != "*") return true;
    take_text();
  }
  return false;
}

bool Cards::next(Statement& statement) {
  if (!skip_comments()) return false;
  auto operation = peek_operation();
  if (operation.find('=') != npos) operation.clear();
  const auto text = take_text(), label = text.substr(0, text.find(' '));
  const auto start = std::min(text.find_first_not_of(' ', label.size()), text.size()) + operation.size();
  std::string fault;
  // What follows END or ENDUP is a comment.
  const auto operands =
      operation.starts_with("END") ? "" : read_operands(text, text.find_first_not_of(' ', start), fault);
  statement = Statement(label, operation, fault.empty() ? operands : "");
  statement.refuse({fault});
  return true;
}

}  // namespace os
