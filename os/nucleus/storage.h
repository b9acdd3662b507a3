// Real storage: the nucleus's heap takes the lowest storage that is free, and page frames come down from the top.
#pragma once

#include <cstdint>

namespace os {

inline constexpr std::uint32_t page_size = 4096;

using PageEntry = std::uint16_t;

void set_storage_size(std::uint32_t bytes);
// Null when only the heap's reserve is left. The frame is fixed until it has an entry.
char* take_frame();
void free_frame(char* frame);
// The page table entry of a frame that can be paged out; otherwise null.
PageEntry* entry_of(const char* frame);
void set_entry_of(const char* frame, PageEntry* entry);

// Where frames may lie.
struct FrameBounds {
  char *lowest, *end;
};

FrameBounds frame_bounds();

// One that can be paged out and is in the heap's way, or null.
char* page_in_reserve();

// In bytes.
struct StorageUse {
  std::uint32_t nucleus, fixed, pageable;
};
StorageUse storage_use();

// Turns the heap's large free pieces into frames, if there may be any, and at most once a second.
void reclaim_heap_storage();

// Whoever would make the nucleus keep more for long asks this first, since running out stops the system.
bool storage_is_short(std::uint32_t more_fixed_frames = 0);

}  // namespace os
