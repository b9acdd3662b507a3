#include "os/tso/operands.h"

#include <algorithm>

#include "os/tso/messages.h"

namespace os::tso {
namespace {

using Kind = Operand::Kind;

// A missing last parenthesis is allowed.
std::vector<std::string> inside_parentheses(std::string_view text) {
  return operand_words(text.substr(1, text.size() - (text.ends_with(')') ? 2 : 1)));
}

Result<const Operand*> find_keyword(std::span<const Operand> syntax, const std::string& word) {
  const auto name = std::string_view(word).substr(0, word.find('('));
  const bool has_value = name.size() < word.size();
  std::vector<const Operand*> matches;
  for (const auto& operand : syntax) {
    if (name.empty() || operand.kind < Kind::Flag) continue;
    if (operand.name == name || operand.alias == name) return &operand;
    if (operand.name.starts_with(name) || operand.alias.starts_with(name)) matches.push_back(&operand);
  }
  if (matches.size() > 1) {
    std::erase_if(matches, [&](auto* operand) { return operand->kind != (has_value ? Kind::Value : Kind::Flag); });
    if (matches.size() != 1) return refusal(message::ambiguous, word);
  }
  if (matches.empty()) return refusal(message::invalid_keyword, word);
  return matches.front();
}

}  // namespace

const std::vector<std::string>& Operands::list(std::string_view name) const {
  static const std::vector<std::string> none;
  auto found = values_.find(name);
  return found == values_.end() ? none : found->second;
}

Result<Operands> parse_operands(std::span<const Operand> syntax, std::string_view text, clist::Environment& terminal) {
  Operands operands;
  auto given = operand_words(upper_case(text));
  std::size_t next = 0;
  for (const auto& operand : syntax) {
    if (operand.kind == Kind::Quoted && next < given.size() && given[next].starts_with('\''))
      operands.values_[operand.name] = {unquoted(given[next++])};
    if (operand.kind != Kind::Required && operand.kind != Kind::List) continue;
    while (next == given.size()) {
      const auto answer = terminal.prompt(operand.name);
      if (!answer) return refusal(message::missing, operand.name);
      for (auto& word : operand_words(upper_case(*answer))) given.push_back(word);
    }
    const auto& word = given[next++];
    if ((operands.values_[operand.name] =
             operand.kind == Kind::List && word.starts_with('(') ? inside_parentheses(word) : std::vector{word})
            .empty())
      return refusal(message::missing, operand.name);
  }
  for (; next < given.size(); ++next) {
    const auto& word = given[next];
    auto found = find_keyword(syntax, word);
    if (!found) return found.error();
    const Operand& keyword = **found;
    if (keyword.kind == Kind::Unsupported) return refusal(message::unsupported, keyword.name);
    const auto open = word.find('(');
    const auto values = open == word.npos ? std::vector<std::string>() : inside_parentheses(word.substr(open));
    if (keyword.kind == Kind::Value && values.empty())
      return refusal(message::missing, join({"VALUE OF ", keyword.name}));
    if (keyword.kind == Kind::Flag && open != word.npos) return refusal(message::invalid_keyword, word);
    for (const auto& rival : syntax) {
      if (keyword.group != 0 && rival.group == keyword.group) operands.values_.erase(rival.name);
    }
    operands.values_[keyword.name] = values;
  }
  return operands;
}

Result<DataSetName> parse_data_set_name(std::string_view text, std::string_view prefix) {
  DataSetName parsed{unquoted(text), {}};
  auto& name = parsed.name;
  const auto open = name.find('(');
  if (open != name.npos && name.ends_with(')')) {
    parsed.member = name.substr(open + 1, name.size() - open - 2);
    name.erase(open);
  }
  if (!text.starts_with('\'') && !prefix.empty()) name = join({prefix, ".", name});
  if (!is_data_set_name(name) || (open != name.npos && !is_simple_name(parsed.member)))
    return refusal(message::invalid_name, text);
  return parsed;
}

}  // namespace os::tso
