#include "os/data/enqueue.h"

#include <map>

#include "os/nucleus/task.h"
#include "os/services/text.h"

namespace os {
namespace {

struct Holder {
  const void* owner;
  bool exclusive;
};

std::multimap<Name<44>, Holder> holders;

}  // namespace

bool is_free(std::string_view name, const void* owner, bool exclusive) {
  for (auto [next, end] = holders.equal_range(name); next != end; ++next) {
    if (next->second.owner != owner && (exclusive || next->second.exclusive)) return false;
  }
  return true;
}

Claim claim(std::string_view name, const void* owner, bool exclusive) {
  if (!is_free(name, owner, exclusive)) return {};
  const auto held = holders.emplace(name, Holder{owner, exclusive});
  return {&held->second, [held](void*) {
            holders.erase(held);
            wake(&holders);
          }};
}

Error in_use(std::string_view name) { return {Cause::InUse, join({"DATA SET ", name, " IS IN USE"})}; }

void await_release() { sleep(&holders); }

}  // namespace os
