// What a program may learn about jobs and their output, and do to them. A user reaches only his own; the owner, all.
#pragma once

#include "os/services/types.h"

namespace os {

enum class JobKind : std::uint8_t { Job, StartedTask, Session };
enum class Phase : std::uint8_t { Input = 1, Executing, Output, LastNumber };

// Also part of the stored form.
struct JobInfo {
  // JOB00001, STC00002 or TSU00003
  std::string id() const {
    return join({std::string_view("JOBSTCTSU").substr(3 * static_cast<unsigned>(kind), 3), decimal(number, 5)});
  }

  Phase phase = Phase::Input;
  JobKind kind = JobKind::Job;
  char job_class = 'A';
  std::uint8_t priority = 8;
  std::uint32_t number = 0;
  Name<8> name = {}, user = {};
  Name<12> result = {};  // CC 0004, ABEND S0C4, JCLERROR or CANCELLED, once it has ended.
  bool held = false;
  bool has_held_output = false;
};
static_assert(sizeof(JobInfo) == 40);

// Also the stored form. Each record of the file starts with an ASA control character.
struct OutputFile {
  std::uint16_t id = 0;
  char output_class = 'A';
  bool held = false;
  std::uint32_t lines = 0;
  std::uint32_t resume_line = 0;  // How many lines a reader has marked as seen.
  std::uint32_t copies = 1;
  Name<8> step = {}, procedure_step = {}, ddname = {};
};
static_assert(sizeof(OutputFile) == 40);

// The jobs that come through an internal reader of this ddname have their output held, unless it is for the punch or
// has HOLD=NO, and their end is told to their user if NOTIFY names no one. The workbench submits this way.
inline constexpr std::string_view holding_reader = "HWSHOLD";

// A job is submitted by writing its cards to a SYSOUT allocation with `internal_reader`. This gives the jobs that have
// come so since the last call, the latest 1,000 at most; the last of a file is accepted when it is closed.
std::vector<JobInfo> submitted_jobs();
// In order of arrival.
std::vector<JobInfo> list_jobs();
// Cause::Invalid if it has ended and `purge` is not given.
Result<> cancel_job(std::uint32_t number, bool purge);

// Of a job that has ended.
Result<std::vector<OutputFile>> list_output(std::uint32_t number);
Result<File> open_output(std::uint32_t number, std::uint16_t id);
// Takes the class, `held` and `resume_line`. A file that is not held goes to the printer or punch.
Result<> change_output(std::uint32_t number, const OutputFile& file);
// The job is purged with its last file.
Result<> delete_output(std::uint32_t number, std::uint16_t id);

}  // namespace os
