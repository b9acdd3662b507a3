#include "os/edit/workfile.h"

namespace os::edit {
namespace {

// The records are one stream of entries, each followed by its text. Every checkpoint starts with the subject.
struct Entry {
  char kind;  // That of a change, or `subject_kind`.
  std::uint8_t unused;
  std::uint16_t length;
  std::uint32_t index, number;
};
static_assert(sizeof(Entry) == 12);

constexpr char subject_kind = 'S';
constexpr unsigned most_workfiles = 4, record_bytes = 4080;
// Beyond these, copying the lines afresh is the better way. A checkpoint counts as at least a record.
constexpr std::size_t most_pending = 1 << 16, most_appended = 1 << 19;
constexpr Attributes attributes{Organization::Sequential, recfm::variable, record_bytes + 4, record_bytes + 8};

tso::Value workfile_name(unsigned number) {
  tso::Value name;
  name.text = join({session_info().user.view(), ".EDITUTL", decimal(number)});
  return name;
}

void add_entry(std::string& stream, char kind, std::uint32_t index, Line line) {
  stream.append(bytes_of(Entry{kind, 0, static_cast<std::uint16_t>(line.text.size()), index, line.number}))
      .append(line.text);
}

Result<> drain(std::string& stream, tso::OpenFile& file, std::size_t least) {
  for (; stream.size() >= least; stream.erase(0, record_bytes))
    TRY(file.write(std::string_view(stream).substr(0, record_bytes)));
  return Done{};
}

class EntryReader {
 public:
  // The text lasts until the next call.
  Result<> next(Entry& entry, std::string_view& text) {
    auto head = take(sizeof entry);
    if (!head) return head.error();
    entry = from_bytes<Entry>(*head);
    auto rest = take(entry.length);
    if (!rest) return rest.error();
    text = *rest;
    return Done{};
  }

  tso::OpenFile file;

 private:
  Result<std::string_view> take(std::size_t length) {
    while (stream_.size() - used_ < length) {
      auto record = file.read();
      if (!record) return record.error();
      stream_.erase(0, std::exchange(used_, 0)).append(*record);
    }
    return std::string_view(stream_).substr(std::exchange(used_, used_ + length), length);
  }

  std::string stream_;
  std::size_t used_ = 0;
};

bool is_sound(const Layout& layout) {
  const auto end = layout.field.start + layout.field.length;
  return layout.attributes.block_size != 0 && layout.field.length <= 8 && layout.field.start <= end &&
         end <= longest_record(layout.attributes);
}

}  // namespace

tso::Value Subject::name() const {
  tso::Value value;
  value.text = dsname.view();
  value.member = member.view();
  return value;
}

// Those of sessions that are still editing are held, so they do not open.
std::vector<Workfile::Kept> Workfile::kept() {
  std::vector<Kept> found;
  for (unsigned number = 1; number <= most_workfiles; ++number) {
    const auto name = workfile_name(number);
    EntryReader reader;
    Entry entry{};
    std::string_view text;
    if (find_entry(name.text) && reader.file.open(name, Access::Read) && reader.next(entry, text) &&
        entry.kind == subject_kind && text.size() == sizeof(Subject))
      found.push_back({name.text, from_bytes<Subject>(text)});
  }
  return found;
}

Result<> Workfile::recover(const Kept& kept) {
  name_.text = kept.dsname;
  TRY(data_set_.emplace().hold(name_, Status::Old));
  EntryReader reader;
  TRY(reader.file.open(data_set_->ddname(), Access::Read));
  Entry entry{};
  for (std::string_view text;;) {
    if (auto read = reader.next(entry, text); !read) return read.at_end() ? Done{} : read;
    const Change change{static_cast<Change::Kind>(entry.kind), entry.index, {entry.number, text}};
    const bool inserts = change.kind == Change::Kind::Insert;
    if (entry.kind == subject_kind) document_.layout = from_bytes<Subject>(text).layout;
    if (entry.kind == subject_kind
            ? !is_sound(document_.layout)
            : entry.index >= document_.lines.size() + inserts || text.size() > Buffer::longest_line ||
                  (!inserts && change.kind != Change::Kind::Replace && change.kind != Change::Kind::Erase))
      return tso::refusal("THE WORKFILE % IS DAMAGED", {kept.dsname});
    if (entry.kind != subject_kind && !document_.lines.apply(change)) return Document::full();
  }
}

void Workfile::changing(const Change& change) {
  outdated_ = outdated_ || pending_.size() > most_pending;
  if (!outdated_) add_entry(pending_, static_cast<char>(change.kind), change.index, change.line);
}

Result<> Workfile::create() {
  auto model = space_for(document_, attributes);
  model.secondary = std::max<std::uint32_t>(model.secondary, most_appended / record_bytes);
  for (unsigned number = 1; number <= most_workfiles; ++number) {
    name_ = workfile_name(number);
    // An empty one is from a crash before its first checkpoint. One that is in use is not erased.
    if (find_entry(name_.text) && (checksum_of(name_) != 0 || !erase(name_.text))) continue;
    auto created = data_set_.emplace().create(name_, model);
    if (created) data_set_->keep();
    if (!created) data_set_.reset();
    return created;
  }
  return tso::refusal("THE WORKFILES % TO % ARE ALL TAKEN", {workfile_name(1).text, name_.text});
}

Result<> Workfile::write(Access access, const Subject& subject) {
  tso::OpenFile file;
  TRY(file.open(data_set_->ddname(), access));
  std::string stream;
  add_entry(stream, subject_kind, 0, {0, bytes_of(subject)});
  if (access == Access::Extend) stream += pending_;
  appended_ = access == Access::Extend ? appended_ + std::max<std::size_t>(stream.size(), record_bytes) : 0;
  for (std::uint32_t index = 0; access == Access::Write && index < document_.lines.size(); ++index) {
    add_entry(stream, static_cast<char>(Change::Kind::Insert), index, document_.lines[index]);
    TRY(drain(stream, file, record_bytes));
  }
  TRY(drain(stream, file, 1));
  return file.close();
}

Result<> Workfile::checkpoint(Subject subject) {
  if (!data_set_) TRY(create());
  subject.layout = document_.layout;
  auto written = write(outdated_ || appended_ > most_appended ? Access::Write : Access::Extend, subject);
  outdated_ = !written;
  pending_.clear();
  return written;
}

void Workfile::remove() {
  outdated_ = true;
  if (!data_set_) return;
  data_set_.reset();
  (void)erase(name_.text);
}

}  // namespace os::edit
