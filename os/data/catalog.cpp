#include "os/data/catalog.h"

#include "os/data/blocks.h"

namespace os {
namespace {

SlotFile file;
std::map<std::string, unsigned, std::less<>> slots;

CatalogEntry entry_in(unsigned slot) { return from_bytes<CatalogEntry>(file.get(slot)); }

Error not_cataloged(std::string_view name) { return {Cause::NotFound, join({"DATA SET ", name, " NOT IN CATALOG"})}; }

}  // namespace

Result<> open_catalog() {
  TRY(file.open("SYS1.CATALOG", "HALFWORD CATALOG 1", 64));
  for (unsigned slot = 1; slot < file.size(); ++slot) {
    if (file.used(slot)) slots[std::string(entry_in(slot).dsname.view())] = slot;
  }
  for (auto& [name, data_set] : system_volume().data_sets()) {
    if (name == "SYS1.NUCLEUS" || name == "SYS1.LINKLIB" || name == "SYS1.PROCLIB" || name == "SYS1.UADS")
      data_set.pinned = true;
    if (name.starts_with("SYS1.") && !is_cataloged(name)) TRY(catalog(data_set));
  }
  return Done{};
}

bool is_cataloged(std::string_view name) { return slots.contains(name); }

Result<DataSet*> locate(std::string_view name) {
  auto found = slots.find(name);
  if (found == slots.end()) return not_cataloged(name);
  const auto entry = entry_in(found->second);
  Vtoc* vtoc = find_volume(entry.volume.view());
  if (!vtoc) return Error{Cause::Device, join({"VOLUME ", entry.volume.view(), " OF ", name, " IS NOT MOUNTED"})};
  if (DataSet* data_set = vtoc->find(name)) return data_set;
  return Error{Cause::NotFound, join({"DATA SET ", name, " IS NOT ON VOLUME ", entry.volume.view()})};
}

Result<> catalog(const DataSet& data_set) {
  if (auto known = locate(data_set.name()); known && *known == &data_set) return Done{};
  if (is_cataloged(data_set.name()))
    return Error{Cause::Exists, join({"DATA SET ", data_set.name(), " IS ALREADY CATALOGED"})};
  auto slot = file.add(bytes_of(CatalogEntry{data_set.name(), std::string_view(data_set.volume().serial)}));
  if (!slot) return slot.error();
  slots[std::string(data_set.name())] = *slot;
  return Done{};
}

Result<> uncatalog(const DataSet& data_set) {
  auto known = locate(data_set.name());
  return known && *known == &data_set ? uncatalog(data_set.name()) : Done{};
}

Result<> uncatalog(std::string_view name) {
  auto found = slots.find(name);
  if (found == slots.end()) return not_cataloged(name);
  TRY(file.put(found->second, {}));
  slots.erase(found);
  return Done{};
}

std::vector<CatalogEntry> catalog_level(std::string_view level) {
  std::vector<CatalogEntry> entries;
  for (auto next = slots.lower_bound(level); next != slots.end() && next->first.starts_with(level); ++next) {
    if (level.empty() || next->first == level || next->first[level.size()] == '.')
      entries.push_back(entry_in(next->second));
  }
  return entries;
}

}  // namespace os
