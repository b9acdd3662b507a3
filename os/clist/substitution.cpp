#include "os/clist/substitution.h"

#include <algorithm>
#include <cstring>

#include "os/clist/characters.h"
#include "os/clist/expression.h"

namespace os::clist {
namespace {

constexpr unsigned most_rescans = 5000, highest_level = 99;

class Cutter {
 public:
  Cutter(Pattern& pattern, Names& names) : source_(pattern.source), pieces_(pattern.pieces), names_(names) {}

  void cut(std::string_view text, unsigned depth) {
    while (!text.empty()) {
      const auto plain = text.substr(0, text.find('&'));
      if (!plain.empty()) add(Piece::Kind::Text, plain.data() - source_.data(), plain.size());
      text.remove_prefix(plain.size());
      if (!text.empty()) text = cut_symbol(text.substr(1), depth);
    }
  }

 private:
  void add(Piece::Kind kind, unsigned first = 0, unsigned count = 0, char frozen = 0) {
    pieces_.push_back({kind, frozen, first, count, nullptr});
  }

  // Takes what follows an ampersand, and returns the rest.
  std::string_view cut_symbol(std::string_view text, unsigned depth) {
    const auto name = upper_case(leading_name(text));
    if (name.empty()) {
      const bool pair = text.starts_with('&');
      text.remove_prefix(pair);
      add(pair ? Piece::Kind::Pair : Piece::Kind::Ampersand, 0, 0,
          leading_name(text).empty() ? lone_ampersand : frozen_ampersand);
      return text;
    }
    text.remove_prefix(name.size());
    if (const Function* function = text.starts_with('(') ? find_function(name) : nullptr)
      return cut_call(*function, text.substr(1), depth);
    add(Piece::Kind::Variable, names_.slot_of(name));
    return text.substr(text.starts_with('.'));
  }

  // Without its closing parenthesis, the argument is the rest of the text.
  std::string_view cut_call(const Function& function, std::string_view text, unsigned depth) {
    auto argument = text.substr(0, find_outside(text, ')'));
    const auto rest = text.substr(std::min(argument.size() + 1, text.size()));
    const auto call = pieces_.size();
    add(Piece::Kind::Call);
    pieces_[call].function = &function;
    // Substitution refuses to go this deep.
    if (depth > deepest_nesting) return rest;
    if (const auto comma = argument.find(','); function.scans == Function::Scans::Given && comma != text.npos) {
      cut(argument.substr(0, comma), depth + 1);
      pieces_[call].first = pieces_.size() - call - 1;
      argument.remove_prefix(comma + 1);
      // The argument as it is written, for level 0.
      add(Piece::Kind::Text, argument.data() - source_.data(), argument.size());
    }
    cut(argument, depth + 1);
    pieces_[call].count = pieces_.size() - call - 1;
    return rest;
  }

  std::string_view source_;
  std::vector<Piece>& pieces_;
  Names& names_;
};

}  // namespace

Pattern::Pattern(std::string text, Names& names) : source(std::move(text)) { Cutter(*this, names).cut(source, 0); }

[[gnu::always_inline]] inline bool Substitution::append(std::string_view text) {
  if (text.size() > longest_text - static_cast<std::size_t>(end_ - first_)) return state_.fault.set(problem::too_long);
  std::memmove(end_, text.data(), text.size());
  end_ += text.size();
  return true;
}

// The text may be the very characters that lie past the end.
bool Substitution::append_string(std::string_view text) {
  if (text.size() + 2 > longest_text - static_cast<std::size_t>(end_ - first_))
    return state_.fault.set(problem::too_long);
  std::memmove(end_ + 1, text.data(), text.size());
  *end_ = string_start;
  end_ += text.size() + 2;
  end_[-1] = string_end;
  return true;
}

[[gnu::noinline]] bool Substitution::append_unusual(const Variable& variable) {
  if (!variable.control) return append_string(variable.text());
  const auto value = control_value(*variable.control, state_);
  if (value.find('&') != value.npos) unresolved_ = true;
  return append(value);
}

[[gnu::noinline]] bool Substitution::append_ampersands(const Piece& piece, const Rules& rules) {
  const bool pair = piece.kind == Piece::Kind::Pair;
  if (pair && rules.pairs == Rules::Pairs::Halve) {
    unresolved_ = true;
    return append("&");
  }
  const char both[] = {piece.frozen, piece.frozen};
  return append({both, pair && rules.pairs == Rules::Pairs::Keep ? 2U : 1U});
}

bool Substitution::set_level(const Span& level, Rules& rules) {
  char* const start = end_;
  if (level.first == level.last) return state_.fault.set(problem::function_syntax, "&SYSNSUB");
  if (!expand(level, rules)) return false;
  const auto value = evaluate(since(start));
  if (!value.is_number || static_cast<unsigned>(value.number) > highest_level)
    return state_.fault.set(problem::scan_limit, value.text);
  end_ = start;
  rules = {static_cast<unsigned>(value.number), Rules::Pairs::Halve, false};
  return true;
}

[[gnu::noinline]] bool Substitution::append_call(const char* source, const Piece& call, Rules rules) {
  if (++depth_ > deepest_nesting) return state_.fault.set(problem::too_deep);
  const Function& function = *call.function;
  Span argument{source, &call + 1 + call.first, &call + 1 + call.count};
  if (function.scans == Function::Scans::One) rules = {1, Rules::Pairs::Keep, false};
  char* const start = end_;
  const bool unresolved = unresolved_;
  if (function.scans == Function::Scans::Given) {
    if (!set_level({source, &call + 1, argument.first}, rules)) return false;
    (rules.scans == 0 ? argument.last : argument.first) = argument.first + 1;
  }
  if (!expand(argument, rules)) return false;
  if (rules.scans == 0) std::replace(start, end_, '&', frozen_ampersand);
  unresolved_ = unresolved;
  --depth_;
  Call active{state_, start, since(start)};
  if (!function.apply(active)) return false;
  end_ = start;
  return active.is_string ? append_string(active.text) : append(active.text);
}

bool Substitution::scan(const Span& span, const Rules& rules) {
  unresolved_ = false;
  for (const Piece* piece = span.first; piece != span.last; ++piece) {
    if (piece->kind == Piece::Kind::Text) {
      if (!append({span.source + piece->first, piece->count})) return false;
    } else if (piece->kind == Piece::Kind::Variable) {
      const Variable& variable = (*state_.scope)[piece->first];
      if (variable.has_ampersand) unresolved_ = true;
      if (variable.quoted) used_quoted_ = true;
      const bool unusual = variable.control || (variable.quoted && keep_quoted_);
      if (!(unusual ? append_unusual(variable) : append(variable.text()))) return false;
    } else if (piece->kind == Piece::Kind::Call) {
      if (!append_call(span.source, *piece, rules)) return false;
      piece += piece->count;
    } else if (!append_ampersands(*piece, rules)) {
      return false;
    }
  }
  return true;
}

[[gnu::noinline]] bool Substitution::rescan(char* start, Rules rules) {
  while (unresolved_ && --rules.scans > 0) {
    if (++rescans_ > most_rescans) return state_.fault.set(problem::endless_scan, since(start));
    if (!state_.check_names()) return false;
    const Pattern again(std::string(since(start)), state_.names);
    end_ = start;
    if (!scan({again.source.data(), again.pieces.data(), again.pieces.data() + again.pieces.size()}, rules))
      return false;
  }
  if (unresolved_ && rules.must_end) return state_.fault.set(problem::endless_scan, since(start));
  std::replace(start, end_, '&', frozen_ampersand);
  return true;
}

bool Substitution::expand(const Span& span, const Rules& rules) {
  char* const start = end_;
  return scan(span, rules) && (!unresolved_ || rescan(start, rules));
}

bool Substitution::run(const Pattern& pattern, bool keep_quoted) {
  end_ = first_;
  depth_ = rescans_ = 0;
  keep_quoted_ = keep_quoted;
  used_quoted_ = false;
  const unsigned scans = state_.scan_limit;
  if (scans == 0) return append(pattern.source);
  // A CLIST that lowers the limit means to leave symbols as they are.
  return expand({pattern.source.data(), pattern.pieces.data(), pattern.pieces.data() + pattern.pieces.size()},
                {scans, Rules::Pairs::Freeze, scans >= usual_scan_limit});
}

std::string_view Substitution::plain(std::string_view part) {
  char* const start = first_ + (part.data() - first_);
  return {start, static_cast<std::size_t>(remove_marks(start, start + part.size()) - start)};
}

}  // namespace os::clist
