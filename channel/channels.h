// All the channels of a machine. Every device has a subchannel of its own, so a channel is never busy.
#pragma once

#include <map>
#include <set>

#include "channel/subchannel.h"
#include "cpu/io_system.h"

namespace hw {

class Channels final : public IoSystem {
 public:
  Channels(Storage& storage, EventQueue& events) : storage_(storage), events_(events) {}

  // These return false if the address is taken, or has no device.
  bool attach(Halfword address, std::unique_ptr<Device> device);
  bool detach(Halfword address);
  [[nodiscard]] Subchannel* find(Halfword address);
  void reset();

  Word start_io(Halfword address) override;
  Word test_io(Halfword address) override;
  Word clear_io(Halfword address) override;
  Word halt_io(Halfword address) override;
  Word test_channel(Byte channel) override;
  Word store_channel_id(Byte channel) override;
  std::optional<Halfword> take_interruption(Word channels) override;

 private:
  [[nodiscard]] bool installed(Byte channel) const;
  Word store_status(UnitStatus unit_status, Byte channel_status);

  Storage& storage_;
  EventQueue& events_;
  std::set<Halfword> may_interrupt_;
  std::map<Halfword, Subchannel> subchannels_;
};

}  // namespace hw
