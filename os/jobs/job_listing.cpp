#include "os/jobs/job_listing.h"

#include "os/nucleus/clock.h"
#include "os/nucleus/console.h"

namespace os {

JobListing::JobListing(const Job& job) : job_(job) {
  add(log_, right_aligned("J E S 2   J O B   L O G", 70));
  add(log_, {});
}

void JobListing::add(SpoolWriter& file, std::string_view line) { (void)file.write(join({" ", line})); }

void JobListing::note(std::string_view line) { add(log_, join({time_text(), " ", job_.id(), " ", line})); }

void JobListing::log(std::string line) {
  note(line);
  tell_operator(std::move(line));
}

void JobListing::add_message(std::string line) {
  if (line != last_message_ || !line.starts_with("IEC")) add(messages_, line);
  last_message_ = std::move(line);
}

void JobListing::add_disposition(std::string line) {
  if (lists_dispositions || line.starts_with("IEF283I") || line.starts_with("IEF287I")) add_message(std::move(line));
}

void JobListing::add_notice(const std::string& line) {
  note(line);
  job_.tell_watcher(line);
}

Result<> JobListing::finish(std::vector<OutputFile>& files, SpaceSpoolFiles& spool_files, std::uint32_t cards,
                            std::uint32_t elapsed_seconds) {
  const auto others = spool_files.take_files();
  std::uint32_t printed = 0, punched = 0;
  for (const auto& file : others) (file.output_class == punch_class ? punched : printed) += file.lines;
  add(log_, {});
  add(log_, "------ JES2 JOB STATISTICS ------");
  const auto statistic = [&](std::string_view value, std::string_view what) {
    add(log_, right_aligned(value, 10).append(what));
  };
  statistic(date_text(date_time().date()), " JOB EXECUTION DATE");
  statistic(decimal(cards), " CARDS READ");
  statistic(decimal(printed), " SYSOUT PRINT RECORDS");
  statistic(decimal(punched), " SYSOUT PUNCH RECORDS");
  statistic(join({decimal(elapsed_seconds / 60), ".", decimal(elapsed_seconds % 60 * 100 / 60, 2)}),
            " MINUTES EXECUTION TIME");

  Result<> outcome = Done{};
  spool_files.step = spool_files.procedure_step = {};
  for (auto [writer, ddname] : {std::pair{&log_, "JESMSGLG"}, {&jcl_, "JESJCL"}, {&messages_, "JESYSMSG"}}) {
    if (writer->records() == 0) continue;
    add(*writer, {});
    Allocation dd;
    dd.ddname = std::string_view(ddname);
    const auto lines = writer->records();
    auto file = writer->finish();
    if (file) files.push_back(spool_files.describe(*file, lines, dd));
    if (!file) outcome = file.error();
  }
  files.insert(files.end(), others.begin(), others.end());
  return outcome;
}

std::string cpu_time_text(std::uint64_t clock_units) {
  const auto hundredths = static_cast<std::uint32_t>(clock_units / (10 * clock_millisecond));
  return join({"CPU ", right_aligned(hundredths / 6000, 4), "MIN ", decimal(hundredths / 100 % 60, 2), ".",
               decimal(hundredths % 100, 2), "SEC"});
}

std::string start_time_text() {
  const auto now = date_time();
  return join(
      {decimal(now.year % 100, 2), decimal(now.day_of_year, 3), ".", decimal(now.hour, 2), decimal(now.minute, 2)});
}

}  // namespace os
