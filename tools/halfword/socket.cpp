#include "tools/halfword/socket.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <system_error>

#include "cpu/arch/big_endian.h"

namespace hw {
namespace {

constexpr std::size_t longest_data = 16 << 20;

struct Header {
  Be32 length;
  char type;
};

// Goes through the folder's descriptor, since a socket's path has at most 107 bytes.
struct Address {
  explicit Address(const std::filesystem::path& path) : folder(open(path.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC)) {
    address.sun_family = AF_UNIX;
    ("/proc/self/fd/" + std::to_string(folder.number()) + "/" + socket_name)
        .copy(address.sun_path, sizeof address.sun_path - 1);
  }
  [[nodiscard]] const sockaddr* get() const { return reinterpret_cast<const sockaddr*>(&address); }

  Descriptor folder;
  sockaddr_un address{};
};

Descriptor new_socket() { return Descriptor(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0)); }

bool receive_all(const Descriptor& socket, void* bytes, std::size_t length) {
  for (std::size_t done = 0; done < length;) {
    const auto count = recv(socket.number(), static_cast<char*>(bytes) + done, length - done, 0);
    if (count == 0 || (count < 0 && errno != EINTR)) return false;
    if (count > 0) done += count;
  }
  return true;
}

}  // namespace

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

bool send_message(const Descriptor& socket, char type, std::string_view data) {
  const Header header{static_cast<std::uint32_t>(data.size()), type};
  const auto bytes = std::string(reinterpret_cast<const char*>(&header), sizeof header).append(data);
  for (std::size_t done = 0; done < bytes.size();) {
    const auto count = send(socket.number(), bytes.data() + done, bytes.size() - done, MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) done += count;
  }
  return true;
}

std::optional<Message> receive_message(const Descriptor& socket) {
  Header header{};
  if (!receive_all(socket, &header, sizeof header) || header.length > longest_data) return {};
  Message message{header.type, std::string(header.length, 0)};
  if (!receive_all(socket, message.data.data(), message.data.size())) return {};
  return message;
}

Descriptor listen_in(const std::filesystem::path& folder) {
  const Address address(folder);
  std::filesystem::remove(folder / socket_name);
  auto socket = new_socket();
  // No one can connect before listen(), by when the mode is set.
  if (bind(socket.number(), address.get(), sizeof(sockaddr_un)) != 0 ||
      chmod(address.address.sun_path, S_IRUSR | S_IWUSR) != 0 || listen(socket.number(), SOMAXCONN) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot listen on " + (folder / socket_name).string());
  }
  return socket;
}

Descriptor connect_in(const std::filesystem::path& folder) {
  auto socket = new_socket();
  if (connect(socket.number(), Address(folder).get(), sizeof(sockaddr_un)) == 0) return socket;
  return Descriptor();
}

std::pair<Descriptor, Descriptor> socket_pair() {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
    throw std::system_error(errno, std::generic_category(), "socketpair");
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

}  // namespace hw
