// The data sets on an OS or DOS volume, read from its VTOC. Every failure is a VolumeError.
#pragma once

#include <functional>
#include <string>

#include "disks/ckd_image.h"
#include "disks/directory.h"

namespace hw {

struct Member : DirectoryEntry {
  std::vector<std::uint8_t> user_data;
};

class VolumeContents {
 public:
  struct DataSet {
    [[nodiscard]] bool is_library() const { return label.organization & ds1::partitioned; }

    Format1Dscb label;
    std::vector<Extent> extents;
  };
  // Gets a block's key and data, and returns whether to go on.
  using BlockHandler = std::function<bool(std::span<const std::uint8_t> key, std::span<const std::uint8_t> data)>;

  // Nothing if the volume has no label.
  static std::optional<VolumeLabel> label_of(CkdImage& image);
  // A volume may have a label but no VTOC, and then no data sets.
  explicit VolumeContents(CkdImage& image);

  [[nodiscard]] const VolumeLabel& label() const { return label_; }
  [[nodiscard]] const std::optional<Extent>& vtoc() const { return vtoc_; }
  [[nodiscard]] const std::vector<DataSet>& data_sets() const { return data_sets_; }
  // Null if there is none of that name, which is in ASCII.
  [[nodiscard]] const DataSet* find(std::string name) const;
  // The number of the first track, and one more than that of the last.
  [[nodiscard]] std::pair<unsigned, unsigned> tracks_of(const Extent& extent) const;
  [[nodiscard]] unsigned track_count(const DataSet& data_set) const;

  // Reads from this block to an end-of-file record or the end of the space. `place` follows the blocks.
  void read_blocks(const DataSet& data_set, Ttr first, const BlockHandler& handler, Ttr* place = nullptr) const;
  [[nodiscard]] std::vector<Member> directory(const DataSet& data_set) const;

 private:
  template <typename Dscb>
  std::optional<Dscb> read_dscb(Cchhr address) const;
  [[nodiscard]] DataSet with_extents(const Format1Dscb& label) const;

  CkdImage& image_;
  VolumeLabel label_{};
  std::optional<Extent> vtoc_;
  std::vector<DataSet> data_sets_;
};

}  // namespace hw
