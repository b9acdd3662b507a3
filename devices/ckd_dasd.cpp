#include "devices/ckd_dasd.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace hw {
namespace {

namespace op {
constexpr std::uint8_t read_ipl = 0x02, no_operation = 0x03, sense = 0x04, write_data = 0x05, read_data = 0x06,
                       seek = 0x07, seek_cylinder = 0x0B, write_key_data = 0x0D, read_key_data = 0x0E, erase = 0x11,
                       read_count = 0x12, recalibrate = 0x13, write_record0 = 0x15, read_record0 = 0x16, restore = 0x17,
                       write_home_address = 0x19, read_home_address = 0x1A, seek_head = 0x1B, write_record = 0x1D,
                       read_record = 0x1E, set_file_mask = 0x1F, read_sector = 0x22, set_sector = 0x23,
                       search_key_equal = 0x29, search_id_equal = 0x31, search_home_address = 0x39,
                       search_key_high = 0x49, search_id_high = 0x51, read_track = 0x5E, search_key_not_low = 0x69,
                       search_id_not_low = 0x71, release = 0x94, read_log = 0xA4, reserve = 0xB4, sense_id = 0xE4;
constexpr std::uint8_t multitrack = 0x80, on_equal = 0x20, on_high = 0x40;

constexpr bool is_search(std::uint8_t command) { return (command & 0x03) == 0x01 && (command & (on_equal | on_high)); }
constexpr bool is_read(std::uint8_t command) { return (command & 0x03) == 0x02; }
}  // namespace op

// Sense byte 1.
constexpr std::uint8_t invalid_track_format = 0x40, end_of_cylinder = 0x20, no_record_found = 0x08,
                       file_protected = 0x04, write_inhibited = 0x02;

namespace mask {
constexpr std::uint8_t writes = 0xC0, no_writes = 0x40, updates_only = 0x80, all_writes = 0xC0;
constexpr std::uint8_t seeks = 0x18, cylinder_seeks = 0x08, head_seeks = 0x10, no_seeks = 0x18;
constexpr std::uint8_t reserved = 0x20;
}  // namespace mask

constexpr UnitStatus found = unit::done | unit::status_modifier;
constexpr UnitStatus end_of_file = unit::done | unit::exception;
constexpr std::array<std::uint8_t, 7> identity_3380{0xFF, 0x38, 0x80, 0x05, 0x33, 0x80, 0x02};

struct SeekAddress {
  Be16 bin;
  Cchh track;
};

// A short argument is compared with as much of the field.
bool satisfies(std::uint8_t command, std::span<const std::uint8_t> field, Transfer& transfer) {
  std::array<std::uint8_t, 255> argument{};
  const std::size_t length = transfer.receive(std::span(argument).first(field.size()));
  const int order = std::memcmp(field.data(), argument.data(), length);
  return (order == 0 && (command & op::on_equal)) || (order > 0 && (command & op::on_high));
}

void overwrite(std::span<std::uint8_t> field, Transfer& transfer) {
  if (!field.empty()) std::ranges::fill(field.subspan(transfer.receive(field)), 0);
}

}  // namespace

CkdDasd::CkdDasd(const std::filesystem::path& path, ProblemHandler on_problem, CckdImage::Access access)
    : image_(path, access), on_problem_(std::move(on_problem)) {
  image_.verify();
}

void CkdDasd::begin_chain() {
  file_mask_.reset();
  next_permits_ = none;
  index_passed_ = false;
  if (area_ == Area::count || area_ == Area::key) area_ = Area::data;
}

void CkdDasd::end_chain() {
  try {
    store_track();
  } catch (const VolumeError& error) {
    if (on_problem_) on_problem_(error.what());
  }
}

void CkdDasd::reset() {
  end_chain();
  sense_ = {};
}

std::optional<UnitStatus> CkdDasd::execute(std::uint8_t command, Transfer& transfer) {
  multitrack_ = (op::is_search(command) || op::is_read(command)) && (command & op::multitrack);
  if (multitrack_) command &= ~op::multitrack;
  if (!op::is_search(command)) index_passed_ = false;
  if (command != op::sense && command != op::no_operation) sense_ = {};
  permits_ = std::exchange(next_permits_, none);
  try {
    const UnitStatus status = dispatch(command, transfer);
    // Storing here rather than in end_chain lets the guest see a failure.
    if (!transfer.chains_command()) store_track();
    return status;
  } catch (const Check& check) {
    return fail(check);
  } catch (const VolumeError& error) {
    if (on_problem_) on_problem_(error.what());
    return fail({sense::equipment_check, 0});
  }
}

UnitStatus CkdDasd::fail(Check check) {
  sense_ = {check.byte0, check.byte1};
  return unit::done | unit::check;
}

UnitStatus CkdDasd::dispatch(std::uint8_t command, Transfer& transfer) {
  const bool is_3380 = &image_.geometry() == &geometry_3380;
  std::array<std::uint8_t, 1> sector{};  // the disk does not turn, so every sector is 0 and always at hand
  switch (command) {
    case op::no_operation:
    case op::restore:
      return unit::done;
    case op::seek:
      return seek(Seek::full, transfer);
    case op::seek_cylinder:
      return seek(Seek::cylinder, transfer);
    case op::seek_head:
      return seek(Seek::head, transfer);
    case op::recalibrate:
      return recalibrate();
    case op::set_file_mask:
      return set_file_mask(transfer);
    case op::set_sector:
      transfer.receive(sector);
      return unit::done;
    case op::read_sector:
      transfer.send(sector);
      return unit::done;
    case op::sense:
    case op::reserve:
    case op::release:
    case op::read_log:
      transfer.send(std::span(sense_).first(is_3380 ? sense_.size() : 6));
      sense_ = {};
      return unit::done;
    case op::sense_id:
      if (!is_3380) break;
      transfer.send(identity_3380);
      return unit::done;
    case op::search_home_address:
      return search_home_address(transfer);
    case op::search_id_equal:
    case op::search_id_high:
    case op::search_id_not_low:
      return search_id(command, transfer);
    case op::search_key_equal:
    case op::search_key_high:
    case op::search_key_not_low:
      return search_key(command, transfer);
    case op::read_ipl:
      if (file_mask_) break;
      recalibrate();
      return read_from(Area::data, transfer);
    case op::read_home_address:
      return read_home_address(transfer);
    case op::read_record0:
      return read_record0(transfer);
    case op::read_count:
      return read_count(transfer);
    case op::read_record:
      return read_from(Area::count, transfer);
    case op::read_key_data:
      return read_from(Area::key, transfer);
    case op::read_data:
      return read_from(Area::data, transfer);
    case op::read_track:
      return read_track(transfer);
    case op::write_data:
      return update(Area::data, transfer);
    case op::write_key_data:
      return update(Area::key, transfer);
    case op::write_home_address:
      return write_home_address(transfer);
    case op::write_record0:
      check_write(Write::home_address, record0);
      return write_record(0, transfer);
    case op::write_record:
      check_write(Write::format, new_record);
      return write_record(record_ + 1, transfer);
    case op::erase:
      return erase(transfer);
    default:
      break;
  }
  throw Check{sense::command_reject, 0};
}

// Positioning

Track& CkdDasd::track() {
  if (!track_) track_ = image_.read(address_);
  return *track_;
}

void CkdDasd::store_track() {
  if (!std::exchange(track_changed_, false)) return;
  // If the write fails, later reads must show what the file holds.
  Track changed = std::move(*track_);
  track_.reset();
  const Area area = std::exchange(area_, Area::index);
  image_.write(changed);
  track_ = std::move(changed);
  area_ = area;
}

void CkdDasd::move_to(Cchh address) {
  if (address.cylinder != address_.cylinder || address.head != address_.head) {
    store_track();
    track_.reset();
    address_ = address;
  }
  area_ = Area::index;
}

void CkdDasd::pass_index() {
  area_ = Area::index;
  if (!multitrack_) {
    if (std::exchange(index_passed_, true)) throw Check{0, no_record_found};
    return;
  }
  if ((file_mask_.value_or(0) & mask::seeks) == mask::no_seeks) throw Check{0, file_protected};
  const std::uint16_t head = address_.head + 1;
  if (head == image_.geometry().heads) throw Check{0, end_of_cylinder};
  move_to({address_.cylinder, head});
}

void CkdDasd::next_count(bool skip_record0) {
  const std::size_t first = skip_record0 ? 1 : 0;
  record_ = area_ < Area::count ? first : record_ + 1;
  while (record_ >= track().record_count()) {
    pass_index();
    record_ = first;
  }
  area_ = Area::count;
}

UnitStatus CkdDasd::seek(Seek kind, Transfer& transfer) {
  const std::uint8_t limit = file_mask_.value_or(0) & mask::seeks;
  if (limit == mask::no_seeks || (limit == mask::head_seeks && kind != Seek::head) ||
      (limit == mask::cylinder_seeks && kind == Seek::full)) {
    throw Check{0, file_protected};
  }
  SeekAddress target{};
  const std::size_t length = transfer.receive(writable_bytes_of(target));
  if (kind == Seek::head) target.track.cylinder = address_.cylinder;
  if (length < sizeof target || target.bin != 0 || target.track.cylinder >= image_.cylinders() ||
      target.track.head >= image_.geometry().heads) {
    throw Check{sense::command_reject, 0};
  }
  move_to(target.track);
  return unit::done;
}

UnitStatus CkdDasd::recalibrate() {
  if (file_mask_.value_or(0) & mask::seeks) throw Check{0, file_protected};
  move_to({0, 0});
  return unit::done;
}

UnitStatus CkdDasd::set_file_mask(Transfer& transfer) {
  std::uint8_t value = 0;
  transfer.receive({&value, 1});
  if (file_mask_ || (value & mask::reserved)) throw Check{sense::command_reject, 0};
  file_mask_ = value;
  return unit::done;
}

// Searching

UnitStatus CkdDasd::search_home_address(Transfer& transfer) {
  if (multitrack_ || area_ != Area::index) pass_index();
  area_ = Area::home_address;
  if (!satisfies(op::on_equal, bytes_of(address_), transfer)) return unit::done;
  next_permits_ = record0;
  return found;
}

UnitStatus CkdDasd::search_id(std::uint8_t command, Transfer& transfer) {
  next_count(false);
  const Count count = track().count(record_);
  if (!satisfies(command, bytes_of(count).first(sizeof(Cchhr)), transfer)) return unit::done;
  if (command == op::search_id_equal) next_permits_ = new_record | key_and_data | data_only;
  return found;
}

UnitStatus CkdDasd::search_key(std::uint8_t command, Transfer& transfer) {
  if (area_ != Area::count) next_count(true);
  area_ = Area::key;
  const auto key = track().key(record_);
  if (key.empty() || !satisfies(command, key, transfer)) return unit::done;
  if (command == op::search_key_equal) next_permits_ = new_record | data_only;
  return found;
}

// Reading

UnitStatus CkdDasd::read_home_address(Transfer& transfer) {
  if (multitrack_) pass_index();
  area_ = Area::home_address;
  transfer.send(bytes_of(track().home_address()));
  return unit::done;
}

UnitStatus CkdDasd::read_record0(Transfer& transfer) {
  if (multitrack_ && area_ != Area::home_address) pass_index();
  area_ = Area::home_address;
  next_count(false);
  transfer.send(bytes_of(track().count(record_)));
  return read_from(Area::key, transfer);
}

UnitStatus CkdDasd::read_count(Transfer& transfer) {
  next_count(true);
  transfer.send(bytes_of(track().count(record_)));
  return unit::done;
}

// Reads the current record from area `first` on, or the next record if that area has passed.
UnitStatus CkdDasd::read_from(Area first, Transfer& transfer) {
  if (area_ < Area::count || area_ >= first) {
    next_count(true);
  } else {
    next_permits_ = permits_ & new_record;
  }
  if (first == Area::count) transfer.send(bytes_of(track().count(record_)));
  if (first != Area::data && !track().key(record_).empty()) transfer.send(track().key(record_));
  area_ = Area::data;
  transfer.send(track().data(record_));
  return track().data(record_).empty() ? end_of_file : unit::done;
}

UnitStatus CkdDasd::read_track(Transfer& transfer) {
  transfer.send({});  // the command is not immediate even if no record is left
  for (std::size_t i = area_ < Area::count ? 1 : record_ + 1; i < track().record_count(); ++i) {
    transfer.send(bytes_of(track().count(i)));
    transfer.send(track().key(i));
    transfer.send(track().data(i));
  }
  area_ = Area::index;
  return unit::done;
}

// Writing

void CkdDasd::check_write(Write kind, Permit needed) const {
  if (image_.read_only()) throw Check{sense::command_reject, write_inhibited};
  const std::uint8_t limit = file_mask_.value_or(0) & mask::writes;
  if (limit == mask::no_writes || (limit == mask::updates_only && kind != Write::update) ||
      (limit != mask::all_writes && kind == Write::home_address)) {
    throw Check{sense::command_reject, file_protected};
  }
  if ((permits_ & needed) != needed) throw Check{sense::command_reject, 0};
}

UnitStatus CkdDasd::update(Area first, Transfer& transfer) {
  check_write(Write::update, first == Area::key ? key_and_data : data_only);
  area_ = Area::data;
  if (track().data(record_).empty()) return end_of_file;
  if (first == Area::key) overwrite(track().key(record_), transfer);
  overwrite(track().data(record_), transfer);
  track_changed_ = true;
  return unit::done;
}

// An image has no defective tracks and finds a track by its home address, so that stays as it is.
UnitStatus CkdDasd::write_home_address(Transfer& transfer) {
  check_write(Write::home_address, none);
  HomeAddress home{};
  transfer.receive(writable_bytes_of(home));
  track().erase_from(0);
  track_changed_ = true;
  area_ = Area::home_address;
  next_permits_ = record0;
  return unit::done;
}

UnitStatus CkdDasd::write_record(std::size_t index, Transfer& transfer) {
  Count count{};
  transfer.receive(writable_bytes_of(count));
  track().erase_from(index);
  track_changed_ = true;
  area_ = Area::index;
  if (!track().has_room(image_.geometry(), count)) throw Check{0, invalid_track_format};
  track().append(count);
  overwrite(track().key(index), transfer);
  overwrite(track().data(index), transfer);
  record_ = index;
  area_ = Area::data;
  next_permits_ = new_record;
  return unit::done;
}

UnitStatus CkdDasd::erase(Transfer& transfer) {
  check_write(Write::format, new_record);
  Count count{};
  transfer.receive(writable_bytes_of(count));
  transfer.receive_up_to(count.key_length + count.data_length);
  track().erase_from(record_ + 1);
  track_changed_ = true;
  area_ = Area::index;
  return unit::done;
}

}  // namespace hw
