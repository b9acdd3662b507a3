// IKJDAIR, and IKJEFF18, which explains its failures and those of SVC 99.
#include <algorithm>

#include "os/tso/routines/routines.h"

namespace os::tso {
namespace {

constexpr ReturnCode invalid = 4, catalog_error = 8, allocation_error = 12, file_in_use = 20, not_allocated = 28,
                     area_too_small = 40;

enum class EntryCode : std::uint16_t {
  Search = 0x00,
  Locate = 0x04,
  DataSet = 0x08,
  Concatenate = 0x0C,
  Separate = 0x10,
  Qualifiers = 0x14,
  Free = 0x18,
  Terminal = 0x1C,
  FileOrDataSet = 0x24,
  List = 0x28,
  MarkNotInUse = 0x2C,
  Sysout = 0x30,
  Attributes = 0x34
};

// SVC 99's, which IKJDAIR gives too.
namespace reason {
constexpr std::uint16_t data_set_in_use = 0x0210, invalid_parameter = 0x035C, file_in_use = 0x0410, file_open = 0x0420,
                        no_file = 0x0438, no_data_set = 0x0440, no_attribute_list = 0x0454, not_cataloged = 0x1708,
                        duplicate_name = 0x4704, no_space = 0x4714;
}

struct DairList {
  std::uint32_t pscb, block;
};

struct BlockHead {
  std::uint16_t entry_code;
  std::uint8_t flags, reserved;
  std::uint16_t allocation_code, catalog_code;
};

namespace control {
constexpr std::uint8_t space = 0xC0, tracks = 0x80, blocks = 0x40, prefixed = 0x20, release = 0x10, permanent = 0x08,
                       dummy = 0x04, attribute_list = 0x02;
}

// What entry codes 08, 24 and 30 share.
struct SpaceBlock {
  BlockHead head;
  std::uint32_t dsname;
  Name<8> ddname, unit, volume;
  std::uint32_t block_length, primary, secondary;
};

struct DataSetBlock {
  SpaceBlock space;
  std::uint32_t directory_blocks;
  Name<8> member, password;
  std::uint8_t status, normal, abnormal, control, reserved[3];
  Organization organization;
  Name<8> attributes;
};
static_assert(sizeof(DataSetBlock) == 84);

struct SysoutBlock {
  SpaceBlock space;
  Name<8> writer;
  Name<4> form;
  char output_class[2];
  std::uint8_t reserved, control;
  Name<8> attributes;
};

struct TerminalBlock {
  std::uint8_t head[7], control;
  Name<8> ddname, attributes;
};

struct SearchBlock {
  static constexpr std::uint8_t permanent = 0x08, allocated = 0x02, terminal = 0x01;

  std::uint8_t code[2], flags, reserved;
  std::uint32_t dsname;
  Name<8> ddname;
  std::uint8_t control, unused[2];
  Organization organization;
};

struct LocateBlock {
  static constexpr std::uint8_t cataloged = 0x04;

  BlockHead head;
  std::uint32_t dsname;
  std::uint8_t control, unused[2];
  Organization organization;
};

struct QualifiersBlock {
  std::uint32_t head, dsname, area;
  std::uint8_t control;
};

struct FreeBlock {
  BlockHead head;
  std::uint32_t dsname;
  Name<8> ddname, member;
  char output_class[2];
  std::uint8_t disposition, control;
};

// The requests' addresses follow.
struct ListBlock {
  std::uint16_t entry_code, count;
  std::uint32_t failed;
};

struct AttributesBlock {
  static constexpr std::uint8_t found = 0x80, search = 0x80, add = 0x40;

  std::uint8_t head[6], control, reserved;
  Name<8> name;
  std::uint32_t attributes;
};

struct AttributeFields {
  std::uint8_t unused[36], format, options;
  std::uint16_t block_size, record_length;
};

// Programs leave zeros or blanks in what they do not give.
template <std::size_t Size = 8>
Name<Size> given(Name<8> name) {
  return name.characters[0] == 0 ? std::string_view() : name.view();
}

Disposition disposition_of(std::uint8_t bits) {
  return bits & 8   ? Disposition::Keep
         : bits & 4 ? Disposition::Delete
         : bits & 2 ? Disposition::Catalog
         : bits & 1 ? Disposition::Uncatalog
                    : Disposition::Default;
}

Organization organization_of(std::string_view dsname) {
  auto info = describe(dsname);
  return info ? info->attributes.organization : Organization::Unknown;
}

class Request {
 public:
  Request(Program& program, std::uint32_t block) : program_(program), block_(block) {}

  ReturnCode perform(bool may_be_list) {
    const auto code = load<EntryCode>();
    if (code != EntryCode::List) set(offsetof(BlockHead, flags), std::uint8_t{0});
    if (program_.failed()) return invalid;
    switch (code) {
      case EntryCode::Search:
        return search();
      case EntryCode::Locate:
        return locate();
      case EntryCode::DataSet:
      case EntryCode::FileOrDataSet:
        return allocate_data_set(code == EntryCode::FileOrDataSet);
      case EntryCode::Concatenate:
        return concatenate();
      case EntryCode::Separate:
        return separate();
      case EntryCode::Qualifiers:
        return list_qualifiers();
      case EntryCode::Free:
        return free();
      case EntryCode::Terminal:
        return allocate_terminal();
      case EntryCode::List:
        if (may_be_list) return perform_list();
        return invalid;
      case EntryCode::MarkNotInUse:
        return 0;  // Nothing is marked in use.
      case EntryCode::Sysout:
        return allocate_sysout();
      case EntryCode::Attributes:
        return attribute_list();
      default:
        program_.allocation_failure = message_text(
            message::unsupported, {"IKJDAIR ENTRY CODE " + hexadecimal(static_cast<std::uint16_t>(code), 2)});
        program_.mode.tell(program_.allocation_failure);
        return invalid;
    }
  }

 private:
  template <typename T>
  T load() {
    return program_.load<T>(block_);
  }
  template <typename T>
  void set(std::size_t offset, const T& value) {
    program_.store(block_ + offset, bytes_of(value));
  }

  std::string dsname_at(std::uint32_t address, std::uint8_t control) {
    if (is_null(address)) return {};
    const auto name =
        program_.bytes_at(address + 2, std::min<std::uint16_t>(program_.load<std::uint16_t>(address), 44));
    const auto prefix = control & control::prefixed ? program_.mode.prefix() : "";
    return join({prefix, prefix.empty() ? "" : ".", trimmed(name)});
  }

  ReturnCode refuse(ReturnCode code, std::uint16_t reason, std::string_view why) {
    set(offsetof(BlockHead, allocation_code), reason);
    if (code == catalog_error) set(offsetof(BlockHead, catalog_code), std::uint16_t{8});
    program_.allocation_failure = why;
    return code;
  }
  ReturnCode refuse(const Error& error) {
    const auto cause = error.cause;
    if (cause == Cause::NotFound) return refuse(catalog_error, reason::not_cataloged, error.text);
    return refuse(allocation_error,
                  cause == Cause::InUse     ? reason::data_set_in_use
                  : cause == Cause::Exists  ? reason::duplicate_name
                  : cause == Cause::NoSpace ? reason::no_space
                                            : reason::invalid_parameter,
                  error.text);
  }
  ReturnCode refuse_absent(std::string_view name) {
    return refuse(not_allocated, reason::no_file, message_text(message::not_freed, {name, "IT IS NOT ALLOCATED"}));
  }

  ReturnCode search() {
    const auto block = load<SearchBlock>();
    const auto dsname = dsname_at(block.dsname, block.control);
    for (const auto& each : allocations()) {
      if (dsname.empty() ? each.ddname != block.ddname : each.dsname.view() != dsname) continue;
      const bool lasts = std::ranges::count(program_.files_to_free, each.ddname) == 0;
      set<std::uint8_t>(offsetof(SearchBlock, flags), SearchBlock::allocated | lasts * SearchBlock::permanent |
                                                          (each.medium == Medium::Terminal) * SearchBlock::terminal);
      set(offsetof(SearchBlock, organization), organization_of(each.dsname.view()));
    }
    return 0;
  }

  ReturnCode locate() {
    const auto block = load<LocateBlock>();
    const auto dsname = dsname_at(block.dsname, block.control);
    const bool allocated = std::ranges::count(allocations(), Name<44>(dsname), &Allocation::dsname) != 0;
    if (!allocated && !find_entry(dsname))
      return refuse(catalog_error, 0, message_text(message::not_in_catalog, {dsname}));
    set(offsetof(BlockHead, flags), allocated ? SearchBlock::allocated : LocateBlock::cataloged);
    set(offsetof(LocateBlock, organization), organization_of(dsname));
    return 0;
  }

  ReturnCode list_qualifiers() {
    const auto block = load<QualifiersBlock>();
    const auto dsname = dsname_at(block.dsname, block.control);
    std::string names;
    for (const auto& entry : list_catalog(dsname)) {
      const auto rest = entry.dsname.view().substr(std::min(dsname.size(), entry.dsname.view().size()));
      const auto name = padded(rest.substr(!rest.empty(), rest.find('.', 1) - 1), 8);
      if (!rest.empty() && !names.ends_with(name)) names += name;
    }
    if (names.empty()) return refuse(catalog_error, 0, message_text(message::not_in_catalog, {dsname}));
    if (names.size() + sizeof(LineHeader) > program_.load<LineHeader>(block.area).length) return area_too_small;
    program_.store(block.area + 2, join({bytes_of<std::uint16_t>(names.size() + sizeof(LineHeader)), names}));
    return 0;
  }

  ReturnCode allocate(Allocation request, std::uint8_t control, Name<8> list_name, std::size_t ddname_offset) {
    auto& temporary = program_.files_to_free;
    if (control & control::dummy) request.medium = Medium::Dummy;
    if (control & control::attribute_list) {
      const auto list = allocation_of(list_name.view());
      if (!list)
        return refuse(allocation_error, reason::no_attribute_list,
                      message_text(message::not_allocated, {"FILE", "ITS ATTRIBUTE LIST IS NOT DEFINED"}));
      request.attributes = list->attributes;
    }
    if (program_.failed()) return invalid;
    if (std::erase(temporary, request.ddname) != 0) (void)unallocate(request.ddname.view());
    if (!request.ddname.empty() && allocation_of(request.ddname.view()))
      return refuse(file_in_use, reason::file_in_use, message_text(message::file_in_use, {request.ddname.view()}));
    auto ddname = allocate_or_explain(request);
    if (!ddname) return refuse(ddname.error());
    set(ddname_offset, *ddname);
    if (!(control & control::permanent)) temporary.push_back(*ddname);
    return 0;
  }

  ReturnCode allocate_data_set(bool unless_allocated) {
    const auto block = load<DataSetBlock>();
    const auto& space = block.space;
    const auto dsname = dsname_at(space.dsname, block.control);
    if (const auto known = allocation_of(space.ddname.view()); known && unless_allocated) {
      set(offsetof(DataSetBlock, organization), organization_of(known->dsname.view()));
      return 0;
    }
    if (dsname.size() > 44)
      return refuse(allocation_error, reason::invalid_parameter,
                    message_text(message::invalid_name, {dsname, "IT IS TOO LONG"}));
    Allocation request;
    request.ddname = given(space.ddname);
    if (dsname == "*") {
      request.medium = Medium::Terminal;
    } else {
      request.dsname = std::string_view(dsname);
    }
    if (const auto password = given(block.password); !password.empty())
      open_with(program_.mode, dsname, password.view());
    request.member = given(block.member);
    request.unit = given(space.unit);
    request.volume = given<6>(space.volume);
    request.status = block.status & 8                     ? Status::Shared
                     : block.status & 2                   ? Status::Modify
                     : block.status & 4 || dsname.empty() ? Status::New
                                                          : Status::Old;
    request.normal = disposition_of(block.normal);
    request.abnormal = disposition_of(block.abnormal);
    const auto unit = block.control & control::space;
    request.space_unit = unit == 0                 ? SpaceUnit::Default
                         : unit == control::tracks ? SpaceUnit::Tracks
                         : unit == control::blocks ? SpaceUnit::Blocks
                                                   : SpaceUnit::Cylinders;
    request.block_length = space.block_length;
    request.primary = space.primary;
    request.secondary = space.secondary;
    request.directory_blocks = block.directory_blocks;
    request.release = block.control & control::release;
    const auto code = allocate(request, block.control, block.attributes, offsetof(SpaceBlock, ddname));
    if (code == 0) set(offsetof(DataSetBlock, organization), organization_of(dsname));
    return code;
  }

  ReturnCode allocate_terminal() {
    const auto block = load<TerminalBlock>();
    Allocation request;
    request.ddname = given(block.ddname);
    request.medium = Medium::Terminal;
    return allocate(request, block.control, block.attributes, offsetof(TerminalBlock, ddname));
  }

  ReturnCode allocate_sysout() {
    const auto block = load<SysoutBlock>();
    Allocation request;
    request.ddname = given(block.space.ddname);
    request.medium = Medium::Sysout;
    request.internal_reader = block.writer.view() == "INTRDR";
    if (is_class(block.output_class[0])) request.sysout_class = block.output_class[0];
    if (!request.internal_reader && !given(block.writer).empty())
      return refuse(allocation_error, reason::invalid_parameter,
                    message_text(message::unsupported, {"AN EXTERNAL WRITER"}));
    return allocate(request, block.control, block.attributes, offsetof(SpaceBlock, ddname));
  }

  // The others stay allocated, and their data sets go behind the first.
  ReturnCode concatenate() {
    const auto names = block_ + sizeof(BlockHead) + 4;
    const auto first = program_.load<Name<8>>(names);
    for (unsigned index = 0, count = program_.load<std::uint16_t>(block_ + sizeof(BlockHead)); index < count; ++index) {
      const auto name = program_.load<Name<8>>(names + 8 * index);
      auto request = allocation_of(name.view());
      if (!request)
        return refuse(not_allocated, reason::no_file,
                      message_text(message::not_allocated, {name.view(), "SO IT CANNOT BE CONCATENATED"}));
      request->ddname = first;
      request->concatenate = true;
      request->status = Status::Shared;
      request->normal = request->abnormal = Disposition::Keep;
      if (auto added = index == 0 ? first : allocate_or_explain(*request); !added) return refuse(added.error());
    }
    return 0;
  }

  ReturnCode separate() {
    const auto name = program_.load<Name<8>>(block_ + sizeof(BlockHead));
    auto first = allocation_of(name.view());
    if (!first) return refuse_absent(name.view());
    if (std::ranges::count(allocations(), name, &Allocation::ddname) == 1) return 0;
    if (auto freed = unallocate(name.view(), Disposition::Keep); !freed) return refuse(freed.error());
    if (first->status == Status::New) first->status = Status::Old;
    auto again = allocate_or_explain(*first);
    return again ? 0 : refuse(again.error());
  }

  ReturnCode perform_list() {
    for (unsigned index = 0, count = load<ListBlock>().count; index < count; ++index) {
      const auto block = program_.load(block_ + sizeof(ListBlock) + 4 * index);
      const auto code = Request(program_, block).perform(false);
      if (code == 0) continue;
      set(offsetof(ListBlock, failed), block);
      return code;
    }
    return 0;
  }

  ReturnCode free() {
    const auto block = load<FreeBlock>();
    const auto dsname = dsname_at(block.dsname, block.control);
    const auto ddname = given(block.ddname), member = given(block.member);
    bool found = false;
    for (const auto& each : allocations()) {
      const bool named =
          ddname.empty() ? !dsname.empty() && each.dsname.view() == dsname && (member.empty() || member == each.member)
                         : each.ddname == ddname;
      if (!named || !allocation_of(each.ddname.view())) continue;
      const auto freed = unallocate(each.ddname.view(), disposition_of(block.disposition),
                                    is_class(block.output_class[0]) ? block.output_class[0] : '*');
      if (!freed)
        return refuse(allocation_error, reason::file_open,
                      message_text(message::not_freed, {each.ddname.view(), freed.error().text}));
      std::erase(program_.files_to_free, each.ddname);
      found = true;
    }
    return found ? 0 : refuse_absent(ddname.empty() ? dsname : ddname.view());
  }

  ReturnCode attribute_list() {
    const auto block = load<AttributesBlock>();
    const auto known = allocation_of(block.name.view());
    const bool exists = known && known->medium == Medium::AttributeList;
    if (block.control & AttributesBlock::search) {
      if (exists) set(offsetof(BlockHead, flags), AttributesBlock::found);
      return 0;
    }
    if (!(block.control & AttributesBlock::add))
      return exists && unallocate(block.name.view()) ? 0 : refuse_absent(block.name.view());
    const auto fields = program_.load<AttributeFields>(block.attributes);
    Allocation request;
    request.ddname = given(block.name);
    request.medium = Medium::AttributeList;
    request.attributes = {Organization::Unknown, fields.format, fields.record_length, fields.block_size};
    return allocate(request, control::permanent, {}, offsetof(AttributesBlock, name));
  }

  Program& program_;
  const std::uint32_t block_;
};

struct FailureList {
  static constexpr std::uint16_t to_buffers = 0x4000, to_both = 0x2000, dair = 1;

  std::uint32_t request, code, writer, caller, cppl, buffers;
};

struct Svc99Block {
  static constexpr std::uint8_t unallocation = 2;

  std::uint8_t length, verb;
  std::uint16_t flags, reason, information;
  std::uint32_t units;
};

struct TextUnit {
  static constexpr std::uint16_t ddname = 1, dsname = 2;

  std::uint16_t key, count, length;
};

std::string svc99_failure(Program& program, std::uint32_t address, std::uint32_t code) {
  const auto block = program.load<Svc99Block>(address);
  std::string names[3];
  for (std::uint32_t index = 0, pointer = 0; pointer >> 31 == 0 && index < 255; ++index) {
    pointer = program.load(block.units + 4 * index);
    const auto unit = is_null(pointer) ? TextUnit{} : program.load<TextUnit>(pointer);
    if (unit.key == TextUnit::ddname || unit.key == TextUnit::dsname)
      names[unit.key] = trimmed(program.bytes_at(pointer + sizeof unit, std::min<unsigned>(unit.length, 44)));
  }
  const auto &ddname = names[TextUnit::ddname], &dsname = names[TextUnit::dsname];
  if (block.reason == reason::not_cataloged) return message_text(message::not_in_catalog, {dsname});
  if (block.reason == reason::file_in_use) return message_text(message::file_in_use, {ddname});
  if (block.reason == reason::data_set_in_use)
    return message_text(message::in_use, {dsname, "ANOTHER JOB OR USER HAS IT"});
  const auto why = block.reason == reason::no_file || block.reason == reason::no_data_set
                       ? "IT IS NOT ALLOCATED"
                       : message_text("RETURN CODE %, REASON %", {decimal(code), hexadecimal(block.reason, 4)});
  return message_text(block.verb == Svc99Block::unallocation ? message::not_freed : message::not_allocated,
                      {dsname.empty() ? "FILE " + ddname : "DATA SET " + dsname, why});
}

}  // namespace

ReturnCode allocate_dynamically(Program& program, std::uint32_t list) {
  program.allocation_failure.clear();
  return Request(program, program.load<ServiceList<DairList>>(list).rest.block).perform(true);
}

ReturnCode explain_allocation(Program& program, std::uint32_t address) {
  constexpr std::size_t buffer_size = 256;
  const auto list = program.load<FailureList>(address);
  const auto caller = program.load<std::uint16_t>(list.caller);
  const auto code = program.load(list.code);
  const auto text =
      (caller & 0xFF) == FailureList::dair ? program.allocation_failure : svc99_failure(program, list.request, code);
  if (code == 0 || text.empty() || program.failed()) return 0;
  if (caller & (FailureList::to_buffers | FailureList::to_both)) {
    auto levels = words(text, "\n");
    levels.resize(2);
    for (std::size_t level = 0; level < 2; ++level) {
      const auto line = with_header(levels[level].substr(0, buffer_size - 1 - sizeof(LineHeader)));
      program.store(list.buffers + level * buffer_size, levels[level].empty() ? std::string(line.size(), 0) : line);
    }
  }
  if (!(caller & FailureList::to_buffers) || (caller & FailureList::to_both)) program.mode.tell(text);
  return 0;
}

}  // namespace os::tso
