// DDEF, RELEASE and CDD.
#include "os/tss/task.h"

namespace os::tss {
namespace {

// Of an operand that is a list in parentheses.
Result<Strings> fields(const Operands& operands, std::string_view keyword, std::size_t most) {
  auto list = sublist(operands[keyword]);
  if (list.size() > most) return invalid(keyword, operands[keyword], "IT HAS TOO MANY PARTS");
  list.resize(most);
  return list;
}

// What has no meaning here is named in `idle`.
Result<> take_dcb(Task& task, const Operands& operands, Definition& definition, Strings& idle) {
  constexpr std::string_view syntax =
      "DSORG=PS|VI|VS|VP MACRF BUFL#0-32760 DEVD BUFNO#0-255 BFTEK NCP#0-99 RECFM OPTCD=W LRECL#1-32760 "
      "BLKSIZE#1-32760 "
      "KEYLEN#1-255 PRTSP#0-3 STACK#1-3 DEN#0-4 MODE TRTCH EROPT=ACC|SKP|ABE PAD#0-50 RKP#0-32760 IMSK";
  auto& request = definition.request;
  auto& attributes = request.attributes;
  for (const auto& item : sublist(operands["DCB"])) {
    const auto [key, value, has_key] = Pair(item);
    if (!has_key) {
      if (item.empty()) continue;
      auto other = task.data_sets.defined(item.substr(item.starts_with('*')));
      TRY(other);
      attributes = other->request.attributes;
      definition.key_length = other->key_length;
      definition.key_position = other->key_position;
      continue;
    }
    const auto forms = words(syntax);
    const std::string_view keyword = key;
    const auto form = std::ranges::find_if(forms, [&](const auto& word) { return Form(word).keyword == keyword; });
    if (form == forms.end()) return invalid("DCB", item, "THERE IS NO SUCH SUBOPERAND");
    TRY(Form(*form).check(value));
    const auto number = parse_decimal(value).value_or(0);
    if (key == "RECFM") {
      const auto format = parse_record_format(value);
      if (!format) return invalid(key, value, "IT IS F, V OR U, WITH ANY OF B, S, A AND M");
      attributes.format = *format;
    } else if (key == "LRECL" || key == "BLKSIZE") {
      (key == "LRECL" ? attributes.record_length : attributes.block_size) = number;
    } else if (key == "KEYLEN" || key == "RKP") {
      (key == "KEYLEN" ? definition.key_length : definition.key_position) = number;
    } else if (key == "DEN" && !value.empty()) {
      request.density = value[0];
    } else if (key == "EROPT") {
      request.on_error = value == "ACC" ? OnError::Accept : value == "SKP" ? OnError::Skip : OnError::Abend;
    } else if (key == "DSORG") {
      if (definition.organization != "VP" && !operands.has("DSORG")) definition.organization = value;
    } else {
      idle.push_back(key);
    }
  }
  if (attributes.record_length != 0 && definition.key_position + definition.key_length > attributes.record_length)
    return invalid("DCB", operands["DCB"], "THE KEY DOES NOT LIE WITHIN THE RECORD");
  return Done{};
}

// Returns whether the volume is a private one.
Result<bool> take_device(Task& task, const Operands& operands, Allocation& request) {
  auto unit = fields(operands, "UNIT", 2), volume = fields(operands, "VOLUME", 2);
  TRY(unit);
  TRY(volume);
  const auto &kind = (*unit)[0], &type = (*unit)[1], &use = (*volume)[0], &serial = (*volume)[1];
  if (const Pair affinity(kind); affinity.key == "AFF") {
    auto other = task.data_sets.defined(affinity.value);
    TRY(other);
    request.unit = other->request.unit;
  } else if (!kind.empty() || !type.empty()) {
    TRY(Form("UNIT=DA|TA").check(kind.empty() ? "," : kind));
    TRY(Form(kind == "TA" ? "UNIT=7|7DC|9" : "UNIT=2311|2314|3330|3350|3380").check(type));
    if (type.starts_with('7')) return refusal("THERE ARE NO SEVEN-TRACK DRIVES", {});
    request.unit = std::string_view(kind == "TA" ? "TAPE" : type);
  }
  if (!use.empty() && use != "PRIVATE" && use != "1")
    return invalid("VOLUME", operands["VOLUME"], "IT IS (PRIVATE) OR (,SERIAL), FOR A DATA SET ON ONE VOLUME");
  if (serial.size() > 6 || !std::ranges::all_of(serial, is_name_character))
    return invalid("VOLUME", serial, "A SERIAL NUMBER HAS 1 TO 6 LETTERS AND DIGITS");
  if (!serial.empty()) request.volume = std::string_view(serial);
  const bool on_tape = request.unit.view() == "TAPE";
  if (use == "PRIVATE" && serial.empty() && !on_tape) request.unit = std::string_view("2314");
  return on_tape || use == "PRIVATE" || !serial.empty();
}

Result<> take_space_and_label(const Operands& operands, Definition& definition) {
  constexpr std::uint32_t page = 4096;
  auto& request = definition.request;
  auto space = fields(operands, "SPACE", 4), label = fields(operands, "LABEL", 3);
  TRY(space);
  TRY(label);
  if (operands.has("SPACE")) {
    if ((*space)[2] == "HOLD") std::swap((*space)[2], (*space)[3]);
    const auto& unit = (*space)[0];
    if (unit != "TRK" && unit != "CYL") TRY(Form("SPACE#1-32767").check(unit));
    TRY(Form("SPACE#1-999").check((*space)[1].empty() ? "NO QUANTITY" : (*space)[1]));
    TRY(Form("SPACE#0-999").check((*space)[2]));
    TRY(Form("SPACE=HOLD").check((*space)[3]));
    const bool cylinders = unit == "CYL" || (unit.empty() && definition.organization == "PS");
    request.space_unit = unit == "TRK" ? SpaceUnit::Tracks : cylinders ? SpaceUnit::Cylinders : SpaceUnit::Blocks;
    request.block_length = parse_decimal(unit).value_or(page);
    request.primary = *parse_decimal((*space)[1]);
    request.secondary = parse_decimal((*space)[2]).value_or(request.primary);
    request.release = (*space)[3].empty() && definition.organization != "VP";
  }
  for (auto& part : *label) {
    const Pair retention(part);
    if (retention.key != "RETPD") continue;
    TRY(Form("RETPD#0-9999").check(retention.value));
    request.retention_days = parse_decimal(retention.value).value_or(0);
    part.clear();
  }
  TRY(Form("LABEL#1-99").check((*label)[0]));
  TRY(Form("LABEL=NL|SL|SUL").check((*label)[1]));
  if (!(*label)[2].empty()) return invalid("LABEL", (*label)[2], "THE THIRD PART IS RETPD=DAYS");
  request.file_number = parse_decimal((*label)[0]).value_or(request.file_number);
  if ((*label)[1] == "NL") request.labels = Labels::None;
  return Done{};
}

// A disk data set is made at once, and then shared, so that the user's other tasks can have it too.
Result<> create(Definition& definition, bool is_private) {
  auto request = definition.request;
  const bool library = definition.organization == "VP";
  request.ddname = {};
  request.member = {};
  request.status = Status::New;
  request.normal = is_private ? Disposition::Keep : Disposition::Catalog;
  request.attributes.organization = library ? Organization::Partitioned : Organization::Sequential;
  request.directory_blocks = library ? 20 : 0;
  if (definition.job_library) request.attributes = module_format;
  auto ddname = tso::allocate_or_explain(request);
  TRY(ddname);
  if (is_private) definition.request.volume = allocation_of(ddname->view())->volume;
  return unallocate(ddname->view());
}

// Checks what is said of a data set that exists against what it is.
Result<> reconcile(Task& task, const Operands& operands, Definition& definition) {
  const auto& data_set = definition.data_set;
  auto info = describe({data_set.dsname, definition.request.volume.view()});
  TRY(info);
  const bool library = info->attributes.organization == Organization::Partitioned;
  const bool as_library = operands["DSORG"] == "VP" || definition.job_library || !data_set.member.empty();
  if (as_library ? !library : library && operands.has("DSORG"))
    return refusal(library ? "% IS PARTITIONED" : "% IS NOT PARTITIONED", {data_set.name});
  if (library) definition.organization = "VP";
  if (!task.data_sets.check_writable(data_set)) definition.request.direction = Direction::InputOnly;
  return Done{};
}

Result<> establish(Task& task, Definition definition, const std::optional<Definition>& earlier) {
  auto& data_sets = task.data_sets;
  if (earlier) TRY(data_sets.release(earlier->ddname(), earlier->data_set.dsname));
  // A monitor that has been started again has lost its definitions, but not their allocations.
  if (!data_sets.defined(definition.ddname())) (void)unallocate(definition.ddname());
  auto allocated = tso::allocate_or_explain(definition.request);
  if (allocated) data_sets.definitions.push_back(std::move(definition));
  if (!allocated && earlier && allocate(earlier->request)) data_sets.definitions.push_back(*earlier);
  TRY(allocated);
  return Done{};
}

void tell_unsuited(Task& task, const Operands& operands, bool on_tape, bool is_new) {
  const auto idle = [&](std::string_view what, std::string_view why) { task.say(message::no_effect, {what, why}); };
  if (on_tape || !is_new) task.tell_idle(operands, "SPACE", "IT IS FOR A NEW DATA SET ON DISK");
  const auto label = sublist(operands["LABEL"]);
  for (const auto& part : label) {
    if (part == "SUL") {
      idle(part, "THERE ARE NO USER LABELS");
    } else if (Pair(part).key == "RETPD") {
      if (!is_new) idle("RETPD", "IT IS FOR A NEW DATA SET");
    } else if (!on_tape && (part == "NL" || parse_decimal(part))) {
      idle("LABEL=" + part, "IT IS FOR A TAPE");
    }
  }
}

Result<> define(Task& task, const Operands& operands) {
  auto& data_sets = task.data_sets;
  const auto ddname = operands["DDNAME"], disposition = operands["DISP"];
  if (ddname.starts_with("SYS")) return invalid("DDNAME", ddname, "NAMES THAT BEGIN WITH SYS ARE THE SYSTEM'S");
  auto data_set = data_sets.named(operands["DSNAME"]);
  TRY(data_set);
  const bool concatenates = operands["OPTION"] == "CONC";
  std::optional<Definition> earlier;
  if (const auto* same = data_sets.definition_of(data_set->dsname); same && !concatenates) earlier = *same;
  auto other = data_sets.defined(ddname);
  if (concatenates) TRY(other);
  if (concatenates ? other->job_library : other && other->data_set.dsname != data_set->dsname)
    return refusal("% IS THE DEFINITION OF %", {ddname, other->data_set.name});

  auto definition = earlier.value_or(Definition{{}, {}, data_set->member.empty() ? "VI" : "VP", {}});
  auto& request = definition.request;
  definition.data_set = *data_set;
  if (operands.has("DSORG") && data_set->member.empty()) definition.organization = operands["DSORG"];
  definition.job_library |= operands["OPTION"] == "JOBLIB";
  if (definition.job_library && operands.has("DSORG") && operands["DSORG"] != "VP")
    return invalid("DSORG", operands["DSORG"], "A JOB LIBRARY IS VP");
  if (definition.job_library) definition.organization = "VP";
  Strings idle;
  TRY(take_dcb(task, operands, definition, idle));
  auto is_private = take_device(task, operands, request);
  TRY(is_private);
  *is_private |= !data_set->ddname.empty();
  TRY(take_space_and_label(operands, definition));
  request.ddname = std::string_view(ddname);
  request.dsname = std::string_view(data_set->dsname);
  request.member = std::string_view(definition.job_library ? "" : data_set->member);
  request.concatenate = concatenates;
  request.normal = Disposition::Keep;

  auto entry = find_entry(data_set->dsname);
  if (!entry && !entry.failed_with(Cause::NotFound)) return entry.error();
  if (entry && entry->device_type == tape_type) request.unit = std::string_view("TAPE");
  const bool known = entry || earlier, is_new = disposition.empty() ? !known : disposition == "NEW";
  if (is_new && known && !(earlier && earlier->on_tape())) return invalid("DISP", disposition, "THE DATA SET EXISTS");
  if (!is_new && !known && request.volume.empty())
    return invalid("DISP", disposition, "THE DATA SET IS NOT CATALOGED, AND NO VOLUME IS NAMED");
  if (is_new && concatenates) return invalid("OPTION", "CONC", "THE DATA SET MUST EXIST");
  if (definition.on_tape() && definition.organization != "PS" && operands.has("DSORG"))
    return invalid("DSORG", operands["DSORG"], "A DATA SET ON TAPE IS PS");
  if (definition.on_tape()) {
    definition.organization = "PS";
  } else if (is_new) {
    TRY(create(definition, *is_private));
  } else if (!entry || entry->kind != EntryKind::Group) {
    TRY(reconcile(task, operands, definition));
  }
  if (!earlier || !earlier->on_tape() || !disposition.empty())
    request.status = disposition == "MOD"             ? Status::Modify
                     : is_new && definition.on_tape() ? Status::New
                                                      : Status::Shared;
  if (*is_private || definition.on_tape()) {
    definition.data_set.ddname = ddname;
    definition.data_set.volume = request.volume.view();
  }
  for (const auto* keyword : {"DCB", "LABEL"}) {
    if (operands.has(keyword)) definition.operands += join({",", keyword, "=", operands[keyword]});
  }
  const bool on_tape = definition.on_tape();
  TRY(establish(task, std::move(definition), earlier));
  tell_unsuited(task, operands, on_tape, is_new);
  if (ddname == "DDVTOUT") data_sets.tape_files.clear();
  if (is_new && operands["DSNAME"].find("(+") != std::string::npos) task.say(message::generation, {data_set->name});
  for (const auto& keyword : idle) task.warn(message::no_effect, {keyword, "THE ACCESS METHODS HERE DO WITHOUT IT"});
  task.say(message::defined, {data_set->name, ddname});
  return Done{};
}

// A wrong DISP ends a nonconversational task.
Result<> ddef(Task& task, const Operands& operands) {
  auto defined = define(task, operands);
  if (defined || task.streams.conversational || !is_fault(defined.error(), message::invalid, "DISP")) return defined;
  task.fail(defined.error());
  task.terminate("DISP DOES NOT AGREE WITH THE DATA SET");
  return tso::already_told();
}

Result<> release(Task& task, const Operands& operands) {
  auto& data_sets = task.data_sets;
  const auto ddname = operands["DDNAME"];
  if (ddname == "SYSULIB") return refusal("SYSULIB IS ALWAYS DEFINED", {});
  TRY(data_sets.defined(ddname));
  auto part = operands.has("DSNAME") ? data_sets.named(operands["DSNAME"]) : DataSet{};
  TRY(part);
  const auto is_part = [&](const Definition& each) {
    return each.ddname() == ddname && each.data_set.dsname == part->dsname;
  };
  if (operands.has("DSNAME") && std::ranges::none_of(data_sets.definitions, is_part))
    return refusal("% IS NOT DEFINED AS %", {part->name, ddname});
  if (task.editor.is_open() && task.editor.data_set.ddname == ddname) TRY(task.editor.close());
  auto released = data_sets.release(ddname, part->dsname);
  if (released.failed_with(Cause::InUse)) {
    TRY(task.programs.close_files());
    released = data_sets.release(ddname, part->dsname);
  }
  if (released) task.say(message::done, {ddname + " RELEASED"});
  return released;
}

constexpr Command ddef_command{
    "DDEF", "DDNAME!& DSORG=VI|VS|VP|PS DSNAME! DCB UNIT SPACE VOLUME LABEL DISP=NEW|OLD|MOD OPTION=CONC|JOBLIB", ddef};

Result<Strings> stored_statements(Task& task, const DataSet& data_set) {
  LineSet lines;
  TRY(task.data_sets.load(data_set, lines));
  Strings statements;
  std::string statement;
  for (const auto& line : lines.texts()) {
    statement += upper_case(trimmed(line));
    if (statement.ends_with('-')) {
      statement.pop_back();
      continue;
    }
    for (auto& command : split(std::exchange(statement, {}), ';')) {
      if (!command.empty() && !command.starts_with('\'')) statements.push_back(std::move(command));
    }
  }
  if (!statement.empty()) statements.push_back(statement);
  return statements;
}

Result<> cdd(Task& task, const Operands& operands) {
  if (operands.rest.size() > 1) return invalid("OPERAND", operands.rest[1], "SEVERAL DDNAMES STAND IN PARENTHESES");
  const auto wanted = sublist(operands.rest.empty() ? "" : operands.rest[0]);
  auto data_set = task.data_sets.existing(operands["DSNAME"]);
  TRY(data_set);
  auto statements = stored_statements(task, *data_set);
  TRY(statements);
  Strings chosen;
  auto absent = wanted;
  for (const auto& statement : *statements) {
    const CommandText command(statement);
    if (command.name != "DDEF") {
      task.warn(message::note, {"THIS IS NOT A DDEF COMMAND: " + statement});
      if (!task.streams.conversational) task.terminate("CDD HAS MET ANOTHER COMMAND");
      if (!task.streams.conversational || !task.confirm("IS IT TO BE SKIPPED?", true)) return tso::already_told();
      continue;
    }
    std::string ddname;
    for (const auto& item : split(command.operands)) {
      if (const Pair pair(item); pair.key == "DDNAME" || (ddname.empty() && !pair.has_key)) ddname = pair.value;
    }
    std::erase(absent, ddname);
    if (wanted.empty() || contains(wanted, ddname)) chosen.push_back(statement);
  }
  if (!absent.empty()) return refusal("% HAS NO DDEF FOR %", {data_set->title(), absent[0]});
  for (const auto& statement : chosen) {
    task.write_line(statement);
    auto defined = task.run_system_command(ddef_command, CommandText(statement).operands);
    if (defined) continue;
    if (defined.failed_with(Cause::Attention)) return defined;
    task.fail(defined.error());
    task.code = tso::failure;
  }
  return Done{};
}

constexpr Command commands[] = {ddef_command, {"RELEASE", "DDNAME!& DSNAME", release}, {"CDD", "DSNAME! ...", cdd}};

}  // namespace

Commands definition_commands() { return commands; }

std::string redefinition(const Definition& definition) {
  const auto& [data_set, request, organization, operands, key_length, key_position, job_library] = definition;
  const bool unwritten = request.status == Status::New;
  const auto name =
      data_set.name.starts_with('*') || data_set.name.size() <= longest_name ? data_set.title() : "*" + data_set.dsname;
  return join({"DDEF ", definition.ddname(), ",", organization, ",", name, operands,
               definition.on_tape() ? ",UNIT=(TA)" : "",
               data_set.volume.empty() ? "" : join({",VOLUME=(,", data_set.volume, ")"}),
               unwritten                          ? ",DISP=NEW"
               : request.status == Status::Modify ? ",DISP=MOD"
                                                  : ",DISP=OLD",
               job_library           ? ",OPTION=JOBLIB"
               : request.concatenate ? ",OPTION=CONC"
                                     : ""});
}

}  // namespace os::tss
