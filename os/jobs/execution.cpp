#include "os/jobs/execution.h"

#include "os/jcl/scanner.h"
#include "os/jobs/job_files.h"
#include "os/jobs/job_listing.h"
#include "os/jobs/steps.h"
#include "os/jobs/variables.h"
#include "os/nucleus/clock.h"
#include "os/nucleus/console.h"
#include "os/nucleus/monitors.h"
#include "os/nucleus/storage.h"
#include "os/sessions/accounts.h"
#include "os/sessions/broadcast.h"

namespace os {
namespace {

using Run = jcl::JobOptions::Run;

class Execution final : jcl::Environment {
 public:
  explicit Execution(const JobRef& job)
      : job_(job),
        name_(job->name.view()),
        listing_(*job),
        space_(name_, std::string(job->user.view()), nullptr),
        spool_files_(space_, job),
        deck_(job->deck) {
    space_.job_id = job->id();
    space_.job_log = &listing_;
    job->space = &space_;
  }
  ~Execution() { job_->space = nullptr; }

  void run(unsigned initiator) {
    const bool was_interrupted = std::exchange(job_->phase, Phase::Executing) == Phase::Executing;
    const auto saved = checkpoint(*job_);
    if (!saved && !was_interrupted && !job_->cancelled && !job_->awaited()) return hold(saved.error());
    if (!space_.user.empty()) space_.authority = authority_of(space_.user);
    convert();
    if (!saved || was_interrupted || job_->cancelled) {
      listing_.log(join({"HWS103W ", name_, " ",
                         !saved            ? saved.error().text
                         : was_interrupted ? "WAS RUNNING WHEN THE SYSTEM FAILED"
                                           : "WAS CANCELLED"}));
      result_ = "CANCELLED";
    } else if (description_.options.run == Run::Copy) {
      copy_deck();
    } else if (description_.in_error) {
      listing_.log(job_->tag("IEF452I") + "JOB NOT RUN - JCL ERROR");
      result_ = "JCLERROR";
    } else if (description_.options.run != Run::Scan) {
      run_steps(initiator);
    }
    job_->run_again ? queue_again() : end();
  }

 private:
  Result<std::string> next_card() override {
    auto card = deck_.read();
    cards_ += card ? 1 : 0;
    return card;
  }
  Result<std::vector<std::string>> read_procedure(const std::vector<std::string>& libraries,
                                                  std::string_view name) override {
    return os::read_procedure(space_, libraries, name);
  }
  void list(std::string_view line) override { listing_.add_jcl(line); }
  void report(std::string_view line) override { listing_.add_message(std::string(line)); }
  // This is asked at each statement, and in-stream procedures need no I/O, so others get their turn here.
  bool storage_is_short() override {
    yield();
    return os::storage_is_short();
  }

  void convert() {
    description_ = jcl::convert(*this, space_.user);
    const auto& options = *(spool_files_.options = &description_.options);
    listing_.lists_dispositions = options.disposition_level != 0;
    if (job_->identity == Identity::UnknownUser)
      listing_.log(join({"HWS104W USER ", options.user, " IS NOT KNOWN; ", name_, " RUNS AS ", space_.user}));
    if (job_->identity == Identity::Unverified)
      listing_.log(join({"HWS105W ", name_, " RUNS WITH NO AUTHORITY: USER= AND PASSWORD= ARE MISSING OR WRONG"}));
    if (job_->identity == Identity::Unentitled)
      listing_.log(join({"HWS105W ", name_, " RUNS WITH NO AUTHORITY: ", options.user, " MAY NOT SUBMIT JOBS"}));
  }

  void copy_deck() {
    Allocation dd;
    dd.ddname = std::string_view("JESCOPY");
    auto copy = spool_files_.open_sysout(dd, {});
    SpoolReader deck(job_->deck);
    jcl::Scanner scanner;  // It blots out the password.
    for (auto card = deck.read(); copy && card; card = deck.read()) {
      card->resize(jcl::card_columns, ' ');
      scanner.add(*card);
      scanner.statements.clear();
      if (!(*copy)->write(*card)) break;
    }
    (void)spool_files_.free_sysout(dd, true);
  }

  void run_steps(unsigned initiator) {
    const auto place = join({" - INIT ", right_aligned(initiator, 2), " - CLASS ", {&job_->job_class, 1}});
    listing_.log(join({job_->tag("$HASP373"), "STARTED", initiator == 0 ? "" : place + " - SYS HALF"}));
    listing_.log(join({"IEF403I ", name_, " - STARTED - TIME=", time_text()}));
    tell_monitors(Topic::JobNames, {"IEF403I ", name_, " - STARTED"});
    show_job_state(*job_);
    const auto started = start_time_text();
    Steps steps(space_, description_, listing_, spool_files_);
    result_ = steps.run(index_.steps);
    job_->ended_normally = result_.starts_with("CC") && from_bytes<TaskNote>(space_.note).ends_normally;
    const bool abended = result_.starts_with("ABEND");
    tell_monitors(Topic::JobNames, {abended ? "IEF450I " : "IEF404I ", name_, " - ", abended ? result_ : "ENDED"});
    listing_.add_disposition(join({"IEF375I  JOB /", padded(name_, 8), "/ START ", started}));
    listing_.add_disposition(
        join({"IEF376I  JOB /", padded(name_, 8), "/ STOP  ", start_time_text(), " ", cpu_time_text(space_.cpu_time)}));
    listing_.log(result_ == "JCLERROR" ? join({"IEF453I ", name_, " - JOB FAILED - JCL ERROR - TIME=", time_text()})
                                       : join({"IEF404I ", name_, " - ENDED - TIME=", time_text()}));
  }

  void hold(const Error& cause) {
    job_->phase = Phase::Input;
    job_->held = true;
    tell_operator(join({"HWS103W ", name_, " IS HELD: ", cause.text}));
  }

  void queue_again() {
    job_->phase = Phase::Input;
    job_->cancelled = job_->run_again = false;
    (void)checkpoint(*job_);
    tell_operator(job_->tag("$HASP399") + "IS QUEUED FOR RE-EXECUTION");
  }

  // No mail is kept for a job that `halfword run` waits for, or that has no authority.
  void notify(std::string_view user, const std::string& line) const {
    job_->awaited() || space_.user.empty() ? void(send_to_user(user, line)) : void(deliver(user, space_.user, line));
  }

  // The end is announced only when the output is safe on the spool.
  void end() {
    const auto ended = job_->tag("$HASP395") + "ENDED";
    const auto outcome = join({"$HASP165 ", job_->id(), " ", name_, " ENDED - ", result_});
    listing_.note(outcome);
    listing_.note(ended);
    job_->result = std::string_view(result_);
    job_->held = false;
    const auto listed = listing_.finish(index_.files, spool_files_, cards_, space_.elapsed_seconds());
    const auto stored = listed || !index_.files.empty() ? store_index(job_, index_) : listed;
    if (!listed || !stored)
      tell_operator(join({job_->tag("HWS108E"), "OUTPUT IS LOST: ", (stored ? listed : stored).error().text}));
    // The job stays in the queue to show what became of it.
    if (!stored) {
      for (const auto& file : index_.files) job_->garbage.push_back(file.id);
      job_->phase = Phase::Output;
    }
    tell_operator(ended);
    if (job_->purge_at_end && purge(job_)) tell_operator(job_->tag("$HASP250") + "IS PURGED");
    if (!description_.options.notify.empty()) {
      notify(description_.options.notify, outcome);
    } else if (job_->holds_output && !space_.user.empty()) {
      (void)send_to_user(space_.user, outcome);
    }
    job_->tell_watcher();
  }

  const JobRef job_;
  const std::string name_;
  JobListing listing_;
  AddressSpace space_;
  jcl::JobDescription description_;
  SpaceSpoolFiles spool_files_;
  SpoolReader deck_;
  JobIndex index_;
  std::string result_ = "CC 0000";
  std::uint32_t cards_ = 0;
};

}  // namespace

void execute_job(const JobRef& job, unsigned initiator) { std::make_unique<Execution>(job)->run(initiator); }

}  // namespace os
