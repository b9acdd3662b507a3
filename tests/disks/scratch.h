// A temporary folder, and running other programs, for tests.
#pragma once

#include <sys/wait.h>

#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string>

namespace hw::test {

// From the environment, for a test that runs longer on demand.
inline unsigned setting(const char* name, unsigned usual) {
  return std::getenv(name) ? std::stoul(std::getenv(name)) : usual;
}

struct Outcome {
  int status;
  std::string output;  // stdout and stderr
};

class Scratch {
 public:
  Scratch() {
    std::string pattern = std::filesystem::temp_directory_path() / "halfword-test-XXXXXX";
    if (!mkdtemp(pattern.data())) throw std::runtime_error("cannot make a temporary folder");
    path_ = pattern;
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

  void write(const std::string& name, const std::string& text) const {
    std::filesystem::create_directories((path_ / name).parent_path());
    std::ofstream(path_ / name, std::ios::binary) << text;
  }

  [[nodiscard]] std::string read(const std::string& name) const {
    std::ifstream file(path_ / name, std::ios::binary);
    return (std::ostringstream() << file.rdbuf()).str();
  }

  // Runs a shell command in the folder.
  Outcome run(const std::string& command) const {
    FILE* pipe = popen(("cd '" + path_.string() + "' && (" + command + ") 2>&1 </dev/null").c_str(), "r");
    if (!pipe) throw std::runtime_error("cannot run " + command);
    std::string output;
    for (int c = 0; (c = std::fgetc(pipe)) != EOF;) output += static_cast<char>(c);
    const int status = pclose(pipe);
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, output};
  }

 private:
  std::filesystem::path path_;
};

}  // namespace hw::test
