// 3505 card reader with a queue of decks.
#pragma once

#include <atomic>
#include <deque>
#include <memory>

#include "devices/basic_device.h"
#include "devices/deck.h"

namespace hw {

class Reader3505 final : public BasicDevice {
 public:
  struct Batch {
    Deck cards;
    bool end_of_file = true;  // The read after the last card gets unit exception, not intervention required.
  };

  // `first` is in the hopper from the start, so it raises no device end.
  explicit Reader3505(std::deque<Batch> first = {});

  // On the machine's thread. Device end tells the guest when the deck reaches the hopper.
  void load(Batch deck);
  void discard_decks();
  // How many cards the decks in the queue have. It is for any thread, and outlives the reader.
  [[nodiscard]] std::shared_ptr<const std::atomic<std::size_t>> backlog() const { return backlog_; }

 private:
  std::optional<UnitStatus> perform(std::uint8_t command, Transfer& transfer) override;
  [[nodiscard]] bool ready() const override { return !decks_.empty(); }

  std::deque<Batch> decks_;
  std::size_t next_card_ = 0;
  std::shared_ptr<std::atomic<std::size_t>> backlog_ = std::make_shared<std::atomic<std::size_t>>();
};

}  // namespace hw
