#include "devices/reader_3505.h"

namespace hw {
namespace {
// The other bits select a stacker and the mode. Every read feeds, so a feed by itself has nothing to do.
constexpr bool is_read(std::uint8_t command) { return (command & 0x17) == 0x02; }
constexpr bool is_feed(std::uint8_t command) { return (command & 0x37) == 0x23; }
}  // namespace

Reader3505::Reader3505(std::deque<Batch> first) : decks_(std::move(first)) {
  for (const Batch& deck : decks_) *backlog_ += deck.cards.size();
}

void Reader3505::load(Batch deck) {
  *backlog_ += deck.cards.size();
  decks_.push_back(std::move(deck));
  if (decks_.size() == 1) port().present(unit::device_end);
}

void Reader3505::discard_decks() {
  decks_.clear();
  *backlog_ = next_card_ = 0;
}

std::optional<UnitStatus> Reader3505::perform(std::uint8_t command, Transfer& transfer) {
  if (is_feed(command)) return unit::done;
  if (!is_read(command)) return unit_check(sense::command_reject);
  if (next_card_ < decks_.front().cards.size()) {
    transfer.send(decks_.front().cards[next_card_++]);
    return unit::done;
  }
  const bool end_of_file = decks_.front().end_of_file;
  *backlog_ -= next_card_;
  decks_.pop_front();
  next_card_ = 0;
  if (ready()) port().present(unit::device_end);
  return end_of_file ? unit::done | unit::exception : unit_check(sense::intervention_required);
}

}  // namespace hw
