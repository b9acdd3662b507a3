// operator new: a free list for each size class. Classes go up in steps of a quarter, and storage stays in its class.
#include <new>

#include "os/runtime/hooks.h"

namespace {

constexpr std::size_t grain = 16, chunk = 65536, largest = 1 << 24;

union Header {
  unsigned size_class;
  Header* next_free;
  char alignment[8];
};

Header* free_lists[96];
char *unused, *unused_end;

void* take(std::size_t bytes) {
  if (bytes > static_cast<std::size_t>(unused_end - unused)) {
    const auto more = (bytes + chunk - 1) / chunk * chunk;
    char* storage = static_cast<char*>(runtime_more_storage(more));
    if (!storage) runtime_abort("STORAGE IS EXHAUSTED");
    if (storage != unused_end) unused = storage;
    unused_end = storage + more;
  }
  unused += bytes;
  return unused - bytes;
}

}  // namespace

void* operator new(std::size_t bytes) {
  if (bytes > largest) runtime_abort("STORAGE IS EXHAUSTED");
  std::size_t steps = (bytes + sizeof(Header) - 1) / grain;
  unsigned doublings = 0;
  for (; steps >= 8; steps /= 2) ++doublings;
  const unsigned size_class = 4 * doublings + steps;
  Header* block = free_lists[size_class];
  if (block) {
    free_lists[size_class] = block->next_free;
  } else {
    block = static_cast<Header*>(take((steps + 1) * grain << doublings));
  }
  block->size_class = size_class;
  return block + 1;
}

void operator delete(void* storage) noexcept {
  if (!storage) return;
  Header* block = static_cast<Header*>(storage) - 1;
  Header*& list = free_lists[block->size_class];
  block->next_free = list;
  list = block;
}

void* operator new(std::size_t bytes, const std::nothrow_t&) noexcept { return operator new(bytes); }
void* operator new[](std::size_t bytes) { return operator new(bytes); }
void operator delete(void* storage, std::size_t) noexcept { operator delete(storage); }
void operator delete[](void* storage) noexcept { operator delete(storage); }
void operator delete[](void* storage, std::size_t) noexcept { operator delete(storage); }
