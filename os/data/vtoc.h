// A volume's data sets. The VTOC is kept in storage and written through.
#pragma once

#include <functional>

#include "os/data/free_space.h"
#include "os/data/volume.h"
#include "os/nucleus/task.h"
#include "os/services/types.h"

namespace os {

class Vtoc;

struct DataSet {
  explicit DataSet(Vtoc& vtoc);

  std::string_view name() const { return without_trailing_blanks({label.name, sizeof label.name}); }
  Volume& volume() const;
  unsigned tracks() const;
  unsigned tracks_used() const { return label.last_block.track + (label.last_block.record != 0 ? 1U : 0U); }
  // The volume's track for a relative track below tracks().
  unsigned track(unsigned relative) const;
  Attributes attributes() const;
  void set_attributes(Attributes attributes);
  bool partitioned() const { return attributes().organization == Organization::Partitioned; }
  bool in_cylinders() const { return (label.allocation_unit & hw::ds1::in_cylinders) == hw::ds1::in_cylinders; }
  // This system wrote the data last, so the label's pointer to its end is exact.
  bool is_native() const;
  void mark_native();
  // After a change in place to what may be kept in storage.
  void take_new_id();

  Vtoc* vtoc;
  unsigned id;  // No other data set has it in this IPL. What is kept in storage about the data set is filed under it.
  hw::Format1Dscb label{};
  std::vector<TrackRange> extents;
  std::uint16_t slot = 0, format3_slot = 0;  // Indexes of DSCBs; the format 4 has 0, so 0 means none.
  std::uint16_t users = 0, readers = 0;
  bool writing = false;
  bool provisional = false;  // It is new and not to be kept unless a disposition says so. IPL scratches it.
  bool pinned = false;       // The system needs it: it cannot be scratched or renamed.
  bool system_only = false;  // Nor allocated.
  bool frozen = false;       // Its label has parts that this system would not keep, so it can only be read.
};

Date date_of(hw::DscbDate stored);
hw::DscbDate stored_date(Date date);

// Keeps a data set from being scratched, and its volume online.
class Use {
 public:
  explicit Use(DataSet& data_set) : data_set_(&data_set) { ++data_set_->users; }
  Use(const Use& other) : Use(*other) {}
  Use& operator=(const Use&) = delete;
  ~Use() { --data_set_->users; }

  DataSet& operator*() const { return *data_set_; }
  DataSet* operator->() const { return data_set_; }

 private:
  DataSet* data_set_;
};

class Vtoc {
 public:
  explicit Vtoc(std::uint16_t address) : volume(address) {}

  Result<> mount();
  DataSet* find(std::string_view name);
  std::map<Name<44>, DataSet>& data_sets() { return data_sets_; }
  const hw::Format4Dscb& format4() const { return format4_; }
  unsigned free_tracks() const { return free_.total(); }

  // These change storage only. The caller formats the tracks and then calls save(), or gives them back.
  Result<DataSet*> reserve(std::string_view name);
  Result<> add_tracks(DataSet& data_set, unsigned tracks, bool contiguous);
  // Adds the secondary quantity.
  Result<> extend(DataSet& data_set);
  // Of tracks that the stored label does not point to.
  void give_back(DataSet& data_set, unsigned tracks_kept);

  Result<> save(DataSet& data_set);
  // Saves the label without the later tracks, and frees them.
  Result<> release(DataSet& data_set, unsigned tracks_kept);
  // In one write of the label, gives the data set the tracks and attributes of one that has no label.
  Result<> replace(DataSet& data_set, DataSet& stand_in);
  Result<> rename(DataSet& data_set, std::string_view name);
  Result<> scratch(DataSet& data_set);
  hw::Cchhr address_of(unsigned slot) const;
  // All zero if the data set has none.
  hw::Format3Dscb format3_of(const DataSet& data_set) const;

  Volume volume;
  unsigned stand_ins = 0;           // Data sets without a label that hold tracks here.
  bool takes_any_data_set = false;  // A storage volume; a private one must be asked for by name.

 private:
  Result<> read_format4();
  Result<> add_data_set(unsigned slot, std::string_view dscb);
  Result<std::uint16_t> take_slot();
  void free_slot(std::uint16_t& slot);
  Result<> erase_slot(std::uint16_t& slot);
  Result<> write(unsigned slot, std::string_view dscb);
  Result<> write_format4(unsigned slot_in_use);
  unsigned slot_at(hw::Cchhr address) const;
  hw::Extent stored_extent(const DataSet& data_set, unsigned index) const;

  hw::Format4Dscb format4_{};
  std::string used_slots_;  // A byte for each, zero when it is free.
  unsigned free_slots_ = 0;
  FreeSpace free_;
  std::map<Name<44>, DataSet> data_sets_;
};

// Held while the catalog, a VTOC's set of names or the set of volumes changes.
extern Mutex data_lock;

}  // namespace os
