#include "os/data/directory.h"

#include <algorithm>
#include <list>

#include "disks/directory.h"
#include "os/data/blocks.h"
#include "os/nucleus/storage.h"

namespace os {
namespace {

constexpr unsigned most_kept = 64, most_blocks_kept = 3000;

struct Directory {
  unsigned library_id;
  DirectoryBlocks blocks;
  std::vector<hw::Ttr> places;
};

Mutex directory_lock;
std::list<Directory> kept;  // The last used is first.

Error no_member(const DataSet& library, std::string_view name) {
  return {Cause::NotFound, join({"MEMBER ", name, " IS NOT IN ", library.name()}), 0x01318};
}

Result<> load(DataSet& library, Directory& directory) {
  const auto failure = [&](Cause cause, std::string_view why) {
    return Error{cause, join({"THE DIRECTORY OF ", library.name(), why}), 0x0131C};
  };
  for (BlockReader reader(library, first_block);;) {
    auto block = reader.read();
    if (block.at_end()) break;
    if (!block) return block.error();
    if (block->key.size() != hw::directory_key_length || block->data.size() != hw::directory_data_length)
      return failure(Cause::Device, " IS DAMAGED");
    if (directory.places.size() == most_directory_blocks || storage_is_short())
      return failure(Cause::NoSpace, " IS TOO LARGE FOR THE SYSTEM'S STORAGE");
    directory.places.push_back(reader.position());
    directory.blocks.load(block->key + block->data);
  }
  if (!directory.blocks.end_loading()) return failure(Cause::Device, " HAS NO END");
  return Done{};
}

void forget_the_oldest() {
  unsigned count = 0, blocks = 0;
  kept.remove_if([&](const Directory& directory) {
    blocks += directory.blocks.blocks_used();
    return ++count > 1 && (count > most_kept || blocks > most_blocks_kept);
  });
}

// Holds a library's directory for one operation.
class Session {
 public:
  explicit Session(DataSet& library) : library_(library), lock_(directory_lock) {}

  Result<> open() {
    if (!library_->partitioned())
      return Error{Cause::Invalid, join({library_->name(), " IS NOT PARTITIONED"}), 0x01314};
    auto found = std::ranges::find(kept, library_->id, &Directory::library_id);
    if (found != kept.end()) {
      kept.splice(kept.begin(), kept, found);
      return Done{};
    }
    Directory directory{library_->id, {}, {}};
    TRY(load(*library_, directory));
    kept.push_front(std::move(directory));
    forget_the_oldest();
    return Done{};
  }

  DirectoryBlocks& blocks() { return kept.front().blocks; }
  Result<> put(const MemberEntry& entry) { return checked(blocks().put(entry, writer())); }
  Result<> remove(const Name<8>& name) { return checked(blocks().remove(name, writer())); }

  Result<> check_room(std::span<const MemberEntry> entries) {
    auto trial = blocks();
    for (const auto& entry : entries)
      TRY(checked(trial.put(entry, [](unsigned, std::string_view) -> Result<> { return Done{}; })));
    return Done{};
  }

  // An entry with addresses of its own in the member, as a load module's has, cannot follow.
  std::vector<MemberEntry> aliases_of(const MemberEntry& member) {
    std::vector<MemberEntry> aliases;
    if (member.alias || !blocks().may_have_aliases()) return aliases;
    blocks().scan(Name<8>::lowest(), [&](const MemberEntry& entry) {
      if (entry.alias && entry.ttr == member.ttr && entry.user_ttrs == 0) aliases.push_back(entry);
      return true;
    });
    return aliases;
  }

 private:
  DirectoryBlocks::Write writer() {
    return [this](unsigned index, std::string_view block) {
      const auto place = kept.front().places[index];
      return library_->volume().update(library_->track(place.track), place.record, block);
    };
  }

  Result<> checked(Result<> outcome) {
    if (outcome.failed_with(Cause::NoSpace))
      return Error{Cause::NoSpace, join({"THE DIRECTORY OF ", library_->name(), " IS FULL"}), 0xB140C};
    // What the volume now holds is not known.
    if (!outcome) kept.pop_front();
    return outcome;
  }

  Use library_;
  Lock lock_;
};

}  // namespace

Result<> format_directory(DataSet& library, unsigned blocks) {
  BlockWriter writer(library);
  std::string bytes = DirectoryBlocks::empty_block();
  for (unsigned block = 0; block < blocks; ++block) {
    TRY(writer.write({bytes.substr(0, hw::directory_key_length), bytes.substr(hw::directory_key_length)}));
    bytes.assign(sizeof(hw::DirectoryBlock), 0);
  }
  TRY(writer.write({}));
  return writer.settle();
}

Result<> examine_directory(DataSet& library, const std::function<void(const DirectoryBlocks&)>& look) {
  Session session(library);
  TRY(session.open());
  look(session.blocks());
  return Done{};
}

Result<MemberEntry> find_member(DataSet& library, std::string_view name) {
  Session session(library);
  TRY(session.open());
  const auto entry = session.blocks().find(name);
  if (!entry || name.size() > 8) return no_member(library, name);
  return *entry;
}

Result<std::vector<MemberEntry>> list_members(DataSet& library, const Name<8>& after, unsigned most) {
  Session session(library);
  TRY(session.open());
  std::vector<MemberEntry> entries;
  session.blocks().scan(after, [&](const MemberEntry& entry) {
    if (entry.name != after) entries.push_back(entry);
    return entries.size() < most;
  });
  return entries;
}

Result<> check_member_name(std::string_view name) {
  if (is_simple_name(name)) return Done{};
  return Error{Cause::Invalid, join({"INVALID MEMBER NAME ", name}), 0x01318};
}

Result<> check_entry(const MemberEntry& entry) {
  // The lowest and the highest name mark the ends of a directory.
  if (entry.data_length > sizeof entry.data || entry.user_ttrs > 3 || !(Name<8>::lowest() < entry.name) ||
      entry.name.padded().find_first_not_of('\xFF') == std::string_view::npos)
    return Error{Cause::Invalid, "A DIRECTORY ENTRY IS INVALID"};
  return Done{};
}

Result<> stow(DataSet& library, std::span<const MemberEntry> entries) {
  Session session(library);
  TRY(session.open());
  if (entries.size() > 1) TRY(session.check_room(entries));
  for (const auto& entry : entries) {
    const auto old = session.blocks().find(entry.name);
    auto aliases = old ? session.aliases_of(*old) : std::vector<MemberEntry>();
    TRY(session.put(entry));
    for (auto& alias : aliases) {
      alias.ttr = entry.ttr;
      TRY(session.put(alias));
    }
  }
  return Done{};
}

Result<> remove_member(DataSet& library, std::string_view name) {
  Session session(library);
  TRY(session.open());
  if (!session.blocks().find(name)) return no_member(library, name);
  return session.remove(name);
}

Result<> rename_member(DataSet& library, std::string_view name, std::string_view new_name, bool alias) {
  TRY(check_member_name(new_name));
  Session session(library);
  TRY(session.open());
  auto entry = session.blocks().find(name);
  if (!entry) return no_member(library, name);
  if (session.blocks().find(new_name))
    return Error{Cause::Exists, join({"MEMBER ", new_name, " IS ALREADY IN ", library.name()})};
  entry->name = new_name;
  if (alias && entry->user_ttrs == 0) entry->set_user_data({});
  entry->alias |= alias;
  // The new name comes first, so a stop leaves both and not neither.
  TRY(session.put(*entry));
  return alias ? Done{} : session.remove(name);
}

}  // namespace os
