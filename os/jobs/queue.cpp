#include "os/jobs/queue.h"

#include <map>

#include "disks/system_records.h"
#include "os/data/system_files.h"
#include "os/jobs/transmissions.h"
#include "os/jobs/writers.h"
#include "os/nucleus/address_space.h"
#include "os/nucleus/storage.h"

namespace os {
namespace {

constexpr unsigned number_slot = 1, highest_number = 99999;

SlotFile file;
std::list<JobRef> jobs;
std::uint32_t last_number;
Mutex index_lock;

static_assert(sizeof(JobInfo) + sizeof(Classes) + sizeof(JobRecord::deck_number) ==
              offsetof(hw::system_records::JobSlot, deck));

std::uint64_t bit_of(char member) { return std::uint64_t{1} << (class_characters.find(member) & 63); }

Result<std::vector<SpoolFile>> all_files(const Job& job) {
  auto index = read_index(job);
  if (!index) return index.error();
  std::vector<SpoolFile> files{job.deck, job.index};
  for (const auto& output : index->files) files.push_back(output.id);
  return files;
}

void append(const JobRef& job) { job->place = jobs.insert(jobs.end(), job); }

Result<> remove(const JobRef& job) {
  if (job->slot == 0) return Done{};
  auto files = all_files(*job);
  TRY(file.remove(job->slot));
  job->slot = 0;
  if (files) job->garbage.insert(job->garbage.end(), files->begin(), files->end());
  job->tell_watcher();
  jobs.erase(job->place);
  return Done{};
}

Result<> replace_index(const JobRef& job, const JobIndex& index) {
  SpoolWriter writer(SpoolWriter::Kind::Index);
  for (const auto& step : index.steps) TRY(writer.write(join({"S", bytes_of(step)})));
  JobRecord record = *job;
  record.ready_output = {};
  record.has_held_output = false;
  for (const auto& output : index.files) {
    TRY(writer.write(join({"F", bytes_of(output)})));
    if (!output.held) record.ready_output.add(output.output_class);
    record.has_held_output |= output.held;
  }
  auto written = writer.finish();
  if (!written) return written.error();
  record.index = *written;
  record.phase = Phase::Output;
  TRY(file.put(job->slot, bytes_of(record)));
  job->garbage.push_back(job->index);
  // The operator may have changed its other fields meanwhile.
  job->index = record.index;
  job->phase = record.phase;
  job->ready_output = record.ready_output;
  job->has_held_output = record.has_held_output;
  if (!job->awaited()) wake_writers();
  return Done{};
}

}  // namespace

std::optional<Classes> Classes::parse(std::string_view text) {
  if (text == "*") return all();
  if (text.empty() || text.find_first_not_of(class_characters) != text.npos) return {};
  Classes classes;
  for (char member : text) classes.add(member);
  return classes;
}

bool Classes::has(char member) const { return bits & bit_of(member); }
void Classes::add(char member) { bits |= bit_of(member); }

std::string Classes::text() const {
  std::string members;
  for (char member : class_characters) members.append(has(member), member);
  return members == class_characters ? "*" : members;
}

void JobRecord::take_order(const JobOrder& order) {
  const auto before = std::exchange(terms, order.terms);
  terms.starts_with_logon = before.starts_with_logon;
  terms.accepted = before.accepted;
  job_class = order.job_class;
  priority = order.priority;
  restart_after_crash = order.rerun;
}

Job::~Job() {
  for (SpoolFile spool_file : garbage) free_spool_file(spool_file);
}

void Job::tell_watcher(std::string notice) const {
  if (!awaited()) return;
  constexpr std::size_t most_waiting = 1000;
  if (!notice.empty() && watcher->notices.size() < most_waiting) watcher->notices.push_back(std::move(notice));
  wake(watcher->event);
}

const std::list<JobRef>& job_queue() { return jobs; }

JobRef find_job(std::uint32_t number) {
  for (const auto& job : jobs) {
    if (job->number == number) return job;
  }
  return {};
}

JobRef job_of(const AddressSpace& space) {
  for (const auto& job : jobs) {
    if (job->space == &space) return job;
  }
  return {};
}

bool may_reach(const AddressSpace& space, const Job& job) {
  return space.user == owner_id || (space.authority.jobs && job.user.view() == space.user);
}

// Only after the numbers have wrapped can one be taken.
std::uint32_t take_job_number() {
  do {
    last_number = last_number % highest_number + 1;
  } while (!jobs.empty() && (last_number <= jobs.back()->number || last_number <= jobs.front()->number) &&
           find_job(last_number));
  return last_number;
}

Result<> open_job_queue() {
  std::multimap<std::uint32_t, JobRef> in_order;
  bool has_number = false;
  keep_transmissions_in(file);
  TRY(file.open("SYS1.HASPCKPT", "HALFWORD SPOOL 2", [&](unsigned slot, std::string_view bytes) -> Result<> {
    if (is_transmission(bytes)) return recover_transmission(slot, bytes);
    const auto job = std::make_shared<Job>(from_bytes<JobRecord>(bytes));
    last_number = std::max(last_number, job->number);
    has_number |= job->phase == Phase::LastNumber;
    if (job->phase == Phase::LastNumber) return Done{};
    auto files = all_files(*job);
    if (!files) return files.error();
    for (SpoolFile spool_file : *files) TRY(recover_spool_file(spool_file));
    job->slot = slot;
    in_order.emplace(job->number, job);
    return Done{};
  }));
  for (auto& [number, job] : in_order) append(job);
  if (!has_number) TRY(file.add(bytes_of(Phase::LastNumber)));
  return Done{};
}

Result<> save_job_number() {
  JobRecord record;
  record.phase = Phase::LastNumber;
  record.number = last_number;
  return file.put(number_slot, bytes_of(record));
}

Result<JobRef> enqueue(JobRecord record) {
  if (file.free_slots() == 0 || storage_is_short()) return Error{Cause::NoSpace, "THE JOB QUEUE IS FULL"};
  record.number = take_job_number();
  if (record.deck_number == 0) record.deck_number = record.number;
  auto slot = file.add(bytes_of(record));
  if (!slot) return slot.error();
  auto job = std::make_shared<Job>(record);
  job->slot = *slot;
  append(job);
  return job;
}

Result<> checkpoint(Job& job) {
  Lock lock(index_lock);
  return job.slot == 0 ? Done{} : file.put(job.slot, bytes_of<JobRecord>(job));
}

Result<> purge(const JobRef& job) {
  Lock lock(index_lock);
  return remove(job);
}

Result<JobIndex> read_index(const Job& job) {
  JobIndex index;
  SpoolReader reader(job.index);
  for (auto record = reader.read(); !record.at_end(); record = reader.read()) {
    if (!record) return record.error();
    const auto bytes = std::string_view(*record).substr(1);
    if (record->starts_with('S')) index.steps.push_back(from_bytes<StepResult>(bytes));
    if (record->starts_with('F')) index.files.push_back(from_bytes<OutputFile>(bytes));
  }
  return index;
}

Result<> store_index(const JobRef& job, const JobIndex& index) {
  Lock lock(index_lock);
  return index.files.empty() ? remove(job) : replace_index(job, index);
}

Result<> change_files(const JobRef& job, const std::function<bool(OutputFile&)>& change) {
  Lock lock(index_lock);
  auto index = job->slot == 0 ? Error{Cause::NotFound, job->id() + " HAS BEEN PURGED"} : read_index(*job);
  if (!index) return index.error();
  std::vector<SpoolFile> dropped;
  std::vector<OutputFile> kept;
  for (auto& output : index->files) change(output) ? kept.push_back(output) : dropped.push_back(output.id);
  if (kept.empty()) return remove(job);
  TRY(replace_index(job, {index->steps, kept}));
  job->garbage.insert(job->garbage.end(), dropped.begin(), dropped.end());
  // The queue and the caller alone hold it, so no one is reading.
  if (job.use_count() == 2) {
    for (SpoolFile spool_file : std::exchange(job->garbage, {})) free_spool_file(spool_file);
  }
  return Done{};
}

Result<> for_each_line(const OutputFile& output, const std::function<Result<>(std::string_view)>& take) {
  SpoolReader reader(output.id);
  for (auto line = reader.read(); !line.at_end(); line = reader.read()) {
    if (!line) return line.error();
    TRY(take(*line));
  }
  return Done{};
}

}  // namespace os
