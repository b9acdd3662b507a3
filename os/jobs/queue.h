// The job queue, kept in SYS1.HASPCKPT. A job's spool files are written before the record that points to them.
#pragma once

#include <functional>
#include <list>
#include <memory>

#include "os/jobs/spool.h"
#include "os/services/tasks.h"

namespace os {

class AddressSpace;
struct Job;
using JobRef = std::shared_ptr<Job>;

inline constexpr char punch_class = 'B';

// What was wrong with USER= or PASSWORD=.
enum class Identity : std::uint8_t { Accepted, UnknownUser, Unverified, Unentitled };

// A set of job or output classes.
struct Classes {
  static Classes all() { return {~std::uint64_t{0}}; }
  // Nothing unless the text is classes or an asterisk.
  static std::optional<Classes> parse(std::string_view text);
  bool has(char member) const;
  void add(char member);
  std::string text() const;

  std::uint64_t bits = 0;
};

struct JobRecord : JobInfo {
  void take_order(const JobOrder& order);

  Classes ready_output = {};
  std::uint32_t deck_number = 0;  // That of the first job that came in the same deck.
  SpoolFile deck = 0;
  SpoolFile index = 0;  // Of StepResult and OutputFile records, each behind an S or an F.
  Identity identity = Identity::Accepted;
  bool restart_after_crash = false;
  alignas(8) bool holds_output = false;  // See holding_reader. A slot is zero behind what was stored in it.
  alignas(8) JobTerms terms = {};
};
static_assert(sizeof(JobRecord) == 112);

struct StepResult {
  Name<8> step, procedure_step, program;
  Name<12> result;  // As a job's, or SKIPPED.
};
static_assert(sizeof(StepResult) == 36);

struct JobIndex {
  std::vector<StepResult> steps;
  std::vector<OutputFile> files;
};

// A client that waits for jobs. It gets their output in place of the printer.
struct Watcher {
  const void* event;  // It sleeps on this.
  std::list<JobRef> jobs = {};
  std::vector<std::string> notices = {};
  bool gone = false;
};

// Its spool files stay readable for as long as anyone holds it.
struct Job : JobRecord {
  explicit Job(const JobRecord& record) : JobRecord(record) {}
  Job(const Job&) = delete;
  ~Job();

  // The start of a console message about the job.
  std::string tag(std::string_view message_id) const { return join({message_id, " ", padded(name.view(), 8), " "}); }
  bool awaited() const { return watcher && !watcher->gone; }
  void tell_watcher(std::string notice = {}) const;

  unsigned slot = 0;  // Zero once it is purged.
  std::list<JobRef>::iterator place;
  std::shared_ptr<Watcher> watcher;
  AddressSpace* space = nullptr;  // While it runs.
  bool started = false, cancelled = false, purge_at_end = false, run_again = false;
  bool has_waited = false, ended_normally = false;  // These two are for the jobs of the BS2000 monitor.
  std::vector<SpoolFile> garbage;
};

// In order of arrival.
const std::list<JobRef>& job_queue();
JobRef find_job(std::uint32_t number);
// Null for a session.
JobRef job_of(const AddressSpace& space);
bool may_reach(const AddressSpace& space, const Job& job);
std::uint32_t take_job_number();

Result<> open_job_queue();
// Gives the job its number. Cause::NoSpace if the queue is full.
Result<JobRef> enqueue(JobRecord record);
Result<> checkpoint(Job& job);
Result<> purge(const JobRef& job);
// So that numbers go on after the next IPL.
Result<> save_job_number();

Result<JobIndex> read_index(const Job& job);
// Puts the job on the output queue with these files. The job is purged if there is none.
Result<> store_index(const JobRef& job, const JobIndex& index);
// `change` says whether the file stays.
Result<> change_files(const JobRef& job, const std::function<bool(OutputFile&)>& change);
// Passes each line, control character first.
Result<> for_each_line(const OutputFile& file, const std::function<Result<>(std::string_view)>& take);

}  // namespace os
