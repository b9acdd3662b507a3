#include "os/tso/session.h"

namespace os::tso {

std::string message_text(std::string_view pattern, Inserts inserts) {
  std::string text;
  for (auto insert : inserts) {
    const auto place = pattern.find('%');
    text.append(pattern.substr(0, place)).append(insert);
    pattern.remove_prefix(place + 1);
  }
  return text.append(pattern);
}

std::size_t message_id_length(std::string_view text) {
  const auto blank = text.find(' ');
  const std::size_t letters = text.starts_with("INM") ? 4 : 3;
  const bool is_id = blank >= 7 && blank <= 9 && is_simple_name(text.substr(0, 3)) &&
                     parse_decimal(text.substr(letters, blank - letters - 1)) &&
                     !parse_decimal(text.substr(blank - 1, 1));
  return is_id ? blank + 1 : 0;
}

std::string_view reason_of(std::string_view message) {
  message = message.substr(0, message.find('\n'));
  return message.substr(message_id_length(message));
}

std::string clock_text(std::uint32_t seconds) {
  return join({decimal(seconds / 3600, 2), ":", decimal(seconds / 60 % 60, 2), ":", decimal(seconds % 60, 2)});
}

Error refusal(std::string_view pattern, Inserts inserts) { return {Cause::Invalid, message_text(pattern, inserts)}; }

void Session::report(const Error& error) {
  if (error.cause == Cause::Attention || error.text.empty()) return;
  tell(message_id_length(error.text) != 0 ? error.text : message_text(message::failed, {error.text}));
}

}  // namespace os::tso
