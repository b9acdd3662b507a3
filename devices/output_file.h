// The host file behind a printer or punch. Output is added to what is there.
#pragma once

#include <filesystem>
#include <fstream>
#include <span>
#include <string>

#include "devices/basic_device.h"

namespace hw {

// UTF-8 without trailing blanks; control characters become blanks.
std::string printable_line(std::span<const std::uint8_t> ebcdic);

class OutputFile {
 public:
  // Throws std::runtime_error if the file cannot be opened.
  OutputFile(const std::filesystem::path& path, ProblemHandler on_problem);

  [[nodiscard]] bool write(std::string_view bytes);

 private:
  std::filesystem::path path_;
  std::ofstream file_;
  ProblemHandler on_problem_;
};

}  // namespace hw
