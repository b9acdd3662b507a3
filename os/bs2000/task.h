// The state of a BS2000 job, at a terminal or in batch, with its input and output.
#pragma once

#include <map>
#include <memory>
#include <set>

#include "os/bs2000/files.h"
#include "os/bs2000/operands.h"
#include "os/services/relay.h"
#include "os/services/tasks.h"

namespace os::bs2000 {

inline constexpr std::uint32_t failure = 12;
inline constexpr std::size_t longest_symbol_value = 254;

// What a line takes of the limit on procedures' text.
inline std::size_t weight_of(Text line) { return line.size() + 40; }

// SYSDTA, SYSLST or the like, away from its primary assignment; or the spool file of a primary one.
struct SystemFile {
  enum class Kind { File, Commands, Dummy, Sysout };

  explicit SystemFile(Task& task) : task(task) {}
  ~SystemFile();

  Task& task;
  Kind kind = Kind::File;
  std::string title;
  Path path;
  std::unique_ptr<FileReader> input;
  Ddname ddname;
  tso::Listing output;
};

// A procedure. Level 0 is the terminal, or the commands of a batch job.
struct Level {
  std::string title;
  std::vector<std::string> lines;
  std::size_t next = 0;
  std::map<std::string, std::optional<std::string>> symbols;  // One with no value is asked for.
  std::map<std::string, std::shared_ptr<SystemFile>> files;
  bool logs_commands = false, logs_data = false, uninterruptible = false;
  char data_prefix = 0;
  bool escaped = false, escaped_from_program = false;
};

// An entry of the task file table.
struct Link {
  // Programs have no file names of their own, so where FILE gave none, the link name serves.
  std::optional<Path> file(const std::string& user) const;

  std::string name;
  std::optional<Path> path;
  bool dummy = false, held = false, made_by_file = false;
  std::string delayed;  // The RELEASE that HOLD keeps back.
  Operands operands;
  Allocation request;
  Ddname ddname;  // While a program is loaded.
};

struct LoadedProgram {
  std::string title;
  std::optional<VariableName> monitor;
  std::vector<Ddname> ddnames;
  std::vector<std::string> link_statements;  // What is left of them for SYSLIN, the last first.
  RelayEvent waiting;                        // Kind::Ended before it has run.
  std::optional<std::string> first_record;   // Of SYSDTA, if the monitor has looked at it.
  bool input_ended = false;
};

// An ON command that is in force.
struct Watch {
  std::uint32_t id, deadline, count;
  std::string label, condition;
  std::vector<std::string> commands = {}, timeout_commands = {};
  std::optional<std::uint32_t> changes_seen = {};
};

// Bits of JobTerms::logging.
namespace logging {
constexpr std::uint8_t coded = 1, console = 2, listing = 4;
}

class Task {
 public:
  // Output. The first is the system's, and the second a program's.
  void show(Text line);
  void write_sysout(Text line);
  void say(Message message, Inserts inserts = {}) { report(fail(message, inserts)); }
  void report(const Error& error);
  void warn_of_idle(const Operands& operands);
  // Of those in the table that were given, as in "WITHOUT LINK, OPEN HAS NO EFFECT".
  void warn_of_idle(const Operands& operands, Text table, Text circumstance);
  // To SYSLST, SYSLSTnn or SYSOPT, with an ASA control character.
  Result<> write_listing(const std::string& name, char control, Text line);
  // Its assignment at the current level; null for the primary one.
  SystemFile* assignment(const std::string& name) const;
  Result<SystemFile*> spool_file(const std::string& name);

  // Input. Cause::EndOfData if no one can answer.
  Result<std::string> ask(Text question);
  bool confirms(const Error& question);
  Level& level() { return levels.back(); }
  bool at_terminal() const { return dialog && (levels.size() == 1 || levels.back().escaped); }
  // With its continuations, as it stands. Cause::EndOfData at the end of the current level.
  // While the terminal is idle, ON commands may be served.
  Result<std::string> next_command(bool serves_watches = false);
  // A record of SYSDTA or SYSIPT. Cause::Attention for /BREAK too.
  Result<std::string> next_data(const std::string& name = "SYSDTA");
  // Replaces the symbolic operands, asking for those that have no value.
  Result<std::string> substituted(Text text, char prefix, bool is_command);
  void log_command(Text command);

  // For STATUS. With no name, the command is the same.
  void publish(Text command);
  void end_job(std::uint32_t with_code);
  // Until the job ends.
  void change_profile(const Profile& edited);

  TaskInfo self = own_task();
  const bool dialog = self.kind == JobKind::Session;
  const std::string user{self.user.view()}, tsn = tsn_text(self.number);

  std::vector<Level> levels{1};
  std::map<std::string, std::shared_ptr<SystemFile>> spool_files;
  std::uint8_t listing_copies = 1, line_compression = 0;
  std::uint32_t lines_listed = 0, cards_punched = 0;
  std::optional<Error> last_message;

  std::uint32_t code = 0, highest_program_code = 0, job_switches = 0, commands_in_a_row = 0, accounting_records = 0;
  bool spinning_off = false, ended = false, aborted = false, stays_connected = false, drops_output = false;
  std::optional<Completion> program_abend;  // If it is the cause of the spin-off.

  std::uint32_t commands_run = 0;
  bool takes_messages = true, takes_broadcasts = true, suppresses_dumps = false;
  std::optional<Profile> first_profile;  // If the job has changed it.

  std::vector<std::string> passwords;
  std::set<std::string> wrong_passwords, changed_groups;
  std::vector<Link> links;
  std::vector<std::pair<std::string, Ddname>> reservations;
  std::map<std::string, VariableName> variable_links;
  std::vector<Watch> watches;
  std::uint32_t watches_made = 0;

  std::optional<LoadedProgram> program;
  std::map<std::string, std::string> compiler_options;
  Ddname object_file;  // The * file.

 private:
  Result<std::string> next_line(bool serves_watches);
  void log(Text direction, Text line);

  std::optional<std::vector<std::string>> held_lines_;  // While the user may be typing.
  bool logs_ = false;                                   // The last line of the log is being written.
};

// As control characters would upset a terminal.
std::string printable(Text bytes);

}  // namespace os::bs2000
