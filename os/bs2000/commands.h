// The commands, and what their files need of one another.
#pragma once

#include <span>

#include "os/bs2000/task.h"

namespace os::bs2000 {

struct Command {
  enum Manner : std::uint8_t {
    takes_text = 1,       // Its operands are not parsed.
    takes_condition = 2,  // As its first operand.
    no_spin_off = 4,      // After an error the next command is run.
    not_at_terminal = 8,
    only_in_dialog = 16,
    only_in_batch = 32
  };

  Text name() const { return names.substr(0, names.find('/')); }

  Text names;  // With short forms behind slashes.
  // Its table, as in operands.h. For one with no function, what the system lacks.
  Text operands;
  Result<> (*run)(Task&, const Operands&) = nullptr;
  unsigned manner = 0;
};

using Commands = std::span<const Command>;

Commands catalog_commands();
Commands copying_commands();
Commands event_commands();
Commands job_commands();
Commands link_commands();
Commands printing_commands();
Commands procedure_commands();
Commands program_commands();
Commands selection_commands();
Commands status_commands();
Commands system_file_commands();
Commands variable_commands();
Commands viewing_commands();

// commands.cpp
Result<const Command*> find_command(Text name);
// Empty for data, and for a name that is not known.
Text command_name(Text line);
// Reports an error, and returns whether that is cause for spin-off.
bool run_command(Task& task, Text line);

// procedures.cpp
void run_job(Task& task);
void enter_escape_mode(Task& task, bool from_program);
Result<> check_label(Text label);
Result<> branch(Task& task, Text label);

// variables.cpp
Result<VariableName> variable_name(const Task& task, Text text);
// The job's and that of the operand, for the nucleus.
std::string offered_passwords(const Task& task, const std::vector<std::string>& constants = {});
// Of a constant, a job variable, or (variable,start,length). Empty if there is no such part. `changes` gains the count
// of the variable's.
Result<std::string> value_of(Task& task, Text text, std::uint32_t* changes = nullptr);
// Makes the variable if need be.
Result<> show_state(Task& task, const VariableName& id, Text state);

// events.cpp
void serve_watches(Task& task);
void serve_watches_until_input(Task& task);

// links.cpp
Result<> bind_links(Task& task);
void unbind_links(Task& task);
// Of SPACE=, as tracks.
Result<> take_space(const Operands& operands, std::uint16_t device_type, Allocation& model);
// Zero for a tape or a volume that is not mounted.
std::uint16_t disk_type(Text serial);

// printing.cpp
// *LIBRARY-ELEMENT(LIBRARY=name,ELEMENT=name)
Result<Path> library_element(Task& task, Text text);

// programs.cpp
// Whether it leads to a system file, unless FILE gives it another.
bool is_system_ddname(Text name);
Result<> continue_program(Task& task);
void unload_program(Task& task);

// system_files.cpp
// Closes a cataloged output file, and opens it again, empty or to be extended.
Result<> reopen(SystemFile& file, Status status);
Result<> erase_system_files(Task& task, Text pattern);

// jobs.cpp
// False if the job is to go no further.
bool start_job(Task& task);
void finish_job(Task& task);
// By tsn or MONJV=; one of the user's own.
Result<TaskInfo> find_task(Task& task, const Operands& operands, Text tsn_operand);
std::string account_of(const TaskInfo& task);
// YYMMDD.HHMM
std::string minute_text(std::uint32_t minute);
std::string seconds_text(std::uint32_t milliseconds, std::size_t least_digits = 1);
inline constexpr std::uint8_t usual_job_priority = 9, usual_run_priority = 255;
inline constexpr std::uint32_t usual_cpu_seconds = 300;

}  // namespace os::bs2000
