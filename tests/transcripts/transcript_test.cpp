// Runs each case of the transcripts, and compares its output.
#include <gtest/gtest.h>
#include <regex.h>

#include <span>

#include "tests/transcripts/transcript.h"

namespace hw::test {
namespace {

using Lines = std::span<const std::string>;

bool line_matches(const std::string& expected, const std::string& actual) {
  if (expected.find("{{") == std::string::npos) return expected == actual;
  std::string pattern = "^";
  for (std::size_t at = 0; at < expected.size(); ++at) {
    if (auto end = expected.find("}}", at); expected.compare(at, 2, "{{") == 0 && end != std::string::npos) {
      while (expected[end + 2] == '}') ++end;
      pattern += "(" + expected.substr(at + 2, end - at - 2) + ")";
      at = end + 1;
    } else {
      if (std::string_view("\\^$.|?*+()[{").find(expected[at]) != std::string_view::npos) pattern += '\\';
      pattern += expected[at];
    }
  }
  regex_t compiled;
  if (regcomp(&compiled, (pattern + "$").c_str(), REG_EXTENDED | REG_NOSUB) != 0) return false;
  const bool matches = regexec(&compiled, actual.c_str(), 0, nullptr, 0) == 0;
  regfree(&compiled);
  return matches;
}

// How many of the expected lines can be matched; one more than all of them if that leaves no output over.
std::size_t matched(Lines expected, Lines actual) {
  if (expected.empty()) return actual.empty() ? 1 : 0;
  if (expected[0] != "...") {
    return !actual.empty() && line_matches(expected[0], actual[0]) ? 1 + matched(expected.subspan(1), actual.subspan(1))
                                                                   : 0;
  }
  std::size_t best = 0;
  for (std::size_t skipped = 0; skipped <= actual.size() && best < expected.size(); ++skipped)
    best = std::max(best, matched(expected.subspan(1), actual.subspan(skipped)));
  return 1 + best;
}

class Transcript : public testing::Test {
 public:
  explicit Transcript(std::vector<Step> steps) : steps_(std::move(steps)) {}

  void TestBody() override {
    ASSERT_FALSE(steps_.empty());
    const Stage stage;
    for (const auto& step : steps_) ASSERT_NO_FATAL_FAILURE(check(step, stage.perform(step)));
  }

 private:
  static void check(const Step& step, const Outcome& outcome) {
    std::vector<std::string> output;
    std::istringstream text(outcome.output);
    for (std::string line; std::getline(text, line);) {
      if (line = without_trailing_blanks(line); !line.empty()) output.push_back(line);
    }
    const auto count = matched(step.output, output);
    ASSERT_TRUE(count > step.output.size())
        << step.place << ": " << step.command << "\nexpected "
        << (count < step.output.size() ? "the line\n" + step.output[count] : "no more lines") << "\nbut it printed\n"
        << outcome.output;
    ASSERT_EQ(outcome.status, step.status) << step.place << ": " << step.command << "\n" << outcome.output;
  }

  std::vector<Step> steps_;
};

const bool registered = [] {
  for (const auto& [suite, name, steps] : read_cases()) {
    testing::RegisterTest(suite.c_str(), name.c_str(), nullptr, nullptr, __FILE__, __LINE__,
                          [steps = steps]() -> Transcript* { return new Transcript(steps); });
  }
  return true;
}();

}  // namespace
}  // namespace hw::test
