// ATTACH, DETACH, WAIT, POST and EXIT. The tasks of a program take turns, whatever their priorities.
#include <algorithm>

#include "os/mvs/supervisor.h"

namespace os::mvs {
namespace {

constexpr std::uint32_t waiting = 0x80000000, posted = 0x40000000, save_area_size = 72;
constexpr std::size_t most_tasks = 32, most_events = 256;

std::vector<std::uint32_t> events_of(Caller& caller) {
  const auto operand = caller.gpr(1);
  if (!(operand & last_in_list)) return {operand};
  std::vector<std::uint32_t> ecbs;
  while ((ecbs.empty() || !(ecbs.back() & last_in_list)) && !caller.failed()) {
    ecbs.push_back(caller.load(-operand + 4 * ecbs.size()));
    if (ecbs.size() > most_events) caller.abend(0x201, "THE LIST OF ECBS HAS NO END");
  }
  return ecbs;
}

// SVC 1
void wait(Caller& caller) {
  const std::uint32_t wanted = caller.gpr(0) & 0xFF;
  const auto ecbs = events_of(caller);
  if (wanted > ecbs.size()) caller.abend(0x101, "WAIT ASKS FOR MORE EVENTS THAN IT HAS ECBS");
  for (auto ecb : ecbs) {
    const auto value = caller.load(ecb);
    if (!(value & posted)) caller.store(ecb, bytes_of(waiting | caller.task()));
  }
  if (caller.failed()) return;
  supervisor_of(caller).level().is_ready = [ecbs, wanted](Caller& waiter) {
    std::uint32_t done = 0;
    for (auto ecb : ecbs) done += (waiter.load(ecb) & posted) != 0;
    if (done < wanted) return false;
    for (auto ecb : ecbs) waiter.store(ecb, bytes_of(waiter.load(ecb) & ~waiting));
    return true;
  };
}

// SVC 2
void post_event(Caller& caller) {
  if (caller.gpr(1) & last_in_list) return caller.abend(0x502, "POST CANNOT REACH ANOTHER ADDRESS SPACE");
  post(caller, caller.gpr(1), caller.gpr(0));
}

// SVC 3
void exit_level(Caller& caller) {
  Task& task = task_of(caller);
  if (task.levels.size() == 1) {
    const auto& tasks = supervisor_of(caller).tasks;
    if (std::ranges::count(tasks, &task, &Task::parent) != 0)
      return caller.abend(0xA03, "A TASK HAS ENDED WITHOUT DETACHING ITS SUBTASKS");
    return end_task(caller, task,
                    {Completion::Kind::Returned, caller.gpr(15) & (task.parent ? address_mask : 0xFFF), {}});
  }
  const auto returned = caller.program.state;
  const auto then = std::move(task.levels.back().then);
  drop_levels(caller, task, task.levels.size() - 1);
  if (then) then(caller, returned);
}

struct AttachList {
  static constexpr std::uint32_t long_form = 0x08000000, has_library = 0x02000000, has_recovery = 0x01000000;
  static constexpr std::uint32_t extended_recovery = 0x08000000;
  static constexpr std::uint8_t held = 0x80, own_subpool_zero = 0x08;

  std::uint32_t name, dcb, flags_and_ecb, given, shared, end_exit;
  std::uint8_t priorities[3], options;
  char name_room[8];
  std::uint32_t jscb, recovery_parameter, recovery_exit, library;
};
static_assert(sizeof(AttachList) == 52);

// A number, or the address of a count and the numbers.
std::string subpools_in(Caller& caller, std::uint32_t word) {
  word &= address_mask;
  if (word < 256) return std::string(word != 0, static_cast<char>(word));
  return caller.fetch(word + 1, caller.load<std::uint8_t>(word));
}

void remove_task(Caller& caller, const Task& task) {
  remove_task_blocks(caller, task);
  supervisor_of(caller).tasks.remove_if([&](const Task& other) { return &other == &task; });
}

Task describe_task(Caller& caller, const AttachList& list) {
  Task task{0, &task_of(caller)};
  task.end_ecb = list.flags_and_ecb & address_mask;
  task.end_exit = list.end_exit & address_mask;
  task.shared_subpools[0] = !(list.options & AttachList::own_subpool_zero);
  for (char subpool : subpools_in(caller, list.shared)) task.shared_subpools[subpool & 127] = true;
  if (list.flags_and_ecb & AttachList::has_library) task.library = std::string_view(library_of(caller, list.library));
  if (list.flags_and_ecb & AttachList::has_recovery)
    task.recoveries.push_back({list.recovery_exit & address_mask, list.recovery_parameter & address_mask, 0,
                               (list.recovery_exit & AttachList::extended_recovery) != 0});
  if (list.options & AttachList::held) caller.abend(0x72A, "ATTACH WITH DISP=NO IS NOT SUPPORTED");
  return task;
}

// SVC 42. A module that cannot be had is the subtask's abend.
void attach(Caller& caller) {
  auto& supervisor = supervisor_of(caller);
  const bool is_long = caller.load(caller.gpr(15) + offsetof(AttachList, flags_and_ecb)) & AttachList::long_form;
  const auto list = from_bytes<AttachList>(
      caller.fetch(caller.gpr(15), is_long ? sizeof(AttachList) : offsetof(AttachList, name_room)));
  const auto name = caller.load<Name<8>>(list.name);
  const auto ddname = library_of(caller, list.dcb), given = subpools_in(caller, list.given);
  auto described = describe_task(caller, list);
  if (supervisor.tasks.size() == most_tasks) caller.abend(0x878, "THERE ARE 32 TASKS ALREADY");
  described.save_area = caller.failed() ? 0 : caller.obtain(save_area_size);
  if (caller.failed()) return;
  caller.store(described.save_area, std::string(save_area_size, 0));

  Task& parent = task_of(caller);
  Task& task = supervisor.tasks.emplace_back(std::move(described));
  supervisor.current = &task;
  auto entry = find_entry(caller, ddname, name.view(), true);
  supervisor.current = &parent;
  const bool has_module = entry && entry->module;
  build_task_blocks(caller, task, has_module ? ModuleInfo(*entry->module) : ModuleInfo{name, {}, {}, 0, 0, 0});
  if (caller.failed()) return supervisor.tasks.pop_back();
  for (char subpool : given)
    supervisor.storage.transfer(owner_for(parent, subpool & 127), owner_for(task, subpool & 127));

  auto& level = task.levels.emplace_back(Level{caller.program.state});
  level.state.psw_controls &= ~psw::program_mask;
  level.state.gpr[13] = task.save_area;
  level.state.gpr[14] = exit_address();
  if (entry) {
    level.state.gpr[15] = level.state.psw_address = entry->address;
    enter_module(level, entry->module);
  } else {
    task.interrupt([error = entry.error()](Caller& subtask) { subtask.abend(error); });
  }
  caller.gpr(1) = task.address;
  caller.gpr(15) = 0;
}

// SVC 62
void detach(Caller& caller) {
  Task* task = supervisor_of(caller).find_task(caller.load(caller.gpr(1)));
  if (!task || task->parent != &task_of(caller)) return caller.abend(0x23E, "DETACH NAMES NO SUBTASK OF THIS TASK");
  const bool with_exits = caller.gpr(1) & last_in_list, running = !task->levels.empty();
  caller.gpr(15) = running && with_exits ? 4 : 0;
  if (running) {
    task->end_exit = 0;
    const bool stays = task->end_ecb != 0;
    end_task(caller, *task, Completion::system_abend(with_exits ? 0x33E : 0x13E, {}));
    if (!stays) return;
  }
  remove_task(caller, *task);
}

// SVC 44
void change_priority(Caller& caller) { caller.gpr(15) = 0; }

constexpr Svc svcs[] = {{1, wait}, {2, post_event}, {3, exit_level}, {42, attach}, {44, change_priority}, {62, detach}};

void end_subtasks(Caller& caller, const Task& task, const Completion& completion) {
  auto& tasks = supervisor_of(caller).tasks;
  for (auto child = tasks.end(); (child = std::ranges::find(tasks, &task, &Task::parent)) != tasks.end();) {
    child->end_ecb = child->end_exit = 0;
    if (child->levels.empty()) {
      remove_task(caller, *child);
    } else {
      end_task(caller, *child, completion);
    }
  }
}

void tell_parent(Caller& caller, const Task& task, std::uint32_t code) {
  show_completion(caller, task, code);
  if (task.end_ecb != 0) post(caller, task.end_ecb, code);
  if (task.end_exit == 0) return;
  task.parent->interrupt([exit = task.end_exit, address = task.address](Caller& parent) {
    enter_exit(parent, exit);
    parent.gpr(1) = address;
  });
}

}  // namespace

void post(Caller& caller, std::uint32_t ecb, std::uint32_t code) {
  caller.store(ecb, bytes_of(posted | (code & ~(waiting | posted))));
}

void enter_exit(Caller& caller, std::uint32_t exit, std::uint32_t work_length, Caller::Continuation then) {
  const auto length = save_area_size + work_length, area = caller.obtain(length);
  caller.store(area, std::string(length, 0));
  caller.call(exit, [area, length, then = std::move(then)](Caller& back, const ProcessorState& returned) {
    if (then) then(back, returned);
    back.release(area, length);
  });
  if (caller.failed()) return;
  caller.gpr(13) = area;
  caller.gpr(1) = area + save_area_size;
}

void drop_levels(Caller& caller, Task& task, std::size_t kept) {
  if (task.levels.size() <= kept) return;
  for (; task.levels.size() > kept; task.levels.pop_back()) leave_module(caller, task.levels.back());
  std::erase_if(task.recoveries, [&](const Recovery& recovery) { return recovery.level > kept; });
  if (kept != 0) caller.program.state = task.levels.back().state;
}

Result<> release_holdings(Caller& caller, Task& task, bool abended) {
  task.timer.reset();
  task.interruptions.clear();
  supervisor_of(caller).replies.remove_if([&](const Reply& reply) { return reply.task == &task; });
  const auto end = caller.program.interrupted ? TaskEnd::Interrupted : abended ? TaskEnd::Abend : TaskEnd::Normal;
  auto closed = close_files(caller, task.address, !task.parent, end);
  release_resources(caller, task);
  return closed;
}

void end_task(Caller& caller, Task& task, const Completion& completion) {
  if (!task.parent) {
    caller.program.completion = completion;
    return;
  }
  auto& supervisor = supervisor_of(caller);
  end_subtasks(caller, task, completion);
  auto released = release_holdings(caller, task, completion.abended());
  const auto code = released || completion.abended() ? completion.code : abend_for(caller.space, released.error()).code;
  drop_levels(caller, task, 0);
  for (LoadedModule* module : std::exchange(task.loads, {})) release_module(caller, module);
  free_all_storage(caller, task.address << 8, task.address << 8 | 0xFF);
  caller.release(task.save_area, save_area_size);
  if (supervisor.current == &task) {
    supervisor.current = task.parent;
    caller.program.state = supervisor.level().state;
    show_current_task(caller);
  }
  tell_parent(caller, task, code);
  if (task.end_ecb == 0 && task.end_exit == 0) remove_task(caller, task);
}

std::span<const Svc> task_svcs() { return svcs; }

}  // namespace os::mvs
