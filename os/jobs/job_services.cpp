// The services of SVC 240 that os/services/jobs.h describes.
#include <algorithm>

#include "os/jobs/initiators.h"
#include "os/nucleus/service_call.h"

namespace os {
namespace {

class OutputReader final : public RecordFile {
 public:
  OutputReader(JobRef job, SpoolFile file) : job_(std::move(job)), lines_(file) {}

  Result<std::string> read() override { return lines_.read(); }

 private:
  JobRef job_;
  SpoolReader lines_;
};

Answer submitted(const Request& request) {
  std::string list;
  for (const auto& job : std::exchange(request.space.submitted, {})) list += bytes_of(job);
  return list;
}

Answer list_jobs(const Request& request) {
  std::string list;
  for (const auto& job : job_queue()) {
    if (may_reach(request.space, *job)) list += bytes_of<JobInfo>(*job);
  }
  return list;
}

template <Answer (*Operation)(const JobRef&, const Request&)>
Answer on_job(const Request& request) {
  const auto job = find_job(request.number);
  if (!job) return Error{Cause::NotFound, "THERE IS NO JOB " + decimal(request.number)};
  if (!may_reach(request.space, *job)) return Error{Cause::NotAuthorized, "NOT AUTHORIZED FOR " + job->id()};
  return Operation(job, request);
}

Answer cancel(const JobRef& job, const Request& request) {
  return answer(cancel_job_for_program(job, request.as<std::uint8_t>() != 0));
}

Result<std::vector<OutputFile>> files_of(const Job& job) {
  if (job.phase != Phase::Output) return Error{Cause::InUse, job.id() + " HAS NOT ENDED"};
  auto index = read_index(job);
  if (!index) return index.error();
  return index->files;
}

Result<> check_file(const Job& job, std::uint16_t id) {
  auto files = files_of(job);
  if (!files) return files.error();
  if (std::ranges::count(*files, id, &OutputFile::id) == 0)
    return Error{Cause::NotFound, job.id() + " HAS NO SUCH OUTPUT"};
  return Done{};
}

Answer list_output(const JobRef& job, const Request&) { return answer(files_of(*job)); }

Answer open_output(const JobRef& job, const Request& request) {
  const auto id = request.as<OutputFile>().id;
  TRY(check_file(*job, id));
  constexpr Attributes attributes{Organization::Sequential, recfm::variable | recfm::blocked | recfm::asa,
                                  largest_block - 4, largest_block};
  return open_file(request.program, [&]() -> OpenFile { return make_file<OutputReader>(attributes, job, id); });
}

template <bool Keep>
Answer change_output(const JobRef& job, const Request& request) {
  const auto wanted = request.as<OutputFile>();
  TRY(check_file(*job, wanted.id));
  if (!is_class(wanted.output_class)) return Error{Cause::Invalid, "THE OUTPUT CLASS IS INVALID"};
  return answer(change_files(job, [&](OutputFile& file) {
    if (file.id != wanted.id) return true;
    file.output_class = wanted.output_class;
    file.held = wanted.held;
    file.resume_line = wanted.resume_line;
    return Keep;
  }));
}

constexpr ServiceEntry services[] = {{Call::SubmittedJobs, submitted},
                                     {Call::ListJobs, list_jobs},
                                     {Call::CancelJob, on_job<cancel>},
                                     {Call::ListOutput, on_job<list_output>},
                                     {Call::OpenOutput, on_job<open_output>},
                                     {Call::ChangeOutput, on_job<change_output<true>>},
                                     {Call::DeleteOutput, on_job<change_output<false>>}};

}  // namespace

std::span<const ServiceEntry> job_services() { return services; }

}  // namespace os
