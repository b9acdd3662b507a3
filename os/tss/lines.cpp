#include "os/tss/lines.h"

namespace os::tss {
namespace {

constexpr std::size_t longest_name = 247, region_overhead = 2048;
constexpr std::size_t most_table_bytes = 2500000, most_original_bytes = 200000, entry_overhead = 96;

std::optional<std::uint32_t> number_behind(std::string_view record, std::size_t name_length) {
  const auto end = name_length + key_digits;
  if (record.size() < end || (record.size() > end && record[end] != ' ')) return {};
  return parse_decimal(record.substr(name_length, key_digits));
}

}  // namespace

Error too_large(std::size_t limit) {
  return {Cause::NoSpace, join({"THE TEXT WOULD TAKE MORE THAN ", decimal(limit / megabyte), " MB"})};
}

Keys Keys::fresh(Attributes attributes) {
  if (attributes.format == 0 || attributes.is(recfm::undefined) || attributes.record_length == 0)
    attributes = region_format;
  Keys keys;
  keys.attributes = attributes;
  keys.field = text::NumberField::standard(attributes, {});
  keys.numbered = static_cast<bool>(keys.field);
  return keys;
}

Keys Keys::of(std::string_view record, Attributes attributes) {
  auto keys = fresh(attributes);
  keys.numbered = keys.numbered && keys.field.number_in(record).value_or(highest_line + 1) <= highest_line;
  const bool may_have_regions = !keys.numbered && !keys.fixed() && !(attributes.format & recfm::control);
  for (std::size_t length = 1; may_have_regions && length <= longest_name && length < record.size(); ++length) {
    if (!number_behind(record, length)) continue;
    keys.name_length = length;
    break;
  }
  return keys;
}

std::string Keys::key(std::string_view region, std::uint32_t number) const {
  return padded(region, name_length) + decimal(number, key_digits);
}

Keys::Parts Keys::parts_of(std::string_view record) const {
  if (name_length != 0) {
    return {std::string(without_trailing_blanks(record.substr(0, name_length))),
            std::string(record.substr(std::min(name_length + key_digits + 1, record.size()))),
            number_behind(record, name_length)};
  }
  const auto number = numbered ? field.number_in(record) : std::nullopt;
  if (!number || *number > highest_line) return {{}, std::string(without_trailing_blanks(record)), {}};
  return {{}, field.text_in(record), number};
}

Result<bool> LineSet::take(tso::OpenFile& file, bool with_keys) {
  regions_.clear();
  bytes_ = 0;
  auto record = file.read();
  keys = record ? Keys::of(*record, file.attributes()) : Keys::fresh(file.attributes());
  if (!with_keys) {
    keys.numbered = false;
    keys.name_length = 0;
  }
  std::string last;
  for (std::uint32_t counted = 0; !record.at_end(); record = file.read()) {
    TRY(record);
    const auto parts = keys.parts_of(*record);
    if (keys.is_indexed()) {
      auto key = parts.number ? keys.key(parts.region, *parts.number) : "";
      if (key <= last) return false;
      last = std::move(key);
    }
    if (parts.text.size() > edit::Buffer::longest_line) return refusal("A RECORD IS LONGER THAN 32760 BYTES", {});
    change({parts.region, parts.number.value_or(counted += 100)}, parts.text);
    if (bytes_ > limit_) return too_large(limit_);
  }
  changed = false;
  return true;
}

std::string LineSet::record_of(std::string_view region, edit::Line line) const {
  return keys.name_length == 0 ? keys.record_of(line) : join({keys.key(region, line.number), " ", line.text});
}

const edit::Buffer& LineSet::operator[](std::string_view region) const {
  static const edit::Buffer none;
  const auto found = regions_.find(region);
  return found == regions_.end() ? none : found->second;
}

Strings LineSet::regions() const {
  Strings names;
  for (const auto& [name, lines] : regions_) {
    if (lines.size() != 0) names.push_back(name);
  }
  return names;
}

Strings LineSet::texts() const {
  Strings all;
  for (const auto& [name, lines] : regions_) {
    for (std::uint32_t index = 0; index < lines.size(); ++index) all.emplace_back(lines[index].text);
  }
  return all;
}

bool LineSet::has(std::string_view region, std::uint32_t number) const { return range(region, number, number).size(); }

std::uint32_t LineSet::last(std::string_view region) const {
  const auto& lines = (*this)[region];
  return lines.size() == 0 ? 0 : lines[lines.size() - 1].number;
}

edit::Range LineSet::range(std::string_view region, std::uint32_t first, std::uint32_t last) const {
  const auto& lines = (*this)[region];
  const auto start = lines.lower_bound(first);
  return {start, std::max(start, lines.lower_bound(last + 1))};
}

Result<> LineSet::check_length(std::string_view text) const {
  const std::size_t key = keys.name_length != 0 ? keys.name_length + key_digits + 1
                          : keys.numbered       ? keys.field.length
                                                : 0;
  const std::size_t record = std::min<std::size_t>(longest_record(keys.attributes), edit::Buffer::longest_line);
  const auto room = record - std::min(key, record);
  if (without_trailing_blanks(text).size() <= room) return Done{};
  return refusal("A LINE OF THIS DATA SET HAS AT MOST % CHARACTERS", {decimal(room)});
}

// Long lines leave much of the buffer's pages unused.
std::size_t LineSet::cost(std::string_view text) const {
  constexpr std::size_t long_line = 512;
  return text.size() * (text.size() > long_line ? 2 : 1) + std::max(line_overhead, keys.name_length);
}

Result<> LineSet::put(std::string_view region, std::uint32_t number, std::string_view text) {
  TRY(check_length(text));
  if (number > highest_line) return refusal("A LINE NUMBER HAS AT MOST 7 DIGITS", {});
  const auto old = range(region, number, number);
  const auto freed = old.size() == 0 ? 0 : cost((*this)[region][old.first].text);
  if (bytes_ + cost(text) + (regions_.contains(region) ? 0 : region_overhead) > limit_ + freed)
    return too_large(limit_);
  change({std::string(region), number}, std::string(without_trailing_blanks(text)));
  return Done{};
}

Result<> LineSet::put_all(const LineSet& other) {
  auto bytes = bytes_;
  for (const auto& [region, lines] : other.regions_) {
    if (!regions_.contains(region)) bytes += region_overhead;
    for (std::uint32_t index = 0; index < lines.size(); ++index) {
      const auto old = text_at({region, lines[index].number});
      bytes = bytes + cost(lines[index].text) - (old ? cost(*old) : 0);
    }
  }
  if (bytes > limit_) return too_large(limit_);
  for (const auto& [region, lines] : other.regions_) {
    for (std::uint32_t index = 0; index < lines.size(); ++index)
      change({region, lines[index].number}, std::string(lines[index].text));
  }
  return Done{};
}

void LineSet::erase(std::string_view region, edit::Range range) {
  while (range.end > range.first) change({std::string(region), (*this)[region][--range.end].number}, {});
}

void LineSet::renumber(std::string_view region, edit::Range range, edit::Numbering numbering) {
  if (range.size() == 0) return;
  auto& lines = regions_.find(region)->second;
  const auto new_number = [&](std::uint32_t index) {
    return numbering.first + (index - range.first) * numbering.increment;
  };
  // One run for each kind of number, since they may lie far apart.
  for (const bool is_new : {false, true}) {
    for (auto index = range.first; index < range.end; ++index) {
      const Key key{std::string(region), is_new ? new_number(index) : lines[index].number};
      auto old = text_at(key);
      note_original(key, old);
      note_transaction(key, std::move(old));
    }
  }
  for (auto index = range.first; index < range.end; ++index) lines.set_number(index, new_number(index));
}

// The buffer's own limit lies far above `most_edited`.
std::optional<std::string> LineSet::exchange(const Key& key, const std::optional<std::string>& text) {
  const auto [place, added] = regions_.try_emplace(key.first);
  auto& lines = place->second;
  const auto index = lines.lower_bound(key.second);
  std::optional<std::string> old;
  if (index < lines.size() && lines[index].number == key.second) old = lines[index].text;
  if (old) lines.erase(index);
  if (text) (void)lines.insert(index, {key.second, *text});
  bytes_ += added * region_overhead + (text ? cost(*text) : 0);
  bytes_ -= old ? cost(*old) : 0;
  note_original(key, old);
  return old;
}

void LineSet::note_original(const Key& key, const std::optional<std::string>& old) {
  changed = true;
  if (checksum && original_bytes_ <= most_original_bytes && originals_.try_emplace(key, old).second)
    original_bytes_ += entry_overhead + key.first.size() + (old ? old->size() : 0);
}

std::optional<std::string> LineSet::text_at(const Key& key) const {
  const auto found = range(key.first, key.second, key.second);
  if (found.size() == 0) return {};
  return std::string((*this)[key.first][found.first].text);
}

void LineSet::mark_stored(std::uint32_t stored_checksum) {
  checksum = stored_checksum;
  originals_.clear();
  original_bytes_ = 0;
}

bool LineSet::repeat_in(LineSet& other) const {
  if (original_bytes_ > most_original_bytes || !keys.is_indexed() || !other.keys.is_indexed() ||
      keys.name_length != other.keys.name_length)
    return false;
  for (const auto& [key, original] : originals_) {
    const auto mine = text_at(key), theirs = other.text_at(key);
    if (mine == original || mine == theirs) continue;
    if (theirs != original || (mine && !other.put(key.first, key.second, *mine))) return false;
    if (!mine) other.exchange(key, {});
  }
  return true;
}

void LineSet::forget_transactions() {
  table_.clear();
  table_bytes_ = 0;
}

void LineSet::change(const Key& key, const std::optional<std::string>& text) {
  note_transaction(key, exchange(key, text));
}

void LineSet::note_transaction(const Key& key, std::optional<std::string> old) {
  if (std::exchange(stale_, false)) forget_transactions();
  if (!reversible || table_bytes_ > most_table_bytes) return;
  const auto size = entry_overhead + key.first.size() + (old ? old->size() : 0);
  if (table_.try_emplace(key, std::move(old)).second) table_bytes_ += size;
  if (table_bytes_ > most_table_bytes) table_.clear();
}

bool LineSet::reverse() {
  for (auto& [key, text] : table_) text = exchange(key, text);
  return !table_.empty();
}

}  // namespace os::tss
