// An unloaded library: spanned records, of which two describe the library. The rest hold its directory blocks and
// then its members' blocks, each behind its disk address. A block without data ends the directory, and each member.
#include "disks/directory.h"
#include "disks/geometry.h"
#include "os/data/directory_blocks.h"
#include "os/utilities/iebcopy/members.h"
#include "os/utilities/shared/utility.h"

namespace os {
namespace {

// COPYR1
struct Description {
  static constexpr std::uint32_t id = 0xCA6D0F;
  static constexpr std::uint8_t other_format = 0xC0;

  std::uint8_t flags;
  hw::Be24 identifier;
  hw::Be16 organization, block_size, record_length;
  std::uint8_t format, key_length, options, reserved1;
  hw::Be16 unloaded_block_size;
  // As DEVTYPE gives them.
  hw::Be32 unit_type, largest_record;
  hw::Be16 cylinders, heads, track_capacity, keyed_overhead;
  std::uint8_t key_overhead, device_flags;
  hw::Be16 tolerance;
  std::uint8_t reserved2[16];
};
static_assert(sizeof(Description) == 52);

// COPYR2: the end of the library's data extent block.
struct Extents {
  struct Extent {
    std::uint8_t unit[6];
    hw::Cchh first, last;
    hw::Be16 tracks;
  };

  std::uint8_t count, reserved1[15];
  Extent extents[16];
  std::uint8_t reserved2[4];
};
static_assert(sizeof(Extents) == 276);

struct BlockHeader {
  std::uint8_t flags, extent, bin[2];
  hw::Count count;
};
static_assert(sizeof(BlockHeader) == 12);

constexpr unsigned descriptor = 4, shortest_record = 2 * sizeof(BlockHeader) + sizeof(hw::DirectoryBlock) + descriptor;

class UnloadedSource final : public MemberSource {
 public:
  Result<> open(std::string_view ddname) {
    ddname_ = ddname;
    TRY(input_.open(ddname, {}, {Organization::Sequential, recfm::variable | recfm::spanned, any_record_length, 0}));
    if (input_.next()) description_ = from_bytes<Description>(input_.record);
    if (description_.identifier != Description::id || !input_.next()) return damaged("ITS HEADER IS MISSING");
    if (description_.flags & Description::other_format) return damaged("IT IS INCOMPLETE, OR IN THE PDSE FORMAT");
    extents_ = from_bytes<Extents>(input_.record);
    attributes = {Organization::Partitioned, description_.format, description_.record_length, description_.block_size};
    return read_directory();
  }

  Result<std::uint32_t> find_next(const Plan& plan) override {
    for (;;) {
      auto block = next_block();
      TRY(block);
      if (plan.contains(block->ttr)) return (first_ = std::move(*block))->ttr;
      while (!block->data.empty()) TRY(block = next_block());
    }
  }

  Result<StoredBlock> read() override {
    auto block = first_ ? *std::exchange(first_, {}) : next_block();
    return block && block->data.empty() ? end_of_data() : std::move(block);
  }

 private:
  Error damaged(std::string_view why) const {
    if (auto status = input_.status(); !status) return status.error();
    return problem({"IEB178I ", ddname_, " IS NOT A SOUND UNLOADED LIBRARY: ", why});
  }

  Result<> read_directory() {
    DirectoryBlocks directory;
    for (;;) {
      auto block = next_block();
      TRY(block);
      if (block->data.empty()) break;
      if (block->key.size() + block->data.size() != sizeof(hw::DirectoryBlock))
        return damaged("ITS DIRECTORY IS DAMAGED");
      directory.load(block->key + block->data);
    }
    if (!directory.end_loading()) return damaged("ITS DIRECTORY HAS NO END");
    directory.scan(Name<8>::lowest(), [&](const MemberEntry& entry) {
      entries.push_back(entry);
      return true;
    });
    return Done{};
  }

  std::uint32_t address_of(const BlockHeader& header) const {
    const unsigned index = header.extent % std::size(extents_.extents);
    const auto first = extents_.extents[index].first;
    unsigned track = (header.count.cylinder - first.cylinder) * description_.heads + header.count.head - first.head;
    for (unsigned before = 0; before < index; ++before) track += extents_.extents[before].tracks;
    return track << 8 | header.count.record;
  }

  Result<StoredBlock> next_block() {
    while (rest_.size() < sizeof(BlockHeader)) {
      if (!input_.next()) return damaged("IT ENDS TOO SOON");
      rest_ = input_.record;
    }
    const auto header = from_bytes<BlockHeader>(rest_);
    const std::size_t data = sizeof header + header.count.key_length, end = data + header.count.data_length;
    if (end > rest_.size()) return damaged("A BLOCK IS CUT SHORT");
    StoredBlock block{address_of(header), std::string(rest_.substr(sizeof header, header.count.key_length)),
                      std::string(rest_.substr(data, end - data))};
    rest_.remove_prefix(end);
    return block;
  }

  std::string ddname_;
  Input input_;
  std::string_view rest_;
  Description description_{};
  Extents extents_{};
  std::optional<StoredBlock> first_;
};

// The library is described as one extent that starts at cylinder 1.
class UnloadedSink final : public MemberSink {
 public:
  Result<> open(std::string_view ddname, const DataSetInfo& library, const Plan& plan) {
    const unsigned key_length = from_bytes<hw::Format1Dscb>({library.format1, sizeof library.format1}).key_length;
    longest_ = std::max<unsigned>(shortest_record,
                                  library.attributes.block_size + key_length + sizeof(BlockHeader) + descriptor);
    heads_ = library.tracks_per_cylinder;
    TRY(open_output(ddname));
    TRY(write_description(library, key_length));
    return write_directory(plan);
  }

  Result<> copy(MemberSource& source, std::uint32_t address, std::vector<MemberEntry>) override {
    for (auto block = source.read(); !block.at_end(); block = source.read()) {
      TRY(block);
      TRY(add(*block));
      address = block->ttr + 1;
    }
    TRY(add({address, {}, {}}));
    return flush();
  }

  Result<> close() override { return output_.close(); }

 private:
  Result<> open_output(std::string_view ddname) {
    const auto disk = describe_dd(ddname);
    const unsigned device_limit = disk ? hw::find_geometry(disk->device_type)->largest_record : largest_block;
    const auto block_size = std::min<unsigned>({longest_ + descriptor, device_limit, largest_block});
    TRY(output_.open(ddname, {Organization::Sequential, recfm::variable | recfm::spanned,
                              static_cast<std::uint16_t>(longest_ > largest_block ? any_record_length : longest_),
                              static_cast<std::uint16_t>(block_size)}));
    longest_ -= descriptor;
    if (output_.file.attributes.is(recfm::variable) && longest_record(output_.file.attributes) >= longest_)
      return Done{};
    return problem({"IEB127I ", ddname, " NEEDS RECFM=VS AND LRECL=", decimal(longest_ + descriptor),
                    " FOR THE UNLOADED LIBRARY"});
  }

  hw::Cchh place_of(unsigned track) const {
    return {static_cast<std::uint16_t>(1 + track / heads_), static_cast<std::uint16_t>(track % heads_)};
  }

  Result<> write_description(const DataSetInfo& library, unsigned key_length) {
    const auto& device = *hw::find_geometry(library.device_type);
    Description description{};
    description.identifier = Description::id;
    description.organization = hw::ds1::partitioned;
    description.block_size = library.attributes.block_size;
    description.record_length = library.attributes.record_length;
    description.format = library.attributes.format;
    description.key_length = static_cast<std::uint8_t>(key_length);
    description.unloaded_block_size = output_.file.attributes.block_size;
    description.unit_type = unit_type(device.device_type);
    description.largest_record = std::min(device.largest_record, largest_block);
    description.cylinders = device.cylinders;
    description.heads = device.heads;
    description.track_capacity = device.track_capacity;
    description.keyed_overhead = static_cast<std::uint16_t>(device.record_overhead + device.key_overhead);
    description.key_overhead = device.key_overhead;
    description.tolerance = device.tolerance;
    TRY(output_.write(bytes_of(description)));
    Extents extents{};
    extents.count = 1;
    extents.extents[0] = {{}, place_of(0), place_of(library.tracks - 1), static_cast<std::uint16_t>(library.tracks)};
    return output_.write(bytes_of(extents));
  }

  Result<> write_directory(const Plan& plan) {
    std::map<Name<8>, const MemberEntry*> sorted;
    for (const auto& member : plan) {
      for (const auto& name : member.second) sorted[name.name] = &name;
    }
    std::vector<std::string> blocks{DirectoryBlocks::empty_block()};
    DirectoryBlocks directory;
    for (unsigned room = 0; room <= sorted.size(); ++room) directory.load(blocks[0]);
    const DirectoryBlocks::Write store = [&](unsigned index, std::string_view block) -> Result<> {
      if (index >= blocks.size()) blocks.resize(index + 1);
      blocks[index] = block;
      return Done{};
    };
    for (const auto& name : sorted) TRY(directory.put(*name.second, store));
    for (const auto& block : blocks) {
      TRY(flush());
      const BlockHeader header{0, 0, {}, {0, 0, 0, hw::directory_key_length, hw::directory_data_length}};
      record_ = join({bytes_of(header), block});
    }
    record_ += bytes_of(BlockHeader{});
    return flush();
  }

  Result<> add(const StoredBlock& block) {
    const auto place = place_of(block.ttr >> 8);
    const BlockHeader header{
        0,
        0,
        {},
        {place.cylinder, place.head, static_cast<std::uint8_t>(block.ttr), static_cast<std::uint8_t>(block.key.size()),
         static_cast<std::uint16_t>(block.data.size())}};
    if (record_.size() + sizeof header + block.key.size() + block.data.size() > longest_) TRY(flush());
    record_.append(bytes_of(header)).append(block.key).append(block.data);
    return Done{};
  }

  Result<> flush() { return record_.empty() ? Done{} : output_.write(std::exchange(record_, {})); }

  Output output_;
  std::string record_;
  unsigned longest_ = 0, heads_ = 0;
};

}  // namespace

Source read_unloaded(std::string_view ddname) {
  auto source = std::make_unique<UnloadedSource>();
  TRY(source->open(ddname));
  return Source(std::move(source));
}

Sink write_unloaded(std::string_view ddname, const DataSetInfo& library, const Plan& plan) {
  auto sink = std::make_unique<UnloadedSink>();
  TRY(sink->open(ddname, library, plan));
  return Sink(std::move(sink));
}

}  // namespace os
