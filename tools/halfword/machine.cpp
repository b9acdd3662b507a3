#include "tools/halfword/machine.h"

#include <fmt/core.h>

#include "tools/halfword/text.h"

namespace hw {

void warn(const std::string& text) { fmt::print(stderr, "halfword: {}\n", text); }

Machine::Machine(const Config& config, MachineOptions options)
    : options_(std::move(options)), storage_(config.megabytes << 20) {
  for (const auto& warning : config.warnings) warn(warning);
  for (const auto& statement : config.devices) {
    try {
      attach(statement);
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(statement.place + ": " + error.what());
    }
  }
  if (config.terminals && options_.listen) {
    terminal_endpoint = listening_at(*config.terminals);
    terminal_endpoint->port = network_.listen_for_terminals(terminal_endpoint->address, terminal_endpoint->port);
  }
  thread_ = std::thread([this] { run(); });
}

Machine::~Machine() {
  post([this] { quit_ = true; });
  thread_.join();
}

Endpoint Machine::listening_at(Endpoint endpoint) const {
  if (!options_.listen_address.empty()) endpoint.address = options_.listen_address;
  return endpoint;
}

void Machine::run() {
  while (!quit_) {
    cpu_->run();
    if (loading_from_) finish_ipl();
    note_state();
  }
}

void Machine::note_state() {
  if (const bool halted = cpu_->in_disabled_wait() && !cpu_->stopped; halted != halted_)
    log.set_halted(halted_ = halted);
}

void Machine::ipl(std::uint16_t address) {
  auto loaded = call([&] {
    device(address);
    cpu_->reset();
    channels_.reset();
    channels_.find(address)->start_ipl();
    loading_from_ = address;
    loaded_ = {};
    return loaded_.get_future();
  });
  if (loaded.wait_for(std::chrono::seconds(30)) != std::future_status::ready)
    throw std::runtime_error(fmt::format("IPL from {:03X} did not end in 30 seconds", address));
  loaded.get();
}

void Machine::finish_ipl() {
  Subchannel* subchannel = channels_.find(*loading_from_);
  if (subchannel == nullptr || !subchannel->ending_pending()) return;
  const auto address = *std::exchange(loading_from_, std::nullopt);
  const Csw status = subchannel->take_status();
  if (status.unit_status != unit::done || (status.channel_status & ~Csw::program_controlled) != 0) {
    const auto text = fmt::format("IPL from {:03X} failed with status {:02X}{:02X}", address, status.unit_status,
                                  status.channel_status);
    return loaded_.set_exception(std::make_exception_ptr(std::runtime_error(text)));
  }
  cpu_->finish_ipl(address);
  note_state();
  loaded_.set_value();
}

void Machine::type_on_console(const std::string& text) {
  const auto record = to_ebcdic(text);
  call([&] {
    if (console_ == nullptr) throw std::runtime_error("the machine has no console");
    console_->type({record.begin(), record.end()});
  });
}

Device& Machine::device(std::uint16_t address) {
  Subchannel* subchannel = channels_.find(address);
  if (subchannel == nullptr) throw std::runtime_error(fmt::format("there is no device at {:03X}", address));
  return subchannel->device();
}

void Machine::attach(const DeviceStatement& statement) {
  if (channels_.find(statement.address) != nullptr)
    throw std::runtime_error(fmt::format("there is already a device at {:03X}", statement.address));
  channels_.attach(statement.address, make_device(statement));
  statements_[statement.address] = statement;
  if (auto* terminal = dynamic_cast<Terminal*>(&device(statement.address)))
    network_.add_terminal(statement.address, *terminal);
}

void Machine::detach(std::uint16_t address) {
  Device* old = &device(address);
  if (lines.contains(address)) throw std::runtime_error(fmt::format("{:03X} is one of the owner's lines", address));
  if (old == console_) console_ = nullptr;
  if (dynamic_cast<Terminal*>(old) != nullptr) network_.remove_terminal(address);
  if (auto port = reader_endpoints.extract(address)) network_.stop_listening(port.mapped().port);
  channels_.detach(address);
}

}  // namespace hw
