// A list that scrolls, sorts and takes a command on each row.
#pragma once

#include <span>

#include "os/workbench/dialog.h"

namespace os::workbench {

class Table : public Dialog {
 protected:
  struct Column {
    enum Kind : std::uint8_t { Text, Number, Latest };  // The last two sort downward.

    std::string_view name;  // For SORT too.
    std::uint8_t width;     // Zero for that of the longest cell.
    Kind kind = Text;
  };
  struct Row {
    std::string key;
    std::vector<std::string> cells;  // Only the first, until the row is completed.
    Colour colour = plain;
    std::string command = {}, note = {};
  };

  // With a `note_heading`, the second column tells what was last done to a row, and takes a new name.
  Table(Workbench& bench, std::string_view help, std::span<const Column> columns, std::string_view note_heading = {});
  ~Table() = default;

  virtual Result<std::vector<Row>> load() = 0;
  // Adds the cells that are worth finding only for the rows that are seen.
  virtual void complete(Row& /*row*/) {}
  // Gives the row's note. `new_name` is what was typed over that. Enter on a row is SELECT.
  virtual Result<std::string_view> act(const Row& row, const Request& request, std::string_view new_name) = 0;
  Result<> perform(const Request& request) override;

  // Loads, and runs until the user ends it.
  Result<> show();
  Result<> refresh();
  const std::vector<Row>& rows() const { return rows_; }

  std::string_view empty_text, legend;

 private:
  struct Shown {
    Panel::Id command, note;
  };

  void draw(Panel& panel, unsigned end_row) override;
  Result<> take(const Panel& panel) override;
  Result<> enter() override;
  Result<> scroll(const Scroll& how) override;
  void settle() override;
  Result<> sort_by(const Request& request);
  Result<> locate(std::string_view text);
  Result<> find(const Request& request);
  void sort();
  Row& completed(Row& row);
  std::string cells_of(const Row* row, std::size_t first, std::size_t end) const;

  std::span<const Column> columns_;
  std::string_view note_heading_;
  std::vector<Row> rows_;
  std::vector<Shown> shown_;
  std::string last_command_, sought_;
  std::optional<std::size_t> sort_column_, found_;
  std::optional<unsigned> cursor_row_;
  int top_ = 0, second_column_ = 1;
  unsigned page_ = 1, key_width_ = 0;
  bool descending_ = false, is_stale_ = true;
};

}  // namespace os::workbench
