#include "os/utilities/shared/editing.h"

#include "os/utilities/shared/utility.h"

namespace os {
namespace {

constexpr std::string_view limit_names[] = {"MAXNAME", "MAXFLDS", "MAXGPS", "MAXLITS"};
constexpr unsigned zone = 0xF0;

char swapped_halves(std::uint8_t byte) { return static_cast<char>(byte << 4 | byte >> 4); }

std::string unpacked(std::string_view bytes) {
  std::string zoned;
  for (const std::uint8_t byte : bytes.substr(0, bytes.size() - 1)) {
    zoned += static_cast<char>(zone | byte >> 4);
    zoned += static_cast<char>(zone | byte);
  }
  return zoned + swapped_halves(bytes.back());
}

std::string packed(std::string_view bytes) {
  const auto digits = std::string(1 - bytes.size() % 2, '0').append(bytes);
  std::string result;
  for (std::size_t at = 0; at + 1 < digits.size(); at += 2)
    result += static_cast<char>(digits[at] << 4 | (digits[at + 1] & 15));
  return result + swapped_halves(bytes.back());
}

}  // namespace

std::string converted(std::string_view bytes, std::string_view conversion) {
  constexpr std::string_view h_set = "%<#@&", ebcdic = "()='+";
  if (conversion.empty() || bytes.empty()) return std::string(bytes);
  if (conversion == "XE") return hexadecimal_text(bytes);
  if (conversion == "PZ") return unpacked(bytes);
  if (conversion == "ZP") return packed(bytes);
  std::string text(bytes);
  for (char& character : text) {
    if (const auto at = h_set.find(character); at != h_set.npos) character = ebcdic[at];
  }
  return text;
}

bool RecordGroup::ends_with(std::string_view record) const {
  return !ident.empty() && ident_place < record.size() && record.substr(ident_place).starts_with(ident);
}

Result<> RecordGroup::check(Attributes input, unsigned longest_output) const {
  const auto outside = [](std::string_view what, unsigned end, std::string_view file) {
    return problem({utility.statement_error, " ", what, " ENDS AT ", decimal(end), ", OUTSIDE THE ", file, " RECORD"});
  };
  const unsigned longest_input = longest_record(input) == 0 ? largest_block : longest_record(input);
  if (ident_place + ident.size() > longest_input) return outside("IDENT", ident_place + ident.size(), "INPUT");
  for (const auto& field : fields) {
    if (field.literal.empty() && field.from + field.length > longest_input)
      return outside("A FIELD", field.from + field.length, "INPUT");
  }
  const unsigned length = edited({}).size();
  if (length > longest_output) return outside("A FIELD", length, "OUTPUT");
  return Done{};
}

std::string RecordGroup::edited(std::string_view record) const {
  if (fields.empty()) return std::string(record);
  std::string result;
  for (const auto& field : fields) {
    const auto source = field.literal.empty() ? record.substr(std::min<std::size_t>(field.from, record.size()))
                                              : std::string_view(field.literal);
    const auto bytes = converted(padded(source.substr(0, field.length), field.length), field.conversion);
    if (result.size() < field.to + bytes.size()) result.resize(field.to + bytes.size(), ' ');
    bytes.copy(result.data() + field.to, bytes.size());
  }
  return result;
}

void Editing::take_limits(Statement& statement) {
  for (unsigned limit = Names; limit <= Literals; ++limit) room_[limit] = statement.number(limit_names[limit], 0);
}

void Editing::count(Statement& statement, Limit limit, unsigned more) {
  if (more > room_[limit]) statement.refuse({limit_names[limit], " IS MISSING OR TOO SMALL"});
  room_[limit] -= more;
}

void Editing::take_member(Statement& statement) {
  if (groups.back().described || !groups.back().names.empty()) groups.emplace_back();
  if (groups.size() > 1 && groups.front().names.empty()) statement.refuse({"IT MUST COME BEFORE THE FIRST RECORD"});
  for (const auto& name : Items(statement.required("NAME"))) groups.back().names.push_back(statement.as_name(name));
  count(statement, Names, groups.back().names.size());
}

void Editing::take_record(Statement& statement) {
  if (groups.back().described) groups.emplace_back();
  auto& group = groups.back();
  group.described = true;
  statement.unsupported("LABELS");
  if (const Items ident(statement.value("IDENT")); ident.size() != 0) {
    const unsigned length = statement.as_number(ident[0], 8, 1, 8);
    group.ident = padded(statement.as_literal(ident[1]), length).substr(0, length);
    group.ident_place = statement.as_number(ident[2], 1, 1, largest_block) - 1;
    if (ident.size() > 3) statement.refuse_value(ident[3]);
    count(statement, Groups, 1);
  }
  for (std::string text; !(text = statement.value("FIELD")).empty();) {
    const Items items(text);
    const bool literal = items[1].ends_with('\'');
    group.fields.push_back({statement.as_number(items[0], 80, 1, largest_block),
                            literal ? 0 : statement.as_number(items[1], 1, 1, largest_block) - 1,
                            statement.as_number(items[3], 1, 1, largest_block) - 1,
                            literal ? statement.as_literal(items[1]) : "",
                            statement.as_choice(items[2], conversions_)});
    if (items.size() > 4) statement.refuse_value(items[4]);
    count(statement, Fields, 1);
    count(statement, Literals, group.fields.back().literal.size());
  }
}

Result<> Editing::take(Statement& statement) {
  if (statement.is("MEMBER")) {
    take_member(statement);
  } else if (statement.is("RECORD")) {
    take_record(statement);
  } else if (!take_label_statement(statement)) {
    return statement.unknown();
  }
  return statement.finish();
}

bool take_label_statement(Statement& statement) {
  if (statement.is("EXITS")) statement.refuse({"USER EXITS ARE NOT SUPPORTED"});
  if (!statement.is("LABELS")) return statement.is("EXITS");
  const auto data = statement.choice("DATA", "YES NO ALL ONLY INPUT");
  if (data == "ONLY" || data == "INPUT") statement.refuse({"USER LABELS ARE NOT SUPPORTED"});
  return true;
}

}  // namespace os
