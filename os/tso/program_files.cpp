#include "os/tso/program_files.h"

#include "os/tso/commands.h"

namespace os::tso {
namespace {

Allocation new_space(bool library, Attributes attributes) {
  Allocation request;
  request.attributes = attributes;
  request.space_unit = SpaceUnit::Tracks;
  request.primary = 5;
  request.secondary = 45;
  request.directory_blocks = library ? 10 : 0;
  return request;
}

Allocation existing(Status status) {
  Allocation request;
  request.status = status;
  return request;
}

Result<> show(Session& session, std::string_view ddname) {
  OpenFile file;
  if (!file.open(ddname, Access::Read)) return Done{};  // The program has not written it.
  const std::size_t control = file.attributes().format & recfm::control ? 1 : 0;
  for (auto line = file.read(); !line.at_end(); line = file.read()) {
    TRY(line);
    TRY(check_attention());
    session.write_line(without_trailing_blanks(line->erase(0, control)));
  }
  return Done{};
}

}  // namespace

CalledFiles::~CalledFiles() {
  for (const auto& [ddname, role] : held_)
    (void)unallocate(ddname.view(), role == Role::Created ? Disposition::Delete : Disposition::Default);
}

Result<> CalledFiles::add(std::string_view file, const Value& name, Allocation request, Role role) {
  request.concatenate = ddnames.actual(file) != file;
  if (request.concatenate) request.ddname = ddnames.actual(file);
  request.dsname = std::string_view(name.text);
  request.member = std::string_view(name.member);
  auto ddname = allocate_or_explain(request);
  TRY(ddname);
  ddnames.set(file, ddname->view());
  if (!request.concatenate) held_.push_back({*ddname, role});
  return Done{};
}

Result<> CalledFiles::add_input(std::string_view file, const Value& name) {
  TRY(OpenFile().open(name, Access::Read));
  return add(file, name, existing(Status::Shared));
}

Result<> CalledFiles::add_library(std::string_view file, const Value& name) {
  if (auto info = describe(name.text); info && info->attributes.organization != Organization::Partitioned)
    return refusal("% IS NOT PARTITIONED", {name.text});
  return add(file, name, existing(Status::Shared));
}

// It is written through an allocation of their own, since a concatenation can only be read.
Result<> CalledFiles::add_written(std::string_view file, OpenFile& output) {
  auto ddname = allocate_or_explain(new_space(false, attributes_for_type("TEXT")));
  TRY(ddname);
  held_.push_back({*ddname, Role::Plain});
  const auto written = *allocation_of(ddname->view());
  auto request = existing(Status::Old);
  request.volume = written.volume;
  TRY(add(file, data_set_named(written.dsname.view()), request));
  return output.open(ddname->view(), Access::Write);
}

Result<> CalledFiles::add_output(std::string_view file, const Value& name, Attributes attributes) {
  if (name.text == "*") return add(file, {}, new_space(false, attributes), Role::Shown);
  auto info = describe(name.text);
  if (!info) {
    auto request = new_space(name.has_member(), attributes);
    request.normal = Disposition::Catalog;
    return add(file, name, request, Role::Created);
  }
  const bool partitioned = info->attributes.organization == Organization::Partitioned;
  if (partitioned != name.has_member())
    return refusal(partitioned ? "% IS PARTITIONED, SO NAME A MEMBER" : "% IS NOT PARTITIONED", {name.text});
  auto request = existing(partitioned ? Status::Shared : Status::Old);
  request.attributes = attributes;
  return add(file, name, request);
}

Result<> CalledFiles::add_temporary(std::string_view file, Attributes attributes) {
  return add(file, {}, new_space(attributes.organization == Organization::Partitioned, attributes));
}

Result<> CalledFiles::finish(Session& session) {
  for (auto& held : held_) {
    if (held.role == Role::Created) held.role = Role::Plain;
  }
  for (const auto& [ddname, role] : held_) {
    if (role == Role::Shown) TRY(show(session, ddname.view()));
  }
  return Done{};
}

Result<ReturnCode> ProgramFiles::run(std::string_view program, std::string_view parm) {
  auto code = code_of(mode, program, call_utility(program, parm, ddnames));
  TRY(code);
  TRY(finish(mode));
  return code;
}

Result<Value> output_name(Mode& mode, const Value& given, const Value& input, std::string_view type) {
  auto name = given;
  if (name.text.empty()) {
    auto stem = input.text == "*" ? "." : join({".", input.text, "."});
    for (const std::string_view last : {".ASM.", ".OBJ.", ".LOAD."}) {
      if (stem.ends_with(last)) stem.resize(stem.size() - last.size() + 1);
    }
    if (const auto prefix = mode.prefix(); !prefix.empty() && !stem.starts_with(join({".", prefix, "."}))) {
      const auto second = stem.find('.', 1);
      stem = "." + prefix + stem.substr(second >= stem.size() - 1 ? 0 : second);
    }
    name.text = join({stem, type}).substr(1);
  }
  if (name.text.size() > 44) return refusal(message::invalid_name, {name.text, "IT HAS MORE THAN 44 CHARACTERS"});
  return name;
}

std::string given_keywords(const Operands& operands, std::string_view names) {
  std::string given;
  for (const auto& word : words(names)) {
    if (operands.has(word)) given += "," + word;
  }
  return given;
}

}  // namespace os::tso
