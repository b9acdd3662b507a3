// The log in which file_layer.cpp records what a process does to volumes and checkpoints.
#pragma once

#include <cstdint>

namespace hw::test {

// The length of the write that makes a track of a compressed volume take effect.
inline constexpr std::size_t table_entry = 8;

// Followed by the file's name and, for a write, its bytes.
struct FileEvent {
  enum class Kind : std::uint64_t { write, resize, sync_began, sync_ended };

  Kind kind;
  std::uint64_t offset, length, name_length;
};

}  // namespace hw::test
