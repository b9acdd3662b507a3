// IEHPROGM: scratches and renames data sets and members, and keeps the catalog.
#include "os/services/volumes.h"
#include "os/utilities/shared/utility.h"
#include "os/utilities/shared/volume_operand.h"

namespace os {
namespace {

// A refusal is no reason to abend.
Result<> analyzed(const Result<>& outcome, const Statement& statement, const DataSetPlace& place) {
  if (outcome) return outcome;
  return problem({"IEH207I STATUS OF USERS REQUEST TO ", statement.operation, " THE DATA SET ", place.dsname.view(),
                  ": ", outcome.error().text});
}

Result<> serviced(const Result<>& outcome) {
  if (outcome) return outcome;
  return problem({"IEH210I REQUEST CANNOT BE SERVICED: ", outcome.error().text});
}

std::string name_in(Statement& statement, std::string_view keyword) {
  return as_data_set_name(statement, statement.required(keyword, keyword == "DSNAME" ? "DSN" : ""));
}

std::string member_in(Statement& statement) {
  const auto name = statement.value("MEMBER");
  return name.empty() ? name : statement.as_name(name);
}

// SYSnnnnn.Tnnnnnn.
bool is_system_name(std::string_view name) {
  return name.starts_with("SYS") && name.size() > 10 && parse_decimal(name.substr(3, 5)) && name.substr(8, 2) == ".T";
}

Result<> scratch_all(Statement& statement, std::string_view serial, bool purge) {
  const bool only_temporaries = statement.flag("SYS");
  TRY(statement.finish());
  auto contents = read_vtoc(serial);
  if (!contents) return serviced(contents.error());
  for (const auto& dscb : contents->dscbs) {
    const auto name = without_trailing_blanks(dscb.view().substr(0, hw::dscb_key_length));
    if (dscb.format() != hw::Format1Dscb::id || name.empty() || (only_temporaries && !is_system_name(name))) continue;
    const DataSetPlace place(name, serial);
    const auto outcome = analyzed(scratch_from_vtoc(place, purge), statement, place);
    if (outcome) say({name, " HAS BEEN SCRATCHED"});
    report(outcome);
  }
  return Done{};
}

Result<> scratch(Statement& statement) {
  const VolumeOperand volume(statement, statement.required("VOL"));
  const bool purge = statement.flag("PURGE");
  if (statement.flag("VTOC")) return scratch_all(statement, volume.serial, purge);
  const auto name = name_in(statement, "DSNAME"), member = member_in(statement);
  TRY(statement.finish());
  const auto place = place_for(name, volume.serial);
  return analyzed(member.empty() ? scratch_from_vtoc(place, purge) : erase_member(place, member), statement, place);
}

Result<> rename(Statement& statement) {
  const VolumeOperand volume(statement, statement.required("VOL"));
  const auto name = name_in(statement, "DSNAME"), member = member_in(statement);
  const auto new_name = name_in(statement, "NEWNAME");
  TRY(statement.finish());
  const auto place = place_for(name, volume.serial);
  return analyzed(member.empty() ? rename_in_vtoc(place, new_name) : rename_member(place, member, new_name, false),
                  statement, place);
}

Result<> catalog(Statement& statement) {
  const VolumeOperand volume(statement, statement.required("VOL"));
  const auto name = name_in(statement, "DSNAME");
  TRY(statement.finish());
  CatalogEntry entry;
  entry.dsname = std::string_view(name);
  entry.volume = volume.is_tape() ? std::string_view(volume.serial) : place_for(name, volume.serial).volume;
  entry.device_type = volume.is_tape() ? tape_type : parse_hexadecimal(volume.device.substr(0, 4)).value_or(0x3380);
  entry.file_number = volume.file_number;
  return serviced(define_entry(entry));
}

Result<> uncatalog(Statement& statement) {
  const auto name = name_in(statement, "DSNAME");
  TRY(statement.finish());
  return serviced(erase(name, {.scratch = false, .purge = true}));
}

Result<> build_group(Statement& statement) {
  CatalogEntry entry;
  entry.kind = EntryKind::Group;
  entry.dsname = std::string_view(name_in(statement, "INDEX"));
  entry.limit = static_cast<std::uint8_t>(statement.as_number(statement.required("ENTRIES"), 1, 1, 255));
  entry.empty = statement.flag("EMPTY");
  entry.scratch = statement.flag("DELETE");
  TRY(statement.finish());
  return serviced(define_entry(entry));
}

// An index exists as long as a name starts with it.
Result<> build_index(Statement& statement) {
  const auto name = name_in(statement, "INDEX");
  TRY(statement.finish());
  if (find_entry(name)) return serviced(problem({name, " IS CATALOGED ALREADY"}));
  return Done{};
}

Result<> delete_index(Statement& statement) {
  const auto name = name_in(statement, "INDEX");
  TRY(statement.finish());
  if (auto entry = find_entry(name); entry && entry->kind == EntryKind::Group) return serviced(erase(name));
  if (!list_catalog(name).empty()) return serviced(problem({"INDEX ", name, " IS NOT EMPTY"}));
  return Done{};
}

struct Function {
  std::string_view name;
  Result<> (*perform)(Statement&);
};

constexpr Function functions[] = {{"SCRATCH", scratch},   {"RENAME", rename},    {"CATLG", catalog},
                                  {"UNCATLG", uncatalog}, {"BLDG", build_group}, {"BLDX", build_index},
                                  {"DLTX", delete_index}};

Result<> perform(Statement& statement) {
  statement.idle("CVOL", "THERE IS ONE CATALOG");
  for (const auto& function : functions) {
    if (!statement.is(function.name)) continue;
    TRY(function.perform(statement));
    say({"NORMAL END OF TASK RETURNED FROM ", function.name});
    return Done{};
  }
  if (is_one_of(statement.operation, "BLDA DLTA CONNECT RELEASE ADD REPLACE DELETEP LIST"))
    return serviced(problem({"THERE ARE NO INDEX ALIASES, CONTROL VOLUMES OR PASSWORDS"}));
  return statement.unknown();
}

Result<> maintain(Statement& parm) {
  listing.lines_per_page = parm.number("LINECNT", listing.lines_per_page, 4);
  parm.flag("PRINT");
  parm.unsupported("NOPRINT");
  report(parm.finish(), 4);
  Cards cards;
  TRY(cards.open());
  for (Statement statement; cards.next(statement);) report(perform(statement));
  return cards.status();
}

void finish() { say({"UTILITY END"}, 2); }

}  // namespace

const Utility utility{"SYSTEM SUPPORT UTILITIES ---- IEHPROGM", "IEH201I", "IEH212I", 8, maintain, finish};

}  // namespace os
