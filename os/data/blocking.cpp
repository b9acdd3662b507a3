#include "os/data/blocking.h"

#include <algorithm>

namespace os {
namespace {

// Two fit on a track of a 3330, and one on a 2314.
constexpr unsigned preferred_block = 6233;
// Of one record. Each is remembered, and they may be empty.
constexpr std::size_t most_segments = 32768;

Descriptor describe(std::size_t length, std::uint8_t segment = 0) {
  return {static_cast<std::uint16_t>(length), segment};
}

}  // namespace

Result<Attributes> completed(Attributes attributes, unsigned device_limit) {
  if (attributes.format == 0) attributes.format = recfm::fixed | recfm::blocked;
  const bool blocked = attributes.format & recfm::blocked;
  const unsigned preferred = std::min(preferred_block, device_limit);
  unsigned record = attributes.record_length, block = attributes.block_size;
  bool agree = record != any_record_length;
  if (attributes.is(recfm::fixed)) {
    if (record == 0) record = blocked || block == 0 ? 80 : block;
    if (block == 0) block = blocked ? std::max(record, preferred / record * record) : record;
    agree = agree && (blocked ? block % record == 0 : block == record);
  } else if (attributes.is(recfm::variable)) {
    if (record == 0) record = block > descriptor_size ? block - descriptor_size : 255;
    if (block == 0)
      block = attributes.spans() ? preferred : std::max(record + descriptor_size, blocked ? preferred : 0);
    agree = record > descriptor_size && block >= (attributes.spans() ? descriptor_size + 1 : record) + descriptor_size;
  } else if (block == 0) {
    block = std::max(record, preferred);
  }
  const auto text = join({"RECFM ", record_format_text(attributes.format), ", LRECL ",
                          record == any_record_length ? "X" : decimal(record), " AND BLKSIZE ", decimal(block)});
  if (!agree) return Error{Cause::Invalid, text + " DO NOT AGREE", attributes.is(recfm::fixed) ? 0x01320U : 0x01334U};
  if (block > std::min<unsigned>(largest_block, device_limit))
    return Error{Cause::Invalid, text + " ARE TOO LARGE FOR THE DEVICE", 0x01368};
  attributes.record_length = static_cast<std::uint16_t>(record);
  attributes.block_size = static_cast<std::uint16_t>(block);
  return attributes;
}

Error Deblocker::wrong(std::string_view what, std::uint32_t abend) const {
  return {Cause::Device, join({what, " IN BLOCK ", decimal(blocks_read_), " OF ", name_}), abend};
}

bool Deblocker::is_sound() const {
  const std::string_view data = block_.data;
  if (attributes_.is(recfm::fixed))
    return attributes_.record_length == 0 || data.size() % attributes_.record_length == 0;
  if (!attributes_.is(recfm::variable)) return true;
  const std::size_t end = from_bytes<Descriptor>(data).length;
  if (end > data.size()) return false;
  std::size_t at = descriptor_size;
  while (at + descriptor_size <= end) {
    const unsigned length = static_cast<std::uint8_t>(data[at]) << 8 | static_cast<std::uint8_t>(data[at + 1]);
    if (length < descriptor_size) return false;
    at += length;
  }
  return at == end;
}

Result<> Deblocker::fill() {
  while (next_ == block_.data.size()) {
    auto block = source_.read_block();
    if (!block) return block.error();
    block_ = std::move(*block);
    ++blocks_read_;
    next_ = 0;
    accepted_ = !is_sound();
    if (accepted_ && on_error_ != OnError::Accept) {
      block_.data.clear();
      if (on_error_ == OnError::Abend) return wrong("WRONG LENGTH RECORD", 0x00104);
    } else if (!accepted_ && attributes_.is(recfm::variable)) {
      // A tape pads short blocks.
      block_.data.resize(from_bytes<Descriptor>(block_.data).length);
      next_ = descriptor_size;
    }
  }
  return Done{};
}

std::string_view Deblocker::take(std::size_t length) {
  const auto taken = std::string_view(block_.data).substr(next_, length);
  pieces_.push_back({block_.place, static_cast<std::uint16_t>(next_), static_cast<std::uint16_t>(taken.size())});
  next_ += taken.size();
  return taken;
}

Result<std::string> Deblocker::read_variable() {
  for (std::string record;;) {
    const auto descriptor = from_bytes<Descriptor>(std::string_view(block_.data).substr(next_));
    const std::uint8_t segment = attributes_.spans() ? descriptor.segment : 0;
    const bool in_order = pieces_.empty() == !(segment & Descriptor::goes_back);
    next_ += descriptor_size;
    record += take(descriptor.length - descriptor_size);
    if (!in_order) return wrong("SEGMENTS OUT OF ORDER", 0x00204);
    if (record.size() > longest_spanned_record || pieces_.size() > most_segments)
      return wrong("RECORD TOO LONG", 0x00204);
    if (!(segment & Descriptor::goes_on)) return record;
    auto filled = fill();
    if (filled.at_end() || (filled && accepted_)) return wrong("UNFINISHED RECORD", 0x00204);
    TRY(filled);
  }
}

Result<std::string> Deblocker::read() {
  pieces_.clear();
  if (next_ == block_.data.size()) TRY(fill());
  if (attributes_.is(recfm::variable) && !accepted_) return read_variable();
  const bool fixed = attributes_.is(recfm::fixed) && attributes_.record_length != 0;
  return std::string(take(fixed ? attributes_.record_length : block_.data.size()));
}

Result<> Blocker::flush() {
  if (block_.empty()) return Done{};
  if (attributes_.is(recfm::variable)) bytes_of(describe(block_.size())).copy(block_.data(), descriptor_size);
  return sink_.write_block(std::exchange(block_, {}));
}

Result<> Blocker::write_variable(std::string_view record) {
  for (std::uint8_t segment = 0;; segment = Descriptor::goes_back) {
    const std::size_t least = attributes_.spans() ? std::min<std::size_t>(record.size(), 1) : record.size();
    if (!(attributes_.format & recfm::blocked) || block_.size() + descriptor_size + least > attributes_.block_size)
      TRY(flush());
    if (block_.empty()) {
      block_.reserve(attributes_.block_size);
      block_.resize(descriptor_size);
    }
    const auto piece = record.substr(0, attributes_.block_size - block_.size() - descriptor_size);
    record.remove_prefix(piece.size());
    block_ += bytes_of(describe(piece.size() + descriptor_size, segment | (record.empty() ? 0 : Descriptor::goes_on)));
    block_ += piece;
    if (record.empty()) return Done{};
  }
}

Result<> Blocker::write(std::string_view record) {
  if (record.size() > longest_record(attributes_)) {
    return Error{Cause::Invalid, join({"A RECORD OF ", decimal(record.size()), " BYTES IS TOO LONG FOR ", name_}),
                 0x00218};
  }
  if (attributes_.is(recfm::variable)) return write_variable(record);
  // A block of no bytes would end the file.
  if (attributes_.is(recfm::undefined)) return sink_.write_block(padded(record, 1));
  if (block_.size() + attributes_.record_length > attributes_.block_size) TRY(flush());
  if (block_.empty()) block_.reserve(attributes_.block_size);
  block_.append(record).append(attributes_.record_length - record.size(), ' ');
  return Done{};
}

}  // namespace os
