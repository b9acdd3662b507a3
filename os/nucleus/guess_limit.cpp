#include "os/nucleus/guess_limit.h"

#include <algorithm>

#include "os/nucleus/address_space.h"
#include "os/nucleus/clock.h"
#include "os/nucleus/console.h"

namespace os {

void GuessLimit::await_turn(const std::string& key) {
  constexpr unsigned free_tries = 2, most_doublings = 3;
  for (auto found = failures_.find(key); found != failures_.end() && !shutting_down; found = failures_.find(key)) {
    auto& [count, next_try] = found->second;
    if (next_try > store_clock()) {
      sleep_until(next_try);
      continue;
    }
    if (count >= free_tries) next_try = store_clock() + (clock_second << std::min(count - free_tries, most_doublings));
    return;
  }
}

void GuessLimit::failed(const std::string& key, std::string_view message) {
  constexpr std::size_t most_keys = 1000;
  if (failures_.size() == most_keys && !failures_.contains(key))
    failures_.erase(std::ranges::min_element(failures_, {}, [](const auto& item) { return item.second.count; }));
  const auto count = ++failures_[key].count;
  tell_operator(join({message, count == 1 ? "" : ", " + decimal(count) + " TIMES IN A ROW"}));
}

std::string new_salt() {
  const auto now = store_clock();
  return hexadecimal(now >> 32, 8) + hexadecimal(static_cast<std::uint32_t>(now), 8);
}

}  // namespace os
