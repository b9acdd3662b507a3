#include "tools/volumes/library.h"

#include "disks/directory.h"
#include "disks/load_module.h"

namespace hw::volumes {
namespace {

constexpr std::uint16_t section_id = 1;
constexpr std::size_t name_length = sizeof(DirectoryEntry::name);
constexpr std::size_t items_per_rld_record = (ControlRecord::max_data_length - sizeof(RldPointers)) / sizeof(RldItem);
constexpr std::uint8_t last_record = ControlRecord::end_of_segment | ControlRecord::end_of_module;

Bytes cesd_record(const std::string& name, const Program& program) {
  CesdEntry section{};
  set_field(section.name, name);
  section.length = program.storage_size;
  CesdEntry variables{{}, CesdEntry::label, program.read_only_size, 0, section_id};
  set_field(variables.name, CesdEntry::variables);
  const std::vector entries{section, variables};
  Bytes record;
  append(record, bytes_of(CesdRecord{
                     CesdRecord::id, {}, section_id, static_cast<std::uint16_t>(entries.size() * sizeof section)}));
  for (const auto& entry : entries) append(record, bytes_of(entry));
  return record;
}

Bytes control_record(std::size_t address, std::size_t length, std::size_t rld_records, bool last) {
  constexpr std::uint8_t read_data = 0x06, chain_command = 0x40;
  ControlRecord header{};
  header.type = ControlRecord::control | (last ? last_record : 0);
  header.rld_records_after_text = rld_records;
  header.control_length = sizeof(ControlEntry);
  header.command = read_data;
  header.text_address = address;
  header.ccw_flags = chain_command;
  header.text_length = length;
  Bytes record;
  append(record, bytes_of(header));
  append(record, bytes_of(ControlEntry{section_id, header.text_length}));
  return record;
}

Bytes rld_record(std::span<const std::uint32_t> addresses, bool last) {
  ControlRecord header{};
  header.type = ControlRecord::rld | (last ? last_record : 0);
  header.rld_length = sizeof(RldPointers) + addresses.size() * sizeof(RldItem);
  Bytes record;
  append(record, bytes_of(header));
  append(record, bytes_of(RldPointers{section_id, section_id}));
  for (const std::uint32_t& address : addresses) {
    const std::uint8_t flags = RldItem::four_bytes | (&address == &addresses.back() ? 0 : RldItem::same_pointers);
    append(record, bytes_of(RldItem{flags, address}));
  }
  return record;
}

// For the constants whose last byte lies in the text from `start` up to `end`.
std::vector<Bytes> rld_records(const Program& program, std::size_t start, std::size_t end) {
  std::vector<std::uint32_t> addresses;
  std::ranges::copy_if(program.address_constants, std::back_inserter(addresses),
                       [&](std::uint32_t at) { return at + sizeof(Be32) > start && at + sizeof(Be32) <= end; });
  std::vector<Bytes> records;
  for (std::span rest(addresses); !rest.empty();) {
    const std::size_t count = std::min(rest.size(), items_per_rld_record);
    records.push_back(rld_record(rest.first(count), end == program.text.size() && count == rest.size()));
    rest = rest.subspan(count);
  }
  return records;
}

LoadModuleData describe(const Program& program, unsigned block_size) {
  const bool no_rld = program.address_constants.empty();
  LoadModuleData data{};
  data.attributes = LoadModuleData::executable | LoadModuleData::level_f | LoadModuleData::origin_zero |
                    LoadModuleData::level_f_editor | (program.entry_point == 0 ? LoadModuleData::entry_zero : 0) |
                    (no_rld ? LoadModuleData::no_rld : 0) |
                    (no_rld && program.text.size() <= block_size ? LoadModuleData::one_block : 0);
  data.storage_size = program.storage_size;
  data.entry_point = program.entry_point;
  data.flags = LoadModuleData::vs_editor | LoadModuleData::has_authorization;
  data.authorization_length = 1;
  return data;
}

}  // namespace

Library::Library(ExtentWriter& out, unsigned directory_blocks, unsigned block_size)
    : out_(out), block_size_(block_size) {
  for (unsigned i = 0; i < directory_blocks; ++i) {
    directory_blocks_.push_back(out_.add(bytes_of(DirectoryBlock{}), directory_key_length));
  }
  out_.add({});
}

void Library::add_text(const std::string& name, const std::vector<Card>& cards) {
  if (block_size_ % sizeof(Card) != 0) throw std::runtime_error("the block size is not a multiple of 80");
  Bytes text;
  for (const Card& card : cards) append(text, card);
  std::size_t done = 0;
  const auto add_block = [&] {
    const auto block = std::span(text).subspan(done, std::min<std::size_t>(block_size_, text.size() - done));
    done += block.size();
    return out_.add(block);
  };
  // An empty member is just its end-of-file record.
  const Ttr first_block = add_block();
  while (done < text.size()) add_block();
  if (!text.empty()) out_.add({});
  enter(name, first_block, {}, 0);
}

void Library::add_program(const std::string& name, const Program& program) {
  LoadModuleData data = describe(program, block_size_);
  const Ttr first_block = out_.add(cesd_record(name, program));
  for (std::size_t start = 0; start < program.text.size(); start += block_size_) {
    const std::size_t end = std::min(start + block_size_, program.text.size());
    const std::vector<Bytes> rlds = rld_records(program, start, end);
    out_.add(control_record(start, end - start, rlds.size(), end == program.text.size() && rlds.empty()));
    const Ttr text = out_.add(std::span(program.text).subspan(start, end - start));
    for (const Bytes& record : rlds) out_.add(record);
    if (start == 0) {
      data.first_text = text;
      data.first_text_length = end;
      data.rld_records_after_first_text = rlds.size();
    }
  }
  out_.add({});
  enter(name, first_block, bytes_of(data), DirectoryEntry::one_user_ttr);
}

void Library::add_alias(const std::string& name, const std::string& member) {
  const auto found = entries_.find(ebcdic_field(member, name_length));
  if (found == entries_.end()) throw std::runtime_error("there is no member " + member);
  Bytes& stored = entries_[ebcdic_field(name, name_length)] = found->second;
  std::ranges::copy(ebcdic_field(name, name_length), stored.begin());
  stored[offsetof(DirectoryEntry, flags)] |= DirectoryEntry::alias;
}

void Library::add_copy(const VolumeContents& volume, const VolumeContents::DataSet& library, const Member& member) {
  const auto key = [&](Ttr place) {
    return std::tuple<const void*, unsigned, unsigned>(&library, place.track, place.record);
  };
  if (!copied_.contains(key(member.first_block))) {
    Ttr place{};
    volume.read_blocks(
        library, member.first_block, [&](auto, auto data) { return copied_[key(place)] = out_.add(data), true; },
        &place);
    copied_.try_emplace(key(member.first_block), out_.add({}));
  }
  DirectoryEntry entry = member;
  Bytes user_data = member.user_data;
  entry.first_block = copied_.at(key(member.first_block));
  user_data.resize(entry.user_data_length());
  for (std::size_t index = 0;
       index < entry.flags / DirectoryEntry::one_user_ttr % 4U && 4 * index + 4 <= user_data.size(); ++index) {
    auto& pointer = reinterpret_cast<Ttr&>(user_data[4 * index]);
    if (const auto found = copied_.find(key(pointer)); found != copied_.end()) pointer = found->second;
  }
  enter(entry, user_data);
}

void Library::enter(const std::string& name, Ttr first_block, std::span<const std::uint8_t> user_data, unsigned flags) {
  DirectoryEntry entry{{}, first_block, static_cast<std::uint8_t>(flags | user_data.size() / 2)};
  set_field(entry.name, name);
  enter(entry, user_data);
}

void Library::enter(const DirectoryEntry& entry, std::span<const std::uint8_t> user_data) {
  Bytes& stored = entries_[Bytes(entry.name, entry.name + name_length)];
  append(stored, bytes_of(entry));
  append(stored, user_data);
}

unsigned Library::write_directory() {
  Bytes end_entry(name_length, DirectoryEntry::end_name_byte);
  Bytes& stored = entries_[end_entry];
  end_entry.resize(sizeof(DirectoryEntry));
  stored = end_entry;

  auto entry = entries_.begin();
  for (const Ttr place : directory_blocks_) {
    DirectoryBlock block{};
    std::size_t used = 0;
    for (; entry != entries_.end() && used + entry->second.size() <= sizeof block.entries; ++entry) {
      std::ranges::copy(entry->first, block.last_name);
      std::ranges::copy(entry->second, block.entries + used);
      used += entry->second.size();
    }
    block.used = used + sizeof block.used;
    out_.replace(place, bytes_of(block));
    if (entry == entries_.end()) return block.used;
  }
  throw std::runtime_error("the members need more directory blocks than the manifest gives");
}

}  // namespace hw::volumes
