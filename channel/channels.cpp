#include "channel/channels.h"

namespace hw {
namespace {

enum ConditionCode : Word { available, csw_stored, busy, not_operational };

constexpr Word byte_multiplexer_id = 0x10000000;
constexpr Word block_multiplexer_id = 0x20000000;

}  // namespace

bool Channels::attach(Halfword address, std::unique_ptr<Device> device) {
  const auto on_pending = [this, address] { may_interrupt_.insert(address); };
  return subchannels_.try_emplace(address, storage_, events_, std::move(device), on_pending).second;
}

bool Channels::detach(Halfword address) {
  if (Subchannel* subchannel = find(address)) subchannel->halt();
  return subchannels_.erase(address) != 0;
}

Subchannel* Channels::find(Halfword address) {
  const auto found = subchannels_.find(address);
  return found == subchannels_.end() ? nullptr : &found->second;
}

void Channels::reset() {
  for (auto& [address, subchannel] : subchannels_) subchannel.reset();
}

bool Channels::installed(Byte channel) const {
  const auto first = subchannels_.lower_bound(channel << 8);
  return first != subchannels_.end() && first->first >> 8 == channel;
}

// Stores only the status half of the CSW.
Word Channels::store_status(UnitStatus unit_status, Byte channel_status) {
  Csw csw = storage_.low().csw;
  csw.unit_status = unit_status;
  csw.channel_status = channel_status;
  storage_.set_low(&LowStorage::csw, csw);
  return csw_stored;
}

Word Channels::start_io(Halfword address) {
  Subchannel* subchannel = find(address);
  if (subchannel == nullptr) return not_operational;
  if (subchannel->working() || subchannel->ending_pending()) return busy;
  // The device answers busy with the status that it was holding, and so gives it up.
  if (subchannel->interruption_pending()) return store_status(subchannel->take_status().unit_status | unit::busy, 0);
  const Byte refusal = subchannel->start(storage_.low().caw);
  return refusal == 0 ? available : store_status(0, refusal);
}

Word Channels::test_io(Halfword address) {
  Subchannel* subchannel = find(address);
  if (subchannel == nullptr) return not_operational;
  if (subchannel->working()) return busy;
  if (!subchannel->interruption_pending()) return available;
  storage_.set_low(&LowStorage::csw, subchannel->take_status());
  return csw_stored;
}

Word Channels::clear_io(Halfword address) {
  Subchannel* subchannel = find(address);
  if (subchannel == nullptr) return not_operational;
  subchannel->halt();
  return subchannel->ending_pending() ? test_io(address) : available;
}

Word Channels::halt_io(Halfword address) {
  Subchannel* subchannel = find(address);
  if (subchannel == nullptr) return not_operational;
  if (subchannel->ending_pending()) return available;
  subchannel->halt();
  return store_status(0, 0);
}

Word Channels::test_channel(Byte channel) {
  if (!installed(channel)) return not_operational;
  for (const Halfword address : may_interrupt_) {
    const Subchannel* subchannel = find(address);
    if (address >> 8 == channel && subchannel != nullptr && subchannel->interruption_pending()) return 1;
  }
  return available;
}

Word Channels::store_channel_id(Byte channel) {
  if (!installed(channel)) return not_operational;
  storage_.set_low(&LowStorage::channel_id, channel == 0 ? byte_multiplexer_id : block_multiplexer_id);
  return available;
}

std::optional<Halfword> Channels::take_interruption(Word channels) {
  for (auto next = may_interrupt_.begin(); next != may_interrupt_.end();) {
    const Halfword address = *next;
    Subchannel* subchannel = find(address);
    if (subchannel == nullptr || !subchannel->interruption_pending()) {
      next = may_interrupt_.erase(next);
    } else if (address >> 8 < 32 && (channels << (address >> 8) & 0x80000000) != 0) {
      storage_.set_low(&LowStorage::csw, subchannel->take_status());
      return address;
    } else {
      ++next;
    }
  }
  return std::nullopt;
}

}  // namespace hw
