// The records on track 0 that load the nucleus: a channel program and a PSW, with no bootstrap code.
#pragma once

#include "disks/vtoc.h"
#include "tools/volumes/text.h"

namespace hw::volumes {

inline constexpr std::uint32_t nucleus_address = 0x10000;

struct NucleusBlock {
  Cchhr place;
  std::uint16_t length;
};

// The data of records 1, 2 and 4.
struct IplRecords {
  Bytes ipl1;
  Bytes ipl2;
  Bytes loader;
};

// Without blocks, IPL ends in a disabled wait and there is no loader.
IplRecords ipl_records(const std::vector<NucleusBlock>& nucleus);

}  // namespace hw::volumes
