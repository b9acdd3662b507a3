#include "os/jobs/job_files.h"

#include "os/data/catalog.h"
#include "os/data/disk_files.h"
#include "os/data/maintenance.h"
#include "os/jcl/scanner.h"

namespace os {
namespace {

constexpr std::size_t most_procedure_cards = 3000, longest_parm = 32760, sequence_columns = 8;

Result<std::vector<std::string>> read_cards(RecordFile& member, std::string_view name) {
  std::vector<std::string> cards;
  for (auto card = member.read(); !card.at_end(); card = member.read()) {
    if (!card) return card.error();
    if (cards.emplace_back(without_trailing_blanks(*card)).size() > jcl::card_columns ||
        cards.size() > most_procedure_cards)
      return Error{Cause::Invalid, join({"PROCEDURE ", name, " IS NOT AT MOST 3000 CARDS OF 80 COLUMNS"})};
  }
  return cards;
}

}  // namespace

Result<std::vector<std::string>> read_procedure(AddressSpace& space, const std::vector<std::string>& libraries,
                                                std::string_view name) {
  auto searched = libraries;
  searched.emplace_back("SYS1.PROCLIB");
  if (catalog_entry("SYS2.PROCLIB") && space.allocations.authorize("SYS2.PROCLIB", false))
    searched.emplace_back("SYS2.PROCLIB");
  for (const auto& library_name : searched) {
    auto library = Maintenance(space.allocations).look_at(library_name);
    if (!library) return Error{Cause::Invalid, library.error().text};
    TRY(space.allocations.authorize_data((*library)->name(), false));
    auto member = open_on_disk(**library, name, Access::Read);
    if (!member.failed_with(Cause::NotFound)) return member ? read_cards(**member, name) : member.error();
  }
  return Error{Cause::NotFound, {}};
}

Result<> DdAllocator::borrow(const jcl::Dd& dd, Allocation& request) const {
  // What the job made and kept without cataloging is found again through a backward reference.
  const auto made = earlier_.find(dd.volume_like.empty() && dd.refers_back ? request.dsname.view() : dd.volume_like);
  if (request.volume.empty() && made != earlier_.end()) {
    request.volume = made->second.volume;
    request.unit = made->second.unit;
  } else if (request.volume.empty() && !dd.volume_like.empty()) {
    const auto* entry = catalog_entry(true_name(dd.volume_like));
    if (!entry) return not_cataloged(dd.volume_like);
    request.volume = entry->volume;
    request.unit = std::string_view(entry->device_type == tape_type ? "TAPE" : "");
  }
  if (dd.attributes_like.empty()) return Done{};
  auto model = Maintenance(space_.allocations).describe(dd.attributes_like);
  if (!model) return model.error();
  if (dd.space_like.empty()) model->attributes.organization = Organization::Unknown;
  request.attributes = merged(request.attributes, model->attributes);
  if (dd.space_like.empty() || request.space_unit != SpaceUnit::Default) return Done{};
  request.space_unit = SpaceUnit::Tracks;
  request.primary = model->first_extent_tracks;
  request.secondary = model->secondary * (model->space_unit == SpaceUnit::Cylinders ? model->tracks_per_cylinder : 1);
  request.directory_blocks = model->directory_blocks;
  return Done{};
}

Result<> DdAllocator::allocate(const jcl::Dd& dd) {
  auto request = dd.allocation;
  auto& allocations = space_.allocations;
  if (dd.terminal_in_session && space_.terminal) request.medium = Medium::Terminal;
  // A second statement with the same name is allocated too, but no program finds it.
  if (request.concatenate) {
    request.ddname = last_ddname_;
  } else if (allocations.has(request.ddname.view())) {
    request.ddname = {};
  }
  TRY(borrow(dd, request));
  auto ddname = allocations.allocate(request, Allocations::Origin::Jcl);
  if (!ddname) return ddname.error();
  last_ddname_ = *ddname;
  const auto& entry = allocations.entries().back();
  if (entry.created) earlier_[dd.allocation.dsname] = entry.request;
  return Done{};
}

Result<std::string> read_parm(AddressSpace& space, std::string_view ddname) {
  auto file = space.allocations.open(ddname, Access::Read, {}, {});
  if (!file) return file.error();
  std::string parm;
  for (auto record = (*file)->read(); !record.at_end(); record = (*file)->read()) {
    if (!record) return record.error();
    std::string_view text = *record;
    if ((*file)->attributes.is(recfm::fixed) && text.size() > sequence_columns &&
        parse_decimal(text.substr(text.size() - sequence_columns)))
      text.remove_suffix(sequence_columns);
    if ((parm += without_trailing_blanks(text)).size() > longest_parm)
      return Error{Cause::Invalid, "THE PARM IS LONGER THAN 32760 CHARACTERS"};
  }
  return with_single_ampersands(parm);
}

}  // namespace os
