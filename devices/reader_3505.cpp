#include "devices/reader_3505.h"

namespace hw {
namespace {
// The two high bits select a stacker.
constexpr std::uint8_t operation_mask = 0x3F, read_and_feed = 0x02;
}  // namespace

Reader3505::Reader3505(Deck first) {
  if (!first.empty()) decks_.push_back(std::move(first));
}

void Reader3505::load(Deck deck) {
  decks_.push_back(std::move(deck));
  if (decks_.size() == 1) port().present(unit::device_end);
}

void Reader3505::discard_decks() {
  decks_.clear();
  next_card_ = 0;
}

std::optional<UnitStatus> Reader3505::perform(std::uint8_t command, Transfer& transfer) {
  if ((command & operation_mask) != read_and_feed) return unit_check(sense::command_reject);
  if (next_card_ < decks_.front().size()) {
    transfer.send(decks_.front()[next_card_++]);
    return unit::done;
  }
  decks_.pop_front();
  next_card_ = 0;
  if (ready()) port().present(unit::device_end);
  return unit::done | unit::exception;
}

}  // namespace hw
