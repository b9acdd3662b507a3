// hwvolumes: builds the volumes of a new system.
#include <iostream>

#include "tools/volumes/volume_builder.h"

int main(int argc, char** argv) {
  if (argc != 4) {
    std::cerr << "usage: hwvolumes MANIFEST MODULE_DIR OUT_DIR\n";
    return 2;
  }
  const std::filesystem::path manifest = argv[1], modules = argv[2], out = argv[3];
  try {
    std::filesystem::create_directories(out);
    for (const auto& plan : hw::volumes::read_manifest(manifest)) {
      hw::volumes::build_volume(plan, {manifest.parent_path(), modules}, out / (plan.serial + ".cckd"));
    }
  } catch (const std::exception& error) {
    std::cerr << "hwvolumes: " << error.what() << '\n';
    return 1;
  }
}
