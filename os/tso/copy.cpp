// COPY and MERGE.
#include <algorithm>

#include "disks/directory.h"
#include "os/services/statistics.h"
#include "os/tso/commands.h"
#include "os/tso/line_files.h"

namespace os::tso {
namespace {

constexpr Form data_set_or_member = form::data_set(allow::member | allow::generation);
constexpr Form second_name = form::data_set(allow::member | allow::generation | allow::no_name);

constexpr std::uint32_t usual_step = 10;

constexpr Operand renum_operand = keyword("RENUM", form::number(1, form::largest_line_number).up_to(2).or_none(),
                                          "The first new line number and the step; 10 and 10 if not given.");
constexpr Operand num1_operand =
    keyword("NUM1", number_field_form, "The first data set has line numbers, in this column and of this length.").in(1);
constexpr Operand num2_operand = keyword("NUM2", number_field_form, "The same for the second.").in(2);

constexpr Operand copy_syntax[] = {
    positional("FROM DATA SET NAME", data_set_or_member, "A sequential data set, a member or a whole library."),
    positional("TO DATA SET NAME", second_name,
               "It is created if need be. Members of the same names are replaced; (NAME) is a member of the same "
               "library."),
    keyword("NONUM", "Digits are just data. Otherwise line numbers move to where the new record format has them.")
        .in(1)
        .not_with("RENUM NUM2"),
    num1_operand,
    num2_operand,
    renum_operand,
    keyword("RECFM", form::word(4).up_to(5), "The record format of a new data set, if it is to differ."),
    keyword("LRECL", form::number(1, largest_block), "Its record length."),
    keyword("BLOCK", form::number(1, largest_block), "Its block size.").alias("BLKSIZE")};

bool is_library(const DataSetInfo& info) { return info.attributes.organization == Organization::Partitioned; }

Error no_room_for_numbers(const Value& name) { return refusal("% HAS NO PLACE FOR LINE NUMBERS", {name.title()}); }

// Cause::Invalid for a tape.
Result<DataSetInfo> info_of(const Value& given) {
  auto name = absolute_name(given);
  if (!name) return name.error();
  return describe(name->text);
}

Result<> reformat(const Operands& operands, Attributes& attributes) {
  constexpr unsigned descriptor = 4;
  const auto longest = std::min<unsigned>(longest_record(attributes), largest_block - 2 * descriptor);
  if (operands.has("RECFM")) {
    auto format = record_format_of(operands.list("RECFM"));
    if (!format) return format.error();
    attributes.format = *format;
    attributes.record_length =
        attributes.is(recfm::undefined) ? 0 : longest + (attributes.is(recfm::variable) ? descriptor : 0);
  }
  if (operands.has("RECFM") || operands.has("LRECL"))
    attributes.block_size = attributes.is(recfm::undefined) ? longest : 0;
  attributes.record_length = operands.number("LRECL", attributes.record_length);
  attributes.block_size = operands.number("BLOCK", attributes.block_size);
  return Done{};
}

// A new alias gets its member's directory entry, so it cannot stand in for one with an entry point of its own.
bool stands_for(const MemberEntry& alias, const MemberEntry& member) {
  const auto entry_point = [](const MemberEntry& entry) {
    return entry.user_ttrs == 0 ? 0U : std::uint32_t{from_bytes<hw::LoadModuleData>(entry.user_data()).entry_point};
  };
  return !member.alias && alias.ttr == member.ttr && entry_point(alias) == entry_point(member);
}

// Those that are left are copied as members.
std::vector<MemberEntry> take_aliases(std::vector<MemberEntry>& entries) {
  std::vector<MemberEntry> members, aliases;
  for (const auto& entry : entries) {
    const bool follows =
        entry.alias && std::ranges::any_of(entries, [&](const MemberEntry& each) { return stands_for(entry, each); });
    (follows ? aliases : members).push_back(entry);
  }
  entries = std::move(members);
  return aliases;
}

struct Libraries {
  std::string_view from_ddname, to_ddname;
  Name<44> from, to;
  bool as_blocks;
};

class Copier {
 public:
  Copier(Session& session, const Operands& operands) : session_(session), operands_(operands) {}

  Result<> copy(const Value& from, Value to) {
    auto source = info_of(from), target = info_of(to);
    if (target) warn_of_idle(session_, operands_, "RECFM LRECL BLOCK", "THE DATA SET EXISTS");
    if (!source && from.has_member())
      return find_entry(from.text) ? source.error() : refusal(message::not_in_catalog, {from.text});
    if (source) {
      model_ = *allocation_like(source->dsname.view());
      model_.secondary = std::max(model_.secondary, model_.primary);
    }
    const bool whole_library = source && is_library(*source) && !from.has_member();
    if (whole_library && (to.has_member() || (target && !is_library(*target))))
      return refusal("A WHOLE LIBRARY CAN ONLY BE COPIED TO A LIBRARY", {});
    if (!to.has_member() && from.has_member() && target && is_library(*target)) to.member = from.member;
    const bool same = source && target && source->dsname == target->dsname;
    if (same && (!is_library(*source) || (from.member == to.member && !renumbers())))
      return refusal("% CANNOT BE COPIED TO ITSELF", {from.title()});
    if (whole_library || (from.has_member() && to.has_member()))
      return copy_members(from, to, *source, target ? &*target : nullptr);
    return copy_records(from, to, {});
  }

 private:
  bool renumbers() const { return operands_.has("RENUM") || operands_.has("NUM2"); }

  Result<> copy_records(const Value& from, const Value& to, std::string_view user_data) {
    LineReader reader;
    TRY(reader.open(from, {operands_, "NUM1", "NONUM"}));
    auto model = model_;
    model.attributes = reader.attributes();
    TRY(reformat(operands_, model.attributes));
    LineWriter writer;
    TRY(writer.open(to, model));
    auto field = Numbering(operands_, "NUM2", {}).field(writer.attributes(), to.text);
    if (!field) return field.error();
    const auto before = reader.attributes(), after = writer.attributes();
    const bool same_layout = after.is(before.format & recfm::kind) && after.record_length == before.record_length;
    if (same_layout && reader.field && !operands_.has("NUM2")) *field = reader.field;
    if (renumbers() && !*field) return no_room_for_numbers(to);
    const bool moves_numbers = renumbers() || (reader.field && reader.field != *field && *field);
    if (!moves_numbers) reader.field = {};
    const bool trims = before.is(recfm::fixed) && after.is(recfm::variable);
    for (auto next = operands_.number("RENUM", usual_step);; next += operands_.number("RENUM", usual_step, 1)) {
      auto line = reader.next();
      if (line.at_end()) return writer.close(user_data);
      if (!line) return line.error();
      auto record = moves_numbers
                        ? field->record_of(operands_.has("RENUM") || !reader.field ? next : line->number, line->text)
                        : (trims ? line->text : reader.record());
      if (!record) return record.error();
      TRY(writer.write(*record));
    }
  }

  // Of one member, or of all with their aliases.
  Result<> copy_members(const Value& from, const Value& to, const DataSetInfo& source, const DataSetInfo* target) {
    HeldDataSet input, output;
    TRY(input.hold(from));
    std::vector<MemberEntry> members;
    if (from.has_member()) {
      auto entry = find_member(source.dsname.view(), from.member);
      if (!entry) return entry.error();
      members.push_back(*entry);
    } else if (auto all = list_members(source.dsname.view()); all) {
      members = std::move(*all);
    } else {
      return all.error();
    }
    auto model = model_;
    TRY(reformat(operands_, model.attributes));
    TRY(target ? output.hold(to) : output.create(to, model));
    const auto after = target ? target->attributes : model.attributes;
    const Libraries libraries{input.ddname(), output.ddname(), source.dsname, allocation_of(output.ddname())->dsname,
                              source.attributes.is(recfm::undefined) && after.is(recfm::undefined) && !renumbers()};
    const auto aliases = take_aliases(members);
    for (std::size_t done = 0; done < members.size(); ++done) {
      auto copied =
          copy_one(libraries, members[done], to.has_member() ? to.member : members[done].name.view(), aliases);
      if (copied) continue;
      if (copied.failed_with(Cause::Attention)) take_attention();
      if (target && done > 0)
        session_.say(message::partly_copied, {decimal(done), decimal(members.size()), members[done - 1].name.view()});
      return copied;
    }
    output.keep();
    return Done{};
  }

  Result<> copy_one(const Libraries& libraries, const MemberEntry& entry, std::string_view name,
                    const std::vector<MemberEntry>& aliases) {
    TRY(check_attention());
    const auto from = data_set_named(libraries.from.view(), entry.name.view());
    const auto to = data_set_named(libraries.to.view(), name);
    if (entry.user_ttrs != 0 && !libraries.as_blocks)
      return refusal("LOAD MODULE % CAN ONLY GO TO A LIBRARY OF RECFM U", {from.member});
    TRY(libraries.as_blocks ? copy_member(libraries.from_ddname, from.member, libraries.to_ddname, name)
                            : copy_records(from, to, entry.user_data()));
    for (const auto& alias : aliases) {
      if (!stands_for(alias, entry)) continue;
      (void)erase_member(to.text, alias.name.view());
      TRY(rename_member(to.text, name, alias.name.view(), true));
    }
    return Done{};
  }

  Session& session_;
  const Operands& operands_;
  Allocation model_;
};

Result<ReturnCode> copy(Session& session, const Operands& operands) {
  auto from = operands.value("FROM DATA SET NAME"), to = operands.value("TO DATA SET NAME");
  if (to.has_member() && !to.text.empty()) TRY(complete_name(to, session));
  TRY(complete_pair(from, to, session));
  TRY(Copier(session, operands).copy(from, to));
  return 0U;
}

constexpr Operand merge_syntax[] = {
    positional("FROM DATA SET NAME", data_set_or_member, "The lines come from here."),
    positional("FIRST LINE", a_line, "From this line; without it, all are taken."),
    positional("LAST LINE", a_line, "To this one; without it, to the end."),
    positional("TO DATA SET NAME", second_name, "They go into this data set or member, which must exist."),
    positional("AFTER LINE", a_line, "Behind this line; 0 is the top. Without it, they go at the end."),
    renum_operand,
    num1_operand,
    keyword("NONUM1", "It has none, and its lines count from 1.").in(1),
    num2_operand,
    keyword("NONUM2", "The same for the second.").in(2).not_with("RENUM"),
    keyword("NONUM", "Neither has line numbers.").not_with("NUM1 NUM2 RENUM")};

Result<text::Lines> lines_of(const Value& name, const Operands& operands, std::string_view digit,
                             text::NumberField& field) {
  Numbering numbering(operands, join({"NUM", digit}), join({"NONUM", digit}));
  numbering.none |= operands.has("NONUM");
  LineReader reader;
  TRY(reader.open(name, numbering));
  field = reader.field;
  return reader.rest();
}

Result<ReturnCode> merge(Session& session, const Operands& operands) {
  auto from = operands.value("FROM DATA SET NAME"), to = operands.value("TO DATA SET NAME");
  TRY(complete_name(from, session));
  if (to.text.empty()) to.text = from.text;
  TRY(complete_name(to, session));
  auto entry = to.has_member() ? find_member(to.text, to.member) : Error{};
  if (entry && entry->user_ttrs != 0) return refusal("% IS A LOAD MODULE, AND HAS NO LINES", {to.title()});
  text::NumberField source_field, field;
  auto source = lines_of(from, operands, "1", source_field);
  if (!source) return source.error();
  auto lines = lines_of(to, operands, "2", field);
  if (!lines) return lines.error();
  constexpr auto end = form::largest_line_number;
  const bool wants_numbers = operands.has("RENUM") || (lines->empty() && source_field && !operands.has("NONUM2"));
  if (text::merge(*lines, operands.number("AFTER LINE", end), *source, operands.number("FIRST LINE"),
                  operands.number("LAST LINE", end)) == 0)
    return refusal("% HAS NO SUCH LINES", {from.title()});
  TRY(text::renumber(*lines, operands.number("RENUM", usual_step), operands.number("RENUM", usual_step, 1)));
  LineWriter writer;
  TRY(writer.open(to, {}));
  if (!field && wants_numbers) field = text::NumberField::standard(writer.attributes(), to.text);
  if (!field && operands.has("RENUM")) return no_room_for_numbers(to);
  for (const auto& line : *lines) {
    auto record = field.record_of(line.number, line.text);
    if (!record) return record.error();
    TRY(check_attention());
    TRY(writer.write(*record));
  }
  const auto info = session_info();
  TRY(writer.close(entry ? next_statistics(entry->user_data(), lines->size(), info.user.view(), info.now) : ""));
  return 0U;
}

}  // namespace

const Command copy_command{"COPY", {}, "Copies a data set, a member or a library.", copy_syntax, copy};
const Command merge_command{
    "MERGE", {}, "Puts lines of one data set into another. Its line numbers are then renewed.", merge_syntax, merge};

}  // namespace os::tso
