// For one who has other uses for the heap's storage, as the nucleus has for page frames.
#pragma once

#include <cstddef>

namespace os {

// The heap grows by multiples of this.
inline constexpr std::size_t heap_chunk = 65536;

std::size_t free_heap_bytes();

// Gives up the chunks within each free piece that is as large as two. All that runtime_more_storage() gave must start
// at a multiple of a chunk.
void shrink_heap(void (*take_back)(char* first, char* end));

}  // namespace os
