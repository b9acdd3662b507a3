#include "os/nucleus/storage.h"

#include <algorithm>
#include <utility>

#include "os/nucleus/clock.h"
#include "os/nucleus/console.h"
#include "os/nucleus/machine.h"
#include "os/nucleus/paging.h"
#include "os/runtime/heap.h"

extern "C" char _end[];

namespace os {
namespace {

// In frames. The reserve is kept clear of regions' frames, in runs that a large allocation of the heap can use.
constexpr std::uint32_t reserve = 512, large_run = 128, chunk = heap_chunk / page_size;
constexpr std::uint32_t most_frames = 4096, least_pageable_frames = 256;

enum class Holder : std::uint8_t { None, Nucleus, Region };

Holder holders[most_frames];
PageEntry* entries[most_frames];
bool reserved_chunks[most_frames / chunk];
std::uint32_t frame_count, heap_start, nucleus_frames, fixed_frames;
std::uint32_t above_highest_free;  // Regions' frames are taken from the top, away from the heap.
std::uint32_t reserved_frames, taken_in_reserve;
std::size_t least_free_bytes;  // Of the heap, since it was last shrunk.
std::uint64_t next_shrinking;

std::uint32_t number_of(const char* frame) { return address_of(frame) / page_size; }
char* frame_at(std::uint32_t number) { return reinterpret_cast<char*>(std::uintptr_t{number} * page_size); }

bool is_reserved(std::uint32_t number) { return reserved_chunks[number / chunk]; }

// In the lowest of the large runs that the nucleus does not have. It is smaller if programs could not run otherwise.
void place_reserve() {
  const std::uint32_t needed = std::min(nucleus_frames + fixed_frames + least_pageable_frames / 2, frame_count);
  const std::uint32_t wanted = std::min(reserve, (frame_count - needed) / chunk * chunk);
  std::ranges::fill(reserved_chunks, false);
  reserved_frames = taken_in_reserve = 0;
  above_highest_free = frame_count;
  for (std::uint32_t first = heap_start, end; first < frame_count && reserved_frames < wanted; first = end + chunk) {
    for (end = first; end < frame_count && holders[end] != Holder::Nucleus;) end += chunk;
    if (end - first < large_run) continue;
    const std::uint32_t count = std::min(end - first, wanted - reserved_frames);
    std::fill_n(reserved_chunks + first / chunk, count / chunk, true);
    reserved_frames += count;
    taken_in_reserve += std::count(holders + first, holders + first + count, Holder::Region);
  }
}

void take_back(char* first, char* end) {
  std::fill(holders + number_of(first), holders + number_of(end), Holder::None);
  nucleus_frames -= number_of(end) - number_of(first);
}

void take_back_from_heap() {
  shrink_heap(take_back);
  least_free_bytes = free_heap_bytes();
  next_shrinking = store_clock() + clock_second;
}

bool has_too_little(std::uint32_t more_fixed) {
  return reserved_frames - taken_in_reserve < reserve / 2 ||
         nucleus_frames + reserve + fixed_frames + more_fixed + least_pageable_frames > frame_count;
}

}  // namespace

void set_storage_size(std::uint32_t bytes) {
  frame_count = bytes / page_size;
  heap_start = nucleus_frames = (address_of(_end) + heap_chunk - 1) / heap_chunk * chunk;
  place_reserve();
}

char* take_frame() {
  for (; above_highest_free > heap_start; --above_highest_free) {
    const std::uint32_t number = above_highest_free - 1;
    if (holders[number] != Holder::None || is_reserved(number)) continue;
    holders[number] = Holder::Region;
    ++fixed_frames;
    return frame_at(number);
  }
  return nullptr;
}

void free_frame(char* frame) {
  const std::uint32_t number = number_of(frame);
  set_entry_of(frame, nullptr);
  --fixed_frames;
  holders[number] = Holder::None;
  taken_in_reserve -= is_reserved(number);
  above_highest_free = std::max(above_highest_free, number + 1);
}

PageEntry* entry_of(const char* frame) { return entries[number_of(frame)]; }

void set_entry_of(const char* frame, PageEntry* entry) {
  fixed_frames += (std::exchange(entries[number_of(frame)], entry) != nullptr) - (entry != nullptr);
}

FrameBounds frame_bounds() { return {frame_at(heap_start), frame_at(frame_count)}; }

char* page_in_reserve() {
  for (std::uint32_t first = heap_start; taken_in_reserve != 0 && first < frame_count; first += chunk) {
    for (std::uint32_t number = first; is_reserved(first) && number < first + chunk; ++number) {
      if (entries[number]) return frame_at(number);
    }
  }
  return nullptr;
}

StorageUse storage_use() {
  const auto pageable = most_frames - static_cast<std::uint32_t>(std::ranges::count(entries, nullptr));
  return {nucleus_frames * page_size, fixed_frames * page_size, pageable * page_size};
}

void reclaim_heap_storage() {
  if (free_heap_bytes() < large_run * page_size || store_clock() < next_shrinking) return;
  take_back_from_heap();
  place_reserve();
}

bool storage_is_short(std::uint32_t more_fixed_frames) {
  if (!has_too_little(more_fixed_frames)) return false;
  drop_idle_modules();
  least_free_bytes = std::min(least_free_bytes, free_heap_bytes());
  if (free_heap_bytes() - least_free_bytes >= heap_chunk) take_back_from_heap();
  place_reserve();
  return has_too_little(more_fixed_frames);
}

extern "C" void* runtime_more_storage(std::size_t bytes) {
  const std::uint32_t count = bytes / page_size;
  const auto is_free = [](Holder holder) { return holder == Holder::None; };
  for (std::uint32_t first = heap_start; first + count <= frame_count; first += chunk) {
    if (!std::all_of(holders + first, holders + first + count, is_free)) continue;
    std::fill_n(holders + first, count, Holder::Nucleus);
    nucleus_frames += count;
    place_reserve();
    return frame_at(first);
  }
  return nullptr;
}

extern "C" [[noreturn]] void runtime_abort(const char* why) { stop_system(why); }

}  // namespace os
