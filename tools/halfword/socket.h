// The control socket: a Unix stream of records, each a type character and its data.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <utility>

namespace hw {

class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  [[nodiscard]] int number() const { return number_; }
  explicit operator bool() const { return number_ >= 0; }

 private:
  int number_;
};

struct Message {
  char type;
  std::string data;
};

// These give false or nothing once the other side has gone.
bool send_message(const Descriptor& socket, char type, std::string_view data = {});
std::optional<Message> receive_message(const Descriptor& socket);

// The socket in a system's folder, which only its owner can open.
Descriptor listen_in(const std::filesystem::path& folder);
// False if no system is listening.
Descriptor connect_in(const std::filesystem::path& folder);
std::pair<Descriptor, Descriptor> socket_pair();

inline constexpr const char* socket_name = "control.sock";

}  // namespace hw
