// A task of the TSS/360 command system: its input, its output, and what its commands work on.
#pragma once

#include <deque>
#include <span>

#include "os/services/protection.h"
#include "os/tss/data_sets.h"
#include "os/tss/editor.h"
#include "os/tss/programs.h"

namespace os::tss {

struct Command {
  std::string_view name;
  // The Forms in positional order. A last word ... allows more operands, and * alone leaves the text to the command.
  std::string_view syntax;
  Result<> (*run)(Task&, const Operands&);
};
using Commands = std::span<const Command>;
Commands task_commands(), definition_commands(), catalog_commands(), copying_commands(), editor_commands(),
    data_editing_commands(), bulk_commands(), language_commands(), program_commands(), message_commands();
const Command* find_command(Commands commands, std::string_view name);

// SYSIN and SYSOUT, which outlast an ABEND command.
struct Streams {
  // The task has only come to do a PRINT, PUNCH or WT.
  bool is_bulk() const { return parm == "*"; }

  const bool conversational = session_info().foreground;
  std::string parm;
  std::deque<std::string> sysin;  // Of a nonconversational task.
  std::size_t inherited = 0;      // So many lines come from the task that has started this one, and are not listed.
  std::optional<std::string> unread;
  tso::Listing sysout;
};

// The message last issued.
struct Issued {
  std::string id, origin;
  Strings inserts, lines;
};

class Task final : public tso::Session {
 public:
  enum class End : std::uint8_t { None, Logoff, Abend };
  static constexpr std::uint32_t usual_minutes = 60;

  explicit Task(Streams& streams) : streams(streams) {}
  End run();

  // Output. These four are in prompter.cpp.
  void say(const Message& message, Inserts inserts = {});
  void issue(std::string_view id, Strings inserts, std::string_view origin);
  void fail(const Error& error);
  void ignore_line(const Error& error);
  void write_line(std::string_view line) override;
  void tell(std::string_view text) override { say(message::note, {text}); }
  void warn(const Message& message, Inserts inserts = {});
  // Of those that were given among the blank-separated keywords.
  void tell_idle(const Operands& operands, std::string_view keywords, std::string_view reason);

  // Input. A line of SYSIN, folded as the character set asks.
  Result<std::string> read_line(std::string_view prompt);
  // With its continuations.
  Result<std::string> read_continued(std::string_view prompt);
  // From the running procedure under SYSINX=E.
  Result<std::string> read_data(std::string_view prompt);
  // A nonconversational task is terminated. EXPLAIN may come before the answer.
  Result<std::string> prompt(const Message& message, Inserts inserts = {});
  // A line that is neither Y nor N is left for what reads next.
  bool confirm(std::string_view question, bool usually);

  // The commands that follow this one in its statement, which then do not run.
  Strings take_rest();
  Result<> run_system_command(const Command& command, std::string_view operands);
  Result<Operands> resolve(std::string_view syntax, std::string_view text);
  // Whether it has a value that is not the user's default.
  bool is_given(const Operands& operands, std::string_view keyword) const;
  // The command with its name's synonyms replaced.
  Result<std::string> with_true_name(std::string command);
  bool is_command(std::string_view name);
  // Takes up what attention has interrupted, unless a program has stopped since. Returns whether a program is to go on.
  bool resume();
  bool is_interrupted() const { return !suspended_.empty(); }
  void terminate(std::string_view reason);
  void set_timer(std::uint32_t minutes);
  bool is_out_of_time() const { return session_info().cpu_milliseconds >= deadline; }

  Streams& streams;
  Dictionary dictionary;
  std::map<std::string, Value, std::less<>> symbols;
  DataSets data_sets{*this};
  Editor editor{*this};
  Programs programs{*this};
  Issued last;
  std::string running;  // The command's name.
  ReturnCode code = 0;
  End end = End::None;
  bool folds = true;
  std::uint32_t deadline = 0;

 private:
  // A statement that was typed, or a procedure with its current statement.
  struct Frame {
    std::string procedure;
    std::deque<std::string> lines, commands;
  };
  struct Suspended {
    std::vector<Frame> frames;
    std::optional<Editor::Entry> entry;
    std::size_t programs;
    bool in_program;
  };

  void step();
  void read_statement();
  void begin(std::string_view statement);
  void enter_line();
  Frame* procedure_with_lines();
  bool takes_data_from(const Frame& frame) const;
  Result<> execute(std::string command);
  Result<> call_procedure(const CommandText& command);
  void finish(const Result<>& outcome);
  void interrupt();
  void abandon(std::string_view reason);

  std::vector<Frame> frames_;
  std::vector<Suspended> suspended_;
  std::string_view prompt_ = "_";
  std::uint32_t minutes_ = usual_minutes, commands_run_ = 0, attentions_ = 0;
  bool terminating_ = false;
};

// task_commands.cpp
void read_profile(Task& task);
// As a job. The commands come before those of the data set.
Result<> submit_task(Task& task, const Strings& commands, std::string_view sysin);
// definitions.cpp: the command that makes the definition again in another task.
std::string redefinition(const Definition& definition);
// data_editing.cpp: one of `line,data`, `D,first,last` and `R,first,last`.
Result<> apply_modification(Task& task, LineSet& lines, std::string_view text, bool review = false);
// Numbered lines from SYSIN, with corrections behind %, up to %E or the line that `is_last` knows.
Result<> collect_lines(Task& task, LineSet& lines, edit::Numbering numbering, bool (*is_last)(std::string_view));
// languages.cpp: what CALL SYSINDEX does.
Result<> index_macros(Task& task);

}  // namespace os::tss
