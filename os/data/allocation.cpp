#include "os/data/allocation.h"

#include <algorithm>

#include "os/data/catalog.h"
#include "os/data/directory.h"
#include "os/data/space.h"
#include "os/nucleus/address_space.h"

namespace os {
namespace {

constexpr unsigned most_allocations = 255;
unsigned next_space_number;

void drop_claim(DataSet& data_set, const void* owner) {
  data_set.claims.erase(std::ranges::find(data_set.claims, owner, &DataSet::Claim::owner));
}

Result<DataSet*> find_existing(const Allocation& request) {
  if (request.volume.empty()) return locate(request.dsname.view());
  Vtoc* vtoc = find_volume(request.volume.view());
  if (!vtoc) return Error{Cause::Invalid, join({"VOLUME ", request.volume.view(), " IS NOT MOUNTED"})};
  if (DataSet* data_set = vtoc->find(request.dsname.view())) return data_set;
  return Error{Cause::NotFound,
               join({"DATA SET ", request.dsname.view(), " IS NOT ON VOLUME ", request.volume.view()})};
}

bool changes_existence(Disposition disposition) {
  return disposition == Disposition::Delete || disposition == Disposition::Catalog ||
         disposition == Disposition::Uncatalog;
}

}  // namespace

Result<> authorize(std::string_view user, std::string_view dsname, Access access) {
  if (user == owner_id || (!user.empty() && dsname.starts_with(join({user, "."})))) return Done{};
  if (access == Access::Read && dsname.starts_with("SYS1.") && dsname != "SYS1.UADS") return Done{};
  return Error{Cause::NotAuthorized, join({"NOT AUTHORIZED FOR DATA SET ", dsname})};
}

Allocations::Allocations(AddressSpace& space)
    : space_(space), temporary_prefix_(join({temporary_prefix, "A", decimal(++next_space_number, 7), "."})) {}

std::vector<Allocations::Entry> Allocations::entries_of(std::string_view ddname) const {
  std::vector<Entry> found;
  for (const auto& entry : entries_) {
    if (entry.request.ddname.view() == ddname) found.push_back(entry);
  }
  return found;
}

Result<> Allocations::find_or_create(Entry& entry) {
  auto& request = entry.request;
  std::string name(request.dsname.view());
  if (name.empty() || name[0] == '&') {
    name.erase(0, name.find_first_not_of('&'));
    if (!name.empty() && !is_simple_name(name)) return Error{Cause::Invalid, "INVALID TEMPORARY NAME " + name};
    name = temporary_prefix_ + (name.empty() ? "R" + decimal(++next_name_, 7) : name);
    request.dsname = std::string_view(name);
    if (request.normal == Disposition::Keep || request.normal == Disposition::Catalog)
      request.normal = Disposition::Pass;
    request.abnormal = Disposition::Delete;
  } else {
    if (!is_data_set_name(name) || name.starts_with(temporary_prefix))
      return Error{Cause::Invalid, "INVALID DATA SET NAME " + name};
    const bool changes =
        request.status != Status::Shared || changes_existence(request.normal) || changes_existence(request.abnormal);
    TRY(authorize(space_.user, name, changes ? Access::Write : Access::Read));
  }
  if (!request.member.empty() && !is_simple_name(request.member.view()))
    return Error{Cause::Invalid, join({"INVALID MEMBER NAME ", request.member.view()})};

  if (request.status != Status::New) {
    auto passed = std::ranges::find_if(passed_, [&](const Entry& other) { return other.data_set->name() == name; });
    if (passed != passed_.end()) {
      entry.data_set = passed->data_set;
      entry.created = passed->created;
      drop_claim(*entry.data_set, this);
      passed_.erase(passed);
      return Done{};
    }
    auto found = find_existing(request);
    if (found) {
      entry.data_set = *found;
      if (entry.data_set->system_only) return Error{Cause::NotAuthorized, name + " IS RESERVED FOR THE SYSTEM"};
      for (auto claim : entry.data_set->claims) {
        if (claim.owner != this && (claim.exclusive || request.status != Status::Shared))
          return Error{Cause::InUse, join({"DATA SET ", name, " IS IN USE"})};
      }
      return Done{};
    }
    if (request.status != Status::Modify || found.error().cause != Cause::NotFound) return found.error();
  }
  auto created = create_data_set(name, request);
  if (!created) return created.error();
  entry.data_set = *created;
  entry.created = true;
  return Done{};
}

Result<Name<8>> Allocations::allocate(Allocation request) {
  if (entries_.size() == most_allocations) return Error{Cause::NoSpace, "255 FILES ARE ALLOCATED ALREADY"};
  if (request.ddname.empty()) request.ddname = std::string_view("SYS" + decimal(++next_name_ % 100000, 5));
  const auto ddname = request.ddname.view();
  if (!is_simple_name(ddname)) return Error{Cause::Invalid, join({"INVALID FILE NAME ", ddname})};
  if (entries_of(ddname).empty() == request.concatenate) {
    return Error{request.concatenate ? Cause::NotFound : Cause::InUse,
                 join({"FILE ", ddname, request.concatenate ? " IS NOT ALLOCATED" : " IN USE"})};
  }
  if (request.medium == Medium::Terminal && !space_.terminal) return Error{Cause::Invalid, "A JOB HAS NO TERMINAL"};
  if ((request.medium == Medium::Sysout || request.medium == Medium::InStream) && !job_files) {
    return Error{Cause::Invalid, "SYSOUT IS NOT SUPPORTED IN A TERMINAL SESSION"};
  }
  Entry entry{request, nullptr, false, std::shared_ptr<int>(new int)};
  if (request.medium == Medium::DataSet) {
    Lock lock(data_lock);
    TRY(find_or_create(entry));
    entry.data_set->claims.push_back({this, request.status != Status::Shared});
    entry.request.volume = std::string_view(entry.data_set->volume().serial);
  }
  entries_.push_back(entry);
  return request.ddname;
}

Result<> Allocations::dispose(const Entry& entry, Disposition disposition) {
  if (!entry.data_set) return Done{};
  DataSet& data_set = *entry.data_set;
  const std::string name(data_set.name());
  if (disposition == Disposition::Default) disposition = entry.created ? Disposition::Delete : Disposition::Keep;
  if (disposition != Disposition::Pass) drop_claim(data_set, this);
  Result<> outcome = Done{};
  std::string_view word = "KEPT";
  if (disposition == Disposition::Pass) {
    passed_.push_back(entry);
    word = "PASSED";
  } else if (disposition == Disposition::Delete) {
    // Another DD of this step may name it too; the last to be freed deletes it.
    auto other = std::ranges::find(entries_, &data_set, &Entry::data_set);
    if (other != entries_.end()) {
      other->request.normal = other->request.abnormal = Disposition::Delete;
      return Done{};
    }
    outcome = delete_data_set(data_set);
    word = "DELETED";
  } else if (disposition == Disposition::Catalog) {
    outcome = catalog(data_set);
    word = "CATALOGED";
  } else if (disposition == Disposition::Uncatalog) {
    outcome = uncatalog(data_set);
    word = "UNCATALOGED";
  }
  if (job_files) {
    messages.push_back(outcome ? join({"IEF285I   ", padded(name, 45), word})
                               : join({"IEF283I   ", padded(name, 45), "NOT ", word, ": ", outcome.error().text}));
  }
  return outcome;
}

template <typename Wanted, typename Choose>
Result<> Allocations::free_if(Wanted wanted, Choose disposition) {
  Lock lock(data_lock);
  Result<> outcome = Done{};
  for (auto next = std::ranges::find_if(entries_, wanted); next != entries_.end();
       next = std::ranges::find_if(entries_, wanted)) {
    const Entry entry = *next;
    entries_.erase(next);
    if (auto disposed = dispose(entry, disposition(entry)); !disposed) outcome = disposed;
  }
  return outcome;
}

Result<> Allocations::unallocate(std::string_view ddname, Disposition disposition) {
  const auto named = [&](const Entry& entry) { return entry.request.ddname.view() == ddname; };
  if (std::ranges::none_of(entries_, named))
    return Error{Cause::NotFound, join({"FILE ", ddname, " IS NOT ALLOCATED"})};
  for (const auto& entry : entries_) {
    if (!named(entry)) continue;
    if (entry.in_use.use_count() > 1) return Error{Cause::InUse, join({"FILE ", ddname, " IS OPEN"})};
    if (entry.data_set && !entry.created && changes_existence(disposition))
      TRY(authorize(space_.user, entry.data_set->name(), Access::Write));
  }
  return free_if(named, [&](const Entry& entry) {
    return disposition == Disposition::Default ? entry.request.normal : disposition;
  });
}

void Allocations::free_all(bool abnormal) {
  (void)free_if([](const Entry&) { return true; },
                [&](const Entry& entry) {
                  return abnormal && entry.request.abnormal != Disposition::Default ? entry.request.abnormal
                                                                                    : entry.request.normal;
                });
}

void Allocations::roll_back() {
  // What an earlier step created goes back to being passed.
  (void)free_if([](const Entry&) { return true; },
                [](const Entry& entry) {
                  return entry.created && entry.request.status != Status::New ? Disposition::Pass
                                                                              : Disposition::Default;
                });
}

void Allocations::end_job() {
  entries_ = std::exchange(passed_, {});
  (void)free_if([](const Entry&) { return true; }, [](const Entry&) { return Disposition::Default; });
}

Result<> Allocations::erase(std::string_view dsname, std::string_view member) {
  TRY(authorize(space_.user, dsname, Access::Write));
  Lock lock(data_lock);
  auto found = locate(dsname);
  if (!found) return found.error().cause == Cause::NotFound && member.empty() ? uncatalog(dsname) : found.error();
  DataSet& data_set = **found;
  const auto held = [&](const Entry& entry) { return entry.data_set == &data_set; };
  const Error in_use{Cause::InUse, join({"DATA SET ", dsname, " IS IN USE"})};
  if (!member.empty()) {
    if (std::ranges::any_of(data_set.claims, [&](auto claim) { return claim.owner != this && claim.exclusive; }))
      return in_use;
    return stow(data_set, member, {});
  }
  if (data_set.pinned) return delete_data_set(data_set);
  const auto own_idle =
      std::ranges::count_if(entries_, [&](const Entry& entry) { return held(entry) && entry.in_use.use_count() == 1; });
  if (static_cast<std::size_t>(own_idle) != data_set.claims.size()) return in_use;
  std::erase_if(entries_, held);
  data_set.claims.clear();
  return delete_data_set(data_set);
}

std::vector<Allocation> Allocations::list() const {
  std::vector<Allocation> requests;
  for (const auto& entry : entries_) requests.push_back(entry.request);
  return requests;
}

std::vector<DataSet*> Allocations::program_libraries() const {
  auto entries = entries_of("STEPLIB");
  if (entries.empty()) entries = entries_of("JOBLIB");
  std::vector<DataSet*> libraries;
  for (const auto& entry : entries) {
    if (entry.data_set) libraries.push_back(entry.data_set);
  }
  if (DataSet* link_library = system_volume().find("SYS1.LINKLIB")) libraries.push_back(link_library);
  return libraries;
}

DataSet* Allocations::data_set(std::string_view ddname) const {
  auto entries = entries_of(ddname);
  return entries.empty() ? nullptr : entries.front().data_set;
}

}  // namespace os
