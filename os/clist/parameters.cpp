// PROC, and the statements that share variables.
#include <algorithm>

#include "os/clist/characters.h"
#include "os/clist/interpreter.h"

namespace os::clist {
namespace {

Error invalid(std::initializer_list<std::string_view> text) { return {Cause::Invalid, join(text)}; }

std::string_view without_ampersand(std::string_view name) { return name.substr(name.starts_with('&')); }

bool is_name(std::string_view text) { return !text.empty() && leading_name(text) == text; }

// A keyword and its parenthesis are one word, even with blanks between them.
std::vector<std::string> joined_keywords(std::vector<std::string> words, std::size_t first) {
  for (auto index = first + 1; index < words.size(); ++index) {
    if (!words[index].starts_with('(') || words[index - 1].ends_with(')')) continue;
    words[index - 1] += words[index];
    words.erase(words.begin() + index--);
  }
  words.erase(words.begin(), words.begin() + std::min(first, words.size()));
  return words;
}

}  // namespace

Result<> Interpreter::bind(std::string_view arguments) {
  const bool has_proc = end_ > 0 && statements_[0].verb == Verb::Proc;
  next_ = has_proc;
  return bind(has_proc ? std::string_view(statements_[0].operands) : "0", arguments);
}

Result<> Interpreter::bind(std::string_view declaration, std::string_view arguments) {
  const auto declared = operand_words(declaration), given = operand_words(arguments);
  const auto count = declared.empty() ? std::nullopt : parse_decimal(declared[0]);
  if (!count || *count >= declared.size())
    return invalid({"PROC NEEDS THE NUMBER OF POSITIONAL PARAMETERS, AND THEIR NAMES"});
  for (std::size_t index = 0; index < *count; ++index) {
    const auto name = upper_case(without_ampersand(declared[index + 1]));
    if (!is_name(name)) return invalid({"PROC HAS AN INVALID NAME, ", name});
    std::optional<std::string> value = index < given.size() ? given[index] : "";
    while (value && trimmed(*value).empty()) value = environment().prompt("POSITIONAL PARAMETER " + name);
    if (!value) return invalid({"MISSING POSITIONAL PARAMETER ", name});
    if (!state_.assign(name, folded(trimmed(*value)))) return invalid({state_.fault.text()});
  }
  std::vector<Keyword> keywords;
  for (const auto& word : joined_keywords(declared, *count + 1)) {
    const auto& keyword = keywords.emplace_back(without_ampersand(word));
    if (!is_name(keyword.name)) return invalid({"PROC HAS AN INVALID NAME, ", word});
    if (!state_.assign(keyword.name, keyword.value)) return invalid({state_.fault.text()});
  }
  for (auto& word : joined_keywords(given, *count)) TRY(bind_keyword(keywords, std::move(word)));
  return Done{};
}

Result<> Interpreter::bind_keyword(const std::vector<Keyword>& keywords, std::string given) {
  Keyword used(given);
  const auto abbreviated = [&](const Keyword& keyword) { return keyword.name.starts_with(used.name); };
  auto found = std::ranges::find(keywords, used.name, &Keyword::name);
  const auto candidates = std::ranges::count_if(keywords, abbreviated);
  if (found == keywords.end() && candidates == 1) found = std::ranges::find_if(keywords, abbreviated);
  if (found == keywords.end() || (used.has_value && !found->has_value))
    return invalid({found == keywords.end() && candidates > 1 ? "AMBIGUOUS" : "INVALID", " KEYWORD, ", given});
  if (found->has_value && !used.has_value) {
    const auto value = environment().prompt("VALUE FOR KEYWORD " + found->name);
    if (!value) return invalid({"MISSING VALUE FOR KEYWORD ", found->name});
    used.value = unquoted(trimmed(*value));
  }
  if (state_.assign(found->name, found->has_value ? folded(used.value) : found->name)) return Done{};
  return invalid({state_.fault.text()});
}

// The ampersand before a name is optional. Any other in it starts a symbol.
bool Interpreter::names_of(const Statement& statement, std::vector<std::string>& names) {
  if (!state_.check_names()) return false;
  for (const auto& word : words(statement.operands, " ,")) {
    auto name = upper_case(without_ampersand(word));
    if (name.find('&') != name.npos) {
      if (!substitution_.run(Pattern(name, state_.names))) return false;
      name = upper_case(substitution_.plain(substitution_.text()));
    }
    if (!is_name(name)) return state_.fault.set(problem::variable_name, word);
    names.push_back(std::move(name));
  }
  return true;
}

bool Interpreter::share(const Statement& statement) {
  std::vector<std::string> names;
  if (!names_of(statement, names)) return false;
  auto& globals = state_.family.globals;
  if (statement.verb == Verb::Global && globals.empty()) owns_globals_ = true;
  for (const auto& name : names) {
    const auto slot = state_.names.slot_of(name);
    Variable* shared = &(*state_.scope)[slot];
    if (statement.verb == Verb::NamedGlobal) {
      if (std::ranges::find(named_globals_, slot) == named_globals_.end()) named_globals_.push_back(slot);
      shared = &frames_[0]->scope[slot];
    } else if (statement.verb == Verb::Reference) {
      const auto callers_name = upper_case(shared->text());
      Scope* const callers = state_.scope == &frames_.back()->scope ? frames_.back()->callers_scope : nullptr;
      if (!callers || !is_name(callers_name)) return state_.fault.set(problem::no_reference, name);
      shared = &(*callers)[state_.names.slot_of(callers_name)];
    } else {
      // Positions count on through all the GLOBAL statements of a CLIST.
      const std::size_t position = std::ranges::find(global_slots_, slot) - global_slots_.begin();
      if (position == globals.size() && !owns_globals_) return state_.fault.set(problem::globals, name);
      if (position == global_slots_.size()) global_slots_.push_back(slot);
      // A parameter that is made global keeps its value.
      if (position == globals.size()) globals.emplace_back(std::make_unique<Variable>(*shared))->control = nullptr;
      shared = globals[position].get();
    }
    state_.scope->share(slot, *shared);
  }
  return true;
}

}  // namespace os::clist
