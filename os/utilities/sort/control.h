// What the sort's PARM and control statements ask for.
#pragma once

#include "os/utilities/sort/fields.h"

namespace os {

struct SortControl {
  enum class Work { None, Sort, Merge, Copy };
  static constexpr unsigned no_count = ~0U;

  Work work = Work::None;
  std::vector<Field> keys;
  std::optional<std::vector<Field>> sums;
  std::optional<Condition> condition;
  bool has_fields = false, omits = false, pads_short_records = false;
  unsigned skip = 0, stop_after = no_count, exact_count = no_count;
  unsigned storage = 2 << 20;
  Attributes input;  // From RECORD.
  std::uint16_t output_length = 0;
};

Result<SortControl> read_sort_control(Statement& parm);

}  // namespace os
