// The PUT and GET requests; `request` is their words.
#pragma once

#include "os/sessions/owner_line.h"

namespace os {

// Everything is received and checked before a data set changes, and each data set or member is replaced whole.
Result<> put(OwnerLine& line, const std::vector<std::string>& request);
Result<> get(OwnerLine& line, const std::vector<std::string>& request);

}  // namespace os
