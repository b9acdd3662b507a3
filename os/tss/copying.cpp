// CDS and VV; VT and TV, between disk and tape; and RT, the bulk input from tape.
#include "os/tso/program_files.h"
#include "os/tss/task.h"

namespace os::tss {
namespace {

// IEBCOPY copies, unloads, loads or compresses, as the two files suggest. Its listing is shown if it fails.
Result<> copy_library(Task& task, std::string_view from, std::string_view to, std::string_view parm) {
  tso::CalledFiles files;
  TRY(files.add_output("SYSPRINT", tso::data_set_named("*")));
  TRY(files.add_temporary("SYSIN", attributes_for_type("DATA")));
  files.ddnames.set("SYSUT1", from);
  files.ddnames.set("SYSUT2", to);
  auto ended = call_utility("IEBCOPY", parm, files.ddnames);
  TRY(ended);
  if (ended->kind == Completion::Kind::Attention) return attention();
  if (ended->abended()) return refusal("ABEND %: %", {ended->abend_code(), ended->reason});
  if (ended->code == 0) return Done{};
  TRY(files.finish(task));
  return refusal("IEBCOPY HAS ENDED WITH CODE %", {decimal(ended->code)});
}

Result<> copy_records(tso::OpenFile& input, tso::LineWriter& output) {
  output.keeps_empty = true;
  for (auto record = input.read(); !record.at_end(); record = input.read()) {
    TRY(record);
    TRY(output.write(*record));
  }
  return output.close();
}

// A text member of a program library has a block for each record, which suits no other place.
Attributes format_for_copy(const DataSet& source, Attributes attributes) {
  return attributes.is(recfm::undefined) && !source.member.empty() ? region_format : attributes;
}

Result<> copy_sequential(Task& task, const DataSet& source, const DataSet& target, Allocation model) {
  tso::OpenFile input;
  TRY(open_input(input, source));
  model.attributes = format_for_copy(source, input.attributes());
  tso::LineWriter output;
  TRY(open_output(task, output, target, model));
  return copy_records(input, output);
}

// Loads or copies a library. One that it has made goes again if that fails.
Result<> fill_library(Task& task, std::string_view from, const DataSet& target, Allocation model) {
  TRY(task.data_sets.check_writable(target));
  task.data_sets.changed();
  task.editor.drop(target);
  tso::HeldDataSet created;
  Held held;
  model.attributes.organization = Organization::Partitioned;
  const bool is_new = !task.data_sets.exists(target);
  TRY(is_new ? created.create(target.value(), model) : held.take(target));
  TRY(copy_library(task, from, is_new ? created.ddname() : held.ddname(), "REPLACE"));
  created.keep();
  return Done{};
}

// It is made, unless a DDEF has done so.
Result<DataSet> new_copy(Task& task, const Operands& operands, const DataSet& source) {
  auto target = operands.has("DSNAME2") ? task.data_sets.named(operands["DSNAME2"], false)
                                        : generated_name(task, "DA", source.name);
  TRY(target);
  if (target->dsname == source.dsname) return invalid("DSNAME2", target->name, "IT IS THE DATA SET TO BE COPIED");
  if (task.data_sets.exists(*target) && !task.data_sets.definition_of(target->dsname))
    return refusal("% EXISTS; ERASE IT, OR DEFINE IT TO HAVE IT REPLACED", {target->name});
  return target;
}

Result<> copy_vam(Task& task, const Operands& operands) {
  auto source = task.data_sets.existing(operands["DSNAME1"], false);
  TRY(source);
  auto info = describe(source->place());
  TRY(info);
  auto target = new_copy(task, operands, *source);
  TRY(target);
  auto model = model_with(info->attributes);
  model.primary = std::max(model.primary, info->tracks_used);
  model.directory_blocks = info->directory_blocks;
  Held held;
  TRY(held.take(*source));
  TRY(info->directory_blocks != 0 ? fill_library(task, held.ddname(), *target, model)
                                  : copy_sequential(task, *source, *target, model));
  TRY(task.data_sets.note("KEY", target->dsname, task.data_sets.noted("KEY", source->dsname)));
  task.say(message::copied, {source->name, target->name, {}});
  return Done{};
}

Result<> copy_renumbered(Task& task, const DataSet& source, const DataSet& target, edit::Numbering numbering) {
  LineSet lines;
  TRY(task.data_sets.load(source, lines));
  if (lines.keys.name_length != 0) return refusal("% HAS REGIONS, SO BASE AND INCR CANNOT BE GIVEN", {source.title()});
  LineSet copy;
  auto info = describe(target.place());
  copy.keys = Keys::fresh(info && info->attributes.format != 0 ? info->attributes
                          : lines.keys.numbered                ? lines.keys.attributes
                                                               : region_format);
  for (const auto& text : lines.texts())
    TRY(copy.put({}, std::exchange(numbering.first, numbering.first + numbering.increment), text));
  return task.data_sets.save(target, copy);
}

// The records of a VISAM data set whose keys are the user's own.
Result<> check_keys(const DataSet& source, const Definition& target) {
  tso::OpenFile input;
  TRY(open_input(input, source));
  const auto start = target.key_position;
  std::string last;
  for (std::uint32_t count = 1;; ++count) {
    auto record = input.read();
    if (record.at_end()) return Done{};
    TRY(record);
    auto key = padded(*record, start + target.key_length).substr(start, target.key_length);
    if (key <= last) return refusal("THE KEY OF RECORD % DOES NOT ASCEND", {decimal(count)});
    last = std::move(key);
  }
}

Result<> copy_module(Task& task, const DataSet& source, const DataSet& target) {
  if (target.member.empty()) return refusal("AN OBJECT MODULE CAN ONLY BE COPIED TO A MEMBER", {});
  TRY(task.data_sets.check_writable(target));
  Held from, to;
  TRY(from.take(source));
  TRY(to.take(target));
  return copy_member(from.ddname(), source.member, to.ddname(), target.member);
}

Result<> cds(Task& task, const Operands& given) {
  auto operands = given;
  // The manual's procedure COPY leaves DISP out without a comma for it.
  if (parse_decimal(given["DISP"]) && !given.has("INCR"))
    operands.values = {{"BASE", given["DISP"]}, {"INCR", given["BASE"]}};
  TRY(Form("DISP=E|S").check(operands["DISP"]));
  TRY(Form("BASE#1-9999999").check(operands["BASE"]));
  if (!operands.has("BASE") && task.is_given(operands, "INCR"))
    return invalid("INCR", operands["INCR"], "IT NEEDS BASE");
  auto& data_sets = task.data_sets;
  auto source = data_sets.existing(given["DSNAME1"]), target = data_sets.existing(given["DSNAME2"]);
  TRY(source);
  TRY(target);
  if (source->dsname == target->dsname && source->member == target->member)
    return invalid("DSNAME2", target->title(), "IT IS THE DATA SET TO BE COPIED");
  const auto* definition = data_sets.definition_of(target->dsname);
  const bool keyed = definition && definition->organization == "VI" && definition->key_length != 0 &&
                     definition->request.attributes.is(recfm::fixed);
  if (keyed) TRY(check_keys(*source, *definition));
  auto member = source->member.empty() ? end_of_data() : find_member(source->place(), source->member);
  const bool is_module = member && member->user_ttrs != 0;
  if (is_module) task.tell_idle(operands, "BASE INCR", "A MODULE HAS NO LINES");
  TRY(is_module ? copy_module(task, *source, *target)
      : operands.has("BASE")
          ? copy_renumbered(task, *source, *target, {operands.number("BASE"), operands.number("INCR", 100)})
          : copy_sequential(task, *source, *target, {}));
  if (keyed)
    TRY(data_sets.note("KEY", target->dsname,
                       join({decimal(definition->key_position), ",", decimal(definition->key_length)})));
  task.say(message::done, {join({source->title(), " COPIED TO ", target->title()})});
  return operands["DISP"] == "E" ? erase_data_set(task, *source) : Done{};
}

std::string place_on_tape(std::uint32_t file, std::string_view volume) {
  return join({", FILE ", decimal(std::max(file, 1U)), " OF VOLUME ", volume});
}

Result<> write_tape(Task& task, const DataSet& source, std::string_view ddname) {
  if (task.data_sets.organization(source) != "VP")
    return copy_sequential(task, source, {{}, {}, {}, std::string(ddname)}, {});
  Held held;
  TRY(held.take(source));
  return copy_library(task, held.ddname(), ddname, {});
}

// The definition gives up its drive, and only says where the next file goes.
Result<> vam_to_tape(Task& task, const Operands& operands) {
  auto& data_sets = task.data_sets;
  auto source = data_sets.existing(operands["DSNAME1"], false);
  TRY(source);
  TRY(describe(source->place()));
  auto output = data_sets.defined("DDVTOUT");
  TRY(output);
  if (!output->on_tape()) return refusal("DDVTOUT IS NOT DEFINED WITH UNIT=(TA,9)", {});
  const auto given = operands["DSNAME2"];
  const bool cataloged = !given.starts_with('*');
  auto target = given.empty() ? generated_name(task, "TA", output->data_set.name)
                              : data_sets.named(given.substr(!cataloged), false);
  TRY(target);
  if (find_entry(target->dsname)) return refusal("% IS CATALOGED ALREADY", {target->name});
  (void)unallocate("DDVTOUT");
  auto request = output->request;
  request.ddname = {};
  request.dsname = std::string_view(target->dsname);
  request.status = Status::New;
  request.file_number = std::max<std::uint16_t>(request.file_number, 1) + data_sets.tape_files.size();
  auto ddname = tso::allocate_or_explain(request);
  TRY(ddname);
  auto written = write_tape(task, *source, ddname->view());
  auto freed = unallocate(ddname->view(), written ? Disposition::Catalog : Disposition::Keep);
  TRY(written);
  TRY(freed);
  auto entry = find_entry(target->dsname);
  TRY(entry);
  request.status = Status::Shared;
  request.volume = entry->volume;
  data_sets.tape_files.emplace_back(given.empty() ? output->data_set.name : given, request);
  data_sets.definition_of(output->data_set.dsname)->request.volume = entry->volume;
  if (!cataloged) TRY(erase(target->dsname, {.scratch = false, .purge = true}));
  task.say(message::copied, {source->name, target->name, place_on_tape(request.file_number, entry->volume.view())});
  return Done{};
}

bool is_unloaded(tso::OpenFile& file) {
  auto first = file.attributes().spans() ? file.read() : end_of_data();
  return first && first->size() > 4 && first->substr(1, 3) == "\xCA\x6D\x0F";
}

Result<> restore(Task& task, const Operands& operands, DataSet source) {
  auto target = new_copy(task, operands, source);
  TRY(target);
  Held held;
  TRY(held.take(source));
  source.ddname = held.ddname();
  bool library = false;
  if (tso::OpenFile file; auto opened = open_input(file, source)) {
    library = is_unloaded(file);
  } else {
    return opened;
  }
  auto model = model_with({});
  model.secondary = 45;
  model.directory_blocks = 45;
  TRY(library ? fill_library(task, held.ddname(), *target, model) : copy_sequential(task, source, *target, model));
  const auto place = allocation_of(held.ddname());
  task.say(message::copied, {source.name, target->name, place_on_tape(place->file_number, place->volume.view())});
  return Done{};
}

// What VT has just written needs neither a catalog entry nor a definition.
Result<> tape_to_vam(Task& task, const Operands& operands) {
  auto& data_sets = task.data_sets;
  const auto given = operands["DSNAME1"];
  for (auto file = data_sets.tape_files.rbegin(); file != data_sets.tape_files.rend(); ++file) {
    if (file->first != given) continue;
    auto ddname = tso::allocate_or_explain(file->second);
    TRY(ddname);
    auto restored = restore(task, operands, {given, {}, {}, std::string(ddname->view())});
    (void)unallocate(ddname->view());
    return restored;
  }
  auto source = data_sets.existing(given.substr(given.starts_with('*')), false);
  if (!source && given.starts_with('*')) source = data_sets.existing(given, false);
  TRY(source);
  if (describe(source->place())) return refusal("% IS NOT ON TAPE", {source->name});
  return restore(task, operands, *source);
}

Result<> store_bulk(Task& task, const DataSet& target, std::string_view ddname, bool numbered) {
  tso::OpenFile input;
  TRY(input.open(ddname, Access::Read));
  tso::LineWriter output;
  TRY(open_output(task, output, target, model_with(numbered ? line_format : input.attributes())));
  if (!numbered) return copy_records(input, output);
  const auto keys = Keys::fresh(line_format);
  for (std::uint32_t number = 100;; number += 100) {
    auto record = input.read();
    if (record.at_end()) return output.close();
    TRY(record);
    const auto text = without_trailing_blanks(*record);
    if (number > highest_line || text.size() > longest_line)
      return refusal("A LINE DATA SET HAS AT MOST 99999 LINES OF 120 CHARACTERS", {});
    TRY(output.write(keys.record_of({number, text})));
  }
}

// The files of the tape are tried in turn, under the name as it stands and with the userid before it.
Result<> read_tape(Task& task, const Operands& given) {
  const bool cataloged = split(given.text)[0] == "CTLG";
  auto items = split(given.text);
  const bool has_type = items.size() > 1 && (items[1].empty() || items[1] == "9" || items[1].starts_with('7'));
  auto operands = task.resolve(
      join({"VOLUME! ", has_type ? "TYPE=9 " : "", "USERID!& DSNAME1! DSNAME2! LINE=LINE ERROROPT=ACCEPT|SKIP|END"}),
      given.text);
  TRY(operands);
  const auto user = (*operands)["USERID"], name = (*operands)["DSNAME1"], option = (*operands)["ERROROPT"];
  if ((*operands)["VOLUME"].size() > 6) return invalid("VOLUME", (*operands)["VOLUME"], "IT HAS 1 TO 6 CHARACTERS");
  auto target = task.data_sets.named(join({"*", user, ".", (*operands)["DSNAME2"]}), false);
  TRY(target);
  TRY(task.data_sets.named("*" + name, false));
  if (find_entry(target->dsname)) return refusal("% EXISTS ALREADY", {target->dsname});
  Allocation request;
  request.status = Status::Shared;
  request.on_error = option == "ACCEPT" ? OnError::Accept : option == "SKIP" ? OnError::Skip : OnError::Abend;
  if (!cataloged) request.unit = std::string_view("TAPE");
  if (!cataloged) request.volume = std::string_view((*operands)["VOLUME"]);
  constexpr std::uint32_t other_name = 0x813, most_tries = 2 * 99;
  for (std::uint32_t tries = 0;; ++tries) {
    request.dsname = std::string_view(tries % 2 == 0 ? join({user, ".", name}) : name);
    request.file_number = cataloged ? 0 : tries / 2 + 1;
    auto ddname = tso::allocate_or_explain(request);
    TRY(ddname);
    auto stored = store_bulk(task, *target, ddname->view(), operands->has("LINE"));
    (void)unallocate(ddname->view());
    if (stored) task.say(message::copied, {name, target->dsname, {}});
    const bool goes_on =
        stored.error().abend >> 8 == other_name || (tries % 2 == 1 && stored.failed_with(Cause::NotAuthorized));
    if (stored || cataloged || !goes_on || tries == most_tries) return stored;
  }
}

constexpr Command commands[] = {{"CDS", "DSNAME1! DSNAME2! DISP BASE#1-9999999 INCR#1-9999999", cds},
                                {"VV", "DSNAME1! DSNAME2", copy_vam},
                                {"VT", "DSNAME1! DSNAME2", vam_to_tape},
                                {"TV", "DSNAME1! DSNAME2", tape_to_vam},
                                {"RT", "*", read_tape}};

}  // namespace

Commands copying_commands() { return commands; }

Result<DataSet> generated_name(Task& task, std::string_view letters, std::string_view name) {
  name.remove_prefix(name.starts_with('*'));
  while (name.size() + sizeof "DA000001" > longest_name && name.find('.') != name.npos)
    name.remove_prefix(name.find('.') + 1);
  for (std::uint32_t number = 1;; ++number) {
    const auto first = join({letters, decimal(number, 6)});
    if (list_catalog(task.data_sets.prefix + first).empty()) return task.data_sets.named(join({first, ".", name}));
  }
}

void make_room(Task& task, const DataSet& library) {
  constexpr std::uint32_t many_extents = 12, small = 60;
  auto info = library.dsname.starts_with(task.data_sets.prefix) ? describe(library.place()) : end_of_data();
  if (!info ||
      (info->extents < many_extents && (info->tracks < small || info->tracks_used + info->secondary < info->tracks)))
    return;
  if (Held held; held.take(library)) (void)copy_library(task, held.ddname(), held.ddname(), "COMPRESS");
}

}  // namespace os::tss
