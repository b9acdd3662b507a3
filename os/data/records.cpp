#include "os/data/records.h"

#include <algorithm>

#include "os/data/directory.h"

namespace os {
namespace {

constexpr unsigned largest_block = 32760, preferred_block = 6233;

// Heads a variable-length block or record; the length counts it.
struct Descriptor {
  hw::Be16 length;
  hw::Be16 flags;
};

std::string described(std::string_view bytes) {
  return join({bytes_of(Descriptor{static_cast<std::uint16_t>(bytes.size() + sizeof(Descriptor)), 0}), bytes});
}

class Reader : public RecordFile {
 public:
  Reader(DataSet& data_set, hw::Ttr first) : data_set_(data_set), blocks_(data_set, first) { ++data_set_.readers; }
  ~Reader() override { --data_set_.readers; }

  Result<std::string> read() override {
    while (rest_.empty()) {
      auto block = blocks_.read();
      if (!block) return block.error();
      rest_ = block_ = std::move(block->data);
      if (attributes.is(recfm::variable)) take(sizeof(Descriptor));
    }
    if (attributes.is(recfm::variable)) {
      const unsigned length = from_bytes<Descriptor>(rest_).length;
      if (length < sizeof(Descriptor) || length > rest_.size()) return wrong_length();
      return std::string(take(length).substr(sizeof(Descriptor)));
    }
    if (!attributes.is(recfm::fixed) || attributes.record_length == 0) return std::string(take(rest_.size()));
    if (rest_.size() < attributes.record_length) return wrong_length();
    return std::string(take(attributes.record_length));
  }

 private:
  std::string_view take(std::size_t length) {
    auto taken = rest_.substr(0, length);
    rest_.remove_prefix(taken.size());
    return taken;
  }
  Error wrong_length() const { return {Cause::Device, join({"WRONG LENGTH RECORD IN ", data_set_.name()})}; }

  DataSet& data_set_;
  BlockReader blocks_;
  std::string block_;
  std::string_view rest_;
};

class Writer : public RecordFile {
 public:
  Writer(DataSet& data_set, std::string_view member, bool release)
      : blocks(data_set), data_set_(data_set), member_(member), release_(release) {
    data_set_.writing = true;
  }
  ~Writer() override {
    if (!closed_ && member_.empty()) (void)Writer::close();
    data_set_.writing = false;
  }

  Result<> write(std::string_view record) override {
    if (failure_) return *failure_;
    if (record.size() > longest_record(attributes)) {
      return Error{Cause::Invalid,
                   join({"A RECORD OF ", decimal(record.size()), " BYTES IS TOO LONG FOR ", data_set_.name()})};
    }
    const bool variable = attributes.is(recfm::variable);
    const auto stored =
        variable ? described(record) : padded(record, attributes.is(recfm::fixed) ? attributes.record_length : 1);
    const bool blocked = (attributes.format & recfm::blocked) && !attributes.is(recfm::undefined);
    if (!blocked || block_.size() + stored.size() + (variable ? sizeof(Descriptor) : 0) > attributes.block_size)
      TRY(end_block());
    block_ += stored;
    return Done{};
  }

  Result<> close() override {
    closed_ = true;
    if (!failure_) (void)end_block();
    if (failure_ && !member_.empty()) return *failure_;
    if (!first_ && !member_.empty()) {
      auto end = blocks.write({});
      if (!end) return end.error();
      first_ = *end;
    }
    data_set_.set_attributes(attributes);
    TRY(blocks.finish(release_));
    if (failure_) return *failure_;
    // The directory entry goes last, so a crash leaves the old member.
    return member_.empty() ? Done{} : stow(data_set_, member_, first_);
  }

  void abandon() { closed_ = true; }

  BlockWriter blocks;

 private:
  Result<> end_block() {
    if (block_.empty()) return Done{};
    auto place = blocks.write({{}, attributes.is(recfm::variable) ? described(block_) : block_});
    block_.clear();
    if (!place) return *(failure_ = place.error());
    if (!first_) first_ = *place;
    return Done{};
  }

  DataSet& data_set_;
  std::string member_, block_;
  bool release_, closed_ = false;
  std::optional<hw::Ttr> first_;
  std::optional<Error> failure_;
};

Error needs_member(const DataSet& library) {
  return {Cause::Invalid, join({library.name(), " IS PARTITIONED: NAME A MEMBER"})};
}

}  // namespace

Attributes merged(Attributes attributes, Attributes defaults) {
  if (attributes.organization == Organization::Unknown) attributes.organization = defaults.organization;
  if (attributes.format == 0) attributes.format = defaults.format;
  if (attributes.record_length == 0) attributes.record_length = defaults.record_length;
  // A block size suits only the records that it was chosen for.
  if (attributes.block_size == 0 && attributes.format == defaults.format &&
      attributes.record_length == defaults.record_length) {
    attributes.block_size = defaults.block_size;
  }
  return attributes;
}

Result<Attributes> completed(Attributes attributes, const hw::Geometry& geometry) {
  if (attributes.format == 0) attributes.format = recfm::fixed | recfm::blocked;
  const bool blocked = attributes.format & recfm::blocked;
  unsigned record = attributes.record_length, block = attributes.block_size;
  bool agree = true;
  if (attributes.is(recfm::fixed)) {
    if (record == 0) record = blocked || block == 0 ? 80 : block;
    if (block == 0) block = blocked ? std::max(record, preferred_block / record * record) : record;
    agree = blocked ? block % record == 0 : block == record;
  } else if (attributes.is(recfm::variable)) {
    if (record == 0) record = block > 4 ? block - 4 : 255;
    if (block == 0) block = std::max(record + 4, blocked ? preferred_block : 0);
    agree = record > 4 && block >= record + 4;
  } else if (block == 0) {
    block = std::max(record, preferred_block);
  }
  const auto text = join(
      {"RECFM ", record_format_text(attributes.format), ", LRECL ", decimal(record), " AND BLKSIZE ", decimal(block)});
  if (!agree) return Error{Cause::Invalid, text + " DO NOT AGREE"};
  if (block > std::min<unsigned>(largest_block, geometry.largest_record))
    return Error{Cause::Invalid, text + " ARE TOO LARGE FOR THE DEVICE"};
  attributes.record_length = static_cast<std::uint16_t>(record);
  attributes.block_size = static_cast<std::uint16_t>(block);
  return attributes;
}

unsigned longest_record(Attributes attributes) {
  if (attributes.is(recfm::undefined)) return attributes.block_size;
  return attributes.record_length - (attributes.is(recfm::variable) ? sizeof(Descriptor) : 0);
}

OpenFile open_for_reading(DataSet& data_set, std::string_view member, Attributes overrides) {
  auto first = first_block;
  if (!member.empty()) {
    auto found = find_member(data_set, member);
    if (!found) return found.error();
    first = found->entry.first_block;
  } else if (data_set.partitioned()) {
    return needs_member(data_set);
  }
  std::unique_ptr<RecordFile> reader = std::make_unique<Reader>(data_set, first);
  reader->attributes = merged(overrides, data_set.attributes());
  return reader;
}

OpenFile open_for_writing(DataSet& data_set, std::string_view member, WriteOptions options) {
  if (data_set.partitioned() && member.empty()) return needs_member(data_set);
  if (!data_set.partitioned() && !member.empty())
    return Error{Cause::Invalid, join({data_set.name(), " IS NOT PARTITIONED"})};
  if (data_set.writing || (data_set.readers != 0 && member.empty()))
    return Error{Cause::InUse, join({data_set.name(), " IS ALREADY OPEN"})};
  const auto stored = data_set.attributes();
  auto attributes = completed(merged(options.attributes, stored), *data_set.volume().geometry);
  if (!attributes) return attributes.error();
  attributes->organization = stored.organization;
  const bool keeps_data = options.append || data_set.partitioned();
  if (keeps_data && stored.format != 0 && stored.record_length != 0) {
    if ((attributes->format ^ stored.format) & recfm::kind || attributes->record_length != stored.record_length) {
      return Error{Cause::Invalid, join({"RECFM OR LRECL CONFLICTS WITH THE RECORDS ALREADY IN ", data_set.name()})};
    }
    attributes->format |= stored.format;
    attributes->block_size = std::max(attributes->block_size, stored.block_size);
  }
  auto writer = std::make_unique<Writer>(data_set, member, options.release);
  writer->attributes = *attributes;
  if (keeps_data) {
    if (auto placed = writer->blocks.continue_after(data_set.label.last_block); !placed) {
      writer->abandon();
      return placed.error();
    }
  }
  return std::unique_ptr<RecordFile>(std::move(writer));
}

}  // namespace os
