#include "tools/halfword/config.h"

#include <algorithm>
#include <sstream>

#include "tools/halfword/text.h"

namespace hw {
namespace {

constexpr unsigned highest_address = 0xFFFF;

// 00C, 0C0-0CF, 0C0.16, or several with commas.
std::vector<std::uint16_t> parse_addresses(const std::string& text) {
  std::vector<std::uint16_t> addresses;
  std::istringstream parts(text);
  for (std::string part; std::getline(parts, part, ',');) {
    const auto mark = part.find_first_of("-.");
    const auto first = parse_number(part.substr(0, mark), 16, highest_address);
    auto end = first + 1;
    if (mark != part.npos)
      end = part[mark] == '-' ? parse_number(part.substr(mark + 1), 16, first | 0xFF) + 1
                              : first + parse_number(part.substr(mark + 1), 10, 0x100 - (first & 0xFF));
    if (end <= first) throw std::runtime_error(part + " names no device");
    for (auto address = first; address < end; ++address) addresses.push_back(address);
  }
  return addresses;
}

void add_statement(Config& config, const std::vector<std::string>& words, const std::string& place) {
  const auto keyword = upper_case(words[0]);
  if (words.size() < 2) throw std::runtime_error(keyword + " needs a value");
  const auto value = upper_case(words[1]);
  if (keyword.find_first_not_of("0123456789ABCDEF,-.") == keyword.npos) {
    for (auto address : parse_addresses(keyword))
      config.devices.push_back({place, address, value, {words.begin() + 2, words.end()}});
  } else if (keyword == "MAINSIZE") {
    config.megabytes = parse_number(value, 10, 16);
    if (config.megabytes == 0) throw std::runtime_error("MAINSIZE is 1 to 16");
  } else if (keyword == "CNSLPORT") {
    config.terminals = Endpoint::parse(words[1]);
  } else if (keyword == "ARCHMODE" || keyword == "NUMCPU") {
    if (value != (keyword == "NUMCPU" ? "1" : "S/370")) throw std::runtime_error("the machine is one S/370 processor");
  } else if (keyword != "CODEPAGE" || value != "819/037") {
    config.warnings.push_back(place + ": " + keyword + " is not supported and has no effect");
  }
}

}  // namespace

Endpoint Endpoint::parse(const std::string& text) {
  Endpoint endpoint;
  const auto colon = text.rfind(':');
  if (colon != text.npos) endpoint.address = text.substr(0, colon);
  if (endpoint.address == "localhost") endpoint.address = "127.0.0.1";
  endpoint.port = parse_number(text.substr(colon + 1), 10, 65535);
  return endpoint;
}

Config Config::parse(std::string_view text, const std::string& name) {
  Config config;
  unsigned number = 0;
  for (const auto& line : split_lines(text)) {
    const auto place = name + ":" + std::to_string(++number);
    try {
      if (line.starts_with('*')) continue;
      if (const auto words = split_words(line); !words.empty()) add_statement(config, words, place);
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(place + ": " + error.what());
    }
  }
  return config;
}

}  // namespace hw
