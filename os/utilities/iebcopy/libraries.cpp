// Members of libraries on disk.
#include "os/utilities/iebcopy/members.h"
#include "os/utilities/shared/utility.h"

namespace os {
namespace {

class LibrarySource final : public MemberSource {
 public:
  explicit LibrarySource(std::string_view ddname) : ddname_(ddname) {}

  Result<std::uint32_t> find_next(const Plan& plan) override {
    TRY(blocks_.take(open_blocks(ddname_, plan.begin()->first)));
    return plan.begin()->first;
  }
  Result<StoredBlock> read() override { return os::read_block(blocks_.file); }

  // While a file is open, no one can compress the library, so its addresses hold.
  Input guard;

 private:
  std::string ddname_;
  Input blocks_;
};

// In a directory entry's user data, or in a note list.
struct Pointer {
  hw::Be24 address;
  std::uint8_t notes;  // If not zero, it points to a note list of so many.
};

using Moves = std::map<std::uint32_t, std::uint32_t>;

void relocate(char* bytes, std::size_t size, unsigned count, const Moves& moves) {
  for (std::size_t at = 0; count-- > 0 && at + sizeof(Pointer) <= size; at += sizeof(Pointer)) {
    auto pointer = from_bytes<Pointer>({bytes + at, sizeof(Pointer)});
    if (const auto move = moves.find(pointer.address); move != moves.end()) pointer.address = move->second;
    bytes_of(pointer).copy(bytes + at, sizeof pointer);
  }
}

unsigned notes_in(std::uint32_t address, const std::vector<MemberEntry>& names) {
  for (const auto& name : names) {
    for (unsigned index = 0; index < name.user_ttrs; ++index) {
      const auto pointer = from_bytes<Pointer>({name.data + index * sizeof(Pointer), sizeof(Pointer)});
      if (pointer.address == address) return pointer.notes;
    }
  }
  return 0;
}

class LibrarySink final : public MemberSink {
 public:
  explicit LibrarySink(bool as_they_are) : as_they_are_(as_they_are) {}

  Result<> copy(MemberSource& source, std::uint32_t, std::vector<MemberEntry> names) override {
    bool has_pointers = false;
    for (const auto& name : names) has_pointers |= name.user_ttrs != 0;
    const auto from = source.attributes, to = output.file.attributes;
    const bool same_blocks = from.block_size == to.block_size && from.format == to.format;
    if (as_they_are_ || has_pointers || same_blocks || to.is(recfm::undefined)) {
      TRY(copy_blocks(source, names, has_pointers));
    } else {
      TRY(reblock(source, names[0].name.view()));
    }
    return end_member(output.file, names);
  }

  Result<> close() override { return output.close(); }

  Output output;

 private:
  Result<> copy_blocks(MemberSource& source, std::vector<MemberEntry>& names, bool has_pointers) {
    Moves moves;
    for (auto block = source.read(); !block.at_end(); block = source.read()) {
      TRY(block);
      auto& data = block->data;
      if (!as_they_are_ && data.size() > output.file.attributes.block_size) {
        return problem({"IEB175I A BLOCK OF ", decimal(data.size()), " BYTES IN ", names[0].name.view(),
                        " IS LONGER THAN THE OUTPUT BLKSIZE"});
      }
      relocate(data.data(), data.size(), notes_in(block->ttr, names), moves);
      TRY(add_block(output.file, *block));
      if (!has_pointers) continue;
      auto address = last_block_address(output.file);
      TRY(address);
      moves[block->ttr] = *address;
    }
    for (auto& name : names) relocate(name.data, name.data_length, name.user_ttrs, moves);
    return Done{};
  }

  Result<> reblock(MemberSource& source, std::string_view name) {
    Deblocker records(source, source.attributes, OnError::Abend, name);
    for (auto record = records.read(); !record.at_end(); record = records.read()) {
      TRY(record);
      TRY(add_record(output.file, *record));
    }
    return Done{};
  }

  bool as_they_are_;
};

Result<> check_compatible(Attributes from, Attributes to) {
  if (from.format == 0) return Done{};
  if (!to.is(from.format & recfm::kind)) {
    return problem({"IEB127I RECFM INCOMPATIBLE: THE INPUT IS ", record_format_text(from.format), " AND THE OUTPUT ",
                    record_format_text(to.format)});
  }
  if (to.is(recfm::undefined) || to.record_length == from.record_length) return Done{};
  if (to.is(recfm::variable) && to.record_length > from.record_length) return Done{};
  return problem({"IEB124I LRECL INCOMPATIBLE: THE INPUT HAS ", decimal(from.record_length), " AND THE OUTPUT ",
                  decimal(to.record_length)});
}

}  // namespace

Result<Block> MemberSource::read_block() {
  auto block = read();
  TRY(block);
  if (!block->key.empty()) return problem({"IEB129I KEYED BLOCKS CANNOT BE REBLOCKED"});
  return Block{std::move(block->data)};
}

Source read_library(std::string_view ddname, const DataSetPlace& place) {
  auto source = std::make_unique<LibrarySource>(ddname);
  TRY(source->guard.take(open_blocks(ddname, 1)));
  auto entries = list_members(place);
  TRY(entries);
  source->attributes = source->guard.file.attributes;
  source->entries = std::move(*entries);
  return Source(std::move(source));
}

Sink write_library(std::string_view ddname, Attributes source, bool anew) {
  auto sink = std::make_unique<LibrarySink>(anew);
  TRY(sink->output.take(anew ? open_library_anew(ddname) : open_library(ddname, source)));
  TRY(check_compatible(source, sink->output.file.attributes));
  return Sink(std::move(sink));
}

}  // namespace os
