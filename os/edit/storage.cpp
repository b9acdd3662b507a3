#include "os/edit/storage.h"

#include <bit>

#include "os/services/statistics.h"
#include "os/tso/line_files.h"

namespace os::edit {

Result<> load(Document& document, const tso::Value& name) {
  const auto unreadable = [](const Error& error) {
    return Error{error.cause == Cause::Invalid ? Cause::Device : error.cause, error.text};
  };
  tso::OpenFile file;
  if (auto opened = file.open(name, Access::Read); !opened) return unreadable(opened.error());
  for (;;) {
    auto record = file.read();
    if (record.at_end()) return Done{};
    if (!record) return unreadable(record.error());
    if (auto added = document.append_record(*record); !added) {
      document.lines.erase(0, document.lines.size());
      return added;
    }
  }
}

Allocation space_for(const Document& document, Attributes attributes) {
  constexpr std::uint32_t overhead = 12, spare_bytes = 80000;
  std::uint32_t bytes = 0;
  for (std::uint32_t index = 0; index < document.lines.size(); ++index)
    bytes += attributes.is(recfm::fixed) ? attributes.record_length : document.lines[index].text.size() + overhead;
  Allocation model;
  model.attributes = attributes;
  model.space_unit = SpaceUnit::Blocks;
  model.block_length = attributes.block_size;
  model.primary = (bytes + bytes / 4 + spare_bytes) / attributes.block_size;
  model.secondary = model.primary;
  return model;
}

Result<> save(const Document& document, const tso::Value& name) {
  std::string statistics;
  if (is_simple_name(name.member)) {
    auto old = find_member(name.text, name.member);
    const auto session = session_info();
    statistics = next_statistics(old ? old->user_data() : "", document.lines.size(), session.user.view(), session.now);
  }
  Layout layout = document.layout;
  tso::LineWriter writer;
  TRY(writer.open(name, space_for(document, layout.attributes)));
  if (writer.attributes().is(recfm::undefined)) return tso::refusal("% HAS RECORDS OF FORMAT U", {name.text});
  // In records of another shape, numbers that were in the usual place are so again.
  if (layout.field == text::NumberField::standard(layout.attributes, {}))
    layout.field = text::NumberField::standard(writer.attributes(), {});
  for (std::uint32_t index = 0; index < document.lines.size(); ++index)
    TRY(writer.write(layout.record_of(document.lines[index])));
  return writer.close(statistics);
}

std::uint32_t checksum_of(const tso::Value& name) {
  constexpr std::uint32_t prime = 16777619, word = sizeof prime;
  tso::OpenFile file;
  if (!file.open(name, Access::Read)) return 0;
  std::uint32_t sum = name.has_member() ? 1 : 0;
  for (auto record = file.read(); record; record = file.read()) {
    sum += record->size();
    record->resize((record->size() + word - 1) / word * word);
    for (std::size_t at = 0; at < record->size(); at += word)
      sum = (std::rotl(sum, 5) ^ from_bytes<std::uint32_t>({record->data() + at, word})) * prime;
    if (sum == 0) sum = 1;
  }
  return sum;
}

}  // namespace os::edit
