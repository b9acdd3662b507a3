// Printed pages with headings.
#pragma once

#include "os/services/services.h"

namespace os {

class Listing {
 public:
  static constexpr unsigned widest = 120;

  Result<> open(std::string_view ddname);
  Result<> close() { return os::close(*file_); }
  // Leaves `spacing` - 1 blank lines before it. A long line is folded. A failure abends.
  void print(std::string_view text, unsigned spacing = 1);
  void new_page() { line_ = 0; }
  unsigned width() const { return width_; }

  std::string title;  // The page number follows it.
  std::vector<std::string> subtitles;
  unsigned next_page = 1, lines_per_page = 60;

 private:
  void write(char control, std::string_view text);
  void start_page();

  std::optional<File> file_;
  unsigned line_ = 0, width_ = widest;
};

// Blanks take the place of the codes that have no graphic.
std::string printable(std::string_view bytes);

}  // namespace os
