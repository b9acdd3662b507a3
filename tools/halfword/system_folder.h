// A system's folder: machine.cnf, dasd/ and print/.
#pragma once

#include "tools/halfword/socket.h"

namespace hw {

inline constexpr const char* config_name = "machine.cnf";

struct Ports {
  std::optional<unsigned> terminals, reader;
};

std::filesystem::path default_system_folder();
bool is_system(const std::filesystem::path& folder);
// Copies the built volumes and writes the configuration. Never overwrites.
void create_system_files(const std::filesystem::path& folder, Ports ports);
// Held while a system runs. False if another process holds it.
Descriptor try_lock(const std::filesystem::path& folder);

// Removed with its contents at the end of its life.
class TemporaryFolder {
 public:
  explicit TemporaryFolder(const std::filesystem::path& parent);
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  std::filesystem::path path;
};

}  // namespace hw
