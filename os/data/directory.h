// The directory of a partitioned data set.
#pragma once

#include "disks/directory.h"
#include "os/data/blocks.h"

namespace os {

struct Member {
  hw::DirectoryEntry entry;
  std::string user_data;
};

using Members = std::map<std::string, Member, std::less<>>;

Result<> format_directory(DataSet& library, unsigned blocks);
Result<Members> read_directory(DataSet& library);
Result<Member> find_member(DataSet& library, std::string_view name);
// Adds or replaces the entry, or without `first` removes it.
Result<> stow(DataSet& library, std::string_view name, std::optional<hw::Ttr> first);

}  // namespace os
