#include "os/data/directory.h"

#include <algorithm>

namespace os {
namespace {

constexpr std::string_view end_name = "\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF";
Mutex directory_lock;

struct StoredBlock {
  hw::Ttr place;
  std::string bytes;
};

struct Directory {
  std::vector<StoredBlock> blocks;
  Members members;
};

// Returns whether the last entry was among them.
bool add_entries(const hw::DirectoryBlock& block, Members& members) {
  std::string_view rest(reinterpret_cast<const char*>(block.entries),
                        std::clamp<unsigned>(block.used, 2, hw::directory_data_length) - 2);
  while (rest.size() >= sizeof(hw::DirectoryEntry)) {
    if (rest.starts_with(end_name)) return true;
    const auto entry = from_bytes<hw::DirectoryEntry>(rest);
    if (entry.length() > rest.size()) break;
    members.insert({std::string(without_trailing_blanks(rest.substr(0, sizeof entry.name))),
                    {entry, std::string(rest.substr(sizeof entry, entry.user_data_length()))}});
    rest.remove_prefix(entry.length());
  }
  return false;
}

Result<Directory> load(DataSet& library) {
  if (!library.partitioned()) return Error{Cause::Invalid, join({library.name(), " IS NOT PARTITIONED"})};
  Directory directory;
  BlockReader reader(library, first_block);
  for (bool ended = false;;) {
    auto block = reader.read();
    if (block.at_end()) return directory;
    if (!block) return block.error();
    if (block->key.size() != hw::directory_key_length || block->data.size() != hw::directory_data_length) {
      return Error{Cause::Device, join({"THE DIRECTORY OF ", library.name(), " IS DAMAGED"})};
    }
    directory.blocks.push_back({reader.position(), block->key + block->data});
    ended = ended || add_entries(from_bytes<hw::DirectoryBlock>(directory.blocks.back().bytes), directory.members);
  }
}

std::vector<std::string> pack(const Members& members) {
  std::vector<std::string> blocks;
  hw::DirectoryBlock block{};
  unsigned used = 0;
  auto add = [&](const std::string& entry) {
    if (blocks.empty() || used + entry.size() > sizeof block.entries) {
      blocks.emplace_back();
      block = {};
      used = 0;
    }
    entry.copy(block.last_name, sizeof block.last_name);
    used += entry.copy(reinterpret_cast<char*>(block.entries) + used, entry.size());
    block.used = static_cast<std::uint16_t>(used + sizeof block.used);
    blocks.back() = bytes_of(block);
  };
  for (auto& [name, member] : members) add(join({bytes_of(member.entry), member.user_data}));
  add(std::string(end_name).append(sizeof(hw::DirectoryEntry) - end_name.size(), 0));
  return blocks;
}

}  // namespace

Result<> format_directory(DataSet& library, unsigned blocks) {
  BlockWriter writer(library);
  std::string bytes = pack({}).front();
  for (unsigned block = 0; block < blocks; ++block) {
    TRY(writer.write({bytes.substr(0, hw::directory_key_length), bytes.substr(hw::directory_key_length)}));
    bytes.assign(sizeof(hw::DirectoryBlock), 0);
  }
  return writer.finish();
}

Result<Members> read_directory(DataSet& library) {
  Lock lock(directory_lock);
  auto directory = load(library);
  if (!directory) return directory.error();
  return std::move(directory->members);
}

Result<Member> find_member(DataSet& library, std::string_view name) {
  auto members = read_directory(library);
  if (!members) return members.error();
  auto found = members->find(name);
  if (found == members->end()) return Error{Cause::NotFound, join({"MEMBER ", name, " IS NOT IN ", library.name()})};
  return found->second;
}

Result<> stow(DataSet& library, std::string_view name, std::optional<hw::Ttr> first) {
  Lock lock(directory_lock);
  auto directory = load(library);
  if (!directory) return directory.error();
  const bool existed = directory->members.erase(std::string(name)) != 0;
  if (first) {
    Member member{{{}, *first, 0}, {}};
    Name<8>(name).padded().copy(member.entry.name, sizeof member.entry.name);
    directory->members.insert({std::string(name), member});
  } else if (!existed) {
    return Error{Cause::NotFound, join({"MEMBER ", name, " IS NOT IN ", library.name()})};
  }
  const auto blocks = pack(directory->members);
  if (blocks.size() > directory->blocks.size())
    return Error{Cause::NoSpace, join({"THE DIRECTORY OF ", library.name(), " IS FULL"})};
  // An entry that moves is written in its new block before it leaves its old one, so a stop loses none.
  for (unsigned step = 0; step < blocks.size(); ++step) {
    const unsigned index = existed ? step : blocks.size() - 1 - step;
    const auto& stored = directory->blocks[index];
    if (stored.bytes != blocks[index])
      TRY(library.volume().update(library.track(stored.place.track), stored.place.record, blocks[index]));
  }
  return Done{};
}

}  // namespace os
