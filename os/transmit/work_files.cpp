#include "os/transmit/work_files.h"

#include "disks/geometry.h"
#include "os/services/ddnames.h"
#include "os/tso/scan.h"

namespace os::transmit {
namespace {

constexpr unsigned least_secondary = 15;

Result<> write_statements(const LibraryCopy& copy, HeldFile& statements) {
  auto request = space_for(0, 0);
  if (copy.selected.empty()) request.medium = Medium::Dummy;
  TRY(statements.take(request));
  if (copy.selected.empty()) return Done{};
  tso::OpenFile file;
  TRY(file.open(statements.ddname(), Access::Write));
  TRY(file.write(" COPY INDD=SYSUT1,OUTDD=SYSUT2"));
  for (const auto& item : copy.selected) TRY(file.write(join({" SELECT MEMBER=(", item, ")"})));
  return file.close();
}

// Returns the first message that does not tell of success.
std::string read_listing(const LibraryCopy& copy, std::string_view ddname) {
  constexpr std::string_view successes = "IEB144I IEB147I IEB149I IEB154I IEB155I IEB159I IEB167I";
  std::string complaint;
  tso::OpenFile file;
  if (!file.open(ddname, Access::Read)) return complaint;
  for (auto record = file.read(); record; record = file.read()) {
    const auto line = tso::text_of(*record, file.attributes(), false);
    if (copy.listing_class == '*') copy.show(line);
    const auto text = trimmed(line);
    if (complaint.empty() && tso::message_id_length(text) != 0 && !is_one_of(text.substr(0, text.find(' ')), successes))
      complaint = text;
  }
  return complaint;
}

}  // namespace

HeldFile::~HeldFile() {
  if (!ddname_.empty()) (void)unallocate(ddname());
}

Result<> HeldFile::take(const Allocation& request) {
  auto ddname = tso::allocate_or_explain(request);
  TRY(ddname);
  ddname_ = *ddname;
  is_new_ = request.status == Status::New;
  return Done{};
}

Result<> HeldFile::take_for_output(Allocation request) {
  if (!exists({request.dsname.view(), request.volume.view()})) {
    request.status = Status::New;
    return take(request);
  }
  Allocation old;
  old.dsname = request.dsname;
  old.volume = request.volume;
  old.release = request.release;
  old.status = request.status == Status::New ? Status::Old : request.status;
  // What is replaced as a whole is also described anew.
  if (request.directory_blocks == 0 && old.status != Status::Modify) old.attributes = request.attributes;
  return take(old);
}

Result<> HeldFile::keep() {
  if (!is_new_) return Done{};
  TRY(unallocate(ddname(), Disposition::Catalog));
  ddname_ = {};
  return Done{};
}

bool exists(const DataSetPlace& place) {
  return find_entry(place.dsname.view()) || (!place.volume.empty() && describe(place));
}

Allocation space_for(std::uint32_t bytes, std::uint32_t blocks) {
  constexpr unsigned track = hw::geometry_3380.track_capacity * 7 / 8, gap = hw::geometry_3380.record_cost(0, 1);
  Allocation request;
  request.space_unit = SpaceUnit::Tracks;
  request.primary = 1 + bytes / track + blocks / (track / gap);
  request.secondary = std::max<std::uint32_t>(request.primary / 2, least_secondary);
  return request;
}

Result<> copy_library(const LibraryCopy& copy) {
  HeldFile statements, listing;
  TRY(write_statements(copy, statements));
  const bool printed = is_class(copy.listing_class);
  Allocation sysout;
  sysout.medium = Medium::Sysout;
  sysout.sysout_class = copy.listing_class;
  TRY(listing.take(printed ? sysout : space_for(0, 0)));
  DdnameList ddnames;
  ddnames.set("SYSIN", statements.ddname());
  ddnames.set("SYSPRINT", listing.ddname());
  ddnames.set("SYSUT1", copy.from);
  ddnames.set("SYSUT2", copy.to);
  auto ended = call_utility("IEBCOPY", copy.listing_class ? "REPLACE" : "REPLACE,LIST=NO", ddnames);
  TRY(ended);
  if (ended->kind == Completion::Kind::Attention) return attention();
  auto complaint = printed ? "SEE ITS LISTING" : read_listing(copy, listing.ddname());
  if (!ended->abended() && ended->code == 0) return Done{};
  if (ended->abended() && (printed || complaint.empty()))
    complaint = join({"ABEND ", ended->abend_code(), " ", ended->reason});
  return tso::refusal("HWS282E IEBCOPY HAS FAILED: %", {complaint});
}

}  // namespace os::transmit
