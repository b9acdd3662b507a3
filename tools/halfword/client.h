// The commands' side of the control socket.
#pragma once

#include "tools/halfword/running_system.h"

namespace hw {

// A running system; or else one that is started without listeners, and shut down by finish().
class Attachment {
 public:
  // An empty path means a throwaway system.
  explicit Attachment(const std::filesystem::path& folder);

  Descriptor connect();
  void finish();

 private:
  void refuse_mounts(const std::stop_token& token);

  std::optional<TemporaryFolder> throwaway_;
  std::filesystem::path folder_;
  std::optional<RunningSystem> system_;
  std::jthread operator_;
};

void require_system(const std::filesystem::path& folder);
Descriptor connect_to_running(const std::filesystem::path& folder);

using MessageHandler = std::function<void(const Message&)>;

// Hands over each message until X, and returns its status. W goes to stderr.
int await_status(const Descriptor& socket, const MessageHandler& handle);
// A whole request on an owner's line.
int request(const Descriptor& socket, const std::string& text, const std::vector<Message>& input,
            const MessageHandler& handle);
// Prints a D record, or a C record that starts one, on stdout.
void print_line(const Message& message);

}  // namespace hw
