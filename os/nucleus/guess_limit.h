// Slows the guessing of passwords.
#pragma once

#include <map>

#include "os/services/text.h"

namespace os {

// From the third failure in a row under a key, tries come 1, 2, 4 and then 8 seconds apart, from however many
// terminals. When there are too many keys, the one with the fewest failures is forgotten.
class GuessLimit {
 public:
  void await_turn(const std::string& key);
  void succeeded(const std::string& key) { failures_.erase(key); }
  // Logs the message, with the count.
  void failed(const std::string& key, std::string_view message);

 private:
  struct Failures {
    unsigned count = 0;
    std::uint64_t next_try = 0;
  };

  std::map<std::string, Failures> failures_;
};

// No two calls give the same.
std::string new_salt();

}  // namespace os
