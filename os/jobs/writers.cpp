#include "os/jobs/writers.h"

#include <algorithm>

#include "os/jcl/scanner.h"
#include "os/nucleus/console.h"
#include "os/nucleus/io.h"

namespace os {
namespace {

using jcl::card_columns;

constexpr std::uint8_t write_only = 0x01, print_and_space = 0x09, skip_to_new_page = 0x8B, space_one = 0x0B,
                       space_two = 0x13;
constexpr std::size_t print_columns = 132, commands_at_once = 64;

std::list<Writer> all;

// Gathers lines into channel programs. A line wider than the device is folded.
class Output {
 public:
  explicit Output(const Writer& writer) : writer_(writer) {}

  Result<> add(std::string_view line) {
    const char control = writer_.is_punch() ? ' ' : line[0];
    if (control == '+' && !commands_.empty() && commands_.back().first == print_and_space)
      commands_.back().first = write_only;
    if (commands_.size() >= commands_at_once) TRY(flush());
    if (control == '1' || control == '0' || control == '-')
      commands_.emplace_back(control == '1' ? skip_to_new_page : control == '0' ? space_one : space_two, " ");
    const auto text = padded(line.substr(1), writer_.is_punch() ? card_columns : 1);
    const auto width = writer_.is_punch() ? card_columns : print_columns;
    for (std::size_t at = 0; at < text.size(); at += width)
      commands_.emplace_back(writer_.is_punch() ? write_only : print_and_space, text.substr(at, width));
    return Done{};
  }

  Result<> flush() {
    if (commands_.empty()) return Done{};
    ChannelProgram program(commands_.size());
    for (const auto& [command, text] : commands_) program.add(make_ccw(command, text.data(), text.size()));
    const auto ending = execute(device_at(writer_.address), program);
    commands_.clear();
    if (ending.failed()) return Error{Cause::Device, "SENSE " + hexadecimal(ending.sense, 4)};
    return writer_.skip_job ? Result<>(end_of_data()) : Done{};
  }

 private:
  const Writer& writer_;
  std::vector<std::pair<std::uint8_t, std::string>> commands_;
};

Result<> write_files(const Writer& writer, const Job& job, const std::vector<OutputFile>& files) {
  Output output(writer);
  const auto banner = join({job.id(), "  ", job.name.padded(), "  ", job.result.view(), "  ****"});
  if (!writer.is_punch()) TRY(output.add("1****  START  " + banner));
  for (const auto& file : files) {
    for (unsigned copy = 0; copy < file.copies; ++copy) {
      bool new_page = !file.step.empty() || copy != 0;
      TRY(for_each_line(file, [&](std::string_view line) {
        return std::exchange(new_page, false) ? output.add(join({"1", line.substr(1)})) : output.add(line);
      }));
    }
  }
  if (!writer.is_punch()) TRY(output.add("0****   END   " + banner));
  return output.flush();
}

Result<> write_job(Writer& writer, const JobRef& job) {
  auto index = read_index(*job);
  if (!index) return index.error();
  auto& files = index->files;
  std::erase_if(files, [&](const OutputFile& file) { return file.held || !writer.classes.has(file.output_class); });
  tell_operator(join({job->tag("$HASP150"), "ON ", writer.name}));
  if (auto written = write_files(writer, *job, files); !written.at_end()) TRY(written);
  if (job->slot == 0) return Done{};
  TRY(change_files(job, [&](OutputFile& file) { return std::ranges::count(files, file.id, &OutputFile::id) == 0; }));
  if (job->slot == 0) tell_operator(job->tag("$HASP250") + "IS PURGED");
  return Done{};
}

JobRef next_job(const Writer& writer) {
  if (writer.drained) return {};
  const JobRef* best = nullptr;
  for (const auto& job : job_queue()) {
    if (job->phase != Phase::Output || !(job->ready_output.bits & writer.classes.bits) || job->held || job->awaited())
      continue;
    if ((!best || job->priority > (*best)->priority) && std::ranges::count(all, job, &Writer::job) == 0) best = &job;
  }
  return best ? *best : nullptr;
}

void run(Writer& writer) {
  for (;;) {
    if (!(writer.job = next_job(writer))) {
      wake(&writer);
      sleep(&all);
      continue;
    }
    writer.skip_job = false;
    if (auto outcome = write_job(writer, writer.job); !outcome) {
      tell_operator(join({"HWS109E ", writer.name, " IS DRAINED, AND OUTPUT WAITS FOR $S ", writer.short_name, ": ",
                          outcome.error().text}));
      writer.drained = true;
    }
    // Another writer may have passed the job over meanwhile.
    writer.job = nullptr;
    wake_writers();
  }
}

}  // namespace

std::list<Writer>& writers() { return all; }

void start_writers() {
  Classes punched;
  punched.add(punch_class);
  const Classes printed{~punched.bits};
  for (const Writer& writer :
       {Writer{"PRINTER1", "PRT1", 0x00E, printed, false}, Writer{"PRINTER2", "PRT2", 0x00F, printed, true},
        Writer{"PUNCH1", "PUN1", 0x00D, punched, false}}) {
    if (exists(writer.address)) spawn([&started = all.emplace_back(writer)] { run(started); });
  }
}

void wake_writers() { wake(&all); }

void await_writers() {
  for (auto writer = all.begin(); writer != all.end();) {
    if (!writer->job && !next_job(*writer)) {
      ++writer;
      continue;
    }
    sleep(&*writer);
    writer = all.begin();
  }
}

}  // namespace os
