#include "os/access/text_units.h"

#include <algorithm>

namespace os::mvs::dynalloc {
namespace {

// Those from Private on are about buffers, devices and permanence, none of which makes a difference here.
constexpr Rule allocation_rules[] = {
    {Ddname, 8},          {Dsname, 44},         {Member, 8},       {StatusKey, 1},    {Normal, 1},
    {Abnormal, 1},        {Tracks, 0},          {Cylinders, 0},    {BlockLength, 3},  {Primary, 3},
    {Secondary, 3},       {Directory, 3},       {Release, 0},      {SpaceFormat, 1},  {Round, 0},
    {Volume, 6},          {VolumeLike, 44},     {UnitName, 8},     {Sysout, 1, true}, {Writer, 8},
    {OutputLimit, 3},     {FreeAtClose, 0},     {Copies, 1},       {Label, 1},        {FileNumber, 2},
    {InOut, 1},           {Expires, 5},         {Retention, 2},    {Dummy, 0},        {Term, 0},
    {LikeDataSet, 44},    {LikeDdname, 8},      {BlockSize, 2},    {Density, 1},      {Dsorg, 2},
    {ErrorOption, 1},     {RecordLength, 2},    {Format, 1},       {ReturnDdname, 8}, {ReturnDsname, 44},
    {ReturnDsorg, 2},     {Destination, 8},     {Held, 0},         {ReturnVolume, 6}, {DataSetPassword, 8},
    {Private, 0},         {VolumeSequence, 2},  {VolumeCount, 1},  {UnitCount, 1},    {Parallel, 0},
    {BufferAlignment, 1}, {BufferTechnique, 1}, {BufferLength, 2}, {BufferCount, 1},  {ChannelPrograms, 1},
    {OptionCodes, 1},     {Permanent, 0},       {Convertible, 0}};
constexpr Rule unallocation_rules[] = {{Ddname, 8},          {Dsname, 44},       {Member, 8},  {OtherDisposition, 1},
                                       {EvenIfPermanent, 0}, {OnlyInUseMark, 0}, {NotHeld, 0}, {Sysout, 1},
                                       {Destination, 8},     {Held, 0}};
constexpr Rule concatenation_rules[] = {{Ddname, 8, false, true}, {ForGood, 0}};
constexpr Rule deconcatenation_rules[] = {{Ddname, 8}};
constexpr Rule in_use_rules[] = {{OfTask, 4}, {OfOtherTasks, 0}};
constexpr Rule ddname_rules[] = {{Ddname, 8}, {ReturnDummy, 1}};
constexpr Rule information_rules[] = {{Ddname, 8},     {Dsname, 44},    {TellDdname, 8},     {TellDsname, 44},
                                      {TellMember, 8}, {TellStatus, 1}, {TellNormal, 1},     {TellAbnormal, 1},
                                      {TellDsorg, 2},  {TellExcess, 2}, {TellAttributes, 1}, {TellIfLast, 1},
                                      {TellType, 1},   {EntryNumber, 2}};

// The place of a value's one bit, from the right; 8 if it has none or more.
unsigned bit_of(std::uint32_t value) {
  unsigned bit = 0;
  while (bit < 8 && value != 1U << bit) ++bit;
  return bit;
}

constexpr Status statuses[] = {Status::Old, Status::Modify, Status::New, Status::Shared};
constexpr Disposition dispositions[] = {Disposition::Uncatalog, Disposition::Catalog, Disposition::Delete,
                                        Disposition::Keep, Disposition::Pass};

// Takes the choice whose place is that of the unit's bit, counted from `first_bit`.
template <typename T, std::size_t Count>
bool choose(T& field, const Unit& unit, const T (&choices)[Count], unsigned first_bit = 0) {
  const unsigned index = bit_of(unit.number()) - first_bit;
  if (index < Count) field = choices[index];
  return index < Count;
}

template <typename T, std::size_t Count>
std::string bit_for(T value, const T (&choices)[Count]) {
  const unsigned index = std::ranges::find(choices, value) - choices;
  return std::string(1, static_cast<char>(index < Count ? 1 << index : 0));
}

bool apply_to_space(const Unit& unit, Allocation& request) {
  const std::uint32_t number = unit.number();
  switch (unit.key) {
    case Tracks:
      request.space_unit = SpaceUnit::Tracks;
      break;
    case Cylinders:
      request.space_unit = SpaceUnit::Cylinders;
      break;
    case BlockLength:
      request.space_unit = SpaceUnit::Blocks;
      request.block_length = number;
      break;
    case Primary:
      request.primary = number;
      break;
    case Secondary:
      request.secondary = number;
      break;
    case Directory:
      request.directory_blocks = number;
      break;
    case Release:
      request.release = true;
      break;
    case Round:
      request.round = true;
      break;
    case SpaceFormat:
      request.contiguous = number == 8;
      return number == 2 || number == 4 || number == 8;
    case Volume:
      request.volume = unit.text();
      break;
    case UnitName:
      request.unit = unit.text();
      break;
  }
  return true;
}

bool apply_to_label(const Unit& unit, Allocation& request) {
  const auto number = static_cast<std::uint16_t>(unit.number());
  auto& attributes = request.attributes;
  switch (unit.key) {
    case Label:
      request.labels = number == 0x10 ? Labels::Bypassed : number == 1 ? Labels::None : Labels::Standard;
      return number == 1 || number == 2 || number == 0x10;
    case FileNumber:
      request.file_number = number;
      break;
    case InOut:
      return choose(request.direction, unit, {Direction::OutputOnly, Direction::InputOnly}, 6);
    case Expires:
      return static_cast<bool>(request.expires = parse_date(unit.value).value_or(Date{}));
    case Retention:
      request.retention_days = number;
      break;
    case Density:
      request.density = number == 0xD3 ? '4' : static_cast<char>('0' + (number >> 6));
      break;
    case BlockSize:
      return (attributes.block_size = number) <= largest_block;
    case RecordLength:
      return (attributes.record_length = number) <= largest_block || number == any_record_length;
    case Format:
      return parse_record_format(record_format_text(attributes.format = number & 0xDF)).has_value();
    case ErrorOption:
      return choose(request.on_error, unit, {OnError::Abend, OnError::Skip, OnError::Accept}, 5);
    case Dsorg:
      attributes.organization = static_cast<Organization>(number >> 8 & ~1);
      return attributes.organization == Organization::Sequential ||
             attributes.organization == Organization::Partitioned;
  }
  return true;
}

}  // namespace

std::span<const Rule> rules_for(Verb verb) {
  static constexpr std::span<const Rule> all[] = {allocation_rules,      unallocation_rules, concatenation_rules,
                                                  deconcatenation_rules, in_use_rules,       ddname_rules,
                                                  information_rules};
  return all[verb - Allocate];
}

bool set_disposition(Disposition& disposition, const Unit& unit) {
  return choose(disposition, unit, dispositions) && disposition != Disposition::Pass;
}

bool apply_to_sysout(const Unit& unit, Allocation& request) {
  switch (unit.key) {
    case Sysout:
      request.medium = Medium::Sysout;
      if (unit.count != 0) request.sysout_class = unit.value[0];
      return request.sysout_class == '*' || is_class(request.sysout_class);
    case Writer:
      return request.internal_reader = unit.text() == "INTRDR";
    case OutputLimit:
      request.output_limit = unit.number();
      break;
    case Copies:
      return (request.copies = static_cast<std::uint8_t>(unit.number())) != 0;
    case Held:
      request.hold = Hold::Yes;
      break;
    case Destination:
      if (!is_local_destination(unit.text())) request.hold = Hold::Yes;
      break;
  }
  return true;
}

bool apply(const Unit& unit, Allocation& request) {
  switch (unit.key) {
    case Ddname:
      request.ddname = unit.text();
      return is_simple_name(unit.text());
    case Dsname:
      request.dsname = unit.text();
      if (unit.text() == "NULLFILE") request.medium = Medium::Dummy;
      return unit.value[0] == '&' || is_data_set_name(unit.text());
    case Member:
      request.member = unit.text();
      return is_simple_name(unit.text()) || is_relative_generation(unit.text());
    case StatusKey:
      return choose(request.status, unit, statuses);
    case Normal:
      return set_disposition(request.normal, unit);
    case Abnormal:
      return set_disposition(request.abnormal, unit);
    case FreeAtClose:
      request.free_at_close = true;
      return true;
    case Dummy:
      request.medium = Medium::Dummy;
      return true;
    case Term:
      request.medium = Medium::Terminal;
      return true;
  }
  return apply_to_space(unit, request) && apply_to_sysout(unit, request) && apply_to_label(unit, request);
}

std::string value_for(Status status) { return bit_for(status, statuses); }
std::string value_for(Disposition disposition) { return bit_for(disposition, dispositions); }

}  // namespace os::mvs::dynalloc
