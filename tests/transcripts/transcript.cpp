#include "tests/transcripts/transcript.h"

#include <set>

namespace hw::test {
namespace {

namespace fs = std::filesystem;

const Scratch& new_system() {
  static const Scratch folder;
  static const Outcome made =
      folder.run("'" HALFWORD_COMMAND "' init --system system --password SECRET --port 0 --reader-port 0");
  if (made.status != 0) throw std::runtime_error(made.output);
  return folder;
}

bool is_status(const std::string& line) {
  return line.size() > 2 && line.starts_with('[') && line.find_first_not_of("0123456789", 1) == line.size() - 1 &&
         line.ends_with(']');
}

std::vector<Case> read_suite(const fs::path& path) {
  std::vector<Case> cases;
  std::ifstream file(path);
  unsigned number = 0;
  for (std::string line; std::getline(file, line);) {
    const auto place = path.filename().string() + ":" + std::to_string(++number);
    if (without_trailing_blanks(line).empty() || line.starts_with("# ")) continue;
    if (line.starts_with("== ")) {
      cases.push_back({path.stem(), line.substr(3), {}});
    } else if (!cases.empty() && line.starts_with("$ ")) {
      cases.back().steps.push_back({place, line.substr(2), {}, {}});
    } else if (cases.empty() || cases.back().steps.empty()) {
      throw std::runtime_error(place + " belongs to no command");
    } else if (auto& step = cases.back().steps.back(); line == ">" || line.starts_with("> ")) {
      step.input += line.erase(0, 2) + "\n";
    } else if (is_status(line)) {
      step.status = std::stoi(line.substr(1));
    } else {
      step.output.push_back(without_trailing_blanks(line));
    }
  }
  return cases;
}

}  // namespace

std::string without_trailing_blanks(std::string line) { return line.erase(line.find_last_not_of(' ') + 1); }

std::vector<Case> read_cases() {
  std::vector<Case> cases;
  for (const auto& path : std::set<fs::path>(fs::directory_iterator(TRANSCRIPTS), {})) {
    if (path.extension() != ".txt" || path.stem() == "CMakeLists") continue;
    for (auto& each : read_suite(path)) cases.push_back(std::move(each));
  }
  return cases;
}

Stage::Stage() { fs::copy(new_system() / "system", *this / "system", fs::copy_options::recursive); }

// A case that fails may leave its system running.
Stage::~Stage() { run("[ ! -e system/control.sock ] || '" HALFWORD_COMMAND "' stop --system system"); }

Outcome Stage::perform(const Step& step, const std::string& command, int seconds) const {
  write(".input", step.input);
  write(".command", "HALFWORD='" + command + "'; . '" TRANSCRIPTS "/helpers.sh'\n" + step.command + "\n");
  return run("timeout -s KILL " + std::to_string(seconds) + " bash -o pipefail .command < .input");
}

}  // namespace hw::test
