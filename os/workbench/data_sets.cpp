#include "os/workbench/data_sets.h"

#include "os/services/statistics.h"
#include "os/tso/program_files.h"
#include "os/workbench/form.h"

namespace os::workbench {
namespace {

using Note = Result<std::string_view>;

constexpr std::string_view help = "WBLIST";

std::string_view kind_of(const tso::Value& name) { return name.member.empty() ? "Data set" : "Member"; }

Note remove(Workbench& bench, const tso::Value& name) {
  if (!confirm(bench, "Confirm Delete", kind_of(name), name.title())) return std::string_view();
  TRY(name.member.empty() ? erase(name.text) : erase_member(name.text, name.member));
  bench.say(join({kind_of(name), " deleted"}), name.title() + " has been deleted.");
  return std::string_view();
}

Result<> rename_to(Workbench& bench, const tso::Value& name, std::string_view typed) {
  if (!name.member.empty()) {
    if (!is_simple_name(typed))
      return problem("Invalid member name", "It has 1 to 8 letters, digits or @#$, and no digit first.");
    return rename_member(name.text, name.member, typed, false);
  }
  auto target = bench.name_of(typed);
  if (!target) return target.error();
  if (!target->member.empty()) return problem("Invalid data set name", "A data set cannot become a member.");
  return rename(name.text, target->text);
}

Note rename_entry(Workbench& bench, const tso::Value& name, std::string_view given) {
  std::string typed(!given.empty() || !name.member.empty() ? given : quoted(name));
  Form form(bench, "Rename", help);
  form.add_fact(kind_of(name), name.title());
  form.add_text();
  form.add_field("New name", typed, name.member.empty() ? name_width : 8);
  if (!given.empty()) TRY(rename_to(bench, name, typed));
  while (given.empty()) {
    if (!form.ask()) return std::string_view();
    if (bench.report(rename_to(bench, name, typed))) break;
  }
  bench.say(join({kind_of(name), " renamed"}));
  return std::string_view();
}

// A member keeps its name in another library, unless it is given one.
Result<> copy_to(Workbench& bench, const tso::Value& name, std::string_view typed, std::string_view member,
                 bool replaces) {
  auto target = bench.name_of(typed);
  if (!target) return target.error();
  auto info = describe(target->text);
  const bool is_sequential = info && info->attributes.organization != Organization::Partitioned;
  if (target->member.empty() && !is_sequential) target->member = member.empty() ? name.member : member;
  if (!target->member.empty() && !is_simple_name(target->member)) return problem("Invalid member name");
  if (target->title() == name.title()) return problem("Same name", "Name another data set or member.");
  if (!replaces && info && (target->member.empty() || find_member(target->text, target->member)))
    return problem("Already exists", target->title() + " exists. To write over it, answer YES to Replace.");
  return run_quietly(bench, join({"COPY ", quoted(name), " ", quoted(*target)}), "Copied");
}

Note copy_entry(Workbench& bench, const tso::Value& name, std::string_view given, bool moves) {
  std::string typed = join({"'", name.text, "'"}), member(given), replaces = "NO";
  Form form(bench, moves ? "Move" : "Copy", help);
  form.add_fact("From", name.title());
  form.add_text();
  form.add_field("To data set", typed, name_width);
  form.add_field("Member", member, 8, name.member.empty() ? "If that is a library" : "Blank for the same name");
  form.add_field("Replace", replaces, 3, "YES or NO");
  form.add_text();
  form.add_text("A data set that does not exist is made like the one that is copied.");
  do {
    if (!form.ask()) return std::string_view();
  } while (!bench.report(copy_to(bench, name, typed, member, replaces.starts_with('Y'))));
  // After a warning, the copy may not be all that the member is.
  if (!moves || !bench.message.text.empty()) return std::string_view("*Copied");
  TRY(erase_member(name.text, name.member));
  bench.say("Moved");
  return std::string_view();
}

Result<> show_information(Workbench& bench, const tso::Value& name) {
  auto info = describe(name.text);
  if (!info) return info.error();
  const auto& attributes = info->attributes;
  Form form(bench, "Data Set Information", help);
  form.add_fact("Name", name.title());
  form.add_text();
  form.add_fact("Volume", join({info->volume.view(), " (", hexadecimal(info->device_type, 4), ")"}));
  form.add_fact("Organization", organization_text(attributes.organization));
  form.add_fact("Record format", record_format_text(attributes.format));
  form.add_fact("Record length", decimal(attributes.record_length));
  form.add_fact("Block size", decimal(attributes.block_size));
  form.add_fact("Tracks", join({decimal(info->tracks), " in ", counted(info->extents, "extent"), ", ",
                                decimal(info->tracks_used), " used"}));
  form.add_fact("Secondary space",
                counted(info->secondary, info->space_unit == SpaceUnit::Cylinders ? "cylinder" : "track"));
  if (attributes.organization == Organization::Partitioned) {
    form.add_fact("Directory blocks",
                  join({decimal(info->directory_blocks), ", ", decimal(info->directory_blocks_used), " used"}));
    form.add_fact("Members", decimal(info->members));
  }
  form.add_fact("Created", date_shown(info->created));
  form.add_fact("Referenced", date_shown(info->referenced));
  form.add_fact("Expires", info->expires ? date_shown(info->expires) : "No date is set");
  auto member = name.member.empty() ? end_of_data() : find_member(name.text, name.member);
  if (const auto statistics = member ? parse_statistics(member->user_data()) : std::nullopt) {
    form.add_text();
    form.add_fact("Member's version", join({decimal(statistics->version, 2), ".", decimal(statistics->level, 2)}));
    form.add_fact("Lines", join({decimal(statistics->lines), ", at first ", decimal(statistics->initial_lines)}));
    form.add_fact("Changed", join({date_shown(statistics->changed.date()), " by ", statistics->user.view()}));
  }
  form.ask();
  return Done{};
}

Note run_on(Workbench& bench, const tso::Value& name, const Request& request) {
  if (!is_simple_name(std::string_view(request.verb).substr(request.verb.starts_with('%'))) || request.verb.size() < 3)
    return problem("Invalid line command", request.verb + " is no line command here. Blank it out; PF1 lists them.");
  auto line = join({request.verb, " ", request.as_typed});
  const auto slash = line.find('/');
  run_tso(bench, slash == line.npos ? join({line, " ", quoted(name)}) : line.replace(slash, 1, quoted(name)));
  return std::string_view();
}

struct Space {
  std::string volume, unit = "TRKS", primary = "15", secondary = "15", directory, format, length, block_size;
};

Result<> create(const tso::Value& name, const Space& space) {
  Allocation model;
  const auto format = parse_record_format(space.format);
  if (!format) return problem("Invalid record format", "It is F, V or U, and then any of B, S, and A or M.");
  model.space_unit = space.unit.starts_with('T')   ? SpaceUnit::Tracks
                     : space.unit.starts_with('C') ? SpaceUnit::Cylinders
                                                   : SpaceUnit::Blocks;
  if (model.space_unit == SpaceUnit::Blocks && !space.unit.starts_with('B'))
    return problem("Invalid space units", "They are TRKS, CYLS or BLKS.");
  for (const auto* text : {&space.primary, &space.secondary, &space.directory, &space.length, &space.block_size}) {
    if (!text->empty() && parse_decimal(*text).value_or(~0U) > largest_block)
      return problem("Invalid number", *text + " is no number from 0 to 32760.");
  }
  const auto number = [](const std::string& text) {
    return static_cast<std::uint16_t>(parse_decimal(text).value_or(0));
  };
  const auto length = number(space.length), block_size = number(space.block_size);
  model.volume = std::string_view(space.volume);
  model.primary = number(space.primary);
  model.secondary = number(space.secondary);
  model.directory_blocks = number(space.directory);
  model.attributes = {model.directory_blocks != 0 ? Organization::Partitioned : Organization::Sequential, *format,
                      length, block_size};
  model.block_length = block_size;
  if (model.primary == 0) return problem("No primary quantity", "A data set needs some space to start with.");
  if (model.space_unit == SpaceUnit::Blocks && model.block_length == 0)
    return problem("No block size", "Space in BLKS needs one.");
  if (model.attributes.is(recfm::fixed) && (length == 0 || block_size % length != 0))
    return problem("Invalid block size", "For fixed records, it is a multiple of the record length.");
  tso::HeldDataSet data_set;
  TRY(data_set.create(name, model));
  data_set.keep();
  return Done{};
}

}  // namespace

std::string date_shown(Date date) {
  if (!date) return {};
  const auto time = date_time_of(date);
  return join({decimal(time.year), "/", decimal(time.month, 2), "/", decimal(time.day, 2)});
}

Result<> allocate_data_set(Workbench& bench, const tso::Value& name) {
  if (!name.member.empty()) return problem("Invalid data set name", "Leave the member out.");
  if (find_entry(name.text)) return problem("Already exists", name.text + " is in the catalog.");
  const auto type = name.text.substr(name.text.rfind('.') + 1);
  const bool load = is_one_of(type, "LOAD LOADLIB");
  const auto usual = load ? Attributes{{}, recfm::undefined, 0, 6144} : attributes_for_type(type);
  Space space;
  space.directory = is_one_of(type, "DATA TEXT LIST") ? "0" : "20";
  space.format = record_format_text(usual.format);
  space.length = decimal(usual.record_length);
  if (load) space.block_size = decimal(usual.block_size);
  Form form(bench, "Allocate New Data Set", help);
  form.add_fact("Data set", name.text);
  form.add_text();
  form.add_field("Volume serial", space.volume, 6, "Blank for any work volume");
  form.add_field("Space units", space.unit, 6, "TRKS, CYLS or BLKS");
  form.add_field("Primary quantity", space.primary, 6, "In those units");
  form.add_field("Secondary quantity", space.secondary, 6, "For each further extent");
  form.add_field("Directory blocks", space.directory, 6, "Zero for a sequential data set");
  form.add_field("Record format", space.format, 6, "Such as FB, VB, FBA or U");
  form.add_field("Record length", space.length, 6);
  form.add_field("Block size", space.block_size, 6, "Blank lets the system choose");
  do {
    if (!form.ask()) return Done{};
  } while (!bench.report(create(name, space)));
  bench.say("Data set allocated", name.text + " has been made and cataloged.");
  return Done{};
}

Result<> compress(Workbench& bench, std::string_view dsname) {
  tso::ProgramFiles files(bench.mode);
  tso::OpenFile statements, listing;
  for (const auto* file : {"SYSUT1", "SYSUT2"}) TRY(files.add_library(file, tso::data_set_named(dsname)));
  TRY(files.add_written("SYSIN", statements));
  TRY(statements.close());
  TRY(files.add_temporary("SYSPRINT"));
  auto code = files.run("IEBCOPY", "LIST=NO");
  TRY(code);
  if (*code == 0) return Done{};
  TRY(listing.open(files.ddnames.actual("SYSPRINT"), Access::Read));
  std::string reasons;
  for (auto line = listing.read(); line; line = listing.read()) {
    if (line->find("IEB1") != line->npos) reasons.append(trimmed(line->substr(1))).append("\n");
  }
  return Error{Cause::NoSpace, reasons};
}

Note act_on(Workbench& bench, const tso::Value& name, const Request& request, std::string_view new_name) {
  const bool is_member = !name.member.empty();
  if (!request.operand.empty() &&
      (request.verb.size() <= 2 || request.is("EDIT VIEW BROWSE DEL DELETE REN RENAME COPY MOVE INFO"))) {
    if (!is_member || !request.is("R REN RENAME C CO COPY M MO MOVE")) return request.bad_operand("no operands here");
    new_name = request.operand;
  }
  if (request.is("E EDIT")) {
    TRY(open_data_set(bench, name, Use::Edit));
    return std::string_view("*Edited");
  }
  if (request.is("V VIEW B BROWSE")) {
    TRY(open_data_set(bench, name, request.is("V VIEW") ? Use::View : Use::Browse));
    return std::string_view(request.is("V VIEW") ? "*Viewed" : "*Browsed");
  }
  if (request.is("D DEL DELETE")) return remove(bench, name);
  if (request.is("R REN RENAME")) return rename_entry(bench, name, new_name);
  if (request.is("C CO COPY") || (is_member && request.is("M MO MOVE")))
    return copy_entry(bench, name, new_name, request.verb[0] == 'M');
  if (request.is("I INFO")) {
    TRY(show_information(bench, name));
    return std::string_view();
  }
  if (request.is("J SUB SUBMIT")) {
    TRY(run_quietly(bench, join({"SUBMIT ", quoted(name), " ", request.operand}), "Job submitted"));
    return std::string_view("*Submit");
  }
  if (request.is("EX EXEC")) {
    run_tso(bench, join({"EXEC ", quoted(name), " ", request.as_typed}));
    return std::string_view("*Run");
  }
  if (request.is("Z") && !is_member) {
    TRY(compress(bench, name.text));
    bench.say("Library compressed");
    return std::string_view();
  }
  if (request.is("/ ?")) {
    show_help(bench, help);
    return std::string_view();
  }
  return run_on(bench, name, request);
}

}  // namespace os::workbench
