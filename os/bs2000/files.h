// Cataloged files, which are ordinary data sets.
#pragma once

#include "os/bs2000/names.h"
#include "os/services/traits.h"
#include "os/tso/files.h"

namespace os::bs2000 {

class Task;

inline constexpr Attributes usual_attributes{Organization::Sequential, recfm::variable | recfm::blocked, 2044, 6144};
inline constexpr Attributes card_attributes{Organization::Sequential, recfm::fixed | recfm::blocked, 80, 3120};
inline constexpr Attributes listing_attributes{Organization::Sequential, recfm::variable | recfm::blocked | recfm::asa,
                                               259, 0};
inline constexpr std::uint32_t page_size = 2048, usual_secondary_tracks = 15;

// The values of these operands, in the order of their codes in Traits.
inline constexpr Text backup_choices = "A|B|C|D|E", audit_choices = "NONE|ALL|SUCC|FAIL",
                      overflow_choices = "CYCLE|REUSE|DELETE|KEEP";
inline constexpr std::uint8_t backup_never = 4, overflow_deletes = 2, overflow_keeps = 3;

// Space is counted in pages.
struct FileInfo {
  bool is_group() const { return entry.kind == EntryKind::Group; }
  bool is_on_tape() const { return entry.device_type == tape_type; }
  bool is_library() const { return label.attributes.organization == Organization::Partitioned; }
  const Traits& traits() const { return protection.traits; }
  Text access_method() const { return !opened ? "NONE" : is_library() ? "PAM" : "SAM"; }
  Text support() const { return is_on_tape() ? "TAPE" : traits().on_private_volume ? "PRDISC" : "PUBLIC"; }
  Text sharing() const { return protection.everyone == Right::None ? "NO" : traits().special ? "SPECIAL" : "YES"; }
  char backup() const { return "ABCDE"[traits().backup % 5]; }
  // RDPASS, WRPASS and EXPASS, as far as it has them.
  std::string passwords() const;
  Date created() const { return opened || is_group() ? entry.created : Date{}; }
  Date expires() const { return entry.expires ? entry.expires : created(); }
  Date accessed() const { return !opened ? Date{} : label.referenced ? label.referenced : entry.created; }

  Path path;
  CatalogEntry entry;
  Protection protection;
  DataSetInfo label = {};
  bool opened = false;
  std::uint32_t pages = 0, pages_used = 0, pages_per_track = 1;
};

Error not_cataloged();
// Pages, rounded up to tracks of a volume of that type.
std::uint32_t tracks_for(std::uint32_t pages, std::uint16_t device_type);

// A fully qualified name, with a relative generation resolved.
Result<Path> path_of(const Task& task, Text text, bool takes_member = false);
// A generation if the name ends as one does.
Path path_in_label(Text dsname);
Result<Pattern> pattern_of(const Task& task, Text text);
Result<FileInfo> look_up(const Path& path);
// In order of name, with each group before its generations.
std::vector<FileInfo> files_fitting(const Pattern& pattern, bool with_generations);
// The oldest first.
std::vector<Path> generations_of(const Path& group);

// Offers the job's passwords until the file may be used so. That holds until the command ends.
Result<> unlock(Task& task, const Path& path, Right needed, Message otherwise = Message::PasswordMissing);
// The same, for a file that also is neither read-only nor retained.
Result<> unlock_for_writing(Task& task, const FileInfo& file);
Result<> share(const Path& path, Right everyone);

// Catalogs an empty file, on a tape if the model has a file number. A generation gets its group's protection.
Result<> create_file(Task& task, const Path& path, Allocation model = {}, Traits traits = {});
// Makes the file if need be, and gives it another organization only while it has never been opened.
Result<FileInfo> file_to_write(Task& task, const Path& path, const Allocation& model = {});
Result<> erase_file(const Path& path, EraseOptions options);

// An allocation that lasts as long as this.
class Ddname {
 public:
  Ddname() = default;
  Ddname(Ddname&& other) noexcept : name_(std::exchange(other.name_, {})) {}
  Ddname& operator=(Ddname&& other) noexcept {
    std::swap(name_, other.name_);
    return *this;
  }
  ~Ddname() { (void)free(); }

  Result<> take(const Allocation& request);
  Result<> take(const Path& path, Status status, Allocation request = {});
  Result<> free(Disposition disposition = Disposition::Default);
  Text view() const { return name_.view(); }

 private:
  Name<8> name_;
};

class FileReader {
 public:
  Result<> open(Task& task, const Path& path, Message without_password = Message::PasswordMissing);
  Result<std::string> read() { return file_.read(); }
  Attributes attributes() const { return file_.attributes(); }

 private:
  Ddname ddname_;
  tso::OpenFile file_;
};

// Replaces the file's data when it is closed, and not before.
class FileWriter {
 public:
  Result<> open(Task& task, const Path& path, const Allocation& model);
  Result<> write(Text record) { return file_.write(record); }
  Result<> close() { return file_.close(); }

 private:
  Ddname ddname_;
  tso::OpenFile file_;
};

// The lines of a procedure or a job, without the numbers that EDIT gives them.
inline constexpr std::size_t most_text = 2000000;
Result<std::vector<std::string>> read_lines(Task& task, const Path& path);

// YYYY-MM-DD, or NONE.
std::string day_text(Date date);
// Also YY-MM-DD, YYMMDD, +n, -n, TODAY and the days around it.
std::optional<Date> parse_day(Text text);

}  // namespace os::bs2000
