// A line or region data set in storage, with the transaction table that STET reverses.
#pragma once

#include <memory>

#include "os/edit/document.h"
#include "os/tso/files.h"
#include "os/tss/syntax.h"

namespace os::tss {

inline constexpr std::uint32_t highest_line = 9999999, key_digits = 7;
// Of the text in a line data set.
inline constexpr std::size_t longest_line = 120;
inline constexpr Attributes line_format{Organization::Unknown, recfm::variable | recfm::blocked, 132, 0};
inline constexpr Attributes region_format{Organization::Unknown, recfm::variable | recfm::blocked, 256, 0};

// What is held of a data set, counting 60 bytes more for each line. The editing commands hold more than those that
// copy all its lines. An edit may need several copies, and the region has 12 MiB.
inline constexpr std::size_t megabyte = 1000000, most_text = megabyte, most_edited = 3 * megabyte, line_overhead = 60;
Error too_large(std::size_t limit = most_text);

// How records hold their keys. A line has its number where TSO's editor has it. A line of a region starts with the
// region's name, seven digits and a blank.
struct Keys : edit::Layout {
  // As far as one record tells.
  static Keys of(std::string_view record, Attributes attributes);
  // A data set that is new or empty.
  static Keys fresh(Attributes attributes);
  bool is_indexed() const { return numbered || name_length != 0; }
  std::string key(std::string_view region, std::uint32_t number) const;

  struct Parts {
    std::string region, text;
    std::optional<std::uint32_t> number;
  };
  Parts parts_of(std::string_view record) const;

  std::size_t name_length = 0;
};

class LineSet {
 public:
  explicit LineSet(std::size_t limit = most_text) : limit_(limit) {}
  // False if a key is missing or does not ascend. Without keys, the records count as lines 100, 200 and so on.
  Result<bool> take(tso::OpenFile& file, bool with_keys);
  std::string record_of(std::string_view region, edit::Line line) const;

  const edit::Buffer& operator[](std::string_view region) const;
  // Those that have lines, in order.
  Strings regions() const;
  std::size_t limit() const { return limit_; }
  bool empty() const { return regions().empty(); }
  // The text of all lines.
  Strings texts() const;
  bool has(std::string_view region, std::uint32_t number) const;
  // Zero if it has no lines.
  std::uint32_t last(std::string_view region) const;
  edit::Range range(std::string_view region, std::uint32_t first, std::uint32_t last) const;

  Result<> check_length(std::string_view text) const;
  Result<> put(std::string_view region, std::uint32_t number, std::string_view text);
  // All the other's lines, or none.
  Result<> put_all(const LineSet& other);
  void erase(std::string_view region, edit::Range range);
  void renumber(std::string_view region, edit::Range range, edit::Numbering numbering);

  // The table is emptied at the next change.
  void begin_transaction() { stale_ = true; }
  void forget_transactions();
  // False if the table is empty, or has been given up for its size.
  bool reverse();

  // From now on, the changes are noted for repeat_in().
  void mark_stored(std::uint32_t stored_checksum);
  // False if the other has no keys, or has changes of its own to the same lines.
  bool repeat_in(LineSet& other) const;

  Keys keys = Keys::fresh(line_format);
  bool changed = false, reversible = false;
  std::optional<std::uint32_t> checksum;  // Of the data set, when these lines were read for a change or written.

 private:
  using Key = std::pair<std::string, std::uint32_t>;
  std::size_t cost(std::string_view text) const;
  std::optional<std::string> text_at(const Key& key) const;
  // Returns the line that was there.
  std::optional<std::string> exchange(const Key& key, const std::optional<std::string>& text);
  void note_original(const Key& key, const std::optional<std::string>& old);
  void note_transaction(const Key& key, std::optional<std::string> old);
  void change(const Key& key, const std::optional<std::string>& text);

  std::map<std::string, edit::Buffer, std::less<>> regions_;
  std::map<Key, std::optional<std::string>> table_, originals_;
  std::size_t limit_, bytes_ = 0, table_bytes_ = 0, original_bytes_ = 0;
  bool stale_ = false;
};

}  // namespace os::tss
