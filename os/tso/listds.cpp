// LISTDS and LISTALC.
#include <algorithm>

#include "os/idcams/entries.h"
#include "os/services/statistics.h"
#include "os/tso/commands.h"

namespace os::tso {
namespace {

// A heading such as --RECFM-LRECL, with each value under its name.
class Columns {
 public:
  void add(std::string_view name, std::string_view value) {
    values_ = padded(values_, heading_.size() + name.find_first_not_of('-')) + std::string(value);
    heading_ += name;
  }
  const std::string& heading() const { return heading_; }
  std::string_view values() const { return without_trailing_blanks(values_); }
  void write(Session& session) const {
    session.write_line(heading_);
    session.write_line(values());
  }

 private:
  std::string heading_, values_;
};

std::string disposition_text(const Allocation& allocation) {
  constexpr std::string_view names[] = {"", "KEEP", "DELETE", "CATLG", "UNCATLG", "PASS"};
  const auto normal = allocation.normal != Disposition::Default ? allocation.normal
                      : allocation.status == Status::New        ? Disposition::Delete
                                                                : Disposition::Keep;
  const auto abnormal = names[allocation.abnormal == normal ? 0 : static_cast<int>(allocation.abnormal)];
  return join({names[static_cast<int>(normal)], abnormal.empty() ? "" : ",", abnormal});
}

void add_history(Columns& columns, const DataSetInfo* info) {
  columns.add("-CREATED--", info ? date_text(info->created) : "");
  columns.add("-EXPIRES--", info ? date_text(info->expires) : "");
  columns.add("-SECURITY-", info ? "NONE" : "");
}

// Each member with its aliases, and then any aliases whose member is gone.
Result<> list_directory(Session& session, const DataSetPlace& place) {
  auto members = list_members(place);
  if (!members) return members.error();
  std::vector<const MemberEntry*> aliases;
  for (const auto& entry : *members) {
    if (entry.alias) aliases.push_back(&entry);
  }
  const auto take_aliases = [&](std::uint32_t ttr) {
    std::string names;
    std::erase_if(aliases, [&](const MemberEntry* alias) {
      if (alias->ttr == ttr) names += join({names.empty() ? "  ALIAS(" : ",", alias->name.view()});
      return alias->ttr == ttr;
    });
    return names.empty() ? names : names + ")";
  };
  session.write_line("--MEMBERS--");
  for (const auto& entry : *members) {
    TRY(check_attention());
    if (!entry.alias) session.write_line(join({"  ", entry.name.view(), take_aliases(entry.ttr)}));
  }
  if (!aliases.empty()) session.write_line("THE FOLLOWING ALIAS NAMES EXIST WITHOUT TRUE NAMES");
  while (!aliases.empty()) session.write_line(take_aliases(aliases[0]->ttr));
  return Done{};
}

void list_statistics(Session& session, const Statistics& statistics) {
  const auto& changed = statistics.changed;
  Columns columns;
  columns.add("--VV.MM", join({decimal(statistics.version, 2), ".", decimal(statistics.level, 2)}));
  columns.add("-CREATED--", date_text(statistics.created));
  columns.add("-CHANGED-----------", join({date_text(changed.date()), " ",
                                           clock_text(changed.hour * 3600 + changed.minute * 60 + changed.second)}));
  columns.add("-LINES", decimal(statistics.lines));
  columns.add("-INITIAL", decimal(statistics.initial_lines));
  columns.add("-MODIFIED", decimal(statistics.changed_lines));
  columns.add("-USER", statistics.user.view());
  columns.write(session);
}

Result<> list_member(Session& session, const DataSetPlace& place, std::string_view member) {
  auto entry = find_member(place, member);
  if (!entry) return entry.error();
  constexpr std::size_t per_line = 16;
  auto data = entry->user_data();
  Columns columns;
  columns.add("--MEMBER--", member);
  columns.add("-TTR---", hexadecimal(entry->ttr, 6));
  columns.add("-ALIAS", entry->alias ? "YES" : "NO");
  columns.add("-TTRN", decimal(entry->user_ttrs));
  columns.add("-CNT", decimal(data.size() / 2, 2));
  columns.add("-DATA", hexadecimal_text(data.substr(0, per_line)));
  columns.write(session);
  for (auto at = per_line; at < data.size(); at += per_line)
    session.write_line(padded({}, columns.heading().find("DATA")) + hexadecimal_text(data.substr(at, per_line)));
  if (const auto statistics = parse_statistics(data)) list_statistics(session, *statistics);
  return Done{};
}

// Each digit of the layout is the length of a field, in hexadecimal.
void list_label(Session& session, std::string_view heading, std::string_view bytes, std::string_view layout) {
  session.write_line(heading);
  for (const auto& lengths : words(layout)) {
    std::string line;
    for (char digit : lengths) {
      const auto length = std::string_view("0123456789ABCDEF").find(digit);
      line += hexadecimal_text(bytes.substr(0, length)) + " ";
      bytes.remove_prefix(length);
    }
    session.write_line(without_trailing_blanks(line));
  }
}

void list_attributes(Session& session, const Operands& operands, const DataSetInfo& info) {
  const auto& attributes = info.attributes;
  const auto shown = [](unsigned number) { return number == 0 ? "**" : decimal(number); };
  Columns columns;
  columns.add("--RECFM", attributes.format == 0 ? "**" : record_format_text(attributes.format));
  columns.add("-LRECL", attributes.record_length == any_record_length ? "X" : shown(attributes.record_length));
  columns.add("-BLKSIZE", shown(attributes.block_size));
  columns.add("-DSORG", organization_text(attributes.organization));
  if (operands.has("HISTORY")) add_history(columns, &info);
  auto held = operands.has("STATUS") ? allocations() : std::vector<Allocation>();
  std::erase_if(held, [&](const Allocation& allocation) { return allocation.dsname != info.dsname; });
  const auto indent = columns.heading().size() + 1;
  if (operands.has("STATUS")) {
    columns.add("-DDNAME--", held.empty() ? "" : held[0].ddname.view());
    columns.add("-DISP", held.empty() ? "" : disposition_text(held[0]));
  }
  columns.write(session);
  for (std::size_t index = 1; index < held.size(); ++index)
    session.write_line(join({padded({}, indent), held[index].ddname.padded(), " ", disposition_text(held[index])}));
}

Result<> list_data_set(Session& session, const Operands& operands, const Value& given) {
  auto name = absolute_name(given);
  if (!name) return name.error();
  auto info = describe(name->text);
  if (!info) return find_entry(name->text) ? info.error() : refusal("DATA SET % NOT IN CATALOG", {name->text});
  session.write_line(info->dsname.view());
  list_attributes(session, operands, *info);
  session.write_line("--VOLUMES--");
  session.write_line(join({"  ", info->volume.view()}));
  if (operands.has("LABEL")) {
    constexpr std::size_t key_length = 44;
    list_label(session, "--FORMAT 1 DSCB--", bytes_of(info->format1).substr(key_length),
               "16233111D 7211221214322 AAA5");
    if (info->format3[key_length] != 0)
      list_label(session, "--FORMAT 3 DSCB--", bytes_of(info->format3), "4AAA A1AA AAA AAA A5");
  }
  if (!name->member.empty()) return list_member(session, name->text, name->member);
  const bool partitioned = info->attributes.organization == Organization::Partitioned;
  return partitioned && operands.has("MEMBERS") ? list_directory(session, name->text) : Done{};
}

Result<std::vector<Value>> names_meant(Session& session, Value given, bool level) {
  std::vector<Value> names;
  if (level || idcams::is_generic(given.text)) {
    for (const auto& entry : level ? list_catalog(given.text) : idcams::entries_matching(given.text)) {
      if (entry.kind == EntryKind::DataSet) names.emplace_back(given).text = entry.dsname.view();
    }
  } else {
    TRY(complete_name(given, session));
  }
  if (names.empty()) names.push_back(given);
  return names;
}

constexpr Operand detail_syntax[] = {keyword("STATUS", "Adds the file name and the disposition."),
                                     keyword("HISTORY", "Adds the dates of creation and expiration."),
                                     keyword("MEMBERS", "Adds a library's members and their aliases.")};

constexpr Operand listds_syntax[] = {
    positional("DATA SET NAME", form::data_set(allow::member | allow::generation | allow::generic).list(),
               "The data sets. A qualifier * stands for any one. For a member, its directory entry is shown."),
    all_of(detail_syntax), keyword("LABEL", "Adds the data set's labels from the VTOC, in hexadecimal."),
    keyword("LEVEL", "Lists all data sets whose names begin with those qualifiers."), idcams::catalog_operand};

Result<ReturnCode> listds(Session& session, const Operands& operands) {
  ReturnCode code = 0;
  for (const auto& given : operands.list("DATA SET NAME")) {
    auto names = names_meant(session, given, operands.has("LEVEL"));
    if (!names) return names.error();
    for (const auto& name : *names) {
      auto listed = list_data_set(session, operands, name);
      TRY(check_attention());
      if (listed) continue;
      session.say(message::not_listed, {listed.error().text});
      code = failure;
    }
  }
  return code;
}

constexpr Operand listalc_syntax[] = {
    all_of(detail_syntax), keyword("SYSNAMES", "Shows the names that the system gave to temporary data sets.")};

// `ddname` is empty for the later parts of a concatenation.
Result<> list_allocation(Session& session, const Operands& operands, const Allocation& allocation,
                         std::string_view ddname, bool first) {
  const auto medium = allocation.medium;
  const DataSetPlace place(allocation.dsname.view(), allocation.volume.view());
  auto info =
      medium == Medium::DataSet && (operands.has("HISTORY") || operands.has("MEMBERS")) ? describe(place) : Error{};
  Columns columns;
  if (operands.has("HISTORY")) {
    columns.add("--DSORG", info ? organization_text(info->attributes.organization) : "");
    add_history(columns, info ? &*info : nullptr);
  }
  if (operands.has("STATUS")) {
    columns.add(operands.has("HISTORY") ? "-DDNAME--" : "--DDNAME--", ddname);
    columns.add("-DISP--", disposition_text(allocation));
  }
  if (first && !columns.heading().empty()) session.write_line(columns.heading());
  if (medium == Medium::Terminal || medium == Medium::Dummy || medium == Medium::AttributeList) {
    session.write_line(without_trailing_blanks(
        join({medium == Medium::Terminal ? "TERMFILE  " : "NULLFILE  ", operands.has("STATUS") ? ddname : ""})));
    return Done{};
  }
  const auto name = medium != Medium::DataSet
                        ? join({"JES2.", session_info().job.view(), ".", allocation.ddname.view()})
                    : allocation.temporary && !operands.has("SYSNAMES") ? "*"
                                                                        : std::string(allocation.dsname.view());
  session.write_line(data_set_named(name, allocation.member.view()).title());
  if (!columns.heading().empty()) session.write_line(columns.values());
  const bool partitioned = info && info->attributes.organization == Organization::Partitioned;
  return partitioned && operands.has("MEMBERS") ? list_directory(session, place) : Done{};
}

Result<ReturnCode> listalc(Session& session, const Operands& operands) {
  Name<8> previous;
  for (const auto& allocation : allocations()) {
    TRY(list_allocation(session, operands, allocation, allocation.ddname == previous ? "" : allocation.ddname.view(),
                        previous.empty()));
    previous = allocation.ddname;
  }
  return 0U;
}

}  // namespace

const Command listds_command{"LISTDS", "LISTD", "Shows the attributes and members of data sets.", listds_syntax,
                             listds};
const Command listalc_command{"LISTALC", "LISTA", "Shows what is allocated to you.", listalc_syntax, listalc};

}  // namespace os::tso
