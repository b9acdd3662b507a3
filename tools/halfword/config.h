// A Hercules configuration file.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace hw {

struct Endpoint {
  // PORT or ADDRESS:PORT
  static Endpoint parse(const std::string& text);

  std::string address = "127.0.0.1";
  std::uint16_t port = 0;
};

struct DeviceStatement {
  std::string place;  // File and line, for messages.
  std::uint16_t address;
  std::string type;
  std::vector<std::string> arguments;
};

struct Config {
  // `text` is the content of the file `name`.
  static Config parse(std::string_view text, const std::string& name);

  unsigned megabytes = 2;
  std::optional<Endpoint> terminals;
  std::vector<DeviceStatement> devices;
  std::vector<std::string> warnings;
};

}  // namespace hw
