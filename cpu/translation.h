// Dynamic address translation: the walk through the segment and page tables.
#pragma once

#include "cpu/storage.h"

namespace hw {

struct Translation {
  enum Outcome { translated, segment_invalid, page_invalid, segment_length, page_length };

  Outcome outcome;
  Word address;  // The real address, or that of the table entry at fault.
  bool store_protected = false;
};

Translation translate_address(Storage& storage, Word cr0, Word cr1, Word address);

}  // namespace hw
