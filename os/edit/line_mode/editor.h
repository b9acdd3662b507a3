// TSO's line editor: the state of one EDIT command, and what its subcommands share.
#pragma once

#include "os/edit/checker.h"
#include "os/edit/line_mode/installed_types.h"
#include "os/edit/line_mode/messages.h"
#include "os/edit/workfile.h"
#include "os/tso/commands.h"

namespace os::edit {

using tso::Command;
using tso::Operand;
using tso::Operands;
using tso::refusal;
using tso::ReturnCode;
namespace form = tso::form;

// A line, two lines, or * and a count.
inline constexpr Operand range_syntax[] = {
    tso::positional("FIRST LINE", form::line_number().or_none(), "A line number, or * for the current line."),
    tso::positional("LAST LINE", form::line_number().or_none(), "A line number; after *, a count of lines.")};

inline constexpr Operand renumber_syntax[] = {
    tso::positional("NEW LINE NUMBER", form::number(0, form::largest_line_number).or_none(),
                    "The first new number; 10 by default."),
    tso::positional("INCREMENT", form::number(1, form::largest_line_number).or_none(), "10 by default."),
    tso::positional("OLD LINE NUMBER", form::number(0, form::largest_line_number).or_none(),
                    "The first line to renumber."),
    tso::positional("END LINE NUMBER", form::number(0, form::largest_line_number).or_none(), "The last.")};

// Where and how input mode puts its lines.
struct Input {
  std::uint32_t place, number, increment;
  bool replaces = false, prompts = true;
};

class Editor final : public tso::Mode {
 public:
  explicit Editor(tso::Monitor& monitor);

  // Runs subcommands until END, and rescues the changes if the input ends first.
  ReturnCode edit(bool input_first);

  // Where there are no line numbers, lines count from 1.
  std::uint32_t number_of(std::uint32_t index) const { return numbered() ? lines[index].number : index + 1; }
  std::uint32_t lower_bound(std::uint32_t number) const;
  // At the top, * is the first line.
  std::uint32_t current_index() const { return current > 0 ? current - 1 : 0; }
  // Of FIRST LINE and LAST LINE, or * if there are none. Cause::NotFound if no line is in it.
  Result<Range> range_of(const Operands& operands, bool with_last = true) const;
  // The first line from `first` on that has the text, at the column if that is not 0.
  Result<std::uint32_t> find(std::string_view text, std::uint32_t first, std::uint32_t column = 0) const;
  // A fixed record's blanks count, if the text that is sought ends in one.
  std::string_view searched(std::uint32_t index, std::string_view sought) const;
  bool numbered() const { return document.layout.numbered; }
  std::string folded(std::string_view text) const { return capitals ? upper_case(text) : std::string(text); }

  void show(std::uint32_t index, bool with_number = true);
  // Makes it the current line, and shows it under VERIFY. 0 is the top.
  void point_at(std::uint32_t count);
  // Expands tabs, and makes capitals under CAPS.
  std::string typed(std::string_view text, std::size_t column = 0) const;
  // Cuts what is too long, with a message and code 4. The line becomes the current one.
  Result<ReturnCode> put(Change change);
  Result<ReturnCode> input_mode(Input input);
  Input at_end() const;
  Result<ReturnCode> renumber(const Operands& operands);
  Result<> remove_numbers();
  bool has_checker() const { return language != Language::None || !modules.checker.empty(); }

  bool modified() const { return lines.changes() != saved_changes || numbered() != saved_numbered; }
  void mark_saved();
  Result<> checkpoint();

  Document document;
  Buffer& lines = document.lines;
  Workfile workfile{document};
  tso::Value data_set;
  const Type* type = nullptr;
  TypeModules modules;
  std::uint16_t checker_options = 0;
  Language language = Language::None;
  std::size_t left_margin = 1, right_margin = 71;
  std::vector<std::uint32_t> tabs;
  std::uint32_t current = 0;  // The lines up to the current one.
  std::uint32_t increment = 10, saved_changes = 0;
  bool capitals = true, verify = false, scan = false, tabs_on = true, saved_numbered = false;
  std::uint32_t checksum = 0;  // Of the data set, when this edit last read or wrote it.
  bool ending = false;         // END has asked for SAVE or END.
  bool finished = false;       // The user has said what becomes of the changes.
  bool recoverable = false;
  std::optional<std::uint32_t> checkpoint_interval;
  std::string sought;  // By the last FIND.
  std::uint32_t sought_column = 0;
  std::string_view typed_operands;  // Of the subcommand that is running.

 private:
  Error unknown_command(std::string_view name) override { return refusal(tso::message::invalid_subcommand, {name}); }
  Result<ReturnCode> run_line(std::string_view line) override;
  Result<ReturnCode> dispatch(std::string_view line);
  Result<ReturnCode> line_edit(std::string_view line);
  void blank_line() override;
  Result<ReturnCode> take_input(Input& input, std::string_view text);
  void checkpoint_if_due();
  ReturnCode rescue();

  std::uint32_t checkpointed_changes_ = 0;
  mutable std::string padded_;
};

extern const Command bottom_subcommand, change_subcommand, checkpoint_subcommand, copy_subcommand, delete_subcommand,
    down_subcommand, end_subcommand, find_subcommand, format_subcommand, input_subcommand, insert_subcommand,
    line_subcommand, list_subcommand, merge_subcommand, move_subcommand, renumber_subcommand, retain_subcommand,
    run_subcommand, save_subcommand, scan_subcommand, submit_subcommand, tabset_subcommand, top_subcommand,
    unnumber_subcommand, up_subcommand, verify_subcommand;

// A subcommand's function, for its Command.
template <Result<ReturnCode> (*Function)(Editor&, const Operands&)>
inline constexpr auto in_editor = tso::run_in<Editor, Function>;

}  // namespace os::edit
