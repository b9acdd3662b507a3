#include "os/tss/task.h"

namespace os::tss {
namespace {

constexpr std::string_view table_version = "HALFWORD TSS 1";

Error bad_name(std::string_view typed, std::string_view rule) { return invalid("DATA SET NAME", typed, rule); }

Result<> open_text(tso::OpenFile& file, const DataSet& data_set) {
  if (!data_set.member.empty()) {
    if (auto entry = find_member(data_set.place(), data_set.member); entry && entry->user_ttrs != 0)
      return refusal("% IS AN OBJECT MODULE", {data_set.title()});
  }
  return open_input(file, data_set);
}

// No other task reaches a private data set.
std::uint32_t checksum_of(const DataSet& data_set) {
  return data_set.ddname.empty() ? edit::checksum_of(data_set.value()) : 0;
}

}  // namespace

tso::Value DataSet::value() const {
  tso::Value value;
  value.text = dsname;
  value.member = member;
  return value;
}

DataSets::~DataSets() {
  for (const auto& definition : definitions) (void)unallocate(definition.ddname());
}

std::string DataSets::full_name(std::string_view name) {
  if (name.starts_with('*')) return std::string(name.substr(1));
  for (auto end = name.size(); end != name.npos && end != 0; end = name.rfind('.', end - 1)) {
    if (const auto shared = noted("SHARE", name.substr(0, end)); !shared.empty())
      return join({shared, name.substr(end)});
  }
  return join({prefix, name});
}

Result<DataSet> DataSets::named(std::string_view typed, bool with_member) {
  const auto open = typed.find('(');
  DataSet found{std::string(trimmed(typed.substr(0, open))), {}};
  if (open != typed.npos && typed.ends_with(')'))
    found.member = trimmed(typed.substr(open + 1, typed.size() - open - 2));
  const bool relative = is_relative_generation(found.member), whole = found.name.starts_with('*');
  if (!is_data_set_name(std::string_view(found.name).substr(whole)) || (!whole && found.name.size() > longest_name))
    return bad_name(typed, "IT HAS UP TO 35 CHARACTERS, IN NAMES OF 1 TO 8 THAT START WITH A LETTER");
  if (open != typed.npos && !relative && !is_simple_name(found.member))
    return bad_name(typed, "THE MEMBER NAME IS WRONG");
  if (open != typed.npos && !relative && !with_member) return bad_name(typed, "A MEMBER CANNOT BE NAMED HERE");
  if (prefix == "." && !whole) return Error{Cause::NotAuthorized, "THE TASK HAS NO USER, AND SO NO CATALOG"};
  if (found.name == "USERLIB") TRY(user_library());
  found.dsname = full_name(found.name);
  if (relative) {
    auto absolute = generation_name(found.dsname, std::exchange(found.member, {}));
    TRY(absolute);
    found.name += absolute->substr(found.dsname.size());
    found.dsname = *absolute;
  }
  if (found.dsname.size() > 44) return bad_name(typed, "WITH ITS OWNER'S USERID IT HAS MORE THAN 44 CHARACTERS");
  for (const auto& definition : definitions) {
    const auto& known = definition.data_set;
    if (known.dsname != found.dsname && known.name != "*" + found.name) continue;
    found.dsname = known.dsname;
    found.ddname = known.ddname;
    found.volume = known.volume;
  }
  return found;
}

Result<DataSet> DataSets::existing(std::string_view typed, bool with_member) {
  auto found = named(typed, with_member);
  TRY(found);
  if (!found->ddname.empty()) return found;
  const auto entry = find_entry(found->dsname);
  if (entry.failed_with(Cause::NotFound)) return fault(message::not_cataloged, {found->name});
  TRY(entry);
  return found;
}

Result<std::vector<DataSet>> DataSets::matching(std::string_view typed) {
  if (typed.ends_with('.')) typed.remove_suffix(1);
  auto level = named(typed);
  TRY(level);
  auto entry = find_entry(level->dsname);
  if (!level->ddname.empty() || (entry && entry->kind != EntryKind::Group)) return std::vector{*level};
  std::vector<DataSet> found;
  for (const auto& each : list_catalog(level->dsname)) {
    const auto dsname = each.dsname.view();
    if (dsname != level->dsname)
      found.push_back({join({level->name, dsname.substr(level->dsname.size())}), std::string(dsname)});
  }
  if (entry) found.push_back(*level);
  if (found.empty() || !level->member.empty()) return fault(message::not_cataloged, {level->name});
  return found;
}

Result<Definition> DataSets::defined(std::string_view ddname) {
  for (const auto& definition : definitions) {
    if (definition.ddname() == ddname) return definition;
  }
  if (ddname != "SYSULIB") return fault(message::not_defined, {ddname});
  auto library = user_library();
  TRY(library);
  return Definition{*library, {}, "VP", {}};
}

Definition* DataSets::definition_of(std::string_view dsname) {
  for (auto& definition : definitions) {
    if (definition.data_set.dsname == dsname) return &definition;
  }
  return nullptr;
}

Result<DataSet> DataSets::user_library() {
  const auto library = own_library();
  if (find_entry(library.dsname)) return library;
  auto model = model_with(module_format);
  model.secondary = 30;
  model.directory_blocks = 45;
  tso::HeldDataSet created;
  TRY(created.create(library.value(), model));
  created.keep();
  return library;
}

std::vector<DataSet> DataSets::program_libraries() const {
  std::vector<DataSet> libraries;
  if (exists(own_library())) libraries.push_back(own_library());
  for (const auto& definition : definitions) {
    if (definition.job_library) libraries.insert(libraries.begin(), definition.data_set);
  }
  return libraries;
}

std::string DataSets::organization(const DataSet& data_set) {
  auto info = describe(data_set.place());
  if (!info) return "PS";
  if (info->attributes.organization == Organization::Partitioned) return "VP";
  if (!noted("KEY", data_set.dsname).empty()) return "VI";
  const auto* definition = definition_of(data_set.dsname);
  tso::OpenFile file;
  const bool readable = right_without_password(data_set.dsname) != Right::None && open_input(file, data_set);
  if (auto first = readable ? file.read() : end_of_data())
    return Keys::of(*first, info->attributes).is_indexed() ? "VI" : "VS";
  return definition ? definition->organization : "VS";
}

Result<> DataSets::check_writable(const DataSet& data_set) {
  if (noted("READ", data_set.dsname).empty()) return Done{};
  return refusal("% IS CATALOGED AS READ-ONLY", {data_set.name});
}

Result<> DataSets::release(std::string_view ddname, std::string_view dsname) {
  const std::string name(ddname), leaving(dsname);
  if (auto freed = unallocate(name); !freed && !freed.failed_with(Cause::NotFound)) return freed;
  std::erase_if(definitions, [&](const Definition& each) {
    return each.ddname() == name && (leaving.empty() || each.data_set.dsname == leaving);
  });
  bool first = true;
  for (auto& definition : definitions) {
    if (definition.ddname() != name) continue;
    definition.request.concatenate = !std::exchange(first, false);
    TRY(allocate(definition.request));
  }
  return Done{};
}

void DataSets::forget(const DataSet& data_set) {
  while (const auto* definition = definition_of(data_set.dsname)) {
    if (!release(definition->ddname(), data_set.dsname)) break;
  }
  if (data_set.dsname == own_library().dsname) notes_.reset();
  for (const auto* kind : {"READ", "KEY"}) (void)note(kind, data_set.dsname, {});
  changed();
}

Result<Strings> DataSets::records(const DataSet& data_set, Attributes* attributes) {
  tso::OpenFile file;
  TRY(open_text(file, data_set));
  if (attributes) *attributes = file.attributes();
  Strings all;
  // Padding counts here, and whatever MODIFY has stored must come in again.
  for (std::size_t bytes = 0; bytes <= 2 * most_text && all.size() <= most_text / line_overhead;) {
    auto record = file.read();
    if (record.at_end()) return all;
    TRY(record);
    bytes += record->size();
    all.push_back(std::move(*record));
  }
  return too_large();
}

Result<> DataSets::load(const DataSet& data_set, LineSet& lines) {
  for (const bool with_keys : {true, false}) {
    tso::OpenFile file;
    TRY(open_text(file, data_set));
    auto taken = lines.take(file, with_keys);
    if (!taken) lines = LineSet(lines.limit());
    TRY(taken);
    if (*taken) break;
  }
  return Done{};
}

Result<> DataSets::load_for_change(const DataSet& data_set, LineSet& lines, Attributes format) {
  TRY(check_writable(data_set));
  if (!exists(data_set)) {
    lines.keys = Keys::fresh(format);
    lines.mark_stored(0);
    return Done{};
  }
  auto info = describe(data_set.place());
  TRY(info);
  TRY(check_member(data_set, *info));
  const bool library = !data_set.member.empty();
  const bool is_new =
      library ? find_member(data_set.place(), data_set.member).failed_with(Cause::NotFound)
              : info->attributes.format == 0 || info->attributes.record_length + info->attributes.block_size == 0;
  const auto checksum = is_new ? 0 : checksum_of(data_set);
  lines.keys = Keys::fresh(merged(info->attributes, format));
  if (!is_new) TRY(load(data_set, lines));
  lines.mark_stored(checksum);
  return Done{};
}

bool DataSets::is_stale(const DataSet& data_set, const LineSet& lines) const {
  const auto found = exists(data_set) ? checksum_of(data_set) : 0;
  return found != 0 && found != lines.checksum;
}

Result<> DataSets::divert(DataSet& data_set) {
  auto copy = generated_name(task_, "DA", data_set.member.empty() ? data_set.name : data_set.member);
  TRY(copy);
  task_.warn(message::diverted, {data_set.title(), copy->name});
  data_set = *copy;
  return Done{};
}

Result<> DataSets::save_changes(DataSet& data_set, LineSet& lines) {
  if (is_stale(data_set, lines)) {
    if (LineSet newer(lines.limit());
        load_for_change(data_set, newer, lines.keys.attributes) && lines.repeat_in(newer)) {
      newer.reversible = lines.reversible;
      lines = std::move(newer);
      task_.say(message::combined, {data_set.title()});
    } else {
      TRY(divert(data_set));
      lines.keys.attributes.organization = Organization::Unknown;
    }
  }
  TRY(save(data_set, lines));
  lines.mark_stored(checksum_of(data_set));
  return Done{};
}

Result<> DataSets::save(const DataSet& data_set, LineSet& lines) {
  const auto regions = lines.regions();
  tso::LineWriter writer;
  TRY(open_output(task_, writer, data_set, model_with(lines.keys.attributes)));
  for (const auto& region : regions) {
    const auto& buffer = lines[region];
    for (std::uint32_t index = 0; index < buffer.size(); ++index)
      TRY(writer.write(lines.record_of(region, buffer[index])));
  }
  TRY(writer.close());
  lines.changed = false;
  return Done{};
}

Result<> DataSets::save(const DataSet& data_set, const Strings& records, Attributes format) {
  tso::LineWriter writer;
  TRY(open_output(task_, writer, data_set, model_with(format)));
  for (const auto& record : records) TRY(writer.write(record));
  return writer.close();
}

const LineSet& DataSets::library_member(std::string_view member) {
  const auto [place, added] = members_.try_emplace(std::string(member));
  auto library = own_library();
  library.member = member;
  if (added && find_member(library.place(), member)) (void)load(library, place->second);
  return place->second;
}

Result<Table> DataSets::read_table(std::string_view member) {
  auto library = own_library();
  library.member = member;
  Table table;
  if (!find_member(library.place(), member)) return table;
  auto all = records(library);
  TRY(all);
  if (all->empty()) return table;
  if (all->front() != table_version)
    return refusal("% DOES NOT BEGIN WITH THE LINE %", {library.title(), table_version});
  for (const auto& record : *all) {
    if (const Pair pair(record); pair.has_key) table[pair.key] = unquoted(pair.value);
  }
  return table;
}

Result<> DataSets::write_table(std::string_view member, const Table& table) {
  auto library = user_library();
  TRY(library);
  library->member = member;
  Strings all{std::string(table_version)};
  for (const auto& [key, value] : table) all.push_back(join({quoted(key), "=", quoted(value)}));
  return save(*library, all, region_format);
}

const Table& DataSets::notes() {
  if (!notes_) {
    auto table = read_table("SYSCAT");
    notes_ = table ? std::move(*table) : Table();
  }
  return *notes_;
}

Result<> DataSets::note(std::string_view kind, std::string_view name, std::string_view value) {
  if (noted(kind, name) == value) return Done{};
  auto table = read_table("SYSCAT");
  TRY(table);
  const auto key = join({kind, " ", name});
  table->erase(key);
  if (!value.empty()) table->emplace(key, value);
  TRY(write_table("SYSCAT", *table));
  notes_ = std::move(*table);
  return Done{};
}

Result<> Held::take(const DataSet& data_set) {
  own_ = data_set.ddname;
  return own_.empty() ? held_.hold(DataSet{{}, data_set.dsname}.value()) : Done{};
}

Allocation model_with(Attributes attributes) {
  Allocation model;
  model.attributes = attributes;
  model.space_unit = SpaceUnit::Tracks;
  model.primary = 5;
  model.secondary = 15;
  return model;
}

Result<> check_member(const DataSet& data_set, const DataSetInfo& info) {
  const bool library = info.attributes.organization == Organization::Partitioned;
  if (library != data_set.member.empty()) return Done{};
  return refusal(library ? "% IS PARTITIONED, SO NAME A MEMBER" : "% IS NOT PARTITIONED", {data_set.name});
}

Result<> open_input(tso::OpenFile& file, const DataSet& data_set) {
  if (!data_set.ddname.empty()) return file.open(data_set.ddname, Access::Read, data_set.member, region_format);
  return file.open(data_set.value(), Access::Read, region_format);
}

Result<> open_output(Task& task, tso::LineWriter& writer, const DataSet& data_set, Allocation model, Access access) {
  if (data_set.member != "SYSCAT") TRY(task.data_sets.check_writable(data_set));
  if (!data_set.member.empty()) make_room(task, data_set);
  task.data_sets.changed();
  task.editor.drop(data_set);
  if (data_set.ddname.empty()) return writer.open(data_set.value(), model, access);
  model.attributes.organization = Organization::Unknown;
  return writer.open_allocated(data_set.ddname, data_set.member, model.attributes, access);
}

}  // namespace os::tss
