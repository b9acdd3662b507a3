// OUTPUT and its subcommands.
#include <algorithm>
#include <functional>

#include "os/tso/exits/job_exit.h"
#include "os/tso/job_commands.h"
#include "os/tso/line_files.h"

namespace os::tso {
namespace {

enum Group : std::uint8_t { start_group = 1, pause_group, keep_group, hold_group };

// After an interruption, so many lines are shown again.
constexpr std::uint32_t lines_repeated = 10;
constexpr Form target_form = form::data_set(allow::member).of_type("OUTLIST");

constexpr Operand pacing[] = {
    keyword("BEGIN", "An interrupted data set is shown from its start.").in(start_group),
    keyword("HERE", "It goes on from about where it was interrupted. This is the default of OUTPUT.").in(start_group),
    keyword("NEXT", "It is passed over, and deleted unless KEEP is given. This is the default of CONTINUE.")
        .in(start_group),
    keyword("PAUSE", "Stops after each data set, for Enter or a subcommand: CONTINUE, END, HELP or SAVE.")
        .in(pause_group),
    keyword("NOPAUSE", "Does not stop. This is the default.").in(pause_group)};

constexpr Operand output_syntax[] = {
    positional("JOB NAME", job_list_form, job_list_help),
    keyword("CLASS", form::word(1).list(), "Only the held output of these classes, in this order."),
    keyword("PRINT", form::data_set(allow::member | allow::asterisk).of_type("OUTLIST").or_none(),
            "Where the output goes: a data set, or * for the terminal. This is the default unless DELETE, NEWCLASS, "
            "DEST, HOLD or NOHOLD is given."),
    all_of(pacing),
    keyword("KEEP", "The output stays on the spool after it is shown, and is printed unless HOLD is given.")
        .in(keep_group),
    keyword("NOKEEP", "It is deleted once it has been shown. This is the default.").in(keep_group),
    keyword("HOLD", "It stays held.").in(hold_group),
    keyword("NOHOLD", "It is released for the printer.").in(hold_group),
    keyword("DELETE", "It is deleted without being shown.").not_with("PRINT KEEP HOLD NOHOLD NEWCLASS DEST"),
    keyword("NEWCLASS", form::word(1), "It gets this class."),
    keyword("DEST", form::word(8), "LOCAL releases it. There is no other station.")};

struct Item {
  std::uint32_t job;
  OutputFile file;
};

// A data set that takes listings, with their control characters if it has a place for them.
class ListingCopy {
 public:
  Result<> open(const Value& name) {
    Allocation model;
    model.attributes = {Organization::Unknown, recfm::fixed | recfm::blocked | recfm::asa, 132, 3036};
    return writer_.open(name, model);
  }

  Result<> add(std::string_view record) {
    const bool has_control = writer_.attributes().format & recfm::asa;
    const std::size_t width = std::max(2U, longest_record(writer_.attributes())) - has_control;
    auto control = record.substr(0, has_control), text = record.substr(1);
    do {
      TRY(writer_.write(join({std::exchange(control, std::string_view(" ", has_control)), text.substr(0, width)})));
      text.remove_prefix(std::min(width, text.size()));
    } while (!text.empty());
    return Done{};
  }

  Result<> close() { return writer_.close(); }

 private:
  LineWriter writer_;
};

// Passes the lines from `line` on, and leaves that at the first that was not taken.
Result<> read_lines(const Item& item, std::uint32_t& line, const std::function<Result<>(std::string_view)>& take) {
  auto file = open_output(item.job, item.file.id);
  if (!file) return file.error();
  Result<> outcome = Done{};
  for (std::uint32_t number = 0; outcome; ++number) {
    auto record = read_record(*file);
    outcome = !record ? record.error() : number < line ? Done{} : take(*record);
    if (outcome) line = std::max(line, number + 1);
  }
  discard(*file);
  return outcome.at_end() ? Done{} : outcome;
}

class Viewer;
Result<ReturnCode> resume(Viewer& viewer, const Operands& operands);
Result<ReturnCode> end(Viewer& viewer, const Operands& operands);
Result<ReturnCode> save(Viewer& viewer, const Operands& operands);

constexpr Operand save_syntax[] = {positional("DATA SET NAME", target_form, "It is made if need be, as for PRINT.")};
const Command continue_subcommand{"CONTINUE", "C", "Goes on with the output.", pacing, run_in<Viewer, resume>};
const Command end_subcommand{"END", {}, "Ends OUTPUT. What has not been shown stays held.", {}, run_in<Viewer, end>};
const Command save_subcommand{"SAVE", "S", "Copies the data set that was just shown.", save_syntax,
                              run_in<Viewer, save>};
constexpr const Command* subcommands[] = {&continue_subcommand, &end_subcommand, &help_command, &save_subcommand};

class Viewer final : public Mode {
 public:
  Viewer(Monitor& monitor, const Operands& operands)
      : Mode(monitor, "OUTPUT", subcommands), pauses(operands.has("PAUSE")), operands_(operands) {
    owner = &output_command;
  }

  Result<> show(std::vector<Item>& items) {
    const auto& target = operands_.value("PRINT");
    if (!target.text.empty() && target.text != "*") TRY(copy_.emplace().open(target));
    Result<> outcome = Done{};
    std::size_t done = 0;
    while (done < items.size() && !stopped && (outcome = show(items[done]))) done += finished_;
    // Nothing is deleted before its copy is safe.
    if (copy_) TRY(outcome ? copy_->close() : outcome);
    for (std::size_t index = 0; index < done; ++index) TRY(dispose(items[index], operands_.has("KEEP")));
    if (done < items.size() && !finished_) TRY(change_output(items[done].job, items[done].file));
    return outcome;
  }

  Result<> dispose(Item& item, bool keep) const {
    if (!keep) return delete_output(item.job, item.file.id);
    if (operands_.has("NEWCLASS")) item.file.output_class = operands_.text("NEWCLASS")[0];
    item.file.held = operands_.has("HOLD");
    item.file.resume_line = 0;
    return change_output(item.job, item.file);
  }

  const Item* current = nullptr;
  std::string_view resumption;  // BEGIN, HERE or NEXT
  bool pauses, stopped = false;

 private:
  Result<> put(std::string_view record) {
    if (copy_) return copy_->add(record);
    if (record[0] == '0' || record[0] == '-') write_line({});
    write_line(record.substr(1));
    return check_attention();
  }

  Result<> show(Item& item) {
    auto& line = item.file.resume_line;
    current = &item;
    finished_ = line != 0 && operands_.has("NEXT");
    if (operands_.has("BEGIN")) line = 0;
    while (!finished_) {
      auto shown = read_lines(item, line, [&](std::string_view record) { return put(record); });
      if (!shown) line -= std::min(line, lines_repeated);
      if (!shown.failed_with(Cause::Attention)) TRY(shown);
      resumption = "NEXT";
      if (!shown || pauses) take_subcommands();
      finished_ = shown ? stopped || resumption != "BEGIN" : !stopped && resumption == "NEXT";
      if (stopped) break;
      if (resumption == "BEGIN") line = 0;
    }
    return Done{};
  }

  void take_subcommands() {
    take_attention();
    stopped = announce = true;
    ended = false;
    run();
  }

  void blank_line() override {
    stopped = false;
    resumption = "HERE";
    ended = true;
  }
  Error unknown_command(std::string_view name) override { return refusal(message::invalid_subcommand, {name}); }

  const Operands& operands_;
  std::optional<ListingCopy> copy_;
  bool finished_ = false;
};

Result<ReturnCode> resume(Viewer& viewer, const Operands& operands) {
  if (!operands.chosen(start_group).empty()) viewer.resumption = operands.chosen(start_group);
  if (!operands.chosen(pause_group).empty()) viewer.pauses = operands.has("PAUSE");
  viewer.stopped = false;
  return end(viewer, operands);
}

Result<ReturnCode> end(Viewer& viewer, const Operands&) {
  viewer.ended = true;
  return 0U;
}

Result<ReturnCode> save(Viewer& viewer, const Operands& operands) {
  ListingCopy copy;
  TRY(copy.open(operands.value("DATA SET NAME")));
  std::uint32_t line = 0;
  TRY(read_lines(*viewer.current, line, [&](std::string_view record) { return copy.add(record); }));
  TRY(copy.close());
  return 0U;
}

// Whether the job had any.
Result<bool> add_held_output(std::vector<Item>& items, const JobInfo& job, const std::vector<Value>& classes) {
  if (job.phase != Phase::Output) return false;
  auto files = list_output(job.number);
  if (!files) return files.error();
  const auto before = items.size();
  for (std::size_t index = 0; index < std::max<std::size_t>(classes.size(), 1); ++index) {
    for (const auto& file : *files) {
      const bool listed = std::ranges::any_of(items, [&](const Item& item) { return item.file.id == file.id; });
      if (file.held && !listed && (classes.empty() || classes[index].text[0] == file.output_class))
        items.push_back({job.number, file});
    }
  }
  return items.size() != before;
}

Result<> check_operands(const Operands& operands) {
  for (std::string_view name : {"CLASS", "NEWCLASS"}) {
    for (const auto& value : operands.list(name)) {
      if (!is_class(value.text[0]))
        return refusal(message::invalid_value, {name, value.text, "A CLASS IS A LETTER OR A DIGIT"});
    }
  }
  if (operands.has("DEST") && !is_local_destination(operands.text("DEST")))
    return refusal(message::unsupported_because, {"DEST " + operands.text("DEST"), "THERE IS NO SUCH STATION"});
  return Done{};
}

Result<ReturnCode> output(Mode& mode, const Operands& operands) {
  TRY(check_operands(operands));
  const bool changes = operands.has("NEWCLASS") || operands.has("DEST") || !operands.chosen(hold_group).empty();
  const bool shows = operands.has("PRINT") || operands.has("KEEP") || (!changes && !operands.has("DELETE"));
  if (shows && changes && !operands.has("KEEP"))
    return refusal(message::missing, {"KEEP, SINCE OUTPUT THAT IS SHOWN IS OTHERWISE DELETED"});
  if (!shows && (!operands.chosen(start_group).empty() || operands.has("PAUSE")))
    return refusal(message::missing, {"PRINT"});
  auto names = approved_jobs(mode, JobCommand::Output, operands);
  if (!names) return names.error();
  ReturnCode code = names->size() == operands.list("JOB NAME").size() ? 0 : failure;
  std::vector<Item> items;
  for (const auto& name : *names) {
    auto jobs = jobs_named(name);
    bool found = false;
    for (const auto& job : jobs ? *jobs : std::vector<JobInfo>()) {
      auto added = add_held_output(items, job, operands.list("CLASS"));
      // Another session may have purged the job meanwhile.
      if (!added.failed_with(Cause::NotFound)) TRY(added);
      found |= added && *added;
    }
    if (found) continue;
    mode.report(jobs ? refusal(message::no_held_output, {name}) : jobs.error());
    code = failure;
  }
  Viewer viewer(mode.monitor, operands);
  if (shows && !items.empty()) TRY(viewer.show(items));
  for (std::size_t index = 0; index < items.size() && !shows; ++index) TRY(viewer.dispose(items[index], changes));
  return code;
}

}  // namespace

const Command output_command{"OUTPUT", "OUT", "Shows, saves, releases or deletes the held output of jobs.",
                             output_syntax, run_in<Mode, output>};

}  // namespace os::tso
