#include "disks/cckd_image.h"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <limits>
#include <utility>

namespace hw {
namespace {

using cckd::Compression;
using cckd::Header;
using cckd::NullFormat;
using cckd::TrackEntry;
using cckd::tracks_per_table;

constexpr std::size_t cached_tracks = 64;
constexpr std::size_t home_size = sizeof(HomeAddress);
constexpr unsigned max_cylinders = 65520;

std::uint32_t tables_for(unsigned tracks) { return (tracks + tracks_per_table - 1) / tracks_per_table; }

std::uint32_t level1_offset(std::uint32_t index) { return sizeof(Header) + index * sizeof(std::uint32_t); }

// In the file, the home address stays uncompressed and its flag byte names the compression.
std::vector<std::uint8_t> compressed(std::span<const std::uint8_t> image) {
  std::vector<std::uint8_t> stored(image.begin(), image.end());
  uLongf length = image.size() - home_size;
  if (compress2(&stored[home_size], &length, &image[home_size], length, Z_BEST_SPEED) != Z_OK) {
    return {image.begin(), image.end()};  // it would have grown
  }
  stored.front() = static_cast<std::uint8_t>(Compression::zlib);
  stored.resize(home_size + length);
  return stored;
}

// Empty if the data is corrupt.
std::vector<std::uint8_t> expanded(std::span<const std::uint8_t> stored, std::size_t track_size) {
  std::vector<std::uint8_t> image(track_size);
  std::ranges::copy(stored.first(home_size), image.begin());
  image.front() = 0;
  uLongf length = track_size - home_size;
  if (uncompress(&image[home_size], &length, &stored[home_size], stored.size() - home_size) != Z_OK) return {};
  image.resize(home_size + length);
  return image;
}

}  // namespace

void CckdImage::create(const std::filesystem::path& path, const Geometry& geometry, unsigned cylinders) {
  Header header{};
  std::ranges::copy(cckd::compressed_magic, header.magic);
  header.heads = geometry.heads;
  header.track_size = geometry.image_track_size;
  header.device_type = static_cast<std::uint8_t>(geometry.device_type);
  header.version = {0, 3, 1};
  header.options = Header::no_fudge | Header::written;
  header.level1_entries = tables_for(cylinders * geometry.heads);
  header.level2_entries = tracks_per_table;
  header.file_size = header.used = level1_offset(header.level1_entries);
  header.cylinders = cylinders;
  header.null_format = NullFormat::empty;
  header.compression = Compression::zlib;
  header.compression_level = Z_DEFAULT_COMPRESSION;

  ImageFile file(path, ImageFile::Mode::create);
  file.write(0, bytes_of(header));
  file.truncate(header.file_size);
}

CckdImage::CckdImage(const std::filesystem::path& path, Access access)
    : file_(path, access == Access::read_only ? ImageFile::Mode::read : ImageFile::Mode::update), access_(access) {
  file_.read(0, writable_bytes_of(header_));
  check_header();
  load_tables();
}

CckdImage::~CckdImage() {
  try {
    flush();
  } catch (const VolumeError&) {
    // No track is lost: the header still says "opened", so the next user rebuilds the free space.
  }
}

void CckdImage::check_header() {
  const std::string_view magic(header_.magic, sizeof header_.magic);
  if (magic == cckd::plain_magic) file_.fail("is an uncompressed CKD image; only compressed images are supported");
  if (magic != cckd::compressed_magic) file_.damaged("it does not start with a compressed CKD header");
  if (header_.options & Header::big_endian) file_.fail("is big-endian; convert it with cckdswap");
  for (const Geometry* geometry : geometries) {
    if (static_cast<std::uint8_t>(geometry->device_type) == header_.device_type) geometry_ = geometry;
  }
  if (!geometry_) file_.fail(fmt::format("is for an unsupported device type, ending in {:02X}", header_.device_type));
  if (header_.heads != geometry_->heads || header_.track_size != geometry_->image_track_size || cylinders() == 0 ||
      cylinders() > max_cylinders || header_.level1_entries != tables_for(track_count()) ||
      header_.level2_entries != tracks_per_table || header_.null_format > NullFormat::linux_blocks) {
    file_.damaged("its header does not match its device type");
  }
}

// The free space is worked out from the tables, so the chain in the file is never trusted.
void CckdImage::load_tables() {
  std::vector<std::pair<std::uint64_t, std::uint64_t>> areas{{0, level1_offset(header_.level1_entries)}};
  level1_.resize(header_.level1_entries);
  level2_.resize(header_.level1_entries);
  for (std::uint32_t i = 0; i < level1_.size(); ++i) {
    file_.read(level1_offset(i), writable_bytes_of(level1_[i]));
    if (level1_[i] == 0) {
      const auto format = static_cast<std::uint16_t>(header_.null_format);
      level2_[i].fill({0, format, format});
      continue;
    }
    file_.read(level1_[i], writable_bytes_of(level2_[i]));
    areas.emplace_back(level1_[i], sizeof level2_[i]);
    for (const TrackEntry& entry : level2_[i]) {
      if (entry.offset == 0) continue;
      if (entry.length <= home_size || entry.space < entry.length) file_.damaged("a track has an impossible length");
      areas.emplace_back(entry.offset, entry.space);
    }
  }
  std::ranges::sort(areas);
  for (const auto& [offset, length] : areas) {
    if (!space_.claim(offset, length)) file_.damaged(fmt::format("two areas overlap at offset {}", offset));
  }
  if (space_.end() > file_.size()) file_.damaged("the file is cut short");
}

Cchh CckdImage::address_of(unsigned track_number) const {
  return {static_cast<std::uint16_t>(track_number / header_.heads),
          static_cast<std::uint16_t>(track_number % header_.heads)};
}

unsigned CckdImage::number_of(Cchh address) const {
  const unsigned cylinder = address.cylinder;
  const unsigned head = address.head;
  if (cylinder >= cylinders() || head >= header_.heads) {
    file_.fail(fmt::format("has no cylinder {} head {}", cylinder, head));
  }
  return cylinder * header_.heads + head;
}

Track CckdImage::read(Cchh address) {
  const unsigned number = number_of(address);
  const auto cached = std::ranges::find_if(cache_, [&](const auto& item) { return item.first == number; });
  if (cached == cache_.end()) {
    remember(number, load(number));
  } else {
    cache_.splice(cache_.begin(), cache_, cached);
  }
  return cache_.front().second;
}

void CckdImage::remember(unsigned number, const Track& track) {
  cache_.remove_if([&](const auto& item) { return item.first == number; });
  cache_.emplace_front(number, track);
  if (cache_.size() > cached_tracks) cache_.pop_back();
}

Track CckdImage::null_track(unsigned number) const {
  const unsigned code = level2_[number / tracks_per_table][number % tracks_per_table].length;
  const bool own_format = code <= static_cast<unsigned>(NullFormat::linux_blocks) &&
                          (code != 0 || header_.null_format != NullFormat::linux_blocks);
  const NullFormat format = own_format ? static_cast<NullFormat>(code) : header_.null_format;
  if (format == NullFormat::linux_blocks) file_.fail("is formatted for Linux, which is not supported");
  const Cchh address = address_of(number);
  Track track(address);
  if (format == NullFormat::end_of_file) track.append({address.cylinder, address.head, 1, 0, 0});
  return track;
}

Track CckdImage::load(unsigned number) const {
  const TrackEntry entry = level2_[number / tracks_per_table][number % tracks_per_table];
  if (entry.offset == 0) return null_track(number);
  std::vector<std::uint8_t> image(entry.length);
  file_.read(entry.offset, image);
  const auto compression = static_cast<Compression>(image.front());
  if (compression == Compression::bzip2) file_.fail("uses bzip2; only zlib compression is supported");
  if (compression != Compression::none) image = expanded(image, header_.track_size);
  std::optional<Track> track = Track::parse(std::move(image));
  if (!track || !std::ranges::equal(bytes_of(track->home_address().address), bytes_of(address_of(number)))) {
    file_.damaged(fmt::format("cylinder {} head {} is unreadable", number / header_.heads, number % header_.heads));
  }
  return std::move(*track);
}

void CckdImage::verify() const {
  for (unsigned number = 0; number < track_count(); ++number) {
    if (level2_[number / tracks_per_table][number % tracks_per_table].offset != 0) static_cast<void>(load(number));
  }
}

void CckdImage::write(const Track& track) {
  if (read_only()) file_.fail("is read-only");
  const unsigned number = number_of(track.home_address().address);
  if (!changed_) {
    header_.options |= Header::opened | Header::written;
    file_.write(0, bytes_of(header_));
    changed_ = true;
  }
  // The old image is not overwritten or freed until the table points to the new one.
  const std::vector<std::uint8_t> stored = compressed(track.image());
  const auto length = static_cast<std::uint16_t>(stored.size());
  point_to(number, {store(stored), length, length});
  remember(number, track);
}

std::uint32_t CckdImage::store(std::span<const std::uint8_t> bytes) {
  const std::uint64_t offset = space_.allocate(bytes.size());
  try {
    if (space_.end() > std::numeric_limits<std::uint32_t>::max()) file_.fail("has reached the format's limit of 4 GiB");
    file_.write(offset, bytes);
  } catch (const VolumeError&) {
    space_.release(offset, bytes.size());
    throw;
  }
  return static_cast<std::uint32_t>(offset);
}

void CckdImage::point_to(unsigned number, TrackEntry entry) {
  const unsigned table = number / tracks_per_table;
  const unsigned index = number % tracks_per_table;
  if (level1_[table] == 0) {
    const std::uint32_t offset = store(bytes_of(level2_[table]));
    file_.write(level1_offset(table), bytes_of(offset));
    level1_[table] = offset;
  }
  file_.write(level1_[table] + index * sizeof entry, bytes_of(entry));
  const TrackEntry old = std::exchange(level2_[table][index], entry);
  if (old.offset != 0) space_.release(old.offset, old.space);
}

void CckdImage::flush() {
  if (!changed_) return;
  header_.first_free = header_.largest_free = header_.free_count = header_.embedded_free = 0;
  for (const auto& table : level2_) {
    for (const TrackEntry& entry : table) header_.embedded_free += entry.offset ? entry.space - entry.length : 0;
  }
  header_.free_total = header_.embedded_free;
  for (auto gap = space_.gaps().rbegin(); gap != space_.gaps().rend(); ++gap) {
    const cckd::FreeBlock block{header_.first_free, static_cast<std::uint32_t>(gap->second)};
    if (block.length < sizeof block) continue;
    file_.write(gap->first, bytes_of(block));
    header_.first_free = static_cast<std::uint32_t>(gap->first);
    header_.largest_free = std::max(header_.largest_free, block.length);
    header_.free_total += block.length;
    ++header_.free_count;
  }
  header_.file_size = static_cast<std::uint32_t>(space_.end());
  header_.used = header_.file_size - header_.free_total;
  header_.options &= ~Header::opened;
  file_.truncate(header_.file_size);
  file_.write(0, bytes_of(header_));
  file_.sync();
  changed_ = false;
}

}  // namespace hw
