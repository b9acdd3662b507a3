// Serves the commands that attach to a running system, each on a thread of its own.
//
// A client's first message is Q (a request for an owner's line; the messages are then the line's records), C (an
// operator command), S (a script: folder, name and text with a zero byte between), B (copy the system to that folder)
// or Z (stop). All but Q are answered with D and X as a line's request is. F carries a failure of the host, in UTF-8.
#pragma once

#include <atomic>
#include <list>
#include <set>

#include "tools/halfword/machine.h"
#include "tools/halfword/socket.h"

namespace hw {

class ControlServer {
 public:
  ControlServer(Machine& machine, std::function<void()> stop) : machine_(machine), stop_(std::move(stop)) {}
  // The machine's log must be closed first, so that every client ends.
  ~ControlServer();

  void listen(const std::filesystem::path& folder);
  void add_client(Descriptor socket);

 private:
  struct Client {
    Descriptor socket;
    std::thread thread;
    std::atomic<bool> done = false;
  };

  void serve(const Descriptor& socket);
  void relay(const Descriptor& socket, const Message& request);
  void operator_command(const Descriptor& socket, const std::string& command);
  void script(const Descriptor& socket, const std::string& data);
  std::uint16_t take_line();

  Machine& machine_;
  std::function<void()> stop_;
  std::filesystem::path socket_path_;
  Descriptor listener_;
  std::thread acceptor_;
  std::mutex mutex_, console_mutex_;
  std::list<Client> clients_;
  std::set<std::uint16_t> busy_lines_;
};

}  // namespace hw
