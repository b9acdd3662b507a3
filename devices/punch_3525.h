// 3525 card punch, writing lines of text or 80-byte EBCDIC records.
#pragma once

#include "devices/deck.h"
#include "devices/output_file.h"

namespace hw {

class Punch3525 final : public BasicDevice {
 public:
  Punch3525(const std::filesystem::path& path, DeckFormat format, ProblemHandler on_problem = {})
      : file_(path, std::move(on_problem)), format_(format) {}

 private:
  std::optional<UnitStatus> perform(std::uint8_t command, Transfer& transfer) override;

  OutputFile file_;
  DeckFormat format_;
};

}  // namespace hw
