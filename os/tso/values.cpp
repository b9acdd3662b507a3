// Checks operands' values, and qualifies data set names.
#include <algorithm>

#include "os/tso/operands.h"
#include "os/tso/scan.h"

namespace os::tso {
namespace {

using Type = Form::Type;

std::optional<std::uint32_t> parse_number(std::string_view text) {
  if (text.size() < 4 || text[1] != '\'' || !text.ends_with('\'')) return parse_decimal(text);
  const std::string_view digits = text[0] == 'X' ? "0123456789ABCDEF" : text[0] == 'B' ? "01" : "";
  std::uint32_t number = 0;
  for (char digit : text.substr(2, text.size() - 3)) {
    if (digits.find(digit) == digits.npos || number >> 27 != 0) return {};
    number = number * digits.size() + digits.find(digit);
  }
  return number;
}

Result<> check_number(const Form& form, Value& value) {
  const std::string_view text = value.text;
  const auto colon = form.type == Type::Range ? text.find(':') : text.npos;
  const auto first = parse_number(text.substr(0, colon));
  const auto last = colon == text.npos ? first : parse_number(text.substr(colon + 1));
  if (!first || !last || *first < form.least || *last < *first || *last > form.most) {
    return refusal("IT MUST BE A NUMBER FROM % TO %%%", {decimal(form.least), decimal(form.most),
                                                         form.type == Type::Range        ? ", OR FIRST:LAST"
                                                         : form.type == Type::LineNumber ? ", OR *"
                                                         : form.words.empty()            ? ""
                                                                                         : ", OR ",
                                                         form.words});
  }
  value.number = *first;
  value.last = *last;
  return Done{};
}

// Replaces an abbreviation by the whole word.
bool choose(std::string_view choices, std::string& text) {
  auto fitting = words(choices);
  if (std::ranges::find(fitting, text) != fitting.end()) return true;
  std::erase_if(fitting, [&](const std::string& word) { return !word.starts_with(text); });
  if (fitting.size() == 1) text = fitting[0];
  return fitting.size() == 1;
}

Result<> check_member(const Form& form, std::string_view member) {
  if (is_relative_generation(member) ? form.allowed & allow::generation
                                     : (form.allowed & allow::member) && is_simple_name(member))
    return Done{};
  return refusal(form.allowed & allow::member ? "A MEMBER NAME HAS 1 TO 8 LETTERS, DIGITS OR @#$, AND NO DIGIT FIRST"
                                              : "A MEMBER CANNOT BE NAMED HERE",
                 {});
}

Result<> check_qualifiers(const Form& form, std::string name) {
  if (name.size() > 44) return refusal("% HAS MORE THAN 44 CHARACTERS", {name});
  const auto enclosed = join({".", name, "."});
  for (auto at = enclosed.find(".*."); at != name.npos && (form.allowed & allow::generic);
       at = enclosed.find(".*.", at + 1))
    name[at] = 'A';
  if (is_data_set_name(name)) return Done{};
  return refusal("EACH QUALIFIER HAS 1 TO 8 LETTERS, DIGITS, HYPHENS OR @#$, AND NO DIGIT OR HYPHEN FIRST", {});
}

void qualify(const Form& form, std::string& name, Session& session) {
  if (!form.words.empty() && !join({".", name}).ends_with(join({".", form.words})))
    name += join({name.empty() ? "" : ".", form.words});
  if (const auto prefix = session.prefix(); !prefix.empty() && !(form.allowed & allow::no_prefix))
    name = join({prefix, ".", name});
}

// NAME(MEMBER)/PASSWORD, with or without apostrophes around the name and the member.
Result<Value> parse_data_set(const Form& form, std::string_view item, Session& session) {
  Value value;
  auto& name = value.text;
  const auto slash = item.find('/', after_quoted(item, 0));
  name = upper_case(item.substr(0, slash));
  value.quoted = name.starts_with('\'') && name.ends_with('\'');
  name = unquoted(name);
  if (const auto open = name.find('('); open != name.npos) {
    value.member = trimmed(std::string_view(name).substr(open + 1, name.size() - open - 1 - name.ends_with(')')));
    name.resize(open);
    TRY(check_member(form, value.member));
  }
  if ((name == "*" && (form.allowed & allow::asterisk)) ||
      (name.empty() && value.has_member() && (form.allowed & allow::no_name)))
    return value;
  if (!value.quoted) qualify(form, name, session);
  TRY(check_qualifiers(form, name));
  if (slash == item.npos) return value;
  const auto password = upper_case(item.substr(slash + 1));
  if (password.empty() || password.size() > 8) return refusal("A PASSWORD HAS 1 TO 8 CHARACTERS", {});
  if (form.allowed & allow::own_password) {
    value.password = password;
  } else {
    session.use_password(name, password);
  }
  return value;
}

}  // namespace

Value data_set_named(std::string_view dsname, std::string_view member) {
  Value name;
  name.text = dsname;
  name.member = member;
  return name;
}

Result<Value> parse_value(const Form& form, std::string_view item, Session& session) {
  if (form.type == Type::DataSet) return parse_data_set(form, item, session);
  Value value;
  auto& text = value.text;
  value.quoted = item.starts_with('\'') && after_quoted(item, 0) == item.size();
  text = value.quoted ? unquoted(item) : std::string(item);
  if (form.type != Type::Text && form.type != Type::Quoted) text = upper_case(text);
  switch (form.type) {
    case Type::Name:
      if (is_simple_name(text) && text.size() <= form.most) break;
      return refusal("IT MUST HAVE 1 TO % LETTERS, DIGITS OR @#$, AND NO DIGIT FIRST", {decimal(form.most)});
    case Type::Choice:
      if (choose(form.words, text)) break;
      return refusal("IT MUST BE ONE OF %", {form.words});
    case Type::Date:
      if (parse_date(text)) break;
      return refusal("IT MUST BE A YEAR AND A DAY IN IT: YYDDD, YYYYDDD OR YYYY/DDD", {});
    case Type::LineNumber:
    case Type::Number:
    case Type::Range:
      if (!(form.type == Type::LineNumber ? text == "*" : choose(form.words, text))) TRY(check_number(form, value));
      break;
    default:
      if (form.type == Type::Quoted && !value.quoted) return refusal("IT MUST BE IN APOSTROPHES", {});
      if (text.size() < form.least || text.size() > form.most)
        return refusal("IT MUST HAVE % TO % CHARACTERS", {decimal(form.least), decimal(form.most)});
  }
  return value;
}

Result<> complete_name(Value& name, Session& session) {
  if (name.quoted || name.text.find('*') != name.text.npos) return Done{};
  const auto qualifiers = session.completions(name.text);
  if (qualifiers.empty()) return Done{};
  std::string chosen = qualifiers.size() == 1 ? qualifiers[0] : "", all;
  for (const auto& qualifier : qualifiers) all += join({all.empty() ? "" : " ", qualifier});
  while (std::ranges::find(qualifiers, chosen) == qualifiers.end()) {
    session.say(message::qualifiers, {name.text, all});
    auto reply = session.ask(message::enter_qualifier);
    if (!reply && !reply.at_end()) return reply.error();
    if (!reply || trimmed(*reply).empty()) return refusal(message::not_qualified, {name.text});
    chosen = upper_case(trimmed(*reply));
  }
  name.text += "." + chosen;
  return Done{};
}

}  // namespace os::tso
