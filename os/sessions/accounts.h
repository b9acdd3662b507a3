// SYS1.UADS: a member for each user, named for the userid. Passwords are compared in upper case.
#pragma once

#include "os/services/result.h"

namespace os {

bool has_account(std::string_view user);
bool password_is_right(std::string_view user, std::string_view password);
Result<> set_password(std::string_view user, std::string_view password);

}  // namespace os
