// From device statements to devices.
#include <fmt/core.h>

#include <algorithm>

#include "devices/ckd_dasd.h"
#include "devices/display_3270.h"
#include "devices/printer_1403.h"
#include "devices/punch_3525.h"
#include "devices/reader_3505.h"
#include "tools/halfword/machine.h"
#include "tools/halfword/text.h"

namespace hw {
namespace {

// The arguments after the first. `known` lists those that are implemented or that name what happens anyway.
class Options {
 public:
  Options(const DeviceStatement& statement, std::initializer_list<std::string_view> known) {
    for (std::size_t index = 1; index < statement.arguments.size(); ++index) {
      given_.push_back(upper_case(statement.arguments[index]));
      if (std::ranges::find(known, given_.back()) == known.end())
        warn(fmt::format("{}: {} is not supported and has no effect", statement.place, statement.arguments[index]));
    }
  }
  [[nodiscard]] bool has(std::string_view option) const { return std::ranges::find(given_, option) != given_.end(); }
  [[nodiscard]] DeckFormat format() const { return has("EBCDIC") ? DeckFormat::ebcdic : DeckFormat::text; }

 private:
  std::vector<std::string> given_;
};

const std::string& file_name(const DeviceStatement& statement) {
  if (statement.arguments.empty()) throw std::runtime_error("a " + statement.type + " needs a file");
  return statement.arguments.front();
}

Options reader_options(const DeviceStatement& statement) { return {statement, {"SOCKDEV", "ASCII", "EBCDIC", "EOF"}}; }

Deck first_deck(const DeviceStatement& statement, const Options& options, const std::filesystem::path& folder) {
  if (statement.arguments.empty() || file_name(statement) == "*") return {};
  return read_deck(folder / file_name(statement), options.format());
}

}  // namespace

std::unique_ptr<Device> Machine::make_console(const DeviceStatement& statement) {
  const Options checked(statement, {"NOPROMPT"});
  if (console_ != nullptr) {
    Line& line = lines[statement.address];
    auto device = std::make_unique<Console3215>([&line](const Console3215::Record& record, bool) {
      if (line.take_output) line.take_output({record.begin(), record.end()});
    });
    line.device = device.get();
    return device;
  }
  auto device = std::make_unique<Console3215>(
      [this, pending = std::string()](const Console3215::Record& record, bool ends_line) mutable {
        constexpr std::size_t longest_line = 1024;
        pending.append(record.begin(), record.end());
        if (!ends_line && pending.size() < longest_line) return;
        auto line = to_printable(std::exchange(pending, {}).substr(0, longest_line));
        if (options_.show_console) {
          std::puts(line.c_str());
          std::fflush(stdout);
        }
        log.add(std::move(line));
      });
  console_ = device.get();
  return device;
}

std::unique_ptr<Device> Machine::make_reader(const DeviceStatement& statement) {
  const auto options = reader_options(statement);
  if (!options.has("SOCKDEV")) return std::make_unique<Reader3505>(first_deck(statement, options, options_.folder));
  auto reader = std::make_unique<Reader3505>();
  if (!options_.listen) return reader;
  auto endpoint = listening_at(Endpoint::parse(file_name(statement)));
  endpoint.port = network_.listen_for_decks(
      endpoint.address, endpoint.port,
      [this, address = statement.address, format = options.format()](const std::string& bytes) {
        post([this, address, deck = parse_deck(bytes, format, "the deck")] {
          if (reader_endpoints.contains(address)) static_cast<Reader3505&>(device(address)).load(deck);
        });
      });
  reader_endpoints[statement.address] = endpoint;
  return reader;
}

std::unique_ptr<Device> Machine::make_disk(const DeviceStatement& statement) {
  const Options options(statement, {"RO", "READONLY"});
  const auto access =
      options.has("RO") || options.has("READONLY") ? CckdImage::Access::read_only : CckdImage::Access::read_write;
  auto disk = std::make_unique<CkdDasd>(options_.folder / file_name(statement), warn, access);
  if (fmt::format("{:X}", disk->image().geometry().device_type) != statement.type)
    throw std::runtime_error(file_name(statement) + " is not a " + statement.type);
  return disk;
}

std::unique_ptr<Device> Machine::make_device(const DeviceStatement& statement) {
  const auto& type = statement.type;
  if (type == "3215-C" || type == "1052-C" || (type == "3215" && console_ == nullptr)) return make_console(statement);
  if (type == "3505") return make_reader(statement);
  if (type == "3380" || type == "2314") return make_disk(statement);
  if (type == "3525")
    return std::make_unique<Punch3525>(options_.folder / file_name(statement),
                                       Options(statement, {"ASCII", "EBCDIC", "NOCLEAR"}).format(), warn);
  if (type == "1403") {
    const Options checked(statement, {"NOCLEAR"});
    return std::make_unique<Printer1403>(options_.folder / file_name(statement), warn);
  }
  if (type != "3270") throw std::runtime_error("device type " + type + " is not supported");
  if (!statement.arguments.empty()) warn(statement.place + ": a 3270's arguments are not supported and have no effect");
  return std::make_unique<Display3270>();
}

void Machine::reinitialize(std::uint16_t address, const std::vector<std::string>& arguments) {
  auto* reader = dynamic_cast<Reader3505*>(&device(address));
  auto statement = statements_.at(address);
  statement.place = "devinit";
  if (!arguments.empty()) statement.arguments = arguments;
  if (reader != nullptr) {
    auto deck = first_deck(statement, reader_options(statement), options_.folder);
    reader->discard_decks();
    if (!deck.empty()) reader->load(std::move(deck));
    return;
  }
  detach(address);
  attach(statement);
  channels_.find(address)->present(unit::device_end);
}

}  // namespace hw
