// The directories of partitioned data sets. Those last used are kept in storage and written through.
#pragma once

#include "os/data/directory_blocks.h"
#include "os/data/vtoc.h"

namespace os {

inline constexpr unsigned most_directory_blocks = 10000;

Result<> format_directory(DataSet& library, unsigned blocks);
// `look` must not sleep.
Result<> examine_directory(DataSet& library, const std::function<void(const DirectoryBlocks&)>& look);
Result<MemberEntry> find_member(DataSet& library, std::string_view name);
// At most `most` entries, from the first whose name follows `after`.
Result<std::vector<MemberEntry>> list_members(DataSet& library, const Name<8>& after, unsigned most);
Result<> check_member_name(std::string_view name);
// For one that a program has made.
Result<> check_entry(const MemberEntry& entry);
// Adds or replaces the entries: all of them, or if the directory would be full, none. Aliases follow their members.
Result<> stow(DataSet& library, std::span<const MemberEntry> entries);
Result<> remove_member(DataSet& library, std::string_view name);
Result<> rename_member(DataSet& library, std::string_view name, std::string_view new_name, bool alias);

}  // namespace os
