// Shared and exclusive control of data sets, by name. An owner never conflicts with itself.
#pragma once

#include <memory>
#include <string_view>

#include "os/services/result.h"

namespace os {

// Control lasts as long as any copy.
using Claim = std::shared_ptr<void>;

bool is_free(std::string_view name, const void* owner, bool exclusive);
// Null if someone else is in the way.
Claim claim(std::string_view name, const void* owner, bool exclusive);
Error in_use(std::string_view name);

// Sleeps until some claim has ended.
void await_release();

}  // namespace os
