#include "os/tso/clist_data_sets.h"

#include "disks/vtoc.h"
#include "os/services/protection.h"
#include "os/tso/files.h"

namespace os::tso {
namespace {

// By what may be done without a password.
constexpr const char* guards[] = {"READ", "WRITE", "NONE"};

// These never show a message or ask.
class Silent final : public Session {
 public:
  void write_line(std::string_view) override {}
  void tell(std::string_view message) override { told = message.substr(0, message.find('\n')); }
  std::string prefix() override { return std::string(profile().prefix.view()); }

  std::string told;
};

constexpr Operand syntax[] = {positional("NAME", form::text(), {}),
                              keyword("VOLUME", form::word(6), {}),
                              keyword("FILE", {}),
                              keyword("PREALLOC", {}),
                              keyword("DIRECTORY", {}).in(1),
                              keyword("NODIRECTORY", {}).in(1),
                              keyword("RECALL", {}),
                              keyword("NORECALL", {}),
                              keyword("SMSINFO", {}),
                              keyword("NOSMSINFO", {})};
constexpr auto name_form = form::data_set(allow::member | allow::generation);

// &SYSREASON
enum Reason : unsigned { Normal = 0, Syntax = 1, NotAllocated = 2, NotOnDisk = 3, NotCataloged = 5, NoLabel = 24 };

std::string date_of(Date date) { return date ? join({decimal(date.year), "/", decimal(date.day, 3)}) : "0"; }

void add_facts(const DataSetInfo& info, bool directory, std::vector<clist::Setting>& settings) {
  const bool cylinders = info.space_unit == SpaceUnit::Cylinders;
  const auto in_units = [&](std::uint32_t tracks) {
    return decimal(cylinders ? (tracks + info.tracks_per_cylinder - 1) / info.tracks_per_cylinder : tracks);
  };
  const auto& attributes = info.attributes;
  settings.insert(settings.end(),
                  {{"SYSDSNAME", std::string(info.dsname.view())},
                   {"SYSVOLUME", std::string(info.volume.view())},
                   {"SYSUNIT", hexadecimal(info.device_type, 4)},
                   {"SYSDSORG", std::string(attributes.organization == Organization::Unknown
                                                ? "???"
                                                : organization_text(attributes.organization))},
                   {"SYSRECFM", attributes.format == 0 ? "??????" : record_format_text(attributes.format)},
                   {"SYSLRECL", decimal(attributes.record_length)},
                   {"SYSBLKSIZE", decimal(attributes.block_size)},
                   {"SYSKEYLEN", decimal(from_bytes<hw::Format1Dscb>(bytes_of(info.format1)).key_length)},
                   {"SYSALLOC", in_units(info.tracks)},
                   {"SYSUSED", in_units(info.tracks_used)},
                   {"SYSPRIMARY", in_units(info.first_extent_tracks)},
                   {"SYSSECONDS", decimal(info.secondary)},
                   {"SYSUNITS", cylinders ? "CYLINDER" : "TRACK"},
                   {"SYSEXTENTS", decimal(info.extents)},
                   {"SYSCREATE", date_of(info.created)},
                   {"SYSREFDATE", date_of(info.referenced)},
                   {"SYSEXDATE", date_of(info.expires)},
                   {"SYSPASSWORD", guards[static_cast<unsigned>(right_without_password(info.dsname.view()))]},
                   {"SYSRACFA", "NONE"},
                   {"SYSTRKSCYL", decimal(info.tracks_per_cylinder)},
                   {"SYSBLKSTRK", decimal(info.blocks_per_track)}});
  directory = directory && attributes.organization == Organization::Partitioned;
  settings.push_back({"SYSADIRBLK", directory ? decimal(info.directory_blocks) : ""});
  settings.push_back({"SYSUDIRBLK", directory ? decimal(info.directory_blocks_used) : ""});
  settings.push_back({"SYSMEMBERS", directory ? decimal(info.members) : ""});
}

Reason look_up(std::string_view text, Silent& session, std::vector<clist::Setting>& settings) {
  auto operands = parse_operands(syntax, text, session);
  if (!operands) {
    session.report(operands.error());
    return Syntax;
  }
  const auto& given = operands->value("NAME");
  DataSetPlace place({}, operands->text("VOLUME"));
  if (operands->has("FILE")) {
    const auto allocation = allocation_of(upper_case(given.text));
    session.told = join({"FILE ", given.text, " IS NOT ALLOCATED TO A DATA SET"});
    if (!allocation || allocation->medium != Medium::DataSet) return allocation ? NotOnDisk : NotAllocated;
    place = {allocation->dsname.view(), allocation->volume.view()};
  } else {
    auto name = parse_value(name_form, given.quoted ? "'" + given.text + "'" : given.text, session);
    if (name) name = absolute_name(*name);
    if (!name) session.told = name.error().text;
    if (!name) return Syntax;
    place.dsname = std::string_view(name->text);
  }
  auto info = describe(place);
  session.told = info ? "" : info.error().text;
  if (!info && info.failed_with(Cause::NotFound))
    return place.volume.empty() && !find_entry(place.dsname.view()) ? NotCataloged : NoLabel;
  if (!info) return info.failed_with(Cause::Invalid) ? NotOnDisk : NotAllocated;
  add_facts(*info, operands->has("DIRECTORY"), settings);
  if (operands->has("SMSINFO")) {
    const bool library = info->attributes.organization == Organization::Partitioned;
    settings.insert(
        settings.end(),
        {{"SYSDSSMS", library ? "PDS" : "SEQ"}, {"SYSDATACLASS", ""}, {"SYSSTORCLASS", ""}, {"SYSMGMTCLASS", ""}});
  }
  return Normal;
}

}  // namespace

std::string state_of_data_set(std::string_view text) {
  if (text.empty()) return "MISSING DATASET NAME";
  Silent session;
  auto name = parse_value(name_form, text, session);
  if (!name) return join({"INVALID DATASET NAME, ", text});
  name = absolute_name(*name);
  if (!name) return "DATASET NOT FOUND";
  auto info = describe(name->text);
  if (info.failed_with(Cause::NotFound)) return "DATASET NOT FOUND";
  if (!info) return info.failed_with(Cause::NotAuthorized) ? "PROTECTED DATASET" : "ERROR PROCESSING REQUESTED DATASET";
  if (HeldDataSet().hold(*name).failed_with(Cause::InUse)) return "UNAVAILABLE DATASET";
  if (name->member.empty()) return "OK";
  if (info->attributes.organization != Organization::Partitioned)
    return "MEMBER SPECIFIED, BUT DATASET IS NOT PARTITIONED";
  return find_member(name->text, name->member) ? "OK" : "MEMBER NOT FOUND";
}

unsigned facts_of_data_set(std::string_view operands, std::vector<clist::Setting>& settings) {
  constexpr unsigned severe = 16;
  Silent session;
  const Reason reason = look_up(operands, session, settings);
  settings.push_back({"SYSREASON", decimal(reason, 4)});
  settings.push_back(
      {"SYSMSGLVL1", reason == Normal ? "" : "IKJ58400I LISTDSI FAILED. SEE REASON CODE IN VARIABLE SYSREASON."});
  settings.push_back({"SYSMSGLVL2", session.told});
  return reason == Normal ? 0 : severe;
}

}  // namespace os::tso
