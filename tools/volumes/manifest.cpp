#include "tools/volumes/manifest.h"

#include <fmt/core.h>

#include <map>
#include <sstream>
#include <stdexcept>

#include "devices/text_file.h"

namespace hw::volumes {
namespace {

constexpr unsigned max_block_size = 32760;

VolumePlan parse_volume(std::istream& words) {
  VolumePlan volume{};
  unsigned type = 0;
  words >> volume.serial >> std::hex >> type;
  volume.geometry = find_geometry(type);
  if (!volume.geometry) throw std::runtime_error("expected a serial and a supported device type");
  if (!(words >> std::ws).eof() && (!(words >> std::dec >> volume.vtoc_cylinders) || volume.vtoc_cylinders == 0))
    throw std::runtime_error("expected the cylinders of the VTOC");
  return volume;
}

DataSetPlan parse_data_set(const std::string& kind, std::istream& words) {
  const std::map<std::string, Content> kinds{{"nucleus", Content::nucleus},
                                             {"modules", Content::modules},
                                             {"text", Content::text},
                                             {"zeros", Content::zeros},
                                             {"space", Content::space}};
  if (!kinds.contains(kind)) throw std::runtime_error("unknown statement " + kind);
  DataSetPlan plan{};
  plan.content = kinds.at(kind);
  words >> plan.name >> plan.block_size >> plan.tracks;
  if (plan.content == Content::modules || plan.content == Content::text) words >> plan.directory_blocks;
  if (!words || plan.tracks == 0 || plan.block_size == 0 || plan.block_size > max_block_size) {
    throw std::runtime_error("expected a name, a block size, tracks and, for a library, directory blocks");
  }
  return plan;
}

void parse_line(const std::string& line, std::vector<VolumePlan>& volumes) {
  std::istringstream words(line);
  std::string word;
  if (!(words >> word) || word.starts_with('#')) return;
  if (word == "volume") {
    volumes.push_back(parse_volume(words));
  } else {
    if (volumes.empty()) throw std::runtime_error("a volume statement must come first");
    volumes.back().data_sets.push_back(parse_data_set(word, words));
  }
  if (words >> word) throw std::runtime_error("unexpected " + word);
}

}  // namespace

std::vector<VolumePlan> read_manifest(const std::filesystem::path& path) {
  std::vector<VolumePlan> volumes;
  unsigned number = 0;
  for (const auto& line : split_lines(read_file(path), path)) {
    ++number;
    try {
      parse_line(line, volumes);
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(fmt::format("{}:{}: {}", path.string(), number, error.what()));
    }
  }
  return volumes;
}

}  // namespace hw::volumes
