#include "tools/volumes/ipl.h"

#include "cpu/arch/ccw.h"
#include "disks/track.h"

namespace hw::volumes {
namespace {

constexpr std::uint64_t ec_mode = 0x0008'0000'0000'0000, wait_state = 0x0002'0000'0000'0000;
constexpr std::uint8_t no_operation = 0x03, read_data = 0x06, seek = 0x07, tic = 0x08, search_id_equal = 0x31;
constexpr std::uint8_t chain = Ccw::chain_command;
constexpr std::uint32_t ipl2_address = 0x3000, loader_address = 0x4000, loader_limit = 0x8000;
constexpr std::size_t ipl1_length = 24, ipl2_length = 144;
constexpr Cchhr loader_place{0, 0, 4};

// Reads one block, then jumps over its own arguments.
struct ReadStep {
  Ccw seek, search, repeat, read, next;
  Be16 bin;
  Cchhr place;
  std::uint8_t padding;
};
static_assert(sizeof(ReadStep) % sizeof(Ccw) == 0);

ReadStep read_step(std::uint32_t at, const NucleusBlock& block, std::uint32_t target, std::uint32_t next) {
  const auto field = [at](std::size_t offset) { return Be24(at + offset); };
  return {{seek, field(offsetof(ReadStep, bin)), chain, 0, sizeof(Be16) + sizeof(Cchh)},
          {search_id_equal, field(offsetof(ReadStep, place)), chain, 0, sizeof(Cchhr)},
          {tic, field(offsetof(ReadStep, search)), 0, 0, 0},
          {read_data, target, chain, 0, block.length},
          {tic, next, 0, 0, 0},
          0,
          block.place,
          0};
}

constexpr Ccw last_ccw{no_operation, 0, Ccw::suppress_length, 0, 1};

}  // namespace

IplRecords ipl_records(const std::vector<NucleusBlock>& nucleus) {
  IplRecords records;
  if (nucleus.empty()) {
    append(records.ipl1, bytes_of(Be64(ec_mode | wait_state)));
    append(records.ipl1, bytes_of(last_ccw));
  } else {
    std::uint32_t at = loader_address;
    std::uint32_t target = nucleus_address;
    for (const NucleusBlock& block : nucleus) {
      append(records.loader, bytes_of(read_step(at, block, target, at + sizeof(ReadStep))));
      at += sizeof(ReadStep);
      target += block.length;
    }
    append(records.loader, bytes_of(last_ccw));
    if (at + sizeof last_ccw > loader_limit) throw std::runtime_error("the nucleus has too many blocks");

    const NucleusBlock loader{loader_place, static_cast<std::uint16_t>(records.loader.size())};
    append(records.ipl2, bytes_of(read_step(ipl2_address, loader, loader_address, loader_address)));
    append(records.ipl1, bytes_of(Be64(ec_mode | nucleus_address)));
    append(records.ipl1, bytes_of(Ccw{read_data, ipl2_address, chain, 0, ipl2_length}));
    append(records.ipl1, bytes_of(Ccw{tic, ipl2_address, 0, 0, 0}));
  }
  records.ipl1.resize(ipl1_length);
  records.ipl2.resize(ipl2_length);
  return records;
}

}  // namespace hw::volumes
