// Gives the running system the transcripts' input with seeded damage, which reaches every parser of the guest as users
// do. DAMAGE_ROUNDS says how many cases, and DAMAGE_SEED gives others.
#include <gtest/gtest.h>

#include <algorithm>
#include <csignal>
#include <random>

#include "tests/transcripts/transcript.h"

namespace hw::test {
namespace {

bool mentions(const Case& example, std::initializer_list<std::string_view> words) {
  std::string text;
  for (const Step& step : example.steps) text += step.command + step.input;
  std::ranges::transform(text, text.begin(), [](unsigned char c) { return std::toupper(c); });
  return std::ranges::any_of(words, [&](auto word) { return text.find(word) != text.npos; });
}

// Those that have input, all of which is the guest's.
std::vector<Case> suitable_cases() {
  auto cases = read_cases();
  std::erase_if(cases, [](const Case& example) {
    return mentions(example, {"HALFWORD%", "SCRIPT", "MACHINE.CNF", "KILL", "SHOWS", "START;"}) ||
           std::ranges::all_of(example.steps, [](const Step& step) { return step.input.empty(); });
  });
  return cases;
}

class Damager {
 public:
  explicit Damager(unsigned seed) : random_(seed) {}

  std::size_t below(std::size_t limit) { return random_() % limit; }

  // About every sixth line. Cards stay within their columns, or the host would refuse the deck.
  std::string damaged(const std::string& input) {
    std::istringstream lines(input);
    std::string result;
    for (std::string line; std::getline(lines, line); result += line + "\n") {
      const std::size_t longest = input.starts_with('/') || line.starts_with("//") || line.starts_with(' ') ? 80 : 4000;
      for (auto changes = below(6) == 0 ? 1 + below(3) : 0; changes > 0; --changes) change(line, input);
      line.resize(std::min(line.size(), longest));
    }
    return result;
  }

 private:
  void change(std::string& line, const std::string& input) {
    constexpr std::string_view signs = "(),=.'*<>:/#$&-+ ;%?09AZ", digits = "0123456789";
    constexpr const char* numbers[]{"0",     "1",        "255",        "256",        "32767", "32768", "65535",
                                    "65536", "16777216", "2147483647", "4294967295", "-1",    ""};
    const std::size_t at = below(line.size() + 1), number = line.find_first_of(digits, at), kind = below(8);
    if (kind < 3 && number != line.npos) {
      line.replace(number, line.find_first_not_of(digits, number) - number, numbers[below(std::size(numbers))]);
    } else if (kind < 4) {
      line.replace(at, below(2), 1, signs[below(signs.size())]);
    } else if (kind == 4) {
      line.erase(at, below(2) == 0 ? line.npos : line.find_first_of(signs, at) - at);
    } else if (kind == 5) {
      const auto piece = line.substr(at, 1 + below(6));
      for (auto copies = below(below(2) == 0 ? 10 : 600); copies > 0; --copies) line.insert(at, piece);
    } else {
      const auto piece = input.substr(below(input.size()), below(30));
      line.replace(at, below(8), piece.substr(0, piece.find('\n')));
    }
  }

  std::mt19937 random_;
};

TEST(DamagedInput, NeitherStopsTheSystemNorMakesItsProgramsFailNorSpoilsAVolume) {
  const auto cases = suitable_cases();
  const unsigned first = setting("DAMAGE_SEED", 1);
  for (unsigned seed = first; seed < first + setting("DAMAGE_ROUNDS", 10); ++seed) {
    Damager damager(seed);
    const Case& example = cases[damager.below(cases.size())];
    const Stage stage;
    stage.write("recorded", "#!/bin/bash\nset -o pipefail\n'" HALFWORD_COMMAND "' \"$@\" 2>&1 | tee -a \"$0.log\"\n");
    stage.run("chmod +x recorded");
    // The input may ask for a loop.
    bool looped = false;
    for (auto step = example.steps.begin(); step != example.steps.end() && !looped; ++step) {
      const Step damaged{step->place, step->command, damager.damaged(step->input), {}};
      stage.write("inputs", stage.read("inputs") + "$ " + damaged.command + "\n" + damaged.input);
      looped = stage.perform(damaged, stage / "recorded", 10).status == 128 + SIGKILL;
    }
    // A damaged program of the user's may well have a program check.
    const bool runs_own_programs = mentions(example, {"ASM", "ASSEMB", "MODULE ", "PROGRAMS ", "SAMPL"});
    const auto faults =
        stage.run(std::string("grep -aE -B3 'halfword: the system") + (runs_own_programs ? "" : "|\\bS?0C[1-F]\\b") +
                  "' recorded.log; for volume in system/dasd/*.cckd; do '" HALFWORD_COMMAND
                  "' dasd check $volume >/dev/null; done");
    EXPECT_EQ(faults.output, "") << "seed " << seed << ", " << example.suite << "." << example.name << ":\n"
                                 << stage.read("inputs");
  }
}

}  // namespace
}  // namespace hw::test
