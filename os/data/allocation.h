// The one allocation service behind DD statements and ALLOCATE: an address space's ddnames.
#pragma once

#include "os/data/records.h"

namespace os {

class AddressSpace;

inline constexpr std::string_view owner_id = "IBMUSER";

// The owner may do anything; other users their own prefix; everyone may read SYS1 except SYS1.UADS.
Result<> authorize(std::string_view user, std::string_view dsname, Access access);

// The spool files of a running job.
class JobFiles {
 public:
  virtual OpenFile open_in_stream(const Allocation& dd) = 0;
  virtual OpenFile open_sysout(const Allocation& dd) = 0;

 protected:
  ~JobFiles() = default;
};

class Allocations {
 public:
  struct Entry {
    Allocation request;  // With the names that the system chose.
    DataSet* data_set = nullptr;
    bool created = false;
    std::shared_ptr<int> in_use;  // Shared with the files open on it.
  };

  explicit Allocations(AddressSpace& space);

  Result<Name<8>> allocate(Allocation request);
  Result<> unallocate(std::string_view ddname, Disposition disposition);
  // Applies the normal or abnormal dispositions.
  void free_all(bool abnormal);
  // Undoes the allocations of a step that will not run.
  void roll_back();
  // Deletes new data sets that were passed and never received.
  void end_job();
  Result<> erase(std::string_view dsname, std::string_view member);

  OpenFile open(std::string_view ddname, Access access, std::string_view member, Attributes defaults);
  std::vector<Allocation> list() const;
  std::vector<DataSet*> program_libraries() const;
  DataSet* data_set(std::string_view ddname) const;

  JobFiles* job_files = nullptr;
  std::vector<std::string> messages;  // For a job's listing.

 private:
  std::vector<Entry> entries_of(std::string_view ddname) const;
  Result<> find_or_create(Entry& entry);
  Result<> dispose(const Entry& entry, Disposition disposition);
  template <typename Wanted, typename Choose>
  Result<> free_if(Wanted wanted, Choose disposition);

  AddressSpace& space_;
  std::string temporary_prefix_;
  unsigned next_name_ = 0;
  std::vector<Entry> entries_, passed_;
};

}  // namespace os
