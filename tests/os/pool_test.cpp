#include "os/mvs/pool.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

namespace os::mvs {
namespace {

constexpr std::uint32_t first = 0x1000, doublewords = 512;

// The model is the owner of each doubleword, or 0.
TEST(Pool, AgreesWithAMapOfDoublewords) {
  std::mt19937 random(370);
  Pool pool(first, first + 8 * doublewords);
  std::vector<std::uint32_t> owners(doublewords);
  const auto all_are = [&](std::uint32_t start, std::uint32_t count, std::uint32_t owner) {
    return start + count <= doublewords && std::count(&owners[start], &owners[start] + count, owner) == count;
  };
  for (int turn = 0; turn < 20000; ++turn) {
    const std::uint32_t length = 1 + random() % 100, count = (length + 7) / 8, owner = 1 + random() % 2;
    if (random() % 200 == 0) {
      pool.transfer(owner, 3 - owner);
      std::ranges::replace(owners, owner, 3 - owner);
    } else if (random() % 4 == 0) {
      const std::uint32_t step = random() % 8 == 0 ? 16 : 1;
      std::uint32_t start = 0;
      while (start < doublewords && !all_are(start, count, 0)) start += step;
      ASSERT_EQ(pool.take(length, owner, 8 * step).value_or(first + 8 * doublewords), first + 8 * start);
      if (start < doublewords) std::fill_n(&owners[start], count, owner);
    } else {
      const std::uint32_t start = random() % doublewords;
      const bool owned = all_are(start, count, owner);
      ASSERT_EQ(pool.give_back(first + 8 * start, length, owner), owned);
      if (owned) std::fill_n(&owners[start], count, 0);
    }
  }
}

TEST(Pool, RefusesLengthsThatWrap) {
  Pool pool(first, 2 * first);
  EXPECT_FALSE(pool.take(0xFFFFFFFF, 1));
  EXPECT_FALSE(pool.give_back(*pool.take(8, 1), 0xFFFFFFFF, 1));
}

}  // namespace
}  // namespace os::mvs
