// A job's own three files: its log, its JCL and the system's messages. A full spool shortens them.
#pragma once

#include "os/jobs/spool_files.h"
#include "os/nucleus/address_space.h"

namespace os {

class JobListing final : public JobLog {
 public:
  explicit JobListing(const Job& job);

  void note(std::string_view line) override;
  // In the log and on the console.
  void log(std::string line);
  void add_jcl(std::string_view line) { add(jcl_, line); }

  void add_message(std::string line) override;
  void add_disposition(std::string line) override;
  void add_notice(const std::string& line) override;

  // Adds the statistics, and puts the three files before the job's others. On an error, `files` has those that are
  // whole.
  Result<> finish(std::vector<OutputFile>& files, SpaceSpoolFiles& spool_files, std::uint32_t cards,
                  std::uint32_t elapsed_seconds);

  bool lists_dispositions = true;

 private:
  static void add(SpoolWriter& file, std::string_view line);

  const Job& job_;
  SpoolWriter log_{SpoolWriter::Kind::Log}, jcl_{SpoolWriter::Kind::Output}, messages_{SpoolWriter::Kind::Log};
  std::string last_message_;
};

// CPU    0MIN 00.05SEC
std::string cpu_time_text(std::uint64_t clock_units);
// 26352.1931
std::string start_time_text();

}  // namespace os
