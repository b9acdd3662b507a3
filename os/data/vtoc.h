// The mounted volumes and their data sets. Each VTOC is kept in storage and written through.
#pragma once

#include <map>

#include "os/data/volume.h"
#include "os/nucleus/task.h"
#include "os/services/types.h"

namespace os {

class Vtoc;

struct TrackRange {
  unsigned first, count;
};

struct DataSet {
  struct Claim {
    const void* owner;
    bool exclusive;
  };

  std::string_view name() const { return without_trailing_blanks({label.name, sizeof label.name}); }
  Volume& volume() const;
  unsigned tracks() const;
  // The volume's track for a relative track below tracks().
  unsigned track(unsigned relative) const;
  Attributes attributes() const;
  void set_attributes(Attributes attributes);
  bool partitioned() const { return attributes().organization == Organization::Partitioned; }

  Vtoc* vtoc = nullptr;
  hw::Format1Dscb label{};
  std::vector<TrackRange> extents;
  unsigned slot = 0, format3_slot = 0;  // Indexes of DSCBs; the format 4 has 0, so 0 means none.
  std::vector<Claim> claims;            // One for each allocation.
  unsigned readers = 0;
  bool writing = false;
  bool pinned = false;       // The system needs it: it cannot be scratched.
  bool system_only = false;  // Nor allocated.
};

class Vtoc {
 public:
  explicit Vtoc(std::uint16_t address) : volume(address) {}

  Result<> mount();
  DataSet* find(std::string_view name);
  std::map<std::string, DataSet, std::less<>>& data_sets() { return data_sets_; }

  // Holds space and a name in storage only. The caller formats the tracks and then calls save().
  Result<DataSet*> reserve(std::string_view name, unsigned tracks);
  // Adds the secondary quantity; save() records it.
  Result<> extend(DataSet& data_set);
  static void release(DataSet& data_set, unsigned tracks_kept);
  Result<> save(DataSet& data_set);
  Result<> scratch(DataSet& data_set);

  Volume volume;

 private:
  Result<> add_space(DataSet& data_set, unsigned tracks);
  Result<unsigned> take_slot();
  Result<> write(unsigned slot, std::string_view dscb);
  Result<> write_format4();
  hw::Cchhr address_of(unsigned slot) const;
  Result<> add_data_set(unsigned slot, const std::vector<std::string>& dscbs);

  hw::Format4Dscb format4_{};
  std::vector<std::uint8_t> used_slots_;
  std::map<std::string, DataSet, std::less<>> data_sets_;
};

// Mounts the volumes at 150 to 15F. The first, the system volume, must be sound.
Result<> mount_volumes();
std::vector<Vtoc*>& volumes();
Vtoc* find_volume(std::string_view serial);
inline Vtoc& system_volume() { return *volumes().front(); }

// Held while the catalog, a directory or a set of data sets changes.
extern Mutex data_lock;

}  // namespace os
