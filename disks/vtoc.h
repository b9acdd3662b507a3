// Disk addresses, the volume label and the VTOC's DSCBs. Header-only: the guest uses it too.
// Character fields hold blank-padded EBCDIC. Each DSCB struct is the 44-byte key followed by the 96 data bytes.
#pragma once

#include <cstdint>

#include "cpu/arch/big_endian.h"

namespace hw {

struct Cchh {
  Be16 cylinder;
  Be16 head;
};

struct Cchhr {
  Be16 cylinder;
  Be16 head;
  std::uint8_t record;
};
static_assert(sizeof(Cchhr) == 5);

// A record's address relative to the start of its data set.
struct Ttr {
  Be16 track;
  std::uint8_t record;
};
static_assert(sizeof(Ttr) == 3);

struct Count {
  Be16 cylinder;
  Be16 head;
  std::uint8_t record;
  std::uint8_t key_length;
  Be16 data_length;
};
static_assert(sizeof(Count) == 8);

// The data of record 3 on track 0, whose key is VOL1.
struct VolumeLabel {
  static constexpr std::uint8_t record = 3;

  char identifier[4];
  char serial[6];
  char security;
  Cchhr vtoc;
  char reserved1[25];
  char owner[10];
  char reserved2[29];
};
static_assert(sizeof(VolumeLabel) == 80);

struct Extent {
  static constexpr std::uint8_t unused = 0x00, on_tracks = 0x01, on_cylinders = 0x81;

  std::uint8_t type;
  std::uint8_t sequence;
  Cchh first;
  Cchh last;
};
static_assert(sizeof(Extent) == 10);

struct DscbDate {
  std::uint8_t year;  // since 1900
  Be16 day;           // of the year, from 1
};

inline constexpr unsigned dscb_key_length = 44;
inline constexpr unsigned dscb_data_length = 96;

namespace ds1 {
inline constexpr std::uint16_t sequential = 0x4000, direct = 0x2000, partitioned = 0x0200;  // DS1DSORG
inline constexpr std::uint8_t fixed = 0x80, variable = 0x40, undefined = 0xC0, blocked = 0x10, spanned = 0x08,
                              asa_control = 0x04, machine_control = 0x02;               // DS1RECFM
inline constexpr std::uint8_t last_volume = 0x80;                                       // DS1DSIND
inline constexpr std::uint8_t in_blocks = 0x40, in_tracks = 0x80, in_cylinders = 0xC0;  // DS1SCALO
}  // namespace ds1

// Describes a data set and its first three extents.
struct Format1Dscb {
  static constexpr std::uint8_t id = 0xF1;

  char name[44];
  std::uint8_t format;
  char volume_serial[6];
  Be16 volume_sequence;
  DscbDate created;
  DscbDate expires;
  std::uint8_t extent_count;
  std::uint8_t last_directory_block_bytes;
  std::uint8_t reserved1;
  char system_code[13];
  DscbDate referenced;
  std::uint8_t reserved2[4];
  Be16 organization;
  std::uint8_t record_format;
  std::uint8_t options;
  Be16 block_size;
  Be16 record_length;
  std::uint8_t key_length;
  Be16 key_position;
  std::uint8_t indicators;
  std::uint8_t allocation_unit;
  Be24 secondary_quantity;
  Ttr last_block;      // DS1LSTAR
  Be16 track_balance;  // DS1TRBAL
  std::uint8_t reserved3[2];
  Extent extents[3];
  Cchhr next;  // the format 3 DSCB, or zero
};
static_assert(sizeof(Format1Dscb) == 140);

// Extents 4 to 16 of a data set.
struct Format3Dscb {
  static constexpr std::uint8_t id = 0xF3, key_byte = 0x03;

  std::uint8_t key[4];
  Extent key_extents[4];
  std::uint8_t format;
  Extent data_extents[9];
  Cchhr next;
};
static_assert(sizeof(Format3Dscb) == 140);

// The first DSCB: describes the device and the VTOC itself.
struct Format4Dscb {
  static constexpr std::uint8_t id = 0xF4, key_byte = 0x04;
  static constexpr std::uint8_t format5_invalid = 0x80;

  std::uint8_t key[44];
  std::uint8_t format;
  Cchhr last_format1;  // DS4HPCHR
  Be16 free_dscbs;
  Cchh next_alternate_track;
  Be16 alternate_tracks;
  std::uint8_t indicators;
  std::uint8_t extent_count;
  std::uint8_t reserved1[2];
  Be16 cylinders;
  Be16 heads;
  Be16 track_capacity;
  std::uint8_t keyed_overhead;
  std::uint8_t last_keyed_overhead;
  std::uint8_t key_overhead;
  std::uint8_t device_flags;
  Be16 tolerance;
  std::uint8_t dscbs_per_track;
  std::uint8_t directory_blocks_per_track;
  std::uint8_t reserved2[29];
  Extent vtoc;
  std::uint8_t reserved3[25];
};
static_assert(sizeof(Format4Dscb) == 140);

// The second DSCB: free space, unless the format 4 says that it is invalid.
struct Format5Dscb {
  static constexpr std::uint8_t id = 0xF5, key_byte = 0x05;

  struct FreeExtent {
    Be16 first_track;
    Be16 cylinders;
    std::uint8_t tracks;
  };

  std::uint8_t key[4];
  FreeExtent key_extents[8];
  std::uint8_t format;
  FreeExtent data_extents[18];
  Cchhr next;
};
static_assert(sizeof(Format5Dscb) == 140);

}  // namespace hw
