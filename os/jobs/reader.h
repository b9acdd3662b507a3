// Input service: splits a deck into jobs and puts them on the queue.
#pragma once

#include "os/jobs/jcl.h"
#include "os/jobs/queue.h"

namespace os {

struct DeckSource {
  std::string_view name;
  bool trusted;  // Its jobs act as the owner.
  bool awaited;
  std::function<Result<std::string>()> next_card;
  std::function<void(Job&)> accepted;
  std::function<void(std::string)> warn;
};

// A job that is cut off by an error is not queued.
Result<> read_deck(const DeckSource& source);

// Starts the card readers: 00C carries the owner's trust, 01C none.
void start_readers();

}  // namespace os
