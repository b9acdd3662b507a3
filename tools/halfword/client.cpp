#include "tools/halfword/client.h"

#include <fmt/core.h>

#include "tools/halfword/progress.h"
#include "tools/halfword/text.h"

namespace hw {

void require_system(const std::filesystem::path& folder) {
  if (!is_system(folder))
    throw std::runtime_error(fmt::format("there is no system in {}; halfword init makes one", folder.string()));
}

Descriptor connect_to_running(const std::filesystem::path& folder) {
  require_system(folder);
  auto socket = connect_in(folder);
  // A system that is starting holds its lock before it listens.
  for (const auto deadline = after(5); !socket && !try_lock(folder) && std::chrono::steady_clock::now() < deadline;
       socket = connect_in(folder)) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  if (!socket) throw std::runtime_error(fmt::format("the system in {} is not running", folder.string()));
  return socket;
}

Attachment::Attachment(const std::filesystem::path& folder) : folder_(folder) {
  if (folder.empty()) {
    StopSignals::block();
    folder_ = throwaway_.emplace(std::filesystem::temp_directory_path()).path;
    create_system_files(folder_, {});
  }
  require_system(folder_);
  // Another command may have the system to itself for a while.
  for (; !connect_in(folder_); std::this_thread::sleep_for(std::chrono::milliseconds(10))) {
    if (auto lock = try_lock(folder_)) {
      StopSignals::block();
      system_
          .emplace(std::move(lock),
                   MachineOptions{.folder = folder_, .listen = false, .show_console = false, .is_kept = !throwaway_})
          .ipl();
      operator_ = std::jthread([this](const std::stop_token& token) { refuse_mounts(token); });
      return;
    }
  }
}

// No one can reach the console of such a system, so a job would wait for its tape for ever.
void Attachment::refuse_mounts(const std::stop_token& token) {
  Machine& machine = system_->machine;
  const std::stop_callback end_waiting(token, [&] { system_->stop(); });
  for (std::size_t cursor = 0; const auto line = machine.log.next(cursor, after(forever));) {
    if (!line->starts_with('*') || line->find(" IEF455D ") == line->npos) continue;
    warn("no operator is here to mount a tape; give it with run --tape, or in machine.cnf");
    try {
      machine.type_on_console("R " + line->substr(1, line->find(' ') - 1) + ",NO");
    } catch (const std::runtime_error& error) {
      warn(error.what());
    }
  }
}

Descriptor Attachment::connect() { return system_ ? system_->connect() : connect_to_running(folder_); }

void Attachment::finish() {
  if (!system_) return;
  system_->finish_jobs();
  system_->stop();
  system_->check_ending();
}

int await_status(const Descriptor& socket, const MessageHandler& handle) {
  while (const auto message = receive_message(socket)) {
    if (message->type == 'X') return static_cast<int>(parse_number(to_utf8(message->data), 10, 255));
    if (message->type == 'F') throw std::runtime_error(message->data);
    if (message->type == 'W') {
      warn(to_printable(message->data));
    } else {
      handle(*message);
    }
  }
  throw std::runtime_error("the system stopped before it had finished the request");
}

int request(const Descriptor& socket, const std::string& text, const std::vector<Message>& input,
            const MessageHandler& handle) {
  send_message(socket, 'Q', to_ebcdic(text));
  std::uint64_t total = 0;
  for (const auto& message : input) total += message.data.size();
  for (Progress progress("Sent", total); const auto& message : input) {
    send_message(socket, message.type, message.data);
    progress.add(message.data.size());
  }
  send_message(socket, 'E');
  return await_status(socket, handle);
}

void print_line(const Message& message) {
  if (message.type == 'C') std::fputs(CodePage::standard().decode(message.data, true).c_str(), stdout);
  if (message.type == 'D' && std::puts(to_printable(message.data).c_str()) < 0)
    throw std::runtime_error("cannot write the output");
}

}  // namespace hw
