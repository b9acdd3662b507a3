// tso: a line-mode session.
#include <fmt/core.h>
#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include "tools/halfword/client.h"
#include "tools/halfword/commands.h"
#include "tools/halfword/standard_input.h"
#include "tools/halfword/text.h"

namespace hw {
namespace {

constexpr std::size_t longest_line = 32760;

// While it lasts, Ctrl-C at the terminal ends the line and sends no signal.
class AttentionKey {
 public:
  AttentionKey() {
    tcgetattr(STDIN_FILENO, &saved_);
    termios modes = saved_;
    modes.c_cc[VEOL] = StandardInput::interrupt_key;
    modes.c_cc[VINTR] = _POSIX_VDISABLE;
    tcsetattr(STDIN_FILENO, TCSANOW, &modes);
  }
  AttentionKey(const AttentionKey&) = delete;
  ~AttentionKey() { tcsetattr(STDIN_FILENO, TCSANOW, &saved_); }

 private:
  termios saved_{};
};

}  // namespace

int tso_command(const Arguments& arguments) {
  // What feeds the pipe may be another command that needs the system first.
  if (pollfd input{STDIN_FILENO, POLLIN, 0}; arguments.items.empty() && isatty(STDIN_FILENO) == 0) poll(&input, 1, -1);
  Attachment system(arguments.system);
  const bool interactive = arguments.items.empty() && isatty(STDIN_FILENO) != 0 && isatty(STDOUT_FILENO) != 0;
  const auto socket = system.connect();
  send_message(socket, 'Q',
               to_ebcdic("TSO " + arguments.procedure + (arguments.user.empty() ? "" : " USER=" + arguments.user)));
  std::optional<AttentionKey> attention_key;
  if (interactive) attention_key.emplace();
  std::string input_error;
  int status = 0;
  {
    const std::jthread keyboard([&](const std::stop_token& token) {
      unsigned number = 0;
      const auto send_line = [&](const std::string& line) {
        if (interactive && line == std::string{StandardInput::interrupt_key}) {
          std::puts("");
          return void(send_message(socket, 'I'));
        }
        const auto place = fmt::format("line {}", ++number);
        if (line.size() > longest_line)
          throw std::runtime_error(fmt::format("{} is longer than {} characters", place, longest_line));
        send_message(socket, 'D', to_ebcdic(line, place));
      };
      try {
        for (const auto& line : arguments.items) send_line(line);
        StandardInput input;
        while (const auto line =
                   arguments.items.empty() ? input.next_line([&] { return token.stop_requested(); }) : std::nullopt)
          send_line(*line);
      } catch (const std::runtime_error& error) {
        input_error = error.what();
      }
      send_message(socket, 'E');
    });
    status = await_status(socket, [&](const Message& message) {
      // Without a terminal, no typed line follows a prompt to end its line.
      const char type = message.type == 'N'                  ? (interactive ? 'C' : 'D')
                        : message.type == 'O' && interactive ? 'C'
                        : message.type == 'P' && interactive ? 'D'
                                                             : message.type;
      print_line({type, message.data});
      std::fflush(stdout);
    });
  }
  system.finish();
  if (!input_error.empty()) throw std::runtime_error(input_error);
  return status;
}

}  // namespace hw
