// From device statements to devices.
#include <fmt/core.h>

#include <algorithm>

#include "devices/display_3270.h"
#include "devices/punch_3525.h"
#include "devices/remote_console.h"
#include "tools/halfword/machine.h"
#include "tools/halfword/media.h"
#include "tools/halfword/text.h"

namespace hw {
namespace {

bool is_one_of(const std::string& type, std::initializer_list<std::string_view> types) {
  return std::ranges::find(types, type) != types.end();
}

bool writes_file(Device& device) { return dynamic_cast<Printer1403*>(&device) || dynamic_cast<Punch3525*>(&device); }

const Geometry* disk_type(const std::string& type) {
  const auto named = [&](const Geometry* geometry) { return fmt::format("{:X}", geometry->device_type) == type; };
  const auto found = std::ranges::find_if(geometries, named);
  return found != std::end(geometries) ? *found : nullptr;
}

}  // namespace

bool is_integrated_console(const DeviceStatement& statement) { return is_one_of(statement.type, {"3215-C", "1052-C"}); }

std::unique_ptr<Device> Machine::make_console(std::uint16_t address, DeviceOptions& options) {
  options.flag("NOPROMPT");
  const auto prefix = options.next().value_or("/");
  if (!options_.bare && !consoles_.empty()) {
    Line& line = lines[address];
    auto device = std::make_unique<Console3215>([&line](const Console3215::Record& record, bool) {
      if (line.take_output) line.take_output({record.begin(), record.end()});
    });
    line.device = device.get();
    return device;
  }
  auto device = std::make_unique<Console3215>(consoles_.paper());
  consoles_.add(prefix, *device);
  return device;
}

// A machine without an integrated console is operated through its first typewriter as well.
std::unique_ptr<Device> Machine::make_typewriter() {
  if (expects_integrated_console_ || !consoles_.empty())
    return std::make_unique<RemoteConsole>(nullptr, !options_.bare);
  auto device = std::make_unique<RemoteConsole>(consoles_.paper());
  consoles_.add("/", *device);
  return device;
}

std::unique_ptr<Device> Machine::make_reader(std::uint16_t address, DeviceOptions& options) {
  ReaderOptions reader(options);
  if (!options.flag("SOCKDEV")) return std::make_unique<Reader3505>(open_decks(options, reader, options_.folder));
  auto endpoint = listening_at(Endpoint::parse(options.file_name()));
  if (reader.deck.format == DeckFormat::either) reader.deck.format = DeckFormat::text;
  auto hopper = std::make_unique<Reader3505>();
  if (!options_.listen) return hopper;
  const auto take_deck = [=, this, backlog = hopper->backlog()](const std::string& bytes) {
    auto cards = parse_deck(bytes, reader.deck, "the deck");
    if (*backlog + cards.size() > most_cards) throw std::runtime_error("the reader is full; send it again later");
    if (cards.empty()) return;
    post([=, this, cards = std::move(cards)]() mutable {
      if (reader_endpoints.contains(address))
        static_cast<Reader3505&>(device(address)).load({std::move(cards), reader.end_of_file});
    });
  };
  endpoint.port = network_.listen_for_decks(endpoint.address, endpoint.port, take_deck);
  reader_endpoints[address] = endpoint;
  return hopper;
}

std::unique_ptr<Device> Machine::make_device(const DeviceStatement& statement, DeviceOptions& options) {
  const auto& type = statement.type;
  const auto& folder = options_.folder;
  if (is_integrated_console(statement)) return make_console(statement.address, options);
  if (is_one_of(type, {"3505", "2501", "1442", "2540R"})) return make_reader(statement.address, options);
  if (const Geometry* geometry = disk_type(type)) {
    return std::make_unique<CkdDasd>(open_volume(options, *geometry, folder), statement.address, warn);
  }
  if (is_one_of(type, {"3420", "3410", "3411"})) return std::make_unique<Tape3420>(open_reel(options, folder), warn);
  if (is_one_of(type, {"3525", "2540P"})) {
    options.flag("EBCDIC");
    const auto format = options.flag("ASCII") ? DeckFormat::text : DeckFormat::ebcdic;
    return std::make_unique<Punch3525>(open_output(options, folder), format);
  }
  if (is_one_of(type, {"1403", "3211", "3203"})) {
    Carriage carriage = carriage_of(options);
    carriage.loadable = type != "1403";
    return std::make_unique<Printer1403>(open_output(options, folder), std::move(carriage));
  }
  throw std::runtime_error("device type " + type + " is not supported");
}

void Machine::attach(const DeviceStatement& statement) {
  const auto address = statement.address;
  if (channels_.find(address) != nullptr)
    throw std::runtime_error(fmt::format("there is already a device at {:03X}", address));
  DeviceOptions options(statement);
  if (const bool typewriter = is_one_of(statement.type, {"3215", "1052"});
      typewriter || is_one_of(statement.type, {"3270", "3287"})) {
    if (typewriter) options.flag("NOPROMPT");
    auto eligibility = eligibility_of(options, typewriter                 ? TerminalKind::typewriter
                                               : statement.type == "3287" ? TerminalKind::printer
                                                                          : TerminalKind::display);
    const bool greets = options_.bare && statement.type == "3270";
    const auto greeting = greets ? fmt::format("Halfword: this is terminal {:03X}.", address) : "";
    channels_.attach(address, typewriter ? make_typewriter() : std::make_unique<Display3270>(greeting));
    network_.add_terminal(address, dynamic_cast<Terminal&>(device(address)), std::move(eligibility));
    has_terminals_ = true;
  } else {
    channels_.attach(address, make_device(statement, options));
  }
  options.warn_of_rest();
  statements_[address] = statement;
  if (thread_.joinable() && disk_type(statement.type)) guard_volumes();
}

void Machine::guard_volumes() {
  if (!options_.is_kept) return;
  checkpoints_.release();
  std::vector<CompressedStore*> stores;
  std::vector<std::filesystem::path> output_files;
  for (const auto& [address, statement] : statements_) {
    if (writes_file(device(address))) output_files.push_back(options_.folder / statement.arguments.at(0));
    auto* disk = dynamic_cast<CkdDasd*>(&device(address));
    auto* store = disk && !disk->image().read_only() ? dynamic_cast<CompressedStore*>(&disk->image().top()) : nullptr;
    if (store) stores.push_back(store);
  }
  checkpoints_.guard(std::move(stores), std::move(output_files));
}

void Machine::detach(std::uint16_t address) {
  Device& old = device(address);
  if (lines.contains(address)) throw std::runtime_error(fmt::format("{:03X} is one of the owner's lines", address));
  consoles_.remove(old);
  if (dynamic_cast<Terminal*>(&old) != nullptr) network_.remove_terminal(address);
  if (auto port = reader_endpoints.extract(address)) network_.stop_listening(port.mapped().port);
  const bool is_disk = dynamic_cast<CkdDasd*>(&old) != nullptr;
  if (is_disk) checkpoints_.release();
  channels_.detach(address);
  statements_.erase(address);
  if (is_disk) guard_volumes();
}

void Machine::reinitialize(std::uint16_t address, const std::vector<std::string>& arguments) {
  Device& old = device(address);
  DeviceStatement before = statements_.at(address), after = before;
  after.place = "devinit";
  if (!arguments.empty()) after.arguments = arguments;
  DeviceOptions options(after);

  if (auto* reader = dynamic_cast<Reader3505*>(&old); reader != nullptr && !options.flag("SOCKDEV")) {
    // The choice between eof and intrq lasts until it is changed.
    DeviceOptions earlier(before);
    const ReaderOptions chosen(options, ReaderOptions(earlier).end_of_file);
    auto decks = open_decks(options, chosen, options_.folder);
    if (chosen.end_of_file && !DeviceOptions(after).flag("EOF")) after.arguments.emplace_back("eof");
    reader->discard_decks();
    for (auto& deck : decks) reader->load(std::move(deck));
  } else if (auto* drive = dynamic_cast<Tape3420*>(&old)) {
    // A file that is mounted is locked, so the same one must come off first.
    std::error_code unlike;
    if (!before.arguments.empty() && !after.arguments.empty() &&
        equivalent(options_.folder / before.arguments[0], options_.folder / after.arguments[0], unlike)) {
      drive->mount({});
    }
    drive->mount(open_reel(options, options_.folder));
    options.warn_of_rest();
  } else {
    replace(before, after);
  }
  statements_[address] = after;
}

// If the new statement is refused, the old one comes back.
void Machine::replace(DeviceStatement before, const DeviceStatement& after) {
  const bool has_output = writes_file(device(before.address));
  detach(before.address);
  try {
    attach(after);
  } catch (const std::runtime_error&) {
    if (has_output) before.arguments.emplace_back("noclear");
    attach(before);
    throw;
  }
  subchannel(after.address).present(unit::device_end);
}

}  // namespace hw
