// Freeing allocations, and what then becomes of their data sets.
#include <algorithm>

#include "os/data/allocation.h"
#include "os/data/catalog.h"
#include "os/data/generations.h"
#include "os/data/space.h"
#include "os/nucleus/address_space.h"
#include "os/nucleus/monitors.h"

namespace os {
namespace {

// In the order of Disposition.
constexpr std::string_view outcomes[] = {"", "KEPT", "DELETED", "CATALOGED", "UNCATALOGED", "PASSED"};

bool is_cataloged(const Allocation& request) {
  const auto* entry = catalog_entry(request.dsname.view());
  return entry && entry->kind == EntryKind::DataSet && entry->volume == request.volume;
}

Result<> catalog_tape(const Allocation& request, std::string_view owner) {
  if (request.volume.empty()) return Error{Cause::Invalid, "NO TAPE WAS MOUNTED FOR IT"};
  if (is_cataloged(request)) return Done{};
  return add_entry({request.dsname,
                    {},
                    owner,
                    request.volume,
                    tape_type,
                    std::max<std::uint16_t>(request.file_number, 1),
                    {},
                    request.expires});
}

}  // namespace

Result<> Allocations::carry_out(const Entry& entry, Disposition disposition) {
  const auto& request = entry.request;
  const auto name = request.dsname.view();
  auto data_set = locate(name, request.volume.view());
  if (!entry.created && (disposition == Disposition::Delete || disposition == Disposition::Uncatalog))
    TRY(authorize_removal(name));
  if (disposition == Disposition::Catalog) {
    TRY(entry.tape ? catalog_tape(request, space_.user)
        : data_set ? catalog(**data_set, space_.user)
                   : data_set.error());
  }
  if (data_set && !entry.tape && disposition != Disposition::Delete) TRY(keep(**data_set));
  if (disposition == Disposition::Catalog) return roll_off(name);
  if (disposition == Disposition::Delete && data_set && !entry.tape) {
    if (!is_free(name, this, true)) return in_use(name);
    return delete_data_set(**data_set, {.purge = entry.created});
  }
  // It was cataloged when it was made, in the hope of a normal end.
  const bool cataloged_in_vain =
      entry.created && request.normal == Disposition::Catalog && request.abnormal == disposition;
  if (!changes_existence(disposition) && !cataloged_in_vain) return Done{};
  if (data_set && (*data_set)->pinned) return check_deletable(**data_set, {});
  return is_cataloged(request) ? remove_entry(name) : Done{};
}

Result<> Allocations::dispose(Entry entry, Disposition disposition) {
  auto& request = entry.request;
  if (request.medium == Medium::Sysout) return spool_files->free_sysout(request, disposition != Disposition::Delete);
  if (request.medium != Medium::DataSet) return Done{};
  if (entry.tape && request.volume.empty()) request.volume = std::string_view(entry.tape->scratch_serial);
  if (disposition == Disposition::Default) disposition = entry.created ? Disposition::Delete : Disposition::Keep;
  if (request.temporary && (disposition == Disposition::Catalog || (disposition == Disposition::Keep && entry.created)))
    disposition = Disposition::Pass;
  // Another DD of this step may name it too; the last to be freed deletes it.
  auto other = std::ranges::find_if(entries_, [&](const Entry& each) {
    return each.request.dsname == request.dsname && each.request.volume == request.volume;
  });
  if (disposition == Disposition::Delete && other != entries_.end() &&
      (entry.created || authorize_removal(request.dsname.view()))) {
    other->request.normal = other->request.abnormal = Disposition::Delete;
    other->created |= entry.created;
    return Done{};
  }
  if (disposition == Disposition::Pass) passed_.push_back(entry);
  auto outcome = carry_out(entry, disposition);
  const auto word = outcomes[static_cast<unsigned>(disposition)];
  if (outcome && disposition != Disposition::Delete && disposition != Disposition::Pass)
    tell_monitors(Topic::Status, {"IEF285I ", request.dsname.view(), " ", word, " ON ", request.volume.view()});
  if (!space_.job_log) return outcome;
  const auto name = padded(request.dsname.view(), 45);
  space_.job_log->add_disposition(outcome ? join({"IEF285I   ", name, word})
                                          : join({disposition == Disposition::Delete ? "IEF283I   " : "IEF287I   ",
                                                  name, "NOT ", word, ": ", outcome.error().text}));
  if (outcome) space_.job_log->add_disposition(join({"IEF285I   VOL SER NOS= ", request.volume.padded(), "."}));
  return outcome;
}

// All of them, for an empty ddname.
Result<> Allocations::free_each(std::string_view ddname, const std::function<Disposition(const Entry&)>& disposition) {
  Lock lock(data_lock);
  Result<> outcome = Done{};
  for (std::size_t index = 0; index < entries_.size();) {
    if (!ddname.empty() && entries_[index].request.ddname.view() != ddname) {
      ++index;
      continue;
    }
    Entry entry = std::move(entries_[index]);
    entries_.erase(entries_.begin() + index);
    if (auto disposed = dispose(entry, disposition(entry)); !disposed) outcome = disposed;
  }
  return outcome;
}

Result<> Allocations::unallocate(std::string_view ddname, Disposition disposition, char sysout_class, Hold hold) {
  if (ddname.empty() || !has(ddname)) return Error{Cause::NotFound, join({"FILE ", ddname, " IS NOT ALLOCATED"})};
  if (disposition > Disposition::Pass) return Error{Cause::Invalid, "INVALID DISPOSITION"};
  TRY(check_closed(ddname));
  for (auto& entry : entries_) {
    auto& request = entry.request;
    if (request.ddname.view() != ddname) continue;
    if (request.medium == Medium::DataSet && changes_existence(disposition))
      TRY(authorize_data(request.dsname.view(), true));
    if (sysout_class != '*') request.sysout_class = sysout_class;
    if (hold != Hold::ByClass) request.hold = hold;
  }
  return free_each(ddname, [&](const Entry& entry) {
    return disposition == Disposition::Default ? entry.request.normal : disposition;
  });
}

void Allocations::free_closed() {
  const auto done = std::ranges::find_if(entries_, [](const Entry& entry) {
    return entry.request.free_at_close && entry.opened && entry.in_use.use_count() == 1;
  });
  if (done != entries_.end()) (void)unallocate(std::string(done->request.ddname.view()), Disposition::Default);
}

void Allocations::free_all(bool abnormal) {
  (void)free_each({}, [&](const Entry& entry) {
    const auto& request = entry.request;
    return abnormal && request.abnormal != Disposition::Default ? request.abnormal : request.normal;
  });
}

void Allocations::roll_back() {
  // What an earlier step created goes back to being passed.
  (void)free_each({}, [](const Entry& entry) {
    return entry.created && entry.request.status != Status::New ? Disposition::Pass : Disposition::Default;
  });
}

void Allocations::end_job() {
  entries_ = std::exchange(passed_, {});
  (void)free_each({}, [](const Entry&) { return Disposition::Default; });
}

void Allocations::forget(std::string_view dsname) {
  const auto named = [&](const Entry& entry) { return entry.request.dsname.view() == dsname; };
  std::erase_if(entries_, named);
  std::erase_if(passed_, named);
}

}  // namespace os
