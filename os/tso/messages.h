// The TMP's message catalog. % stands for the inserted text.
#pragma once

#include "os/services/result.h"
#include "os/services/text.h"

namespace os::tso {

namespace message {
constexpr std::string_view not_in_catalog = "IKJ56228I % OR CATALOG CAN NOT BE ACCESSED";
constexpr std::string_view not_allocated = "IKJ56893I NOT ALLOCATED: %";
constexpr std::string_view not_freed = "IKJ56247I NOT FREED: %";
constexpr std::string_view not_found = "IKJ56500I COMMAND % NOT FOUND";
constexpr std::string_view clist_error = "IKJ56545I %";
constexpr std::string_view invalid_command = "IKJ56621I INVALID COMMAND NAME SYNTAX, %";
constexpr std::string_view time = "IKJ56650I %";
constexpr std::string_view enter = "IKJ56700A ENTER % -";
constexpr std::string_view missing = "IKJ56701I MISSING %";
constexpr std::string_view invalid_value = "IKJ56702I INVALID VALUE OF %";
constexpr std::string_view ambiguous = "IKJ56704I % AMBIGUOUS";
constexpr std::string_view invalid_name = "IKJ56709I INVALID DATA SET NAME, %";
constexpr std::string_view invalid_keyword = "IKJ56712I INVALID KEYWORD, %";
constexpr std::string_view not_listed = "IKJ58503I %";
constexpr std::string_view deleted = "IDC0550I ENTRY (A) % DELETED";
constexpr std::string_view member_deleted = "IDC0549I MEMBER % DELETED";
constexpr std::string_view not_deleted = "IDC0551I ** ENTRY NOT DELETED: %";
constexpr std::string_view no_entry = "IDC3012I ENTRY % NOT FOUND";
constexpr std::string_view unsupported = "HWS202E % IS NOT SUPPORTED";
constexpr std::string_view failed = "HWS203E %";
}  // namespace message

inline std::string message_text(std::string_view pattern, std::string_view insert) {
  return std::string(pattern).replace(pattern.find('%'), 1, insert);
}

inline Error refusal(std::string_view pattern, std::string_view insert) {
  return {Cause::Invalid, message_text(pattern, insert)};
}

}  // namespace os::tso
