// FILE, the task file table, and SECURE. A link name is a ddname to the program.
#include <algorithm>

#include "os/bs2000/commands.h"
#include "os/bs2000/protection.h"

namespace os::bs2000 {
namespace {

constexpr std::size_t most_links = 500;
constexpr std::uint32_t most_pages = 16777215;

Link* find_link(Task& task, Text name) {
  const auto found = std::ranges::find(task.links, name, &Link::name);
  return found == task.links.end() ? nullptr : &*found;
}

Error no_link(Text name) { return refuse({"THE TFT HAS NO ENTRY WITH LINK NAME '", name, "'"}); }

Result<> check_link_name(const Task& task, Text name) {
  if (!name.empty() && !is_simple_name(name))
    return wrong("LINK", "A LINK NAME HAS 1 TO 8 CHARACTERS, AND NO DIGIT FIRST");
  if (name == "SYSCMD" || name == "SYSOUT" || name == "SYSLST" || name == "SYSOPT")
    return wrong("LINK", "USE /SYSFILE FOR A SYSTEM FILE");
  return task.links.size() < most_links ? Result<>(Done{}) : refuse({"THE TFT HAS 500 ENTRIES"});
}

bool is_tape_device(Text device) { return device.starts_with('T') || device == "WORK"; }

struct Space {
  std::int32_t primary = 0;
  std::optional<std::uint32_t> secondary = {};
};

Result<Space> space_of(const Operands& operands) {
  auto items = list_of(operands.whole("SPACE"));
  if (items.size() == 3) return fail(Message::Absent, {"SPACE=(...,ABS)", "ABSOLUTE ALLOCATION"});
  const bool too_many = items.size() > 2, negative = !items.empty() && items[0].starts_with('-');
  items.resize(2);
  const auto primary = items[0].empty() ? 0 : parse_decimal(Text(items[0]).substr(negative || items[0][0] == '+'));
  const auto secondary = parse_decimal(items[1]);
  if (too_many || primary.value_or(~0U) > most_pages || (!items[1].empty() && secondary.value_or(~0U) > 32767))
    return wrong("SPACE", "IT TAKES PAGES, OR (PRIMARY,SECONDARY)");
  return Space{static_cast<std::int32_t>(*primary) * (negative ? -1 : 1), secondary};
}

Result<Attributes> attributes_of(const Operands& operands) {
  const auto count_of = [&](Text letters) {
    return std::ranges::count_if(operands.list("RECFORM"),
                                 [&](Text letter) { return letters.find(letter) != Text::npos; });
  };
  if (count_of("VFU") > 1 || count_of("NMA") > 1) return wrong("RECFORM", "IT TAKES V, F OR U, AND N, M OR A");
  Attributes attributes;
  for (const auto& letter : operands.list("RECFORM"))
    attributes.format |= letter == "N"   ? 0
                         : letter == "A" ? recfm::asa
                         : letter == "M" ? recfm::machine
                         : letter == "F" ? recfm::fixed
                         : letter == "V" ? recfm::variable
                                         : recfm::undefined;
  if (attributes.format != 0 && (attributes.format & recfm::kind) == 0) attributes.format |= recfm::variable;
  if (attributes.format != 0 && !attributes.is(recfm::undefined)) attributes.format |= recfm::blocked;
  if (!attributes.is(recfm::undefined))
    attributes.record_length = static_cast<std::uint16_t>(operands.number("RECSIZE"));
  const auto size = list_of(operands.whole("BLKSIZE"));
  if (size.empty()) return attributes;
  const auto pages = size.size() == 2 ? parse_decimal(size[1]) : 1;
  const auto bytes = size[0] == "STD" && pages ? std::min(*pages, 99U) * page_size
                     : size.size() == 1        ? parse_decimal(size[0]).value_or(0)
                                               : 0;
  if (bytes == 0 || bytes > 16 * page_size || size.size() > 2)
    return wrong("BLKSIZE", "IT TAKES STD, (STD,1-16) OR A LENGTH");
  const auto record = attributes.is(recfm::fixed) ? std::max<unsigned>(attributes.record_length, 1) : 1;
  if (bytes < record) return wrong("BLKSIZE", "IT IS LESS THAN RECSIZE");
  attributes.block_size = static_cast<std::uint16_t>(std::min<unsigned>(bytes, largest_block) / record * record);
  return attributes;
}

Result<> place(const Operands& operands, const Path& path, Allocation& model) {
  const auto& volume = operands.text("VOLUME");
  if (operands.list("VOLUME").size() > 1) return fail(Message::Absent, {"A LIST OF VOLUMES", "MULTI-VOLUME FILES"});
  if (volume.size() > 6 || (volume.empty() && operands.has("DEVICE")))
    return wrong("VOLUME", "NAME THE VOLUME, IN UP TO 6 CHARACTERS");
  model.volume = Text(volume);
  if (!is_tape_device(operands.text("DEVICE"))) {
    if (!volume.empty() && disk_type(volume) == 0) return wrong("VOLUME", "NO SUCH DISK IS MOUNTED");
    return take_space(operands, disk_type(volume), model);
  }
  model.file_number = static_cast<std::uint16_t>(std::max(operands.number("FSEQ"), 1U));
  for (const auto& entry : operands.is("FSEQ", "NEW") ? list_catalog(path.user) : std::vector<CatalogEntry>()) {
    if (entry.volume == model.volume)
      model.file_number = std::max<std::uint16_t>(model.file_number, entry.file_number + 1);
  }
  return Done{};
}

Result<> import_file(const Path& path, const Allocation& model) {
  const auto dsname = path.dsname();
  if (model.volume.empty()) return wrong("STATE", "FOREIGN NEEDS VOLUME");
  if (model.file_number == 0) TRY(describe({dsname, model.volume.view()}));
  TRY(define_entry({Text(dsname),
                    {},
                    Text(path.user),
                    model.volume,
                    model.file_number != 0 ? tape_type : std::uint16_t{0},
                    model.file_number,
                    {},
                    {}}));
  Traits traits{};
  traits.on_private_volume = true;
  (void)set_traits(dsname, traits);
  return Done{};
}

Result<> resize(Task& task, const FileInfo& file, const Operands& operands) {
  auto space = space_of(operands);
  if (!space) return space.error();
  TRY(unlock_for_writing(task, file));
  const auto type = file.label.device_type;
  const bool had_none = file.pages == 0;
  const auto tracks = space->primary < 0    ? space->primary / static_cast<std::int32_t>(file.pages_per_track)
                      : space->primary == 0 ? 0
                                            : static_cast<std::int32_t>(tracks_for(space->primary, type)) - had_none;
  TRY(change_space(file.path.dsname(), tracks,
                   space->secondary ? static_cast<std::int32_t>(tracks_for(*space->secondary, type)) : -1));
  auto traits = file.traits();
  traits.without_space =
      !file.opened && file.support() == "PUBLIC" && static_cast<std::int32_t>(file.pages) + space->primary <= 0;
  (void)set_traits(file.path.dsname(), traits);
  return Done{};
}

Result<> provide(Task& task, const Path& path, const Operands& operands) {
  auto file = look_up(path);
  if (file && file->is_group()) return wrong("PATHNAME", "IT IS A GROUP, SO NAME A GENERATION");
  if (file && operands.has("STATE")) return fail(Message::AlreadyCataloged);
  Allocation model;
  if (file && (file->pages != 0 || file->is_on_tape() || !operands.has("VOLUME") || !file->passwords().empty())) {
    if (!operands.says("VOLUME", file->entry.volume.view(), true))
      return wrong("VOLUME", join({"THE FILE IS ON ", file->entry.volume.view()}));
    if (operands.has("SPACE") && !file->is_on_tape()) return resize(task, *file, operands);
    auto traits = file->traits();
    traits.without_space = false;
    if (file->traits().without_space) (void)set_traits(path.dsname(), traits);
    return Done{};
  }
  TRY(place(operands, path, model));
  if (operands.has("STATE")) return import_file(path, model);
  if (path.user != task.user) return not_cataloged();
  auto traits = file ? file->traits() : Traits{};
  traits.without_space = model.space_unit != SpaceUnit::Default && model.primary == 0;
  if (file) TRY(erase(path.dsname()));
  return create_file(task, path, model, traits);
}

void warn_of_unsuited(Task& task, const Link& link, const std::optional<FileInfo>& before) {
  const auto warn = [&](Text names, Text circumstance) { task.warn_of_idle(link.operands, names, circumstance); };
  const bool on_tape = before ? before->is_on_tape() : is_tape_device(link.operands.text("DEVICE"));
  if (!link.path) {
    warn("STATE DEVICE VOLUME SPACE FSEQ", "WITHOUT A FILE");
  } else if (on_tape) {
    warn("SPACE", "FOR A TAPE FILE");
    if (before) warn("FSEQ", "FOR A CATALOGED FILE");
  } else {
    warn(link.name.empty() ? "FSEQ" : "FSEQ LABEL BYPASS", "FOR A DISK FILE");
    if (link.operands.has("STATE")) warn("SPACE", "WITH STATE=FOREIGN");
  }
  if (link.name.empty()) return warn("RECFORM RECSIZE BLKSIZE OPEN RETPD LABEL BYPASS", "WITHOUT LINK");
  if (link.path && link.path->is_temporary()) warn("RETPD", "FOR A TEMPORARY FILE");
  if (link.request.attributes.is(recfm::undefined)) warn("RECSIZE", "WITH RECFORM=U");
}

Result<> file(Task& task, const Operands& operands) {
  const auto& name = operands.text("LINK");
  const auto& pathname = operands.text("pathname");
  if (name.empty() && pathname.empty()) return wrong("PATHNAME OR LINK", "MISSING");
  if (operands.is("FCBTYPE", "ISAM")) return fail(Message::Absent, {"FCBTYPE=ISAM", "INDEXED FILES"});
  TRY(check_link_name(task, name));
  Link link;
  link.name = name;
  link.made_by_file = true;
  link.dummy = pathname == "*DUMMY";
  link.operands = operands;
  auto attributes = attributes_of(operands);
  if (!attributes) return attributes.error();
  link.request.attributes = *attributes;
  const auto label = list_of(operands.whole("LABEL"));
  if (!label.empty() && label[0] != "STD" && label[0] != "NO") return wrong("LABEL", "IT TAKES STD OR NO");
  link.request.labels = operands.has("BYPASS")       ? Labels::Bypassed
                        : operands.is("LABEL", "NO") ? Labels::None
                                                     : Labels::Standard;
  auto* old = name.empty() ? nullptr : find_link(task, name);
  if (old) TRY(old->ddname.free());
  std::optional<FileInfo> before;
  if (!link.dummy && !pathname.empty()) {
    auto path = path_of(task, pathname, true);
    if (!path) return path.error();
    if (auto known = look_up(*path)) before = *known;
    TRY(provide(task, *path, operands));
    link.path = *path;
  }
  warn_of_unsuited(task, link, before);
  if (name.empty()) return Done{};
  link.held = old && old->held;
  (old ? *old : task.links.emplace_back()) = std::move(link);
  return Done{};
}

Result<> remove(Task& task, Link& link) {
  TRY(link.ddname.free());
  if (link.path) std::erase_if(task.reservations, [&](const auto& each) { return each.first == link.path->dsname(); });
  task.links.erase(task.links.begin() + (&link - task.links.data()));
  return Done{};
}

Result<> change(Task& task, const Operands& operands) {
  auto* link = find_link(task, operands.text("link1"));
  if (!link) return no_link(operands.text("link1"));
  TRY(check_link_name(task, operands.text("link2")));
  if (find_link(task, operands.text("link2"))) return wrong("LINK2", "THE TFT HAS THAT NAME ALREADY");
  TRY(link->ddname.free());
  link->name = operands.text("link2");
  return Done{};
}

Result<> release(Task& task, const Operands& operands) {
  auto* link = find_link(task, operands.text("link"));
  if (!link) return no_link(operands.text("link"));
  task.warn_of_idle(operands, "KEEP UNLOAD", "SINCE ONLY A PROGRAM HOLDS A DRIVE");
  if (!link->held) return remove(task, *link);
  link->delayed = join({"RELEASE", operands.has("KEEP") ? ", KEEP" : "", operands.has("UNLOAD") ? ", UNLOAD" : ""});
  return Done{};
}

Result<> hold(Task& task, const Operands& operands) {
  const auto& name = operands.text("link");
  if (!find_link(task, name)) {
    TRY(name.empty() ? no_link(name) : check_link_name(task, name));
    task.links.emplace_back().name = name;
  }
  find_link(task, name)->held = true;
  return Done{};
}

Result<> drop(Task& task, const Operands& operands) {
  auto* link = find_link(task, operands.text("link"));
  if (!link) return no_link(operands.text("link"));
  link->held = false;
  return link->delayed.empty() ? Done{} : remove(task, *link);
}

void show_pairs(Task& task, const Link& link, Text names) {
  std::string line;
  for (const auto name : split(names, ' ')) {
    const auto& given = link.operands;
    std::string value(given.is_null(name)            ? "NULL"
                      : !given.has(name)             ? "NONE"
                      : given.list(name).size() == 1 ? Text(given.text(name))
                                                     : given.whole(name));
    if (name == "RECFORM" && given.has(name))
      value = link.request.attributes.is(recfm::fixed)      ? "FIXED LENGTH"
              : link.request.attributes.is(recfm::variable) ? "VARIABLE LNGTH"
                                                            : "UNDEFINED LNGTH";
    if (const auto number = parse_decimal(value)) value = decimal(*number, 5);
    const bool second = !line.empty();
    line += padded(join({" ", padded(name, 8), "= ", value}), 30);
    if (second) task.show(std::exchange(line, {}));
  }
}

void show_link(Task& task, const Link& link, const Operands& operands) {
  const auto wants = [&](Text part) { return operands.has(part) || operands.has("ALL"); };
  const auto& given = link.operands;
  auto file = link.path ? look_up(*link.path) : failed();
  const auto volume = !file ? "NONE"
                            : join({file->entry.volume.view(), "/",
                                    file->is_on_tape() ? "TAPE" : "D" + hexadecimal(file->entry.device_type, 4)});
  const bool is_public = !file || file->support() == "PUBLIC";
  task.show(join({"%", is_public ? "     " : join({file->is_on_tape() ? "T " : "D ", volume}), " LINK=", link.name}));
  task.show("       FILE=" + (link.path ? link.path->title() : link.dummy ? "*DUMMY" : ""));
  if (wants("LINKAGE")) {
    task.show(join({" STATUS  = ", link.ddname.view().empty() ? "INACTIVE" : "ACTIVE", link.held ? " HOLD" : ""}));
    task.show(join({" COMMAND = ", padded(link.made_by_file ? "FILE" : "HOLD", 20),
                    link.delayed.empty() ? "" : "DELAYED = ", link.delayed}));
  }
  if (wants("SECURITY")) {
    task.show(join({" RETENT. PERIOD =", padded(given.has("RETPD") ? decimal(given.number("RETPD"), 5) : "NONE", 14),
                    "SECLEV  = HIGH"}));
    task.show(
        join({" OVWRITE PROTECT=NO            BYPASS  = ", given.has("BYPASS") ? given.whole("BYPASS") : "NONE"}));
  }
  if (wants("FCB")) {
    show_pairs(
        task, link,
        "FCBTYPE OPEN RECFORM RECSIZE BLKSIZE BUFOFF KEYPOS KEYLEN BLKCTRL POOLLNK LOGLEN VALLEN VALPROP DUPEKY PAD "
        "OVERLAP SHARUPD WROUT LABEL TPMARK CODE TRANS BLIM CHKPT FSEQ WRCHK TAPEWR CLOSMSG");
  }
  if (wants("VOLUMES")) {
    show_pairs(task, link, "DEVICE TSET");
    task.show(" VSN/DEV = " + volume);
  }
}

Result<> read_table(Task& task, const Operands& operands) {
  auto pattern = operands.has("FILE") ? pattern_of(task, operands.text("FILE")) : Pattern{};
  if (!pattern) return pattern.error();
  std::map<std::string, const Link*> chosen;
  for (const auto& link : task.links) {
    const bool is_file = link.path && link.path->user == pattern->user && pattern->fits(link.path->name) &&
                         (pattern->generation == 0 || pattern->generation == link.path->generation);
    if (operands.says("LINK", link.name, true) && (is_file || !operands.has("FILE"))) chosen[link.name] = &link;
  }
  if (chosen.empty()) return refuse({"THE TFT HAS NO SUCH ENTRY"});
  for (const auto& [name, link] : chosen) show_link(task, *link, operands);
  return Done{};
}

struct Wanted {
  Path path;
  bool exclusive;
};

// All or none. A batch job waits for them.
Result<> reserve(Task& task, const std::vector<Wanted>& files, std::uint32_t seconds) {
  for (const auto start = session_info().elapsed_seconds;;) {
    task.reservations.clear();
    Result<> outcome = Done{};
    for (auto wanted = files.begin(); outcome && wanted != files.end(); ++wanted) {
      auto& [dsname, ddname] = task.reservations.emplace_back(wanted->path.dsname(), Ddname());
      outcome = ddname.take(wanted->path, wanted->exclusive ? Status::Old : Status::Shared);
    }
    if (!outcome) task.reservations.clear();
    if (!outcome.failed_with(Cause::InUse) || session_info().elapsed_seconds - start >= seconds) return outcome;
    TRY(tso::check_attention());
    await_change(await_change(0, 0), 500);
  }
}

Result<> want(Task& task, std::vector<Wanted>& files, Text name, bool exclusive) {
  auto path = path_of(task, name);
  TRY(path ? look_up(*path) : path.error());
  files.push_back({*path, exclusive});
  return Done{};
}

Result<> secure(Task& task, const Operands& operands) {
  std::vector<Wanted> files;
  for (const Text item : operands.list("FILE"))
    TRY(want(task, files, item.substr(0, item.rfind("/EX")), item.ends_with("/EX")));
  return reserve(task, files, task.dialog ? 0 : unlimited);
}

Result<> secure_resources(Task& task, const Operands& operands) {
  std::vector<Wanted> files;
  auto items = list_of(operands.is("FILE", "*NO") ? "" : operands.whole("FILE"));
  if (!items.empty() && !is_enclosed(items[0])) items = {std::string(operands.whole("FILE"))};
  for (const Text item : items) {
    auto file = parse_operands("+.NAME=? .ALLOCATION=SHARED|EXCLUSIVE ~MOUNT=NO|?", unenclosed(item));
    TRY(file ? want(task, files, file->text("NAME"), file->is("ALLOCATION", "EXCLUSIVE")) : file.error());
    task.warn_of_idle(*file);
  }
  auto wait =
      parse_operands(".TIME=TASK-STD|#0-2097152 ~EVENT=ALL-MOUNT|DISK-MOUNT", unenclosed(operands.whole("WAIT")));
  if (!wait) return wait.error();
  task.warn_of_idle(*wait);
  return reserve(task, files, wait->number("TIME", task.dialog ? 0 : unlimited));
}

constexpr Command commands[] = {
    {"CHANGE", "link1 +link2", change},
    {"DROP", "link", drop},
    {"FILE",
     "pathname LINK=? STATE=FOREIGN DEVICE=? VOLUME/VOL=(?) SPACE=? ~FCBTYPE=SAM|PAM|BTAM|ISAM RECFORM=(V|F|U|N|M|A) "
     "RECSIZE=#0-32760 BLKSIZE=? OPEN=INPUT|OUTPUT|EXTEND|INOUT|OUTIN|UPDATE RETPD=#0-32767 LABEL=? FSEQ=NEW|#0-9999 "
     "BYPASS=LP "
     "~BLKCTRL=NO|DATA|PAMKEY ~POOLLNK=? ~MOUNT=1|? ~DDEVICE=? ~DVOLUME=? ~DSPACE=? ~KEYPOS=? ~KEYLEN=? ~LOGLEN=? "
     "~VALLEN=? "
     "~VALPROP=? ~DUPEKY=NO|YES ~PAD=? ~OVERLAP=NO|YES ~SHARUPD=NO|YES ~WROUT=NO|YES ~WRCHK=NO|YES ~CLOSMSG=NO|YES "
     "~CODE=EBCDIC|ISO7|OWN ~TRANS=YES|NO ~TPMARK=NO|YES ~DESTOC=NO|YES ~BUFOFF=? ~TAPEWR=DEVICE-BUFFER|IMMEDIATE "
     "~CHAINIO=? "
     "~BLIM=? ~CHKPT=? ~SECLEV=HIGH|? ~VSEQ=1|? ~TSET=? ~TVSN=?",
     file},
    {"HOLD", "link", hold},
    {"RDTFT", "FILE=? LINK=? LINKAGE SECURITY FCB VOLUMES ALL", read_table},
    {"RELEASE/REL", "link KEEP UNLOAD", release},
    {"SECURE/SEC", "FILE=(?) ~VOL=? ~UNIT=? ~WORK=? ~T9P=? ~T9G=? ~T9N=? ~TAPE-C1=? ~TAPE-C2=? ~D3480=? ~D3380=?",
     secure},
    {"SECURE-RESOURCE-ALLOCATION/SEC-RES", "FILE=*NO|? WAIT=? ~DISK=*NO|? ~TAPE=*NO|? ~DEVICE=*NO|? ~UNIT=*NO|?",
     secure_resources}};

}  // namespace

Commands link_commands() { return commands; }

std::uint16_t disk_type(Text serial) {
  for (const auto& line : unit_lines()) {
    const auto fields = words(line);
    if (fields.size() > 3 && fields[3] == serial && parse_hexadecimal(fields[1]) != tape_type)
      return static_cast<std::uint16_t>(parse_hexadecimal(fields[1]).value_or(0));
  }
  return 0;
}

Result<> take_space(const Operands& operands, std::uint16_t device_type, Allocation& model) {
  auto space = space_of(operands);
  if (!space) return space.error();
  if (space->primary < 0) return wrong("SPACE", "A NEW FILE HAS NO PAGES TO RELEASE");
  if (!operands.has("SPACE")) return Done{};
  model.space_unit = SpaceUnit::Tracks;
  model.primary = tracks_for(space->primary, device_type);
  model.secondary = space->secondary ? tracks_for(*space->secondary, device_type) : usual_secondary_tracks;
  return Done{};
}

std::optional<Path> Link::file(const std::string& user) const {
  if (path || dummy || !made_by_file || user.empty() || is_system_ddname(name)) return path;
  return Path{user, name};
}

Result<> bind_links(Task& task) {
  for (auto& link : task.links) {
    const auto path = link.file(task.user);
    if (!link.ddname.view().empty() || !(path || link.dummy) || (task.suppresses_dumps && link.name == "SYSUDUMP"))
      continue;
    auto request = link.request;
    request.ddname = Text(link.name);
    if (unallocate(link.name).failed_with(Cause::InUse)) continue;
    if (link.dummy) request.medium = Medium::Dummy;
    const auto& mode = link.operands.text("OPEN");
    if (path && !link.path && mode != "INPUT" && !look_up(*path)) TRY(create_file(task, *path));
    auto file = link.dummy ? failed() : look_up(*path);
    if (!link.dummy && !file) continue;
    const bool retained = file && file->opened && !has_expired(file->entry.expires, session_info().now.date());
    if (mode == "INPUT" || retained) request.direction = Direction::InputOnly;
    if (file && !unlock(task, *path, Right::Update)) (void)unlock(task, *path, Right::Read);
    const auto status = mode == "EXTEND"                  ? Status::Modify
                        : mode.empty() || mode == "INPUT" ? Status::Shared
                                                          : Status::Old;
    TRY(link.dummy ? link.ddname.take(request) : link.ddname.take(*path, status, request));
  }
  return Done{};
}

// A file that has got its first data gets its retention period.
void unbind_links(Task& task) {
  for (auto& link : task.links) {
    if (link.ddname.view().empty()) continue;
    (void)link.ddname.free();
    const auto path = link.file(task.user);
    auto file = path && link.operands.number("RETPD") != 0 && !path->is_temporary() ? look_up(*path) : failed();
    if (!file || !file->opened || file->entry.expires) continue;
    file->entry.expires = retained_until(link.operands.number("RETPD"));
    if (auto altered = alter_entry(file->entry); !altered) task.report(altered.error());
  }
}

}  // namespace os::bs2000
