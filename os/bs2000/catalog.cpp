// CATALOG, IMPORT and PASSWORD: catalog entries and their protection.
#include <algorithm>

#include "os/bs2000/commands.h"
#include "os/bs2000/protection.h"
#include "os/services/users.h"
#include "os/services/volumes.h"

namespace os::bs2000 {
namespace {

constexpr std::uint8_t most_generations = 255;
// In the order in which one takes the place of the next. Each password's note in SYS1.PROTECT has its names.
constexpr Text password_names[] = {"WRPASS", "RDPASS", "EXPASS"};
using Passwords = std::array<std::string, std::size(password_names)>;

std::uint8_t index_in(Text choices, Text value) {
  const auto all = split(choices, '|');
  return static_cast<std::uint8_t>(std::ranges::find(all, value) - all.begin());
}

bool names_passwords(const Operands& operands) {
  return std::ranges::any_of(password_names, [&](Text name) { return operands.has(name); });
}

// Only hashes are stored, so a password that is to stay must be in the job's table.
Result<Passwords> passwords_after(const Task& task, const FileInfo& file, const Operands& operands) {
  Passwords passwords;
  const auto had = file.passwords();
  for (std::size_t index = 0; index < passwords.size(); ++index) {
    const auto name = password_names[index];
    passwords[index] = password_of(operands.text(name)).value_or("");
    if (operands.has(name) || had.find(name) == had.npos) continue;
    for (auto known = task.passwords.rbegin(); known != task.passwords.rend() && passwords[index].empty(); ++known) {
      auto terms = change_passwords(
          {PasswordChange::Action::List, Text(file.path.dsname()), {}, Text(*known), {}, false, false, {}});
      if (terms && (terms->data.view().find(name) != Text::npos || (had == name && terms->allows_writing)))
        passwords[index] = *known;
    }
    if (passwords[index].empty()) return fail(Message::CatalogPassword);
  }
  return passwords;
}

Result<> store_passwords(Task& task, const Path& path, const Passwords& passwords) {
  PasswordChange change{PasswordChange::Action::Add, Text(path.dsname()), {}, {}, {}, true, true, {}};
  TRY(take_passwords(path.dsname(), {}));
  task.wrong_passwords.clear();
  for (const auto& password : passwords) {
    if (password.empty() || &*std::ranges::find(passwords, password) != &password) continue;
    std::string names;
    for (std::size_t index = 0; index < passwords.size(); ++index)
      names += passwords[index] == password ? password_names[index] : "";
    change.new_password = Text(password);
    change.terms = {!passwords[1].empty() || !passwords[2].empty(), change.control.empty(), 0, Text(names)};
    TRY(change_passwords(change));
    if (change.control.empty()) change.control = Text(password);
  }
  return Done{};
}

// What CATALOG is to make of an entry.
struct Settings {
  Traits traits;
  Right everyone;
  std::optional<Passwords> passwords = {};
  std::optional<Date> expires = {};
};

Result<Settings> settings_of(const Task& task, const FileInfo& file, const Operands& operands) {
  Settings settings{file.traits(), file.protection.everyone};
  auto& traits = settings.traits;
  traits.read_only = operands.says("ACCESS", "READ", traits.read_only);
  traits.special = operands.says("SHARE", "SPECIAL", traits.special);
  traits.large = operands.says("LARGE", "YES", traits.large);
  traits.overwrite = operands.says("DESTROY", "YES", traits.overwrite);
  traits.stays_online = operands.says("MIGRATE", "INHIBIT", traits.stays_online);
  if (operands.has("BACKUP")) traits.backup = index_in(backup_choices, operands.text("BACKUP"));
  if (operands.has("AUDIT")) traits.audit = index_in(audit_choices, operands.text("AUDIT")) & 3;
  if (operands.has("DISP")) traits.overflow = index_in(overflow_choices, operands.text("DISP")) & 3;
  if (operands.has("SHARE") || operands.has("ACCESS")) {
    const bool shared = !operands.says("SHARE", "NO", settings.everyone == Right::None);
    settings.everyone = !shared ? Right::None : traits.read_only ? Right::Read : Right::Update;
  }
  if (operands.has("BASIC-ACL") && (traits.has_access_list = !operands.is("BASIC-ACL", "NONE"))) {
    const std::uint16_t standard = (traits.read_only ? 05 : 07) * (settings.everyone == Right::None ? 0100 : 0111);
    auto list = operands.is("BASIC-ACL", "STD")
                    ? AccessList{standard}
                    : parse_access_list(operands.text("BASIC-ACL"),
                                        file.traits().has_access_list ? traits.access_list : standard);
    if (!list) return list.error();
    traits.access_list = list->bits;
    traits.read_only = !list->owner_writes();
    settings.everyone = list->others();
  }
  if (names_passwords(operands)) {
    auto passwords = passwords_after(task, file, operands);
    if (!passwords) return passwords.error();
    settings.passwords = *passwords;
    traits.write_password = !(*passwords)[0].empty();
    traits.read_password = !(*passwords)[1].empty();
    traits.execute_password = !(*passwords)[2].empty();
  }
  return settings;
}

Result<> take_group_terms(FileInfo& group, Traits& traits, const Operands& operands, bool is_new) {
  if (const auto count = operands.number("GEN"); count != 0) traits.generations = static_cast<std::uint8_t>(count);
  if (traits.generations == 0) traits.generations = group.entry.limit;
  group.entry.limit = traits.overflow == overflow_keeps ? most_generations : traits.generations;
  if (is_new || operands.has("DISP")) {
    group.entry.scratch = true;
    group.entry.empty = traits.overflow == overflow_deletes;
  }
  const Text base = operands.text("BASE");
  const auto number = parse_decimal(base.substr(base.starts_with('-') || base.starts_with('+')));
  if (!base.empty() && (!number || *number > 9999 || (is_new && base.starts_with('-'))))
    return wrong("BASE", "IT TAKES 0 TO 9999, OR WITH STATE=UPDATE -99 TO -1");
  if (is_new) {
    traits.first = static_cast<std::uint16_t>(operands.number("FIRST", number.value_or(0)));
    traits.base = static_cast<std::uint16_t>(number.value_or(traits.first));
  } else if (number) {
    const auto generations = generations_of(group.path);
    const auto last = generations.empty() ? 0 : generations.back().generation;
    const auto wanted = base.starts_with('-') ? last - *number : *number == 0 ? last : *number;
    if (*number != 0 && std::ranges::count(generations, wanted, &Path::generation) == 0)
      return fail(Message::WrongGeneration);
    traits.base = static_cast<std::uint16_t>(wanted);
  }
  return Done{};
}

Result<> check_operands_suit(const FileInfo& file, const Path& name, const Settings& settings,
                             const Operands& operands) {
  for (const Text operand : {"BASE", "DISP", "FIRST", "VOLUME", "DEVICE"}) {
    if (operands.has(operand) && !file.is_group()) return wrong(operand, "IT IS FOR FILE GENERATION GROUPS");
  }
  if (operands.number("GEN") != 0 && !file.is_group()) return wrong("GEN", "THE FILE IS NOT A GROUP");
  if (file.is_group() && (operands.has("EXPASS") || name.is_temporary() || name.generation != 0))
    return refuse({"A GROUP HAS NO EXPASS, AND IS NEITHER TEMPORARY NOR A GENERATION"});
  const auto& traits = settings.traits;
  const bool guarded = settings.passwords ? traits.read_password || traits.write_password || traits.execute_password
                                          : !file.passwords().empty();
  if (name.is_temporary() &&
      (guarded || traits.read_only || operands.is("SHARE", "YES") || operands.is("SHARE", "SPECIAL")))
    return refuse({"A TEMPORARY FILE HAS ONLY THE DEFAULT PROTECTION"});
  return Done{};
}

// What tells of a file's place and data, and so is not taken from another.
void keep_state(Traits& traits, Traits own) {
  traits.on_private_volume = own.on_private_volume;
  traits.unopened = own.unopened;
  traits.without_space = own.without_space;
}

Result<> apply(Task& task, const FileInfo& file, const Settings& settings) {
  const auto dsname = file.path.dsname();
  TRY(set_traits(dsname, settings.traits));
  if (settings.expires || file.is_group()) {
    auto entry = file.entry;
    entry.dsname = Text(dsname);
    entry.expires = settings.expires.value_or(entry.expires);
    TRY(alter_entry(entry));
  }
  if (!file.path.is_temporary()) TRY(share(file.path, settings.everyone));
  if (settings.passwords) TRY(store_passwords(task, file.path, *settings.passwords));
  for (const auto& path : file.is_group() ? generations_of(file.path) : std::vector<Path>()) {
    auto generation = look_up(path);
    if (!generation) continue;
    auto traits = settings.traits;
    keep_state(traits, generation->traits());
    TRY(unlock(task, path, Right::Update, Message::CatalogPassword));
    TRY(apply(task, *generation, {traits, settings.everyone, {}, settings.expires}));
    if (settings.passwords) TRY(take_passwords(path.dsname(), dsname));
  }
  return Done{};
}

Result<> move_file(Task& task, const Path& from, const Path& to) {
  TRY(unlock(task, from, Right::Update, Message::CatalogPassword));
  auto file = look_up(from);
  if (!file) return file.error();
  auto writable = file->traits();
  writable.read_only = false;
  TRY(set_traits(from.dsname(), writable));
  auto renamed = rename(from.dsname(), to.dsname());
  if (!renamed) {
    (void)set_traits(from.dsname(), file->traits());
    return renamed;
  }
  (void)remove_permit(from.dsname(), "*");
  return unlock(task, to, Right::Update, Message::CatalogPassword);
}

Result<> move_group(Task& task, const FileInfo& group, const Path& to) {
  auto entry = group.entry;
  entry.dsname = Text(to.dsname());
  TRY(define_entry(entry));
  for (const auto& generation : generations_of(group.path))
    TRY(move_file(task, generation, {to.user, to.name, {}, generation.generation}));
  TRY(take_passwords(to.dsname(), group.path.dsname()));
  TRY(set_traits(group.path.dsname(), {}));
  TRY(erase_file(group.path, {.purge = true}));
  return unlock(task, to, Right::Update, Message::CatalogPassword);
}

Result<> update_entry(Task& task, const Path& path, const Operands& operands) {
  auto file = look_up(path);
  if (!file) return file.error();
  if (path.generation != 0) return refuse({"A GENERATION HAS THE ATTRIBUTES OF ITS GROUP"});
  if (operands.has("FIRST")) return wrong("FIRST", "IT IS FOR A NEW GROUP");
  auto name = operands.has("filename2") ? path_of(task, operands.text("filename2")) : path;
  if (!name) return name.error();
  if (operands.has("filename2") && find_entry(name->dsname())) return fail(Message::AlreadyCataloged);
  if (name->user != path.user) return wrong("FILENAME2", "A FILE KEEPS ITS OWNER");
  TRY(unlock(task, path, Right::Update, Message::CatalogPassword));
  auto settings = settings_of(task, *file, operands);
  if (!settings) return settings.error();
  TRY(check_operands_suit(*file, *name, *settings, operands));
  if (name->generation != 0) {
    const auto earlier = generations_of(*name);
    if (!look_up(name->group())) return not_cataloged();
    if (!earlier.empty() && earlier.back().generation + 1 != name->generation) return fail(Message::WrongGeneration);
  }
  if (file->is_group()) TRY(take_group_terms(*file, settings->traits, operands, false));
  task.warn_of_idle(operands, "VOLUME DEVICE", "WITH STATE=UPDATE");
  if (name->is_temporary()) task.warn_of_idle(operands, "RETPD", "FOR A TEMPORARY FILE");
  if (operands.has("RETPD") && !name->is_temporary()) settings->expires = retained_until(operands.number("RETPD"));
  if (name->is_temporary() != path.is_temporary()) {
    settings->traits.stays_online = name->is_temporary();
    if (!operands.has("BACKUP")) settings->traits.backup = name->is_temporary() ? backup_never : 0;
  }
  if (operands.has("filename2")) TRY(file->is_group() ? move_group(task, *file, *name) : move_file(task, path, *name));
  file->path = *name;
  return apply(task, *file, *settings);
}

Result<> make_entry(Task& task, const Path& path, const Operands& operands) {
  if (operands.has("filename2")) return wrong("FILENAME2", "IT NEEDS STATE=UPDATE");
  if (find_entry(path.dsname())) return fail(Message::AlreadyCataloged);
  FileInfo file{path, {}, {}};
  file.protection.without_password = Right::Update;
  file.protection.traits.unopened = file.protection.traits.without_space = true;
  file.entry.kind = operands.number("GEN") != 0 ? EntryKind::Group : EntryKind::DataSet;
  auto settings = settings_of(task, file, operands);
  if (!settings) return settings.error();
  TRY(check_operands_suit(file, path, *settings, operands));
  if (path.generation != 0) {
    if (settings->passwords || operands.has("SHARE") || operands.has("ACCESS") || operands.has("BASIC-ACL"))
      return refuse({"A GENERATION HAS THE ATTRIBUTES OF ITS GROUP"});
    task.warn_of_idle(operands, "MIGRATE BACKUP LARGE DESTROY", "FOR A GENERATION");
    return create_file(task, path, {}, settings->traits);
  }
  if (file.is_group()) {
    TRY(take_group_terms(file, settings->traits, operands, true));
    if ((settings->traits.on_private_volume = operands.has("VOLUME")) && disk_type(operands.text("VOLUME")) == 0)
      return wrong("VOLUME", "NO SUCH DISK IS MOUNTED");
    file.entry.dsname = Text(path.dsname());
    file.entry.owner = Text(path.user);
    file.entry.volume = Text(operands.text("VOLUME"));
    TRY(define_entry(file.entry));
  } else {
    TRY(create_file(task, path, {}, settings->traits));
  }
  auto made = look_up(path);
  if (!made) return made.error();
  if (!made->is_group()) settings->traits = made->traits();
  if (!operands.has("SHARE") && !operands.has("BASIC-ACL")) settings->everyone = made->protection.everyone;
  auto applied = apply(task, *made, *settings);
  if (!applied && set_traits(path.dsname(), {})) (void)erase_file(path, {});
  return applied;
}

Result<> catalog(Task& task, const Operands& operands) {
  auto path = path_of(task, operands.text("pathname1"));
  if (!path) return path.error();
  if (operands.is("STATE", "FOREIGN"))
    return fail(Message::Absent, {"STATE=FOREIGN", "GROUP ENTRIES IN A VOLUME'S LABELS"});
  if (path->user != task.user && !authority().account) return refuse({"ONLY THE OWNER CAN CATALOG ", path->title()});
  if (operands.is("STATE", "UPDATE")) return update_entry(task, *path, operands);
  task.warn_of_idle(operands, "RETPD", "WITH STATE=NEW");
  return make_entry(task, *path, operands);
}

Result<> password(Task& task, const Operands& operands) {
  constexpr std::size_t most_passwords = most_offered_passwords - 3;
  auto table = task.passwords;
  if (operands.has("REL") && !operands.has("password")) table.clear();
  for (const auto& constant : operands.list("password")) {
    const auto word = *password_of(constant);
    std::erase(table, word);
    if (!operands.has("REL") && !word.empty()) table.push_back(word);
  }
  if (table.size() > most_passwords) return refuse({"THE PASSWORD TABLE IS FULL"});
  task.passwords = table;
  task.wrong_passwords.clear();
  withdraw_passwords();
  return Done{};
}

// The manual's codes.
enum Outcome : unsigned {
  imported,
  replaced,
  name_taken,
  file_protected,
  catalog_error,
  on_that_volume,
  out_of_range = 7,
  entry_replaced,
  entry_protected
};

Outcome import_one(Task& task, const Path& path, const VolumeIdentity& volume, const Operands& operands,
                   bool only_lists) {
  auto old = look_up(path);
  if (auto group = look_up(path.group()); group && !old && path.generation != 0) {
    // One too many would cost the group its oldest.
    if (!group->is_group() || path.generation < group->traits().first ||
        generations_of(path).size() >= group->entry.limit)
      return out_of_range;
  }
  const bool same = old && old->entry.volume == volume.serial;
  if (same && !operands.is("REPLACE", "ABS")) return on_that_volume;
  if (old && !same && !operands.is("REPLACE", "YES") && !operands.is("REPLACE", "ABS")) return name_taken;
  if (!only_lists && old && !(unlock_for_writing(task, *old) && (same || erase_file(path, {}))))
    return same ? entry_protected : file_protected;
  if (!only_lists && !same) {
    if (!define_entry({Text(path.dsname()), {}, Text(path.user), volume.serial, volume.device_type, 0, {}, {}}))
      return catalog_error;
    Traits traits{};
    traits.on_private_volume = true;
    (void)set_traits(path.dsname(), traits);
  }
  return same ? entry_replaced : old ? replaced : imported;
}

// Labels hold no group entries, so one that is missing is made, with room for all that may come.
Outcome import_group(const Path& path, const VolumeIdentity& volume, bool only_lists) {
  if (find_entry(path.dsname())) return name_taken;
  if (only_lists) return imported;
  CatalogEntry entry{Text(path.dsname()), {}, Text(path.user), volume.serial, 0, 0, {}, {}};
  entry.kind = EntryKind::Group;
  entry.limit = most_generations;
  entry.scratch = true;
  Traits traits{};
  traits.on_private_volume = true;
  traits.generations = most_generations;
  return define_entry(entry) && set_traits(path.dsname(), traits) ? imported : catalog_error;
}

Result<> import_files(Task& task, const Operands& operands) {
  constexpr Text outcomes[] = {"FILE DID NOT EXIST",
                               "FILE HAS BEEN ERASED",
                               "FILE EXISTS/REPLACE=NO",
                               "FILE IS PROTECTED",
                               "ERROR ON CATALOG ACCESS",
                               "FILE ALREADY ON PRIVATE",
                               "",
                               "GENERATION OUT OF RANGE",
                               "C.E. HAS BEEN REPLACED",
                               "C.E. IS PROTECTED"};
  auto pattern = pattern_of(task, operands.text("pathname"));
  if (!pattern) return pattern.error();
  const auto& log = operands.list("LIST");
  const auto logs = [&](Text value) { return std::ranges::count(log, value) != 0; };
  auto volume = read_vtoc(operands.text("VOLUME"));
  if (!volume) return volume.error();
  std::map<std::pair<std::string, std::uint32_t>, Path> paths;
  std::set<std::string> groups;
  for (const auto& dscb : volume->dscbs) {
    const auto path = path_in_label(without_trailing_blanks(dscb.view().substr(0, hw::dscb_key_length)));
    if (dscb.format() != hw::Format1Dscb::id || path.user != pattern->user || !pattern->fits(path.name) ||
        (pattern->generation != 0 && pattern->generation != path.generation))
      continue;
    if (path.generation != 0) groups.insert(path.name);
    paths[{path.name, 0}] = path.group();
    if (!operands.is("GEN", "NO")) paths[{path.name, path.generation}] = path;
  }
  if (paths.empty()) return fail(Message::NotOnVolume);
  const bool on_listing = !logs("NO") && !logs("SYSOUT");
  if (on_listing) TRY(task.write_listing("SYSLST", '1', "* * *   I M P O R T   O U T P U T   L I S T   * * *"));
  for (const auto& [key, path] : paths) {
    const auto code = path.generation == 0 && groups.contains(path.name)
                          ? import_group(path, *volume, logs("ONLY"))
                          : import_one(task, path, *volume, operands, logs("ONLY"));
    if (!logs("NO") && (logs("SYSOUT") || logs("BOTH"))) task.show(join({decimal(code), " ", path.title()}));
    if (on_listing) TRY(task.write_listing("SYSLST", ' ', padded(outcomes[code], 34) + path.title()));
  }
  return Done{};
}

constexpr Command commands[] = {
    {"CATALOG/CAT",
     "+pathname1 filename2 STATE=NEW|UPDATE|FOREIGN ACCESS=WRITE|READ SHARE=NO|YES|SPECIAL WRPASS=! RDPASS=! EXPASS=! "
     "RETPD=#0-32767 MIGRATE=ALLOWED|INHIBIT BASE=? DISP=CYCLE|REUSE|DELETE|KEEP GEN=#0-255 FIRST=#1-9999 "
     "~AUDIT=NONE|ALL|SUCC|FAIL VOLUME=? DEVICE=? BACKUP=A|B|C|D|E LARGE=NO|YES DESTROY=NO|YES BASIC-ACL=NONE|STD|?",
     catalog},
    {"IMPORT",
     "pathname +VOLUME=? DEVICE=? REPLACE=NO|YES|ABS LIST=(YES|NO|ONLY|SYSLST|SYSOUT|BOTH) GEN=YES|NO PVSID=A",
     import_files},
    {"PASSWORD", "password=(!) REL=YES", password}};

}  // namespace

Commands catalog_commands() { return commands; }

Result<> copy_protection(Task& task, const FileInfo& from, const FileInfo& to) {
  const bool is_own = from.path.user == task.user;
  Settings same{from.traits(), from.protection.everyone, {}, from.entry.expires};
  same.traits.audit = to.traits().audit;
  keep_state(same.traits, to.traits());
  if (!is_own) {
    same.everyone = to.protection.everyone;
    same.traits.read_only = same.traits.has_access_list = false;
  }
  TRY(apply(task, to, same));
  task.wrong_passwords.clear();
  return is_own ? take_passwords(to.path.dsname(), from.path.dsname()) : Done{};
}

std::string AccessList::text(unsigned place) const {
  const unsigned rights = bits >> (6 - 3 * place);
  return join({rights & 4 ? "R" : "-", " ", rights & 2 ? "W" : "-", " ", rights & 1 ? "X" : "-"});
}

Result<AccessList> parse_access_list(Text text, std::uint16_t bits) {
  auto classes = parse_operands("OWNER=? GROUP=? OTHERS=?", unenclosed(text));
  if (!classes) return classes.error();
  unsigned shift = 9;
  for (const Text name : {"OWNER", "GROUP", "OTHERS"}) {
    shift -= 3;
    if (!classes->has(name)) continue;
    auto rights = parse_operands("READ=NO|YES WRITE=NO|YES EXEC/X=NO|YES NO-ACCESS", unenclosed(classes->whole(name)));
    if (!rights) return rights.error();
    const unsigned given = rights->is("READ", "YES") * 4 + rights->is("WRITE", "YES") * 2 + rights->is("EXEC", "YES");
    bits = static_cast<std::uint16_t>((bits & ~(7U << shift)) | given << shift);
  }
  return AccessList{bits};
}

Date retained_until(std::uint32_t days) {
  return days == 0
             ? Date{}
             : std::min(plus_days(session_info().now.date(), static_cast<std::int32_t>(days)), Date{last_year, 365});
}

}  // namespace os::bs2000
