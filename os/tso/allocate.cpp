// ALLOCATE and FREE.
#include <algorithm>

#include "os/tso/monitor.h"

namespace os::tso {
namespace {

using enum Operand::Kind;
enum Group { status_group = 1, unit_group, disposition_group };

constexpr Operand allocate_syntax[] = {{Value, "DATASET", "DSNAME"},
                                       {Value, "FILE", "DDNAME"},
                                       {Flag, "DUMMY"},
                                       {Flag, "SYSOUT"},
                                       {Flag, "REUSE"},
                                       {Flag, "RELEASE"},
                                       {Flag, "OLD", {}, status_group},
                                       {Flag, "SHR", {}, status_group},
                                       {Flag, "MOD", {}, status_group},
                                       {Flag, "NEW", {}, status_group},
                                       {Value, "SPACE"},
                                       {Value, "DIR"},
                                       {Value, "VOLUME"},
                                       {Value, "UNIT"},
                                       {Flag, "TRACKS", {}, unit_group},
                                       {Flag, "CYLINDERS", {}, unit_group},
                                       {Value, "BLOCK", {}, unit_group},
                                       {Value, "AVBLOCK", {}, unit_group},
                                       {Value, "RECFM"},
                                       {Value, "LRECL"},
                                       {Value, "BLKSIZE"},
                                       {Value, "DSORG"},
                                       {Flag, "KEEP", {}, disposition_group},
                                       {Flag, "DELETE", {}, disposition_group},
                                       {Flag, "CATALOG", {}, disposition_group},
                                       {Flag, "UNCATALOG", {}, disposition_group},
                                       {Unsupported, "USING"},
                                       {Unsupported, "LIKE"},
                                       {Unsupported, "DEST"},
                                       {Unsupported, "HOLD"},
                                       {Unsupported, "LABEL"},
                                       {Unsupported, "POSITION"},
                                       {Unsupported, "ROUND"}};

constexpr Operand free_syntax[] = {{Value, "DATASET", "DSNAME"},
                                   {Value, "FILE", "DDNAME"},
                                   {Flag, "ALL"},
                                   {Flag, "KEEP", {}, disposition_group},
                                   {Flag, "DELETE", {}, disposition_group},
                                   {Flag, "CATALOG", {}, disposition_group},
                                   {Flag, "UNCATALOG", {}, disposition_group},
                                   {Unsupported, "ATTRLIST"},
                                   {Unsupported, "SYSOUT"},
                                   {Unsupported, "DEST"},
                                   {Unsupported, "HOLD"}};

Disposition disposition(const Operands& operands) {
  if (operands.has("KEEP")) return Disposition::Keep;
  if (operands.has("DELETE")) return Disposition::Delete;
  if (operands.has("CATALOG")) return Disposition::Catalog;
  return operands.has("UNCATALOG") ? Disposition::Uncatalog : Disposition::Default;
}

// The operand's values go to `fields` in order.
template <typename T>
Result<> set_numbers(const Operands& operands, std::string_view name, std::initializer_list<T*> fields,
                     std::uint32_t most) {
  const auto* field = fields.begin();
  for (const auto& text : operands.list(name)) {
    const auto number = parse_decimal(text);
    if (!number || *number > most || field == fields.end()) return refusal(message::invalid_value, name);
    **field++ = static_cast<T>(*number);
  }
  return Done{};
}

template <std::size_t Size>
Result<> set_name(const Operands& operands, std::string_view name, Name<Size>& field) {
  if (operands.list(name).size() > 1 || operands.one(name).size() > Size) return refusal(message::invalid_value, name);
  field = std::string_view(operands.one(name));
  return Done{};
}

Result<> set_attributes(const Operands& operands, Attributes& attributes) {
  TRY(set_numbers(operands, "LRECL", {&attributes.record_length}, 32760));
  TRY(set_numbers(operands, "BLKSIZE", {&attributes.block_size}, 32760));
  std::string format;
  for (const auto& letter : operands.list("RECFM")) format += letter;
  attributes.format = parse_record_format(format).value_or(0);
  if (!format.empty() && attributes.format == 0) return refusal(message::unsupported, "RECFM " + format);
  if (!operands.has("DSORG")) return Done{};
  if (operands.list("DSORG").size() > 1) return refusal(message::invalid_value, "DSORG");
  const auto organization = operands.one("DSORG");
  if (organization != "PS" && organization != "PO") return refusal(message::unsupported, "DSORG " + organization);
  attributes.organization = organization == "PO" ? Organization::Partitioned : Organization::Sequential;
  return Done{};
}

Result<Allocation> describe_request(const Operands& operands) {
  constexpr std::uint32_t most = 0xFFFFFF;
  Allocation request;
  TRY(set_name(operands, "FILE", request.ddname));
  TRY(set_name(operands, "VOLUME", request.volume));
  TRY(set_name(operands, "UNIT", request.unit));
  TRY(set_attributes(operands, request.attributes));
  TRY(set_numbers(operands, "SPACE", {&request.primary, &request.secondary}, most));
  TRY(set_numbers(operands, "DIR", {&request.directory_blocks}, most));
  request.block_length = request.attributes.block_size != 0 ? request.attributes.block_size : 8192;
  TRY(set_numbers(operands, operands.has("BLOCK") ? "BLOCK" : "AVBLOCK", {&request.block_length}, most));
  if (operands.has("BLOCK") && !operands.has("BLKSIZE"))
    TRY(set_numbers(operands, "BLOCK", {&request.attributes.block_size}, 32760));
  if (operands.has("SPACE")) {
    request.space_unit = operands.has("TRACKS")      ? SpaceUnit::Tracks
                         : operands.has("CYLINDERS") ? SpaceUnit::Cylinders
                                                     : SpaceUnit::Blocks;
  } else if (operands.has("TRACKS") || operands.has("CYLINDERS")) {
    return refusal(message::missing, "SPACE");
  }
  request.release = operands.has("RELEASE");
  request.normal = disposition(operands);
  request.medium = operands.has("DUMMY") ? Medium::Dummy : operands.has("SYSOUT") ? Medium::Sysout : Medium::DataSet;
  const bool looks_new = operands.has("SPACE") || operands.has("DIR") || !operands.has("DATASET");
  request.status = operands.has("SHR")                                          ? Status::Shared
                   : operands.has("MOD")                                        ? Status::Modify
                   : operands.has("NEW") || (looks_new && !operands.has("OLD")) ? Status::New
                                                                                : Status::Old;
  return request;
}

Result<Name<8>> allocate_one(Monitor& monitor, Allocation request, const std::string& text) {
  if (text == "*") {
    request.medium = monitor.foreground ? Medium::Terminal : Medium::Sysout;
  } else if (!text.empty()) {
    auto name = monitor.data_set_name(text);
    if (!name) return name.error();
    request.dsname = std::string_view(name->name);
    request.member = std::string_view(name->member);
    if (request.normal == Disposition::Default && (request.status == Status::New || request.status == Status::Modify))
      request.normal = Disposition::Catalog;
  }
  auto ddname = allocate(request);
  if (!ddname)
    return refusal(ddname.error().cause == Cause::NotFound ? message::not_in_catalog : message::not_allocated,
                   ddname.error().text);
  return ddname;
}

Result<ReturnCode> allocate_files(Monitor& monitor, const Operands& operands) {
  if (!operands.has("DATASET") && !operands.has("FILE")) return refusal(message::missing, "DATASET OR FILE");
  if (operands.has("SYSOUT") && operands.has("DATASET")) return refusal(message::unsupported, "SYSOUT WITH DATASET");
  auto request = describe_request(operands);
  if (!request) return request.error();
  if (operands.has("REUSE")) (void)unallocate(request->ddname.view());
  for (const auto& text : operands.has("DATASET") ? operands.list("DATASET") : std::vector<std::string>(1)) {
    auto ddname = allocate_one(monitor, *request, text);
    if (!ddname) {
      if (request->concatenate) (void)unallocate(request->ddname.view());
      return ddname.error();
    }
    request->ddname = *ddname;
    request->concatenate = true;
  }
  return 0U;
}

Result<ReturnCode> free_files(Monitor& monitor, const Operands& operands) {
  if (!operands.has("DATASET") && !operands.has("FILE") && !operands.has("ALL"))
    return refusal(message::missing, "DATASET OR FILE");
  ReturnCode code = 0;
  const auto report = [&](std::string_view text) {
    monitor.say(message::not_freed, text);
    code = failure;
  };
  auto files = operands.list("FILE");
  const auto held = allocations();
  const auto add_file = [&](const Allocation& allocation) {
    if (std::ranges::find(files, allocation.ddname.view()) == files.end()) files.emplace_back(allocation.ddname.view());
  };
  for (const auto& text : operands.list("DATASET")) {
    auto name = monitor.data_set_name(text);
    if (!name) return name.error();
    const auto named = [&](const Allocation& allocation) {
      return allocation.dsname.view() == name->name &&
             (name->member.empty() || allocation.member.view() == name->member);
    };
    if (std::ranges::none_of(held, named)) report(join({"DATA SET ", name->name, " IS NOT ALLOCATED"}));
    for (const auto& allocation : held) {
      if (named(allocation)) add_file(allocation);
    }
  }
  for (const auto& allocation : held) {
    if (operands.has("ALL") && !allocation.ddname.view().starts_with("SYSTS")) add_file(allocation);
  }
  for (const auto& file : files) {
    if (auto freed = unallocate(file, disposition(operands)); !freed) report(freed.error().text);
  }
  return code;
}

}  // namespace

const Command allocate_command{"ALLOCATE", "ALLOC", allocate_syntax, allocate_files};
const Command free_command{"FREE", "UNALLOC", free_syntax, free_files};

}  // namespace os::tso
