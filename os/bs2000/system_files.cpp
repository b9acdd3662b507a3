// SYSFILE and SYSTATUS.
#include <algorithm>

#include "os/bs2000/commands.h"

namespace os::bs2000 {
namespace {

using Kind = SystemFile::Kind;

constexpr Text usual_names = "SYSCMD SYSDTA SYSIPT SYSOUT SYSLST SYSOPT TASKLIB";

bool is_numbered_listing(Text name) {
  return name.size() == 8 && name.starts_with("SYSLST") && parse_decimal(name.substr(6)).value_or(0) != 0;
}

Result<> open_input(Task& task, SystemFile& file, const std::string& name, Text value) {
  auto path = path_of(task, value, true);
  if (!path) return path.error();
  file.path = *path;
  if (name != "TASKLIB") return (file.input = std::make_unique<FileReader>())->open(task, *path);
  auto library = look_up(*path);
  if (!library) return library.error();
  return library->is_library() ? Result<>(Done{}) : wrong(name, "IT IS NOT A LIBRARY");
}

Result<> open_output(Task& task, SystemFile& file, const std::string& name, Text value) {
  const auto items = list_of(value);
  if (is_enclosed(value) && (items.size() != 2 || !abbreviates(items[1], "EXTEND")))
    return wrong(name, "IT TAKES A FILE, (FILE,EXTEND), *DUMMY OR (PRIMARY)");
  auto path = path_of(task, file.title = items[0]);
  if (!path) return path.error();
  file.path = *path;
  // The file may be the one that is assigned now.
  if (auto* old = task.assignment(name); old && old->kind == Kind::File && old->path.dsname() == path->dsname())
    TRY(old->output.close());
  Allocation model;
  model.attributes = name == "SYSOPT" ? card_attributes : listing_attributes;
  TRY(file_to_write(task, *path, model));
  return reopen(file, items.size() == 2 ? Status::Modify : Status::Old);
}

Result<> assign(Task& task, const std::string& name, Text value) {
  const auto inner = is_enclosed(value) ? trimmed(unenclosed(value)) : "-";
  auto& files = task.level().files;
  if (name == "SYSOUT" && task.dialog) {
    task.say(Message::NoEffect, {"AT A TERMINAL, SYSOUT="});
    return Done{};
  }
  if (inner.empty() || abbreviates(inner, "PRIMARY") || (name == "TASKLIB" && inner == "NO")) {
    files.erase(name);
    const auto& outer = task.levels[task.levels.size() - (task.levels.size() > 1 ? 2 : 1)].files;
    if (inner == "NO" && outer.contains(name)) files[name] = outer.at(name);
    return Done{};
  }
  const bool is_input = name == "SYSDTA" || name == "SYSIPT";
  auto file = std::make_shared<SystemFile>(task);
  file->title = value;
  if (is_input && inner == "SYSCMD") {
    file->kind = Kind::Commands;
  } else if (value == "*DUMMY" && name != "TASKLIB") {
    file->kind = Kind::Dummy;
  } else if (value == "*SYSOUT" && name.starts_with("SYSLST")) {
    file->kind = Kind::Sysout;
  } else if (value.starts_with('*') && is_numbered_listing(name) && is_numbered_listing(value.substr(1))) {
    const auto other = files.find(std::string(value.substr(1)));
    if (other == files.end() || other->first == name)
      return wrong(name, "THE OTHER SYSTEM FILE MUST BE ASSIGNED TO A FILE");
    file = other->second;
  } else if (inner.starts_with("DISKETTE")) {
    return fail(Message::Absent, {"DISKETTE", "A FLOPPY DISK DRIVE"});
  } else {
    TRY(is_input || name == "TASKLIB" ? open_input(task, *file, name, value) : open_output(task, *file, name, value));
  }
  files[name] = file;
  if (task.program && name == "SYSDTA") task.program->input_ended = false;
  return Done{};
}

constexpr Text sysfile_operands =
    "SYSDTA=? SYSIPT=? SYSLST=? SYSOPT=? SYSOUT=? TASKLIB=? FILE=SYSLST|SYSOPT COPIES=#0-254 ~TYPE=*STD|D|S|M "
    "~VERSION=*STD|? ~PRINTER=136|160 ~HREC=? ~FORM=STD|? ~LOOP=? ~CHARS=? ~CONTROL=NO|PHYS ~IMAGE=? ~SHIFT=? ~DIA=? "
    "~DEVICE=?";

Result<> sysfile(Task& task, const Operands& command) {
  const auto text = normalized(command.raw);
  if (const auto [keyword, value] = Item(text); is_numbered_listing(keyword)) {
    return items_of(value).size() == 1 ? assign(task, std::string(keyword), value)
                                       : wrong(keyword, "IT TAKES ONE VALUE");
  }
  auto operands = parse_operands(sysfile_operands, text);
  if (!operands) return operands.error();
  auto names = words(join({usual_names, " FILE"}));
  std::erase_if(names, [&](const std::string& name) { return !operands->has(name); });
  if (names.size() != 1) return wrong("FIELD", "IT NAMES ONE SYSTEM FILE");
  if (operands->has("COPIES")) {
    if (!operands->is("FILE", "SYSLST") || task.spool_files.contains("SYSLST"))
      return wrong("COPIES", "IT IS FOR FILE=SYSLST, WHILE THAT IS EMPTY");
    task.listing_copies = static_cast<std::uint8_t>(operands->number("COPIES") + 1);
  }
  if (names[0] != "FILE") TRY(assign(task, names[0], operands->whole(names[0])));
  task.warn_of_idle(*operands);
  return Done{};
}

Result<> system_status(Task& task, const Operands& operands) {
  auto names = operands.list("files");
  const auto usual = words(usual_names);
  for (const auto& name : names) {
    if (!is_numbered_listing(name) && std::ranges::count(usual, name) == 0)
      return wrong(name, "IT IS NOT A SYSTEM FILE");
  }
  if (names.empty()) {
    names = usual;
    for (const auto& [name, file] : task.level().files) {
      if (is_numbered_listing(name)) names.insert(names.end() - 2, name);
    }
  }
  task.show("PROCEDURE LEVEL NUMBER " + decimal(task.levels.size() - 1));
  for (const auto& name : names) {
    const auto* file = task.assignment(name);
    task.show(join({name, " : ",
                    file                                         ? Text(file->title)
                    : name == "SYSCMD" && task.levels.size() > 1 ? Text(task.level().title)
                    : name == "SYSIPT" && task.dialog            ? "NOT ASSIGNED"
                                                                 : "(PRIMARY)"}));
  }
  return Done{};
}

constexpr Command commands[] = {{"SYSFILE", sysfile_operands, sysfile, Command::takes_text},
                                {"SYSTATUS/SYSTA", "files=(?)", system_status, Command::no_spin_off}};

}  // namespace

Commands system_file_commands() { return commands; }

Result<> reopen(SystemFile& file, Status status) {
  TRY(file.output.close());
  TRY(file.ddname.free());
  TRY(unlock(file.task, file.path, Right::Update));
  TRY(file.ddname.take(file.path, status));
  return file.output.open(file.ddname.view(), listing_attributes.record_length);
}

Result<> erase_system_files(Task& task, Text pattern_text) {
  const Pattern pattern{{{}, std::string(pattern_text)}};
  bool any = is_numbered_listing(pattern_text);
  for (const auto& [name, file] : task.level().files) {
    if (name != "TASKLIB" && pattern.fits(name) && file->kind == Kind::File && !file->input)
      TRY(reopen(*file, Status::Old));
  }
  for (const std::string name : {"SYSLST", "SYSOPT", "SYSOUT"}) {
    if (!pattern.fits(name)) continue;
    any = true;
    const auto found = task.spool_files.find(name);
    if (found == task.spool_files.end() || task.assignment(name)) continue;
    TRY(found->second->output.close());
    TRY(found->second->ddname.free(Disposition::Delete));
    task.spool_files.erase(found);
  }
  return any || !pattern.is_single() ? Result<>(Done{}) : wrong(pattern_text, "IT IS NOT A SYSTEM FILE FOR OUTPUT");
}

}  // namespace os::bs2000
