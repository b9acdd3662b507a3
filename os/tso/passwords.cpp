#include "os/tso/passwords.h"

#include <algorithm>

#include "os/tso/logon_syntax.h"
#include "os/tso/scan.h"

namespace os::tso {
namespace {

constexpr auto nowhere = std::string_view::npos;

bool abbreviates(std::string_view word, std::string_view list) { return list.find(join({" ", word})) != nowhere; }

// A command, and the parts of it that views into `text` stand for.
class Sheet {
 public:
  explicit Sheet(std::string_view command) : text(command), shown(command) {}

  void blot(std::string_view part) {
    if (part != "*") shown.replace(part.data() - text.data(), part.size(), blotted(part));
  }
  // Parentheses too.
  void blot_whole(std::string_view part) { shown.replace(part.data() - text.data(), part.size(), part.size(), 'X'); }

  const std::string_view text;
  std::string shown;
};

std::vector<std::string_view> items_of(std::string_view text) {
  std::vector<std::string_view> items;
  for (auto at = after_separators(text, 0); at < text.size(); at = after_separators(text, at + items.back().size())) {
    const auto end =
        text[at] == '(' ? std::min(closing_parenthesis(text, at), text.size() - 1) + 1 : after_item(text, at);
    items.push_back(text.substr(at, end - at));
  }
  return items;
}

std::string keyword_of(std::string_view item) { return upper_case(item.substr(0, item.find('('))); }

// What is in its parentheses, or all of it.
std::string_view value_of(std::string_view item) {
  const auto open = item.find('(');
  return open == nowhere ? item : item.substr(open + 1, item.size() - open - 1 - item.ends_with(')'));
}

// The second node is a password, and so is DATA at that level. So may be whatever is in the wrong place.
void blot_account(Sheet& sheet, char verb, std::string_view operands) {
  const auto items = items_of(operands);
  if (items.empty()) return;
  const bool enclosed = items[0].starts_with('(');
  const auto nodes = items_of(value_of(items[0]));
  if (nodes.size() > 1) sheet.blot(nodes[1]);
  if (!enclosed && items.size() > 1 && items[1].find('(') == nowhere) sheet.blot(items[1]);
  if (enclosed && nodes.size() != (verb == 'C' ? 2U : 1U)) return;
  bool is_value = false;  // Of a keyword that stands apart from it.
  for (std::size_t index = 1; index < items.size(); ++index) {
    const auto word = keyword_of(items[index]);
    if (!word.empty()) is_value = word.size() > 1 && abbreviates(word, " SIZE UNIT MAXSIZE USERDATA PERFORM DEST");
    if (is_value || word.size() == items[index].size()) continue;
    const auto values = items_of(value_of(items[index]));
    sheet.blot(verb == 'A' && !values.empty() ? values[0] : value_of(items[index]));
  }
}

void blot_protect(Sheet& sheet, std::string_view operands) {
  const auto items = items_of(operands);
  for (std::size_t index = 1; index < items.size(); ++index) {
    const auto word = keyword_of(items[index]);
    const bool bare = word.size() == items[index].size();
    if (bare ? !abbreviates(word, " ADD REPLACE DELETE LIST PWREAD NOPWREAD PWWRITE NOWRITE DATA")
             : word.size() < 2 || !abbreviates(word, " DATA"))
      sheet.blot(value_of(items[index]));
  }
}

// A LOGON password may have any character but a blank or a comma.
void blot_logon(Sheet& sheet, std::string_view operands) {
  if (const auto fields = tss_logon_fields(operands)) return sheet.blot_whole(fields->back());
  for (auto slash = operands.find('/'); slash != nowhere; slash = operands.find('/')) {
    operands.remove_prefix(slash + 1);
    const auto password = operands.substr(0, operands.find_first_of(" ,"));
    sheet.blot_whole(password);
    operands.remove_prefix(password.size());
  }
}

// Those that IDCAMS gives a VSAM object.
void blot_keywords(Sheet& sheet, std::string_view operands) {
  const auto capitals = upper_case(operands);
  for (auto at = capitals.find("PW"); at != nowhere; at = capitals.find("PW", at + 2)) {
    const auto start = capitals.find_last_of(" ,(", at) + 1, open = after_separators(capitals, at + 2);
    if (open < capitals.size() && capitals[open] == '(' &&
        is_one_of(capitals.substr(start, at - start), "MASTER MR CONTROL CTL UPDATE UPD READ RD"))
      sheet.blot(operands.substr(open, operands.find(')', open) - open));
  }
}

// Even an invalid one, but no date.
bool ends_in_name(std::string_view text) {
  const auto name = text.substr(text.find_last_of(" ,\t(/") + 1);
  return name.find_first_not_of("0123456789") != nowhere;
}

struct Verb {
  explicit Verb(std::string_view command) {
    command.remove_prefix(after_separators(command, 0));
    name = upper_case(command.substr(0, command.find_first_of(" ,\t(/'")));
    operands = command.substr(name.size());
  }

  std::string name;
  std::string_view operands;
};

}  // namespace

bool in_account_mode = false;

std::string blotted(std::string_view text) {
  std::string shown(text);
  for (char& character : shown) {
    if (!is_separator(character) && character != '(' && character != ')') character = 'X';
  }
  return shown;
}

std::string without_name_passwords(std::string_view text) {
  Sheet sheet(text);
  if (text.find('/') == nowhere) return sheet.shown;
  for (std::size_t at = 0, next = 0; at < text.size(); at = next) {
    next = std::max({at + 1, after_comment(text, at), after_quoted(text, at)});
    if (text[at] == '\'') {
      // It belongs behind the apostrophes, but is often put inside.
      const auto inside = text.substr(at + 1, text.find('\'', at + 1) - at - 1);
      const auto name = upper_case(inside.substr(0, inside.find_first_of("(/")));
      if (inside.find('/') != nowhere && name.find('.') != nowhere && is_data_set_name(name))
        sheet.blot(inside.substr(inside.find('/') + 1));
    } else if (text[at] == '/' && next == at + 1 && ends_in_name(text.substr(0, at))) {
      next = std::min(text.find_first_of(" ,\t)", at), text.size());
      sheet.blot_whole(text.substr(at + 1, next - at - 1));
    }
  }
  return sheet.shown;
}

std::string data_without_passwords(std::string_view line) {
  Sheet sheet(line);
  if (const Verb verb(line); verb.name == "LOGON") blot_logon(sheet, verb.operands);
  constexpr std::string_view keyword = "PASSWORD=";
  if (const auto at = line.starts_with("//") ? upper_case(line).find(keyword) : nowhere; at != nowhere) {
    const auto rest = line.substr(at + keyword.size());
    sheet.blot_whole(rest.substr(0, rest.find_first_of(" ,")));
  }
  return sheet.shown;
}

std::string without_passwords(std::string_view command) {
  const auto [name, operands] = Verb(command);
  if (name.empty() || name == "LOGON") return data_without_passwords(command);
  // The rest of these lines of EDIT is text.
  if (parse_decimal(name) || is_one_of(name, "* INSERT IN")) {
    const auto text = operands.substr(std::min(operands.find_first_not_of(' '), operands.size()));
    return join({command.substr(0, command.size() - text.size()), data_without_passwords(text)});
  }
  Sheet sheet(command);
  const bool has_nodes = trimmed(operands).starts_with('(');
  if (in_account_mode ? !name.starts_with('%') && !is_one_of(name, "HELP H")
                      : name == "ADD" || (has_nodes && is_one_of(name, "A CHANGE"))) {
    blot_account(sheet, name[0], operands);
    return sheet.shown;
  }
  if (is_one_of(name, "CHANGE C FIND F")) return sheet.shown;
  sheet.shown = without_name_passwords(command);
  name == "PROTECT" || name == "PROT" ? blot_protect(sheet, operands) : blot_keywords(sheet, operands);
  return sheet.shown;
}

std::string Echo::shown(std::string_view line) {
  if (command_.empty() || command_.size() > form::longest_command) command_ = "-";
  const auto known = command_.size() - 1;
  append_continuation(command_, line);
  const auto added = command_.size() - known, sign = std::size_t{added != 0 && continues(command_)};
  std::string shown(line);
  shown.replace(without_trailing_blanks(line).size() - added, added - sign,
                without_passwords(std::string_view(command_).substr(0, command_.size() - sign)).substr(known));
  if (sign == 0) command_.clear();
  return shown;
}

}  // namespace os::tso
