// operator new: a free list for each size class, which go up in steps of a quarter. Free neighbours are joined in one
// pass over all blocks, and only when that may save the heap from growing.
#include "os/runtime/heap.h"

#include <algorithm>
#include <cstdint>
#include <new>

#include "os/runtime/hooks.h"

namespace os {
namespace {

constexpr std::size_t grain = 16, largest = 1 << 24;
constexpr unsigned classes = 80, classes_a_doubling = 4;

struct alignas(8) Block {
  static constexpr std::size_t is_free = 1;  // Added to the size during a pass.

  std::size_t size;  // With this header. At least that of its class, and less than that of the next.
  union {
    unsigned size_class;
    Block* next_free;
  };
};

// Heads storage from runtime_more_storage(). Blocks fill the rest, except for the uncut piece.
struct alignas(grain) Span {
  char* end;
  Span* next;  // By address. No two are neighbours.
};

Block* free_lists[classes];
Span* spans;
char *uncut, *uncut_end;
std::size_t all_bytes, listed_bytes;
std::size_t least_listed_bytes;  // Since the last pass.

struct SizeClass {
  unsigned number;
  std::size_t size;
};

// The first whose size is greater.
[[gnu::always_inline]] inline SizeClass class_above(std::size_t size) {
  std::size_t steps = size / grain;
  unsigned doublings = 0;
  for (; steps >= 2 * classes_a_doubling; steps /= 2) ++doublings;
  return {static_cast<unsigned>(classes_a_doubling * doublings + steps), (steps + 1) * grain << doublings};
}

Block* block_at(char* address) { return reinterpret_cast<Block*>(address); }
char* start_of(void* header) { return static_cast<char*>(header); }
std::size_t uncut_bytes() { return uncut_end - uncut; }

[[gnu::always_inline]] inline void push(Block* block, unsigned size_class) {
  block->next_free = free_lists[size_class];
  free_lists[size_class] = block;
  listed_bytes += block->size;
}

[[gnu::always_inline]] inline Block* pop(unsigned size_class) {
  Block* block = free_lists[size_class];
  if (!block) return nullptr;
  free_lists[size_class] = block->next_free;
  listed_bytes -= block->size;
  return block;
}

void add_free(char* first, char* end) {
  if (first == end) return;
  block_at(first)->size = end - first;
  push(block_at(first), class_above(end - first).number - 1);
}

void cut_from(char* first, char* end) {
  add_free(uncut, uncut_end);
  uncut = first;
  uncut_end = end;
}

void join_free_blocks() {
  cut_from(nullptr, nullptr);
  for (unsigned size_class = 0; size_class < classes; ++size_class) {
    while (Block* block = pop(size_class)) block->size += Block::is_free;
  }
  for (Span* span = spans; span; span = span->next) {
    char* run = start_of(span + 1);
    for (char* next = run; next != span->end;) {
      const std::size_t size = block_at(next)->size;
      if (!(size & Block::is_free)) {
        add_free(run, next);
        run = next + size;
      }
      next += size & ~Block::is_free;
    }
    add_free(run, span->end);
  }
  least_listed_bytes = listed_bytes;
}

Block* cut(std::size_t size) {
  Block* block = block_at(uncut);
  uncut += block->size = size;
  return block;
}

// Null if there is none. A small rest does not replace the uncut piece, which the heap's growth may yet lengthen.
Block* split_free_block(SizeClass wanted, unsigned least_class) {
  for (unsigned size_class = least_class; size_class < classes; ++size_class) {
    Block* block = pop(size_class);
    if (!block) continue;
    char *rest = start_of(block) + wanted.size, *end = start_of(block) + block->size;
    block->size = wanted.size;
    rest + heap_chunk <= end ? cut_from(rest, end) : add_free(rest, end);
    return block;
  }
  return nullptr;
}

// To the first span that ends at or above the address.
Span*& link_for(const char* address) {
  Span** link = &spans;
  while (*link && (*link)->end < address) link = &(*link)->next;
  return *link;
}

bool grow(std::size_t size) {
  const auto more = (size + sizeof(Span) + heap_chunk - 1) / heap_chunk * heap_chunk;
  char* first = start_of(runtime_more_storage(more));
  if (!first) return false;
  all_bytes += more;
  char* end = first + more;
  Span*& span = link_for(first);
  if (!span || span->end != first) {
    span = new (first) Span{end, span};
    first += sizeof(Span);
  }
  span->end = end;
  if (start_of(span->next) == end) {
    *span = *span->next;
    end += sizeof(Span);
  }
  if (uncut_end != first) cut_from(first, end);
  uncut_end = end;
  return true;
}

// A pass takes time in proportion to the heap's size, so it waits until an eighth of that has been freed.
[[gnu::noinline]] Block* new_block(SizeClass wanted) {
  if (wanted.size <= uncut_bytes()) return cut(wanted.size);
  least_listed_bytes = std::min(least_listed_bytes, listed_bytes);
  // One of less than twice the size would leave a rest that is of little use.
  if (Block* block = split_free_block(wanted, wanted.number + classes_a_doubling)) return block;
  const bool worth_joining = listed_bytes - least_listed_bytes >= std::max(all_bytes / 8, 4 * heap_chunk);
  if (!worth_joining && grow(wanted.size)) return cut(wanted.size);
  join_free_blocks();
  if (Block* block = split_free_block(wanted, wanted.number)) return block;
  if (!grow(wanted.size)) runtime_abort("STORAGE IS EXHAUSTED");
  return cut(wanted.size);
}

char* start_of_chunk(char* address) { return address - reinterpret_cast<std::uintptr_t>(address) % heap_chunk; }

// Cuts the whole chunks of a free block out of its span.
void give_up(Block* block, void (*take_back)(char* first, char* end)) {
  char *first = start_of(block), *end = first + block->size;
  Span*& span = link_for(end);
  Span* above = span->next;
  if (end != span->end) {
    above = new (start_of_chunk(end - sizeof(Span))) Span(*span);
    add_free(start_of(above + 1), end);
    end = start_of(above);
  }
  if (first == start_of(span + 1)) {
    first = start_of(span);
    span = above;
  } else {
    *span = {start_of_chunk(first + heap_chunk - 1), above};
    add_free(first, span->end);
    first = span->end;
  }
  all_bytes -= end - first;
  take_back(first, end);
}

}  // namespace

std::size_t free_heap_bytes() { return listed_bytes + uncut_bytes(); }

void shrink_heap(void (*take_back)(char* first, char* end)) {
  join_free_blocks();
  for (unsigned size_class = class_above(2 * heap_chunk - 1).number; size_class < classes; ++size_class) {
    while (Block* block = pop(size_class)) give_up(block, take_back);
  }
}

}  // namespace os

void* operator new(std::size_t bytes) {
  if (bytes > os::largest) runtime_abort("STORAGE IS EXHAUSTED");
  const auto wanted = os::class_above(bytes + sizeof(os::Block) - 1);
  os::Block* block = os::pop(wanted.number);
  if (!block) block = os::new_block(wanted);
  block->size_class = wanted.number;
  return block + 1;
}

void operator delete(void* storage) noexcept {
  if (!storage) return;
  os::Block* block = static_cast<os::Block*>(storage) - 1;
  os::push(block, block->size_class);
}

void* operator new(std::size_t bytes, const std::nothrow_t&) noexcept { return operator new(bytes); }
void* operator new[](std::size_t bytes) { return operator new(bytes); }
void operator delete(void* storage, std::size_t) noexcept { operator delete(storage); }
void operator delete[](void* storage) noexcept { operator delete(storage); }
void operator delete[](void* storage, std::size_t) noexcept { operator delete(storage); }
