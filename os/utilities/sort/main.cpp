// SORT: sorts, merges or copies records, and selects and sums them on the way.
#include "cpu/arch/big_endian.h"
#include "os/utilities/shared/utility.h"
#include "os/utilities/sort/control.h"
#include "os/utilities/sort/sorter.h"

namespace os {
namespace {

using Work = SortControl::Work;

constexpr unsigned descriptor_size = 4;

// What the control statements imply for every record.
struct Job : SortControl {
  explicit Job(SortControl control) : SortControl(std::move(control)) {
    for (const auto& field : keys) {
      key_bytes += key_length(field);
      fields_end = std::max(fields_end, field.end());
    }
    if (condition) fields_end = std::max(fields_end, condition->end());
    if (sums) {
      for (const auto& field : *sums) sums_end = std::max(sums_end, field.end());
    }
  }

  unsigned prefix() const { return input.is(recfm::fixed) ? 0 : descriptor_size; }

  unsigned key_bytes = 0, fields_end = 0, sums_end = 0;
  std::uint32_t read = 0, accepted = 0;
};

// The chosen records of an input, each behind its key, and with a descriptor word if its length varies.
class Reader final : public Sequence {
 public:
  explicit Reader(Job& job) : job_(job) {}

  Result<> open(std::string_view ddname, bool first) {
    ddname_ = ddname;
    TRY(input_.open(ddname, {}, job_.input));
    const auto attributes = merged(input_.file.attributes, card_attributes);
    if (!attributes.is(job_.input.format & recfm::kind) && job_.input.format != 0)
      return problem({"IER043A - THE RECFM OF ", ddname, " DOES NOT AGREE WITH RECORD OR THE OTHER INPUTS"});
    if (first || attributes.record_length > job_.input.record_length) job_.input = attributes;
    const unsigned end = std::max(job_.fields_end, job_.sums_end);
    if (end > longest_record(attributes) + job_.prefix() && !attributes.is(recfm::undefined))
      return problem({"IER027A - A FIELD ENDS AT ", decimal(end), ", BEYOND THE RECORDS OF ", ddname});
    return Done{};
  }

  bool next() override {
    while (job_.accepted < job_.stop_after && input_.next()) {
      if (++job_.read <= job_.skip) continue;
      const auto record = build_item();
      if (failure) return false;
      if (job_.condition && job_.condition->holds(record) == job_.omits) continue;
      char* key = buffer_.data();
      for (const auto& field : job_.keys) key = store_key(field, record, key);
      ++job_.accepted;
      return job_.work != Work::Merge || is_in_order();
    }
    if (auto status = input_.status(); !status) failure = status.error();
    input_.close();
    return false;
  }

 private:
  // Returns the record, padded to hold every field.
  std::string_view build_item() {
    buffer_.resize(job_.key_bytes);
    if (job_.prefix() != 0) buffer_.append(bytes_of(hw::Be32((input_.record.size() + descriptor_size) << 16)));
    const std::size_t size = buffer_.append(input_.record).size();
    if (size < job_.key_bytes + job_.fields_end) {
      if (!job_.pads_short_records)
        failure = problem({"IER027A - RECORD ", decimal(input_.count), " OF ", ddname_, " IS TOO SHORT FOR A FIELD"});
      buffer_.resize(job_.key_bytes + job_.fields_end);
    }
    item = {buffer_.data(), size};
    return std::string_view(buffer_).substr(job_.key_bytes);
  }

  bool is_in_order() {
    const auto key = item.substr(0, job_.key_bytes);
    if (key < last_key_) failure = problem({"IER068A - OUT OF SEQ ", ddname_, " AT RECORD ", decimal(input_.count)});
    last_key_ = key;
    return !failure;
  }

  Job& job_;
  Input input_;
  std::string ddname_, buffer_, last_key_;
};

class Writer {
 public:
  explicit Writer(const Job& job) : job_(job) {}

  Result<> write_all(Sequence& items) {
    auto attributes = job_.input;
    attributes.organization = Organization::Sequential;
    if (job_.output_length != 0 && job_.output_length != attributes.record_length)
      attributes = {attributes.organization, attributes.format, job_.output_length, 0};
    TRY(output.open("SORTOUT", attributes));
    if (output.file.attributes.is(recfm::fixed) && job_.prefix() == 0) longest_ = output.file.attributes.record_length;
    if (longest_ < attributes.record_length) say({"IER076I - RECORDS ARE CUT TO ", decimal(longest_), " BYTES"});
    while (items.next()) TRY(job_.sums ? summarize(items.item) : write(items.item.substr(job_.key_bytes)));
    if (items.failure) return *items.failure;
    return key_.empty() ? Done{} : write(total_);
  }

  Output output;

 private:
  Result<> write(std::string_view record) { return output.write(record.substr(job_.prefix(), longest_)); }

  bool add(std::string_view record) {
    if (std::min(record.size(), total_.size()) < job_.sums_end) return false;
    trial_ = total_;
    for (const auto& field : *job_.sums) {
      if (add_field(field, trial_, record)) continue;
      if (!std::exchange(overflowed_, true)) say({"IER152I - OVERFLOW DURING SUMMATION"});
      return false;
    }
    total_.swap(trial_);
    return true;
  }

  Result<> summarize(std::string_view item) {
    const auto key = item.substr(0, job_.key_bytes), record = item.substr(job_.key_bytes);
    if (key == key_ && add(record)) return Done{};
    if (!key_.empty()) TRY(write(total_));
    key_ = key;
    total_ = record;
    return Done{};
  }

  const Job& job_;
  std::string key_, total_, trial_;
  std::size_t longest_ = std::string::npos;
  bool overflowed_ = false;
};

Result<std::unique_ptr<Sequence>> open_inputs(Job& job) {
  std::vector<std::string> ddnames;
  if (job.work == Work::Merge) {
    const auto all = allocations();
    for (unsigned number = 0; number < 100; ++number) {
      const auto ddname = "SORTIN" + decimal(number, 2);
      for (const auto& dd : all) {
        if (dd.ddname.padded() == ddname && (ddnames.empty() || ddnames.back() != ddname)) ddnames.push_back(ddname);
      }
    }
  }
  if (ddnames.empty()) ddnames.emplace_back(job.work == Work::Merge ? "SORTIN01" : "SORTIN");
  Sequences inputs;
  for (const auto& ddname : ddnames) {
    auto reader = std::make_unique<Reader>(job);
    TRY(reader->open(ddname, inputs.empty()));
    inputs.push_back(std::move(reader));
  }
  return merge(std::move(inputs), job.key_bytes);
}

Result<> sort(Statement& parm) {
  auto control = read_sort_control(parm);
  TRY(control);
  Job job(std::move(*control));
  if (!allocation_of("SORTOUT")) return problem({"IER063A - SORTOUT DD STATEMENT MISSING"});
  Sorter sorter(job.key_bytes, job.storage);
  auto items = open_inputs(job);
  TRY(items);
  if (job.work == Work::Sort) {
    Sequence& input = **items;
    while (input.next()) TRY(sorter.add(input.item));
    if (input.failure) return *input.failure;
    TRY(items = sorter.sorted());
    say({"IER045I - END SORT PH"});
    say({sorter.runs_written == 0 ? "IER049I - SKIP MERGE PH"
                                  : "IER050I - END MERGE PH, " + decimal(sorter.runs_written) + " RUNS"});
  }
  Writer writer(job);
  TRY(writer.write_all(**items));
  const unsigned in = job.read - std::min(job.read, job.skip), out = writer.output.count;
  if (job.exact_count != job.no_count && job.exact_count != in)
    return problem({"IER047A - RCD CNT OFF, IN ", decimal(in), ", SIZE ", decimal(job.exact_count)});
  TRY(writer.output.close());
  if (in != out) say({"IER055I - INSERT", right_aligned(0, 8), ",DELETE", right_aligned(in - out, 8)});
  say({"IER054I - RCD IN", right_aligned(in, 8), ",OUT", right_aligned(out, 8)});
  say({"IER052I - EOJ"});
  return Done{};
}

}  // namespace

const Utility utility{"SORT/MERGE", "IER007A -", "IER061A -", 16, sort, nullptr, "SYSOUT"};

}  // namespace os
