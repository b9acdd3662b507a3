#include "os/services/types.h"

namespace os {

std::string record_format_text(std::uint8_t format) {
  constexpr std::string_view kinds[] = {"", "V", "F", "U"};
  return join({kinds[format >> 6], format & recfm::blocked ? "B" : "", format & recfm::spanned ? "S" : "",
               format & recfm::asa ? "A" : "", format & recfm::machine ? "M" : ""});
}

std::optional<std::uint8_t> parse_record_format(std::string_view text) {
  for (std::uint8_t kind : {recfm::fixed, recfm::variable, recfm::undefined}) {
    for (int options : {0, +recfm::asa, +recfm::blocked, recfm::blocked | recfm::asa}) {
      auto format = static_cast<std::uint8_t>(kind | options);
      if (record_format_text(format) == text) return format;
    }
  }
  return {};
}

}  // namespace os
