// A configured machine, running on a thread of its own.
#pragma once

#include <future>
#include <thread>
#include <utility>

#include "channel/channels.h"
#include "cpu/cpu.h"
#include "disks/checkpoints.h"
#include "tn3270/server.h"
#include "tools/halfword/config.h"
#include "tools/halfword/console_log.h"
#include "tools/halfword/debugger.h"
#include "tools/halfword/device_options.h"
#include "tools/halfword/operator_consoles.h"

namespace hw {

struct MachineOptions {
  std::filesystem::path folder;  // Device files are relative to it.
  bool listen = true;
  std::string listen_address = {};  // Overrides the configuration's.
  bool show_console = true;
  bool bare = false;  // In a system, the integrated consoles after the first are the owner's lines.
  TlsFiles tls = {};
  bool is_kept = false;  // A system that is not thrown away: it is upgraded, and its volumes have checkpoints.
};

class Machine {
 public:
  struct Line {
    Console3215* device = nullptr;
    std::function<void(std::string)> take_output;
  };

  Machine(const Config& config, MachineOptions options);
  ~Machine();

  // Runs the action on the machine's thread, and returns its result or throws its exception.
  template <typename Action>
  auto call(Action action) {
    std::packaged_task<decltype(action())()> task(std::move(action));
    auto result = task.get_future();
    auto shared = std::make_shared<decltype(task)>(std::move(task));
    post([shared] { (*shared)(); });
    return result.get();
  }
  void post(std::function<void()> action) { events_.post(std::move(action)); }

  // From any other thread.
  void ipl(std::uint16_t address, bool clear = false);
  // Types a line that starts with a console's prefix; false if it does not.
  bool type(const std::string& line);
  void type_on_console(const std::string& text) { type('/' + text); }

  // Until all that the guest has written would outlast a power failure.
  void await_safety() { checkpoints_.await_safety(); }
  [[nodiscard]] const std::filesystem::path& folder() const { return options_.folder; }

  // On the machine's thread.
  void attach(const DeviceStatement& statement);
  void detach(std::uint16_t address);
  void reinitialize(std::uint16_t address, const std::vector<std::string>& arguments);
  Subchannel& subchannel(std::uint16_t address);
  Device& device(std::uint16_t address) { return subchannel(address).device(); }
  [[nodiscard]] const std::map<std::uint16_t, DeviceStatement>& statements() const { return statements_; }
  void reset(bool clear);
  // Adds a line to the console's output.
  void show(std::string line);
  // Tells the log if the processor has entered or left a disabled wait, or a stop of the debugger's.
  void note_state();
  Cpu& cpu() { return *cpu_; }
  Debugger& debugger() { return debugger_; }

  ConsoleLog log;
  std::map<std::uint16_t, Line> lines;
  std::optional<Endpoint> terminal_endpoint;
  std::map<std::uint16_t, Endpoint> reader_endpoints;

 private:
  void run();
  void finish_ipl();
  void guard_volumes();
  void listen_for_terminals(std::optional<Endpoint> endpoint);
  std::unique_ptr<Device> make_device(const DeviceStatement& statement, DeviceOptions& options);
  std::unique_ptr<Device> make_console(std::uint16_t address, DeviceOptions& options);
  std::unique_ptr<Device> make_typewriter();
  std::unique_ptr<Device> make_reader(std::uint16_t address, DeviceOptions& options);
  void replace(DeviceStatement before, const DeviceStatement& after);
  Endpoint listening_at(Endpoint endpoint) const;

  MachineOptions options_;
  Storage storage_;
  EventQueue events_;
  Channels channels_{storage_, events_};
  std::unique_ptr<Cpu> cpu_ = std::make_unique<Cpu>(storage_, events_, channels_);
  NetworkServer network_;
  Checkpoints checkpoints_;
  std::map<std::uint16_t, DeviceStatement> statements_;
  OperatorConsoles consoles_{events_, [this](std::string line) { show(std::move(line)); }};
  Debugger debugger_{*cpu_, [this](std::string line) { show(std::move(line)); }};
  bool expects_integrated_console_ = false, has_terminals_ = false;
  std::optional<std::uint16_t> loading_from_;
  std::promise<void> loaded_;
  bool halted_ = false, quit_ = false;
  std::thread thread_;
};

bool is_integrated_console(const DeviceStatement& statement);

}  // namespace hw
