#include "os/workbench/words.h"

#include <algorithm>

namespace os::workbench {

namespace {

// Only the last wild card need ever take more, so the time is at most the product of the lengths.
template <typename Items, typename Item, typename Fits>
bool fits_with(const Items& items, const Items& pattern, const Item& wild, Fits fits) {
  std::size_t at = 0, next = 0, after_wild = 0, resume = 0;
  while (at < items.size()) {
    if (next < pattern.size() && pattern[next] == wild) {
      after_wild = ++next;
      resume = at;
    } else if (next < pattern.size() && fits(items[at], pattern[next])) {
      ++at;
      ++next;
    } else if (after_wild != 0) {
      next = after_wild;
      at = ++resume;
    } else {
      return false;
    }
  }
  while (next < pattern.size() && pattern[next] == wild) ++next;
  return next == pattern.size();
}

}  // namespace

bool fits_pattern(std::string_view text, std::string_view pattern) {
  return fits_with(text, pattern, '*', [](char have, char wanted) { return have == wanted || wanted == '%'; });
}

bool fits_level(std::string_view dsname, std::string_view level) {
  return fits_with(words(dsname, "."), words(join({level, ".**"}), "."), std::string_view("**"), fits_pattern);
}

std::string lower_case(std::string_view text) {
  constexpr std::string_view upper = "ABCDEFGHIJKLMNOPQRSTUVWXYZ", lower = "abcdefghijklmnopqrstuvwxyz";
  std::string result(text);
  for (char& character : result) {
    if (const auto at = upper.find(character); at != upper.npos) character = lower[at];
  }
  return result;
}

std::string counted(std::uint32_t count, std::string_view noun) {
  return join({decimal(count), " ", noun, count == 1 ? "" : "s"});
}

Error problem(std::string_view brief, std::string_view text) {
  return {Cause::Invalid, join({brief, {&brief_end, 1}, text})};
}

Request::Request(std::string_view line) {
  line = trimmed(line);
  verb = upper_case(line.substr(0, line.find_first_of(" '\"", 1)));
  as_typed = trimmed(line.substr(verb.size()));
  operand = upper_case(as_typed);
}

Error Request::bad_operand(std::string_view usage) const {
  return problem(operand.empty() ? "Operand missing" : "Invalid operand", join({verb, " takes ", usage, "."}));
}

Result<> Request::without_operands() const {
  if (!operand.empty()) return bad_operand("no operands");
  return Done{};
}

Result<> Request::set(bool& option) const {
  if (!operand.empty() && !is_one_of(operand, "ON OFF")) return bad_operand("ON or OFF");
  option = operand != "OFF";
  return Done{};
}

Result<> Request::toggle(bool& option) const {
  if (!operand.empty()) return set(option);
  option = !option;
  return Done{};
}

std::vector<std::string> stacked_commands(std::string_view line) {
  std::vector<std::string> commands(1);
  char quote = 0;
  for (const char character : line) {
    if (character == ';' && quote == 0) {
      commands.emplace_back();
      continue;
    }
    if (quote == 0 ? character == '\'' || character == '"' : character == quote) quote ^= character;
    commands.back() += character;
  }
  return commands;
}

}  // namespace os::workbench
