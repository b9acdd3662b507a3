#include "os/nucleus/paging.h"

#include <algorithm>
#include <bitset>
#include <cstring>

#include "os/data/system_files.h"
#include "os/nucleus/machine.h"

namespace os {
namespace {

constexpr unsigned most_slots = 1 << 15, batch = 16, key_block = 2048, referenced = 0x04;

BlockFile page_file;
// Held through all paging I/O, so that no slot is read before it has been written.
Mutex pager;
std::bitset<most_slots> used, unwritten;  // Slot 0 is not used.
unsigned slots, lowest_free = 1, formatted;
PagingFigures figures;
char* hand;

PageEntry entry_for_slot(unsigned slot) { return static_cast<PageEntry>(slot >> 3 << 4 | page_invalid | (slot & 7)); }
unsigned slot_of(PageEntry entry) { return entry >> 4 << 3 | (entry & 7); }

// Zero if there is none.
unsigned take_slot() {
  while (lowest_free < slots && used[lowest_free]) ++lowest_free;
  if (lowest_free >= slots) return 0;
  used[lowest_free] = unwritten[lowest_free] = true;
  ++figures.used_slots;
  return lowest_free;
}

void free_slot(unsigned slot) {
  used[slot] = false;
  --figures.used_slots;
  lowest_free = std::min(lowest_free, slot);
}

void set_key(char* frame, unsigned key) {
  set_storage_key(frame, key);
  set_storage_key(frame + key_block, key);
}

bool take_reference(char* frame) {
  const unsigned keys = storage_key(frame) | storage_key(frame + key_block);
  if (keys & referenced) set_key(frame, keys & 0xF0);
  return keys & referenced;
}

// One that is in the heap's way, or else the next that has not been referred to since the hand last passed it.
char* choose_victim(bool only_for_heap) {
  if (char* frame = page_in_reserve()) return frame;
  const auto bounds = frame_bounds();
  for (auto steps = only_for_heap ? 0 : 2 * (bounds.end - bounds.lowest) / page_size; steps > 0; --steps) {
    hand = (hand <= bounds.lowest ? bounds.end : hand) - page_size;
    if (entry_of(hand) && !take_reference(hand)) return hand;
  }
  return nullptr;
}

void write_page(unsigned slot, const char* frame) {
  for (; formatted <= slot; formatted += page_file.blocks_per_track()) {
    if (!page_file.format_track(formatted / page_file.blocks_per_track(), true)) return;
  }
  unwritten[slot] = !page_file.write(slot, {frame, page_size});
  ++figures.pages_out;
}

// False if no frame could be freed.
bool page_out(bool only_for_heap) {
  Lock lock(pager);
  struct {
    char* frame;
    unsigned slot;
  } victims[batch];
  unsigned count = 0;
  while (count < batch) {
    char* frame = choose_victim(only_for_heap);
    if (!frame) break;
    const bool is_zero = frame[0] == 0 && std::memcmp(frame, frame + 1, page_size - 1) == 0;
    const unsigned slot = is_zero ? 0 : take_slot();
    if (slot == 0 && !is_zero) break;
    *entry_of(frame) = entry_for_slot(slot);
    set_entry_of(frame, nullptr);
    victims[count++] = {frame, slot};
  }
  purge_tlb();
  for (auto [frame, slot] : std::span(victims, count)) {
    if (slot != 0) write_page(slot, frame);
    free_frame(frame);
  }
  return count != 0;
}

char* obtain_frame(bool essential) {
  char* frame = take_frame();
  if (!frame) {
    drop_idle_modules();
    reclaim_heap_storage();
  }
  while (!frame && !(frame = take_frame())) {
    if ((!essential && figures.used_slots > slots / 8 * 7) || !page_out(false)) return take_frame();
  }
  return frame;
}

}  // namespace

Result<> start_paging() {
  TRY(page_file.open("SYS1.PAGE"));
  figures.slots = slots = std::min(page_file.size(), most_slots);
  return Done{};
}

void erase_page_file() {
  Lock lock(pager);
  for (unsigned track = 0; track < formatted / page_file.blocks_per_track(); ++track)
    (void)page_file.format_track(track, false);
  formatted = 0;
}

bool page_in(PageEntry& entry, unsigned key, bool essential) {
  if (!(entry & page_invalid)) return true;
  const unsigned slot = slot_of(entry);
  char* frame = obtain_frame(essential || slot != 0);
  if (!frame) return false;
  // This turns the reference bit off, and filling the frame turns it on.
  set_key(frame, key << 4);
  if (slot == 0) {
    std::memset(frame, 0, page_size);
  } else {
    Lock lock(pager);
    auto page = unwritten[slot] ? end_of_data() : page_file.read(slot);
    if (!page) {
      free_frame(frame);
      return false;
    }
    page->copy(frame, page_size);
    free_slot(slot);
    ++figures.pages_in;
  }
  entry = entry_for(frame);
  set_entry_of(frame, &entry);
  return true;
}

// Fixed frames are the highest, where they never block the heap. A page that is there moves down.
char* take_fixed_frame() {
  char* spare = obtain_frame(true);
  if (!spare) return nullptr;
  char* frame = frame_bounds().end - page_size;
  while (frame != spare && !entry_of(frame)) frame -= page_size;
  if (frame != spare) {
    PageEntry* entry = entry_of(frame);
    set_key(spare, storage_key(frame) & 0xF0);
    std::memcpy(spare, frame, page_size);
    *entry = entry_for(spare);
    set_entry_of(spare, entry);
    set_entry_of(frame, nullptr);
    purge_tlb();
  }
  set_key(frame, 0);
  return frame;
}

bool fix_page(PageEntry& entry, unsigned key) {
  char* frame = take_fixed_frame();
  if (!frame) return false;
  if (!page_in(entry, key, true)) {
    free_frame(frame);
    return false;
  }
  std::memcpy(frame, frame_of(entry), page_size);
  set_key(frame, key << 4);
  free_frame(frame_of(std::exchange(entry, entry_for(frame))));
  purge_tlb();
  return true;
}

void free_page(PageEntry& entry) {
  const PageEntry old = std::exchange(entry, untouched_page);
  if (!(old & page_invalid)) {
    free_frame(frame_of(old));
  } else if (old != untouched_page) {
    free_slot(slot_of(old));
  }
}

void make_room_for_heap() {
  reclaim_heap_storage();
  while (page_in_reserve() && page_out(true)) {
  }
}

PagingFigures paging_figures() { return figures; }

}  // namespace os
