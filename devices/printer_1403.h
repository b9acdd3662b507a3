// 1403 printer, writing a text file.
#pragma once

#include "devices/output_file.h"

namespace hw {

class Printer1403 final : public BasicDevice {
 public:
  explicit Printer1403(const std::filesystem::path& path, ProblemHandler on_problem = {})
      : file_(path, std::move(on_problem)) {}

 private:
  std::optional<UnitStatus> perform(std::uint8_t command, Transfer& transfer) override;

  OutputFile file_;
};

}  // namespace hw
