// FSTATUS and ERASE, which choose files by the same operands.
#include <algorithm>

#include "os/bs2000/commands.h"
#include "os/bs2000/protection.h"

namespace os::bs2000 {
namespace {

#define SELECTION                                                                                              \
  "ACCESS=ANY|READ|WRITE BACKUP=(ANY|A|B|C|D|E) BLKCTRL=(ANY|NONE|PAMKEY|DATA|NO) CRDATE=? EXDATE=? LADATE=? " \
  "EXTENTS=? FREESIZE/FSIZE=? SIZE=? FCBTYPE=(ANY|ISAM|BTAM|PAM|SAM|NONE) MIGRATE=(ANY|ALLOWED|INHIBIT) "      \
  "PASS=(ANY|NONE|RDPASS|WRPASS|EXPASS) SHARE=ANY|NO|YES|SPECIAL STORAGE-LEVEL=(ANY|S0|S1|S2) "                \
  "SUPPORT=(ANY|PUBLIC|PRDISC|TAPE) TYPE=ANY|FILE|FGG VOLUME=? "

// Both ends count.
struct Range {
  Text operand;
  std::uint32_t low = 0, high = ~0U;
};

std::uint32_t ordinal(Date date) { return date.year * 1000U + date.day; }

Result<Range> range_of(const Operands& operands, Text name) {
  const auto ends = list_of(operands.whole(name));
  const bool is_date = name.ends_with("DATE");
  Range range{name};
  for (std::size_t index = 0; index < ends.size(); ++index) {
    if (ends[index].empty()) continue;
    const auto date = ends[index] == "NONE" ? Date{} : parse_day(ends[index]);
    const auto value = !is_date ? parse_decimal(ends[index]) : date ? std::optional(ordinal(*date)) : std::nullopt;
    if (!value || index > 1)
      return wrong(name, is_date ? "IT TAKES A DATE OR (FIRST,LAST)" : "IT TAKES A NUMBER OR (LEAST,MOST)");
    (index == 0 ? range.low : range.high) = *value;
  }
  if (!is_enclosed(operands.whole(name))) range.high = range.low;
  if (is_date && range.high != 0) range.low = std::max(range.low, 1U);
  if (range.low > range.high) return wrong(name, "ITS FIRST VALUE IS THE GREATER");
  return range;
}

class Selection {
 public:
  explicit Selection(const Operands& operands) : operands_(operands) {}

  Result<> check() {
    for (const Text name : {"CRDATE", "EXDATE", "LADATE", "EXTENTS", "FREESIZE", "SIZE", "LASTPAGE"}) {
      if (!selects(name)) continue;
      const bool unused =
          name.ends_with("SIZE") &&
          (operands_.is(name, "SIZE") || abbreviates(operands_.text(name), "FREESIZE") || operands_.is(name, "FSIZE"));
      auto range = unused ? Range{"LASTPAGE", 0, 0} : range_of(operands_, name);
      if (!range) return range.error();
      ranges_.push_back(*range);
    }
    if (!selects("BASIC-ACL") || operands_.is("BASIC-ACL", "NONE") || operands_.is("BASIC-ACL", "YES")) return Done{};
    auto list = parse_access_list(operands_.text("BASIC-ACL"), 0);
    if (!list) return list.error();
    rights_ = list->bits;
    return Done{};
  }

  bool takes(const FileInfo& file) const {
    const auto& traits = file.traits();
    const bool of_group = file.is_group() || file.path.generation != 0;
    const auto passwords = file.passwords();
    const auto has_password = [&](const std::string& name) {
      return name == "NONE" ? passwords.empty() : passwords.find(name) != name.npos;
    };
    const char backup = file.backup();
    return std::ranges::all_of(ranges_, [&](const Range& range) { return is_within(file, range); }) &&
           allows("TYPE", of_group ? "FGG" : "FILE") && allows("ACCESS", traits.read_only ? "READ" : "WRITE") &&
           (allows("SHARE", file.sharing()) || (traits.special && operands_.is("SHARE", "YES"))) &&
           allows("FCBTYPE", file.is_group() ? "" : file.access_method()) && allows("SUPPORT", file.support()) &&
           allows("BLKCTRL", file.opened ? "NO" : "NONE") && allows("BACKUP", {&backup, 1}) &&
           allows("MIGRATE", traits.stays_online ? "INHIBIT" : "ALLOWED") && allows("STORAGE-LEVEL", "S0") &&
           allows("VOLUME", file.entry.volume.view()) && allows("ACL", "NO") && allows("STATE", "") &&
           (rights_ != 0 ? traits.has_access_list && (traits.access_list & rights_) != 0
                         : allows("BASIC-ACL", traits.has_access_list ? "YES" : "NONE")) &&
           (!selects("PASS") || std::ranges::any_of(operands_.list("PASS"), has_password));
  }

 private:
  bool selects(Text name) const { return operands_.has(name) && !operands_.is(name, "ANY"); }
  bool allows(Text name, Text value) const { return !selects(name) || operands_.is(name, value); }

  static bool is_within(const FileInfo& file, const Range& range) {
    const auto name = range.operand;
    const auto value = name == "CRDATE"     ? ordinal(file.created())
                       : name == "EXDATE"   ? ordinal(file.expires())
                       : name == "LADATE"   ? ordinal(file.accessed())
                       : name == "EXTENTS"  ? (file.pages == 0 ? 0 : file.label.extents)
                       : name == "FREESIZE" ? file.pages - file.pages_used
                       : name == "SIZE"     ? file.pages
                                            : file.pages_used;
    return range.low <= value && value <= range.high;
  }

  const Operands& operands_;
  std::vector<Range> ranges_;
  std::uint16_t rights_ = 0;
};

Result<std::vector<FileInfo>> selected(const Pattern& pattern, const Operands& operands, bool with_generations) {
  Selection selection(operands);
  TRY(selection.check());
  auto files = files_fitting(pattern, with_generations);
  std::erase_if(files, [&](const FileInfo& file) { return !selection.takes(file); });
  if (files.empty()) return not_cataloged();
  return files;
}

Text yes_or(bool yes, Text otherwise = "NO") { return yes ? "YES" : otherwise; }

std::uint32_t secondary_pages(const FileInfo& file) {
  const auto& label = file.label;
  return label.secondary * (label.space_unit == SpaceUnit::Cylinders ? label.tracks_per_cylinder : 1) *
         file.pages_per_track;
}

void show_standard(Task& task, const FileInfo& file) {
  if (file.is_group()) return;
  show_fields(task, {"FCBTYPE", file.is_library() ? "PAM(PLAM)" : file.access_method(), "VSNTYPE",
                     file.support() != "PUBLIC" ? "PVT"
                     : file.pages == 0          ? "NONE"
                                                : "PUB"});
  if (file.pages != 0)
    show_fields(task, {"LASTPG", decimal(file.pages_used, 8), "2ND ALLO", decimal(secondary_pages(file), 5)});
}

void show_passwords(Task& task, const FileInfo& file) {
  const auto has = [passwords = file.passwords()](Text name) {
    return yes_or(passwords.find(name) != name.npos, "NONE");
  };
  show_fields(task, {"RDPASS", has("RDPASS"), "WRPASS", has("WRPASS"), "EXPASS", has("EXPASS")});
}

void show_catalog(Task& task, const FileInfo& file) {
  const auto& traits = file.traits();
  const char backup = file.backup();
  const AccessList list{traits.access_list};
  show_fields(task, {"SHARE", file.sharing(), "ACCESS", traits.read_only ? "READ" : "WRITE"});
  if (traits.has_access_list) show_fields(task, {"OWNER", list.text(0), "GROUP", list.text(1), "OTHERS", list.text(2)});
  show_fields(task,
              {"ACL", "NO", "AUDIT", split(audit_choices, '|')[traits.audit], "DESTROY", yes_or(traits.overwrite)});
  show_fields(task, {"CRDATE", day_text(file.created()), "EXDATE", day_text(file.expires()), "LADATE",
                     day_text(file.accessed())});
  show_passwords(task, file);
  show_fields(
      task,
      {"LARGE", yes_or(traits.large), "BACKUP", {&backup, 1}, "MIGRATE", traits.stays_online ? "INHIBIT" : "ALLOWED"});
}

void show_traits(Task& task, const FileInfo& file) {
  const auto& traits = file.traits();
  const auto volume = file.entry.volume.view();
  if (file.is_group()) {
    const auto generations = generations_of(file.path);
    show_fields(task, {"GEN", decimal(traits.generations != 0 ? traits.generations : file.entry.limit, 5), "BASE",
                       decimal(traits.base, 5), "DISP",
                       file.entry.empty ? "DELETE" : split(overflow_choices, '|')[traits.overflow]});
    return show_fields(task, {"FIRSTGN", decimal(generations.empty() ? 0 : generations.front().generation, 5), "LASTGN",
                              decimal(generations.empty() ? 0 : generations.back().generation, 5)});
  }
  if (file.is_on_tape()) {
    show_fields(task, {"CODE", "EBCDIC", "LABEL", "STD", "FSEQ", decimal(file.entry.file_number, 5)});
    return task.show(join({" VSN/DEV = ( ", volume, " / TAPE )"}));
  }
  const auto attributes = file.opened ? file.label.attributes : Attributes{};
  const auto format = join({"(",
                            attributes.is(recfm::fixed)      ? "F"
                            : attributes.is(recfm::variable) ? "V"
                                                             : "U",
                            ",",
                            attributes.format & recfm::asa       ? "A"
                            : attributes.format & recfm::machine ? "M"
                                                                 : "N",
                            ")"});
  show_fields(task, {"BLKTYPE", file.opened ? "NSTD" : "NONE", "BLKSIZE", decimal(attributes.block_size, 6), "BLKCTRL",
                     file.opened ? "NO" : "NONE"});
  show_fields(task, {"RECFORM", file.opened ? format : "NONE", "RECSIZE", decimal(attributes.record_length, 6)});
  if (file.pages == 0) return task.show(" VSN/DEV/EXT = NONE");
  task.show(join({" VSN/DEV/EXT = ", volume, " / D", hexadecimal(file.label.device_type, 4), " / ",
                  decimal(file.label.extents, 3)}));
  show_fields(task, {"EXTCNT", decimal(file.label.extents)});
}

void show_totals(Task& task, const std::vector<FileInfo>& files) {
  for (const Text support : {"PUBLIC", "PRDISC", "TAPE"}) {
    std::uint32_t count = 0, reserved = 0, free = 0, releasable = 0;
    for (const auto& file : files) {
      if (file.support() != support) continue;
      ++count;
      reserved += file.pages;
      free += file.pages - file.pages_used;
      releasable += file.pages - std::min(file.pages, (file.label.tracks_used + 1) * file.pages_per_track);
    }
    if (count == 0) continue;
    const auto figure = [](std::uint32_t number) { return right_aligned(decimal(number), 7); };
    const auto start = join({":", catalog_id, ": ", padded(join({support == "PRDISC" ? "PRIVATE" : support, ":"}), 8),
                             right_aligned(decimal(count), 6), count == 1 ? " FILE." : " FILES."});
    task.show(support == "TAPE" ? start
                                : join({start, " RES=", figure(reserved), ", FREE=", figure(free),
                                        ", REL=", figure(releasable), " PAGES"}));
  }
}

std::string table_line(const FileInfo& file) {
  const char backup = file.backup();
  return join({padded(file.path.title(), 55),
               right_aligned(decimal(file.pages), 9),
               right_aligned(decimal(file.pages - file.pages_used), 11),
               right_aligned(decimal(secondary_pages(file)), 8),
               " ",
               padded(file.access_method(), 8),
               padded(file.sharing(), 8),
               file.traits().read_only ? "READ   " : "WRITE  ",
               padded(yes_or(!file.passwords().empty()), 5),
               {&backup, 1},
               right_aligned(decimal(file.label.extents), 6),
               " ",
               file.entry.volume.view()});
}

// LIST is a place, or a place and a form.
Result<> write_list(Task& task, const std::vector<FileInfo>& files, Text place, bool names_only) {
  std::vector<std::string> lines;
  if (!names_only)
    lines.push_back(padded("FILENAME", 55) +
                    "PAM PAGES FREE PAGES  SECOND FCBTYPE SHARE   ACCESS PASS BKL #EXT VOLUME");
  for (const auto& file : files) lines.push_back(names_only ? file.path.title() : table_line(file));
  if (place == "SYSOUT" || place == "SYSLST") {
    for (const auto& line : lines) {
      if (place == "SYSOUT") task.show(line);
      if (place == "SYSLST") TRY(task.write_listing("SYSLST", ' ', line));
    }
    return Done{};
  }
  if (place == "PRINT") {
    SystemFile printed(task);
    Allocation request;
    request.medium = Medium::Sysout;
    TRY(printed.ddname.take(request));
    TRY(printed.output.open(printed.ddname.view(), 137));
    for (const auto& line : lines) TRY(printed.output.write(line));
    return Done{};
  }
  auto path = path_of(task, place);
  FileWriter writer;
  Allocation model;
  model.attributes = usual_attributes;
  TRY(path ? writer.open(task, *path, model) : path.error());
  for (const auto& line : lines) TRY(writer.write(line));
  return writer.close();
}

Result<> file_status(Task& task, const Operands& operands) {
  auto pattern = pattern_of(task, operands.text("pathname"));
  if (!pattern) return pattern.error();
  auto list = list_of(operands.whole("LIST"));
  list.resize(std::max<std::size_t>(list.size(), 2));
  if (list.size() > 2 || (!list[1].empty() && !abbreviates(list[1], "STANDARD") && !abbreviates(list[1], "FILENAM")))
    return wrong("LIST", "ITS FORM IS STANDARD OR FILENAM");
  if (is_enclosed(operands.whole("LIST")))
    list[0] = list[0].empty() || list[0] == "SO" ? "SYSOUT"
              : list[0] == "SL"                  ? "SYSLST"
              : list[0] == "PR"                  ? "PRINT"
                                                 : list[0];
  auto files = selected(*pattern, operands, operands.is("GEN", "YES") || operands.has("RESERVED"));
  if (!files) return files.error();
  const bool as_table = !list[0].empty() && (list[0] != "SYSOUT" || !list[1].empty());
  if (as_table || operands.has("RESERVED"))
    task.warn_of_idle(operands, "STANDARD CATALOG TRAITS PASSWORD ALL", as_table ? "WITH LIST" : "WITH RESERVED");
  if (as_table) return write_list(task, *files, list[0], list[1].starts_with('F'));
  const auto wants = [&](Text part) { return operands.has(part) || operands.has("ALL"); };
  for (const auto& file : operands.has("RESERVED") ? std::span<FileInfo>() : *files) {
    TRY(tso::check_attention());
    task.show(join({file.is_on_tape() ? "       " : decimal(file.pages, 7), file.support() == "PRDISC" ? "*" : " ",
                    file.path.title(), file.is_group() ? " (FGG)" : ""}));
    if (wants("STANDARD")) show_standard(task, file);
    if (wants("CATALOG")) show_catalog(task, file);
    if (operands.has("PASSWORD") && !wants("CATALOG")) show_passwords(task, file);
    if (wants("TRAITS")) show_traits(task, file);
  }
  show_totals(task, *files);
  return Done{};
}

bool spares_step(const Operands& operands, const Error& error) {
  const auto code = code_of(error);
  return operands.is("NOSTEP", code) || operands.is("NOSTEP", code.substr(3));
}

class Eraser {
 public:
  Eraser(Task& task, const Operands& operands)
      : task_(task), operands_(operands), table_(task.passwords), check_(checking(task, operands.text("CHECK"))) {
    take_protection(operands);
  }
  ~Eraser() {
    task_.passwords = table_;
    withdraw_passwords();
  }

  Result<> run(const Pattern& pattern, const std::vector<FileInfo>& files) {
    if ((check_ == "MULTIPLE" || check_ == "PVS") && !pattern.is_single() && !confirmed(pattern.title())) return Done{};
    Result<> outcome = Done{};
    for (const auto& file : files) {
      for (bool asks = check_ == "SINGLE"; !terminated_ && (!asks || confirmed(file.path.title())); asks = true) {
        TRY(tso::check_attention());
        const auto erased = erase_one(file);
        if (erased) break;
        task_.say(Message::EraseError, {file.path.title()});
        task_.report(erased.error());
        const auto code = code_of(erased.error());
        if ((check_ == "SINGLE" || check_ == "ERROR") && (code == "DMS05BF" || code == "DMS06D5")) continue;
        if (!spares_step(operands_, erased.error())) outcome = failed();
        break;
      }
    }
    return outcome;
  }

 private:
  void take_protection(const Operands& operands) {
    ignores_access_ |= operands.is("IGNORE", "ACCESS");
    ignores_expiry_ |= operands.is("IGNORE", "EXDATE");
    for (const auto& constant : operands.list("PASSWORD")) {
      if (const auto word = *password_of(constant); !word.empty()) task_.passwords.push_back(word);
    }
  }

  bool confirmed(const std::string& title) {
    const auto reply = ask_to_erase(task_, fail(Message::AskErase, {title}),
                                    "answer CHECK=NO|MULTIPLE|ERROR|PVS|SINGLE IGNORE=(ACCESS|EXDATE) PASSWORD=(!)");
    if (reply.has("CHECK")) check_ = reply.text("CHECK");
    take_protection(reply);
    terminated_ = abbreviates(reply.text("answer"), "TERMINATE");
    if (abbreviates(reply.text("answer"), "YES")) return true;
    task_.say(Message::EraseWithdrawn);
    return false;
  }

  Result<> empty(const FileInfo& file, Traits traits) {
    if (file.is_library() || file.is_on_tape() || file.is_group())
      return refuse({"ONLY A SEQUENTIAL DISK FILE CAN BE EMPTIED"});
    if (file.opened) {
      Ddname ddname;
      tso::OpenFile output;
      TRY(ddname.take(file.path, Status::Old));
      TRY(output.open(ddname.view(), Access::Write));
      TRY(output.close());
    }
    if (operands_.has("SPACE")) TRY(change_space(file.path.dsname(), -0x7FFFFFFF, -1));
    traits.unopened = true;
    traits.without_space = operands_.has("SPACE") || (traits.without_space && !file.opened);
    (void)set_traits(file.path.dsname(), traits);
    return Done{};
  }

  Result<> erase_one(const FileInfo& file) {
    const bool exports = !file.is_group() && (operands_.has("CATALOG") ||
                                              (operands_.has("DELETE-OR-EXPORT") && file.support() != "PUBLIC"));
    if (exports && file.support() == "PUBLIC") return refuse({"CATALOG IS FOR FILES ON PRIVATE VOLUMES"});
    auto traits = file.traits();
    if (traits.read_only && !ignores_access_ && !exports) return fail(Message::ReadOnly);
    if (!ignores_expiry_ && !exports && !has_expired(file.entry.expires, session_info().now.date()))
      return refuse({"THE FILE IS RETAINED UNTIL ", day_text(file.entry.expires)});
    TRY(unlock(task_, file.path, Right::Update, Message::ErasePassword));
    for (const auto& path : file.is_group() ? generations_of(file.path) : std::vector<Path>()) {
      if (auto generation = look_up(path)) TRY(erase_one(*generation));
    }
    const auto dsname = file.path.dsname();
    traits.read_only = false;
    if (file.traits().read_only) TRY(set_traits(dsname, traits));
    const bool keeps_entry = operands_.has("DATA") || operands_.has("SPACE");
    auto erased = keeps_entry
                      ? (file.is_group() ? Done{} : empty(file, file.traits()))
                      : erase_file(file.path, {!exports, true, false, traits.overwrite || operands_.has("DESTROY")});
    if (file.traits().read_only && (!erased || file.is_group())) (void)set_traits(dsname, file.traits());
    if (erased && operands_.is("LIST", "YES")) task_.say(Message::Erased, {file.path.title()});
    return erased.failed_with(Cause::InUse) ? fail(Message::EraseInUse) : erased;
  }

  Task& task_;
  const Operands& operands_;
  const std::vector<std::string> table_;
  std::string check_;
  bool ignores_access_ = false, ignores_expiry_ = false, terminated_ = false;
};

// So that no gap is left, they go from the end of the group inwards.
Result<std::vector<FileInfo>> generations_to_erase(const std::vector<FileInfo>& named, const Operands& operands) {
  std::vector<FileInfo> files;
  for (const auto& file : named) {
    auto all = generations_of(file.path);
    if (operands.is("POS", "AFTER")) std::ranges::reverse(all);
    const auto number = file.path.generation;
    if (!operands.has("POS")) {
      if (number != all.front().generation && number != all.back().generation) return fail(Message::WrongGeneration);
      files.push_back(file);
    }
    for (auto at = all.begin(); operands.has("POS") && at != all.end() && at->generation != number; ++at) {
      if (auto generation = look_up(*at)) files.push_back(*generation);
    }
  }
  return files;
}

constexpr Text erase_actions = "SPACE-CATALOG SPACE DATA CATALOG DELETE-OR-EXPORT DESTROY",
               erase_options = "IGNORE PASSWORD CHECK LIST NOSTEP";

// An operand that would spare the member, or a part of it, is not passed over.
Result<> erase_one_member(Task& task, const Operands& operands) {
  if (const auto given = operands.given_among(SELECTION "SPACE DATA CATALOG DESTROY"); !given.empty())
    return wrong(given[0], "IT IS FOR WHOLE FILES");
  auto library = path_of(task, operands.text("pathname"), true);
  auto file = library ? look_up(*library) : library.error();
  task.warn_of_idle(operands, erase_options, "FOR A MEMBER");
  TRY(file ? unlock_for_writing(task, *file) : file.error());
  return erase_member(library->dsname(), library->member);
}

Result<> erase_files(Task& task, const Operands& operands) {
  const auto& name = operands.text("pathname");
  if (operands.given_among(erase_actions).size() > 1)
    return wrong("SPACE, DATA, CATALOG OR DESTROY", "ONLY ONE ACTION CAN BE GIVEN");
  if (name == "*DUMMY") return Done{};
  if (name == "*" || name.starts_with("*SYS")) {
    task.warn_of_idle(operands, join({SELECTION "POS DESTROY ", erase_options}), "FOR A SYSTEM FILE");
    return name == "*" ? task.object_file.free() : erase_system_files(task, Text(name).substr(1));
  }
  if (name.empty() && !operands.has("VOLUME")) return wrong("PATHNAME", "MISSING");
  auto pattern = pattern_of(task, name);
  if (!pattern) return pattern.error();
  if (pattern->user != task.user) return refuse({"ONLY YOUR OWN FILES CAN BE ERASED"});
  const bool of_generations = pattern->generation != 0 || pattern->relative;
  if (operands.has("POS") && !of_generations) return wrong("POS", "IT NEEDS THE NAME OF A GENERATION");
  if (!pattern->member.empty()) return erase_one_member(task, operands);
  auto files = selected(*pattern, operands, false);
  if (files && of_generations && !operands.has("DATA") && !operands.has("SPACE"))
    files = generations_to_erase(*files, operands);
  if (files) return Eraser(task, operands).run(*pattern, *files);
  if (!spares_step(operands, files.error())) return files.error();
  task.report(files.error());
  return Done{};
}

constexpr Command commands[] = {
    {"ERASE/ER",
     "pathname SPACE-CATALOG SPACE DATA CATALOG DELETE-OR-EXPORT DESTROY " SELECTION
     "POS=AFTER|BEFORE IGNORE=(NONE|ACCESS|EXDATE) PASSWORD=(!) ~MOUNT=FIRST-DISK|ALL-DISKS "
     "CHECK=STD|NO|MULTIPLE|ERROR|PVS|SINGLE LIST=NO|YES NOSTEP=(?)",
     erase_files},
    {"FSTATUS/FSTAT/FS",
     "pathname STANDARD CATALOG TRAITS PASSWORD ALL RESERVED " SELECTION
     "ACL=NO|YES BASIC-ACL=NONE|YES|? GEN=NO|YES LASTPAGE/LP=? LIST=? SORT=FILENAM|NO STATE=NOCLOS|PCLOSE "
     "FROM=CATALOG|LOCAL-PVS ~VTOC=NO|YES",
     file_status}};

}  // namespace

Commands selection_commands() { return commands; }

std::string checking(const Task& task, Text given) {
  if (!task.dialog) return "NO";
  return std::string(!given.empty() && given != "STD" ? given : task.at_terminal() ? "MULTIPLE" : "NO");
}

Operands ask_to_erase(Task& task, const Error& question, Text table) {
  for (;;) {
    auto reply = task.ask("% " + text_of(question));
    if (reply && trimmed(*reply) == "?") {
      task.show(join({"% ", meaning_of(question)}));
      continue;
    }
    auto operands = parse_operands(table, reply ? normalized(*reply) : "T");
    return operands ? *operands : Operands();
  }
}

void show_fields(Task& task, Inserts fields) {
  std::string line = " ";
  for (const auto* field = fields.begin(); field != fields.end(); field += 2)
    line += join({padded(field[0], 8), "= ", padded(field[1], 13)});
  task.show(line);
}

}  // namespace os::bs2000
