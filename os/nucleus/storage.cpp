#include "os/nucleus/storage.h"

#include <cstring>

#include "os/nucleus/console.h"
#include "os/nucleus/machine.h"

extern "C" char _end[];

namespace os {
namespace {

constexpr std::uint32_t heap_reserve = 2 << 20, key_block = 2048;

struct FreeFrame {
  FreeFrame* next;
};

std::uintptr_t heap_top, frames_bottom;
FreeFrame* free_frames;

}  // namespace

void set_storage_size(std::uint32_t bytes) {
  heap_top = (address_of(_end) + page_size - 1) / page_size * page_size;
  frames_bottom = bytes;
}

char* take_frame(unsigned key) {
  char* frame = reinterpret_cast<char*>(free_frames);
  if (frame) {
    free_frames = free_frames->next;
  } else {
    if (frames_bottom - heap_top < heap_reserve) return nullptr;
    frame = reinterpret_cast<char*>(frames_bottom -= page_size);
  }
  std::memset(frame, 0, page_size);
  set_storage_key(frame, key << 4);
  set_storage_key(frame + key_block, key << 4);
  return frame;
}

void free_frame(char* frame) { free_frames = new (frame) FreeFrame{free_frames}; }

extern "C" void* runtime_more_storage(std::size_t bytes) {
  if (bytes > frames_bottom - heap_top) return nullptr;
  heap_top += bytes;
  return reinterpret_cast<void*>(heap_top - bytes);
}

extern "C" [[noreturn]] void runtime_abort(const char* why) { stop_system(why); }

}  // namespace os
