#include "os/bs2000/files.h"

#include <algorithm>

#include "disks/geometry.h"
#include "disks/vtoc.h"
#include "os/bs2000/task.h"
#include "os/tso/scan.h"

namespace os::bs2000 {
namespace {

constexpr std::uint32_t last_generation = 9999;
constexpr std::size_t generation_suffix = sizeof ".G0001V00" - 1;

std::uint32_t track_capacity(std::uint16_t device_type) {
  const auto* geometry = hw::find_geometry(device_type);
  return (geometry ? *geometry : hw::geometry_3380).track_capacity;
}

std::uint32_t pages_for(std::uint32_t bytes) { return (bytes + page_size - 1) / page_size; }

void measure(FileInfo& file) {
  const auto& label = file.label;
  const auto capacity = track_capacity(label.device_type);
  const std::uint32_t balance = from_bytes<hw::Format1Dscb>({label.format1, sizeof label.format1}).track_balance;
  file.pages_per_track = pages_for(capacity);
  if (label.tracks_used != 0)
    file.pages_used =
        (label.tracks_used - 1) * file.pages_per_track + pages_for(capacity - std::min(balance, capacity - 1));
  file.opened = label.tracks_used != 0 || (label.attributes.format != 0 && !file.traits().unopened);
  file.pages = !file.opened && file.traits().without_space ? 0 : label.tracks * file.pages_per_track;
}

// Zero unless the name ends as a generation's does.
std::uint32_t generation_in(Text dsname) {
  if (dsname.size() <= generation_suffix) return 0;
  const auto suffix = dsname.substr(dsname.size() - generation_suffix);
  return suffix.starts_with(".G") && suffix.ends_with("V00") ? parse_decimal(suffix.substr(2, 4)).value_or(0) : 0;
}

Result<> check_new_generation(const Path& path, const FileInfo& group, const std::vector<Path>& earlier) {
  if (!group.is_group()) return refuse({group.path.title(), " IS NOT A FILE GENERATION GROUP"});
  const std::uint32_t next = earlier.empty() ? group.traits().first : earlier.back().generation % last_generation + 1;
  return next == 0 || next == path.generation ? Result<>(Done{}) : fail(Message::WrongGeneration);
}

Result<> make_data_set(const Path& path, Allocation model) {
  if (model.file_number != 0) {
    CatalogEntry entry{Text(path.dsname()), {}, Text(path.user), model.volume, tape_type, model.file_number, {}, {}};
    return define_entry(entry);
  }
  if (model.space_unit == SpaceUnit::Default) {
    model.space_unit = SpaceUnit::Tracks;
    model.primary = 1;
    model.secondary = usual_secondary_tracks;
  }
  model.normal = Disposition::Catalog;
  Ddname ddname;
  TRY(ddname.take(path, Status::New, model));
  return ddname.free();
}

}  // namespace

// One that PROTECT gave it has no name of its own.
std::string FileInfo::passwords() const {
  if (protection.without_password == Right::Update) return {};
  const auto named = join({traits().read_password ? "RDPASS " : "", traits().write_password ? "WRPASS " : "",
                           traits().execute_password ? "EXPASS" : ""});
  return !named.empty() ? named : protection.without_password == Right::None ? "RDPASS" : "WRPASS";
}

Error not_cataloged() {
  auto error = fail(Message::NotCataloged, {catalog_id});
  error.cause = Cause::NotFound;
  return error;
}

std::uint32_t tracks_for(std::uint32_t pages, std::uint16_t device_type) {
  const auto per_track = pages_for(track_capacity(device_type));
  return (pages + per_track - 1) / per_track;
}

Path path_in_label(Text dsname) {
  const auto generation = generation_in(dsname);
  auto path = Path::of_data_set(generation == 0 ? dsname : dsname.substr(0, dsname.size() - generation_suffix));
  path.generation = generation;
  return path.name.empty() ? Path::of_data_set(dsname) : path;
}

Result<Pattern> pattern_of(const Task& task, Text text) {
  return parse_pattern(text, task.user, join({temporary_files, task.tsn, "."}));
}

Result<Path> path_of(const Task& task, Text text, bool takes_member) {
  auto pattern = pattern_of(task, text);
  if (!pattern) return pattern.error();
  if (!pattern->is_single()) return wrong(text, "THE NAME MUST BE FULLY QUALIFIED");
  if (!pattern->member.empty() && !takes_member) return wrong(text, "A MEMBER OR A VERSION CANNOT BE NAMED HERE");
  Path path = *pattern;
  if (pattern->relative) {
    auto group = look_up(path);
    if (!group) return group.error();
    const auto number = group->traits().base + *pattern->relative;
    if (number < 1 || number > std::int32_t{last_generation}) return fail(Message::WrongGeneration);
    path.generation = number;
  }
  if (!is_data_set_name(path.dsname())) return wrong(text, path.dsname() + " WOULD HAVE OVER 44 CHARACTERS");
  return path;
}

Result<FileInfo> look_up(const Path& path) {
  const auto dsname = path.dsname();
  auto entry = find_entry(dsname);
  auto protection = protection_of(dsname);
  if (!entry || !protection) return not_cataloged();
  FileInfo file{path, *entry, *protection};
  file.opened = file.is_on_tape() && !file.traits().unopened;
  if (auto label = describe(dsname)) {
    file.label = *label;
    measure(file);
  }
  return file;
}

std::vector<Path> generations_of(const Path& group) {
  const auto level = group.group().dsname();
  std::vector<Path> generations;
  for (const auto& entry : list_catalog(level)) {
    const auto dsname = entry.dsname.view();
    if (dsname.size() == level.size() + generation_suffix && generation_in(dsname) != 0)
      generations.push_back({group.user, group.name, {}, generation_in(dsname)});
  }
  // After 9999 the numbers start again.
  const auto is_low = [](const Path& path) { return path.generation < last_generation / 2; };
  if (!generations.empty() && generations.back().generation >= 9000 && generations.front().generation < 1000)
    std::rotate(generations.begin(), std::ranges::find_if_not(generations, is_low), generations.end());
  return generations;
}

std::vector<FileInfo> files_fitting(const Pattern& pattern, bool with_generations) {
  const auto entries = list_catalog(pattern.is_single() ? pattern.group().dsname() : pattern.user);
  std::map<std::string, Path> paths;
  std::vector<Text> groups;
  for (const auto& entry : entries) {
    const auto dsname = entry.dsname.view();
    if (entry.kind == EntryKind::Group) groups.push_back(dsname);
    if (generation_in(dsname) != 0 &&
        std::ranges::count(groups, dsname.substr(0, dsname.size() - generation_suffix)) != 0)
      continue;
    const auto path = Path::of_data_set(dsname);
    if (!path.name.empty() && (pattern.is_temporary() || !path.is_temporary()) && pattern.fits(path.name))
      paths[path.name] = path;
  }
  std::vector<FileInfo> files;
  for (const auto& [name, path] : paths) {
    auto file = look_up(path);
    if (!file) continue;
    const bool one_generation = pattern.generation != 0 || pattern.relative;
    const auto wanted =
        pattern.relative ? file->traits().base + *pattern.relative : static_cast<std::int32_t>(pattern.generation);
    if (!one_generation) files.push_back(*file);
    if (!file->is_group() || !(with_generations || one_generation)) continue;
    for (const auto& generation : generations_of(path)) {
      if (one_generation && static_cast<std::int32_t>(generation.generation) != wanted) continue;
      if (auto member = look_up(generation)) files.push_back(*member);
    }
  }
  return files;
}

// The nucleus slows wrong guesses, so the password that worked last comes first, and none is tried in vain twice.
Result<> unlock(Task& task, const Path& path, Right needed, Message otherwise) {
  const auto dsname = path.dsname();
  auto& table = task.passwords;
  for (std::size_t next = table.size();;) {
    auto protection = protection_of(dsname);
    if (protection && protection->caller >= needed) return Done{};
    if (protection && protection->without_password >= needed)
      return refuse({"NOT AUTHORIZED TO CHANGE ", path.title()});
    if (next == 0) return protection ? fail(otherwise) : not_cataloged();
    const auto attempt = join({dsname, " ", table[--next]});
    if (task.wrong_passwords.contains(attempt)) continue;
    const auto offered = offer_password(dsname, table[next]);
    if (offered) std::rotate(table.begin() + next, table.begin() + next + 1, table.end());
    if (offered.failed_with(Cause::NotAuthorized)) task.wrong_passwords.insert(attempt);
  }
}

Result<> unlock_for_writing(Task& task, const FileInfo& file) {
  if (file.traits().read_only) return fail(Message::ReadOnly);
  if (file.opened && !has_expired(file.entry.expires, session_info().now.date()))
    return refuse({file.path.title(), " IS RETAINED UNTIL ", day_text(file.entry.expires)});
  return unlock(task, file.path, Right::Update);
}

Result<> share(const Path& path, Right everyone) {
  const auto dsname = path.dsname();
  const auto is_so = [&] {
    auto protection = protection_of(dsname);
    return protection && protection->everyone == everyone;
  };
  if (is_so()) return Done{};
  (void)remove_permit(dsname, "*");
  return is_so() ? Done{} : add_permit({Text(dsname), Text("*"), everyone, everyone == Right::Update});
}

Result<> create_file(Task& task, const Path& path, Allocation model, Traits traits) {
  if (find_entry(path.dsname())) return fail(Message::AlreadyCataloged);
  traits.on_private_volume = !model.volume.empty();
  traits.unopened = true;
  if (path.is_temporary()) {
    traits.backup = backup_never;
    traits.stays_online = true;
  }
  if (path.generation == 0) {
    TRY(make_data_set(path, model));
    // Only the owner of the prefix has traits.
    (void)set_traits(path.dsname(), traits);
    return Done{};
  }
  auto group = look_up(path.group());
  if (!group) return group.error();
  const auto earlier = generations_of(path);
  TRY(check_new_generation(path, *group, earlier));
  if (model.volume.empty() && group->traits().on_private_volume) model.volume = group->entry.volume;
  TRY(make_data_set(path, model));
  for (const auto& generation : earlier) {
    if (!find_entry(generation.dsname())) (void)remove_permit(generation.dsname(), "*");
  }
  auto inherited = group->traits();
  inherited.on_private_volume = !model.volume.empty();
  inherited.unopened = true;
  inherited.without_space = traits.without_space;
  if (!set_traits(path.dsname(), inherited)) return Done{};
  if (path.user == task.user) task.changed_groups.insert(path.name);
  TRY(share(path, group->protection.everyone));
  return take_passwords(path.dsname(), path.group().dsname());
}

Result<FileInfo> file_to_write(Task& task, const Path& path, const Allocation& model) {
  auto file = look_up(path);
  if (file) {
    if (file->is_group()) return refuse({path.title(), " IS A FILE GENERATION GROUP"});
    TRY(unlock_for_writing(task, *file));
    const bool library = model.directory_blocks != 0 || !path.member.empty();
    if (file->is_library() == library) return file;
    if (file->opened || file->is_on_tape() || !file->passwords().empty())
      return refuse({path.title(), library ? " IS NOT A LIBRARY" : " IS A LIBRARY"});
    TRY(erase(path.dsname()));
  }
  auto placed = model;
  if (file && file->traits().on_private_volume) placed.volume = file->entry.volume;
  TRY(create_file(task, path, placed, file ? file->traits() : Traits{}));
  TRY(unlock(task, path, Right::Update));
  return look_up(path);
}

Result<> erase_file(const Path& path, EraseOptions options) {
  const auto dsname = path.dsname();
  TRY(erase(dsname, options));
  (void)remove_permit(dsname, "*");
  if (options.scratch) (void)take_passwords(dsname, {});
  return Done{};
}

Result<> Ddname::take(const Allocation& request) {
  auto name = allocate(request);
  if (!name) return name.error();
  name_ = *name;
  return Done{};
}

Result<> Ddname::take(const Path& path, Status status, Allocation request) {
  request.dsname = Text(path.dsname());
  request.member = Text(path.member);
  request.status = status;
  return take(request);
}

Result<> Ddname::free(Disposition disposition) {
  auto freed = name_.empty() ? Done{} : unallocate(name_.view(), disposition);
  if (!freed.failed_with(Cause::InUse)) name_ = {};
  return freed.failed_with(Cause::NotFound) ? Done{} : freed;
}

Result<> FileReader::open(Task& task, const Path& path, Message without_password) {
  TRY(unlock(task, path, Right::Read, without_password));
  auto file = look_up(path);
  if (!file) return file.error();
  if (file->is_group() || (file->is_library() && path.member.empty()))
    return refuse(
        {path.title(), file->is_group() ? " IS A GROUP, SO NAME A GENERATION" : " IS A LIBRARY, SO NAME A MEMBER"});
  TRY(ddname_.take(path, Status::Shared));
  return file_.open(ddname_.view(), Access::Read);
}

Result<> FileWriter::open(Task& task, const Path& path, const Allocation& model) {
  auto file = file_to_write(task, path, model);
  if (!file) return file.error();
  if (!file->is_on_tape() && model.space_unit == SpaceUnit::Tracks && model.primary > file->label.tracks &&
      file->label.secondary != 0)
    TRY(change_space(path.dsname(), static_cast<std::int32_t>(model.primary - file->label.tracks), -1));
  Allocation request;
  if (!file->is_library()) request.attributes = model.attributes;
  TRY(ddname_.take(path, Status::Old, request));
  TRY(file_.open(ddname_.view(), Access::Write, {}, model.attributes));
  if (auto traits = file->traits(); file->is_on_tape() && traits.unopened) {
    traits.unopened = false;
    (void)set_traits(path.dsname(), traits);
  }
  return Done{};
}

Result<std::vector<std::string>> read_lines(Task& task, const Path& path) {
  FileReader reader;
  TRY(reader.open(task, path));
  std::vector<std::string> lines;
  bool numbered = false;
  for (std::size_t size = 0; size <= most_text; size += weight_of(lines.back())) {
    auto record = reader.read();
    if (record.at_end()) return lines;
    if (!record) return record.error();
    const auto bare = tso::text_of(*record, reader.attributes(), false);
    if (lines.empty()) numbered = bare != without_trailing_blanks(*record);
    lines.emplace_back(numbered ? bare : without_trailing_blanks(*record));
  }
  return refuse({path.title(), " IS TOO LONG FOR A PROCEDURE OR A JOB"});
}

std::string day_text(Date date) {
  if (!date) return "NONE";
  const auto day = date_time_of(date);
  return join({decimal(day.year), "-", decimal(day.month, 2), "-", decimal(day.day, 2)});
}

std::optional<Date> parse_day(Text text) {
  const auto today = session_info().now.date();
  if (const auto word = choose(text, {"YESTERDAY", "TODAY/T", "TOMORROW"}))
    return plus_days(today, static_cast<std::int32_t>(word.value()) - 1);
  if (text.starts_with('+') || text.starts_with('-')) {
    const auto days = parse_decimal(text.substr(1));
    if (!days || *days > 32767) return {};
    return plus_days(today, static_cast<std::int32_t>(*days) * (text[0] == '-' ? -1 : 1));
  }
  auto parts = split(text, '-');
  if (parts.size() == 1 && text.size() == 6) parts = {text.substr(0, 2), text.substr(2, 2), text.substr(4)};
  if (parts.size() != 3 || !parse_decimal(parts[0])) return {};
  auto year = *parse_decimal(parts[0]);
  if (parts[0].size() <= 2) year += year < 70 ? 2000 : 1900;
  for (Date date{static_cast<std::uint16_t>(year), 1}; year >= 1900 && year <= last_year && date.year == year;
       date = plus_days(date, 1)) {
    if (const auto day = date_time_of(date); parse_decimal(parts[1]) == day.month && parse_decimal(parts[2]) == day.day)
      return date;
  }
  return {};
}

}  // namespace os::bs2000
