// A terminal that records what is written and has one answer to give.
#pragma once

#include "os/clist/symbols.h"

namespace os {

class Transcript final : public clist::Environment {
 public:
  void write_line(std::string_view line) override { text += join({line, "\n"}); }
  SessionInfo session() override { return {std::string_view("ANNE"), true, {}, 0, 0}; }
  std::optional<std::string> prompt(std::string_view) override { return std::exchange(answer, {}); }

  std::string text;
  std::optional<std::string> answer;
};

}  // namespace os
