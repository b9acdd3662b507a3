#include "os/tso/operands.h"

#include <algorithm>

#include "os/tso/passwords.h"
#include "os/tso/scan.h"

namespace os::tso {
namespace {

using Role = Operand::Role;
using Type = Form::Type;
using Table = std::vector<const Operand*>;

// Higher is closer; zero is no match.
int closeness(const Operand& operand, std::string_view word) {
  constexpr int exact = 3;
  if (operand.role == Role::Positional || word.empty()) return 0;
  if (operand.name == word) return exact;
  bool abbreviates = operand.name.starts_with(word);
  for (auto aliases = operand.aliases; !aliases.empty();) {
    const auto alias = aliases.substr(0, aliases.find(' '));
    if (alias == word) return exact;
    abbreviates |= alias.starts_with(word);
    aliases.remove_prefix(std::min(alias.size() + 1, aliases.size()));
  }
  return !abbreviates ? 0 : operand.role == Role::Keyword ? 2 : 1;
}

std::string sentence(std::string_view help) { return upper_case(help.substr(0, help.size() - help.ends_with('.'))); }

}  // namespace

Table Syntax::operands() const {
  Table table;
  table.reserve(count);
  for (const Operand* operand = first; operand != first + count; ++operand) {
    if (operand->role != Role::Table) {
      table.push_back(operand);
      continue;
    }
    for (const Operand* included : operand->form.fields.operands()) table.push_back(included);
  }
  return table;
}

Table keywords_matching(const Table& table, std::string_view word) {
  Table found;
  int best = 1;
  for (const Operand* operand : table) {
    const int rank = closeness(*operand, word);
    if (rank > best) found.clear();
    if (rank >= best) found.push_back(operand);
    best = std::max(best, rank);
  }
  return found;
}

const Operands::Given* Operands::find(std::string_view name) const {
  for (const auto& given : given_) {
    if (given.operand->name == name) return &given;
  }
  return nullptr;
}

bool Operands::has(std::string_view name) const { return find(name) != nullptr; }

const std::vector<Value>& Operands::list(std::string_view name) const {
  static const auto& none = *new std::vector<Value>;
  const auto* given = find(name);
  return given ? given->values : none;
}

const Value& Operands::value(std::string_view name, std::size_t index) const {
  static const auto& none = *new Value;
  const auto& values = list(name);
  return index < values.size() ? values[index] : none;
}

const std::string& Operands::text(std::string_view name) const { return value(name).text; }

std::uint32_t Operands::number(std::string_view name, std::uint32_t otherwise, std::size_t index) const {
  const auto& values = list(name);
  return index < values.size() ? values[index].number : otherwise;
}

std::string_view Operands::chosen(std::uint8_t group) const {
  for (const auto& given : given_) {
    if (given.operand->group == group) return given.operand->name;
  }
  return {};
}

// The answer to a prompt is put into the text, in the place of what was wrong or missing, and parsing goes on there.
class Parser : OperandCursor {
 public:
  Parser(std::string_view text, Session& session) : OperandCursor(std::string(text)), session_(session) {}

  Result<> parse(Syntax syntax, Operands& operands) {
    const auto table = syntax.operands();
    for (const Operand* operand : table) has_secrets_ |= is_secret(operand->form);
    for (const Operand* operand : table) {
      if (operand->role == Role::Positional) TRY(positional(*operand, table, operands));
    }
    for (;;) {
      while (!at_end()) TRY(keyword(table, operands));
      const auto lacking = std::ranges::find_if(table, [&](const Operand* operand) {
        return operand->is_required &&
               (operand->group != 0 ? operands.chosen(operand->group).empty() : !operands.has(operand->name));
      });
      if (lacking == table.end()) return check_together(operands);
      TRY(supply_keyword(**lacking, table));
    }
  }

 private:
  using Values = std::vector<Value>;

  bool at_parenthesis() { return !at_end() && text_[at_] == '('; }
  static std::string keyword_in(std::string_view item) { return upper_case(item.substr(0, item.find('('))); }

  static std::string shown_value(const Form& form, std::string_view item) {
    return is_secret(form) ? blotted(item) : without_name_passwords(item);
  }
  // Behind a list in parentheses, a word alone is no password that has strayed.
  std::string shown_keyword(std::string_view item) const {
    if (!has_secrets_) return upper_case(without_name_passwords(item));
    auto kept = item.find('(');
    if (kept == item.npos) kept = depth_ == 0 && trimmed(text_).starts_with('(') ? item.size() : 0;
    return upper_case(item.substr(0, kept)) + blotted(item.substr(kept));
  }

  Result<std::string> ask_for(std::string_view name, std::string_view help) {
    for (;;) {
      auto reply = session_.ask(message_text(message::enter, {name, sentence(help)}));
      if (reply.at_end()) return refusal(message::missing, {name});
      if (!reply || after_separators(*reply, 0) < reply->size()) return reply;
    }
  }

  Result<> supply_value(const Operand& operand, bool as_list) {
    auto reply = ask_for(operand.name, operand.help);
    if (!reply) return reply.error();
    const auto text = without_comments(*reply);
    const bool enclose = as_list && !trimmed(text).starts_with('(');
    text_.insert(at_, join({enclose ? "(" : "", text, enclose ? ") " : " "}));
    return Done{};
  }

  Result<> supply_keyword(const Operand& lacking, const Table& table) {
    std::string choices;
    for (const Operand* operand : table) {
      if (lacking.group != 0 && operand->group == lacking.group && operand->role == Role::Keyword)
        choices += join({choices.empty() ? "" : " OR ", operand->name});
    }
    if (choices.empty()) {
      text_.insert(at_, join({lacking.name, " "}));
      return Done{};
    }
    auto reply = ask_for(choices, "One of these keywords, with its value in parentheses");
    if (!reply) return reply.error();
    text_.insert(at_, without_comments(*reply) + " ");
    return Done{};
  }

  // An empty reply drops the item, unless the operand `needed` would then be without a value.
  Result<> replace(std::size_t length, std::string_view problem, const Operand* needed = nullptr) {
    session_.tell(problem);
    auto reply = session_.ask(message::reenter);
    if (!reply) return reply.at_end() ? already_told() : reply.error();
    const auto text = without_comments(*reply);
    text_.replace(at_, length, text + " ");
    return needed && after_separators(text, 0) == text.size() ? supply_value(*needed, false) : Done{};
  }

  // Whether an optional positional operand is there.
  bool is_present(const Form& form, const Table& table) {
    if (at_end()) return false;
    const bool digit = parse_decimal(text_.substr(at_, 1)).has_value();
    if (form.type == Type::Quoted) return text_[at_] == '\'';
    if (form.type == Type::Text && !form.words.empty()) return text_[at_] == form.words[0];  // It must begin so.
    if (form.type == Type::Number || form.type == Type::Range) return digit;
    if (form.type == Type::LineNumber) return digit || text_[at_] == '*';
    if (form.type == Type::Rest || form.type == Type::Delimited) return true;
    const auto next = item(), word = keyword_in(next);
    return std::ranges::none_of(keywords_matching(table, word), [&](const Operand* operand) {
      return operand->name == word || (word.size() < next.size() && form.type != Type::DataSet);
    });
  }

  Result<> positional(const Operand& operand, const Table& table, Operands& operands) {
    const auto& form = operand.form;
    const bool listed = form.most_values > 1 && form.type != Type::Delimited;
    Values values;
    while (values.empty()) {
      if (form.optional && !is_present(form, table)) return Done{};
      if (at_end()) {
        TRY(supply_value(operand, listed));
      } else if (form.type == Type::Rest) {
        values.emplace_back().text = text_.substr(std::exchange(at_, text_.size()));
      } else if (form.type == Type::Delimited) {
        delimited(form.most_values, values);
      } else {
        TRY(listed && at_parenthesis() ? list(operand, values) : value(operand, values));
      }
    }
    operands.given_.push_back({&operand, std::move(values)});
    return Done{};
  }

  void delimited(std::size_t most, Values& values) {
    const char delimiter = text_[at_];
    if (delimiter == '\'') {
      while (values.size() < most && !at_end() && text_[at_] == '\'') {
        auto string = text_.substr(at_, after_quoted(text_, at_) - at_);
        at_ += string.size();
        values.emplace_back().text = unquoted(with_quote_closed(std::move(string)));
        values.back().quoted = true;
      }
      return;
    }
    ++at_;
    do {
      const auto end = std::min(text_.find(delimiter, at_), text_.size());
      values.emplace_back().text = text_.substr(at_, end - at_);
      at_ = std::min(end + 1, text_.size());
    } while (values.size() < most && at_ < text_.size());
  }

  std::string with_quote_closed(std::string item, const Form& form = {}) {
    if (std::ranges::count(item, '\'') % 2 == 0) return item;
    session_.say(message::quote_assumed, {shown_value(form, item)});
    return item + "'";
  }

  // Adds one value, or has a wrong one replaced.
  Result<> value(const Operand& operand, Values& values) {
    const auto& form = operand.form;
    const auto given = item();
    auto parsed = values.size() == form.most_values
                      ? refusal("IT TAKES AT MOST % VALUE%", {decimal(form.most_values), values.size() > 1 ? "S" : ""})
                      : parse_value(form, with_quote_closed(given, form), session_);
    if (!parsed) {
      const auto shown = upper_case(shown_value(form, given));
      return replace(given.size(),
                     form.type == Type::DataSet
                         ? message_text(message::invalid_name, {shown, parsed.error().text})
                         : message_text(message::invalid_value, {operand.name, shown, parsed.error().text}),
                     values.empty() && !form.optional ? &operand : nullptr);
    }
    at_ += given.size();
    if (form.allowed & allow::completion) TRY(complete_name(*parsed, session_));
    values.push_back(std::move(*parsed));
    return Done{};
  }

  Result<> list(const Operand& operand, Values& values) {
    const auto& form = operand.form;
    enter();
    if (form.type == Type::Fields) {
      // Each of several is in parentheses of its own.
      while (form.most_values > 1 && values.size() < form.most_values && at_parenthesis()) {
        enter();
        TRY(parse(form.fields, values.emplace_back().fields));
        leave();
      }
      if (values.empty()) TRY(parse(form.fields, values.emplace_back().fields));
      if (!at_end()) return refusal(message::invalid_keyword, {shown_keyword(item())});
    }
    while (!at_end() || (values.empty() && !form.optional))
      TRY(at_end() ? supply_value(operand, false) : value(operand, values));
    leave();
    return Done{};
  }

  Result<> keyword(const Table& table, Operands& operands) {
    const auto given = item(), word = keyword_in(given);
    const auto found = keywords_matching(table, word);
    if (found.size() > 1) {
      std::string names;
      for (const Operand* operand : found) names += join({" ", operand->name});
      return replace(given.size(), message_text(message::ambiguous, {word, names}));
    }
    if (!found.empty() && found[0]->role == Role::Unsupported) {
      return found[0]->help.empty() ? refusal(message::unsupported, {found[0]->name})
                                    : refusal(message::unsupported_because, {found[0]->name, sentence(found[0]->help)});
    }
    if (found.empty() || (found[0]->form.type == Type::None && word.size() < given.size()))
      return replace(given.size(), message_text(message::invalid_keyword, {shown_keyword(given)}));
    const Operand& operand = *found[0];
    at_ += word.size();
    Values values;
    if (operand.form.type != Type::None) {
      if (!at_parenthesis() && !operand.form.optional) text_.insert(at_, "()");
      if (at_parenthesis()) TRY(list(operand, values));
    }
    std::erase_if(operands.given_, [&](const Operands::Given& earlier) {
      return earlier.operand == &operand || (operand.group != 0 && earlier.operand->group == operand.group);
    });
    operands.given_.push_back({&operand, std::move(values)});
    return Done{};
  }

  Result<> check_together(const Operands& operands) {
    for (const auto& [operand, values] : operands.given_) {
      for (const auto& other : words(operand->conflicts)) {
        if (operands.has(other)) return refusal(message::conflict, {operand->name, other});
      }
      if (operand->role == Role::Idle) session_.say(message::no_effect, {operand->name, sentence(operand->help)});
    }
    return Done{};
  }

  Session& session_;
  bool has_secrets_ = false;
};

Result<Operands> parse_operands(Syntax syntax, std::string_view text, Session& session) {
  Operands operands;
  TRY(Parser(text, session).parse(syntax, operands));
  return operands;
}

void warn_of_idle(Session& session, const Operands& operands, std::string_view names, std::string_view reason) {
  std::string given;
  for (const auto& name : words(names)) {
    if (operands.has(name)) given += join({given.empty() ? "" : ", ", name});
  }
  if (!given.empty()) session.say(message::no_effect, {given, reason});
}

}  // namespace os::tso
