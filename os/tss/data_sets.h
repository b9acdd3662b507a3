// A task's view of data sets: names, definitions, USERLIB, and reading and writing.
#pragma once

#include "os/edit/storage.h"
#include "os/tso/line_files.h"
#include "os/tss/lines.h"

namespace os::tss {

class Task;

struct DataSet {
  std::string title() const { return member.empty() ? name : join({name, "(", member, ")"}); }
  // As any task of any user could name it.
  std::string full_title() const { return DataSet{"*" + dsname, {}, member}.title(); }
  tso::Value value() const;
  DataSetPlace place() const { return {dsname, volume}; }

  std::string name;  // As the user knows it.
  std::string dsname, member = {};
  std::string ddname = {}, volume = {};  // Of a private one, which is reached through its definition.
};

struct Definition {
  std::string_view ddname() const { return request.ddname.view(); }
  bool on_tape() const { return request.unit.view() == "TAPE"; }

  DataSet data_set;
  Allocation request;  // What allocates it again.
  std::string organization, operands;
  std::uint32_t key_length = 0, key_position = 0;
  bool job_library = false;
};

inline constexpr std::size_t longest_name = 35;
inline constexpr Attributes module_format{Organization::Partitioned, recfm::undefined, 0, 6144};

class DataSets {
 public:
  explicit DataSets(Task& task) : task_(task) {}
  ~DataSets();

  // A name has the userid before it, unless it is shared or follows an asterisk.
  Result<DataSet> named(std::string_view typed, bool with_member = true);
  // It must be cataloged or defined.
  Result<DataSet> existing(std::string_view typed, bool with_member = true);
  bool exists(const DataSet& data_set) const { return !data_set.ddname.empty() || find_entry(data_set.dsname); }
  // The data set of that name, or else those whose names start with it.
  Result<std::vector<DataSet>> matching(std::string_view typed);
  // SYSULIB is always defined.
  Result<Definition> defined(std::string_view ddname);
  Definition* definition_of(std::string_view dsname);
  // It is made when it is first needed.
  Result<DataSet> user_library();
  // The job libraries from the newest on, and USERLIB if there is one.
  std::vector<DataSet> program_libraries() const;
  // VI, VS, VP or PS.
  std::string organization(const DataSet& data_set);
  Result<> check_writable(const DataSet& data_set);
  // Frees its definition, and those concatenated with it stay.
  Result<> release(std::string_view ddname, std::string_view dsname = {});
  // For one that has been erased, or has another name now.
  void forget(const DataSet& data_set);

  Result<Strings> records(const DataSet& data_set, Attributes* attributes = nullptr);
  Result<> load(const DataSet& data_set, LineSet& lines);
  // As load(), but what does not exist yet is empty, and will have the format.
  Result<> load_for_change(const DataSet& data_set, LineSet& lines, Attributes format);
  Result<> save(const DataSet& data_set, LineSet& lines);
  Result<> save(const DataSet& data_set, const Strings& records, Attributes format);
  // For what load_for_change() has read. Another task's changes since then are taken in; failing that, it diverts.
  Result<> save_changes(DataSet& data_set, LineSet& lines);
  bool is_stale(const DataSet& data_set, const LineSet& lines) const;
  // Puts a new data set in the place of one that another task has changed.
  Result<> divert(DataSet& data_set);

  // A member of USERLIB, which is empty if it cannot be read. It lasts until changed() is called.
  const LineSet& library_member(std::string_view member);
  void changed() { members_.clear(); }
  // A member of USERLIB with a KEY=VALUE in each line, behind one with the version. Empty if there is none.
  Result<Table> read_table(std::string_view member);
  Result<> write_table(std::string_view member, const Table& table);

  // What the catalog has no place for, in USERLIB(SYSCAT): SHARE name, READ dsname and KEY dsname.
  const Table& notes();
  // An empty value removes it.
  Result<> note(std::string_view kind, std::string_view name, std::string_view value);
  std::string noted(std::string_view kind, std::string_view name) {
    return std::string(look_up(notes(), join({kind, " ", name})));
  }

  const std::string prefix = join({session_info().user.view(), "."});
  std::vector<Definition> definitions;
  // Those that VT has written since DDVTOUT was defined, with the names that they were given.
  std::vector<std::pair<std::string, Allocation>> tape_files;
  std::string shortened_group;  // Whose newest generation the last renaming has taken out.

 private:
  std::string full_name(std::string_view name);
  DataSet own_library() const { return {"USERLIB", prefix + "USERLIB"}; }

  Task& task_;
  std::map<std::string, LineSet, std::less<>> members_;
  std::optional<Table> notes_;
};

// An allocation of the whole data set.
class Held {
 public:
  Result<> take(const DataSet& data_set);
  std::string_view ddname() const { return own_.empty() ? held_.ddname() : own_; }

 private:
  tso::HeldDataSet held_;
  std::string own_;
};

// A library needs a member, and no other data set has one.
Result<> check_member(const DataSet& data_set, const DataSetInfo& info);
Result<> open_input(tso::OpenFile& file, const DataSet& data_set);
// A data set that is not cataloged is made like the model.
Result<> open_output(Task& task, tso::LineWriter& writer, const DataSet& data_set, Allocation model,
                     Access access = Access::Write);
Allocation model_with(Attributes attributes);

// copying.cpp
// DAnnnnnn.NAME, from which qualifiers are dropped on the left until it fits.
Result<DataSet> generated_name(Task& task, std::string_view letters, std::string_view name);
// Gives back the tracks of replaced members, if the library is nearly full.
void make_room(Task& task, const DataSet& library);
// catalog.cpp
Result<> erase_data_set(Task& task, const DataSet& data_set);
// Under the new name, if there is one.
Result<> catalog_private(Task& task, DataSet data_set, std::string_view new_name);

}  // namespace os::tss
