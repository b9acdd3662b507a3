#include "os/tss/translation.h"

#include "disks/load_module.h"

namespace os::tss {
namespace {

constexpr Attributes listing_format{Organization::Unknown, recfm::variable | recfm::blocked | recfm::asa, 137, 0};

// Of an object deck.
struct DictionaryCard {
  static constexpr std::uint8_t label_definition = 1;

  char mark[4], blanks[6];
  hw::Be16 length;
  char blanks_and_id[4];
  hw::CesdEntry items[3];
};
static_assert(sizeof(DictionaryCard) == 64);

// The sections and entry points that the card defines.
Strings names_defined_in(std::string_view record) {
  Strings names;
  if (record.size() < sizeof(DictionaryCard) || record[0] != 2 || record.substr(1, 3) != "ESD") return names;
  const auto card = from_bytes<DictionaryCard>(record);
  for (std::size_t index = 0; index < std::size(card.items) && index * sizeof(hw::CesdEntry) < card.length; ++index) {
    const auto& item = card.items[index];
    if (item.type == hw::CesdEntry::section || item.type == DictionaryCard::label_definition)
      names.emplace_back(without_trailing_blanks({item.name, sizeof item.name}));
  }
  return names;
}

}  // namespace

Result<> write_cards(std::string_view ddname, std::string_view member, const Strings& cards) {
  tso::LineWriter writer;
  TRY(writer.open_allocated(ddname, member, card_format, Access::Write));
  for (const auto& card : cards) TRY(writer.write(card));
  return writer.close();
}

Strings lines_in(std::string_view ddname) {
  Strings lines;
  tso::OpenFile file;
  for (auto line = file.open(ddname, Access::Read) ? file.read() : end_of_data(); line && lines.size() < 10000;
       line = file.read())
    lines.emplace_back(without_trailing_blanks(line->erase(0, file.attributes().format & recfm::control ? 1 : 0)));
  return lines;
}

Result<> Translation::choose_library() {
  auto& data_sets = task.data_sets;
  if (operands.has("LIB")) {
    auto definition = data_sets.defined(operands["LIB"]);
    TRY(definition);
    library = definition->data_set;
  } else {
    if (data_sets.program_libraries().empty()) TRY(data_sets.user_library());
    library = data_sets.program_libraries().front();
  }
  library.member.clear();
  auto info = describe(library.place());
  TRY(info);
  if (info->directory_blocks == 0 || (info->attributes.format != 0 && !info->attributes.is(recfm::undefined)))
    return refusal("% IS NOT A LIBRARY OF MODULES", {library.name});
  if (auto entry = find_member(library.place(), name); entry && (entry->alias || entry->user_ttrs == 0))
    return invalid("NAME", name, "THE LIBRARY HAS AN ENTRY POINT OR A TEXT OF THAT NAME");
  return data_sets.check_writable(library);
}

Result<> Translation::get_source(bool (*is_last)(std::string_view)) {
  auto& data_sets = task.data_sets;
  auto numbering = sublist(operands["LINCR"]);
  if (numbering.size() > 2) return invalid("LINCR", operands["LINCR"], "IT IS (FIRST,INCREMENT)");
  numbering.resize(2);
  for (const auto& number : numbering) TRY(Form("LINCR#1-9999999").check(number));
  auto found = operands.yes("STORED") ? data_sets.existing("SOURCE." + name) : data_sets.named("SOURCE." + name);
  TRY(found);
  source_name_ = *found;
  if (operands.yes("STORED")) {
    task.tell_idle(operands, "LINCR", "THE SOURCE HAS ITS LINE NUMBERS ALREADY");
    TRY(data_sets.load(source_name_, source));
    if (source.keys.name_length != 0) return refusal("% HAS REGIONS, BUT MUST BE A LINE DATA SET", {source_name_.name});
    return Done{};
  }
  TRY(data_sets.load_for_change(source_name_, source, line_format));
  if (!source.empty()) task.tell(source_name_.name + " EXISTS, AND THE LINES THAT FOLLOW REPLACE IT");
  const auto attributes = source.keys.attributes;
  source = LineSet();
  source.keys = Keys::fresh(attributes);
  TRY(collect_lines(task, source,
                    {parse_decimal(numbering[0]).value_or(100), parse_decimal(numbering[1]).value_or(100)}, is_last));
  if (source.empty()) return refusal("THERE ARE NO SOURCE LINES", {});
  return data_sets.save(source_name_, source);
}

// An empty line ends a round of corrections.
Result<> Translation::correct() {
  do {
    for (auto line = task.read_line("#"); !line.at_end(); line = task.read_line("#")) {
      TRY(line);
      if (trimmed(*line).empty()) break;
      if (auto applied = apply_modification(task, source, *line); !applied) task.fail(applied.error());
    }
  } while (task.confirm("ARE THERE FURTHER MODIFICATIONS?", false));
  return source.changed ? task.data_sets.save(source_name_, source) : Done{};
}

Result<> Translation::open_listing() {
  auto group = task.data_sets.named("LIST." + name);
  TRY(group);
  if (!find_entry(group->dsname)) {
    CatalogEntry entry;
    entry.dsname = std::string_view(group->dsname);
    entry.kind = EntryKind::Group;
    entry.limit = 2;
    entry.scratch = true;
    TRY(define_entry(entry));
  }
  auto generation = task.data_sets.named(join({"LIST.", name, "(+1)"}));
  TRY(generation);
  TRY(open_output(task, listing_.emplace(), *generation, model_with(listing_format)));
  const auto now = session_info().now;
  const auto stamp =
      join({date_text(now.date()), " ", tso::clock_text(now.hour * 3600 + now.minute * 60 + now.second)});
  return list('1', join({"MODULE ", name, ", VERSION ", operands.has("VERID") ? operands["VERID"] : stamp}));
}

Result<> Translation::run(bool (*is_last)(std::string_view), Step translate) {
  TRY(choose_library());
  TRY(get_source(is_last));
  const bool corrects = task.confirm("ARE THERE MODIFICATIONS?", false);
  if (corrects) TRY(correct());
  if ((corrects || !operands.yes("STORED")) && !task.confirm("IS PROCESSING TO CONTINUE?", true)) return Done{};
  if (const auto* old = task.programs.loaded(name); old && old->name() == name && !task.programs.unload(name))
    task.warn(message::note, {join({"THE OLD ", name, " STAYS LOADED WHILE ANOTHER MODULE REFERS TO IT"})});
  for (;;) {
    stored_ = false;
    TRY(open_listing());
    auto severity = translate(*this);
    TRY(severity);
    TRY(listing_->close());
    listing_.reset();
    if (*severity > tso::warning && task.confirm("ARE THERE MODIFICATIONS?", false)) {
      TRY(correct());
      if (task.confirm("IS PROCESSING TO CONTINUE?", true)) continue;
    }
    if (!stored_) return fault(message::not_stored, {name});
    task.programs.last_module = name;
    task.code = std::max(task.code, *severity);
    task.say(message::stored, {name, library.name, *severity == 0 ? "NO ERRORS" : "SEVERITY " + decimal(*severity)});
    return Done{};
  }
}

Result<ReturnCode> Translation::call(std::string_view program, std::string_view parm, tso::CalledFiles& files) {
  TRY(files.add_temporary("SYSPRINT"));
  TRY(files.add_temporary("SYSTERM"));
  auto ended = call_utility(program, parm, files.ddnames);
  TRY(ended);
  if (ended->kind == Completion::Kind::Attention) return attention();
  if (ended->abended()) return refusal("% HAS ENDED WITH ABEND %: %", {program, ended->abend_code(), ended->reason});
  return ended->code;
}

Result<> Translation::list_file(std::string_view ddname, bool only_tables) {
  tso::OpenFile file;
  bool wanted = !only_tables;
  for (auto line = file.open(ddname, Access::Read) ? file.read() : end_of_data(); line; line = file.read()) {
    const std::size_t control = file.attributes().format & recfm::asa && !line->empty() ? 1 : 0;
    if (only_tables && line->starts_with('1'))
      wanted = line->find("DICTIONARY") != line->npos || line->find("CROSS-REF") != line->npos;
    if (wanted) TRY(list(control != 0 ? (*line)[0] : ' ', line->substr(control)));
  }
  return Done{};
}

Result<> Translation::list_source() {
  const auto& lines = source[{}];
  for (std::uint32_t index = 0; index < lines.size(); ++index)
    TRY(list(index == 0 ? '0' : ' ', join({decimal(lines[index].number, 7), " ", lines[index].text})));
  return Done{};
}

Result<> Translation::list_dictionary() {
  const ModuleInfo info{std::string_view(name), std::string_view(library.dsname), {}, 0, 0, 0};
  TRY(list('1', "INTERNAL SYMBOL DICTIONARY"));
  TRY(list('0', "NAME     SECTION  OFFSET TYPE LENGTH ITEMS"));
  for (const auto& symbol : debug::Module(info, tso::dictionary_of(info)).symbols) {
    if (symbol.kind <= debug::Symbol::Kind::Entry) continue;
    TRY(list(' ', join({padded(symbol.name, 8),
                        " ",
                        padded(symbol.section, 9),
                        hexadecimal(symbol.address, 6),
                        " ",
                        {&symbol.shape.type, 1},
                        "    ",
                        padded(decimal(symbol.shape.length), 7),
                        decimal(symbol.shape.multiple)})));
  }
  return Done{};
}

// What stays unresolved is left to the dynamic loader, so the messages about it are left out. The old module's aliases
// that the new one has no use for go afterwards.
Result<ReturnCode> Translation::store(tso::CalledFiles& files, Strings statements, std::string_view options,
                                      bool with_map) {
  make_room(task, library);
  Held output;
  TRY(output.take(library));
  files.ddnames.set("SYSLMOD", output.ddname());
  if (files.ddnames.actual("SYSLIB") == "SYSLIB") files.ddnames.set("SYSLIB", "(NONE)");
  auto before = find_member(library.place(), name);
  statements.push_back(join({" NAME ", name, "(R)"}));
  TRY(files.add_temporary("SYSLIN", card_format));
  TRY(write_cards(files.ddnames.actual("SYSLIN"), {}, statements));
  auto code =
      call("IEWL", join({options, ",LET,TERM", operands.yes("ISD", true) ? ",TEST" : "", with_map ? ",LIST,MAP" : ""}),
           files);
  TRY(code);
  ReturnCode severity = 0;
  for (const auto& line : lines_in(files.ddnames.actual("SYSTERM"))) {
    const auto id = trimmed(line).substr(0, 7);
    if (id == "IEW0461" || id == "IEW0132") continue;
    task.write_line(line);
    if (id.starts_with("IEW")) severity = std::max(severity, 4 * parse_decimal(id.substr(id.size() - 1)).value_or(0));
  }
  if (with_map) TRY(list_file(files.ddnames.actual("SYSPRINT")));
  auto after = find_member(library.place(), name);
  stored_ = after && (!before || before->ttr != after->ttr);
  auto members = stored_ ? list_members(library.place()) : end_of_data();
  for (const auto& member : members ? *members : std::vector<MemberEntry>()) {
    const bool wanted = contains(statements, join({" ALIAS ", member.name.view()}));
    if (member.alias && member.ttr == after->ttr && !wanted) TRY(erase_member(library.place(), member.name.view()));
  }
  return severity;
}

Result<ReturnCode> Translation::store_deck(std::string_view ddname, bool with_map, std::string_view call_library) {
  Strings statements{join({" INCLUDE ", ddname})};
  auto own = find_member(library.place(), name);
  tso::OpenFile deck;
  TRY(deck.open(ddname, Access::Read));
  for (auto card = deck.read(); card; card = deck.read()) {
    for (const auto& symbol : names_defined_in(*card)) {
      if (symbol == name || !is_simple_name(symbol)) continue;
      auto taken = find_member(library.place(), symbol);
      if (taken && !(own && taken->ttr == own->ttr)) {
        task.warn(message::note, {join({symbol, " IS IN ", library.name, " ALREADY, SO IT WILL NOT LEAD TO ", name})});
      } else {
        statements.push_back(join({" ALIAS ", symbol}));
      }
    }
  }
  TRY(deck.close());
  tso::CalledFiles files;
  const bool calls = !call_library.empty() && find_entry(call_library);
  if (calls) TRY(files.add_library("SYSLIB", tso::data_set_named(call_library)));
  return store(files, statements, calls ? "CALL" : "NCAL", with_map);
}

}  // namespace os::tss
