#include "os/jobs/reader.h"

#include "os/data/allocation.h"
#include "os/nucleus/console.h"
#include "os/sessions/accounts.h"

namespace os {
namespace {

constexpr std::size_t card_columns = 80;
constexpr std::uint8_t read_card = 0x02;

struct IncomingJob {
  JclScanner scanner;
  SpoolWriter cards;
  std::string name;
};

void identify(JobRecord& record, const JobDescription& job, bool trusted) {
  if (trusted) {
    const bool known = !job.user.empty() && has_account(job.user);
    record.user = known ? job.user : owner_id;
    if (!known && !job.user.empty()) record.identity = Identity::UnknownUser;
  } else if (password_is_right(job.user, job.password)) {
    record.user = std::string_view(job.user);
  } else {
    record.identity = Identity::Unverified;
  }
}

Result<> accept(IncomingJob& incoming, const DeckSource& source) {
  JobRecord record;
  record.name = std::string_view(incoming.name);
  identify(record, incoming.scanner.finish(), source.trusted);
  auto deck = incoming.cards.finish();
  if (!deck) return deck.error();
  record.deck = *deck;
  auto job = enqueue(record, source.awaited);
  if (!job) {
    free_spool_file(*deck);
    return job.error();
  }
  tell_operator(join({(*job)->tag("$HASP100"), "ON ", source.name, " AS ", (*job)->id()}));
  source.accepted(**job);
  return Done{};
}

void serve_reader(std::uint16_t address, std::string_view name, bool trusted) {
  Device& device = device_at(address);
  for (;;) {
    bool empty = false, deck_ended = false, has_cards = false;
    const auto next_card = [&]() -> Result<std::string> {
      std::string card(card_columns, ' ');
      const auto ending = execute(device, read_card, card.data(), card.size());
      empty = ending.failed();
      deck_ended = empty || ending.unit_exception();
      if (empty && has_cards)
        return Error{Cause::Device, "THE READER FAILED WITH SENSE " + hexadecimal(ending.sense, 4)};
      if (deck_ended) return end_of_data();
      has_cards = true;
      return card;
    };
    const auto warn = [&](const std::string& text) { tell_operator(join({"$HASP125 ", name, " ", text})); };
    device.readiness_changed = false;
    if (auto outcome = read_deck({name, trusted, false, next_card, [](Job&) {}, warn}); !outcome && has_cards)
      warn(outcome.error().text);
    while (!deck_ended) (void)next_card();
    while (!has_cards && !device.readiness_changed) sleep(&device);
  }
}

}  // namespace

Result<> read_deck(const DeckSource& source) {
  std::unique_ptr<IncomingJob> incoming;
  unsigned skipped = 0;
  for (unsigned number = 1;; ++number) {
    auto card = source.next_card();
    if (card.at_end())
      return incoming ? accept(*incoming, source) : Error{Cause::NotFound, "THE DECK HAS NO JOB STATEMENT"};
    if (!card) return card.error();
    if (without_trailing_blanks(*card).size() > card_columns)
      return Error{Cause::Invalid, join({"CARD ", decimal(number), " HAS TEXT PAST COLUMN 80"})};
    card->resize(card_columns, ' ');
    if (incoming ? incoming->scanner.starts_job(*card) : JclScanner().starts_job(*card)) {
      if (incoming) TRY(accept(*incoming, source));
      if (skipped != 0)
        source.warn(join({"SKIPPED ", decimal(std::exchange(skipped, 0)), " CARDS BEFORE THE JOB STATEMENT"}));
      incoming = std::make_unique<IncomingJob>();
      incoming->name = upper_case(card->substr(2, card->find(' ') - 2));
    }
    if (!incoming) {
      skipped += !without_trailing_blanks(*card).empty();
      continue;
    }
    incoming->scanner.add(*card);
    TRY(incoming->cards.write(without_trailing_blanks(*card)));
  }
}

void start_readers() {
  if (exists(0x00C)) spawn([] { serve_reader(0x00C, "READER1", true); });
  if (exists(0x01C)) spawn([] { serve_reader(0x01C, "READER2", false); });
}

}  // namespace os
