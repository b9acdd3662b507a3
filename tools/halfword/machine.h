// A configured machine, running on a thread of its own.
#pragma once

#include <future>
#include <thread>
#include <utility>

#include "channel/channels.h"
#include "cpu/cpu.h"
#include "devices/console_3215.h"
#include "tn3270/server.h"
#include "tools/halfword/config.h"
#include "tools/halfword/console_log.h"

namespace hw {

struct MachineOptions {
  std::filesystem::path folder;  // Device files are relative to it.
  bool listen = true;
  std::string listen_address;  // Overrides the configuration's.
  bool show_console = true;
};

class Machine {
 public:
  // A 3215-C other than the first, which is the operator's.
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
  void ipl(std::uint16_t address);
  void type_on_console(const std::string& text);

  // On the machine's thread.
  void attach(const DeviceStatement& statement);
  void detach(std::uint16_t address);
  void reinitialize(std::uint16_t address, const std::vector<std::string>& arguments);
  Device& device(std::uint16_t address);
  // Tells the log if the processor has entered or left a disabled wait.
  void note_state();
  Cpu& cpu() { return *cpu_; }

  ConsoleLog log;
  std::map<std::uint16_t, Line> lines;
  std::optional<Endpoint> terminal_endpoint;
  std::map<std::uint16_t, Endpoint> reader_endpoints;

 private:
  void run();
  void finish_ipl();
  std::unique_ptr<Device> make_device(const DeviceStatement& statement);
  std::unique_ptr<Device> make_console(const DeviceStatement& statement);
  std::unique_ptr<Device> make_reader(const DeviceStatement& statement);
  std::unique_ptr<Device> make_disk(const DeviceStatement& statement);
  Endpoint listening_at(Endpoint endpoint) const;

  MachineOptions options_;
  Storage storage_;
  EventQueue events_;
  Channels channels_{storage_, events_};
  std::unique_ptr<Cpu> cpu_ = std::make_unique<Cpu>(storage_, events_, channels_);
  NetworkServer network_;
  std::map<std::uint16_t, DeviceStatement> statements_;
  Console3215* console_ = nullptr;
  std::optional<std::uint16_t> loading_from_;
  std::promise<void> loaded_;
  bool halted_ = false, quit_ = false;
  std::thread thread_;
};

void warn(const std::string& text);

}  // namespace hw
