// Plain TCP on the loopback interface, for tests.
#pragma once

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cstdint>
#include <stdexcept>
#include <string>

namespace hw::test {

class LoopbackSocket {
 public:
  LoopbackSocket() = default;
  LoopbackSocket(const LoopbackSocket&) = delete;
  LoopbackSocket& operator=(const LoopbackSocket&) = delete;
  ~LoopbackSocket() { close(descriptor_); }

  // Listens on a free port and returns it.
  std::uint16_t occupy() {
    socklen_t size = sizeof address_;
    if (bind(descriptor_, address(), size) != 0 || listen(descriptor_, 1) != 0 ||
        getsockname(descriptor_, address(), &size) != 0) {
      throw std::runtime_error("no free port");
    }
    return ntohs(address_.sin_port);
  }

  // Sends the bytes, closes that direction and returns all that the server sends.
  std::string exchange(std::uint16_t port, const std::string& bytes) {
    address_.sin_port = htons(port);
    const timeval patience{30, 0};
    setsockopt(descriptor_, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    if (connect(descriptor_, address(), sizeof address_) != 0) throw std::runtime_error("cannot connect");
    send(descriptor_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    shutdown(descriptor_, SHUT_WR);
    std::string reply;
    for (char c = 0; read(descriptor_, &c, 1) == 1;) reply += c;
    return reply;
  }

 private:
  sockaddr* address() { return reinterpret_cast<sockaddr*>(&address_); }

  int descriptor_ = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  sockaddr_in address_{AF_INET, 0, {htonl(INADDR_LOOPBACK)}, {}};
};

}  // namespace hw::test
