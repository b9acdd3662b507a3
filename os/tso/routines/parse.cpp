// IKJPARS. As in the TMP's own parser, a default or the answer to a prompt goes into the text and is parsed there.
#include <algorithm>

#include "os/tso/passwords.h"
#include "os/tso/routines/control_list.h"
#include "os/tso/routines/routines.h"
#include "os/tso/scan.h"

namespace os::tso {
namespace {

using Kind = ControlEntry::Kind;
using Type = ControlEntry::Type;
using Field = std::vector<ControlEntry>;

constexpr ReturnCode incomplete = 4, invalid_list = 12, ended_by_exit = 20;

struct ParseList {
  std::uint32_t control_list, answer, buffer, work_area;
};

struct ControlListHeader {
  std::uint16_t length, answer_length, first_keyword;
};

struct ExitList {
  std::uint32_t descriptor, work_area, second_level;
};

class CommandParser : OperandCursor {
 public:
  CommandParser(Program& program, const ParseList& list, ControlListHeader header)
      : OperandCursor(program.line_at(list.buffer)),
        answer(program, header.answer_length),
        program_(program),
        session_(program.mode),
        work_area_(list.work_area),
        control_list_(program.bytes_at(list.control_list, header.length)) {
    at_ = std::min<std::size_t>(program.load<LineHeader>(list.buffer).offset, text_.size());
  }

  // `code` tells a failure's kind.
  Result<> field(std::size_t place) {
    constexpr unsigned deepest = 16;
    auto entries =
        depth_ > deepest ? refusal("SUBFIELDS ARE NESTED MORE THAN 16 DEEP", {}) : field_at(control_list_, place);
    if (!entries) return bad_list(entries.error().text);
    for (const auto& entry : *entries) {
      if (entry.kind == Kind::Keyword) program_.store(address_of(entry), bytes_of<std::uint16_t>(0));
      if (entry.kind == Kind::Positional || entry.kind == Kind::Identifier)
        TRY(positional(entry, &entry == &entries->back()));
    }
    while (!at_end()) TRY(keyword(*entries));
    for (const auto& entry : *entries) {
      if (entry.kind != Kind::Keyword || entry.text.empty() || program_.load<std::uint16_t>(address_of(entry)) != 0)
        continue;
      TRY(insert(entry.text));
      while (!at_end()) TRY(keyword(*entries));
    }
    return Done{};
  }

  Answer answer;
  ReturnCode code = incomplete;

 private:
  // What the exit, or the form, has against a value. An empty message has been given already.
  using Objection = std::optional<std::string>;

  std::uint32_t address_of(const ControlEntry& entry) const { return answer.blocks[0].address + entry.offset; }
  Error bad_list(std::string_view why) {
    code = invalid_list;
    return refusal(message::bad_list, {"IKJPARS", why});
  }

  bool at_end() { return OperandCursor::at_end() || program_.failed(); }

  Result<> insert(std::string_view text) {
    if (++insertions_ > 1000) return bad_list("ITS DEFAULTS AND INSERTS DO NOT END");
    text_.insert(at_, join({text, " "}));
    return Done{};
  }

  Result<> prompt_for(const ControlEntry& entry) {
    for (;;) {
      auto reply = session_.ask(join({"IKJ56700A ENTER ", entry.text, " -", entry.help}));
      if (!reply) return reply.at_end() ? refusal(message::missing, {entry.text}) : reply.error();
      if (after_separators(*reply, 0) == reply->size()) continue;
      const auto text = entry.type == Type::String ? *reply : std::string(trimmed(without_comments(*reply)));
      const bool enclose = entry.is(ControlEntry::list) && !text.starts_with('(');
      return insert(enclose ? join({"(", text, ")"}) : text);
    }
  }

  Result<> replace(std::size_t length, std::string_view problem, std::string_view help = {}) {
    if (!problem.empty()) session_.tell(problem);
    auto reply = session_.ask(join({message::reenter, help}));
    if (!reply) return reply.at_end() ? already_told() : reply.error();
    text_.replace(at_, length, without_comments(*reply) + " ");
    return Done{};
  }

  Result<Objection> ask_exit(const ControlEntry& entry, std::uint32_t descriptor, std::string_view given) {
    constexpr std::uint32_t invalid = 4, told_invalid = 8;
    if (entry.exit == 0) return Objection();
    std::string list(bytes_of(ExitList{descriptor, work_area_, 0}));
    const auto verdict = program_.call_exit(entry.exit, list);
    if (verdict == told_invalid) return Objection("");
    if (verdict == invalid) {
      const auto second = from_bytes<ExitList>(list).second_level;
      const auto text =
          message_text(message::invalid_value, {entry.title, given, is_null(second) ? "" : program_.line_at(second)});
      return Objection(is_null(second) ? text.substr(0, text.find('\n')) : text);
    }
    if (verdict == 0 && !program_.failed()) return Objection();
    code = ended_by_exit;
    return already_told();
  }

  // Of one value or range, with the end of a list behind it.
  Result<std::string> descriptors(const ControlEntry& entry, std::string_view given) {
    const auto first_end = after_quoted(given, given.find_first_of("':"));
    const auto split = entry.is(ControlEntry::range) ? given.find(':', first_end) : given.npos;
    auto bytes = descriptor_of(entry, given.substr(0, split), answer);
    if (!bytes) return bytes;
    auto last = split == given.npos ? std::string() : descriptor_of(entry, given.substr(split + 1), answer);
    return last ? completed(entry, *bytes + *last) : last;
  }
  static std::string completed(const ControlEntry& entry, std::string bytes) {
    bytes.resize(entry.size() * (entry.is(ControlEntry::range) ? 2 : 1), 0);
    return entry.is(ControlEntry::list) ? bytes.append(bytes_of(end_of_chain)) : bytes;
  }

  // Takes a value, or has it replaced. `link` is the place for the address of a list's next, and zero before its first.
  Result<> value(const ControlEntry& entry, std::uint32_t& link) {
    auto given = item();
    const auto length = given.size();
    if (std::ranges::count(given, '\'') % 2 != 0) {
      session_.say(message::quote_assumed, {given});
      given += '\'';
    }
    auto bytes = descriptors(entry, given);
    if (!bytes) {
      const bool is_name = entry.title == "DATA SET NAME";
      return replace(
          length,
          is_name ? message_text(message::invalid_name, {upper_case(without_name_passwords(given)), bytes.error().text})
                  : message_text(message::invalid_value,
                                 {entry.title, upper_case(without_name_passwords(given)), bytes.error().text}),
          entry.help);
    }
    const auto descriptor = link == 0 ? address_of(entry) : answer.keep(*bytes);
    program_.store(descriptor, *bytes);
    auto objection = ask_exit(entry, descriptor, upper_case(given));
    if (!objection) return objection.error();
    if (*objection) {
      program_.store(descriptor, completed(entry, {}));
      return replace(length, **objection, entry.help);
    }
    if (link != 0) program_.store(link, bytes_of(descriptor));
    link = descriptor + bytes->size() - 4;
    at_ += length;
    return Done{};
  }

  // In a subfield, a list needs no parentheses of its own.
  Result<> values(const ControlEntry& entry, bool last, std::uint32_t& link) {
    if (!entry.is(ControlEntry::list)) return value(entry, link);
    if (text_[at_] != '(') {
      do {
        TRY(value(entry, link));
      } while (depth_ > 0 && !at_end() && (last || looks_like(entry, item())));
      return Done{};
    }
    enter();
    while (!at_end()) TRY(value(entry, link));
    leave();
    return Done{};
  }

  // The first takes the delimiter.
  std::optional<std::string> delimited_string(const ControlEntry& entry, bool& quoted) {
    if (delimiter_ == 0 ? at_end() : at_ == text_.size()) return {};
    if (delimiter_ == 0 && text_[at_] == '\'' && entry.is(ControlEntry::may_be_quoted)) {
      quoted = true;
      const auto start = std::exchange(at_, after_quoted(text_, at_));
      return text_.substr(start, at_ - start);
    }
    if (delimiter_ == 0) delimiter_ = text_[at_++];
    const auto end = std::min(text_.find(delimiter_, at_), text_.size());
    const auto start = std::exchange(at_, std::min(end + 1, text_.size()));
    return text_.substr(start, end - start);
  }

  // All that is left of the command or the subfield.
  std::optional<std::string> rest() {
    if (before_ == Type::Space ? at_ == text_.size() : at_end()) return {};
    const auto start = at_;
    while (!at_end()) at_ = after_item(text_, at_);
    return std::string(without_trailing_blanks(std::string_view(text_).substr(start, at_ - start)));
  }

  Result<bool> string(const ControlEntry& entry, std::uint32_t& link) {
    bool quoted = false;
    const bool delimited =
        before_ == Type::Delimiter || (entry.is(ControlEntry::may_be_quoted) && !at_end() && text_[at_] == '\'');
    const auto text = delimited ? delimited_string(entry, quoted) : rest();
    if (!text) return false;
    auto form = entry;
    if (quoted) form.type = Type::Quoted;
    auto bytes = descriptor_of(form, quoted && std::ranges::count(*text, '\'') % 2 != 0 ? *text + "'" : *text, answer);
    program_.store(address_of(entry), *bytes);
    auto objection = ask_exit(entry, address_of(entry), *text);
    if (!objection) return objection.error();
    link = !*objection;
    if (!*objection) return true;
    before_ = Type::String;
    TRY(replace(0, **objection, entry.help));
    return true;
  }

  // Whether it has taken anything, if only to have it replaced. `link` is then zero.
  Result<bool> attempt(const ControlEntry& entry, bool last, bool supplied, std::uint32_t& link) {
    if (entry.type == Type::String) return string(entry, link);
    if (at_end()) return false;
    const auto next = item();
    const bool listed = entry.is(ControlEntry::list) && next.starts_with('(');
    // What fits no later operand is taken for a wrong value of this one.
    const bool needed = supplied || last || (entry.is(ControlEntry::prompts) && next.find('(') == next.npos);
    if (!listed && !needed && !looks_like(entry, next)) return false;
    TRY(values(entry, last, link));
    return true;
  }

  Result<> positional(const ControlEntry& entry, bool last) {
    if (entry.type == Type::Space) {
      while (at_ > 1 && text_[at_ - 1] == ' ' && text_[at_ - 2] == ' ') --at_;
    }
    if (entry.type != Type::String) {
      before_ = entry.type;
      delimiter_ = 0;
    }
    bool supplied = false;
    for (std::uint32_t link = 0; link == 0 && entry.size() != 0 && !program_.failed();) {
      program_.store(address_of(entry), completed(entry, {}));
      auto taken = attempt(entry, last, supplied, link);
      if (!taken) return taken.error();
      if (*taken) continue;
      if (entry.text.empty() || (supplied && entry.is(ControlEntry::defaults))) break;
      // A string that is supplied comes without delimiters.
      if (entry.type == Type::String) before_ = Type::String;
      TRY(entry.is(ControlEntry::prompts) ? prompt_for(entry) : insert(entry.text));
      supplied = true;
    }
    return Done{};
  }

  struct Match {
    const ControlEntry *keyword, *name;
    std::uint16_t number;
  };

  // A whole name goes before abbreviations.
  static std::vector<Match> matches(const Field& entries, const std::string& word) {
    std::vector<Match> found;
    Match each{};
    for (const auto& entry : entries) {
      if (entry.kind == Kind::Keyword) each = {&entry, nullptr, 0};
      if (entry.kind != Kind::Name || !each.keyword || word.empty()) continue;
      each.name = &entry;
      ++each.number;
      bool abbreviates = false;
      for (const auto& name : entry.names) {
        if (name == word) return {each};
        abbreviates |= name.starts_with(word);
      }
      if (abbreviates) found.push_back(each);
    }
    return found;
  }

  Result<> keyword(const Field& entries) {
    const auto given = upper_case(item()), word = given.substr(0, given.find('('));
    if (std::ranges::find(entries, Kind::Keyword, &ControlEntry::kind) == entries.end()) {
      const auto start = at_;
      while (!at_end()) at_ = after_item(text_, at_);
      session_.say(message::extraneous, {trimmed(upper_case(text_.substr(start, at_ - start)))});
      return Done{};
    }
    const auto found = matches(entries, word);
    if (found.size() > 1) {
      std::string names;
      for (const auto& match : found) names += " " + match.name->names[0];
      return replace(given.size(), message_text(message::ambiguous, {word, names}));
    }
    if (found.empty() || (found[0].name->subfield == 0 && word.size() < given.size()))
      return replace(given.size(), message_text(message::invalid_keyword, {without_name_passwords(given)}));
    const auto [keyword, name, number] = found[0];
    program_.store(address_of(*keyword), bytes_of(number));
    at_ += word.size();
    if (name->subfield != 0) {
      if (at_end() || text_[at_] != '(') text_.insert(at_, "() ");
      enter();
      before_ = Type::Identifier;
      TRY(field(name->subfield + sizeof(ControlListHeader::first_keyword)));
      leave();
    }
    return name->text.empty() ? Done{} : insert(" " + name->text);
  }

  Program& program_;
  Session& session_;
  const std::uint32_t work_area_;
  const std::string control_list_;
  unsigned insertions_ = 0;
  // The last operand that was no string, which decides how strings are delimited.
  Type before_ = Type::Identifier;
  char delimiter_ = 0;
};

}  // namespace

ReturnCode parse_command(Program& program, std::uint32_t address) {
  const auto list = program.load<ServiceList<ParseList>>(address).rest;
  CommandParser parser(program, list, program.load<ControlListHeader>(list.control_list));
  const auto parsed = parser.field(sizeof(ControlListHeader));
  program.store(list.answer, bytes_of(parsed ? parser.answer.blocks[0].address : end_of_chain));
  if (parsed || program.failed()) return 0;
  parser.answer.release();
  program.mode.report(parsed.error());
  return parsed.failed_with(Cause::Attention) ? interrupted : parser.code;
}

}  // namespace os::tso
