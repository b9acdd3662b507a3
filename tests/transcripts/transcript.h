// The *.txt files beside this one. Each is a suite of cases, and each case gets a new system.
//
//   == NameOfTheBehaviour   starts a case
//   $ command               for bash in the case's folder, with the functions of helpers.sh
//   > text                  a line of that command's input; it may stand anywhere among the output
//   [12]                    the command's exit status, if it is not 0
//   ...                     any number of output lines
//   # text                  a comment
//
// Any other line is output, from stdout or stderr. In it, {{...}} is an extended regular expression. Blank lines and
// trailing blanks do not count, unless the command pipes its output through something that shows them.
#pragma once

#include <vector>

#include "tests/disks/scratch.h"

namespace hw::test {

struct Step {
  std::string place, command, input;
  std::vector<std::string> output;
  int status = 0;
};

struct Case {
  std::string suite, name;
  std::vector<Step> steps;
};

std::vector<Case> read_cases();
std::string without_trailing_blanks(std::string line);

// A folder with a new system, in which the steps of one case are performed.
class Stage : public Scratch {
 public:
  Stage();
  ~Stage();

  // The step runs `command` as halfword, and is killed after so many seconds.
  Outcome perform(const Step& step, const std::string& command = HALFWORD_COMMAND, int seconds = 60) const;
};

}  // namespace hw::test
