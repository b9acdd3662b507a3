#include "tools/volumes/volume_builder.h"

#include <ctime>
#include <set>

#include "disks/directory.h"
#include "tools/volumes/ipl.h"
#include "tools/volumes/library.h"
#include "tools/volumes/release.h"

namespace hw::volumes {
namespace {

namespace fs = std::filesystem;

constexpr unsigned vtoc_first_track = 1;
constexpr unsigned label_key_length = 4;

std::set<fs::path> files_in(const fs::path& folder) {
  if (!fs::exists(folder)) return {};
  return {fs::directory_iterator(folder), fs::directory_iterator()};
}

DscbDate today() {
  const std::time_t now = std::time(nullptr);
  std::tm date{};
  gmtime_r(&now, &date);
  return {static_cast<std::uint8_t>(date.tm_year), static_cast<std::uint16_t>(date.tm_yday + 1)};
}

// Runs the action, adding `subject` to the message of any failure.
template <typename Action>
void concerning(const std::string& subject, Action action) {
  try {
    action();
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(subject + ": " + error.what());
  }
}

class VolumeBuilder {
 public:
  VolumeBuilder(CkdImage& image, const VolumePlan& plan, const Sources& sources)
      : image_(image), geometry_(image.geometry()), plan_(plan), sources_(sources) {}

  void build() {
    for (const DataSetPlan& data_set : plan_.data_sets) concerning(data_set.name, [&] { add(data_set); });
    write_label_track(write_vtoc());
    stamp_release(image_);
    image_.flush();
  }

 private:
  [[nodiscard]] unsigned vtoc_tracks() const { return plan_.vtoc_cylinders * geometry_.heads - vtoc_first_track; }

  void add(const DataSetPlan& data_set) {
    ExtentWriter out(image_, next_track_, data_set.tracks);
    next_track_ += data_set.tracks;
    Format1Dscb dscb = describe(data_set);
    switch (data_set.content) {
      case Content::nucleus:
        dscb.record_format = ds1::undefined;
        write_nucleus(data_set, out);
        break;
      case Content::zeros:
      case Content::space:
        dscb.record_format = ds1::fixed;
        dscb.record_length = dscb.block_size;
        data_set.content == Content::zeros ? write_zeros(data_set, out) : void(out.add({}));
        break;
      case Content::modules:
        dscb.record_format = ds1::undefined;
        write_library(data_set, out, dscb);
        break;
      case Content::text:
        dscb.record_format = ds1::fixed | ds1::blocked;
        dscb.record_length = sizeof(Card);
        write_library(data_set, out, dscb);
        break;
    }
    dscb.extents[0] = out.extent();
    dscb.last_block = out.last_record();
    dscb.track_balance = out.track_balance();
    if (data_set.content == Content::nucleus) out.add({});
    out.write();
    dscbs_.push_back(dscb);
  }

  [[nodiscard]] Format1Dscb describe(const DataSetPlan& data_set) const {
    Format1Dscb dscb{};
    set_field(dscb.name, data_set.name);
    dscb.format = Format1Dscb::id;
    set_field(dscb.volume_serial, plan_.serial);
    dscb.volume_sequence = 1;
    dscb.created = today();
    dscb.extent_count = 1;
    set_field(dscb.system_code, "HALFWORD");
    dscb.organization = ds1::sequential;
    dscb.block_size = data_set.block_size;
    dscb.indicators = ds1::last_volume;
    dscb.allocation_unit = ds1::in_tracks;
    return dscb;
  }

  void write_nucleus(const DataSetPlan& data_set, ExtentWriter& out) {
    const Bytes nucleus = read_bytes(sources_.modules / "nucleus.bin");
    for (std::size_t at = 0; at < nucleus.size(); at += data_set.block_size) {
      const std::uint16_t length = std::min<std::size_t>(data_set.block_size, nucleus.size() - at);
      nucleus_.push_back({out.absolute(out.add(std::span(nucleus).subspan(at, length))), length});
    }
  }

  void write_zeros(const DataSetPlan& data_set, ExtentWriter& out) const {
    const Bytes block(data_set.block_size);
    const unsigned blocks = data_set.tracks * std::max(1U, geometry_.records_per_track(0, data_set.block_size));
    for (unsigned i = 0; i < blocks; ++i) out.add(block);
  }

  void write_library(const DataSetPlan& data_set, ExtentWriter& out, Format1Dscb& dscb) const {
    Library library(out, data_set.directory_blocks, data_set.block_size);
    if (data_set.content == Content::text) {
      for (const fs::path& file : files_in(sources_.text / data_set.name)) {
        library.add_text(file.filename(), read_deck(file));
      }
    } else {
      for (const fs::path& file : files_in(sources_.modules)) {
        if (file.extension() != ".elf" || fs::is_symlink(file)) continue;
        concerning(file, [&] { library.add_program(file.stem(), read_elf_program(read_bytes(file))); });
      }
      for (const fs::path& file : files_in(sources_.modules)) {
        if (fs::is_symlink(file))
          concerning(file, [&] { library.add_alias(file.stem(), fs::read_symlink(file).stem()); });
      }
    }
    dscb.organization = ds1::partitioned;
    dscb.last_directory_block_bytes = library.write_directory();
  }

  [[nodiscard]] Format4Dscb describe_device() const {
    Format4Dscb dscb{};
    std::ranges::fill(dscb.key, Format4Dscb::key_byte);
    dscb.format = Format4Dscb::id;
    dscb.next_alternate_track = {static_cast<std::uint16_t>(image_.cylinders() - plan_.alternate_cylinders), 0};
    dscb.alternate_tracks = plan_.alternate_cylinders * geometry_.heads;
    dscb.indicators = Format4Dscb::format5_invalid;
    dscb.extent_count = 1;
    dscb.cylinders = image_.cylinders();
    dscb.heads = geometry_.heads;
    dscb.track_capacity = geometry_.track_capacity;
    if (geometry_.counts_cells()) {
      dscb.device_flags = 0x30;
    } else {
      // Where the last record costs as much as any, the two overheads are one halfword.
      const bool has_tolerance = geometry_.tolerance != 512;
      const unsigned keyed = geometry_.record_overhead + geometry_.key_overhead;
      dscb.keyed_overhead = has_tolerance ? keyed : keyed >> 8;
      dscb.last_keyed_overhead = has_tolerance ? geometry_.key_overhead : keyed;
      dscb.key_overhead = geometry_.key_overhead;
      dscb.device_flags = has_tolerance ? 0x01 : 0x08;
      dscb.tolerance = geometry_.tolerance;
    }
    dscb.dscbs_per_track = geometry_.records_per_track(dscb_key_length, dscb_data_length);
    dscb.directory_blocks_per_track = geometry_.records_per_track(directory_key_length, directory_data_length);
    return dscb;
  }

  Cchhr write_vtoc() {
    ExtentWriter out(image_, vtoc_first_track, vtoc_tracks());
    Format4Dscb format4 = describe_device();
    Format5Dscb format5{};
    std::ranges::fill(format5.key, Format5Dscb::key_byte);
    format5.format = Format5Dscb::id;
    const Ttr first = out.add(bytes_of(format4), dscb_key_length);
    out.add(bytes_of(format5), dscb_key_length);
    for (const Format1Dscb& dscb : dscbs_) out.add(bytes_of(dscb), dscb_key_length);

    format4.vtoc = out.extent();
    format4.last_format1 = out.absolute(out.last_record());
    format4.free_dscbs = vtoc_tracks() * format4.dscbs_per_track - 2 - dscbs_.size();
    for (unsigned i = 0; i < format4.free_dscbs; ++i) out.add(bytes_of(Format1Dscb{}), dscb_key_length);
    out.replace(first, bytes_of(format4));
    out.write();
    return out.absolute(first);
  }

  void write_label_track(Cchhr vtoc) {
    VolumeLabel label;
    std::ranges::copy(ebcdic_field("VOL1", sizeof label), writable_bytes_of(label).begin());
    set_field(label.serial, plan_.serial);
    set_field(label.owner, "HALFWORD");
    label.vtoc = vtoc;

    ExtentWriter out(image_, 0, 1);
    const auto add_keyed = [&](const std::string& key, std::span<const std::uint8_t> data) {
      Bytes record = ebcdic_field(key, label_key_length);
      append(record, data);
      out.add(record, label_key_length);
    };
    const IplRecords ipl = ipl_records(nucleus_);
    add_keyed("IPL1", ipl.ipl1);
    add_keyed("IPL2", ipl.ipl2);
    add_keyed("VOL1", bytes_of(label));
    if (!ipl.loader.empty()) out.add(ipl.loader);
    out.write();
  }

  CkdImage& image_;
  const Geometry& geometry_;
  const VolumePlan& plan_;
  const Sources& sources_;
  unsigned next_track_ = vtoc_first_track + vtoc_tracks();
  std::vector<Format1Dscb> dscbs_;
  std::vector<NucleusBlock> nucleus_;
};

}  // namespace

void fill_volume(CkdImage& image, const VolumePlan& plan, const Sources& sources) {
  VolumeBuilder(image, plan, sources).build();
}

void build_volume(const VolumePlan& plan, const Sources& sources, const fs::path& path) {
  // A failed build must not leave a volume that looks up to date.
  const fs::path unfinished = path.string() + ".new";
  fs::remove(unfinished);
  CkdImage::create(unfinished, *plan.geometry, plan.geometry->cylinders);
  CkdImage image(unfinished);
  fill_volume(image, plan, sources);
  fs::rename(unfinished, path);
}

}  // namespace hw::volumes
