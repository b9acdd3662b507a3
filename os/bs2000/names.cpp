#include "os/bs2000/names.h"

#include "os/bs2000/operands.h"

namespace os::bs2000 {
namespace {

constexpr std::size_t qualifier_size = 8, longest_pattern = 80, deepest_list = 8;
constexpr Text system_user = "SYS1";

bool starts_with_digit(Text text) { return parse_decimal(text.substr(0, 1)).has_value(); }

// Bit n stands for the first n characters of the name.
using Places = std::uint64_t;

Places after(Text pattern, Text name, Places places, std::size_t depth);

Places after_choice(Text choice, Text name, Places places, std::size_t depth) {
  const auto colon = choice.find(':');
  if (colon == choice.npos) return after(choice, name, places, depth + 1);
  const auto low = trimmed(choice.substr(0, colon)), high = trimmed(choice.substr(colon + 1));
  Places reached = 0;
  for (std::size_t start = 0; start <= name.size(); ++start) {
    if (!(places >> start & 1)) continue;
    for (auto size = std::min(low.size(), high.size()); size <= std::max(low.size(), high.size()); ++size) {
      if (const auto piece = name.substr(start, size); piece.size() == size && low <= piece && piece <= high)
        reached |= Places{1} << (start + size);
    }
  }
  return reached;
}

Places after(Text pattern, Text name, Places places, std::size_t depth) {
  const Places all = (Places{2} << name.size()) - 1;
  for (; !pattern.empty() && places != 0; pattern.remove_prefix(1)) {
    Places reached = 0;
    if (pattern[0] == '*') {
      reached = all & ~((places & (0 - places)) - 1);
    } else if (pattern[0] == '<') {
      std::size_t close = 0;
      for (int open = 0; close < pattern.size() && (open += (pattern[close] == '<') - (pattern[close] == '>')) != 0;)
        ++close;
      if (close == pattern.size() || depth == deepest_list) return 0;
      for (const auto& choice : items_of(pattern.substr(1, close - 1)))
        reached |= after_choice(choice, name, places, depth);
      pattern.remove_prefix(close);
    } else {
      for (std::size_t at = 0; at < name.size(); ++at) {
        if (pattern[0] == '/' || pattern[0] == name[at]) reached |= places & Places{1} << at;
      }
      reached <<= 1;
    }
    places = reached;
  }
  return places;
}

// Otherwise no name would fit, and behind a hyphen every name.
bool has_sound_lists(Text pattern) {
  std::size_t depth = 0;
  for (const char character : pattern) {
    if (character == '<' && depth++ == deepest_list) return false;
    if (character == '>' && depth-- == 0) return false;
  }
  return depth == 0;
}

Result<> take_suffix(Pattern& pattern, Text suffix) {
  const auto number = parse_decimal(suffix.substr(!suffix.empty()));
  if (suffix.starts_with('*') && number && *number >= 1 && *number <= 9999) {
    pattern.generation = *number;
  } else if ((suffix.starts_with('+') || suffix.starts_with('-')) && number && *number <= 99) {
    pattern.relative = static_cast<std::int32_t>(*number) * (suffix[0] == '-' ? -1 : 1);
  } else if (suffix == "0") {
    pattern.relative = 0;
  } else if (is_simple_name(suffix)) {
    pattern.member = suffix;
  } else {
    return wrong(suffix, "A GENERATION IS *1 TO *9999 OR -99 TO +99, AND A MEMBER HAS 1 TO 8 CHARACTERS");
  }
  return Done{};
}

}  // namespace

Path Path::of_data_set(Text dsname) {
  Path path;
  std::size_t last_size = 0;
  for (const auto qualifier : split(dsname, '.')) {
    if (path.user.empty()) {
      path.user = qualifier;
      continue;
    }
    const bool goes_on = last_size == qualifier_size && qualifier.starts_with('@') && qualifier.size() > 1;
    if (!path.name.empty() && !goes_on) path.name += '.';
    path.name += qualifier.substr(goes_on || (qualifier.starts_with('#') && starts_with_digit(qualifier.substr(1))));
    last_size = qualifier.size();
  }
  return path;
}

std::string Path::dsname() const {
  auto text = user;
  for (const auto subname : split(name, '.')) {
    for (auto rest = join({starts_with_digit(subname) ? "#" : "", subname});; rest.replace(0, qualifier_size, "@")) {
      text += "." + rest.substr(0, qualifier_size);
      if (rest.size() <= qualifier_size) break;
    }
  }
  return generation == 0 ? text : join({text, ".G", decimal(generation, 4), "V00"});
}

std::string Path::title() const {
  const auto suffix = generation != 0 ? "*" + decimal(generation, 4) : member;
  return join({":", catalog_id, ":$", user, ".", name, suffix.empty() ? "" : join({"(", suffix, ")"})});
}

bool Pattern::is_single() const {
  return !name.empty() && !name.ends_with('.') && !name.starts_with('-') && name.find_first_of("*/<") == name.npos;
}

bool Pattern::fits(Text other_name) const {
  const bool negated = name.starts_with('-');
  const auto whole = join({Text(name).substr(negated), name.empty() || name.ends_with('.') ? "*" : ""});
  return (after(whole, other_name, 1, 0) >> other_name.size() & 1) != negated;
}

Result<Pattern> parse_pattern(Text text, Text own_user, Text temporary) {
  const auto typed = text;
  Pattern pattern{{std::string(own_user), {}}};
  if (text.starts_with(':')) {
    const auto id = text.substr(1, text.find(':', 1) - 1);
    if (id.size() + 1 == text.size() || !Pattern{{{}, std::string(id)}}.fits(catalog_id))
      return wrong(typed, "THE ONE CATALOG ID IS :A:");
    text.remove_prefix(id.size() + 2);
  }
  if (const auto open = text.find('('); open != text.npos && text.ends_with(')')) {
    TRY(take_suffix(pattern, trimmed(text.substr(open + 1, text.size() - open - 2))));
    text = trimmed(text.substr(0, open));
  }
  if (text.starts_with('$')) {
    const auto period = text.find('.');
    const auto user = period == text.npos ? "" : text.substr(1, period - 1);
    pattern.user = user.empty() || user == "TSOS" ? system_user : user;
    if (!is_simple_name(pattern.user)) return wrong(typed, "THE USER ID IS INVALID");
    pattern.name = text.substr(period == text.npos ? 1 : period + 1);
  } else {
    pattern.name = text.starts_with('#') ? join({temporary, text.substr(1)}) : text;
  }
  if (pattern.user.empty()) return refuse({"A JOB WITH NO AUTHORITY HAS NO FILES OR JOB VARIABLES"});
  if (pattern.is_single() ? !is_file_name(pattern.name) : typed.size() > longest_pattern)
    return wrong(typed, "A NAME HAS UP TO 41 LETTERS, DIGITS, @#$, AND PERIODS OR HYPHENS WITHIN");
  if (!has_sound_lists(pattern.name)) return wrong(typed, "EACH < NEEDS ITS >, AND THEY NEST AT MOST 8 DEEP");
  return pattern;
}

}  // namespace os::bs2000
