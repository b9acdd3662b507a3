#include "os/idcams/batch/stream.h"

#include "os/idcams/messages.h"
#include "os/tso/passwords.h"
#include "os/tso/scan.h"

namespace os::idcams {
namespace {

using namespace tso;

constexpr ReturnCode severe = 16;
constexpr unsigned deepest = 20;

constexpr Operand parm_syntax[] = {
    keyword("MARGINS", form::number(1, 255).up_to(2), "The first and last columns of the commands.").alias("MAR"),
    idle("TEST", form::word(255).list(), "There are no traces or dumps."),
    idle("GRAPHICS", form::word(255).list(), "The printer has every character.")};

constexpr std::string_view vsam_verbs =
    "BLDINDEX BIX CNVTCAT CNVTC EXPORT EXP EXPORTRA XPRA IMPORT IMP IMPORTRA MPRA LISTCRA LISTR RESETCAT RCAT VERIFY "
    "VFY";

// The outcomes of a comparison for which an operator holds.
constexpr unsigned less = 1, equal = 2, greater = 4;
constexpr std::pair<std::string_view, unsigned> operators[] = {{">=", greater | equal},
                                                               {"<=", less | equal},
                                                               {"¬=", less | greater},
                                                               {"^=", less | greater},
                                                               {"=", equal},
                                                               {">", greater},
                                                               {"<", less},
                                                               {"EQ", equal},
                                                               {"NE", less | greater},
                                                               {"GT", greater},
                                                               {"LT", less},
                                                               {"GE", greater | equal},
                                                               {"LE", less | equal}};

// Takes `word` off the front of the text, if it is there.
bool take(std::string_view& text, std::string_view word) {
  text.remove_prefix(after_separators(text, 0));
  if (upper_case(text.substr(0, word.size())) != word) return false;
  text.remove_prefix(word.size());
  return true;
}

// LASTCC > 4, or MAXCC = 0
struct Relation {
  bool highest = false;
  unsigned outcomes = 0;
  ReturnCode number = 0;
};

std::optional<Relation> take_relation(std::string_view& text) {
  Relation relation;
  relation.highest = take(text, "MAXCC");
  if (!relation.highest && !take(text, "LASTCC")) return {};
  for (const auto& [sign, outcomes] : operators) {
    if (relation.outcomes == 0 && take(text, sign)) relation.outcomes = outcomes;
  }
  text = trimmed(text);
  const auto digits = text.substr(0, text.find_first_not_of("0123456789"));
  const auto number = parse_decimal(digits);
  if (relation.outcomes == 0 || !number) return {};
  text.remove_prefix(digits.size());
  relation.number = std::min(*number, severe);
  return relation;
}

Error improper(std::string_view rule) { return refusal(note::improper_modal, {rule}); }

}  // namespace

Result<std::string> Stream::read_statement() {
  std::string text;
  Echo echo;
  for (bool first = true;; first = false) {
    auto card = deck_.read_card();
    if (card.at_end() && !first) return without_comments(text.substr(0, text.size() - 1));
    if (!card) return card;
    const auto left = std::min(left_margin_ - 1, card->size()), width = right_margin_ - left;
    deck_.write_line(
        without_trailing_blanks(std::string(*card).replace(left, width, echo.shown(card->substr(left, width)))));
    card->resize(right_margin_, ' ');
    const auto inside = std::string_view(*card).substr(left_margin_ - 1);
    if (left_margin_ == 2 && card->front() != ' ')
      deck_.say(message::no_effect, {"THE CHARACTER IN COLUMN 1", "COMMANDS START IN COLUMN 2"});
    if (first) {
      text = without_trailing_blanks(inside);
    } else {
      append_continuation(text, join({" ", inside}));
    }
    if (text.size() > form::longest_command) return improper("A COMMAND HAS AT MOST 32767 CHARACTERS");
    // The sign may stand before a comment, or inside one that goes on.
    const std::string bare(without_trailing_blanks(without_comments(text)));
    if (continues(bare)) text = bare;
    if (!continues(text)) return bare.substr(0, bare.size() - bare.ends_with(';'));
  }
}

std::optional<std::string> Stream::next_statement() {
  while (!ended_ && highest_code_ < severe) {
    if (read_ahead_) return std::exchange(read_ahead_, {});
    auto text = read_statement();
    if (text && after_separators(*text, 0) < text->size()) return *text;
    ended_ = !text;
    if (text || text.at_end()) continue;
    deck_.report(text.error());
    set_code(severe);
  }
  return {};
}

void Stream::set_code(ReturnCode code) {
  last_code_ = code;
  highest_code_ = std::max(highest_code_, code);
}

void Stream::bypass(const Error& error) {
  deck_.report(error);
  deck_.tell(note::bypassed);
  set_code(failure);
}

void Stream::function(const CommandLine& line) {
  const Command* command = find_command(commands_, line.name);
  if (!command) {
    return bypass(is_one_of(line.name, vsam_verbs)
                      ? refusal(message::unsupported_because, {line.name, "THERE IS NO VSAM YET"})
                      : refusal(note::unknown_verb, {line.name}));
  }
  auto operands = parse_operands(command->syntax, line.operands, deck_);
  if (!operands) return bypass(operands.error());
  auto code = command->run(deck_, *operands);
  if (!code) deck_.report(code.error());
  set_code(code ? *code : failure);
  deck_.say(code ? note::completed : note::terminated, {decimal(last_code_)});
  deck_.write_line({});
}

void Stream::set_parameters(std::string_view text) {
  auto operands = parse_operands(parm_syntax, text, deck_);
  if (!operands) return bypass(operands.error());
  const auto left = operands->number("MARGINS", left_margin_), right = operands->number("MARGINS", right_margin_, 1);
  if (left >= right) return bypass(improper("THE LEFT MARGIN MUST BE BEFORE THE RIGHT"));
  left_margin_ = left;
  right_margin_ = right;
}

Result<> Stream::set(std::string_view text, bool active) {
  const auto relation = take_relation(text);
  if (!relation || relation->outcomes != equal || !trimmed(text).empty())
    return improper("SET NEEDS LASTCC OR MAXCC, AN EQUAL SIGN AND A NUMBER");
  if (active && relation->highest) highest_code_ = relation->number;
  if (active && !relation->highest) set_code(relation->number);
  return Done{};
}

Result<> Stream::if_statement(std::string_view text, bool active, unsigned depth) {
  const bool enclosed = take(text, "(");
  const auto relation = take_relation(text);
  if (!relation || (enclosed && !take(text, ")")) || !take(text, "THEN"))
    return improper("IF NEEDS LASTCC OR MAXCC, A COMPARISON, A NUMBER AND THEN");
  const auto code = relation->highest ? highest_code_ : last_code_;
  const bool holds = relation->outcomes & (code < relation->number ? less : code == relation->number ? equal : greater);
  if (CommandLine(text).name == "ELSE") {
    read_ahead_ = text;
  } else {
    TRY(statement(text, active && holds, depth));
  }
  auto next = next_statement();
  if (next && CommandLine(*next).name == "ELSE") return statement(CommandLine(*next).operands, active && !holds, depth);
  read_ahead_ = std::move(next);
  return Done{};
}

Result<> Stream::do_group(std::string_view text, bool active, unsigned depth) {
  if (!trimmed(text).empty()) read_ahead_ = text;
  while (auto next = next_statement()) {
    if (CommandLine(*next).name == "END") return Done{};
    TRY(statement(*next, active, depth));
  }
  return highest_code_ == severe || cancelled_ ? Result<>(Done{}) : improper("DO HAS NO END");
}

Result<> Stream::statement(std::string_view text, bool active, unsigned depth) {
  const CommandLine line(text);
  const auto& verb = line.name;
  if (verb == "IF" || verb == "DO") {
    if (depth >= deepest) return improper("IF AND DO ARE NESTED TOO DEEP");
    return verb == "IF" ? if_statement(line.operands, active, depth + 1) : do_group(line.operands, active, depth + 1);
  }
  if (verb == "SET") return set(line.operands, active);
  if (verb == "THEN" || verb == "ELSE") return improper(verb + " HAS NO IF");
  if (verb == "END") return improper("END HAS NO DO");
  if (verb.empty()) return Done{};
  if (!active) {
    deck_.tell(note::not_run);
  } else if (verb == "CANCEL") {
    ended_ = cancelled_ = true;
  } else if (verb == "PARM") {
    set_parameters(line.operands);
  } else {
    function(line);
  }
  return Done{};
}

ReturnCode Stream::run(std::string_view parm) {
  set_parameters(parm);
  while (auto text = next_statement()) {
    if (auto done = statement(*text, true, 0); !done) {
      deck_.report(done.error());
      set_code(severe);
    }
  }
  if (!ended_ || cancelled_) deck_.tell(note::rest_ignored);
  deck_.say(note::finished, {decimal(highest_code_)});
  return highest_code_;
}

}  // namespace os::idcams
