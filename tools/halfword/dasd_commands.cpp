// dasd init, ls, cat, convert and check.
#include <fmt/core.h>

#include <algorithm>
#include <iostream>

#include "disks/volume_contents.h"
#include "tools/halfword/commands.h"
#include "tools/halfword/progress.h"
#include "tools/halfword/record_output.h"
#include "tools/halfword/system_check.h"
#include "tools/halfword/text.h"
#include "tools/volumes/volume_builder.h"

namespace hw {
namespace {

namespace fs = std::filesystem;
using DataSet = VolumeContents::DataSet;

struct Model {
  std::string_view name;
  const Geometry& geometry;
  unsigned cylinders, alternates;
};

// The first model of a type also goes by the type's name.
constexpr Model models[]{
    {"2311-1", geometry_2311, 200, 3},  {"2314-1", geometry_2314, 200, 3},  {"3330-1", geometry_3330, 404, 7},
    {"3330-11", geometry_3330, 808, 7}, {"3340-35", geometry_3340, 348, 1}, {"3340-70", geometry_3340, 696, 2},
    {"3350-1", geometry_3350, 555, 5},  {"3375-1", geometry_3375, 959, 3},  {"3380-1", geometry_3380, 885, 1},
    {"3380-E", geometry_3380, 1770, 2}, {"3380-K", geometry_3380, 2655, 3}, {"3390-1", geometry_3390, 1113, 1},
    {"3390-2", geometry_3390, 2226, 1}, {"3390-3", geometry_3390, 3339, 1}};

const Model& find_model(const std::string& name) {
  std::string known;
  for (const Model& model : models) {
    if (model.name == upper_case(name) || model.name.substr(0, 4) == name) return model;
    known += fmt::format(" {}", model.name);
  }
  throw std::runtime_error(fmt::format("device type {} is not supported; the models are{}", name, known));
}

template <std::size_t size>
std::string text_of(const char (&field)[size]) {
  return to_printable({field, size});
}

CkdImage open_image(const Arguments& arguments) {
  return CkdImage(arguments.image, CkdImage::Access::inspect, arguments.shadows);
}

// The file is removed again if it cannot be filled.
template <typename Fill>
void make_image(const fs::path& path, const Arguments& arguments, const Geometry& geometry, unsigned cylinders,
                Fill fill) {
  if (fs::exists(fs::symlink_status(path))) throw std::runtime_error(path.string() + " exists already");
  const bool plain = arguments.format.empty() ? upper_case(path.extension()) == ".CKD" : arguments.format == "plain";
  const auto method = arguments.format == "bzip2" ? Compression::bzip2 : Compression::zlib;
  try {
    CkdImage::create(path, geometry, cylinders, plain ? std::nullopt : std::optional(method));
    CkdImage image(path);
    fill(image);
    image.flush();
  } catch (const std::runtime_error&) {
    std::error_code ignored;
    fs::remove(path, ignored);
    throw;
  }
}

const DataSet& find_data_set(const VolumeContents& volume, const std::string& name) {
  if (const DataSet* found = volume.find(name)) return *found;
  throw std::runtime_error(fmt::format("{} is not on volume {}", name, text_of(volume.label().serial)));
}

std::string record_format(std::uint8_t bits) {
  std::string text = std::array{"", "V", "F", "U"}[bits >> 6];
  for (const auto& [bit, letter] :
       {std::pair{ds1::blocked, 'B'}, {ds1::spanned, 'S'}, {ds1::asa_control, 'A'}, {ds1::machine_control, 'M'}}) {
    if (bits & bit) text += letter;
  }
  return text;
}

std::string_view organization(std::uint16_t bits) {
  constexpr std::uint16_t indexed = 0x8000, virtual_storage = 0x0008;
  for (const auto& [bit, name] : {std::pair{ds1::sequential, "PS"},
                                  {ds1::partitioned, "PO"},
                                  {ds1::direct, "DA"},
                                  {indexed, "IS"},
                                  {virtual_storage, "VS"}}) {
    if (bits & bit) return name;
  }
  return "";
}

void check_extents(const CkdImage& image, const VolumeContents& volume) {
  std::vector<std::pair<std::pair<unsigned, unsigned>, std::string>> areas{
      {volume.tracks_of(*volume.vtoc()), "the VTOC"}};
  for (const DataSet& data_set : volume.data_sets()) {
    for (const Extent& extent : data_set.extents)
      areas.emplace_back(volume.tracks_of(extent), text_of(data_set.label.name));
  }
  std::ranges::sort(areas);
  for (std::size_t i = 1; i < areas.size(); ++i) {
    if (areas[i].first.first < areas[i - 1].first.second) {
      image.file().damaged(fmt::format("{} and {} overlap", areas[i - 1].second, areas[i].second));
    }
  }
}

}  // namespace

int dasd_init_command(const Arguments& arguments) {
  const Model& model = find_model(arguments.device_type);
  const volumes::VolumePlan plan{
      upper_case(arguments.serial), &model.geometry, {}, arguments.alternates ? model.alternates : 0};
  if (!arguments.raw) check_serial(plan.serial);
  const unsigned cylinders =
      (arguments.cylinders != 0 ? arguments.cylinders : model.cylinders) + plan.alternate_cylinders;
  make_image(arguments.image, arguments, model.geometry, cylinders, [&](CkdImage& image) {
    if (!arguments.raw) volumes::fill_volume(image, plan, {});
  });
  return 0;
}

int dasd_ls_command(const Arguments& arguments) {
  CkdImage image = open_image(arguments);
  const VolumeContents volume(image);
  if (!arguments.data_set.empty()) {
    const DataSet& library = find_data_set(volume, upper_case(arguments.data_set));
    if (!library.is_library()) throw std::runtime_error(arguments.data_set + " is not a library");
    for (const DirectoryEntry& entry : volume.directory(library)) fmt::print("{}\n", text_of(entry.name));
    return 0;
  }
  fmt::print("Volume {}: {:X}, {} cylinders{}\n", text_of(volume.label().serial), image.geometry().device_type,
             image.cylinders(), volume.vtoc() ? "" : ", no VTOC");
  constexpr std::string_view row = "{:44} {:5} {:5} {:>5} {:>7} {:>6} {:>7}\n";
  if (!volume.data_sets().empty()) fmt::print(row, "NAME", "DSORG", "RECFM", "LRECL", "BLKSIZE", "TRACKS", "EXTENTS");
  for (const DataSet& data_set : volume.data_sets()) {
    const Format1Dscb& label = data_set.label;
    fmt::print(row, text_of(label.name), organization(label.organization), record_format(label.record_format),
               unsigned{label.record_length}, unsigned{label.block_size}, volume.track_count(data_set),
               data_set.extents.size());
  }
  return 0;
}

int dasd_cat_command(const Arguments& arguments) {
  CkdImage image = open_image(arguments);
  const VolumeContents volume(image);
  std::string name = upper_case(arguments.data_set), member;
  if (const auto mark = name.find_first_of("(/"); mark != name.npos) {
    member = name.substr(mark + 1, name.size() - mark - 1 - name.ends_with(')'));
    name.erase(mark);
  }
  const DataSet& data_set = find_data_set(volume, name);
  if (data_set.is_library() == member.empty()) {
    throw std::runtime_error(name + (member.empty() ? " is a library, so name a member" : " is not a library"));
  }
  Ttr first{0, 1};
  if (!member.empty()) {
    const auto entries = volume.directory(data_set);
    const auto found = std::ranges::find_if(entries, [&](const auto& entry) { return text_of(entry.name) == member; });
    if (found == entries.end()) throw std::runtime_error(fmt::format("{} has no member {}", name, member));
    first = found->first_block;
  }
  RecordOutput out(std::cout, record_format(data_set.label.record_format)[0], data_set.label.record_length,
                   arguments.binary);
  volume.read_blocks(data_set, first, [&](auto, auto data) {
    out.add_block(data);
    return true;
  });
  out.finish();
  return 0;
}

int dasd_convert_command(const Arguments& arguments) {
  CkdImage source = open_image(arguments);
  make_image(arguments.output, arguments, source.geometry(), source.cylinders(), [&](CkdImage& target) {
    const std::uint64_t track_size = source.geometry().image_track_size;
    Progress progress("Copied", source.track_count() * track_size);
    for (unsigned number = 0; number < source.track_count(); ++number, progress.add(track_size)) {
      const Track track = source.read(source.address_of(number));
      if (!std::ranges::equal(track.image(), Track(source.address_of(number)).image())) target.write(track);
    }
  });
  return 0;
}

int dasd_check_command(const Arguments& arguments) {
  CkdImage image = open_image(arguments);
  image.verify();
  std::size_t data_sets = 0;
  std::string more;
  if (VolumeContents::label_of(image)) {
    const VolumeContents volume(image);
    if (volume.vtoc()) check_extents(image, volume);
    for (const DataSet& data_set : volume.data_sets()) {
      if (!data_set.is_library()) continue;
      for (const DirectoryEntry& entry : volume.directory(data_set)) {
        if (entry.first_block.track < volume.track_count(data_set)) continue;
        image.file().damaged(
            fmt::format("{}({}) lies outside its library", text_of(data_set.label.name), text_of(entry.name)));
      }
    }
    data_sets = volume.data_sets().size();
    more = check_catalog_and_spool(image, volume);
  }
  fmt::print("{} is in order: {} tracks, {} data sets{}\n", arguments.image, image.track_count(), data_sets, more);
  return 0;
}

}  // namespace hw
