// A CLIST as a flat list of statements, with IF and DO turned into jumps.
#pragma once

#include "os/services/result.h"
#include "os/services/text.h"

namespace os::clist {

// A line with its continuations joined.
struct Line {
  unsigned number;
  std::string text;
};

enum class Verb { Command, Proc, Set, Write, WriteNoReturn, Exit, Control, GoTo, Label, Jump, JumpUnless, Unsupported };

struct Statement {
  Verb verb;
  unsigned line;
  std::string text;  // The operands, the condition or the whole command.
  std::size_t target = 0;
};

Result<std::vector<Statement>> compile(const std::vector<Line>& lines);

}  // namespace os::clist
