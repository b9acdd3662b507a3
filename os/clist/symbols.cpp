#include "os/clist/symbols.h"

#include <algorithm>

#include "os/clist/expression.h"

namespace os::clist {
namespace {

constexpr unsigned deepest_nesting = 100, longest_text = 32767;
constexpr std::string_view name_characters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789@#$_abcdefghijklmnopqrstuvwxyz";
constexpr std::string_view functions[] = {"STR", "EVAL", "LENGTH", "SUBSTR", "DATATYPE"};
constexpr std::string_view unsupported_functions[] = {"NRSTR", "SYSCAPS", "SYSDSN", "SYSINDEX", "SYSLC", "SYSNSUB"};

std::string as_string(std::string_view text) { return string_start + without_marks(text) + string_end; }

// first[:last],text
Result<std::string> substring(std::string_view argument) {
  const auto comma = argument.find(',');
  const auto range = argument.substr(0, comma);
  const auto colon = range.find(':');
  auto first = evaluate_integer(range.substr(0, colon)), last = evaluate_integer(range.substr(colon + 1));
  if (!first || !last) return first ? last.error() : first.error();
  const auto text = without_marks(argument.substr(comma + 1));
  if (comma == argument.npos || *first < 1 || *last < *first || static_cast<std::size_t>(*last) > text.size()) {
    return Error{Cause::Invalid, join({"THE RANGE IS OUTSIDE THE STRING: &SUBSTR(", without_marks(argument), ")"})};
  }
  return as_string(text.substr(*first - 1, *last - *first + 1));
}

}  // namespace

void Symbols::set_last_code(std::uint32_t code) {
  variables_["LASTCC"] = decimal(code);
  if (code > parse_decimal(variables_["MAXCC"]).value_or(0)) variables_["MAXCC"] = decimal(code);
}

std::string Symbols::value_of(const std::string& name) {
  if (auto found = variables_.find(name); found != variables_.end()) return found->second;
  if (!name.starts_with("SYS")) return {};
  const auto session = environment_.session();
  const auto& now = session.now;
  if (name == "SYSUID" || name == "SYSPREF") return std::string(session.user.view());
  if (name == "SYSENV") return session.foreground ? "FORE" : "BACK";
  if (name == "SYSTIME") return join({decimal(now.hour, 2), ":", decimal(now.minute, 2), ":", decimal(now.second, 2)});
  if (name == "SYSDATE")
    return as_string(join({decimal(now.month, 2), "/", decimal(now.day, 2), "/", decimal(now.year % 100, 2)}));
  return {};
}

Result<std::string> Symbols::call(std::string_view function, std::string_view argument) {
  if (function == "STR") return as_string(argument);
  if (function == "SUBSTR") return substring(argument);
  auto value = evaluate(argument);
  if (function == "DATATYPE") return std::string(value && parse_integer(without_marks(*value)) ? "NUM" : "CHAR");
  if (function == "EVAL" || !value) return value;
  return decimal(without_marks(*value).size());
}

Result<std::string> Symbols::substitute(std::string_view text, unsigned depth) {
  if (depth == deepest_nesting) return Error{Cause::Invalid, "FUNCTIONS ARE NESTED MORE THAN 100 DEEP"};
  std::string result;
  for (auto ampersand = text.find('&'); ampersand != text.npos; ampersand = text.find('&')) {
    result += text.substr(0, ampersand);
    text.remove_prefix(ampersand + 1);
    const auto name = upper_case(text.substr(0, text.find_first_not_of(name_characters)));
    text.remove_prefix(name.size());
    if (name.empty()) {
      // Before a name && is one ampersand; alone it means AND.
      result += '&';
      if (text.size() > 1 && text[0] == '&' && name_characters.find(text[1]) != text.npos) text.remove_prefix(1);
    } else if (text.starts_with('(') && std::ranges::find(functions, name) != std::end(functions)) {
      const auto close = closing_parenthesis(text, 0);
      auto argument = substitute(text.substr(1, close - 1), depth + 1);
      if (!argument) return argument;
      auto value = call(name, *argument);
      if (!value) return value;
      result += *value;
      text.remove_prefix(std::min(close, text.size() - 1) + 1);
    } else if (text.starts_with('(') &&
               std::ranges::find(unsupported_functions, name) != std::end(unsupported_functions)) {
      return Error{Cause::Invalid, join({"&", name, " IS NOT SUPPORTED"})};
    } else {
      result += value_of(name);
      if (text.starts_with('.')) text.remove_prefix(1);
    }
    if (result.size() > longest_text) return Error{Cause::Invalid, "THE STATEMENT GROWS PAST 32767 CHARACTERS"};
  }
  return result += text;
}

}  // namespace os::clist
