#include "os/jobs/spool_files.h"

#include <algorithm>

#include "os/jobs/reader.h"
#include "os/nucleus/address_space.h"

namespace os {
namespace {

using jcl::card_columns;

constexpr std::string_view always_held = "HX";
constexpr std::size_t most_submitted = 1000, most_files = 2000;
const jcl::JobOptions session_options;

class InStreamFile : public RecordFile {
 public:
  InStreamFile(const SpoolReader& cards, std::uint32_t count) : cards_(cards), left_(count) {}

  Result<std::string> read() override {
    if (left_ == 0) return end_of_data();
    --left_;
    auto card = cards_.read();
    TRY(card);
    return padded(std::string_view(*card).substr(0, card_columns), card_columns);
  }

 private:
  SpoolReader cards_;
  std::uint32_t left_;
};

class InternalReader final : public RecordFile {
 public:
  InternalReader(AddressSpace& space, std::shared_ptr<Watcher> watcher, bool holds_output) : space_(space) {
    const auto accepted = [&space](const JobRef& job) {
      if (space.submitted.size() == most_submitted) space.submitted.pop_front();
      space.submitted.push_back(*job);
    };
    const auto warn = [&space](const std::string& text) { space.announce("$HASP125 INTRDR " + text); };
    const auto wait_for_room = [&space] {
      await_spool_space();
      return !space.is_interrupted();
    };
    reader_.emplace(DeckSource{"INTRDR", space.user, accepted, warn, wait_for_room, std::move(watcher), JobKind::Job,
                               holds_output});
  }

  Result<> write(std::string_view record) override {
    if (!reader_) return Error{Cause::Invalid, "THE DECK HAS BEEN REFUSED"};
    if ((attributes.format & recfm::control) && !record.empty()) record.remove_prefix(1);
    auto added = reader_->add(std::string(record));
    if (!added) reader_.reset();
    return added;
  }

  Result<> close(std::string_view) override {
    auto finished = reader_ ? reader_->finish() : Done{};
    if (!finished.failed_with(Cause::NotFound)) return finished;
    space_.tell_programmer("$HASP119 " + finished.error().text);
    return Done{};
  }
  Result<> close_by_system(bool interrupted) override { return interrupted ? Done{} : close({}); }

 private:
  AddressSpace& space_;
  std::optional<DeckReader> reader_;
};

// A machine code moves the paper after its line is printed, or at once and with no line; an ASA character, before.
class MachineCodes {
 public:
  // Nothing if the record is not printed.
  std::optional<char> to_asa(std::uint8_t code) {
    const std::size_t lines = code >> 3 & 3;
    if (!(code & immediate)) return std::exchange(next_, code & skips ? '1' : spacings[lines]);
    if (next_ != '1')
      next_ = code & skips ? '1' : spacings[std::min(spacings.find(next_) + lines, spacings.size() - 1)];
    return {};
  }

 private:
  static constexpr std::uint8_t immediate = 0x02, skips = 0x80;
  static constexpr std::string_view spacings = "+ 0-";

  char next_ = ' ';
};

}  // namespace

class SpaceSpoolFiles::Sysout final : public RecordFile {
 public:
  Sysout(SpaceSpoolFiles& owner, SpoolWriter& writer, const Allocation& dd)
      : owner_(owner), writer_(writer), limit_(dd.output_limit) {}

  Result<> write(std::string_view record) override {
    if (record.size() > largest_block) return Error{Cause::Invalid, "THE RECORD IS TOO LONG FOR THE SPOOL", 0x00218};
    const auto most = owner_.options->most_lines;
    if ((limit_ != 0 && writer_.records() == limit_) || (most != 0 && owner_.lines_ == most)) {
      const Error over{Cause::NoSpace, "THE OUTPUT LIMIT WAS REACHED", 0x72200};
      if (owner_.job_) owner_.space_.cancel(Completion::system_abend(0x722, over.text));
      return over;
    }
    std::optional<char> control = ' ';
    if ((attributes.format & recfm::control) && !record.empty()) {
      control = attributes.format & recfm::asa ? record[0] : codes_.to_asa(static_cast<std::uint8_t>(record[0]));
      record.remove_prefix(1);
    }
    if (!control) return Done{};
    ++owner_.lines_;
    return writer_.write(join({{&*control, 1}, without_trailing_blanks(record)}));
  }

 private:
  SpaceSpoolFiles& owner_;
  SpoolWriter& writer_;
  std::uint32_t limit_;
  MachineCodes codes_;
};

SpaceSpoolFiles::SpaceSpoolFiles(AddressSpace& space, JobRef job)
    : options(&session_options), space_(space), job_(std::move(job)) {
  space.allocations.spool_files = this;
}

SpaceSpoolFiles::~SpaceSpoolFiles() {
  space_.allocations.free_all(false);
  space_.allocations.spool_files = nullptr;
  for (const auto& file : files_) free_spool_file(file.id);
}

OpenFile SpaceSpoolFiles::open_in_stream(const Allocation& dd) {
  if (!job_) return Error{Cause::Invalid, "A SESSION HAS NO IN-STREAM DATA"};
  if (!deck_ || (dd.card_count != 0 && dd.first_card < cards_passed_)) {
    deck_.emplace(job_->deck);
    cards_passed_ = 0;
  }
  for (; cards_passed_ < dd.first_card; ++cards_passed_) TRY(deck_->read());
  return make_file<InStreamFile>({Organization::Sequential, recfm::fixed | recfm::blocked, card_columns, 0}, *deck_,
                                 dd.card_count);
}

OpenFile SpaceSpoolFiles::open_sysout(const Allocation& dd, Attributes attributes) {
  if (dd.internal_reader && !space_.authority.jobs)
    return Error{Cause::NotAuthorized, "NOT AUTHORIZED TO SUBMIT JOBS", 0x91338};
  if (dd.internal_reader)
    return make_file<InternalReader>(attributes, space_, job_ && job_->awaited() ? job_->watcher : nullptr,
                                     dd.ddname.view() == holding_reader);
  if (files_.size() >= most_files) return Error{Cause::NoSpace, "A JOB HAS AT MOST 2000 SYSOUT FILES", 0x013C0};
  auto found = std::ranges::find(open_, dd.ddname, &Open::ddname);
  Open& file = found == open_.end() ? open_.emplace_back() : *found;
  file.ddname = dd.ddname;
  return make_file<Sysout>(attributes, *this, file.writer, dd);
}

OutputFile SpaceSpoolFiles::describe(SpoolFile id, std::uint32_t lines, const Allocation& dd) const {
  const char output_class = is_class(dd.sysout_class) ? dd.sysout_class : options->message_class;
  const auto station = space_.standing.destination.view();
  const bool away = (!station.empty() && !is_local_destination(station)) ||
                    (output_class == punch_class ? options->route_punch_away : options->route_print_away);
  const bool kept = job_ && job_->holds_output && output_class != punch_class;
  const bool held = dd.hold == Hold::ByClass ? away || kept || always_held.find(output_class) != always_held.npos
                                             : dd.hold == Hold::Yes;
  return {id,   output_class,   held,     lines, 0, std::uint32_t{dd.copies} * options->copies,
          step, procedure_step, dd.ddname};
}

Result<> SpaceSpoolFiles::queue_for_session() {
  const std::string_view user = space_.user;
  auto job = enqueue({{Phase::Executing, JobKind::Session, 'A', 8, 0, user, user, std::string_view("CC 0000")}});
  if (job) space_.last_output = (*job)->number;
  return job ? store_index(*job, {{}, take_files()}) : job.error();
}

Result<> SpaceSpoolFiles::free_sysout(const Allocation& dd, bool keep) {
  auto found = std::ranges::find(open_, dd.ddname, &Open::ddname);
  if (found == open_.end()) return Done{};
  const auto lines = found->writer.records();
  auto file = keep ? found->writer.finish() : SpoolFile{0};
  open_.erase(found);
  if (!file) return file.error();
  if (*file == 0) return Done{};
  files_.push_back(describe(*file, lines, dd));
  return job_ ? Done{} : queue_for_session();
}

}  // namespace os
