#include <algorithm>

#include "os/idcams/commands.h"
#include "os/idcams/entries.h"
#include "os/idcams/messages.h"

namespace os::idcams {
namespace {

using namespace tso;

enum Group : std::uint8_t { names = 1, detail };

constexpr std::string_view none_such = "There are no VSAM entries yet, so it selects none.";

constexpr Operand vsam_types[] = {keyword("CLUSTER", none_such),
                                  keyword("DATA", none_such),
                                  keyword("INDEX", none_such).alias("IX"),
                                  keyword("ALTERNATEINDEX", none_such).alias("AIX"),
                                  keyword("PATH", none_such),
                                  keyword("SPACE", none_such).alias("SPC"),
                                  keyword("PAGESPACE", none_such).alias("PGSPC"),
                                  keyword("USERCATALOG", none_such).alias("UCAT")};

constexpr Operand syntax[] = {
    keyword("ENTRIES", form::data_set(allow::generic).list(), "These entries. A qualifier * stands for any one.")
        .alias("ENTRY")
        .in(names),
    keyword("LEVEL", form::data_set(allow::generic | allow::no_prefix),
            "The entries whose names begin with these qualifiers, which get no prefix. The default is your prefix.")
        .in(names)
        .alias("LVL"),
    keyword("NAME", "Shows names and types. This is the default.").in(detail),
    keyword("HISTORY", "Adds owners and dates.").in(detail),
    keyword("VOLUME", "Adds volumes to that.").in(detail),
    keyword("ALLOCATION", "The same.").in(detail),
    keyword("ALL", "Adds a group's attributes, and related entries.").in(detail),
    keyword("NONVSAM", "Selects data sets.").alias("NVSAM"),
    keyword("ALIAS", "Selects aliases."),
    keyword("GENERATIONDATAGROUP", "Selects generation data groups.").alias("GDG"),
    keyword("CREATION", form::number(0, 9999), "Selects what was created at least so many days ago."),
    keyword("EXPIRATION", form::number(0, 9999), "Selects what expires within so many days."),
    outfile_operand,
    catalog_operand,
    all_of(vsam_types),
    unsupported("NOTUSABLE", no_vsam).alias("NUS")};

struct Kind {
  EntryKind kind;
  std::string_view keyword, label, total;
};
constexpr Kind kinds[] = {{EntryKind::Alias, "ALIAS", "ALIAS --------- ", "ALIAS "},
                          {EntryKind::Group, "GENERATIONDATAGROUP", "GDG BASE ------ ", "GDG "},
                          {EntryKind::DataSet, "NONVSAM", "NONVSAM ------- ", "NONVSAM "}};

std::size_t index_of(EntryKind kind) { return std::ranges::find(kinds, kind, &Kind::kind) - kinds; }

std::string device_code(std::uint16_t model) {
  const auto type = unit_type(model);
  return type != 0 ? join({"X'", hexadecimal(type, 8), "'"}) : hexadecimal(model, 4);
}

// NAME-------VALUE
std::string field(std::string_view name, std::string_view value) {
  constexpr std::size_t width = 24;
  if (value.empty()) value = "(NULL)";
  return join({name, std::string(width - name.size() - value.size(), '-'), value});
}

class Lister {
 public:
  Lister(Session& session, const Operands& operands) : report(session), session_(session), operands_(operands) {
    for (const auto& kind : kinds) by_type_ |= operands.has(kind.keyword);
    for (const auto& type : vsam_types) {
      if (!operands.has(type.name)) continue;
      session.say(message::no_such_type, {type.name});
      by_type_ = true;
    }
  }

  Result<> list(std::string_view name, bool exact) {
    auto entries = exact ? entries_matching(name) : list_catalog(name);
    if (entries.empty() && !name.empty()) {
      session_.say(note::no_entry, {join({name, exact ? "" : "."})});
      session_.say(note::not_listed, {name});
      code = warning;
    }
    const bool one = exact && !is_generic(name);
    if (one && !entries.empty() && entries[0].kind == EntryKind::Group) entries = list_catalog(name);
    for (const auto& entry : entries) {
      TRY(report.status());
      if (is_of_type(entry)) {
        if (is_of_age(entry)) list_entry(entry);
      } else if (one && entry.dsname.view() == name) {
        session_.say(note::other_type, {name});
        code = warning;
      }
    }
    return Done{};
  }

  void list_totals() {
    report.line("");
    report.line("         THE NUMBER OF ENTRIES PROCESSED WAS:");
    const std::string margin(19, ' ');
    unsigned total = 0;
    for (const auto& kind : kinds) {
      report.line(margin + field(kind.total, decimal(counts_[&kind - kinds])));
      total += counts_[&kind - kinds];
    }
    report.line(margin + field("TOTAL ", decimal(total)));
  }

  Report report;
  ReturnCode code = 0;

 private:
  bool is_of_type(const CatalogEntry& entry) const {
    return !by_type_ || operands_.has(kinds[index_of(entry.kind)].keyword);
  }

  bool is_of_age(const CatalogEntry& entry) const {
    const auto days = [&](std::string_view name) { return static_cast<std::int32_t>(operands_.number(name)); };
    if (operands_.has("CREATION") && plus_days(today_, -days("CREATION")) < entry.created) return false;
    return !operands_.has("EXPIRATION") || days("EXPIRATION") == 9999 ||
           has_expired(entry.expires, plus_days(today_, days("EXPIRATION")));
  }

  void row(std::string_view first, std::string_view second, std::string_view third = {}) {
    report.line(
        without_trailing_blanks(join({"       ", first, "     ", second, report.wide() ? "     " : " ", third})));
  }

  void list_entry(const CatalogEntry& entry) {
    const auto level = operands_.chosen(detail);
    const bool first = counts_[0] + counts_[1] + counts_[2] == 0;
    ++counts_[index_of(entry.kind)];
    if (level.empty() && operands_.chosen(names).empty() && !report.wide()) {
      if (first) report.line(join({"IN CATALOG:", catalog_name}));
      return report.line(entry.dsname.view());
    }
    report.line(join({kinds[index_of(entry.kind)].label, entry.dsname.view()}));
    report.line(join({"     IN-CAT --- ", catalog_name}));
    if (level.empty() || level == "NAME") return;
    report.line("     HISTORY");
    row(field("OWNER-IDENT", entry.owner.view()), field("CREATION", date_text(entry.created)));
    row(field("RELEASE", "2"), field("EXPIRATION", date_text(entry.expires)));
    if (level != "HISTORY" && entry.kind == EntryKind::DataSet) {
      report.line("     VOLUMES");
      row(field("VOLSER", entry.volume.view()), field("DEVTYPE", device_code(entry.device_type)),
          report.wide() || entry.file_number != 0 ? field("FSEQN", decimal(entry.file_number)) : "");
    }
    if (level != "ALL") return;
    if (entry.kind == EntryKind::Group) {
      report.line("     ATTRIBUTES");
      row(field("LIMIT", decimal(entry.limit)), padded(entry.scratch ? "SCRATCH" : "NOSCRATCH", 10),
          entry.empty ? "EMPTY" : "NOEMPTY");
    }
    list_associations(entry);
  }

  void list_associations(const CatalogEntry& entry) {
    const auto name = entry.dsname.view();
    std::vector<std::string> lines;
    if (entry.kind == EntryKind::Alias) lines.push_back(join({"NONVSAM--", entry.related.view()}));
    if (entry.kind == EntryKind::Group) {
      for (const auto& each : entries_matching(join({name, ".*"})))
        lines.push_back(join({"NONVSAM--", each.dsname.view()}));
    }
    if (entry.kind == EntryKind::DataSet) {
      if (auto group = find_entry(name.substr(0, name.rfind('.'))); group && group->kind == EntryKind::Group)
        lines.push_back(join({"GDG------", group->dsname.view()}));
      for (const auto& alias : aliases()) {
        if (alias.related == entry.dsname) lines.push_back(join({"ALIAS----", alias.dsname.view()}));
      }
    }
    report.line(lines.empty() ? "     ASSOCIATIONS--------(NULL)" : "     ASSOCIATIONS");
    for (const auto& line : lines) report.line("       " + line);
  }

  const std::vector<CatalogEntry>& aliases() {
    if (!aliases_) {
      aliases_ = list_catalog({});
      std::erase_if(*aliases_, [](const CatalogEntry& entry) { return entry.kind != EntryKind::Alias; });
    }
    return *aliases_;
  }

  Session& session_;
  const Operands& operands_;
  const Date today_ = session_info().now.date();
  std::optional<std::vector<CatalogEntry>> aliases_;
  unsigned counts_[std::size(kinds)] = {};
  bool by_type_ = false;
};

Result<ReturnCode> listcat(Session& session, const Operands& operands) {
  Lister lister(session, operands);
  TRY(lister.report.open(operands));
  for (auto name : operands.list("ENTRIES")) {
    TRY(complete_name(name, session));
    TRY(lister.list(name.text, true));
  }
  if (!operands.has("ENTRIES"))
    TRY(lister.list(operands.has("LEVEL") ? operands.text("LEVEL") : session.prefix(), false));
  if (lister.report.wide()) lister.list_totals();
  TRY(lister.report.close());
  return lister.code;
}

}  // namespace

const Command listcat_command{"LISTCAT", "LISTC", "Lists your data sets, or other catalog entries.", syntax, listcat};

}  // namespace os::idcams
