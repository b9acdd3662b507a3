#include "os/nucleus/io.h"

#include <map>
#include <utility>

namespace os {
namespace {

constexpr std::uint8_t attention = 0x80, busy = 0x10, device_end = 0x04, unit_check = 0x02, exception = 0x01;
constexpr std::uint8_t channel_checks = 0x3F;
constexpr std::uint8_t sense_command = 0x04;

std::map<std::uint16_t, Device> devices;

void note_unsolicited(Device& device, std::uint8_t status) {
  if (status & attention) device.attention = true;
  if ((status & unit_check) || (status & (device_end | attention)) == device_end) device.readiness_changed = true;
}

void note_status(Device& device, const hw::Csw& csw) {
  device.ending.unit_status |= csw.unit_status;
  device.ending.channel_status |= csw.channel_status;
  if (csw.unit_status != device_end) device.ending.residual = csw.count;
  if (csw.unit_status & attention) device.attention = true;
  if ((csw.unit_status & (device_end | exception)) || device.ending.failed()) device.active = false;
}

Ending run(Device& device, const ChannelProgram& program) {
  start(device, program);
  while (device.active) sleep(&device);
  return device.ending;
}

}  // namespace

bool Ending::failed() const { return (unit_status & unit_check) || (channel_status & channel_checks); }

bool Ending::unit_exception() const { return unit_status & exception; }

Device& device_at(std::uint16_t address) {
  Device& device = devices[address];
  device.address = address;
  return device;
}

// Status that the test takes from the device never comes as an interruption.
bool exists(std::uint16_t address) {
  hw::Csw csw;
  const auto condition = test_io(address, &csw);
  if (condition == IoCondition::CswStored) io_interruption(address, csw);
  return condition != IoCondition::NotOperational;
}

void when_ready(std::uint16_t address, void (*act)(std::uint16_t)) {
  Device& device = device_at(address);
  device.readiness_changed ? act(address) : void(device.on_ready = act);
}

hw::Ccw make_ccw(std::uint8_t command, const void* data, std::size_t count) {
  return {command, address_of(data), hw::Ccw::suppress_length, 0, static_cast<std::uint16_t>(count)};
}

const hw::Ccw* ChannelProgram::add(const hw::Ccw& ccw) {
  if (!ccws_.empty()) ccws_.back().ccw.flags |= hw::Ccw::chain_command;
  ccws_.push_back({ccw});
  return &ccws_.back().ccw;
}

void start(Device& device, const ChannelProgram& program) {
  while (device.active) sleep(&device);
  for (;;) {
    hw::Csw csw{};
    const auto condition = start_io(device.address, program.first(), &csw);
    if (condition == IoCondition::Busy || (condition == IoCondition::CswStored && csw.unit_status == busy)) {
      sleep(&devices);
    } else if (condition == IoCondition::CswStored && (csw.unit_status & busy)) {
      note_unsolicited(device, csw.unit_status);
    } else {
      device.ending = {};
      device.active = true;
      if (condition == IoCondition::NotOperational) csw.unit_status = unit_check;
      if (condition != IoCondition::Available) note_status(device, csw);
      return;
    }
  }
}

Ending execute(Device& device, const ChannelProgram& program) {
  Lock lock(device.lock);
  Ending ending = run(device, program);
  if (ending.unit_status & unit_check) {
    hw::Be16 sense = 0;
    ChannelProgram read_sense(1);
    read_sense.add(make_ccw(sense_command, &sense, sizeof sense));
    run(device, read_sense);
    ending.sense = sense;
  }
  return ending;
}

Ending execute(Device& device, std::uint8_t command, const void* data, std::size_t count) {
  ChannelProgram program(1);
  program.add(make_ccw(command, data, count));
  return execute(device, program);
}

void await_any_device() { sleep(&devices); }

void io_interruption(std::uint16_t address, const hw::Csw& csw) {
  Device& device = device_at(address);
  if (device.active) {
    note_status(device, csw);
  } else {
    note_unsolicited(device, csw.unit_status);
  }
  if (device.readiness_changed && device.on_ready) std::exchange(device.on_ready, nullptr)(address);
  wake(&device);
  wake(&devices);
}

}  // namespace os
