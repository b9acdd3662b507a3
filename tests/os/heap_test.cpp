// The guest's heap is this program's operator new, on an arena that is handed out in chunks as the nucleus does.
#include "os/runtime/heap.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <random>

#include "os/runtime/hooks.h"

namespace os {
namespace {

constexpr std::size_t chunks = 512;

alignas(heap_chunk) char arena[chunks][heap_chunk];
std::array<bool, chunks> taken;

// What the heap gives up is overwritten, so that a block or a link that was still in use there shows.
void take_back(char* first, char* end) {
  std::fill(first, end, '\xA5');
  std::fill_n(&taken[(first - arena[0]) / heap_chunk], (end - first) / heap_chunk, false);
}

TEST(Heap, BlocksKeepTheirBytesAndFreedStorageComesBack) {
  std::mt19937 random(370);
  std::vector<std::string> blocks(2000);
  const auto filler = [](std::size_t index) { return static_cast<char>('A' + index % 26); };
  std::ptrdiff_t most = 0;
  for (unsigned turn = 0; turn < 60000; ++turn) {
    const std::size_t index = random() % blocks.size();
    ASSERT_EQ(blocks[index].find_first_not_of(filler(index)), std::string::npos) << turn;
    // Phases of small, large and no blocks leave free storage of the wrong sizes behind.
    const std::size_t longest = std::array{100, 9000, 1, 700, random() % 99 == 0 ? 200000 : 1}[turn / 4000 % 5];
    std::string(random() % longest, filler(index)).swap(blocks[index]);
    if (random() % 500 != 0) continue;
    most = std::max(most, std::ranges::count(taken, true));
    shrink_heap(take_back);
  }
  for (auto& block : blocks) std::string().swap(block);
  shrink_heap(take_back);
  // Pieces of less than two chunks stay.
  EXPECT_LT(std::ranges::count(taken, true), most / 8);
}

}  // namespace
}  // namespace os

extern "C" void* runtime_more_storage(std::size_t bytes) {
  const std::size_t count = bytes / os::heap_chunk;
  auto* const run = std::search_n(os::taken.begin(), os::taken.end(), count, false);
  if (run == os::taken.end()) return nullptr;
  std::fill_n(run, count, true);
  return os::arena[run - os::taken.begin()];
}

extern "C" void runtime_abort(const char* why) {
  std::fputs(why, stderr);
  std::abort();
}
