#include "os/data/disk_files.h"

#include <algorithm>

#include "disks/directory.h"
#include "os/data/directory.h"
#include "os/data/sequential_output.h"

namespace os {
namespace {

class Reader : public RecordFile {
 public:
  Reader(DataSet& data_set, hw::Ttr first, OpenOptions options)
      : data_set_(data_set),
        blocks_(data_set, first),
        records_(blocks_, options.attributes, options.on_error, data_set.name()) {
    ++data_set.readers;
  }
  ~Reader() override { --data_set_->readers; }

  Result<std::string> read() override { return records_.read(); }
  Result<> end_block() override {
    records_.end_block();
    return Done{};
  }
  Result<Block> read_block() override {
    auto block = blocks_.read_block();
    if (block) place = block->place;
    return block;
  }

 protected:
  Use data_set_;
  BlockReader blocks_;
  Deblocker records_;
};

class Updater final : public Reader {
 public:
  Updater(DataSet& data_set, hw::Ttr first, OpenOptions options) : Reader(data_set, first, options) {
    data_set.writing = true;
  }
  ~Updater() override {
    data_set_->writing = false;
    if (data_set_->pinned) data_set_->take_new_id();
  }

  Result<> rewrite(std::string_view record) override {
    if (records_.pieces().empty()) return Error{Cause::Invalid, "NO RECORD HAS BEEN READ FOR UPDATE", 0x00218};
    std::size_t length = 0;
    for (auto piece : records_.pieces()) length += piece.length;
    if (record.size() > length) {
      return Error{Cause::Invalid,
                   join({"A RECORD OF ", decimal(record.size()), " BYTES CANNOT REPLACE ONE OF ", decimal(length),
                         " IN ", data_set_->name()}),
                   0x00218};
    }
    const auto whole = padded(record, length);
    std::string_view rest = whole;
    for (auto piece : records_.pieces()) {
      TRY(patch(ttr_of(piece.place), piece.offset, rest.substr(0, piece.length)));
      rest.remove_prefix(piece.length);
    }
    return Done{};
  }
  Result<> rewrite_block(const Block& block) override { return patch(ttr_of(block.place), 0, block.data); }

 private:
  Result<> patch(hw::Ttr block, unsigned offset, std::string_view bytes) {
    if (block.track >= data_set_->tracks()) return RecordFile::rewrite(bytes);
    return data_set_->volume().patch(data_set_->track(block.track), block.record, offset, bytes);
  }
};

class MemberWriter final : public DiskWriter {
 public:
  MemberWriter(std::unique_ptr<LibraryWriter> library, std::string_view name)
      : library_(std::move(library)), name_(name) {}

  Result<> close(std::string_view user_data) override {
    if (failure_) return *failure_;
    MemberEntry entry{name_};
    entry.set_user_data(user_data);
    if (name_.empty()) {
      TRY(library_->end_data());
    } else {
      TRY(library_->end_member(entry));
    }
    place = number_of(library_->position());
    return library_->commit();
  }
  Result<> close_by_system(bool) override { return Done{}; }

 private:
  Blocker& records() override { return library_->records(); }
  BlockWriter& blocks() override { return library_->blocks(); }

  std::unique_ptr<LibraryWriter> library_;
  Name<8> name_;
};

Error needs_member(const DataSet& library) {
  return {Cause::Invalid, join({library.name(), " IS PARTITIONED: NAME A MEMBER"}), 0x01314};
}

Error already_open(const DataSet& data_set) {
  return {Cause::InUse, join({data_set.name(), " IS ALREADY OPEN"}), 0x21330};
}

Result<> check_writable(const DataSet& data_set) {
  const auto organization = data_set.attributes().organization;
  if (data_set.frozen || organization == Organization::Direct || organization == Organization::Indexed)
    return Error{Cause::Invalid, join({"THE ORGANIZATION OF ", data_set.name(), " CAN ONLY BE READ HERE"}), 0x21314};
  if (data_set.writing) return already_open(data_set);
  return Done{};
}

Result<Attributes> output_attributes(const DataSet& data_set, Attributes wanted, bool keeps_data) {
  const auto stored = data_set.attributes();
  auto attributes = completed(merged(wanted, stored), data_set.volume().geometry->largest_record);
  if (!attributes) return attributes;
  attributes->organization = data_set.partitioned() ? Organization::Partitioned : Organization::Sequential;
  if (!keeps_data || stored.format == 0) return attributes;
  const bool same_length = stored.record_length == 0 || attributes->record_length == stored.record_length;
  if ((attributes->format ^ stored.format) & (recfm::kind | recfm::control) || !same_length) {
    return Error{Cause::Invalid, join({"RECFM OR LRECL CONFLICTS WITH THE RECORDS ALREADY IN ", data_set.name()}),
                 0x01360};
  }
  attributes->format |= stored.format;
  attributes->block_size = std::max(attributes->block_size, stored.block_size);
  return attributes;
}

OpenFile open_reader(DataSet& data_set, std::string_view member, Access access, OpenOptions options) {
  auto first = first_block;
  auto& attributes = options.attributes;
  if (options.from) first = ttr_of(options.from->block + options.from->behind);
  const bool placed = options.from && data_set.partitioned();
  if (!placed && !member.empty()) {
    auto found = find_member(data_set, member);
    if (!found) return found.error();
    first = ttr_of(found->ttr);
  } else if (!placed && data_set.partitioned()) {
    constexpr std::uint16_t length = hw::directory_data_length;
    if (access == Access::Update || (attributes.record_length != length && attributes.block_size != length))
      return needs_member(data_set);
    attributes = {Organization::Sequential, recfm::fixed, length, length};
  } else if (!placed && data_set.writing) {
    return already_open(data_set);
  }
  attributes = merged(attributes, data_set.attributes());
  if (attributes.block_size == 0) attributes.block_size = data_set.attributes().block_size;
  if (access == Access::Read) return make_file<Reader>(attributes, data_set, first, options);
  TRY(check_writable(data_set));
  return make_file<Updater>(attributes, data_set, first, options);
}

// Another system's label may point at the last member's last block, or nowhere.
Result<hw::Ttr> end_of_library(DataSet& library) {
  if (library.is_native()) return library.label.last_block;
  auto last = std::max(number_of(first_block), number_of(library.label.last_block));
  TRY(examine_directory(library, [&](const DirectoryBlocks& directory) {
    directory.scan(Name<8>::lowest(), [&](const MemberEntry& entry) {
      last = std::max(last, entry.ttr);
      return true;
    });
  }));
  BlockReader reader(library, ttr_of(last));
  for (auto block = reader.read(); !block.at_end(); block = reader.read()) TRY(block);
  return reader.position();
}

}  // namespace

Result<> DiskWriter::remembered(Result<> outcome) {
  if (!outcome && !outcome.failed_with(Cause::Invalid)) failure_ = outcome.error();
  return outcome;
}

Result<> DiskWriter::write(std::string_view record) {
  return failure_ ? *failure_ : remembered(records().write(record));
}

Result<> DiskWriter::end_block() { return failure_ ? *failure_ : remembered(records().flush()); }

Result<> DiskWriter::write_block(std::string block) {
  TRY(end_block());
  TRY(remembered(blocks().write_block(std::move(block))));
  place = number_of(blocks().position());
  return Done{};
}

OpenFile open_on_disk(DataSet& data_set, std::string_view member, Access access, OpenOptions options) {
  const Use use(data_set);
  if (data_set.system_only)
    return Error{Cause::NotAuthorized, join({data_set.name(), " IS RESERVED FOR THE SYSTEM"}), 0x91338};
  if (access == Access::Read || access == Access::Update) return open_reader(data_set, member, access, options);
  if (member.empty() && !data_set.partitioned()) {
    TRY(check_writable(data_set));
    if (data_set.readers != 0 && access == Access::Write) return already_open(data_set);
    auto attributes =
        output_attributes(data_set, options.attributes, access == Access::Extend && data_set.tracks_used() != 0);
    if (!attributes) return attributes.error();
    return open_sequential_output(data_set, *attributes, access == Access::Extend, options);
  }
  if (member.empty() && !options.from) return needs_member(data_set);
  if (!member.empty()) TRY(check_member_name(member));
  if (access == Access::Extend && find_member(data_set, member))
    return Error{Cause::Exists, join({"MEMBER ", member, " OF ", data_set.name(), " CANNOT BE EXTENDED"}), 0xB1404};
  auto library = LibraryWriter::open(data_set, options);
  if (!library) return library.error();
  const auto attributes = (*library)->attributes;
  return make_file<MemberWriter>(attributes, std::move(*library), member);
}

LibraryWriter::LibraryWriter(DataSet& library, Attributes complete, bool release)
    : attributes(complete),
      library_(library),
      old_label_(library.label),
      old_tracks_(library.tracks()),
      release_(release),
      blocks_(library),
      records_(blocks_, complete, library.name()) {
  library.writing = true;
}

LibraryWriter::~LibraryWriter() {
  if (!saved_) {
    library_->label = old_label_;
    library_->vtoc->give_back(*library_, old_tracks_);
  }
  library_->writing = false;
}

Result<std::unique_ptr<LibraryWriter>> LibraryWriter::open(DataSet& library, OpenOptions options) {
  const Use use(library);
  bool has_members = false;
  TRY(examine_directory(library, [&](const DirectoryBlocks& directory) { has_members = directory.members() != 0; }));
  TRY(check_writable(library));
  auto attributes = output_attributes(library, options.attributes, has_members);
  if (!attributes) return attributes.error();
  std::unique_ptr<LibraryWriter> writer(new LibraryWriter(library, *attributes, options.release));
  auto end = end_of_library(library);
  if (!end) return end.error();
  TRY(writer->blocks_.continue_after(*end));
  return writer;
}

Result<std::uint32_t> LibraryWriter::end_data() {
  TRY(records_.flush());
  TRY(blocks_.write({}));
  return number_of(*blocks_.take_first());
}

Result<> LibraryWriter::end_member(MemberEntry entry) {
  auto address = end_data();
  if (!address) return address.error();
  entry.ttr = *address;
  entries_.push_back(entry);
  return Done{};
}

void LibraryWriter::add_name(MemberEntry entry) {
  entry.ttr = entries_.back().ttr;
  entries_.push_back(entry);
}

Result<> LibraryWriter::copy_member(DataSet& from, MemberEntry entry, std::string_view new_name) {
  constexpr std::size_t pointer_size = sizeof(hw::Ttr) + 1;
  const Use use(from);
  const std::string old_data(entry.user_data());
  BlockReader reader(from, ttr_of(entry.ttr));
  for (auto block = reader.read(); !block.at_end(); block = reader.read()) {
    if (!block) return block.error();
    if (block->data.size() > attributes.block_size) {
      return Error{Cause::Invalid,
                   join({"A BLOCK OF ", decimal(block->data.size()), " BYTES IS TOO LONG FOR ", library_->name()}),
                   0x00218};
    }
    TRY(blocks_.write(std::move(*block)));
    for (std::size_t at = 0; at < entry.user_ttrs * pointer_size && at + pointer_size <= old_data.size();
         at += pointer_size) {
      if (old_data.compare(at, sizeof(hw::Ttr), bytes_of(reader.position())) == 0)
        bytes_of(blocks_.position()).copy(entry.data + at, sizeof(hw::Ttr));
    }
  }
  entry.name = new_name;
  entry.alias = false;
  return end_member(entry);
}

Result<> LibraryWriter::commit() {
  library_->set_attributes(attributes);
  TRY(blocks_.settle());
  saved_ = true;
  // A stand-in has no label.
  if (library_->slot != 0)
    TRY(release_ ? library_->vtoc->release(*library_, blocks_.tracks_written()) : library_->vtoc->save(*library_));
  std::ranges::sort(entries_, [](const MemberEntry& left, const MemberEntry& right) { return left.name < right.name; });
  return stow(*library_, entries_);
}

}  // namespace os
