// CATALOG, DELETE, ERASE, PERMIT, SHARE, DSS? and POD?.
#include "os/services/users.h"
#include "os/tss/task.h"

namespace os::tss {
namespace {

constexpr std::uint16_t public_device = 0x3380;
constexpr std::size_t longest_group_name = 26;

Result<> define_group(Task& task, std::string_view text) {
  auto operands = task.resolve("GDG! GNO!#1-255 ACTION=A|O DISP=E|S", text);
  TRY(operands);
  const auto name = (*operands)["GDG"];
  auto group = task.data_sets.named(name, false);
  TRY(group);
  if (name.size() > longest_group_name || name != group->name)
    return invalid("GDG", name, "IT HAS AT MOST 26 CHARACTERS");
  CatalogEntry entry;
  entry.dsname = std::string_view(group->dsname);
  entry.kind = EntryKind::Group;
  entry.limit = operands->number("GNO");
  entry.empty = (*operands)["ACTION"] == "A";
  entry.scratch = (*operands)["DISP"] == "E";
  return define_entry(entry);
}

// Cataloging a generation again rolls the oldest off.
Result<> rename_to(Task& task, const DataSet& data_set, const DataSet& target) {
  auto& data_sets = task.data_sets;
  const auto access = data_sets.noted("READ", data_set.dsname), key = data_sets.noted("KEY", data_set.dsname);
  TRY(rename(data_set.dsname, target.dsname));
  task.editor.drop(data_set);
  data_sets.forget(data_set);
  TRY(data_sets.note("READ", target.dsname, access));
  TRY(data_sets.note("KEY", target.dsname, key));
  auto group = find_entry(target.dsname.substr(0, target.dsname.rfind('.')));
  if (!group || group->kind != EntryKind::Group) return Done{};
  task.say(message::generation, {target.name});
  Allocation request;
  request.dsname = std::string_view(target.dsname);
  request.status = Status::Shared;
  auto ddname = allocate(request);
  return ddname ? unallocate(ddname->view(), Disposition::Catalog) : ddname.error();
}

Result<DataSet> unused_name(Task& task, std::string_view name) {
  auto target = task.data_sets.named(name, false);
  return target && task.data_sets.exists(*target) ? refusal("% EXISTS ALREADY", {target->name}) : target;
}

Result<> catalog(Task& task, const Operands& given) {
  for (const auto& item : split(given.text)) {
    if (Pair(item).key == "GDG") return define_group(task, given.text);
  }
  auto operands = task.resolve("DSNAME! STATE=N|U ACC=R|U NEWNAME", given.text);
  TRY(operands);
  auto& data_sets = task.data_sets;
  const auto name = (*operands)["DSNAME"], group = name.substr(0, name.find('('));
  auto data_set = data_sets.existing(name);
  // The manual takes (0) and then (-1) out of a group of two, although the second is (0) by then.
  if (!data_set && name == data_sets.shortened_group + "(-1)") data_set = data_sets.existing(group + "(0)");
  TRY(data_set);
  data_set->member.clear();
  const auto new_name = (*operands)["NEWNAME"];
  auto target = new_name.empty() ? data_set : unused_name(task, new_name);
  TRY(target);
  auto entry = find_entry(data_set->dsname);
  if (entry && entry->kind == EntryKind::Group)
    return refusal("THE ENTRY OF A GENERATION DATA GROUP CANNOT BE UPDATED", {});
  // DDEF has cataloged a public data set already, so either state will do for one that is defined.
  if (entry && (*operands)["STATE"] != "U" && !data_sets.definition_of(data_set->dsname))
    return invalid("STATE", "N", "THE DATA SET IS CATALOGED ALREADY");
  if (!entry) {
    TRY(catalog_private(task, *data_set, new_name));
  } else if (!new_name.empty()) {
    TRY(rename_to(task, *data_set, *target));
    data_sets.shortened_group = name.ends_with("(0)") ? group : "";
  }
  if (operands->has("ACC")) TRY(data_sets.note("READ", target->dsname, (*operands)["ACC"] == "R" ? "ONLY" : ""));
  task.say(message::done, {target->name + " CATALOGED"});
  return Done{};
}

// Goes on after one that fails.
Result<> for_each_match(Task& task, std::string_view name, Result<> (*action)(Task&, const DataSet&)) {
  auto matches = task.data_sets.matching(name);
  TRY(matches);
  for (const auto& data_set : *matches) {
    TRY(tso::check_attention());
    if (auto done = action(task, data_set); !done) {
      task.fail(done.error());
      task.code = tso::failure;
    }
  }
  return Done{};
}

Result<> uncatalog(Task& task, const DataSet& data_set) {
  auto entry = find_entry(data_set.dsname);
  TRY(entry);
  if (entry->kind == EntryKind::DataSet && entry->device_type == public_device)
    return fault(message::is_public, {data_set.name});
  TRY(erase(data_set.dsname, {.scratch = false, .purge = true}));
  task.data_sets.forget(data_set);
  task.say(message::deleted, {data_set.name});
  return Done{};
}

Result<> delete_entry(Task& task, const Operands& operands) {
  const auto name = operands["DSNAME"];
  TRY(task.data_sets.named(name, false));
  Strings shares;
  for (const auto& [key, value] : task.data_sets.notes()) {
    if ((key + ".").starts_with(join({"SHARE ", name, "."}))) shares.push_back(key.substr(key.find(' ') + 1));
  }
  for (const auto& share : shares) {
    TRY(task.data_sets.note("SHARE", share, {}));
    task.say(message::deleted, {share});
  }
  return shares.empty() || task.data_sets.matching(name) ? for_each_match(task, name, uncatalog) : Done{};
}

Result<> erase_named(Task& task, const Operands& operands) {
  const auto name = operands["DSNAME"];
  if (name.starts_with('*') && !name.ends_with(')')) {
    auto whole = task.data_sets.existing(name);
    if (!whole && task.data_sets.matching(name))
      return invalid("DSNAME", name, "AFTER AN ASTERISK IT IS THE COMPLETE NAME OF ONE DATA SET");
  }
  return for_each_match(task, name, erase_data_set);
}

// A name stands for a data set, for all that start with it, or for both.
Result<Strings> permit_names(Task& task, std::string_view name) {
  if (name == "*ALL") return Strings{task.data_sets.prefix + "*"};
  auto level = task.data_sets.named(name, false);
  TRY(level);
  Strings names;
  for (const auto& entry : list_catalog(level->dsname)) {
    const auto each = entry.dsname.view() == level->dsname ? level->dsname : level->dsname + ".*";
    if (!contains(names, each)) names.push_back(each);
  }
  for (const auto& permit : names.empty() ? list_permits() : std::vector<Permit>()) {
    if (const auto known = permit.dsname.view(); known == level->dsname || known == level->dsname + ".*")
      names = {std::string(known)};
  }
  if (names.empty()) return fault(message::not_cataloged, {name});
  return names;
}

Result<> change_permits(std::string_view dsname, const Strings& users, std::string_view access, bool anew) {
  const bool restricts = access == "R", everyone = users[0] == "*";
  Permit model{dsname, {}, access == "RO" ? Right::Read : Right::Update, access == "RW"};
  bool universal = false;
  std::vector<Permit> leaving;
  for (const auto& old : list_permits()) {
    const bool whole_catalog = restricts && everyone && dsname.find('.') + 2 == dsname.size() && dsname.ends_with('*');
    if (whole_catalog ? !old.dsname.view().starts_with(dsname.substr(0, dsname.size() - 1))
                      : old.dsname.view() != dsname)
      continue;
    if (access.empty() && !anew && old.right != Right::None) model = old;
    const bool named = contains(users, old.user.view());
    if (restricts ? named || everyone : anew && !named) leaving.push_back(old);
    universal |= old.user.view() == "*";
  }
  if (restricts) model.right = Right::None;
  for (const auto& old : leaving) TRY(remove_permit(old.dsname.view(), old.user.view()));
  for (const auto& user : users) {
    model.user = std::string_view(user);
    if (!restricts || (universal && !everyone)) TRY(add_permit(model));
  }
  return Done{};
}

Result<> permit(Task& task, const Operands& operands) {
  auto access = operands["ACCESS"], list = operands["USERID"];
  // One of the manual's examples has no comma before the list.
  if (const auto open = access.find('('); open != access.npos && list.empty()) {
    list = access.substr(open);
    access.resize(open);
  }
  TRY(Form("ACCESS=R|RO|RW|U").check(access));
  auto users = sublist(list);
  if (users.empty() || users == Strings{"*ALL"}) users = {"*"};
  for (const auto& user : users) {
    if (list != "*ALL" && list != "(*ALL)" && !list.empty()) TRY(Form("USERID&").check(user.empty() ? "," : user));
  }
  auto names = permit_names(task, operands["DSNAME"]);
  TRY(names);
  for (const auto& name : *names) {
    // The nucleus shows no permits of others that could be removed, so it would not be asked.
    if (auto may = remove_permit(name, {}); !may.failed_with(Cause::NotFound)) TRY(may);
    TRY(change_permits(name, users, access, operands["STATE"] != "U"));
  }
  task.say(message::done, {"THE SHARING LIST IS CHANGED"});
  return Done{};
}

// The permit that lets the user reach the name, or something that starts with it.
std::optional<Permit> permit_reaching(std::string_view dsname, bool or_below) {
  const auto user = session_info().user;
  std::optional<Permit> best;
  for (const auto& permit : list_permits()) {
    const auto name = permit.dsname.view();
    const bool covers =
        name == dsname ||
        (name.ends_with('*') && join({dsname, or_below ? "." : ""}).starts_with(name.substr(0, name.size() - 1)));
    if (!covers || (permit.user != user && permit.user.view() != "*")) continue;
    if (!best || name.size() > best->dsname.view().size() || (permit.dsname == best->dsname && permit.user == user))
      best = permit;
  }
  return best;
}

Result<> share(Task& task, const Operands& operands) {
  const auto name = operands["DSNAME"], owner = operands["USERID"];
  const bool all = !operands.has("OWNERDS") || operands["OWNERDS"] == "*ALL";
  for (const auto* keyword : {"DSNAME", "OWNERDS"}) {
    if (const auto given = operands[keyword];
        (keyword[0] == 'D' || !all) && (!is_data_set_name(given) || given.size() > longest_name))
      return invalid(keyword, given, "IT IS A DATA SET'S NAME, OR THE START OF ONE");
  }
  const auto target = all ? owner : join({owner, ".", operands["OWNERDS"]});
  if (name == "USERLIB" || !list_catalog(task.data_sets.prefix + name).empty() ||
      !task.data_sets.noted("SHARE", name).empty())
    return refusal("% IS IN YOUR CATALOG ALREADY", {name});
  const auto permit = permit_reaching(target, true);
  if (!permit || permit->right == Right::None)
    return refusal("% HAS NOT PERMITTED YOU TO SHARE %", {owner, all ? "*ALL" : operands["OWNERDS"]});
  TRY(task.data_sets.note("SHARE", name, target));
  task.say(message::done, {join({name, " STANDS FOR ", target})});
  return Done{};
}

std::string_view access_text(const Permit& permit) {
  return permit.right == Right::None ? "R" : permit.right == Right::Read ? "RO" : permit.must_keep ? "RW" : "U";
}

std::string date_or_none(Date date) { return date ? date_text(date) : "NONE"; }

Result<> show_status(Task& task, const DataSet& data_set) {
  auto entry = find_entry(data_set.dsname);
  if (!entry) return fault(message::not_cataloged, {data_set.name});
  task.write_line(data_set.name);
  const auto owner = data_set.dsname.substr(0, data_set.dsname.find('.'));
  std::string sharing, access = task.data_sets.check_writable(data_set) ? "U" : "RO";
  if (data_set.dsname.starts_with(task.data_sets.prefix)) {
    for (const auto& permit : list_permits()) {
      if (permit.dsname.view() == data_set.dsname)
        sharing += join({sharing.empty() ? "  SHARED WITH " : ", ",
                         permit.user.view() == "*" ? "*ALL" : permit.user.view(), " (", access_text(permit), ")"});
    }
  } else if (const auto permit = permit_reaching(data_set.dsname, false)) {
    access = access_text(*permit);
  } else if (!authority().account) {
    access = "RO";
  }
  task.write_line(join({"  OWNER ", owner, "  ACCESS ", access, sharing}));
  if (entry->kind == EntryKind::Group) {
    task.write_line(join({"  GENERATION DATA GROUP  GNO ", decimal(entry->limit), "  ACTION ", entry->empty ? "A" : "O",
                          "  DISP ", entry->scratch ? "E" : "S"}));
    return Done{};
  }
  auto info = describe(data_set.dsname);
  task.write_line(join({"  DEVICE ", hexadecimal(info ? info->device_type : entry->device_type, 4), "  VOLUME ",
                        (info ? info->volume : entry->volume).view(), "  CREATED ", date_or_none(entry->created),
                        "  EXPIRES ", date_or_none(info ? info->expires : entry->expires)}));
  const auto organization = "  DSORG " + task.data_sets.organization(data_set);
  task.write_line(!info ? organization
                        : join({organization, "  LAST USED ", date_or_none(info->referenced), "  TRACKS ",
                                decimal(info->tracks_used)}));
  return Done{};
}

Result<> status(Task& task, const Operands& operands) {
  auto& data_sets = task.data_sets;
  for (const auto& name : sublist(operands["NAMES"])) TRY(data_sets.matching(name));
  for (const auto& name : sublist(operands["NAMES"])) TRY(for_each_match(task, name, show_status));
  if (operands.has("NAMES")) return Done{};
  const auto own = list_catalog(session_info().user.view());
  for (const auto& entry : own) {
    TRY(tso::check_attention());
    const std::string dsname(entry.dsname.view());
    if (dsname.starts_with(data_sets.prefix)) TRY(show_status(task, {dsname.substr(data_sets.prefix.size()), dsname}));
  }
  for (const auto& [key, target] : Table(data_sets.notes())) {
    const auto name = key.substr(key.find(' ') + 1);
    if (key.starts_with("SHARE ") && !for_each_match(task, name, show_status))
      task.write_line(join({name, " STANDS FOR ", target, ", WHICH IS OUT OF REACH"}));
  }
  if (own.empty()) task.tell("YOUR CATALOG IS EMPTY");
  return Done{};
}

Result<> directory(Task& task, const Operands& operands) {
  constexpr std::size_t shown_bytes = 21;
  for (const auto& option : operands.rest) TRY(Form("OPERAND=H|A").check(option));
  auto library = task.data_sets.existing(operands["DSNAME"], false);
  TRY(library);
  auto members = list_members(library->place());
  TRY(members);
  for (const auto& member : *members) {
    TRY(tso::check_attention());
    if (member.alias) continue;
    const auto data = join({member.name.padded(), " ", hexadecimal(member.ttr, 6), " ",
                            hexadecimal_text(member.user_data().substr(0, shown_bytes))});
    task.write_line(contains(operands.rest, "H") ? without_trailing_blanks(data) : member.name.view());
    for (const auto& alias : contains(operands.rest, "A") ? std::span(*members) : std::span<MemberEntry>()) {
      if (alias.alias && alias.ttr == member.ttr) task.write_line(join({"  ALIAS ", alias.name.view()}));
    }
  }
  if (members->empty()) task.tell(library->name + " HAS NO MEMBERS");
  return Done{};
}

constexpr Command commands[] = {{"CATALOG", "*", catalog},
                                {"DELETE", "DSNAME!", delete_entry},
                                {"ERASE", "DSNAME!", erase_named},
                                {"PERMIT", "DSNAME! STATE=N|U ACCESS USERID", permit},
                                {"SHARE", "DSNAME! USERID!& OWNERDS", share},
                                {"DSS?", "NAMES", status},
                                {"POD?", "DSNAME! ...", directory}};

}  // namespace

Commands catalog_commands() { return commands; }

Result<> erase_data_set(Task& task, const DataSet& data_set) {
  auto entry = find_entry(data_set.dsname);
  const auto* definition = task.data_sets.definition_of(data_set.dsname);
  if ((entry && entry->device_type == tape_type) || (definition && definition->on_tape()))
    return refusal("% IS ON TAPE, AND CANNOT BE ERASED", {data_set.name});
  if (data_set.member.empty()) {
    TRY(erase(data_set.place()));
    task.data_sets.forget(data_set);
  } else {
    auto members = list_members(data_set.place());
    auto member = find_member(data_set.place(), data_set.member);
    TRY(member);
    TRY(erase_member(data_set.place(), data_set.member));
    for (const auto& other : members && !member->alias ? *members : std::vector<MemberEntry>()) {
      if (other.alias && other.ttr == member->ttr) TRY(erase_member(data_set.place(), other.name.view()));
    }
    task.data_sets.changed();
  }
  task.editor.drop(data_set);
  task.say(message::erased, {data_set.title()});
  return Done{};
}

// Freeing it catalogs it, since only then is a scratch tape's serial known.
Result<> catalog_private(Task& task, DataSet data_set, std::string_view new_name) {
  auto target = new_name.empty() ? data_set : unused_name(task, new_name);
  TRY(target);
  auto* definition = task.data_sets.definition_of(data_set.dsname);
  if (!definition) return fault(message::not_cataloged, {data_set.name});
  if (definition->on_tape() && !new_name.empty())
    return refusal("A DATA SET ON TAPE MUST KEEP THE NAME IN ITS LABEL", {});
  auto cataloged = unallocate(definition->ddname(), Disposition::Catalog);
  if (auto entry = find_entry(data_set.dsname)) {
    definition->request.status = Status::Shared;
    definition->request.volume = entry->volume;
    definition->data_set.volume = entry->volume.view();
  }
  (void)allocate(definition->request);
  TRY(cataloged);
  return new_name.empty() ? Done{} : rename_to(task, data_set, *target);
}

}  // namespace os::tss
