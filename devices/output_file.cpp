#include "devices/output_file.h"

#include <stdexcept>

#include "cpu/arch/ebcdic.h"

namespace hw {

std::string printable_line(std::span<const std::uint8_t> ebcdic) {
  std::string line;
  for (const std::uint8_t code : ebcdic) {
    const std::uint8_t c = ebcdic_to_latin1[code];
    if (c >= 0xA0) {
      line += static_cast<char>(0xC0 | c >> 6);
      line += static_cast<char>(0x80 | (c & 0x3F));
    } else {
      line += c >= ' ' && c <= '~' ? static_cast<char>(c) : ' ';
    }
  }
  line.erase(line.find_last_not_of(' ') + 1);
  return line;
}

OutputFile::OutputFile(const std::filesystem::path& path, ProblemHandler on_problem)
    : path_(path), file_(path, std::ios::binary | std::ios::app), on_problem_(std::move(on_problem)) {
  if (!file_) throw std::runtime_error("cannot write " + path.string());
}

bool OutputFile::write(std::string_view bytes) {
  if (file_ << bytes << std::flush) return true;
  file_.clear();
  if (on_problem_) on_problem_("cannot write " + path_.string());
  return false;
}

}  // namespace hw
