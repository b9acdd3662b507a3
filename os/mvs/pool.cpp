#include "os/mvs/pool.h"

#include <algorithm>

namespace os::mvs {

void Pool::add(Pieces& pieces, std::uint32_t address, Piece piece) {
  if (piece.length == 0) return;
  auto next = pieces.lower_bound(address);
  if (next != pieces.end() && next->first == address + piece.length && next->second.owner == piece.owner) {
    piece.length += next->second.length;
    next = pieces.erase(next);
  }
  if (next != pieces.begin()) {
    auto& [start, before] = *std::prev(next);
    if (start + before.length == address && before.owner == piece.owner) {
      before.length += piece.length;
      return;
    }
  }
  pieces.emplace_hint(next, address, piece);
}

void Pool::cut(Pieces& pieces, Pieces::iterator whole, std::uint32_t address, std::uint32_t length) {
  const auto [start, piece] = *whole;
  const auto after = std::next(whole);
  whole->second.length = address - start;
  if (address == start) pieces.erase(whole);
  if (const auto rest = start + piece.length - address - length; rest != 0)
    pieces.emplace_hint(after, address + length, Piece{rest, piece.owner});
}

std::optional<std::uint32_t> Pool::take(std::uint32_t length, std::uint32_t owner, std::uint32_t boundary) {
  if (length == 0 || rounded(length) < length) return {};
  length = rounded(length);
  for (auto gap = free_.begin(); gap != free_.end(); ++gap) {
    const std::uint32_t skipped = -gap->first & (boundary - 1), address = gap->first + skipped;
    if (gap->second.length < length || gap->second.length - length < skipped) continue;
    cut(free_, gap, address, length);
    add(used_, address, {length, owner});
    return address;
  }
  return {};
}

bool Pool::give_back(std::uint32_t address, std::uint32_t length, std::uint32_t owner) {
  auto whole = used_.upper_bound(address);
  if (address % 8 != 0 || length == 0 || whole == used_.begin()) return false;
  --whole;
  const std::uint32_t end = whole->first + whole->second.length;
  if (whole->second.owner != owner || address >= end || length > end - address) return false;
  cut(used_, whole, address, rounded(length));
  add(free_, address, {rounded(length), 0});
  return true;
}

void Pool::transfer(std::uint32_t from_owner, std::uint32_t to_owner) {
  for (auto next = used_.begin(); next != used_.end();) {
    const auto [address, piece] = *next;
    if (piece.owner != from_owner) {
      ++next;
      continue;
    }
    used_.erase(next);
    add(used_, address, {piece.length, to_owner});
    next = used_.upper_bound(address);
  }
}

std::uint32_t Pool::largest() const {
  std::uint32_t most = 0;
  for (const auto& [address, gap] : free_) most = std::max(most, gap.length);
  return most;
}

}  // namespace os::mvs
