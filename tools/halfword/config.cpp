#include "tools/halfword/config.h"

#include <fmt/core.h>

#include <algorithm>

#include "tools/halfword/symbols.h"
#include "tools/halfword/text.h"

namespace hw {
namespace {

using Words = std::vector<std::string>;

constexpr unsigned deepest_include = 8, most_includes = 1000, most_devices = Channels::count * 0x100;
constexpr std::size_t longest_statement = 32768;
constexpr unsigned smallest_storage = 64 << 10;

// 00C, 0C0-0CF, 0C0.16, or several with commas.
std::vector<std::uint16_t> parse_addresses(const std::string& text) {
  std::vector<std::uint16_t> addresses;
  for (const auto& part : split_at(text, ',')) {
    const auto mark = part.find_first_of("-.");
    const unsigned first = parse_device_address(part.substr(0, mark));
    unsigned end = first + 1;
    if (mark != part.npos)
      end = part[mark] == '-' ? parse_number(part.substr(mark + 1), 16, first | 0xFF) + 1
                              : first + parse_number(part.substr(mark + 1), 10, 0x100 - (first & 0xFF));
    if (end <= first) throw std::runtime_error(part + " names no device");
    for (auto address = first; address < end; ++address) addresses.push_back(address);
  }
  return addresses;
}

int parse_signed(const std::string& text, int most) {
  const int size =
      static_cast<int>(parse_number(text.substr(text.starts_with('-') || text.starts_with('+')), 10, most));
  return text.starts_with('-') ? -size : size;
}

void check_length(std::size_t length) {
  if (length > longest_statement) throw std::runtime_error("the statement has more than 32768 characters");
}

class Parser {
 public:
  explicit Parser(Config& config) : config_(config) {}

  void read(std::string_view text, const std::string& name, unsigned depth) {
    unsigned number = 0;
    for (const auto& line : split_lines(text, name)) {
      place_ = name + ":" + std::to_string(++number);
      const std::string place = place_;
      try {
        if (const auto start = line.find_first_not_of(" \t\x1A"); start == line.npos || line[start] == '*') continue;
        check_length(line.size());
        if (const auto words = split_words(Symbols::substitute_environment(line)); !words.empty()) add(words, depth);
      } catch (const std::runtime_error& error) {
        throw std::runtime_error(place + ": " + error.what());
      }
    }
  }

 private:
  void warn(const std::string& text) { config_.warnings.push_back(place_ + ": " + text); }

  [[nodiscard]] Words substituted(Words words) const {
    std::size_t length = 0;
    for (auto& word : words) check_length(length += (word = symbols_.substitute(word)).size());
    return words;
  }

  void add(const Words& raw, unsigned depth) {
    const Words words = substituted(raw);
    const auto keyword = upper_case(words[0]);
    if (keyword.find_first_not_of("0123456789ABCDEF,-.:") == keyword.npos) return add_devices(keyword, raw);
    const std::size_t used = take(keyword, words, depth);
    if (used == 0) return warn(keyword + " is not supported and has no effect");
    if (used < words.size()) warn(fmt::format("{} of {} is not supported and has no effect", words[used], keyword));
  }

  void add_devices(const std::string& addresses, const Words& raw) {
    if (raw.size() < 2) throw std::runtime_error(addresses + " needs a device type");
    for (const auto address : parse_addresses(addresses)) {
      if (config_.devices.size() == most_devices) throw std::runtime_error("there are more devices than addresses");
      symbols_.define("CUU", fmt::format("{:03X}", address));
      symbols_.define("CCUU", fmt::format("{:04X}", address));
      symbols_.define("cuu", fmt::format("{:03x}", address));
      symbols_.define("ccuu", fmt::format("{:04x}", address));
      const Words words = substituted(raw);
      config_.devices.push_back({place_, address, upper_case(words[1]), {words.begin() + 2, words.end()}});
    }
  }

  // Returns how many of the words it understood.
  std::size_t take(const std::string& keyword, const Words& words, unsigned depth) {
    const auto word = [&](std::size_t index) -> const std::string& {
      if (index >= words.size()) throw std::runtime_error(keyword + " needs a value");
      return words[index];
    };
    const auto value = [&] { return upper_case(word(1)); };
    if (keyword == "MAINSIZE") {
      set_storage(value());
    } else if (keyword == "CNSLPORT") {
      config_.terminals = Endpoint::parse(word(1));
    } else if (keyword == "ARCHMODE" || keyword == "ARCHLVL") {
      if (value() != "S/370" && value() != "S370" && value() != "370")
        throw std::runtime_error("the machine is an S/370");
    } else if (keyword == "NUMCPU" || keyword == "MAXCPU") {
      if (value() != "1") warn("the machine has one processor");
    } else if (keyword == "CPUSERIAL") {
      config_.cpu_serial = parse_number(value(), 16, 0xFFFFFF);
    } else if (keyword == "CPUMODEL") {
      config_.cpu_model = parse_number(value(), 16, 0xFFFF);
    } else if (keyword == "CPUVERID") {
      config_.cpu_version = parse_number(value(), 16, 0xFF);
    } else if (keyword == "YROFFSET") {
      config_.year_offset = parse_signed(value(), 142);
    } else if (keyword == "TZOFFSET") {
      const int time = parse_signed(value(), 2359);
      config_.zone_offset = std::chrono::minutes(time / 100 * 60 + time % 100);
    } else if (keyword == "SYSEPOCH") {
      config_.epoch_year = static_cast<int>(parse_number(value(), 10, 2099));
      if (config_.epoch_year < 1801) throw std::runtime_error("SYSEPOCH is a year from 1801 to 2099");
      if (words.size() > 2) config_.year_offset = parse_signed(words[2], 142);
      return 3;
    } else if (keyword == "CHANNEL") {
      config_.channel_types[parse_number(value(), 16, Channels::count - 1)] = channel_type(upper_case(word(2)));
      return 3;
    } else if (keyword == "DEFSYM") {
      symbols_.define(word(1), words.size() > 2 ? words[2] : "");
      return 3;
    } else if (keyword == "INCLUDE") {
      include(word(1), depth);
    } else if (keyword == "IGNORE" && value() == "INCLUDE_ERRORS") {
      includes_optional_ = true;
    } else if (keyword != "CODEPAGE" || value() != "819/037") {
      return 0;
    }
    return 2;
  }

  void set_storage(std::string value) {
    const int shift = value.ends_with('K') ? 10 : 20;
    if (value.ends_with('K') || value.ends_with('M')) value.pop_back();
    const std::uint64_t size = std::uint64_t{parse_number(value, 10, 0xFFFFFFF)} << shift;
    if (size < smallest_storage || size % Storage::prefix_area_size != 0) {
      throw std::runtime_error("MAINSIZE is 1 to 16 megabytes, or a multiple of 4K from 64K");
    }
    if (size > Storage::largest) warn("the machine has 16 megabytes, which is all that it can address");
    config_.storage_size = std::min<std::uint64_t>(size, Storage::largest);
  }

  static ChannelType channel_type(const std::string& name) {
    if (name == "SELECTOR") return ChannelType::selector;
    if (name == "BYTE") return ChannelType::byte_multiplexer;
    if (name == "BLOCK") return ChannelType::block_multiplexer;
    throw std::runtime_error("a channel is BYTE, BLOCK or SELECTOR");
  }

  void include(const std::string& name, unsigned depth) {
    if (depth == deepest_include) throw std::runtime_error("INCLUDE is nested more than 8 deep");
    if (++includes_ > most_includes) throw std::runtime_error("there are more than 1000 INCLUDE statements");
    if (includes_optional_ && !std::filesystem::exists(name)) return warn(name + " does not exist");
    read(read_file(name), name, depth + 1);
  }

  Config& config_;
  Symbols symbols_;
  std::string place_;
  unsigned includes_ = 0;
  bool includes_optional_ = false;
};

}  // namespace

std::uint16_t parse_device_address(std::string text) {
  if (text.starts_with("0:")) text.erase(0, 2);
  if (text.find(':') != text.npos) throw std::runtime_error("there is no channel set but 0");
  return parse_number(text, 16, Channels::count * 0x100 - 1);
}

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
  Parser(config).read(text, name, 0);
  return config;
}

std::chrono::seconds Config::clock_offset(std::chrono::sys_days today) const {
  using namespace std::chrono;
  const sys_days shown = year_month_day(today) + years(year_offset);
  return shown - today + (sys_days(year(1900) / 1 / 1) - sys_days(year(epoch_year) / 1 / 1)) + zone_offset;
}

}  // namespace hw
