// DEFINE, ALTER and DELETE.
#include <algorithm>

#include "os/idcams/commands.h"
#include "os/idcams/entries.h"
#include "os/idcams/messages.h"

namespace os::idcams {
namespace {

using namespace tso;

enum Group : std::uint8_t { kind = 1, retention, emptying, scratching, purging, erasing, forcing };

constexpr Operand name_operand = keyword("NAME", form::data_set(), "The name of the entry.").required();

constexpr Operand history_syntax[] = {
    keyword("OWNER", form::word(8), "Who owns it."),
    keyword("TO", form::date(), "It is not to be deleted before this date.").in(retention),
    keyword("FOR", form::number(0, 9999), "Or for so many days; 9999 is for ever.").in(retention)};

constexpr Operand limit_operand = keyword("LIMIT", form::number(1, 255), "The most generations that the group has.");

constexpr Operand overflow_syntax[] = {
    keyword("EMPTY", "Past the limit, all older generations leave the group.").in(emptying),
    keyword("NOEMPTY", "Only the oldest leaves. This is how a group starts.").in(emptying).alias("NEMP"),
    keyword("SCRATCH", "A generation that leaves is deleted.").in(scratching),
    keyword("NOSCRATCH", "It is only uncataloged. This is how a group starts.").in(scratching).alias("NSCR")};

constexpr Operand nonvsam_syntax[] = {
    name_operand,
    keyword("DEVICETYPES", form::word(8).list(), "The model of the device, such as 3380 or 3420.")
        .required()
        .alias("DEVT"),
    keyword("VOLUMES", form::word(6).list(), "The volume that it is on.").required(),
    keyword("FILESEQUENCENUMBERS", form::number(0, 9999).list(), "Its place on a tape.").alias("FSEQN"),
    all_of(history_syntax)};

constexpr Operand alias_syntax[] = {name_operand,
                                    keyword("RELATE", form::data_set(), "The data set that it stands for.").required()};

constexpr Operand group_syntax[] = {name_operand, limit_operand.required(), all_of(overflow_syntax),
                                    all_of(history_syntax)};

constexpr Operand vsam_kinds[] = {
    unsupported("ALTERNATEINDEX", no_vsam).alias("AIX"), unsupported("PATH", no_vsam),
    unsupported("SPACE", no_vsam).alias("SPC"),          unsupported("PAGESPACE", no_vsam).alias("PGSPC"),
    unsupported("USERCATALOG", no_vsam).alias("UCAT"),   unsupported("MASTERCATALOG", no_vsam).alias("MCAT")};

constexpr Operand define_syntax[] = {
    keyword("NONVSAM", form::fields(nonvsam_syntax), "Catalogs a data set that is already on a volume.")
        .in(kind)
        .required()
        .alias("NVSAM"),
    keyword("ALIAS", form::fields(alias_syntax), "Gives a data set another name.").in(kind),
    keyword("GENERATIONDATAGROUP", form::fields(group_syntax),
            "Starts a group, whose generations are NAME(0), NAME(-1) and so on, and the next NAME(+1).")
        .in(kind)
        .alias("GDG"),
    catalog_operand,
    unsupported("CLUSTER", no_vsam),
    all_of(vsam_kinds)};

constexpr Operand nullify_syntax[] = {keyword("OWNER", "The owner."),
                                      keyword("RETENTION", "The expiration date.").alias("RETN")};

constexpr std::string_view volume_from_catalog = "THE CATALOG GIVES THE VOLUME";
constexpr Operand file_operand =
    keyword("FILE", form::name(), "A file that gives the volume of a library that is not cataloged.");

constexpr Operand alter_syntax[] = {positional("ENTRY NAME", form::data_set(allow::member | allow::generic),
                                               "The entry or member. A qualifier * stands for any one."),
                                    keyword("NEWNAME", form::data_set(allow::member | allow::generic | allow::no_name),
                                            "Its new name, with * if the old name has one.")
                                        .alias("NEWNM"),
                                    all_of(history_syntax),
                                    keyword("NULLIFY", form::fields(nullify_syntax), "Takes these away."),
                                    limit_operand,
                                    all_of(overflow_syntax),
                                    file_operand,
                                    catalog_operand,
                                    unsupported("ADDVOLUMES", no_vsam),
                                    unsupported("ATTEMPTS", no_vsam),
                                    unsupported("AUTHORIZATION", no_vsam),
                                    unsupported("BUFFERSPACE", no_vsam),
                                    unsupported("CODE", no_vsam),
                                    unsupported("CONTROLPW", no_vsam),
                                    unsupported("ERASE", no_vsam),
                                    unsupported("EXCEPTIONEXIT", no_vsam),
                                    unsupported("FREESPACE", no_vsam),
                                    unsupported("INHIBIT", no_vsam),
                                    unsupported("KEYS", no_vsam),
                                    unsupported("MASTERPW", no_vsam),
                                    unsupported("READPW", no_vsam),
                                    unsupported("RECORDSIZE", no_vsam),
                                    unsupported("REMOVEVOLUMES", no_vsam),
                                    unsupported("SHAREOPTIONS", no_vsam),
                                    unsupported("UNINHIBIT", no_vsam),
                                    unsupported("UNIQUEKEY", no_vsam),
                                    unsupported("UPDATEPW", no_vsam),
                                    unsupported("UPGRADE", no_vsam),
                                    unsupported("WRITECHECK", no_vsam)};

constexpr Operand delete_syntax[] = {
    positional("ENTRY NAME", form::data_set(allow::member | allow::generation | allow::generic).list(),
               "The entries or members. A qualifier * stands for any one."),
    keyword("PURGE", "Even before the expiration date.").in(purging).alias("PRG"),
    keyword("NOPURGE", "Only after it. This is the default.").in(purging).alias("NPRG"),
    keyword("SCRATCH", "The data set leaves its volume. This is the default.").in(scratching),
    keyword("NOSCRATCH", "Only the catalog entry goes.").in(scratching).alias("NSCR"),
    keyword("ERASE", "The data is overwritten first.").in(erasing),
    keyword("NOERASE", "It is not. This is the default.").in(erasing).alias("NERAS"),
    keyword("FORCE", "A group goes even if it has generations, which are uncataloged.").in(forcing).alias("FRC"),
    keyword("NOFORCE", "It must be empty. This is the default.").in(forcing).alias("NFRC"),
    keyword("NONVSAM", "Only a data set is deleted.").in(kind).alias("NVSAM"),
    keyword("ALIAS", "Only an alias.").in(kind),
    keyword("GENERATIONDATAGROUP", "Only a generation data group.").in(kind).alias("GDG"),
    file_operand,
    catalog_operand,
    keyword("CLUSTER", "Only a VSAM cluster, of which there are none yet.").in(kind),
    all_of(vsam_kinds)};

void set_fields(const Operands& operands, CatalogEntry& entry) {
  const auto& nullified = operands.value("NULLIFY").fields;
  if (operands.has("OWNER") || nullified.has("OWNER")) entry.owner = std::string_view(operands.text("OWNER"));
  if (operands.has("TO") || nullified.has("RETENTION"))
    entry.expires = parse_date(operands.text("TO")).value_or(Date{});
  if (const auto days = operands.number("FOR"); operands.has("FOR"))
    entry.expires = days == 9999 ? Date{1999, 365} : plus_days(session_info().now.date(), days);
  entry.limit = operands.number("LIMIT", entry.limit);
  if (!operands.chosen(emptying).empty()) entry.empty = operands.has("EMPTY");
  if (!operands.chosen(scratching).empty()) entry.scratch = operands.has("SCRATCH");
}

Result<> set_volume(const Operands& fields, CatalogEntry& entry) {
  if (fields.list("VOLUMES").size() > 1 || fields.list("DEVICETYPES").size() > 1 ||
      fields.list("FILESEQUENCENUMBERS").size() > 1)
    return refusal(message::unsupported, {"MORE THAN ONE VOLUME"});
  entry.volume = std::string_view(fields.text("VOLUMES"));
  entry.file_number = fields.number("FILESEQUENCENUMBERS");
  const auto& device = fields.text("DEVICETYPES");
  const auto model = device.substr(0, device.find('-'));
  if (is_one_of(model, "TAPE 2400 3400 3480")) {
    entry.device_type = tape_type;
  } else if (model == "SYSDA" || model == "SYSALLDA") {
    auto info = describe({entry.dsname.view(), entry.volume.view()});
    entry.device_type = info ? info->device_type : 0x3380;
  } else if (model.size() == 4 && parse_decimal(model)) {
    entry.device_type = *parse_hexadecimal(model);
  } else {
    return refusal(message::invalid_value, {"DEVICETYPES", device, "IT MUST BE A MODEL NUMBER, SYSDA OR TAPE"});
  }
  return Done{};
}

EntryKind kind_named(std::string_view name) {
  return name == "ALIAS" ? EntryKind::Alias : name == "NONVSAM" ? EntryKind::DataSet : EntryKind::Group;
}

Result<ReturnCode> define(Session&, const Operands& operands) {
  const auto& fields = operands.value(operands.chosen(kind)).fields;
  CatalogEntry entry;
  entry.kind = kind_named(operands.chosen(kind));
  entry.dsname = std::string_view(fields.text("NAME"));
  entry.related = std::string_view(fields.text("RELATE"));
  set_fields(fields, entry);
  if (entry.kind == EntryKind::DataSet) TRY(set_volume(fields, entry));
  auto defined = define_entry(entry);
  if (defined) return 0U;
  return defined.failed_with(Cause::Exists) ? refusal(note::duplicate, {entry.dsname.view()})
                                            : refusal(note::cause, {defined.error().text});
}

// Keeps the highest condition code of a command that goes on after an entry has failed.
struct Outcome {
  void fail(const Error& error, std::string_view pattern, std::string_view name) {
    session.say(note::cause, {error.text});
    session.say(pattern, {name});
    code = partial_failure;
  }
  void fail_to_find(const Error& error, std::string_view pattern, std::string_view name) {
    if (error.cause != Cause::NotFound) return fail(error, pattern, name);
    session.say(note::no_entry, {name});
    session.say(pattern, {name});
    code = partial_failure;
  }

  Session& session;
  ReturnCode code = 0;
};

Result<DataSetPlace> library_of(const Operands& operands, const Value& name) {
  if (!operands.has("FILE")) return DataSetPlace(name.text);
  const auto file = allocation_of(operands.text("FILE"));
  if (!file) return refusal(note::not_opened, {operands.text("FILE"), "THE FILE IS NOT ALLOCATED"});
  return DataSetPlace(name.text, file->volume.view());
}

Result<> alter_one(const Operands& operands, const std::string& name, const std::string& new_name) {
  auto entry = find_entry(name);
  if (!entry) return entry.error();
  const bool for_group =
      operands.has("LIMIT") || !operands.chosen(emptying).empty() || !operands.chosen(scratching).empty();
  if (for_group && entry->kind != EntryKind::Group) return refusal("% IS NOT A GENERATION DATA GROUP", {name});
  if (operands.has("NEWNAME")) {
    TRY(os::rename(name, new_name));
    entry->dsname = std::string_view(new_name);
  }
  const auto before = *entry;
  set_fields(operands, *entry);
  return bytes_of(before) == bytes_of(*entry) ? Done{} : alter_entry(*entry);
}

Result<ReturnCode> alter(Session& session, const Operands& operands) {
  const auto& from = operands.value("ENTRY NAME");
  auto to = operands.has("NEWNAME") ? operands.value("NEWNAME") : from;
  if (to.text.empty()) to.text = from.text;
  auto library = library_of(operands, from);
  if (!library) return library.error();
  const bool changes = operands.has("OWNER") || operands.has("NULLIFY") || operands.has("LIMIT") ||
                       !operands.chosen(retention).empty() || !operands.chosen(emptying).empty() ||
                       !operands.chosen(scratching).empty();
  if (!changes && !operands.has("NEWNAME")) return refusal(message::missing, {"NEWNAME OR AN ATTRIBUTE TO CHANGE"});
  if (changes && !from.member.empty()) return refusal(note::cause, {"ONLY THE NAME OF A MEMBER CAN BE ALTERED"});
  if (from.member.empty()) warn_of_idle(session, operands, "FILE", volume_from_catalog);
  Outcome outcome{session};
  if (!from.member.empty() && !to.member.empty() && from.text == to.text) {
    auto renamed = rename_member(*library, from.member, to.member, false);
    renamed ? session.say(note::member_renamed, {from.member})
            : outcome.fail(renamed.error(), note::member_not_renamed, from.member);
    return outcome.code;
  }
  auto names = renamings(from, to);
  if (!names) {
    outcome.fail_to_find(names.error(), note::not_altered, from.title());
    return outcome.code;
  }
  for (const auto& [name, new_name] : *names) {
    TRY(check_attention());
    auto altered = alter_one(operands, name, new_name);
    altered ? session.say(note::altered, {name}) : outcome.fail(altered.error(), note::not_altered, name);
  }
  return outcome.code;
}

Result<> delete_entries(const Operands& operands, const std::string& name, Outcome& outcome) {
  auto entries = entries_to_change(name);
  if (const auto wanted = operands.chosen(kind); entries && !wanted.empty()) {
    std::erase_if(*entries,
                  [&](const CatalogEntry& entry) { return wanted == "CLUSTER" || entry.kind != kind_named(wanted); });
    if (entries->empty()) entries = refusal("% IS NOT OF THE TYPE %", {name, wanted});
  }
  if (!entries) {
    outcome.fail_to_find(entries.error(), note::not_deleted, name);
    return Done{};
  }
  const EraseOptions options{!operands.has("NOSCRATCH"), operands.has("PURGE"), operands.has("FORCE"),
                             operands.has("ERASE")};
  for (const auto& entry : *entries) {
    TRY(check_attention());
    const auto dsname = entry.dsname.view();
    auto erased = os::erase(dsname, options);
    // An alias may have gone with its data set a moment ago.
    if (erased || (entry.kind == EntryKind::Alias && erased.failed_with(Cause::NotFound))) {
      outcome.session.say(note::deleted, {bytes_of(entry.kind), dsname});
    } else {
      outcome.fail(erased.error(), note::not_deleted, dsname);
    }
  }
  return Done{};
}

// ALIAS asks for an alias in the directory, and no other type but NONVSAM fits a member.
Result<> delete_member(const Operands& operands, const DataSetPlace& library, const Value& name) {
  if (const auto wanted = operands.chosen(kind); !wanted.empty() && wanted != "NONVSAM") {
    auto entry = find_member(library, name.member);
    TRY(entry);
    if (wanted != "ALIAS" || !entry->alias) return refusal("% IS NOT OF THE TYPE %", {name.title(), wanted});
  }
  return erase_member(library, name.member);
}

void warn_of_idle_deletions(Session& session, const Operands& operands, const std::vector<Value>& names) {
  if (std::ranges::any_of(names, &Value::has_member)) {
    warn_of_idle(session, operands, "ERASE NOSCRATCH", "A MEMBER ONLY LEAVES ITS DIRECTORY");
  } else {
    warn_of_idle(session, operands, "FILE", volume_from_catalog);
    if (operands.has("NOSCRATCH")) warn_of_idle(session, operands, "ERASE", "THE DATA SET STAYS ON ITS VOLUME");
  }
}

Result<ReturnCode> delete_all(Session& session, const Operands& operands) {
  Outcome outcome{session};
  if (operands.has("CLUSTER")) session.say(message::no_such_type, {"CLUSTER"});
  // Generations are numbered before any of them goes.
  std::vector<Value> names;
  for (const auto& given : operands.list("ENTRY NAME")) {
    auto name = absolute_name(given);
    name ? names.push_back(*name) : outcome.fail(name.error(), note::not_deleted, given.title());
  }
  warn_of_idle_deletions(session, operands, names);
  for (const auto& name : names) {
    auto library = library_of(operands, name);
    if (!library) return library.error();
    if (name.member.empty()) {
      TRY(delete_entries(operands, name.text, outcome));
    } else if (auto erased = delete_member(operands, *library, name); erased) {
      session.say(note::member_deleted, {name.member});
    } else {
      outcome.fail(erased.error(), note::member_not_deleted, name.member);
    }
  }
  return outcome.code;
}

}  // namespace

const Command define_command{"DEFINE", "DEF", "Makes a catalog entry. ALLOCATE makes data sets.", define_syntax,
                             define};
const Command alter_command{"ALTER", {}, "Changes catalog entries.", alter_syntax, alter};
const Command delete_command{"DELETE", "DEL", "Deletes data sets, members and catalog entries.", delete_syntax,
                             delete_all};

}  // namespace os::idcams
