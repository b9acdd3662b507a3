// A count-key-data disk drive and its control unit.
#pragma once

#include <array>

#include "devices/basic_device.h"
#include "disks/cckd_image.h"

namespace hw {

class CkdDasd final : public Device {
 public:
  // Throws VolumeError if the image is missing, in use or damaged.
  explicit CkdDasd(const std::filesystem::path& path, ProblemHandler on_problem = {},
                   CckdImage::Access access = CckdImage::Access::read_write);

  [[nodiscard]] CckdImage& image() { return image_; }

  std::optional<UnitStatus> execute(std::uint8_t command, Transfer& transfer) override;
  void begin_chain() override;
  void end_chain() override;
  void reset() override;

 private:
  // The area that last passed under the head.
  enum class Area { index, home_address, count, key, data };
  // What the previous command of the chain entitles this one to write.
  enum Permit : unsigned { none = 0, record0 = 1, new_record = 2, key_and_data = 4, data_only = 8 };
  enum class Seek { head, cylinder, full };
  enum class Write { update, format, home_address };
  // Thrown to end a command with unit check: sense bytes 0 and 1.
  struct Check {
    std::uint8_t byte0, byte1;
  };

  UnitStatus dispatch(std::uint8_t command, Transfer& transfer);
  UnitStatus fail(Check check);

  UnitStatus seek(Seek kind, Transfer& transfer);
  UnitStatus recalibrate();
  UnitStatus set_file_mask(Transfer& transfer);
  UnitStatus search_home_address(Transfer& transfer);
  UnitStatus search_id(std::uint8_t command, Transfer& transfer);
  UnitStatus search_key(std::uint8_t command, Transfer& transfer);
  UnitStatus read_home_address(Transfer& transfer);
  UnitStatus read_record0(Transfer& transfer);
  UnitStatus read_from(Area first, Transfer& transfer);
  UnitStatus read_count(Transfer& transfer);
  UnitStatus read_track(Transfer& transfer);
  UnitStatus update(Area first, Transfer& transfer);
  UnitStatus write_home_address(Transfer& transfer);
  UnitStatus write_record(std::size_t index, Transfer& transfer);
  UnitStatus erase(Transfer& transfer);

  Track& track();
  void store_track();
  void move_to(Cchh address);
  void pass_index();
  void next_count(bool skip_record0);
  void check_write(Write kind, Permit needed) const;

  CckdImage image_;
  ProblemHandler on_problem_;
  std::array<std::uint8_t, 24> sense_{};
  Cchh address_{};
  std::optional<Track> track_;
  bool track_changed_ = false;
  Area area_ = Area::index;
  std::size_t record_ = 0;
  bool index_passed_ = false;
  bool multitrack_ = false;
  std::optional<std::uint8_t> file_mask_;
  unsigned permits_ = none;
  unsigned next_permits_ = none;
};

}  // namespace hw
