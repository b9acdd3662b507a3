// The records that pass between programs and the nucleus.
#pragma once

#include "os/services/dates.h"
#include "os/services/result.h"
#include "os/services/text.h"

namespace os {

// The first byte of DSORG. Only partitioned and sequential data sets are made here.
enum class Organization : std::uint8_t {
  Unknown = 0,
  Partitioned = 0x02,
  Direct = 0x20,
  Sequential = 0x40,
  Indexed = 0x80
};

// RECFM bits, as in the DCB and the DSCB. With `fixed`, `spanned` means standard blocks.
namespace recfm {
constexpr std::uint8_t fixed = 0x80, variable = 0x40, undefined = 0xC0, kind = 0xC0;
constexpr std::uint8_t blocked = 0x10, spanned = 0x08, asa = 0x04, machine = 0x02, control = asa | machine;
}  // namespace recfm

inline constexpr std::uint16_t largest_block = 32760;
// LRECL=X: spanned records of up to `longest_spanned_record` bytes.
inline constexpr std::uint16_t any_record_length = 0x8000;
inline constexpr unsigned longest_spanned_record = 131072;

// Zero means "not given".
struct Attributes {
  Organization organization = Organization::Unknown;
  std::uint8_t format = 0;
  std::uint16_t record_length = 0;
  std::uint16_t block_size = 0;

  bool is(std::uint8_t kind) const { return (format & recfm::kind) == kind; }
  bool spans() const { return is(recfm::variable) && (format & recfm::spanned); }
};

// Fills the zero fields of `attributes` from `defaults`.
Attributes merged(Attributes attributes, Attributes defaults);
// "FB" to its bits, with the letters in any order; nothing for a format that is invalid or not supported (D and T).
std::optional<std::uint8_t> parse_record_format(std::string_view text);
std::string record_format_text(std::uint8_t format);
// PS, PO, DA, IS or **.
std::string_view organization_text(Organization organization);
// The most bytes that a program may write as one record, its control character included.
unsigned longest_record(Attributes attributes);
// What EDIT and put give a new data set whose last qualifier this is: ASM, CLIST, CNTL, DATA, TEXT and so on.
Attributes attributes_for_type(std::string_view qualifier);

// An attribute list is an allocation of nothing, which only keeps its name and DCB fields.
enum class Medium : std::uint8_t { DataSet, Sysout, Terminal, Dummy, InStream, AttributeList };
enum class Status : std::uint8_t { New, Old, Shared, Modify };
// Default deletes a data set that the allocation created and keeps any other.
enum class Disposition : std::uint8_t { Default, Keep, Delete, Catalog, Uncatalog, Pass };
inline bool changes_existence(Disposition disposition) {
  return disposition >= Disposition::Delete && disposition <= Disposition::Uncatalog;
}
enum class SpaceUnit : std::uint8_t { Default, Tracks, Cylinders, Blocks };
enum class Labels : std::uint8_t { Standard, None, Bypassed };
enum class Direction : std::uint8_t { Both, InputOnly, OutputOnly };
// EROPT: what becomes of a block whose length does not suit the record format.
enum class OnError : std::uint8_t { Abend, Accept, Skip };

// Whether output waits on the spool until it is released. Classes H and X do.
enum class Hold : std::uint8_t { ByClass, Yes, No };

inline constexpr std::string_view class_characters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
inline bool is_class(char character) { return class_characters.find(character) != class_characters.npos; }
// There are no other stations; output for one is held.
inline bool is_local_destination(std::string_view name) {
  return name == "LOCAL" || name == "ANYLOCAL" || name == "R0" || name == "HALF" || name == "PRINTER1" ||
         name == "PUNCH1";
}

// A DD statement, or an ALLOCATE or ATTRIB command.
struct Allocation {
  Name<8> ddname;   // Blank: the system makes one up, SYSnnnnn.
  Name<44> dsname;  // Fully qualified. Blank or starting with &: a temporary data set.
  Name<8> member;   // Or a relative generation: 0, +1, -1.
  Name<6> volume;
  Name<8> unit;
  Medium medium = Medium::DataSet;
  Status status = Status::New;
  Disposition normal = Disposition::Default;
  Disposition abnormal = Disposition::Default;
  SpaceUnit space_unit = SpaceUnit::Default;
  bool concatenate = false;  // Goes behind the existing allocation of `ddname`.
  bool release = false;      // Gives back unused tracks at close.
  bool round = false;        // Space in blocks becomes whole cylinders.
  bool contiguous = false;   // The primary quantity is one extent.
  bool temporary = false;    // Set by the system.
  bool free_at_close = false;
  char sysout_class = '*';  // These five are for SYSOUT.
  bool internal_reader = false;
  Hold hold = Hold::ByClass;
  std::uint8_t copies = 1;
  std::uint32_t output_limit = 0;
  Labels labels = Labels::Standard;  // These three are for tapes.
  std::uint16_t file_number = 0;
  char density = ' ';
  Direction direction = Direction::Both;
  OnError on_error = OnError::Abend;
  Attributes attributes;
  Date expires;
  std::uint16_t retention_days = 0;  // In place of `expires`.
  std::uint32_t block_length = 0;    // For SpaceUnit::Blocks.
  std::uint32_t primary = 0, secondary = 0, directory_blocks = 0;
  std::uint32_t first_card = 0, card_count = 0;  // In-stream data's place in the job's deck.
};

inline bool is_relative_generation(std::string_view text) {
  return text == "0" ||
         ((text.starts_with('+') || text.starts_with('-')) && text.size() <= 4 && parse_decimal(text.substr(1)));
}

inline constexpr std::string_view catalog_name = "SYS1.CATALOG";

// The values are the letters by which IDCAMS messages name the kinds.
enum class EntryKind : char { DataSet = 'A', Group = 'B', Alias = 'X' };

// Also the stored form.
struct CatalogEntry {
  Name<44> dsname;
  Name<44> related;  // Of an alias.
  Name<8> owner;
  Name<6> volume;
  std::uint16_t device_type = 0;  // The model number read as hexadecimal: 0x3380, or `tape_type`.
  std::uint16_t file_number = 0;  // On a tape.
  Date created, expires;
  EntryKind kind = EntryKind::DataSet;
  std::uint8_t limit = 0;  // These three are for a generation data group.
  bool scratch = false, empty = false;
};
static_assert(sizeof(CatalogEntry) == 118);

inline constexpr std::uint16_t tape_type = 0x3420;
// The UCB's device type field; 0 for an unknown model.
std::uint32_t unit_type(std::uint16_t model);

struct DataSetInfo {
  Name<44> dsname;  // The true name, where an alias was given.
  Name<6> volume;
  std::uint16_t device_type = 0;
  Attributes attributes;
  Date created, expires, referenced;
  SpaceUnit space_unit = SpaceUnit::Tracks;  // Of `secondary`: tracks or cylinders.
  std::uint32_t extents = 0, tracks = 0, tracks_used = 0, first_extent_tracks = 0, secondary = 0;
  std::uint32_t tracks_per_cylinder = 0, blocks_per_track = 0;
  std::uint32_t directory_blocks = 0, directory_blocks_used = 0, members = 0;
  char format1[140] = {}, format3[140] = {};  // The DSCBs; the second is all zero if there is none.
};

struct MemberEntry {
  std::string_view user_data() const { return {data, data_length}; }
  void set_user_data(std::string_view bytes) { data_length = static_cast<std::uint8_t>(bytes.copy(data, sizeof data)); }

  Name<8> name;
  std::uint32_t ttr = 0;  // An alias has that of its member.
  bool alias = false;
  std::uint8_t user_ttrs = 0;
  std::uint8_t data_length = 0;
  char data[62] = {};
};

// What a program may have, if no other has taken it.
inline constexpr unsigned region_megabytes = 12;

struct SessionInfo {
  Name<8> user;     // Blank for a job without authority.
  bool foreground;  // There is a terminal; otherwise the TMP uses SYSTSIN and SYSTSPRT.
  DateTime now;     // UTC.
  std::uint32_t cpu_milliseconds, elapsed_seconds;
  Name<8> job = {}, step = {};  // In a session, the userid and the LOGON procedure.
};

// PROFILE. The nucleus keeps it, so that it outlasts an abend of the monitor, and acts on the last three itself.
struct Profile {
  Name<8> prefix;  // At first the userid. Blank for NOPREFIX.
  bool prompt = true, intercom = true, pause = false, message_ids = true, mode = false, recover = false;
  bool programmer_messages = false;            // WTPMSG
  char character_delete = 0, line_delete = 0;  // Zero for none.
};

// TERMINAL. The nucleus acts on all of it.
struct TerminalSettings {
  std::uint8_t rows = 0;         // Zero for a terminal without a screen.
  std::uint8_t columns = 0;      // Longer lines are folded. Zero for no limit.
  std::uint8_t pause_after = 0;  // LINES: after so many lines of output, asks whether to go on. Zero for never.
  Name<4> attention, clear;      // Input lines that mean attention, and clear the screen. Blank for none.
  std::uint8_t pair_count = 0;   // Typed, the first of a pair becomes the second; on output, the reverse.
  char pairs[32][2] = {};
};

// How a program ended.
struct Completion {
  enum class Kind : std::uint8_t { Returned, Abended, Attention };

  static Completion system_abend(std::uint32_t code, std::string reason) {
    return {Kind::Abended, code << 12, std::move(reason)};
  }
  bool abended() const { return kind == Kind::Abended; }
  // S0C4 or U0012
  std::string abend_code() const { return code >> 12 ? "S" + hexadecimal(code >> 12, 3) : "U" + decimal(code, 4); }

  Kind kind = Kind::Returned;
  std::uint32_t code = 0;  // The return code; or 12 bits of system and 12 of user completion code.
  std::string reason;
};

// Extend appends, whatever the allocation's status. Update reads, and may rewrite the record last read.
enum class Access : std::uint8_t { Read, Write, Extend, Update };

struct File {
  std::uint32_t handle;
  Attributes attributes;
};

// A data set on a named volume, or with a blank volume, wherever the catalog or the caller's temporary allocation says.
struct DataSetPlace {
  DataSetPlace(std::string_view dsname = {}, std::string_view volume = {}) : dsname(dsname), volume(volume) {}
  DataSetPlace(const std::string& dsname) : dsname(dsname) {}

  Name<44> dsname;
  Name<6> volume;
};

struct EraseOptions {
  bool scratch = true;     // Otherwise only the catalog entry goes.
  bool purge = false;      // Even before the expiration date.
  bool force = false;      // A generation data group even if it has generations; they are uncataloged.
  bool overwrite = false;  // Erases the tracks first.
};

}  // namespace os
