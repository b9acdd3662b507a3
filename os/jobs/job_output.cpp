#include "os/jobs/job_output.h"

#include <algorithm>

namespace os {
namespace {

constexpr std::uint16_t card_columns = 80;

class InStreamFile : public RecordFile {
 public:
  InStreamFile(SpoolFile deck, const Allocation& dd) : cards_(deck), to_skip_(dd.first_card), left_(dd.card_count) {
    attributes = {Organization::Sequential, recfm::fixed | recfm::blocked, card_columns, 0};
  }

  Result<std::string> read() override {
    if (left_ == 0) return end_of_data();
    for (; to_skip_ != 0; --to_skip_) TRY(cards_.read());
    --left_;
    auto card = cards_.read();
    if (card) card->resize(card_columns, ' ');
    return card;
  }

 private:
  SpoolReader cards_;
  std::uint32_t to_skip_, left_;
};

class SysoutFile : public RecordFile {
 public:
  explicit SysoutFile(SpoolWriter& writer) : writer_(writer) {}

  Result<> write(std::string_view record) override {
    return writer_.write(padded(join({attributes.format & recfm::asa ? "" : " ", without_trailing_blanks(record)}), 1));
  }

 private:
  SpoolWriter& writer_;
};

}  // namespace

OpenFile JobOutput::open_in_stream(const Allocation& dd) {
  return std::unique_ptr<RecordFile>(std::make_unique<InStreamFile>(deck_, dd));
}

OpenFile JobOutput::open_sysout(const Allocation& dd) {
  auto found = std::ranges::find_if(open_, [&](const Sysout& sysout) { return sysout.dd.ddname == dd.ddname; });
  Sysout& sysout = found == open_.end() ? open_.emplace_back() : *found;
  sysout.dd = dd;
  return std::unique_ptr<RecordFile>(std::make_unique<SysoutFile>(sysout.writer));
}

Result<> JobOutput::end_step(std::string_view step) {
  for (; !open_.empty(); open_.pop_front()) {
    auto& [dd, writer] = open_.front();
    auto file = writer.finish();
    if (!file) return file.error();
    files_.push_back({*file, dd.sysout_class == '*' ? message_class : dd.sysout_class, step, dd.ddname});
  }
  return Done{};
}

Result<> JobOutput::add_system_file(std::string_view ddname, const std::vector<std::string>& lines) {
  SpoolWriter writer(true);
  for (const auto& line : lines) TRY(writer.write(" " + line));
  TRY(writer.write(" "));
  auto file = writer.finish();
  if (!file) return file.error();
  files_.insert(files_.begin() + system_files_++, {*file, message_class, {}, ddname});
  return Done{};
}

Result<SpoolFile> JobOutput::finish() {
  SpoolWriter index(true);
  for (const auto& file : files_) TRY(index.write(bytes_of(file)));
  return index.finish();
}

}  // namespace os
