// The text units of DYNALLOC: the keys that each verb takes, and what their values mean for an allocation.
#pragma once

#include <span>

#include "os/services/types.h"

namespace os::mvs::dynalloc {

enum Verb : std::uint8_t { Allocate = 1, Unallocate, Concatenate, Deconcatenate, RemoveInUse, UseDdname, Inform };

// Keys that mean the same for several verbs, and those of allocation.
enum Key : std::uint16_t {
  Ddname = 1,
  Dsname,
  Member,
  StatusKey,
  Normal,
  Abnormal,
  Tracks,
  Cylinders,
  BlockLength,
  Primary,
  Secondary,
  Directory,
  Release,
  SpaceFormat,
  Round,
  Volume,
  Private,
  VolumeSequence,
  VolumeCount,
  VolumeLike,
  UnitName,
  UnitCount,
  Parallel,
  Sysout,
  Writer,
  OutputLimit = 0x1B,
  FreeAtClose,
  Copies,
  Label,
  FileNumber,
  InOut = 0x21,
  Expires,
  Retention,
  Dummy,
  Term = 0x28,
  LikeDataSet = 0x2C,
  LikeDdname,
  BufferAlignment,
  BufferTechnique,
  BlockSize,
  BufferLength = 0x32,
  BufferCount = 0x34,
  Density = 0x3B,
  Dsorg,
  ErrorOption,
  RecordLength = 0x42,
  ChannelPrograms = 0x44,
  OptionCodes,
  Format = 0x49,
  DataSetPassword = 0x50,
  Permanent = 0x52,
  Convertible,
  ReturnDdname = 0x55,
  ReturnDsname,
  ReturnDsorg,
  Destination,
  Held,
  ReturnVolume = 0x5D
};

// Those of the other verbs.
enum UnallocationKey : std::uint16_t { OtherDisposition = 5, EvenIfPermanent = 7, OnlyInUseMark, NotHeld = 0x0A };
enum ConcatenationKey : std::uint16_t { ForGood = 4 };
enum InUseKey : std::uint16_t { OfTask = 1, OfOtherTasks };
enum DdnameKey : std::uint16_t { ReturnDummy = 2 };
enum InformationKey : std::uint16_t {
  TellDdname = 4,
  TellDsname,
  TellMember,
  TellStatus,
  TellNormal,
  TellAbnormal,
  TellDsorg,
  TellExcess,
  TellAttributes,
  TellIfLast,
  TellType,
  EntryNumber
};

struct Unit {
  std::uint32_t number() const {
    std::uint32_t sum = 0;
    for (char byte : value) sum = sum << 8 | static_cast<std::uint8_t>(byte);
    return sum;
  }
  std::string_view text() const { return without_trailing_blanks(value); }

  std::uint32_t address;
  std::uint16_t key, count;
  std::string value;  // The first.
};

// What a key takes: no value, if the longest is 0.
struct Rule {
  std::uint8_t key, longest;
  bool optional = false, several = false;
};

std::span<const Rule> rules_for(Verb verb);

// These are false if the value is not one that the key can have. The second passes over keys that are not for SYSOUT.
bool apply(const Unit& unit, Allocation& request);
bool apply_to_sysout(const Unit& unit, Allocation& request);
bool set_disposition(Disposition& disposition, const Unit& unit);

// As the value of a unit.
std::string value_for(Status status);
std::string value_for(Disposition disposition);

}  // namespace os::mvs::dynalloc
