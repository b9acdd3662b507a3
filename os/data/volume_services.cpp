// The services of SVC 240 that os/services/volumes.h describes.
#include "os/data/directory.h"
#include "os/data/disk_files.h"
#include "os/data/maintenance.h"
#include "os/data/stand_in.h"
#include "os/data/tape_mount.h"
#include "os/data/units.h"
#include "os/nucleus/service_call.h"
#include "os/services/volumes.h"

namespace os {
namespace {

class BlockInput final : public RecordFile {
 public:
  BlockInput(DataSet& library, hw::Ttr first) : library_(library), blocks_(library, first) {}

  Result<std::string> read() override {
    auto block = blocks_.read();
    if (!block) return block.error();
    return flattened({number_of(blocks_.position()), std::move(block->key), std::move(block->data)});
  }

 private:
  Use library_;
  BlockReader blocks_;
};

class LibraryOutput : public RecordFile {
 public:
  Result<> open(DataSet& library, OpenOptions options) {
    auto writer = LibraryWriter::open(library, options);
    if (!writer) return writer.error();
    writer_ = std::move(*writer);
    attributes = writer_->attributes;
    return Done{};
  }

  Result<std::string> read() override { return answer<std::uint32_t>(number_of(writer_->position())); }
  Result<> write(std::string_view item) override {
    if (state_ && !item.empty()) state_ = add(static_cast<LibraryItem>(item[0]), item.substr(1));
    return state_;
  }
  Result<> close(std::string_view) override { return state_ ? writer_->commit() : state_; }
  Result<> close_by_system(bool) override { return Done{}; }

 protected:
  std::unique_ptr<LibraryWriter> writer_;

 private:
  Result<> add(LibraryItem kind, std::string_view bytes) {
    if (kind == LibraryItem::Record) return writer_->write(bytes);
    if (kind == LibraryItem::Names) return add_names(bytes);
    auto block = unflattened(bytes);
    if (block.data.empty()) return Error{Cause::Invalid, "A BLOCK CANNOT BE EMPTY"};
    return writer_->write_block({std::move(block.key), std::move(block.data)});
  }

  Result<> add_names(std::string_view bytes) {
    for (std::size_t at = 0; at + sizeof(MemberEntry) <= bytes.size(); at += sizeof(MemberEntry)) {
      const auto entry = from_bytes<MemberEntry>(bytes.substr(at));
      TRY(check_entry(entry));
      if (storage_is_short()) return Error{Cause::NoSpace, "THE SYSTEM HAS NO STORAGE FOR SO MANY MEMBERS"};
      if (at == 0) {
        TRY(writer_->end_member(entry));
      } else {
        writer_->add_name(entry);
      }
    }
    return Done{};
  }

  Result<> state_ = Done{};
};

class LibraryReplacement final : public LibraryOutput {
 public:
  explicit LibraryReplacement(DataSet& library) : library_(library), stand_in_(*library.vtoc, library) {
    library.writing = true;
  }
  ~LibraryReplacement() override {
    writer_.reset();
    library_->writing = false;
  }

  Result<> start() {
    unsigned blocks = 0;
    TRY(examine_directory(*library_, [&](const DirectoryBlocks& directory) {
      blocks = directory.capacity();
      changes_ = checksum(directory);
    }));
    TRY(stand_in_.vtoc->add_tracks(stand_in_, library_->tracks(), false));
    TRY(format_directory(stand_in_, blocks));
    return open(stand_in_, {library_->attributes()});
  }

  // Nothing sleeps between the last check and the exchange. A kept directory goes by the id, so that is exchanged too.
  Result<> close(std::string_view) override {
    TRY(LibraryOutput::close({}));
    bool same = false;
    TRY(examine_directory(*library_,
                          [&](const DirectoryBlocks& directory) { same = checksum(directory) == changes_; }));
    if (!same || library_->users != 1) return in_use(library_->name());
    const unsigned first_track = stand_in_.track(0);
    std::swap(library_->id, stand_in_.id);
    auto replaced = library_->vtoc->replace(*library_, stand_in_);
    if (library_->track(0) != first_track) library_->take_new_id();
    return replaced;
  }

 private:
  static std::uint32_t checksum(const DirectoryBlocks& directory) {
    std::uint32_t sum = 0;
    directory.scan(Name<8>::lowest(), [&](const MemberEntry& entry) {
      for (char byte : entry.name.padded()) sum = sum * 257 + static_cast<std::uint8_t>(byte);
      sum += entry.ttr;
      return true;
    });
    return sum;
  }

  Use library_;
  StandIn stand_in_;
  std::uint32_t changes_ = 0;
};

template <bool Changes, OpenFile (*Open)(DataSet&, const Request&)>
Answer on_library(const Request& request) {
  const auto ddname = request.as<OpenRequest>().ddname;
  auto found = request.space.allocations.data_sets(ddname.view(), Changes);
  if (!found) return found.error();
  if (found->empty() || !found->front()->partitioned())
    return Error{Cause::Invalid, join({"FILE ", ddname.view(), " IS NOT A LIBRARY"})};
  const Use library = found->front();
  found->clear();
  if (Changes) request.space.allocations.note_failure(request.space.allocations.find(ddname.view())->request);
  return open_file(request.program, [&] { return Open(*library, request); });
}

OpenFile open_input(DataSet& library, const Request& request) {
  return make_file<BlockInput>(library.attributes(), library, ttr_of(request.number));
}

OpenFile open_output(DataSet& library, const Request& request) {
  const auto wanted = request.as<OpenRequest>();
  const auto& dd = request.space.allocations.find(wanted.ddname.view())->request;
  auto file = make_file<LibraryOutput>({});
  TRY(static_cast<LibraryOutput&>(*file).open(
      library, {merged(merged(dd.attributes, library.attributes()), wanted.defaults), dd.on_error, dd.release}));
  return file;
}

OpenFile open_replacement(DataSet& library, const Request&) {
  constexpr unsigned unmovable = 0x0100;
  if (library.users != 1 || library.writing) return in_use(library.name());
  if (library.frozen || (library.label.organization & unmovable))
    return Error{Cause::Invalid, join({library.name(), " CANNOT BE MOVED"})};
  auto file = make_file<LibraryReplacement>({}, library);
  TRY(static_cast<LibraryReplacement&>(*file).start());
  return file;
}

// The volume's identity, and the DSCBs of one track of the VTOC.
Answer read_vtoc_track(const Request& request) {
  const auto serial = request.as<Name<6>>();
  Lock lock(data_lock);
  Vtoc* vtoc = serial.empty() ? &system_volume() : find_volume(serial.view());
  if (!vtoc) return not_online(serial.view());
  Volume& volume = vtoc->volume;
  const auto& format4 = vtoc->format4();
  const unsigned first = volume.track_of(format4.vtoc.first), track = first + request.number;
  if (request.number > volume.track_of(format4.vtoc.last) - first) return end_of_data();
  auto records = volume.read_track(track);
  if (!records) return records.error();
  std::string list;
  const auto place = volume.address_of(track);
  StoredDscb dscb{{place.cylinder, place.head, 0}, {}};
  for (const auto& record : *records) {
    ++dscb.address.record;
    Maintenance(request.space.allocations).as_shown(record.key + record.data).copy(dscb.bytes, sizeof dscb.bytes);
    if (dscb.format() != 0) list += bytes_of(dscb);
  }
  if (list.empty() && track > volume.track_of({format4.last_format1.cylinder, format4.last_format1.head}))
    return end_of_data();
  return join({bytes_of(VolumeIdentity{std::string_view(volume.serial), volume.geometry->device_type}), list});
}

Answer scratch(const Request& request) {
  const auto wanted = request.as<EraseRequest>();
  return answer(Maintenance(request.space.allocations).change_vtoc(wanted.place, {}, wanted.options.purge));
}

Answer rename(const Request& request) {
  const auto wanted = request.as<NamesRequest>();
  return answer(Maintenance(request.space.allocations).change_vtoc(wanted.place, wanted.other.view(), true));
}

Answer label(const Request& request) {
  const auto wanted = request.as<LabelRequest>();
  if (request.space.user != owner_id) return Error{Cause::NotAuthorized, "NOT AUTHORIZED TO LABEL TAPES"};
  const auto* entry = request.space.allocations.find(wanted.ddname.view());
  if (!entry || !entry->tape)
    return Error{Cause::NotFound, join({"NO TAPE DRIVE IS ALLOCATED TO ", wanted.ddname.view()})};
  if (entry->tape->drive.open) return Error{Cause::InUse, "THE TAPE IS OPEN"};
  auto written =
      initialize_tape(request.space, *entry->tape, entry->request, wanted.serial.view(), wanted.owner.view());
  if (written && wanted.unload) entry->tape->drive.unload();
  return written;
}

constexpr ServiceEntry services[] = {{Call::OpenBlocks, on_library<false, open_input>},
                                     {Call::OpenLibrary, on_library<true, open_output>},
                                     {Call::OpenLibraryAnew, on_library<true, open_replacement>},
                                     {Call::ReadVtoc, read_vtoc_track},
                                     {Call::ScratchFromVtoc, scratch},
                                     {Call::RenameInVtoc, rename},
                                     {Call::LabelTape, label}};

}  // namespace

std::span<const ServiceEntry> volume_services() { return services; }

}  // namespace os
