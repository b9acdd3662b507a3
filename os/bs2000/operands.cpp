#include "os/bs2000/operands.h"

#include <algorithm>

#include "os/tso/messages.h"

namespace os::bs2000 {
namespace {

constexpr Text lower_case = "abcdefghijklmnopqrstuvwxyz";
const std::vector<std::string> no_values;
const std::string no_text;

struct Entry {
  explicit Entry(Text text) {
    const auto marks = text.substr(0, text.find_first_not_of("+~."));
    const auto has = [&](char mark) { return marks.find(mark) != marks.npos; };
    names = text.substr(marks.size(), text.find('=') - marks.size());
    name = names.substr(0, names.find('/'));
    const bool unnamed = lower_case.find(name[0]) != lower_case.npos, has_form = text.find('=') != text.npos;
    form = has_form ? text.substr(text.find('=') + 1) : unnamed ? "?" : "";
    needed = has('+');
    idle = has('~');
    positional = unnamed || has('.');
    keyword = !unnamed && has_form;
    if ((takes_list = form.starts_with('('))) form = form.substr(1, form.size() - 2);
  }
  bool is_secret() const { return form.find('!') != form.npos; }

  Text names, name, form;
  bool needed, idle, positional, keyword, takes_list;
};

class Table {
 public:
  explicit Table(Text table) {
    for (const auto text : split(table, ' ')) entries.emplace_back(text);
  }

  Result<const Entry*> entry_for(const Item& item, std::size_t position) const {
    if (item.keyword.empty() && position < entries.size() && entries[position].positional) return &entries[position];
    std::vector<Text> names;
    for (const auto& entry : entries)
      names.push_back((item.keyword.empty() ? entry.form.empty() : entry.keyword) ? entry.names : "");
    auto index = choose(item.keyword.empty() ? item.value : item.keyword, names);
    if (index) return &entries[*index];
    const bool may_be_secret = item.keyword.empty() && has_secrets();
    return wrong(may_be_secret          ? decimal(position + 1)
                 : item.keyword.empty() ? item.value
                                        : item.keyword,
                 index.error().text);
  }
  bool has_secrets() const { return std::ranges::any_of(entries, &Entry::is_secret); }

  std::vector<Entry> entries;
};

std::string rule_of(const std::vector<Text>& choices) {
  std::string rule;
  for (const auto choice : choices) {
    rule += rule.empty() ? "IT TAKES " : " OR ";
    const auto name = choice.substr(0, choice.find('/'));
    rule += choice == "!" ? "A PASSWORD SUCH AS C'ABCD', X'C1' OR 123"
                          : join({name.substr(name.starts_with('#')), choice.ends_with('(') ? "...)" : ""});
  }
  return rule;
}

Result<std::string> checked(const Entry& entry, Text value) {
  const auto choices = split(entry.form, '|');
  const auto open = std::min(value.find('('), value.size());
  const bool takes_any = std::ranges::count(choices, "?") != 0,
             has_inner = open != 0 && is_enclosed(value.substr(open));
  std::vector<Text> names;
  for (const auto choice : choices) {
    const auto number = parse_decimal(value);
    if (const auto range = split(choice.substr(1), '-'); choice[0] == '#' && number) {
      if (*number >= *parse_decimal(range[0]) && *number <= *parse_decimal(range[1])) return decimal(*number);
    } else if (choice == "!" && (takes_any || password_of(value))) {
      return std::string(value);
    }
    const bool is_word = choice[0] != '#' && choice != "!" && choice != "?" && choice.ends_with('(') == has_inner;
    names.push_back(is_word ? choice.substr(0, choice.find('(')) : "");
  }
  const auto word = has_inner ? trimmed(value.substr(0, open)) : value;
  if (auto index = choose(word, names); index && (!takes_any || word.starts_with('*') || word == names[*index]))
    return std::string(names[*index].substr(0, names[*index].find('/')));
  if (takes_any) return std::string(value);
  return wrong(upper_case(entry.name), rule_of(choices));
}

bool is_balanced(Text text) {
  int depth = 0;
  bool quoted = false;
  for (const char character : text) {
    quoted ^= character == '\'';
    if (!quoted && (depth += (character == '(') - (character == ')')) < 0) return false;
  }
  return depth == 0 && !quoted;
}

}  // namespace

std::vector<Text> split(Text text, char separator) {
  std::vector<Text> parts;
  while (!text.empty()) {
    parts.push_back(text.substr(0, text.find(separator)));
    text.remove_prefix(std::min(parts.back().size() + 1, text.size()));
  }
  return parts;
}

Text unenclosed(Text text) { return is_enclosed(text) ? text.substr(1, text.size() - 2) : text; }

Result<std::size_t> choose(Text given, const std::vector<Text>& names) {
  std::vector<std::size_t> fitting;
  for (std::size_t index = 0; index < names.size(); ++index) {
    if (!given.empty() && names[index].find(given[0]) == Text::npos) continue;
    const auto forms = split(names[index], '/');
    if (std::ranges::count(forms, given) != 0) return index;
    if (!forms.empty() && abbreviates(given, forms[0])) fitting.push_back(index);
  }
  // SHOW-FILE is not made ambiguous by SHOW-FILE-TRANSFER.
  const auto has_more_parts = [&](std::size_t index) {
    return std::ranges::count(names[index].substr(0, names[index].find('/')), '-') > std::ranges::count(given, '-');
  };
  if (!std::ranges::all_of(fitting, has_more_parts)) std::erase_if(fitting, has_more_parts);
  if (fitting.size() == 1) return fitting[0];
  return Error{Cause::Invalid, fitting.empty() ? "UNKNOWN" : "AMBIGUOUS"};
}

const Operands::Given* Operands::find(Text name) const {
  for (const auto& given : given_) {
    if (given.name == name) return &given;
  }
  return nullptr;
}

const std::vector<std::string>& Operands::list(Text name) const { return find(name) ? find(name)->values : no_values; }
const std::string& Operands::text(Text name) const { return list(name).empty() ? no_text : list(name)[0]; }
bool Operands::is(Text name, Text value) const { return std::ranges::count(list(name), value) != 0; }
Text Operands::whole(Text name) const { return find(name) ? find(name)->whole : no_text; }

std::uint32_t Operands::number(Text name, std::uint32_t otherwise) const {
  return parse_decimal(text(name)).value_or(otherwise);
}

Text Operands::inner(Text name) const {
  const auto all = whole(name);
  const auto open = all.find('(');
  return open == all.npos ? "" : all.substr(open + 1, all.size() - open - 2);
}

std::vector<Text> Operands::given_among(Text table) const {
  std::vector<Text> names;
  for (const auto text : split(table, ' ')) {
    if (const Entry entry(text); has(entry.name)) names.push_back(entry.name);
  }
  return names;
}

Result<Operands> parse_operands(Text table_text, Text text, bool starts_with_condition) {
  if (!is_balanced(text)) return wrong("FIELD", "A PARENTHESIS OR AN APOSTROPHE HAS NO MATCH");
  const Table table(table_text);
  Operands operands;
  std::size_t position = 0;
  for (const auto& item_text : items_of(text, starts_with_condition)) {
    Item item(item_text);
    const auto is_named = [&](const Entry& entry) { return entry.name == item.keyword; };
    if (starts_with_condition && position == 0 && std::ranges::none_of(table.entries, is_named)) {
      item.keyword = {};
      item.value = item_text;
    }
    if (++position; item_text.empty()) continue;
    auto found = table.entry_for(item, position - 1);
    if (!found) return found.error();
    const Entry& entry = **found;
    if (operands.find(entry.name)) return wrong(upper_case(entry.name), "GIVEN TWICE");
    Operands::Given given{entry.name, std::string(item.value), {}};
    for (const auto& value : entry.takes_list ? list_of(item.value) : std::vector(!item.value.empty(), given.whole)) {
      auto good = entry.form.empty() ? std::string(entry.name) : checked(entry, value);
      if (!good) return good.error();
      given.values.push_back(*good);
    }
    if (entry.idle && !given.values.empty() && given.values[0] != entry.form.substr(0, entry.form.find('|')))
      operands.idle.push_back(upper_case(entry.name));
    operands.given_.push_back(std::move(given));
  }
  for (const auto& entry : table.entries) {
    if (entry.needed && !operands.has(entry.name)) return wrong(upper_case(entry.name), "MISSING");
  }
  return operands;
}

std::string without_passwords(Text table_text, Text text) {
  if (table_text.find('!') == table_text.npos) return std::string(text);
  const Table table(table_text);
  const auto clean = normalized(text);
  std::string shown;
  std::size_t position = 0;
  bool changed = false;
  for (const auto& item_text : items_of(clean)) {
    const Item item(item_text);
    auto entry = table.entry_for(item, position++);
    // One that has lost its comma is part of another operand.
    const bool stray = item.value.find('\'') != item.value.npos &&
                       (!is_balanced(item.value) || item.value.find('=') < item.value.find('\''));
    const bool secret = !item.value.empty() && item.value != "NONE" && (!entry || (*entry)->is_secret() || stray);
    changed |= secret;
    shown +=
        join({position == 1 ? "" : ",", secret ? join({item.keyword, item.keyword.empty() ? "P" : "=P"}) : item_text});
  }
  return changed ? shown : std::string(text);
}

// One that is a word is kept as that, so that TSO's NAME/password can give it.
std::optional<std::string> password_of(Text constant) {
  constexpr std::size_t size = 4, longest_word = 8;
  constexpr std::uint32_t highest = 0x7FFFFFFF;
  if (abbreviates(constant, "NONE")) return "";
  auto bytes = constant_of(constant);
  if (!bytes) {
    const bool negative = constant.starts_with('-');
    const auto digits = constant.substr(negative || constant.starts_with('+'));
    if (digits.empty() || digits.size() > 10 || !parse_decimal(digits.substr(digits.size() - 1))) return {};
    const auto tens =
        parse_decimal(join({"0", digits}).substr(digits.size() == 10, digits.size() - (digits.size() == 10)));
    const std::uint32_t value = tens.value_or(0) * 10 + static_cast<std::uint32_t>(digits.back() - '0');
    if (!tens || *tens > highest / 10 || value > highest + negative) return {};
    bytes = bytes_of(negative ? 0 - value : value);
  } else if (constant.starts_with('X')) {
    if (bytes->size() > size) return {};
    bytes->insert(0, size - bytes->size(), 0);
  } else {
    if (bytes->empty()) return {};
    bytes = padded(upper_case(*bytes), size);
  }
  const auto word = without_trailing_blanks(*bytes);
  if (!word.empty() && word.size() <= longest_word &&
      word.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789@#$") == word.npos)
    return std::string(word);
  if (bytes->size() > size) return {};
  return *bytes == std::string(size, 0) ? "" : hexadecimal_text(*bytes);
}

}  // namespace os::bs2000
