// What MVS's services keep for a program: its tasks, storage and modules. It is made when the program first needs it.
#pragma once

#include <bitset>
#include <list>

#include "os/access/access.h"
#include "os/mvs/pool.h"
#include "os/nucleus/console.h"

namespace os::mvs {

struct LoadedModule : Module {
  struct Alias {
    Name<8> name;
    std::uint32_t entry;
  };

  unsigned users = 0, levels = 0;  // The first counts the second, and each LOAD.
  bool entered = false;
  std::vector<Alias> identified = {};
};

// A program or an exit at work in a task: MVS's request block.
struct Level {
  ProcessorState state;  // While something else runs.
  Caller::Continuation then = {};
  LoadedModule* module = nullptr;
  std::function<bool(Caller&)> is_ready = {};  // While it waits.
  bool asynchronous = false;
};

// An exit of ESTAE or STAE.
struct Recovery {
  std::uint32_t exit, parameter;
  std::size_t level;
  bool extended, outlasts_xctl = false, entered = false;
};

struct Timer {
  std::uint64_t expiry;  // On the TOD clock, or in the task's processor time.
  std::uint32_t exit;
  bool real;
};

struct Task {
  // One too many is dropped.
  void interrupt(std::function<void(Caller&)> enter) {
    constexpr std::size_t most_pending = 100;
    if (interruptions.size() < most_pending) interruptions.push_back(std::move(enter));
  }

  std::uint32_t address;  // Of its TCB.
  Task* parent = nullptr;
  std::vector<Level> levels = {};                              // None once it has ended.
  std::list<std::function<void(Caller&)>> interruptions = {};  // Each enters an exit, when no other such is at work.
  std::uint32_t end_ecb = 0, end_exit = 0, save_area = 0;
  Name<8> library = {};
  std::bitset<128> shared_subpools = {};
  std::vector<LoadedModule*> loads = {};
  std::vector<Recovery> recoveries = {};
  std::uint32_t pica = 0, pie = 0;
  bool in_spie_exit = false;
  std::optional<Timer> timer = {};
  std::uint64_t cpu_time = 0;
};

struct Abend {
  Completion completion;
  bool dump = true, whole_step = false, program_check = false;
};

struct Reply {
  Reply(std::string_view text) : question(text) {}

  Question question;
  const Task* task = nullptr;
  std::uint32_t area = 0, length = 0, ecb = 0;
};

// The list of STAX.
struct AttentionExit {
  std::uint32_t exit;
  std::uint16_t input_length, output_length;
  std::uint32_t output, input, parameter;
};

struct Supervisor {
  explicit Supervisor(Program& program);

  Task& main_task() { return tasks.front(); }
  Task* find_task(std::uint32_t address);
  Level& level() { return current->levels.back(); }

  Pool storage, blocks;
  std::list<LoadedModule> modules;
  std::list<Task> tasks;
  Task* current = nullptr;
  std::optional<Abend> abend;
  std::uint64_t accounted_time;
  std::list<Reply> replies;
  DataManagement data_management;
  unsigned resources = 0, messages = 0;

  std::vector<AttentionExit> attention_exits;
  bool defers_attention = false, deferred_attention = false;
  std::optional<std::uint32_t> lines_read_at_attention;
  std::optional<std::string> unread_input;
  bool in_screen_mode = false, draws_screen = false;  // By STFSMODE; by the last TPUT.
};

inline Supervisor& supervisor_of(const Caller& caller) { return *caller.program.supervisor; }
inline Task& task_of(const Caller& caller) { return *supervisor_of(caller).current; }

// low_storage.cpp
inline constexpr std::uint32_t routines_address = 0x600, tiot_address = 0x1000, blocks_address = 0x4000;
std::uint32_t exit_address();
void build_low_storage(Caller& caller);
// Gives it its address.
void build_task_blocks(Caller& caller, Task& task, const ModuleInfo& module);
void remove_task_blocks(Caller& caller, const Task& task);
void show_current_task(Caller& caller);
void show_completion(Caller& caller, const Task& task, std::uint32_t code);
void extract(Caller& caller);

// storage.cpp
// The storage of a module, and what a compiled one has asked for.
inline std::uint32_t owner_for(const ModuleInfo& module) { return last_in_list | module.address; }
std::uint32_t owner_for(const Task& task, std::uint8_t subpool);
std::optional<std::uint32_t> take_storage(Caller& caller, std::uint32_t length, std::uint32_t owner,
                                          std::uint32_t boundary = 8);
bool free_storage(Caller& caller, std::uint32_t address, std::uint32_t length, std::uint32_t owner);
// Of the owners from `first` to `last`.
void free_all_storage(Caller& caller, std::uint32_t first, std::uint32_t last);
std::span<const Svc> storage_svcs();

// modules.cpp
struct Entry {
  LoadedModule* module;  // None for a Routine.
  std::uint32_t address;
};
// With one more user. For a LOAD, any copy in storage will do.
Result<Entry> find_entry(Caller& caller, std::string_view ddname, std::string_view name, bool to_run);
Result<Entry> load_for_task(Caller& caller, std::string_view ddname, std::string_view name);
bool delete_for_task(Caller& caller, std::string_view name);
void release_module(Caller& caller, LoadedModule* module);
void enter_module(Level& level, LoadedModule* module);
void leave_module(Caller& caller, Level& level);
LoadedModule* module_at(Supervisor& supervisor, std::uint32_t address);
// Those of the ddname, or else of the task and of those that attached it; and then the usual ones.
Result<std::vector<Use>> libraries_for(Caller& caller, std::string_view ddname);
// The library of an open DCB, or nothing for DCB 0.
std::string library_of(Caller& caller, std::uint32_t dcb);
std::span<const Svc> module_svcs();

// tasks.cpp
void post(Caller& caller, std::uint32_t ecb, std::uint32_t code);
// With a save area at R13, and so many zeros for the exit's use at R1.
void enter_exit(Caller& caller, std::uint32_t exit, std::uint32_t work_length = 0, Caller::Continuation then = {});
// Ends the task's levels above so many, without their continuations.
void drop_levels(Caller& caller, Task& task, std::size_t kept);
void end_task(Caller& caller, Task& task, const Completion& completion);
// What a task holds, as it ends. An error is that of a file that could not be closed.
Result<> release_holdings(Caller& caller, Task& task, bool abended);
std::span<const Svc> task_svcs();

// resources.cpp
void release_resources(Caller& caller, const Task& task);
// Whether a task of this program waits for what another program holds.
bool waits_for_other_program(const Supervisor& supervisor);
std::span<const Svc> resource_svcs();

// timers.cpp
// 0CYYDDDF
std::uint32_t packed_date(Date date);
// Returns when the next one that counts real time is due.
std::optional<std::uint64_t> run_timers(Supervisor& supervisor);
std::span<const Svc> timer_svcs();

// messages.cpp
void deliver_replies(Caller& caller);
// Abend S722 when the console or a job's log has had too many.
void count_message(Caller& caller);
// For the terminal, or else the job's messages.
void tell_user(AddressSpace& space, std::string line);
std::span<const Svc> message_svcs();

// terminal.cpp
void deliver_attention(Caller& caller);
std::span<const Svc> terminal_svcs();
std::span<const Svc> authorized_svcs();

// recovery.cpp
bool enter_spie_exit(Caller& caller, unsigned interruption);
// Gives the pending abend to an exit or a debugger, or else ends the task.
void process_abend(Caller& caller);
std::span<const Svc> recovery_svcs();

// dump.cpp
// GO+1C, or the bare address.
std::string place_text(Supervisor& supervisor, std::uint32_t address);
// Of 32 bytes.
std::string storage_line(std::uint32_t address, std::string_view bytes);
std::uint32_t failing_address(const ProcessorState& state);
// SVC 51
void snap(Caller& caller);
void report_abend(Caller& caller, const Abend& abend);

}  // namespace os::mvs
