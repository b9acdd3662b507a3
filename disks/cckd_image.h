// A volume in Hercules's compressed CKD format. Every failure is a VolumeError that names the file.
#pragma once

#include <filesystem>
#include <list>
#include <vector>

#include "disks/cckd_format.h"
#include "disks/file_space.h"
#include "disks/image_file.h"
#include "disks/track.h"

namespace hw {

class CckdImage {
 public:
  enum class Access { read_only, read_write };

  // Makes a volume of empty tracks, without a label. Never overwrites.
  static void create(const std::filesystem::path& path, const Geometry& geometry, unsigned cylinders);

  explicit CckdImage(const std::filesystem::path& path, Access access = Access::read_write);
  ~CckdImage();

  [[nodiscard]] const Geometry& geometry() const { return *geometry_; }
  [[nodiscard]] unsigned cylinders() const { return header_.cylinders; }
  [[nodiscard]] unsigned track_count() const { return header_.cylinders * header_.heads; }
  [[nodiscard]] bool read_only() const { return access_ == Access::read_only; }
  [[nodiscard]] Cchh address_of(unsigned track_number) const;

  [[nodiscard]] Track read(Cchh address);
  // The track is in the file on return. If the process dies meanwhile, the file holds the old track or the new one.
  void write(const Track& track);
  // Reads every stored track, to find damage that the tables do not show.
  void verify() const;
  // Rebuilds the free space chain and waits for the disk. The destructor does it too, but cannot report failure.
  void flush();

 private:
  void check_header();
  void load_tables();
  [[nodiscard]] unsigned number_of(Cchh address) const;
  [[nodiscard]] Track load(unsigned number) const;
  [[nodiscard]] Track null_track(unsigned number) const;
  std::uint32_t store(std::span<const std::uint8_t> bytes);
  void point_to(unsigned number, cckd::TrackEntry entry);
  void remember(unsigned number, const Track& track);

  ImageFile file_;
  Access access_;
  cckd::Header header_{};
  const Geometry* geometry_ = nullptr;
  std::vector<std::uint32_t> level1_;
  std::vector<cckd::Level2Table> level2_;
  FileSpace space_;
  bool changed_ = false;
  std::list<std::pair<unsigned, Track>> cache_;  // most recently used first
};

}  // namespace hw
