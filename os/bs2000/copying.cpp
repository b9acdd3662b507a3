// COPY, VERIFY and DATA, which read and write whole files.
#include <algorithm>

#include "os/bs2000/commands.h"
#include "os/bs2000/protection.h"

namespace os::bs2000 {
namespace {

Allocation model_like(const FileInfo& file) {
  Allocation model;
  model.attributes = file.label.attributes;
  model.directory_blocks = file.label.directory_blocks;
  model.space_unit = SpaceUnit::Tracks;
  model.primary = std::max(file.label.tracks_used, 1U);
  model.secondary = std::max(usual_secondary_tracks, model.primary / 4);
  return model;
}

Result<> copy_library(Task& task, const FileInfo& from, const Path& to) {
  if (!to.member.empty()) return refuse({from.path.title(), " IS A LIBRARY, SO NAME A MEMBER"});
  TRY(unlock(task, from.path, Right::Read));
  auto members = list_members(from.path.dsname());
  if (!members) return members.error();
  TRY(file_to_write(task, to, model_like(from)));
  Ddname source, target;
  TRY(source.take(from.path, Status::Shared));
  TRY(target.take(to, Status::Old));
  auto old_members = list_members(to.dsname());
  if (!old_members) return old_members.error();
  for (const auto& member : *members) {
    TRY(tso::check_attention());
    TRY(copy_member(source.view(), member.name.view(), target.view(), member.name.view()));
  }
  for (const auto& member : *old_members) {
    if (std::ranges::count(*members, member.name, &MemberEntry::name) == 0)
      TRY(erase_member(to.dsname(), member.name.view()));
  }
  return Done{};
}

// A load module needs its blocks as they are, and its directory entry.
Result<> copy_module(Task& task, const FileInfo& from, const Path& to) {
  TRY(unlock(task, from.path, Right::Read));
  auto model = model_like(from);
  model.primary = 1;
  TRY(file_to_write(task, to, model));
  Ddname source, target;
  TRY(source.take({from.path.user, from.path.name, {}, from.path.generation}, Status::Shared));
  TRY(target.take({to.user, to.name, {}, to.generation}, Status::Old));
  return copy_member(source.view(), from.path.member, target.view(), to.member);
}

Result<> copy_records(Task& task, const std::vector<Path>& sources, const Path& to, Allocation model) {
  FileWriter writer;
  for (const auto& source : sources) {
    FileReader reader;
    TRY(reader.open(task, source));
    if (&source == &sources.front()) {
      model.attributes = reader.attributes();
      model.attributes.organization = Organization::Unknown;
      model.directory_blocks = 0;
      TRY(writer.open(task, to, model));
    }
    for (auto record = reader.read(); !record.at_end(); record = reader.read())
      TRY(record ? writer.write(*record) : record.error());
  }
  return writer.close();
}

Result<> copy_file(Task& task, const FileInfo& from, const Path& to) {
  if (from.is_library() && from.path.member.empty()) return copy_library(task, from, to);
  if (from.is_library() && from.label.attributes.is(recfm::undefined) && !to.member.empty()) {
    if (auto member = find_member(from.path.dsname(), from.path.member); member && member->user_ttrs != 0)
      return copy_module(task, from, to);
  }
  if (from.opened || find_entry(to.dsname())) return copy_records(task, {from.path}, to, model_like(from));
  TRY(unlock(task, from.path, Right::Read));
  return create_file(task, to);
}

Result<> copy_group(Task& task, const FileInfo& from, const Path& to) {
  const auto generations = generations_of(from.path);
  auto target = look_up(to);
  if (!target || !target->is_group()) {
    if (generations.empty() || to.group().dsname() == from.path.dsname())
      return refuse({"THE GROUP IS EMPTY, OR HOLDS THE TARGET"});
    return copy_records(task, generations, to, {});
  }
  if (target->entry.limit != from.entry.limit) return refuse({"THE GROUPS DIFFER IN GEN"});
  for (const auto& path : generations) {
    auto generation = look_up(path);
    TRY(generation ? copy_file(task, *generation, {to.user, to.name, {}, path.generation}) : generation.error());
  }
  return Done{};
}

Result<> copy(Task& task, const Operands& operands) {
  auto source = path_of(task, operands.text("pathname1"), true), to = path_of(task, operands.text("pathname2"), true);
  TRY(source);
  TRY(to);
  if (source->title() == to->title()) return wrong("PATHNAME2", "IT IS THE SAME FILE AS PATHNAME1");
  TRY(unlock(task, *source, Right::Read));
  auto from = look_up(*source), old = look_up(*to);
  if (!from) return from.error();
  const bool has_data = old && old->pages_used != 0 && (to->member.empty() || find_member(to->dsname(), to->member));
  if (has_data && operands.is("WRITE", "NEW")) {
    if (!task.dialog || operands.is("DIALOG", "NO")) return fail(Message::AlreadyCataloged);
    if (!task.confirms(fail(Message::AskOverwrite, {to->title()}))) {
      task.say(Message::CopyWithdrawn);
      return Done{};
    }
  }
  if (auto copied = from->is_group() ? copy_group(task, *from, *to) : copy_file(task, *from, *to); !copied) {
    if (!old) (void)erase_file(*to, {});
    return copied;
  }
  if (to->user != task.user || to->generation != 0 || to->is_temporary() || !to->member.empty()) {
    task.warn_of_idle(operands, "SAME", "FOR THIS TARGET");
    return Done{};
  }
  if (!operands.has("SAME")) return Done{};
  auto made = look_up(*to);
  return made ? copy_protection(task, *from, *made) : made.error();
}

// A failure leaves no file locked or half written, so what remains to do is to see that each can be read.
Result<> verify(Task& task, const Operands& operands) {
  auto pattern = pattern_of(task, operands.text("pathname1"));
  if (!pattern) return pattern.error();
  const auto files = files_fitting(*pattern, true);
  if (files.empty()) return not_cataloged();
  for (const auto& file : files) {
    if (!file.opened || file.is_on_tape() || operands.is("REPAIR", "NO") ||
        !operands.says("SUPPORT", file.support(), true))
      continue;
    if (file.is_library()) {
      TRY(list_members(file.path.dsname()));
      continue;
    }
    FileReader reader;
    TRY(reader.open(task, file.path));
    for (auto record = reader.read(); !record.at_end(); record = reader.read()) TRY(record);
  }
  return Done{};
}

constexpr Text data_operands = "+pathname ~FCBTYPE=SAM|ISAM SPACE=? RECFORM=V|F ~STRIP=YES|NO RECSIZE=#1-136";

// The records are passed even if the command is wrong.
Result<> data(Task& task, const Operands& command) {
  auto& level = task.level();
  const auto first = level.next;
  Text closer;
  while (level.next < level.lines.size() && closer != "END" && closer != "DATA")
    closer = command_name(level.lines[level.next++]);
  const auto end = level.next - (closer == "END" || closer == "DATA");
  level.next = end + (closer == "END");
  auto operands = parse_operands(data_operands, normalized(command.raw));
  auto path = operands ? path_of(task, operands->text("pathname"), true) : operands.error();
  if (!path) return path.error();
  Allocation model;
  TRY(take_space(*operands, 0, model));
  const bool fixed = operands->is("RECFORM", "F");
  model.attributes =
      fixed ? Attributes{{}, card_attributes.format, static_cast<std::uint16_t>(operands->number("RECSIZE", 80)), 0}
            : usual_attributes;
  model.attributes.organization = Organization::Unknown;
  if (fixed)
    model.attributes.block_size =
        card_attributes.block_size / model.attributes.record_length * model.attributes.record_length;
  FileWriter writer;
  TRY(writer.open(task, *path, model));
  for (auto at = first; at < end; ++at)
    TRY(writer.write(level.lines[at].empty() ? " " : Text(level.lines[at]).substr(0, model.attributes.record_length)));
  TRY(writer.close());
  task.write_sysout(join({"/* REMARK ", right_aligned(decimal(end - first), 10), " RECORDS SPOOLED IN DATA FILE"}));
  task.warn_of_idle(*operands);
  if (!fixed) task.warn_of_idle(*operands, "RECSIZE", "WITHOUT RECFORM=F");
  return Done{};
}

Result<> end_without_data(Task&, const Operands&) { return refuse({"NO /DATA GOES WITH THIS /END"}); }

constexpr Command commands[] = {
    {"COPY", "+pathname1 +pathname2 SAME WRITE=REPLACE|NEW DIALOG=YES|NO ~BLKCTRL=IGNORE|CHECK", copy},
    {"DATA", data_operands, data, Command::takes_text | Command::only_in_batch},
    {"END", "", end_without_data},
    {"VERIFY", "+pathname1 ~pathname2 REPAIR=YES|ABS|NO|CHECK SUPPORT=PUBLIC|PRDISC", verify}};

}  // namespace

Commands copying_commands() { return commands; }

}  // namespace os::bs2000
