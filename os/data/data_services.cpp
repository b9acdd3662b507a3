// The services of SVC 240 that work on allocations, files, data sets and the catalog.
#include <algorithm>

#include "os/data/catalog.h"
#include "os/data/directory.h"
#include "os/data/disk_files.h"
#include "os/data/generations.h"
#include "os/data/maintenance.h"
#include "os/nucleus/service_call.h"

namespace os {
namespace {

Maintenance maintenance(const Request& request) { return Maintenance(request.space.allocations); }

Answer allocate(const Request& request) {
  const auto wanted = request.as<Allocation>();
  if (wanted.medium > Medium::AttributeList || wanted.status > Status::Modify || wanted.normal > Disposition::Pass ||
      wanted.abnormal > Disposition::Pass || wanted.labels > Labels::Bypassed)
    return Error{Cause::Invalid, "THE ALLOCATION REQUEST IS INVALID"};
  return answer(request.space.allocations.allocate(wanted));
}

Answer unallocate(const Request& request) {
  const auto wanted = request.as<UnallocateRequest>();
  return answer(
      request.space.allocations.unallocate(wanted.ddname.view(), wanted.disposition, wanted.sysout_class, wanted.hold));
}

Answer list_allocations(const Request& request) {
  std::string list;
  for (const auto& entry : request.space.allocations.entries()) list += bytes_of(entry.request);
  return list;
}

Answer open(const Request& request) {
  const auto wanted = request.as<OpenRequest>();
  if (wanted.access > Access::Update) return Error{Cause::Invalid, "THE REQUEST IS INVALID"};
  return open_file(request.program, [&] {
    return request.space.allocations.open(wanted.ddname.view(), wanted.access, wanted.member.view(), wanted.defaults);
  });
}

using Handle = std::unique_ptr<RecordFile>;

template <Answer (*Operation)(Handle&, const Request&), bool Transfers = true>
Answer on_file(const Request& request) {
  auto& files = request.program.files;
  if (request.number >= files.size() || !files[request.number]) return Error{Cause::Invalid, "THE FILE IS NOT OPEN"};
  if (Transfers) TRY(check_storage_for(files.size()));
  return Operation(files[request.number], request);
}

Answer read(Handle& file, const Request& request) {
  return request.program.attention_is_pending() ? attention() : file->read();
}
Answer write(Handle& file, const Request& request) { return answer(file->write(request.data)); }
Answer rewrite(Handle& file, const Request& request) { return answer(file->rewrite(request.data)); }

Answer close(Handle& file, const Request& request) {
  auto closed = std::exchange(file, nullptr)->close(request.data);
  request.space.allocations.free_closed();
  return answer(std::move(closed));
}

Answer discard(Handle& file, const Request&) {
  file.reset();
  return std::string();
}

Answer find_entry(const Request& request) {
  TRY(request.space.allocations.authorize(request.data, false));
  const auto* entry = request.data.size() <= sizeof(Name<44>) ? catalog_entry(request.data) : nullptr;
  return entry ? answer<CatalogEntry>(*entry) : not_cataloged(request.data);
}

Answer list_catalog(const Request& request) {
  const auto wanted = request.as<NamesRequest>();
  std::string list;
  scan_catalog(wanted.place.dsname.view(), wanted.other.view(), [&](const CatalogEntry& entry) {
    if (request.space.allocations.authorize(entry.dsname.view(), false)) list += bytes_of(entry);
    return list.size() < list_piece * sizeof entry;
  });
  return list;
}

Answer define(const Request& request) { return answer(maintenance(request).define(request.as<CatalogEntry>())); }
Answer alter(const Request& request) { return answer(maintenance(request).alter(request.as<CatalogEntry>())); }
Answer describe(const Request& request) { return answer(maintenance(request).describe(request.as<DataSetPlace>())); }

Answer generation(const Request& request) {
  const auto wanted = request.as<NamesRequest>();
  const auto group = wanted.place.dsname.view();
  TRY(request.space.allocations.authorize(group, false));
  return generation_name(group, generations_of(group), wanted.member.view());
}

Answer erase(const Request& request) {
  const auto wanted = request.as<EraseRequest>();
  return answer(maintenance(request).erase(wanted.place, wanted.options));
}

Answer rename(const Request& request) {
  const auto wanted = request.as<NamesRequest>();
  return answer(maintenance(request).rename(wanted.place, wanted.other.view()));
}

template <bool Changes, Answer (*Operation)(DataSet&, const NamesRequest&)>
Answer on_library(const Request& request) {
  const auto wanted = request.as<NamesRequest>();
  auto library =
      Changes ? maintenance(request).library_to_change(wanted.place) : maintenance(request).look_at(wanted.place);
  return library ? Operation(**library, wanted) : library.error();
}

Answer members(DataSet& library, const NamesRequest& wanted) {
  return answer(list_members(library, wanted.member, list_piece));
}

Answer member(DataSet& library, const NamesRequest& wanted) {
  return answer(find_member(library, wanted.member.view()));
}

Answer erase_member(DataSet& library, const NamesRequest& wanted) {
  return answer(remove_member(library, wanted.member.view()));
}

template <bool Alias>
Answer name_member(DataSet& library, const NamesRequest& wanted) {
  return answer(rename_member(library, wanted.member.view(), wanted.other.view(), Alias));
}

Result<Use> first_library(const Request& request, const Name<8>& ddname, bool changes) {
  auto found = request.space.allocations.data_sets(ddname.view(), changes);
  if (!found) return found.error();
  if (found->empty()) return Error{Cause::NotFound, join({"FILE ", ddname.view(), " IS NOT A LIBRARY"})};
  return found->front();
}

Answer copy_member(const Request& request) {
  const auto wanted = request.as<CopyRequest>();
  auto from = first_library(request, wanted.from_ddname, false), to = first_library(request, wanted.to_ddname, true);
  TRY(from);
  TRY(to);
  TRY(check_member_name(wanted.new_name.view()));
  auto entry = find_member(**from, wanted.member.view());
  if (!entry) return entry.error();
  auto attributes = (*from)->attributes();
  attributes.block_size = std::max(attributes.block_size, (*to)->attributes().block_size);
  auto library = LibraryWriter::open(**to, {attributes});
  if (!library) return library.error();
  TRY((*library)->copy_member(**from, *entry, wanted.new_name.view()));
  return answer((*library)->commit());
}

constexpr ServiceEntry services[] = {{Call::Read, on_file<read>},
                                     {Call::Write, on_file<write>},
                                     {Call::Rewrite, on_file<rewrite>},
                                     {Call::Open, open},
                                     {Call::Close, on_file<close, false>},
                                     {Call::Discard, on_file<discard, false>},
                                     {Call::Allocate, allocate},
                                     {Call::Unallocate, unallocate},
                                     {Call::Allocations, list_allocations},
                                     {Call::FindEntry, find_entry},
                                     {Call::ListCatalog, list_catalog},
                                     {Call::DefineEntry, define},
                                     {Call::AlterEntry, alter},
                                     {Call::GenerationName, generation},
                                     {Call::Describe, describe},
                                     {Call::Erase, erase},
                                     {Call::Rename, rename},
                                     {Call::ListMembers, on_library<false, members>},
                                     {Call::FindMember, on_library<false, member>},
                                     {Call::EraseMember, on_library<true, erase_member>},
                                     {Call::RenameMember, on_library<true, name_member<false>>},
                                     {Call::AddAlias, on_library<true, name_member<true>>},
                                     {Call::CopyMember, copy_member}};

}  // namespace

std::span<const ServiceEntry> data_services() { return services; }

}  // namespace os
