// The records that pass between programs and the nucleus.
#pragma once

#include "os/services/text.h"

namespace os {

enum class Organization : std::uint8_t { Unknown = 0, Partitioned = 0x02, Sequential = 0x40 };

// RECFM bits, as in the DCB and the DSCB.
namespace recfm {
constexpr std::uint8_t fixed = 0x80, variable = 0x40, undefined = 0xC0, kind = 0xC0;
constexpr std::uint8_t blocked = 0x10, spanned = 0x08, asa = 0x04, machine = 0x02;
}  // namespace recfm

// Zero means "not given".
struct Attributes {
  Organization organization = Organization::Unknown;
  std::uint8_t format = 0;
  std::uint16_t record_length = 0;
  std::uint16_t block_size = 0;

  bool is(std::uint8_t kind) const { return (format & recfm::kind) == kind; }
};

// "FB" to its bits; nothing for a format that is invalid or not supported.
std::optional<std::uint8_t> parse_record_format(std::string_view text);
std::string record_format_text(std::uint8_t format);

enum class Medium : std::uint8_t { DataSet, Sysout, Terminal, Dummy, InStream };
enum class Status : std::uint8_t { New, Old, Shared, Modify };
// Default deletes a data set that the allocation created and keeps any other.
enum class Disposition : std::uint8_t { Default, Keep, Delete, Catalog, Uncatalog, Pass };
enum class SpaceUnit : std::uint8_t { Default, Tracks, Cylinders, Blocks };

// A DD statement or an ALLOCATE command.
struct Allocation {
  Name<8> ddname;   // Blank: the system makes one up.
  Name<44> dsname;  // Fully qualified. Blank or starting with &: a temporary data set.
  Name<8> member;
  Name<6> volume;
  Name<8> unit;
  Medium medium = Medium::DataSet;
  Status status = Status::New;
  Disposition normal = Disposition::Default;
  Disposition abnormal = Disposition::Default;
  SpaceUnit space_unit = SpaceUnit::Default;
  bool concatenate = false;  // Goes behind the existing allocation of `ddname`.
  bool release = false;      // Gives back unused tracks at close.
  char sysout_class = '*';
  Attributes attributes;
  std::uint32_t block_length = 0;  // For SpaceUnit::Blocks.
  std::uint32_t primary = 0, secondary = 0, directory_blocks = 0;
  std::uint32_t first_card = 0, card_count = 0;  // In-stream data's place in the job's deck.
};

struct CatalogEntry {
  Name<44> dsname;
  Name<6> volume;
};

struct DataSetInfo {
  Name<6> volume;
  Attributes attributes;
  std::uint16_t creation_year = 0, creation_day = 0;
  std::uint32_t extents = 0, tracks = 0, tracks_used = 0;
};

struct DateTime {
  std::uint16_t year, day_of_year;
  std::uint8_t month, day, hour, minute, second;
};

struct SessionInfo {
  Name<8> user;     // Blank for a job without authority.
  bool foreground;  // There is a terminal; otherwise the TMP uses SYSTSIN and SYSTSPRT.
  DateTime now;     // UTC.
  std::uint32_t cpu_milliseconds, elapsed_seconds;
};

enum class Access : std::uint8_t { Read, Write };

struct File {
  std::uint32_t handle;
  Attributes attributes;
};

}  // namespace os
