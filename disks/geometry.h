// Shapes and track capacities of the CKD device types. Header-only: the guest uses it too.
#pragma once

#include <cstdint>

namespace hw {

struct Geometry {
  std::uint16_t device_type;  // the model number read as hexadecimal: 0x3380
  std::uint16_t cylinders;    // without alternates
  std::uint16_t heads;
  std::uint16_t track_capacity;    // in the units of record_cost, after a standard record 0
  std::uint16_t largest_record;    // data bytes, without a key
  std::uint16_t image_track_size;  // bytes per track in an image file

  // What a record takes from the track's balance if it is the last one there.
  constexpr unsigned last_record_cost(unsigned key_length, unsigned data_length) const {
    if (device_type == 0x2314) return (key_length ? 45 : 0) + key_length + data_length;
    const auto cells = [](unsigned length) { return (length + 12 + 31) / 32; };
    return 32 * (15 + cells(data_length) + (key_length ? 7 + cells(key_length) : 0));
  }

  // What a record takes from the track's balance if another follows it.
  constexpr unsigned record_cost(unsigned key_length, unsigned data_length) const {
    if (device_type == 0x2314) return (key_length ? 146 : 101) + (key_length + data_length) * 2137 / 2048;
    return last_record_cost(key_length, data_length);
  }

  // `used` is the sum of record_cost over the records already on the track.
  constexpr bool fits(unsigned used, unsigned key_length, unsigned data_length) const {
    return used + last_record_cost(key_length, data_length) <= track_capacity;
  }

  constexpr unsigned balance(unsigned used) const { return used < track_capacity ? track_capacity - used : 0; }

  constexpr unsigned records_per_track(unsigned key_length, unsigned data_length) const {
    if (!fits(0, key_length, data_length)) return 0;
    return 1 + (track_capacity - last_record_cost(key_length, data_length)) / record_cost(key_length, data_length);
  }
};

inline constexpr Geometry geometry_2314{0x2314, 200, 20, 7294, 7294, 7680};
inline constexpr Geometry geometry_3380{0x3380, 885, 15, 47968, 47476, 47616};
inline constexpr const Geometry* geometries[]{&geometry_2314, &geometry_3380};

// Null if the type is not supported.
constexpr const Geometry* find_geometry(unsigned device_type) {
  for (const Geometry* geometry : geometries) {
    if (geometry->device_type == device_type) return geometry;
  }
  return nullptr;
}

}  // namespace hw
