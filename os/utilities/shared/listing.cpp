#include "os/utilities/shared/listing.h"

namespace os {

Result<> Listing::open(std::string_view ddname) {
  auto file = os::open(ddname, Access::Write, {},
                       {Organization::Sequential, recfm::fixed | recfm::blocked | recfm::asa, widest + 1, 0});
  TRY(file);
  file_ = *file;
  if (const unsigned longest = longest_record(file->attributes); longest > 1) width_ = longest - 1;
  return Done{};
}

void Listing::write(char control, std::string_view text) {
  if (auto written = write_record(*file_, join({{&control, 1}, text.substr(0, width_)})); !written)
    abend(written.error());
}

void Listing::start_page() {
  const auto number = " PAGE " + decimal(next_page++, 4);
  const unsigned column = std::min(width_, 107U);
  const auto heading = padded(title, column - std::min<unsigned>(column, number.size())) + number;
  write('1', heading.size() <= width_ ? heading : title);
  for (const auto& subtitle : subtitles) write(' ', subtitle);
  line_ = 1 + subtitles.size();
}

void Listing::print(std::string_view text, unsigned spacing) {
  text = without_trailing_blanks(text);
  do {
    if (line_ == 0 || line_ + spacing > lines_per_page) {
      start_page();
      spacing = 2;
    }
    write(" 0-"[spacing - 1], text);
    line_ += std::exchange(spacing, 1);
    text.remove_prefix(std::min<std::size_t>(text.size(), width_));
  } while (!text.empty());
}

std::string printable(std::string_view bytes) {
  std::string text(bytes);
  for (char& byte : text) {
    if (static_cast<std::uint8_t>(byte) < 0x40 || byte == '\xFF') byte = ' ';
  }
  return text;
}

}  // namespace os
