#include "tools/volumes/release.h"

#include <fmt/core.h>
#include <zlib.h>

#include <cstring>
#include <ctime>
#include <set>
#include <sstream>
#include <utility>

#include "disks/volume_contents.h"
#include "tools/volumes/library.h"

namespace hw::volumes {
namespace {

namespace fs = std::filesystem;
using DataSet = VolumeContents::DataSet;

constexpr char release_name[] = "SYS1.RELEASE", nucleus_name[] = "SYS1.NUCLEUS", format[] = "HALFWORD RELEASE 1";

// The first card has the format, the version and the time of the build. Each other has a name and a checksum.
struct Release {
  std::array<std::uint64_t, 4> version_and_time{};
  std::map<std::string, std::uint32_t> checksums;
};

std::string text_of(std::span<const char> ebcdic) {
  std::string text;
  for (const std::uint8_t code : ebcdic) text += static_cast<char>(ebcdic_to_latin1[code]);
  return text.erase(text.find_last_not_of(' ') + 1);
}

std::string title_of(const DataSet& library, const Member& member) {
  return fmt::format("{}({})", text_of(library.label.name), text_of(member.name));
}

std::uint32_t checksum_at(const VolumeContents& volume, const DataSet& data_set, Ttr first) {
  std::uint32_t sum = 0;
  volume.read_blocks(data_set, first,
                     [&](auto, auto data) { return sum = crc32(sum, data.data(), data.size()), true; });
  return sum;
}

std::optional<Release> read_release(const VolumeContents& volume) {
  const DataSet* data_set = volume.find(release_name);
  std::string text;
  if (data_set) {
    volume.read_blocks(*data_set, {0, 1}, [&](auto, auto data) {
      for (const std::uint8_t code : data) text += static_cast<char>(ebcdic_to_latin1[code]);
      return true;
    });
  }
  if (!text.starts_with(format + std::string(" "))) return {};
  std::istringstream words(text.substr(sizeof format));
  Release release;
  char separator = 0;
  for (auto& number : release.version_and_time) (words >> number).get(separator);
  std::string name;
  for (std::uint32_t sum = 0; words >> name >> std::hex >> sum;) release.checksums[name] = sum;
  return release;
}

// Adds or replaces a format 1 DSCB.
void put_label(CkdImage& image, const VolumeContents& volume, const Format1Dscb& label) {
  std::optional<Cchhr> place;
  bool is_new = true;
  for (auto [number, end] = volume.tracks_of(*volume.vtoc()); number < end && is_new; ++number) {
    Track track = image.read(image.address_of(number));
    for (std::size_t index = 1; index < track.record_count() && is_new; ++index) {
      is_new = std::memcmp(track.key(index).data(), label.name, sizeof label.name) != 0;
      const Count count = track.count(index);
      if (!is_new || (!place && track.data(index)[0] == 0)) place = {count.cylinder, count.head, count.record};
    }
  }
  if (!place) throw std::runtime_error("the VTOC is full");
  const auto change = [&](Cchhr at, auto dscb, auto edit) {
    Track track = image.read({at.cylinder, at.head});
    std::memcpy(&dscb, track.key(at.record).data(), sizeof dscb);
    edit(dscb);
    std::memcpy(track.key(at.record).data(), &dscb, sizeof dscb);
    image.write(track);
  };
  change(*place, label, [&](Format1Dscb& dscb) { dscb = label; });
  if (!is_new) return;
  change(volume.label().vtoc, Format4Dscb{}, [&](Format4Dscb& dscb) {
    dscb.last_format1 = *place;
    dscb.free_dscbs = dscb.free_dscbs - 1;
  });
}

void note_end(Format1Dscb& label, const ExtentWriter& out) {
  label.last_block = out.last_record();
  label.track_balance = out.track_balance();
}

class Upgrade {
 public:
  Upgrade(const fs::path& volume, const fs::path& shipped, const fs::path& output)
      : old_image_(volume, CkdImage::Access::inspect),
        shipped_image_(shipped, CkdImage::Access::inspect),
        image_(output) {
    for (const DataSet& data_set : shipped_.data_sets())
      next_track_ = std::max(next_track_, shipped_.tracks_of(data_set.extents.back()).second);
  }

  std::vector<std::string> run() {
    for (const DataSet& data_set : old_.data_sets()) {
      const auto name = text_of(data_set.label.name);
      const DataSet* own = shipped_.find(name);
      if (name == nucleus_name || name == release_name || name == "SYS1.PAGE") continue;
      try {
        const bool both_are_libraries = own && own->is_library() && data_set.is_library();
        both_are_libraries ? merge(data_set, *own) : copy(data_set, own);
      } catch (const std::runtime_error& error) {
        throw std::runtime_error(name + ": " + error.what());
      }
    }
    image_.flush();
    return kept_;
  }

 private:
  // Returns the first track. The shipped data set's own space is used if it is enough.
  unsigned place(Format1Dscb& label, unsigned& tracks, const DataSet* own) {
    const unsigned heads = image_.geometry().heads;
    const bool fits = own && tracks <= shipped_.track_count(*own),
               whole = label.extents[0].type == Extent::on_cylinders;
    if (fits && own->is_library()) tracks = shipped_.track_count(*own);
    if (!fits && whole) next_track_ = (next_track_ + heads - 1) / heads * heads;
    const unsigned first =
        fits ? shipped_.tracks_of(own->extents[0]).first : std::exchange(next_track_, next_track_ + tracks);
    if (next_track_ > image_.track_count()) throw std::runtime_error("the volume is full");
    std::ranges::fill(label.extents, Extent{});
    label.next = {};
    label.extent_count = tracks != 0;
    if (tracks != 0)
      label.extents[0] = {whole && !fits ? Extent::on_cylinders : Extent::on_tracks, 0, image_.address_of(first),
                          image_.address_of(first + tracks - 1)};
    return first;
  }

  void copy(const DataSet& data_set, const DataSet* own) {
    auto label = data_set.label;
    unsigned tracks = old_.track_count(data_set), target = place(label, tracks, own);
    for (const Extent& extent : data_set.extents) {
      for (auto [number, end] = old_.tracks_of(extent); number < end; ++number) {
        Track from = old_image_.read(old_image_.address_of(number)), to(image_.address_of(target++));
        for (std::size_t index = 1; index < from.record_count(); ++index) {
          Count count = from.count(index);
          count.cylinder = to.home_address().address.cylinder;
          count.head = to.home_address().address.head;
          to.append(count, {from.key(index).data(), from.key(index).size() + from.data(index).size()});
        }
        if (!std::ranges::equal(to.image(), image_.read(to.home_address().address).image())) image_.write(to);
      }
    }
    put_label(image_, shipped_, label);
  }

  // What the user has added, changed or deleted stays so.
  void merge(const DataSet& library, const DataSet& own) {
    struct Source {
      const VolumeContents* volume;
      const DataSet* library;
      Member member;
    };
    std::map<std::string, Source> chosen;
    std::set<std::string> present;
    for (const Member& member : old_.directory(library)) {
      const auto title = *present.insert(title_of(library, member)).first;
      const auto was = before_.checksums.find(title), now = after_.checksums.find(title);
      const auto sum = checksum_at(old_, library, member.first_block);
      if (was != before_.checksums.end() && was->second == sum) continue;
      chosen.emplace(title, Source{&old_, &library, member});
      if (now != after_.checksums.end() && now->second != sum &&
          (was == before_.checksums.end() || was->second != now->second))
        kept_.push_back(title);
    }
    for (const Member& member : shipped_.directory(own)) {
      const auto title = title_of(own, member);
      if (present.contains(title) || !before_.checksums.contains(title))
        chosen.emplace(title, Source{&shipped_, &own, member});
    }
    unsigned directory_blocks = 0, old_blocks = 0;
    shipped_.read_blocks(own, {0, 1}, [&](auto, auto) { return ++directory_blocks; });
    old_.read_blocks(library, {0, 1}, [&](auto, auto) { return ++old_blocks; });
    auto label = library.label;
    label.block_size = std::max<unsigned>(label.block_size, own.label.block_size);
    // A block holds three of the largest entries.
    directory_blocks = std::max<unsigned>({directory_blocks, old_blocks, static_cast<unsigned>(chosen.size() / 3 + 1)});
    const auto write = [&](unsigned first, unsigned tracks) {
      ExtentWriter out(image_, first, tracks);
      Library merged(out, directory_blocks, label.block_size);
      for (const auto& [title, source] : chosen) merged.add_copy(*source.volume, *source.library, source.member);
      label.last_directory_block_bytes = merged.write_directory();
      note_end(label, out);
      return out;
    };
    const unsigned needed = write(0, image_.track_count()).last_record().track + 1;
    unsigned tracks = std::max(needed + needed / 4, old_.track_count(library));
    const unsigned first = place(label, tracks, &own);
    write(first, tracks).write();
    put_label(image_, shipped_, label);
  }

  CkdImage old_image_, shipped_image_, image_;
  const VolumeContents old_{old_image_}, shipped_{shipped_image_};
  const Release before_ = read_release(old_).value(), after_ = read_release(shipped_).value();
  unsigned next_track_ = 0;
  std::vector<std::string> kept_;
};

}  // namespace

void stamp_release(CkdImage& image) {
  const VolumeContents volume(image);
  const DataSet* own = volume.find(release_name);
  if (!own) return;
  ExtentWriter out(image, volume.tracks_of(own->extents[0]).first, volume.track_count(*own));
  const auto add = [&](const std::string& text) { out.add(ebcdic_field(text, sizeof(Card))); };
  const char* time = std::getenv("SOURCE_DATE_EPOCH");
  add(fmt::format("{} {} {}", format, HALFWORD_VERSION, time ? time : std::to_string(std::time(nullptr))));
  for (const DataSet& data_set : volume.data_sets()) {
    if (&data_set == volume.find(nucleus_name))
      add(fmt::format("{} {:08X}", nucleus_name, checksum_at(volume, data_set, {0, 1})));
    for (const Member& member : data_set.is_library() ? volume.directory(data_set) : std::vector<Member>())
      add(fmt::format("{} {:08X}", title_of(data_set, member), checksum_at(volume, data_set, member.first_block)));
  }
  auto label = own->label;
  note_end(label, out);
  out.add({});
  out.write();
  put_label(image, volume, label);
}

bool is_older_release(const fs::path& volume, const fs::path& shipped) {
  CkdImage image(volume, CkdImage::Access::inspect), shipped_image(shipped, CkdImage::Access::inspect);
  if (!VolumeContents::label_of(image)) return false;
  const auto its = read_release(VolumeContents(image)), ours = read_release(VolumeContents(shipped_image));
  return its && ours && its->checksums != ours->checksums && its->version_and_time < ours->version_and_time;
}

std::vector<std::string> upgrade_volume(const fs::path& volume, const fs::path& shipped, const fs::path& output) {
  fs::copy_file(shipped, output, fs::copy_options::overwrite_existing);
  fs::permissions(output, fs::status(volume).permissions());
  return Upgrade(volume, shipped, output).run();
}

}  // namespace hw::volumes
