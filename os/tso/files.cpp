#include "os/tso/files.h"

#include "os/services/protection.h"

namespace os::tso {
namespace {

bool has_descriptive_qualifier(std::string_view name) {
  return is_one_of(name.substr(name.rfind('.') + 1),
                   "ASM CLIST CNTL COBOL DATA FORT LINKLIST LIST LOAD LOADLIST OBJ OUTLIST PLI TESTLIST TEXT VSBASIC");
}

}  // namespace

Result<Name<8>> allocate_or_explain(const Allocation& request) {
  auto ddname = allocate(request);
  if (ddname) return ddname;
  const auto name = request.dsname.view();
  const auto& [cause, text, abend] = ddname.error();
  if (cause == Cause::InUse && !name.empty()) return Error{cause, message_text(message::in_use, {name, text})};
  if (cause == Cause::NotFound && !name.empty() && request.status != Status::New && request.volume.empty() &&
      !find_entry(name))
    return Error{cause, message_text(message::not_in_catalog, {name})};
  const auto object = name.empty() ? join({"FILE ", request.ddname.view()}) : join({"DATA SET ", name});
  return Error{cause, message_text(message::not_allocated, {trimmed(object), text})};
}

Result<Allocation> allocation_like(std::string_view dsname) {
  auto info = describe(dsname);
  if (!info) return find_entry(dsname) ? info.error() : refusal(message::not_in_catalog, {dsname});
  Allocation model;
  model.attributes = info->attributes;
  model.space_unit = info->space_unit;
  const auto per_unit = info->space_unit == SpaceUnit::Cylinders ? info->tracks_per_cylinder : 1;
  model.primary = (info->tracks + per_unit - 1) / per_unit;
  model.secondary = info->secondary;
  model.directory_blocks = info->directory_blocks;
  return model;
}

Result<std::uint8_t> record_format_of(const std::vector<Value>& letters) {
  std::string text;
  for (const auto& letter : letters) text += letter.text;
  if (const auto format = parse_record_format(text)) return *format;
  return refusal(message::unsupported, {"RECFM " + text});
}

Result<> complete_pair(Value& from, Value& to, Session& session) {
  const auto typed = from.text.size();
  TRY(complete_name(from, session));
  if (to.text.empty()) to.text = from.text;
  if (const auto added = from.text.substr(typed);
      !to.quoted && !to.text.ends_with(added) && !has_descriptive_qualifier(to.text) && !find_entry(to.text))
    to.text += added;
  if (to.text.size() <= 44) return Done{};
  return refusal(message::invalid_name, {to.text, "IT HAS MORE THAN 44 CHARACTERS"});
}

Value as_cataloged(Value name, std::initializer_list<std::string_view> endings) {
  if (name.quoted || name.text == "*" || find_entry(name.text)) return name;
  const auto stem = name.text.substr(0, name.text.rfind('.'));
  for (const auto ending : endings) {
    if (!find_entry(join({stem, ending}))) continue;
    name.text = join({stem, ending});
    break;
  }
  return name;
}

Result<char> sysout_class(const Operands& operands, char otherwise) {
  const auto& text = operands.text("SYSOUT");
  if (text.empty()) return otherwise;
  if (text == "*" || is_class(text[0])) return text[0];
  return refusal(message::invalid_value, {"SYSOUT", text, "A CLASS IS A LETTER, A DIGIT OR *"});
}

void open_with(Session& session, std::string_view dsname, std::string_view password) {
  if (auto offered = offer_password(dsname, password); offered.failed_with(Cause::NotFound)) {
    session.say(message::no_effect, {"THE PASSWORD", offered.error().text});
  } else if (!offered) {
    session.report(offered.error());
  }
}

Result<Value> absolute_name(Value name) {
  if (!is_relative_generation(name.member)) return name;
  auto generation = generation_name(name.text, std::exchange(name.member, {}));
  if (!generation) return generation.error();
  name.text = *generation;
  return name;
}

HeldDataSet::~HeldDataSet() {
  if (!ddname_.empty()) (void)unallocate(ddname(), created_ ? Disposition::Delete : Disposition::Default);
}

Result<> HeldDataSet::take(const Value& name, Allocation request) {
  request.dsname = std::string_view(name.text);
  if (is_relative_generation(name.member)) request.member = std::string_view(name.member);
  auto ddname = allocate_or_explain(request);
  if (!ddname) return ddname.error();
  ddname_ = *ddname;
  created_ = request.status == Status::New;
  return Done{};
}

Result<> HeldDataSet::hold(const Value& name, Status status) {
  Allocation request;
  request.status = status;
  return take(name, request);
}

Result<> HeldDataSet::create(const Value& name, Allocation model) {
  model.status = Status::New;
  model.normal = Disposition::Catalog;
  return take(name, model);
}

OpenFile::~OpenFile() {
  if (file_) discard(*file_);
}

Result<> OpenFile::open(std::string_view ddname, Access access, std::string_view member, Attributes defaults) {
  auto file = os::open(ddname, access, member, defaults);
  if (!file) return file.error();
  file_ = *file;
  return Done{};
}

Result<> OpenFile::open(const Value& name, Access access, Attributes defaults) {
  const std::string_view member = name.has_member() ? name.member : std::string_view();
  TRY(data_set_.hold(name, access == Access::Read || !member.empty() ? Status::Shared : Status::Old));
  if (name.member.empty()) {
    if (auto info = describe(name.text); info && info->attributes.organization == Organization::Partitioned)
      return refusal("% IS PARTITIONED, SO NAME A MEMBER", {name.text});
  }
  return open(data_set_.ddname(), access, member, defaults);
}

Result<> OpenFile::close(std::string_view user_data) { return os::close(*std::exchange(file_, {}), user_data); }

Result<> Listing::open(std::string_view ddname, std::uint16_t default_record_length) {
  return file_.open(
      ddname, Access::Write, {},
      {Organization::Sequential, recfm::variable | recfm::blocked | recfm::asa, default_record_length, 0});
}

Result<> Listing::write(std::string_view line, char control) {
  if (!file_) return Done{};
  const std::size_t control_length = file_.attributes().format & recfm::asa ? 1 : 0;
  const auto width = std::max<std::size_t>(longest_record(file_.attributes()), control_length + 1) - control_length;
  do {
    const auto piece = line.substr(0, width);
    TRY(file_.write(join({{&control, control_length}, piece})));
    line.remove_prefix(piece.size());
    control = ' ';
  } while (!line.empty());
  return Done{};
}

}  // namespace os::tso
