#include "os/data/vtoc.h"

#include <algorithm>

#include "os/nucleus/clock.h"
#include "os/nucleus/storage.h"

namespace os {
namespace {

constexpr unsigned most_extents = 16, extents_in_format1 = 3, most_pieces = 5, most_tracks = 0xFFFF,
                   most_slots = 0xFFFF;
constexpr std::string_view system_code = "HALFWORD     ", provisional_code = "HALFWORD NEW ";

unsigned last_id;

// Shortens the extents, and returns what was cut off.
std::vector<TrackRange> cut(std::vector<TrackRange>& extents, unsigned tracks_kept) {
  std::vector<TrackRange> rest;
  for (auto& extent : extents) {
    const unsigned kept = std::min(extent.count, tracks_kept);
    rest.push_back({extent.first + kept, extent.count - kept});
    tracks_kept -= extent.count = kept;
  }
  std::erase_if(extents, [](TrackRange extent) { return extent.count == 0; });
  return rest;
}

}  // namespace

Mutex data_lock;

DataSet::DataSet(Vtoc& vtoc) : vtoc(&vtoc), id(++last_id) {}

void DataSet::take_new_id() { id = ++last_id; }

Volume& DataSet::volume() const { return vtoc->volume; }

unsigned DataSet::tracks() const {
  unsigned total = 0;
  for (auto extent : extents) total += extent.count;
  return total;
}

unsigned DataSet::track(unsigned relative) const {
  auto extent = extents.begin();
  for (; relative >= extent->count; ++extent) relative -= extent->count;
  return extent->first + relative;
}

Attributes DataSet::attributes() const {
  constexpr unsigned unmovable = 0x01;
  return {static_cast<Organization>(label.organization >> 8 & ~unmovable), label.record_format, label.record_length,
          label.block_size};
}

void DataSet::set_attributes(Attributes attributes) {
  label.organization = static_cast<std::uint16_t>(static_cast<unsigned>(attributes.organization) << 8);
  label.record_format = attributes.format;
  label.record_length = attributes.record_length;
  label.block_size = attributes.block_size;
}

bool DataSet::is_native() const { return std::string_view(label.system_code, sizeof label.system_code) == system_code; }

void DataSet::mark_native() { system_code.copy(label.system_code, sizeof label.system_code); }

Date date_of(hw::DscbDate stored) {
  return stored.day == 0 ? Date{} : Date{static_cast<std::uint16_t>(1900 + stored.year), stored.day};
}

hw::DscbDate stored_date(Date date) { return {static_cast<std::uint8_t>(date ? date.year - 1900 : 0), date.day}; }

Result<> Vtoc::read_format4() {
  auto track0 = volume.read_track(0);
  if (!track0) return track0.error();
  if (track0->size() < 3 || (*track0)[2].key != "VOL1") return Error{Cause::Device, "THERE IS NO VOLUME LABEL"};
  const auto label = from_bytes<hw::VolumeLabel>((*track0)[2].data);
  volume.serial = without_trailing_blanks({label.serial, sizeof label.serial});
  // The geometry is not known yet; the widest one gives every head a track number that maps back to it.
  volume.geometry = &hw::geometry_3350;
  auto dscb = volume.read(volume.track_of({label.vtoc.cylinder, label.vtoc.head}), label.vtoc.record, sizeof format4_);
  if (dscb) format4_ = from_bytes<hw::Format4Dscb>(*dscb);
  if (format4_.format != hw::Format4Dscb::id) return Error{Cause::Device, volume.serial + " HAS NO VTOC"};
  auto geometry = std::ranges::find_if(hw::geometries, [&](auto* known) {
    return known->heads == format4_.heads && known->track_capacity == format4_.track_capacity;
  });
  if (geometry == std::end(hw::geometries))
    return Error{Cause::Device, join({"THE VTOC OF ", volume.serial, " DESCRIBES AN UNKNOWN DEVICE"})};
  volume.geometry = *geometry;
  return Done{};
}

// Free space is what no extent covers, so no second record of it can fall out of step.
Result<> Vtoc::mount() {
  TRY(read_format4());
  const Error damaged{Cause::Device, join({"THE VTOC OF ", volume.serial, " IS DAMAGED"})};
  const unsigned first = volume.track_of(format4_.vtoc.first), last = volume.track_of(format4_.vtoc.last);
  const unsigned per_track = format4_.dscbs_per_track, all_tracks = format4_.cylinders * format4_.heads;
  if (last < first || last >= all_tracks || per_track == 0 || format4_.alternate_tracks >= all_tracks) return damaged;
  free_.add({1, all_tracks - format4_.alternate_tracks - 1});
  free_.remove({first, last - first + 1});
  used_slots_.assign(free_slots_ = std::min((last - first + 1) * per_track, most_slots), 0);

  // Free slots are taken in order, so a track of them beyond the last format 1 ends the search.
  for (unsigned slot = 0, used_before = 0; slot + per_track <= used_slots_.size();) {
    auto records = volume.read_track(first + slot / per_track);
    if (!records) return records.error();
    if (records->size() != per_track) return damaged;
    for (auto& record : *records) {
      if (record.key.size() != hw::dscb_key_length || record.data.size() != hw::dscb_data_length) return damaged;
      free_slots_ -= used_slots_[slot] = record.data[0] != 0;
      if (static_cast<std::uint8_t>(record.data[0]) == hw::Format1Dscb::id)
        TRY(add_data_set(slot, record.key + record.data));
      ++slot;
    }
    const unsigned used = used_slots_.size() - free_slots_;
    if (std::exchange(used_before, used) == used && slot > slot_at(format4_.last_format1)) break;
  }
  return Done{};
}

Result<> Vtoc::add_data_set(unsigned slot, std::string_view dscb) {
  if (storage_is_short()) return Error{Cause::NoSpace, "THE SYSTEM HAS NO STORAGE FOR THE VTOC OF " + volume.serial};
  DataSet data_set(*this);
  data_set.slot = static_cast<std::uint16_t>(slot);
  const auto& label = data_set.label = from_bytes<hw::Format1Dscb>(dscb);
  data_set.provisional = std::string_view(label.system_code, sizeof label.system_code) == provisional_code;
  if (data_set.provisional) data_set.mark_native();
  const auto add = [&](std::span<const hw::Extent> extents) {
    for (const auto& extent : extents) {
      const unsigned first = volume.track_of(extent.first), last = volume.track_of(extent.last);
      if (extent.type == hw::Extent::unused || last < first) continue;
      free_.remove({first, last - first + 1});
      const bool holds_data = extent.type == hw::Extent::on_tracks || extent.type == hw::Extent::on_cylinders;
      if (holds_data && data_set.extents.size() < label.extent_count)
        data_set.extents.push_back({first, last - first + 1});
      data_set.frozen |= !holds_data;
    }
  };
  add(label.extents);
  unsigned chained = 0;
  for (auto next = label.next; next.record != 0 && chained < most_extents; ++chained) {
    auto stored = volume.read(volume.track_of({next.cylinder, next.head}), next.record, sizeof(hw::Format3Dscb));
    if (!stored) return stored.error();
    const auto format3 = from_bytes<hw::Format3Dscb>(*stored);
    if (format3.format == hw::Format3Dscb::id && slot_at(next) < used_slots_.size()) {
      add(format3.key_extents);
      add(format3.data_extents);
      data_set.format3_slot = static_cast<std::uint16_t>(slot_at(next));
    } else {
      data_set.frozen = true;
    }
    next = format3.next;
  }
  data_set.frozen |= chained > 1 || data_set.extents.size() != label.extent_count;
  data_sets_.emplace(data_set.name(), data_set);
  return Done{};
}

DataSet* Vtoc::find(std::string_view name) {
  auto found = data_sets_.find(name);
  return found == data_sets_.end() ? nullptr : &found->second;
}

Result<std::uint16_t> Vtoc::take_slot() {
  const auto slot = used_slots_.find('\0');
  if (slot == used_slots_.npos) return Error{Cause::NoSpace, join({"THE VTOC OF ", volume.serial, " IS FULL"})};
  used_slots_[slot] = 1;
  --free_slots_;
  return static_cast<std::uint16_t>(slot);
}

void Vtoc::free_slot(std::uint16_t& slot) {
  if (slot == 0) return;
  used_slots_[std::exchange(slot, 0)] = 0;
  ++free_slots_;
}

Result<> Vtoc::erase_slot(std::uint16_t& slot) {
  if (slot != 0) TRY(write(slot, bytes_of(hw::Format1Dscb{})));
  free_slot(slot);
  return Done{};
}

Result<DataSet*> Vtoc::reserve(std::string_view name) {
  if (find(name)) return Error{Cause::Exists, join({"DUPLICATE NAME ", name, " ON VOLUME ", volume.serial})};
  if (storage_is_short()) return Error{Cause::NoSpace, "THE SYSTEM HAS NO STORAGE FOR ANOTHER DATA SET"};
  auto slot = take_slot();
  if (!slot) return slot.error();
  DataSet& data_set = data_sets_.emplace(name, *this).first->second;
  data_set.slot = *slot;
  auto& label = data_set.label;
  Name<44>(name).padded().copy(label.name, sizeof label.name);
  Name<6>(volume.serial).padded().copy(label.volume_serial, sizeof label.volume_serial);
  label.format = hw::Format1Dscb::id;
  label.volume_sequence = 1;
  label.indicators = hw::ds1::last_volume;
  label.created = stored_date(date_time().date());
  data_set.mark_native();
  return &data_set;
}

Result<> Vtoc::add_tracks(DataSet& data_set, unsigned tracks, bool contiguous) {
  const unsigned before = data_set.tracks();
  const unsigned pieces = std::min<unsigned>(contiguous ? 1 : most_pieces, most_extents - data_set.extents.size());
  if (pieces == 0) return Error{Cause::NoSpace, join({data_set.name(), " HAS FILLED 16 EXTENTS"})};
  if (tracks > most_tracks - before)
    return Error{Cause::NoSpace, join({data_set.name(), " WOULD HAVE OVER 65535 TRACKS"})};
  const unsigned heads = volume.geometry->heads;
  const auto taken = free_.take(tracks, data_set.in_cylinders() && tracks % heads == 0 ? heads : 1, pieces);
  if (taken.empty()) {
    return Error{Cause::NoSpace,
                 join({"VOLUME ", volume.serial, " HAS NO ", decimal(tracks), " FREE TRACKS FOR ", data_set.name()})};
  }
  data_set.extents.insert(data_set.extents.end(), taken.begin(), taken.end());
  if (data_set.extents.size() <= extents_in_format1 || data_set.format3_slot != 0) return Done{};
  auto slot = take_slot();
  if (!slot) {
    give_back(data_set, before);
    return slot.error();
  }
  data_set.format3_slot = *slot;
  return Done{};
}

Result<> Vtoc::extend(DataSet& data_set) {
  const auto& label = data_set.label;
  unsigned tracks = label.secondary_quantity;
  if (tracks == 0)
    return Error{Cause::NoSpace, join({data_set.name(), " IS FULL AND HAS NO SECONDARY SPACE"}), 0xD3704};
  if (data_set.in_cylinders()) {
    tracks *= volume.geometry->heads;
  } else if ((label.allocation_unit & hw::ds1::in_cylinders) == hw::ds1::in_blocks) {
    const unsigned per_track = std::max(1U, volume.geometry->records_per_track(0, label.block_size));
    tracks = (tracks + per_track - 1) / per_track;
  }
  auto added = add_tracks(data_set, tracks, false);
  if (!added) return Error{Cause::NoSpace, added.error().text, data_set.partitioned() ? 0xE3704U : 0xB3704U};
  return Done{};
}

void Vtoc::give_back(DataSet& data_set, unsigned tracks_kept) {
  for (auto range : cut(data_set.extents, tracks_kept)) free_.add(range);
  if (data_set.extents.size() <= extents_in_format1 && data_set.label.next.record == 0)
    free_slot(data_set.format3_slot);
}

hw::Cchhr Vtoc::address_of(unsigned slot) const {
  auto track = volume.address_of(volume.track_of(format4_.vtoc.first) + slot / format4_.dscbs_per_track);
  return {track.cylinder, track.head, static_cast<std::uint8_t>(slot % format4_.dscbs_per_track + 1)};
}

unsigned Vtoc::slot_at(hw::Cchhr address) const {
  const unsigned track = volume.track_of({address.cylinder, address.head}) - volume.track_of(format4_.vtoc.first);
  return track * format4_.dscbs_per_track + address.record - 1;
}

Result<> Vtoc::write(unsigned slot, std::string_view dscb) {
  const auto address = address_of(slot);
  return volume.update(volume.track_of({address.cylinder, address.head}), address.record, dscb);
}

Result<> Vtoc::write_format4(unsigned slot_in_use) {
  const auto before = format4_;
  if (slot_in_use > slot_at(format4_.last_format1)) format4_.last_format1 = address_of(slot_in_use);
  format4_.free_dscbs = static_cast<std::uint16_t>(free_slots_);
  format4_.indicators |= hw::Format4Dscb::format5_invalid;
  if (bytes_of(before) == bytes_of(format4_)) return Done{};
  return write(0, std::string(bytes_of(format4_)));
}

hw::Extent Vtoc::stored_extent(const DataSet& data_set, unsigned index) const {
  if (index >= data_set.extents.size()) return {};
  const auto [first, count] = data_set.extents[index];
  const bool whole = data_set.in_cylinders() && first % format4_.heads == 0 && count % format4_.heads == 0;
  return {whole ? hw::Extent::on_cylinders : hw::Extent::on_tracks, static_cast<std::uint8_t>(index),
          volume.address_of(first), volume.address_of(first + count - 1)};
}

hw::Format3Dscb Vtoc::format3_of(const DataSet& data_set) const {
  hw::Format3Dscb format3{};
  if (data_set.extents.size() <= extents_in_format1) return format3;
  std::ranges::fill(format3.key, hw::Format3Dscb::key_byte);
  format3.format = hw::Format3Dscb::id;
  unsigned index = extents_in_format1;
  for (auto& extent : format3.key_extents) extent = stored_extent(data_set, index++);
  for (auto& extent : format3.data_extents) extent = stored_extent(data_set, index++);
  return format3;
}

Result<> Vtoc::save(DataSet& data_set) {
  auto& label = data_set.label;
  for (unsigned index = 0; index < extents_in_format1; ++index) label.extents[index] = stored_extent(data_set, index);
  label.extent_count = static_cast<std::uint8_t>(data_set.extents.size());
  label.referenced = stored_date(date_time().date());
  const bool chained = data_set.extents.size() > extents_in_format1;
  label.next = chained ? address_of(data_set.format3_slot) : hw::Cchhr{};
  TRY(write_format4(std::max(data_set.slot, data_set.format3_slot)));
  if (chained) TRY(write(data_set.format3_slot, bytes_of(format3_of(data_set))));
  auto stored = label;
  if (data_set.provisional) provisional_code.copy(stored.system_code, sizeof stored.system_code);
  TRY(write(data_set.slot, bytes_of(stored)));
  return chained ? Done{} : erase_slot(data_set.format3_slot);
}

Result<> Vtoc::release(DataSet& data_set, unsigned tracks_kept) {
  const unsigned unit = data_set.in_cylinders() ? volume.geometry->heads : 1;
  const auto rest = cut(data_set.extents, (tracks_kept + unit - 1) / unit * unit);
  TRY(save(data_set));
  for (auto range : rest) free_.add(range);
  return Done{};
}

Result<> Vtoc::replace(DataSet& data_set, DataSet& stand_in) {
  const auto exchange = [&] {
    std::swap(data_set.label, stand_in.label);
    std::swap(data_set.extents, stand_in.extents);
    std::swap(data_set.format3_slot, stand_in.format3_slot);
  };
  exchange();
  if (auto saved = save(data_set); !saved) {
    exchange();
    stand_in.label.next = {};
    return saved;
  }
  return erase_slot(stand_in.format3_slot);
}

Result<> Vtoc::rename(DataSet& data_set, std::string_view name) {
  if (find(name)) return Error{Cause::Exists, join({"DUPLICATE NAME ", name, " ON VOLUME ", volume.serial})};
  auto label = data_set.label;
  Name<44>(name).padded().copy(label.name, sizeof label.name);
  TRY(write(data_set.slot, bytes_of(label)));
  auto node = data_sets_.extract(data_set.name());
  node.key() = name;
  data_set.label = label;
  data_set.provisional = false;
  data_sets_.insert(std::move(node));
  return Done{};
}

Result<> Vtoc::scratch(DataSet& data_set) {
  // No one may find it while this sleeps.
  auto node = data_sets_.extract(data_set.name());
  if (auto erased = erase_slot(data_set.slot); !erased && data_set.label.extent_count != 0) {
    data_sets_.insert(std::move(node));
    return erased;
  }
  free_slot(data_set.slot);
  TRY(erase_slot(data_set.format3_slot));
  give_back(data_set, 0);
  return write_format4(0);
}

}  // namespace os
