// IEHLIST: lists VTOCs, libraries' directories and the catalog.
#include <algorithm>
#include <map>

#include "disks/directory.h"
#include "os/services/volumes.h"
#include "os/utilities/shared/utility.h"
#include "os/utilities/shared/volume_operand.h"

namespace os {
namespace {

std::vector<std::string> names_in(Statement& statement, std::string_view text) {
  std::vector<std::string> names;
  for (const auto& name : Items(text)) names.push_back(as_data_set_name(statement, name));
  return names;
}

Date date_of(hw::DscbDate stored) {
  return stored.day == 0 ? Date{} : Date{static_cast<std::uint16_t>(1900 + stored.year), stored.day};
}

std::string date_column(hw::DscbDate stored) {
  return padded(date_of(stored) ? date_text(date_of(stored)) : "NONE", 10);
}

std::string place_text(hw::Cchh place) { return right_aligned(place.cylinder, 6) + right_aligned(place.head, 4); }

class VtocListing {
 public:
  explicit VtocListing(const VolumeContents& contents)
      : contents_(contents), format4_(from_bytes<hw::Format4Dscb>(contents.dscbs[0].view())) {}

  // Those that have expired by `date` get an asterisk.
  void list_data_set(const StoredDscb& dscb, bool whole, Date date) const {
    const auto label = from_bytes<hw::Format1Dscb>(dscb.view());
    const auto extents = extents_of(dscb);
    const auto organization = organization_text(static_cast<Organization>(label.organization >> 8 & 0xFE));
    const bool expired = date && date_of(label.expires) && has_expired(date_of(label.expires), date);
    if (whole) say({heading}, 2);
    say({{label.name, sizeof label.name},
         expired ? "* " : "  ",
         date_column(label.created),
         date_column(label.expires),
         padded(organization, 5),
         right_aligned(extents.size(), 8),
         "  ",
         {label.volume_serial, sizeof label.volume_serial},
         right_aligned(label.volume_sequence, 8)});
    if (whole) list_details(label, extents);
  }

  void dump(const StoredDscb& dscb) const {
    constexpr unsigned per_line = 48;
    const auto name = dscb.format() == hw::Format1Dscb::id ? dscb.view().substr(0, hw::dscb_key_length) : "";
    say({"FORMAT ", decimal(dscb.format() & 15), " DSCB AT ", hexadecimal_text(bytes_of(dscb.address)), "  ", name}, 2);
    say({"    ", hexadecimal_text(dscb.view().substr(0, hw::dscb_key_length))});
    for (unsigned at = hw::dscb_key_length; at < sizeof dscb.bytes; at += per_line)
      say({"    ", hexadecimal_text(dscb.view().substr(at, per_line))});
  }

  void list_volume() const {
    say({"FORMAT 4 DSCB  DEVICE  NO CYL  TRK/CYL  TRK LEN  DSCB/TRK  DIR BLK/TRK  NO ALT TRK  VTOC LOW(C-H) HIGH(C-H)"},
        2);
    say({padded({}, 17), hexadecimal(contents_.device_type, 4), right_aligned(format4_.cylinders, 8),
         right_aligned(format4_.heads, 9), right_aligned(format4_.track_capacity, 9),
         right_aligned(format4_.dscbs_per_track, 10), right_aligned(format4_.directory_blocks_per_track, 13),
         right_aligned(format4_.alternate_tracks, 12), "     ", place_text(format4_.vtoc.first),
         place_text(format4_.vtoc.last)});
  }

  // Free space is what no extent covers.
  void list_free_space(bool each) const {
    const unsigned heads = format4_.heads, end = format4_.cylinders * heads - format4_.alternate_tracks;
    std::map<unsigned, unsigned> used{{end, end}};
    const auto add = [&](const hw::Extent& extent) { used[track_of(extent.first)] = track_of(extent.last) + 1; };
    add(format4_.vtoc);
    for (const auto& dscb : contents_.dscbs) {
      if (dscb.format() == hw::Format1Dscb::id) std::ranges::for_each(extents_of(dscb), add);
    }
    if (each) say({"FREE SPACE   FIRST TRACK   TRACKS"}, 2);
    unsigned next = 1, cylinders = 0, tracks = 0;
    for (const auto& [first, beyond] : used) {
      if (first > next) {
        const unsigned whole = first / heads - std::min(first / heads, (next + heads - 1) / heads);
        cylinders += whole;
        tracks += first - next - whole * heads;
        if (each) say({right_aligned(next, 24), right_aligned(first - next, 9)});
      }
      next = std::max(next, beyond);
    }
    say({"THERE ARE ", decimal(cylinders, 4), " EMPTY CYLINDERS PLUS ", decimal(tracks, 4),
         " EMPTY TRACKS ON THIS VOLUME"},
        2);
    const unsigned slots = size_of(format4_.vtoc) * format4_.dscbs_per_track;
    say({"THERE ARE ", decimal(slots - contents_.dscbs.size(), 4), " BLANK DSCBS IN THE VTOC ON THIS VOLUME"});
  }

  static constexpr std::string_view heading =
      "---------------DATA SET NAME----------------  CREATED   PURGE     DSORG EXTENTS  SERIAL  VOL SEQ";

 private:
  unsigned track_of(hw::Cchh place) const { return place.cylinder * format4_.heads + place.head; }
  unsigned size_of(const hw::Extent& extent) const { return track_of(extent.last) - track_of(extent.first) + 1; }

  std::vector<hw::Extent> extents_of(const StoredDscb& dscb) const {
    std::vector<hw::Extent> extents;
    const auto add = [&](std::span<const hw::Extent> more) {
      for (const auto& extent : more) {
        if (extent.type != hw::Extent::unused) extents.push_back(extent);
      }
    };
    const auto label = from_bytes<hw::Format1Dscb>(dscb.view());
    add(label.extents);
    if (label.next.record == 0) return extents;
    for (const auto& other : contents_.dscbs) {
      if (other.format() != hw::Format3Dscb::id || bytes_of(other.address) != bytes_of(label.next)) continue;
      const auto format3 = from_bytes<hw::Format3Dscb>(other.view());
      add(format3.key_extents);
      add(format3.data_extents);
    }
    return extents;
  }

  void list_details(const hw::Format1Dscb& label, const std::vector<hw::Extent>& extents) const {
    constexpr std::string_view units[] = {"ABSTR", "RECS ", "TRKS ", "CYLS "};
    say({"    RECFM OPTCD BLKSIZE  LRECL KEYLEN  INITIAL ALLOC  2ND ALLOC  LAST BLK PTR(T-R-L)"});
    say({"    ", padded(record_format_text(label.record_format), 6), hexadecimal(label.options, 2),
         right_aligned(label.block_size, 11), right_aligned(label.record_length, 7), right_aligned(label.key_length, 7),
         "  ", units[label.allocation_unit >> 6], right_aligned(label.secondary_quantity, 19),
         right_aligned(label.last_block.track, 10), right_aligned(label.last_block.record, 4),
         right_aligned(label.track_balance, 7)});
    say({"    EXTENTS  NO  LOW(C-H) HIGH(C-H)"});
    unsigned tracks = 0;
    for (const auto& extent : extents) {
      say({right_aligned(extent.sequence, 15), place_text(extent.first), place_text(extent.last)});
      tracks += size_of(extent);
    }
    const unsigned used = label.last_block.track + (label.last_block.record != 0);
    say({"    ----ON THE ABOVE DATA SET, THERE ARE ", decimal(tracks - std::min(tracks, used)), " EMPTY TRACK(S)."});
  }

  const VolumeContents& contents_;
  const hw::Format4Dscb format4_;
};

// DDDYY
Date date_in(Statement& statement) {
  const auto text = statement.value("DATE");
  const auto date = text.size() == 5 ? parse_date(text.substr(3) + text.substr(0, 3)) : std::nullopt;
  if (!date && !text.empty()) statement.refuse_value(text);
  return date.value_or(Date{});
}

Result<> list_vtoc(Statement& statement) {
  const VolumeOperand volume(statement, statement.value("VOL"));
  const bool dump = statement.flag("DUMP"), format = !dump && statement.flag("FORMAT");
  const auto date = date_in(statement);
  if (dump) statement.idle("DATE", "DUMP MARKS NOTHING");
  const auto wanted = names_in(statement, statement.value("DSNAME", "DSN"));
  TRY(statement.finish());
  auto contents = read_vtoc(volume.serial);
  TRY(contents);
  const VtocListing vtoc(*contents);
  say({"CONTENTS OF VTOC ON VOL ", contents->serial.view()}, 2);
  if (format) vtoc.list_volume();
  if (!format && !dump) say({VtocListing::heading}, 2);
  const auto list = [&](const StoredDscb& dscb) { dump ? vtoc.dump(dscb) : vtoc.list_data_set(dscb, format, date); };
  std::map<Name<44>, const StoredDscb*> labels;
  for (const auto& dscb : contents->dscbs) {
    if (dscb.format() == hw::Format1Dscb::id) {
      if (dscb.bytes[0] != ' ') labels[dscb.view()] = &dscb;
    } else if (dump && wanted.empty()) {
      list(dscb);
    }
  }
  for (const auto& name : wanted) {
    const auto found = labels.find(std::string_view(name));
    found == labels.end() ? report(problem({"IEH108I REQUEST TERMINATED --- ", name, " IS NOT ON THE VOLUME"}))
                          : list(*found->second);
  }
  if (wanted.empty()) {
    for (const auto& label : labels) list(*label.second);
  }
  vtoc.list_free_space(format && wanted.empty());
  return Done{};
}

std::string module_columns(const MemberEntry& entry) {
  const auto data = from_bytes<hw::LoadModuleData>(entry.user_data());
  std::string attributes;
  if (data.attributes & hw::LoadModuleData::reentrant) attributes += " RENT";
  if (data.attributes & hw::LoadModuleData::reusable) attributes += " REUS";
  attributes += data.attributes & hw::LoadModuleData::executable ? " EXEC" : " NOT EXEC";
  return join({hexadecimal(data.entry_point, 6), "  ", hexadecimal(data.attributes, 4), "  ",
               hexadecimal_text(bytes_of(data.first_text)), "  ", hexadecimal(data.storage_size, 8), "  ",
               hexadecimal(data.first_text_length, 4), "   ", attributes});
}

Result<> list_directory(const DataSetPlace& place, bool format) {
  constexpr unsigned shortest_module_data = 21;
  auto info = describe(place);
  TRY(info);
  auto members = list_members(place);
  TRY(members);
  say({"DIRECTORY INFO FOR SPECIFIED PDS ON VOL ", info->volume.view()}, 2);
  say({info->dsname.view()});
  say({format ? "MEMBER    TTR     ALIAS  ENTRY   ATTR  1ST TXT STORAGE   LENGTH  ATTRIBUTES"
              : "MEMBERS   TTRC      VARIABLE USER DATA ---(USER DATA AND TTRC ARE IN HEX)"},
      2);
  for (const auto& entry : *members) {
    const auto start = join({entry.name.padded(), "  ", hexadecimal(entry.ttr, 6)});
    if (format) {
      const bool is_module = entry.user_ttrs != 0 && entry.data_length >= shortest_module_data;
      say({start, entry.alias ? "  YES    " : "  NO     ",
           is_module ? module_columns(entry) : hexadecimal_text(entry.user_data())});
    } else {
      const unsigned flags =
          entry.alias * hw::DirectoryEntry::alias | entry.user_ttrs * hw::DirectoryEntry::one_user_ttr;
      say({start, hexadecimal(flags | entry.data_length / 2, 2), "  ", hexadecimal_text(entry.user_data())});
    }
  }
  say({"OF THE ", decimal(info->directory_blocks, 5), " DIRECTORY BLOCKS ALLOCATED TO THIS PDS, ",
       decimal(info->directory_blocks - info->directory_blocks_used, 5), " ARE(IS) COMPLETELY UNUSED"},
      2);
  return Done{};
}

// A refusal is no reason to abend.
void report_request(const Result<>& outcome) {
  if (!outcome) report(problem({outcome.error().text}));
}

Result<> list_libraries(Statement& statement) {
  const VolumeOperand volume(statement, statement.value("VOL"));
  const bool format = !statement.flag("DUMP") && statement.flag("FORMAT");
  const auto names = names_in(statement, statement.required("DSNAME", "DSN"));
  TRY(statement.finish());
  for (const auto& name : names) report_request(list_directory(place_for(name, volume.serial), format));
  return Done{};
}

Result<> list_entries(Statement& statement) {
  statement.idle("VOL", "THERE IS ONE CATALOG");
  const auto node = statement.value("NODE");
  if (!node.empty()) as_data_set_name(statement, node);
  TRY(statement.finish());
  const auto entries = list_catalog(node);
  if (entries.empty()) return problem({"IEH108I REQUEST TERMINATED --- NOTHING IS CATALOGED UNDER ", node});
  say({"GENERAL INFORMATION FOR CATALOG ", catalog_name}, 2);
  say({"---------------DATA SET NAME----------------  VOL.ID.  SEQ. NO.  DEV.TYPE"}, 2);
  for (const auto& entry : entries) {
    const auto name = entry.dsname.padded();
    if (entry.kind == EntryKind::Alias) {
      say({name, "  ALIAS OF ", entry.related.view()});
    } else if (entry.kind == EntryKind::Group) {
      say({name, "  GENERATION INDEX, ENTRIES=", decimal(entry.limit), entry.empty ? ",EMPTY" : "",
           entry.scratch ? ",DELETE" : ""});
    } else {
      say({name, "  ", entry.volume.padded(), right_aligned(entry.file_number, 11), "  ",
           hexadecimal(entry.device_type, 4)});
    }
  }
  return Done{};
}

Result<> list(Statement& parm) {
  listing.lines_per_page = parm.number("LINECNT", listing.lines_per_page, 4);
  TRY(parm.finish());
  Cards cards;
  TRY(cards.open());
  for (Statement statement; cards.next(statement);) {
    report_request(statement.is("LISTVTOC")   ? list_vtoc(statement)
                   : statement.is("LISTPDS")  ? list_libraries(statement)
                   : statement.is("LISTCTLG") ? list_entries(statement)
                                              : statement.unknown());
  }
  return cards.status();
}

}  // namespace

const Utility utility{"SYSTEMS SUPPORT UTILITIES---IEHLIST", "IEH105I", "IEH108I", 8, list};

}  // namespace os
