// ALLOCATE, ATTRIB and FREE.
#include <algorithm>

#include "os/services/users.h"
#include "os/tso/commands.h"

namespace os::tso {
namespace {

enum Group : std::uint8_t { status = 1, unit, disposition, retention, direction, holding };

constexpr std::uint32_t largest_quantity = 0xFFFFFF;
constexpr std::string_view own_buffers = "The system manages its own buffers.";
constexpr std::string_view one_volume = "A data set has one volume.";
constexpr std::string_view not_sysout = "THE FILE IS NOT SYSOUT", no_volume = "THE FILE IS NOT ON A VOLUME";
constexpr std::string_view no_classes = "There are no storage classes.";

constexpr Operand attribute_syntax[] = {
    keyword("RECFM", form::word(4).up_to(5),
            "The record format: F fixed, V variable or U undefined; B blocked; S spanned or standard; A or M for "
            "printer control."),
    keyword("LRECL", form::number(0, largest_block).or_one_of("X"),
            "The record length. X is for spanned records longer than a block can be."),
    keyword("BLKSIZE", form::number(0, largest_block), "The block size."),
    keyword("DSORG", form::choice("PS PO PSU POU DA DAU"), "Sequential or partitioned. DA is not supported."),
    keyword("EXPDT", form::date(), "The date before which the data set is not to be deleted.").in(retention),
    keyword("RETPD", form::number(0, 9999), "The same, in days from now.").in(retention),
    keyword("INPUT", "The file may only be read.").in(direction),
    keyword("OUTPUT", "The file may only be written.").in(direction),
    keyword("EROPT", form::choice("ABE ACC SKP"), "A faulty block ends the program, is accepted, or is skipped."),
    keyword("DEN", form::number(0, 4), "The density that a tape's label records."),
    idle("BFALN", form::choice("D F"), own_buffers),
    idle("BFTEK", form::choice("A D E R S"), own_buffers),
    idle("BUFL", form::number(0, largest_block), own_buffers),
    idle("BUFNO", form::number(0, 255), own_buffers),
    idle("NCP", form::number(0, 255), own_buffers),
    idle("OPTCD", form::choice("A C E F R T W Z").list(), "The system builds its own channel programs."),
    idle("DIAGNS", form::choice("TRACE"), "OPEN and CLOSE have no trace."),
    idle("LIMCT", form::number(0, largest_block), "It is for direct data sets."),
    unsupported("KEYLEN", "Records have no keys."),
    unsupported("BUFOFF", "There are no ASCII tapes."),
    unsupported("TRTCH", "There are no 7-track tapes.")};

constexpr Operand disposition_syntax[] = {
    keyword("KEEP", "When it is freed, the data set stays.").in(disposition),
    keyword("DELETE", "When it is freed, the data set is deleted, or SYSOUT is dropped.").in(disposition),
    keyword("CATALOG", "The data set stays, and is in the catalog.").in(disposition),
    keyword("UNCATALOG", "The data set stays on its volume, and leaves the catalog.").in(disposition),
    keyword("HOLD", "SYSOUT is held for the OUTPUT command, as classes H and X are anyway.").in(holding),
    keyword("NOHOLD", "SYSOUT is printed when it is freed.").in(holding),
    keyword("DEST", form::word(8), "LOCAL. SYSOUT for any other station is held, since there is none.")};

constexpr Operand allocate_syntax[] = {
    keyword("DATASET", form::data_set(allow::member | allow::generation | allow::asterisk).list(),
            "The data set, several to concatenate, or * for the terminal. Without it, the data set is temporary.")
        .alias("DSNAME DS"),
    keyword("DUMMY", "Input is empty, and output is dropped.").not_with("DATASET SYSOUT"),
    keyword("FILE", form::name(), "The name by which programs know it.").alias("DDNAME"),
    keyword("ALTFILE", form::name(), "The file is a temporary copy of this other one, such as a DD * of the job step.")
        .not_with("DATASET DUMMY SYSOUT OLD SHR MOD DIR"),
    keyword("OLD", "It exists, and no one else may use it. The default without SPACE, DIR or LIKE.")
        .in(status)
        .alias("O"),
    keyword("SHR", "It exists, and others may use it too.").in(status),
    keyword("MOD", "Output goes at its end. It is created if need be.").in(status),
    keyword("NEW", "It is to be created.").in(status),
    keyword("COPIES", form::number(1, 255), "How many times SYSOUT is printed."),
    keyword("WRITER", form::choice("INTRDR"), "The SYSOUT is cards, whose jobs are submitted."),
    keyword("SYSOUT", form::word(1).or_none(), "Output for the printer, in that class.").not_with("DATASET"),
    keyword("REUSE", "Frees the file first if it is allocated."),
    keyword("SPACE", form::number(0, largest_quantity).up_to(2), "The first amount of space, and each further one."),
    keyword("BLOCK", form::number(0, largest_block), "SPACE is in blocks of this size, which is also the BLKSIZE.")
        .in(unit)
        .alias("BL"),
    keyword("AVBLOCK", form::number(1, 65535), "SPACE is in blocks or records of this average size.").in(unit),
    keyword("TRACKS", "SPACE is in tracks.").in(unit),
    keyword("CYLINDERS", "SPACE is in cylinders.").in(unit),
    keyword("AVGREC", form::choice("U K M"), "SPACE counts records: singly, by 1,024 or by 1,048,576.")
        .not_with("TRACKS CYLINDERS"),
    keyword("DIR", form::number(0, largest_quantity), "Makes a library, with so many directory blocks."),
    keyword("DSNTYPE", form::choice("PDS LIBRARY BASIC"), "PDS and LIBRARY make a partitioned data set."),
    keyword("ROUND", "Space in blocks is rounded up to cylinders."),
    keyword("CONTIG", "The first amount of space is in one piece."),
    keyword("RELEASE", "Unused space is given back when the data set is closed."),
    keyword("VOLUME", form::word(6).list(), "The volume that it is on, or is to go on."),
    keyword("UNIT", form::word(8), "The kind of device, such as SYSDA, 2314 or TAPE."),
    keyword("LABEL", form::choice("SL NL BLP SUL AL AUL NSL LTM"),
            "A tape has standard labels, none, or bypassed ones."),
    keyword("POSITION", form::number(0, 9999), "The number of the file on a tape."),
    keyword("USING", form::name(), "Takes attributes from a list that ATTRIB made."),
    keyword("LIKE", form::data_set(allow::completion), "Takes attributes and space from this data set.")
        .not_with("USING"),
    all_of(attribute_syntax),
    all_of(disposition_syntax),
    idle("MAXVOL", form::number(1, 255), one_volume),
    idle("UCOUNT", form::number(1, 59), one_volume),
    idle("VSEQ", form::number(1, 1), one_volume),
    idle("PARALLEL", {}, one_volume),
    idle("PRIVATE", {}, "Volumes are not reserved for one user."),
    idle("STORCLAS", form::name(), no_classes),
    idle("MGMTCLAS", form::name(), no_classes),
    unsupported("DATACLAS", no_classes),
    unsupported("MSVGP", "There is no mass storage system.")};

constexpr Operand attrib_syntax[] = {
    positional("ATTRIBUTE LIST NAME", form::name(), "The name for USING on ALLOCATE, and for ATTRLIST on FREE."),
    all_of(attribute_syntax)};

constexpr Operand free_syntax[] = {
    keyword("DATASET", form::data_set(allow::member | allow::generation | allow::asterisk).list(),
            "Frees every file that has one of these data sets; * is the terminal.")
        .alias("DSNAME"),
    keyword("FILE", form::name().list(), "Frees these files.").alias("DDNAME"),
    keyword("ATTRLIST", form::name().list(), "Drops these attribute lists.").alias("A"),
    keyword("ALL", "Frees all but the files of the LOGON procedure or the job step."),
    keyword("SYSOUT", form::word(1), "Changes the class of SYSOUT.").in(disposition),
    all_of(disposition_syntax)};

Disposition disposition_of(const Operands& operands) {
  const auto name = operands.chosen(disposition);
  return name == "KEEP"        ? Disposition::Keep
         : name == "DELETE"    ? Disposition::Delete
         : name == "CATALOG"   ? Disposition::Catalog
         : name == "UNCATALOG" ? Disposition::Uncatalog
                               : Disposition::Default;
}

Hold hold_of(const Operands& operands) {
  if (operands.has("HOLD") || (operands.has("DEST") && !is_local_destination(operands.text("DEST")))) return Hold::Yes;
  // DEST(LOCAL) overrides the station in the account.
  return operands.has("NOHOLD") || (operands.has("DEST") && !standing().destination.empty()) ? Hold::No : Hold::ByClass;
}

Result<> set_attributes(const Operands& operands, Allocation& request) {
  auto& attributes = request.attributes;
  attributes.record_length =
      operands.text("LRECL") == "X" ? any_record_length : operands.number("LRECL", attributes.record_length);
  attributes.block_size = operands.number("BLKSIZE", operands.number("BLOCK", attributes.block_size));
  if (operands.has("RECFM")) {
    auto format = record_format_of(operands.list("RECFM"));
    if (!format) return format.error();
    attributes.format = *format;
  }
  if (const auto& organization = operands.text("DSORG"); !organization.empty()) {
    if (organization.starts_with("DA")) return refusal(message::unsupported, {"DSORG " + organization});
    attributes.organization = organization.starts_with("PO") ? Organization::Partitioned : Organization::Sequential;
  }
  if (!operands.chosen(retention).empty()) {
    request.expires = parse_date(operands.text("EXPDT")).value_or(Date{});
    request.retention_days = operands.number("RETPD");
  }
  if (operands.has("INPUT")) request.direction = Direction::InputOnly;
  if (operands.has("OUTPUT")) request.direction = Direction::OutputOnly;
  if (const auto& option = operands.text("EROPT"); !option.empty())
    request.on_error = option == "ACC" ? OnError::Accept : option == "SKP" ? OnError::Skip : OnError::Abend;
  if (operands.has("DEN")) request.density = decimal(operands.number("DEN"))[0];
  return Done{};
}

// What USING or LIKE gives.
Result<Allocation> model_of(const Operands& operands) {
  if (operands.has("LIKE")) {
    auto model = allocation_like(operands.text("LIKE"));
    if (model && (operands.has("RECFM") || operands.has("LRECL"))) model->attributes.block_size = 0;
    if (model && operands.text("DSORG").starts_with("PS")) model->directory_blocks = 0;
    if (model && operands.has("DIR")) model->attributes.organization = Organization::Unknown;
    return model;
  }
  if (!operands.has("USING")) return Allocation{};
  auto list = allocation_of(operands.text("USING"));
  if (!list || list->medium != Medium::AttributeList)
    return refusal(message::not_allocated, {"FILE", join({"ATTRIBUTE LIST ", operands.text("USING"), " NOT FOUND"})});
  return *list;
}

Result<> set_space(const Operands& operands, Allocation& request) {
  request.directory_blocks = operands.number("DIR", request.directory_blocks);
  if (const auto& type = operands.text("DSNTYPE"); !type.empty() && type != "BASIC") {
    constexpr std::uint32_t library_directory = 45;
    request.attributes.organization = Organization::Partitioned;
    if (request.directory_blocks == 0) request.directory_blocks = library_directory;
  }
  request.round = operands.has("ROUND");
  request.contiguous = operands.has("CONTIG");
  request.release = operands.has("RELEASE");
  const auto units = operands.chosen(unit);
  if (!operands.has("SPACE")) {
    const bool needs_space = (!units.empty() && units != "BLOCK") || operands.has("AVGREC");
    return needs_space ? refusal(message::missing, {"SPACE"}) : Result<>(Done{});
  }
  request.primary = operands.number("SPACE");
  request.secondary = operands.number("SPACE", 0, 1);
  if (units.empty() && operands.has("LIKE") && !operands.has("AVGREC")) return Done{};
  request.space_unit = units == "TRACKS"      ? SpaceUnit::Tracks
                       : units == "CYLINDERS" ? SpaceUnit::Cylinders
                                              : SpaceUnit::Blocks;
  request.block_length = operands.number(units, request.attributes.block_size);
  if (request.block_length == 0) request.block_length = 8192;
  if (const auto& scale = operands.text("AVGREC"); !scale.empty()) {
    // Records have no gaps between them, so they are counted into blocks of 4,096 bytes.
    const std::uint64_t bytes = std::uint64_t{request.block_length} << (scale == "M" ? 20 : scale == "K" ? 10 : 0);
    request.block_length = 4096;
    for (auto* quantity : {&request.primary, &request.secondary})
      *quantity = std::min<std::uint64_t>((*quantity * bytes + 4095) >> 12, largest_quantity);
  }
  return Done{};
}

Result<> set_place(const Operands& operands, Allocation& request) {
  if (operands.list("VOLUME").size() > 1) return refusal(message::unsupported, {"MORE THAN ONE VOLUME"});
  request.volume = std::string_view(operands.text("VOLUME"));
  request.unit = std::string_view(operands.text("UNIT"));
  request.file_number = operands.number("POSITION");
  const auto& labels = operands.text("LABEL");
  request.labels = labels == "NL" ? Labels::None : labels == "BLP" ? Labels::Bypassed : Labels::Standard;
  if (request.labels == Labels::Standard && !labels.empty() && labels != "SL")
    return refusal(message::unsupported, {"LABEL " + labels});
  return Done{};
}

Status status_of(const Operands& operands) {
  const auto name = operands.chosen(status);
  if (name.empty()) {
    const bool looks_new =
        operands.has("SPACE") || operands.has("DIR") || operands.has("LIKE") || !operands.has("DATASET");
    return looks_new ? Status::New : Status::Old;
  }
  return name == "SHR" ? Status::Shared : name == "MOD" ? Status::Modify : name == "NEW" ? Status::New : Status::Old;
}

Result<Allocation> request_of(const Operands& operands) {
  auto request = model_of(operands);
  if (!request) return request;
  TRY(set_attributes(operands, *request));
  TRY(set_space(operands, *request));
  TRY(set_place(operands, *request));
  auto output_class = sysout_class(operands, '*');
  if (!output_class) return output_class.error();
  request->sysout_class = *output_class;
  request->hold = hold_of(operands);
  request->copies = static_cast<std::uint8_t>(operands.number("COPIES", 1));
  request->internal_reader = operands.has("WRITER");
  if (!operands.has("SYSOUT") &&
      (operands.has("COPIES") || operands.has("WRITER") || operands.has("DEST") || operands.has("HOLD")))
    return refusal(message::missing, {"SYSOUT"});
  request->ddname = std::string_view(operands.text("FILE"));
  request->medium = operands.has("DUMMY") ? Medium::Dummy : operands.has("SYSOUT") ? Medium::Sysout : Medium::DataSet;
  request->status = status_of(operands);
  request->normal = disposition_of(operands);
  return request;
}

// Once the file is allocated, since only the system knows whether it is on a tape.
void warn_of_idle_operands(Session& session, const Operands& operands, const Allocation& request) {
  const auto warn = [&](std::string_view names, std::string_view why) { warn_of_idle(session, operands, names, why); };
  if (request.medium != Medium::Sysout) warn("NOHOLD", not_sysout);
  if (request.medium != Medium::DataSet || operands.text("DATASET") == "*") {
    warn("SPACE DIR ROUND CONTIG DSNTYPE RELEASE VOLUME UNIT LABEL POSITION DEN EXPDT RETPD KEEP CATALOG UNCATALOG",
         no_volume);
    if (allocation_of(request.ddname.view())->medium != Medium::Sysout) warn("DELETE", no_volume);
    return;
  }
  const bool exists = request.status == Status::Old || request.status == Status::Shared;
  if (exists) warn("SPACE DIR ROUND CONTIG DSNTYPE", "THE DATA SET EXISTS");
  if (!exists && request.directory_blocks != 0 && operands.text("DSNTYPE") == "BASIC")
    warn("DSNTYPE", "A DIRECTORY MAKES IT A LIBRARY");
  if (operands.chosen(retention).empty() && !operands.has("LABEL") && !operands.has("POSITION") && !operands.has("DEN"))
    return;
  const auto held = *allocation_of(request.ddname.view());
  if (!describe({held.dsname.view(), held.volume.view()})) return;
  warn("LABEL POSITION DEN", "THE DATA SET IS NOT ON A TAPE");
  if (exists) warn("EXPDT RETPD", "THE DATA SET EXISTS; ALTER CHANGES ITS DATE");
}

// Whether the file is to be freed first.
Result<bool> replaces_file(Session& session, const Operands& operands) {
  const auto& file = operands.text("FILE");
  if (file.empty() || !allocation_of(file)) return false;
  if (operands.has("REUSE")) return true;
  session.say(message::file_in_use, {file});
  for (;;) {
    auto reply = session.ask(message::free_or_end);
    if (!reply) return reply.at_end() ? already_told() : reply.error();
    const auto answer = upper_case(trimmed(*reply));
    if (answer == "FREE") return true;
    if (answer == "END") return already_told();
  }
}

// Checks what it can before REUSE gives up the old allocation.
Result<std::vector<Value>> names_of(Session& session, const Operands& operands, const Allocation& request) {
  auto names = operands.list("DATASET");
  const bool existing = request.status == Status::Old || request.status == Status::Shared;
  if (names.size() > 1 && !existing) return refusal(message::conflict, {"A LIST OF DATA SETS", "NEW AND MOD"});
  for (auto& name : names) {
    if (!existing || !request.volume.empty() || name.text == "*") continue;
    TRY(complete_name(name, session));
    if (find_entry(name.text).failed_with(Cause::NotFound)) return refusal(message::not_in_catalog, {name.text});
  }
  if (names.empty()) names.emplace_back();
  return names;
}

Result<Name<8>> allocate_one(Allocation request, const Value& name) {
  if (name.text == "*") {
    request.medium = session_info().foreground ? Medium::Terminal : Medium::Sysout;
  } else if (!name.text.empty()) {
    request.dsname = std::string_view(name.text);
    request.member = std::string_view(name.member);
    if (request.normal == Disposition::Default && (request.status == Status::New || request.status == Status::Modify))
      request.normal = Disposition::Catalog;
  }
  return allocate_or_explain(request);
}

Result<> fill(std::string_view ddname, OpenFile& from) {
  OpenFile to;
  TRY(to.open(ddname, Access::Write, {}, from.attributes()));
  for (auto record = from.read(); !record.at_end(); record = from.read())
    TRY(record ? to.write(*record) : record.error());
  return to.close();
}

Result<ReturnCode> allocate_file(Session& session, const Operands& operands) {
  if (!operands.has("DATASET") && !operands.has("FILE")) return refusal(message::missing, {"DATASET OR FILE"});
  auto request = request_of(operands);
  if (!request) return request.error();
  auto names = names_of(session, operands, *request);
  if (!names) return names.error();
  OpenFile alternate;
  if (operands.has("ALTFILE")) TRY(alternate.open(operands.text("ALTFILE"), Access::Read));
  auto replace = replaces_file(session, operands);
  if (!replace) return replace.error();
  if (*replace) TRY(unallocate(request->ddname.view()));
  for (const auto& name : *names) {
    auto ddname = allocate_one(*request, name);
    if (!ddname) {
      if (request->concatenate) (void)unallocate(request->ddname.view(), Disposition::Keep);
      return ddname.error();
    }
    request->ddname = *ddname;
    request->concatenate = true;
  }
  if (auto filled = alternate ? fill(request->ddname.view(), alternate) : Done{}; !filled) {
    (void)unallocate(request->ddname.view());
    return filled.error();
  }
  warn_of_idle_operands(session, operands, *request);
  return 0U;
}

Result<ReturnCode> attrib(Session&, const Operands& operands) {
  Allocation list;
  const std::string_view name = operands.text("ATTRIBUTE LIST NAME");
  if (allocation_of(name)) return refusal(message::file_in_use, {name});
  list.ddname = name;
  list.medium = Medium::AttributeList;
  TRY(set_attributes(operands, list));
  TRY(allocate_or_explain(list));
  return 0U;
}

class Freeing {
 public:
  explicit Freeing(Session& session) : session_(session) {}

  template <typename Test>
  void choose(std::string_view object, Test test) {
    bool found = false;
    for (const auto& allocation : held_) {
      if (!test(allocation)) continue;
      found = true;
      if (std::ranges::find(files_, allocation.ddname) == files_.end()) files_.push_back(allocation.ddname);
    }
    if (!found && !object.empty()) fail(object, "IS NOT ALLOCATED");
  }

  Result<> choose_data_set(const Value& given) {
    auto name = given;
    const auto is_named = [&](const Allocation& allocation) {
      if (name.text == "*") return allocation.medium == Medium::Terminal;
      return allocation.dsname.view() == name.text && (name.member.empty() || allocation.member.view() == name.member);
    };
    if (std::ranges::none_of(held_, is_named)) TRY(complete_name(name, session_));
    if (auto absolute = absolute_name(name)) name = *absolute;
    if (auto entry = find_entry(name.text); entry && entry->kind == EntryKind::Alias) name.text = entry->related.view();
    choose("DATA SET " + name.title(), is_named);
    return Done{};
  }

  // Whether files were chosen, and none of them is of this kind.
  bool lacks(Medium medium) const {
    return !files_.empty() && std::ranges::none_of(held_, [&](const Allocation& each) {
      return each.medium == medium && std::ranges::find(files_, each.ddname) != files_.end();
    });
  }

  ReturnCode finish(Disposition disposition, char output_class, Hold hold) {
    for (const auto& file : files_) {
      if (auto freed = unallocate(file.view(), disposition, output_class, hold); !freed)
        fail(join({"FILE ", file.view()}), freed.error().text);
    }
    return code_;
  }

 private:
  void fail(std::string_view object, std::string_view cause) {
    session_.say(message::not_freed, {object, cause});
    code_ = failure;
  }

  Session& session_;
  const std::vector<Allocation> held_ = allocations();
  std::vector<Name<8>> files_;
  ReturnCode code_ = 0;
};

Result<ReturnCode> free_files(Mode& mode, const Operands& operands) {
  if (!operands.has("DATASET") && !operands.has("FILE") && !operands.has("ATTRLIST") && !operands.has("ALL"))
    return refusal(message::missing, {"DATASET OR FILE"});
  auto output_class = sysout_class(operands, '*');
  if (!output_class) return output_class.error();
  Freeing freeing(mode);
  for (const auto& name : operands.list("DATASET")) TRY(freeing.choose_data_set(name));
  for (const auto& name : operands.list("FILE"))
    freeing.choose("FILE " + name.text, [&](const Allocation& each) { return each.ddname.view() == name.text; });
  for (const auto& name : operands.list("ATTRLIST")) {
    freeing.choose("ATTRIBUTE LIST " + name.text, [&](const Allocation& each) {
      return each.ddname.view() == name.text && each.medium == Medium::AttributeList;
    });
  }
  if (operands.has("ALL")) {
    if (disposition_of(operands) == Disposition::Delete || disposition_of(operands) == Disposition::Uncatalog)
      return refusal(message::conflict, {"ALL", operands.chosen(disposition)});
    freeing.choose({}, [&](const Allocation& each) {
      return std::ranges::none_of(mode.monitor.step_allocations, [&](const Allocation& first) {
        return first.ddname == each.ddname && first.dsname == each.dsname;
      });
    });
  }
  if (freeing.lacks(Medium::Sysout)) warn_of_idle(mode, operands, "SYSOUT HOLD NOHOLD DEST", not_sysout);
  if (freeing.lacks(Medium::DataSet)) warn_of_idle(mode, operands, "CATALOG UNCATALOG", no_volume);
  return freeing.finish(disposition_of(operands), *output_class, hold_of(operands));
}

}  // namespace

const Command allocate_command{"ALLOCATE", "ALLOC",
                               "Creates a data set, or connects one to a file name. That lasts until FREE or LOGOFF.",
                               allocate_syntax, allocate_file};
const Command attrib_command{"ATTRIB", "ATTR", "Names a list of attributes for ALLOCATE.", attrib_syntax, attrib};
const Command free_command{"FREE", "UNALLOC", "Undoes ALLOCATE or ATTRIB. A disposition overrides that of ALLOCATE.",
                           free_syntax, run_in<Mode, free_files>};

}  // namespace os::tso
