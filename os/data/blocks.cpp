#include "os/data/blocks.h"

namespace os {

Result<Record> BlockReader::read() {
  while (!records_ || next_ >= records_->size()) {
    if (records_) {
      records_.reset();
      ++track_;
      next_ = 0;
    }
    if (track_ >= data_set_.tracks()) return end_of_data();
    auto records = data_set_.volume().read_track(data_set_.track(track_));
    if (!records) return records.error();
    records_ = std::move(*records);
  }
  if ((*records_)[next_].data.empty()) return end_of_data();
  return std::move((*records_)[next_++]);
}

Result<> BlockWriter::continue_after(hw::Ttr last) {
  if (last.record == 0) return Done{};
  const Error misplaced{Cause::Device, join({"THE LABEL OF ", data_set_.name(), " POINTS PAST ITS DATA"})};
  if (last.track >= data_set_.tracks()) return misplaced;
  auto records = data_set_.volume().read_track(data_set_.track(last.track));
  if (!records) return records.error();
  if (records->size() < last.record) return misplaced;
  records->resize(last.record);
  for (auto& record : *records)
    used_ += data_set_.volume().geometry->record_cost(record.key.size(), record.data.size());
  track_ = last.track;
  // Writing the last block again erases the end-of-file record behind it, even if no new block fits on this track.
  written_ = last.record - 1;
  pending_.push_back(std::move(records->back()));
  return Done{};
}

hw::Ttr BlockWriter::last() const {
  return {static_cast<std::uint16_t>(track_), static_cast<std::uint8_t>(written_ + pending_.size())};
}

bool BlockWriter::fits(const Record& block) const {
  return data_set_.volume().geometry->fits(used_, block.key.size(), block.data.size());
}

Result<> BlockWriter::flush() {
  if (pending_.empty()) return Done{};
  TRY(data_set_.volume().format(data_set_.track(track_), written_, pending_));
  written_ += pending_.size();
  pending_.clear();
  return Done{};
}

Result<hw::Ttr> BlockWriter::write(Record block) {
  const bool next_track = !fits(block);
  if (track_ + next_track >= data_set_.tracks()) TRY(data_set_.vtoc->extend(data_set_));
  if (next_track) {
    TRY(flush());
    ++track_;
    written_ = used_ = 0;
  }
  used_ += data_set_.volume().geometry->record_cost(block.key.size(), block.data.size());
  pending_.push_back(std::move(block));
  return last();
}

Result<> BlockWriter::finish(bool release_unused_tracks) {
  auto end = last();
  auto used = used_;
  // The end of the last track ends a full sequential data set.
  if (data_set_.partitioned() || fits({}) || track_ + 1 < data_set_.tracks()) TRY(write({}));
  TRY(flush());
  if (data_set_.partitioned()) {
    end = last();
    used = used_;
  }
  data_set_.label.last_block = end;
  data_set_.label.track_balance = static_cast<std::uint16_t>(data_set_.volume().geometry->balance(used));
  if (release_unused_tracks) Vtoc::release(data_set_, track_ + 1);
  return data_set_.vtoc->save(data_set_);
}

Result<> BlockFile::open(std::string_view name) {
  data_set_ = system_volume().find(name);
  if (!data_set_) return Error{Cause::NotFound, join({name, " IS NOT ON THE SYSTEM VOLUME"})};
  data_set_->pinned = data_set_->system_only = true;
  per_track_ = data_set_->volume().geometry->records_per_track(0, block_size);
  return Done{};
}

Result<std::string> BlockFile::read(unsigned block) {
  if (block >= size()) return Error{Cause::Device, join({data_set_->name(), " HAS NO BLOCK ", decimal(block)})};
  return data_set_->volume().read_data(data_set_->track(block / per_track_), block % per_track_ + 1, block_size);
}

Result<> BlockFile::write(unsigned block, std::string_view bytes) {
  return data_set_->volume().update(data_set_->track(block / per_track_), block % per_track_ + 1, bytes);
}

Result<> SlotFile::open(std::string_view name, std::string_view version, unsigned slot_size) {
  name_ = name;
  slot_size_ = slot_size;
  TRY(file_.open(name));
  contents_.reserve(file_.size() * BlockFile::block_size);
  for (unsigned block = 0; block < file_.size(); ++block) {
    auto bytes = file_.read(block);
    if (!bytes) return bytes.error();
    contents_ += *bytes;
  }
  if (!used(0)) return put(0, padded(version, slot_size));
  if (without_trailing_blanks(get(0)) != version)
    return Error{Cause::Invalid, join({name, " IS NOT IN THE FORMAT ", version})};
  return Done{};
}

Result<> SlotFile::put(unsigned slot, std::string_view bytes) {
  const std::string before(get(slot));
  std::string after(bytes);
  after.resize(slot_size_);
  char* place = &contents_[slot * slot_size_];
  after.copy(place, slot_size_);
  const unsigned block = slot * slot_size_ / BlockFile::block_size;
  auto outcome =
      file_.write(block, std::string_view(contents_).substr(block * BlockFile::block_size, BlockFile::block_size));
  if (!outcome) before.copy(place, slot_size_);
  return outcome;
}

Result<unsigned> SlotFile::add(std::string_view bytes) {
  for (unsigned slot = 1; slot < size(); ++slot) {
    if (used(slot)) continue;
    TRY(put(slot, bytes));
    return slot;
  }
  return Error{Cause::NoSpace, join({name_, " IS FULL"})};
}

}  // namespace os
