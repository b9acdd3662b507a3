// SYS1.CATALOG: data sets' volumes, aliases and generation data groups. Changes are made under data_lock.
#pragma once

#include "os/data/vtoc.h"
#include "os/services/traits.h"

namespace os {

// Also catalogs the system volume's SYS1 data sets.
Result<> open_catalog();
Error not_cataloged(std::string_view name);

// The entry itself. The pointer holds until the task sleeps.
const CatalogEntry* catalog_entry(std::string_view name);
// The name that an alias stands for; any other as it is.
std::string true_name(std::string_view name);
// Visits the entries that follow `after` and are at or below `level`, in order, until `visit` gives false. It must not
// sleep. A qualifier * in the level matches any one.
void scan_catalog(std::string_view level, std::string_view after,
                  const std::function<bool(const CatalogEntry&)>& visit);
std::vector<CatalogEntry> aliases_of(std::string_view name);

// All zero for a name that is not cataloged.
Traits traits_of(std::string_view name);
Result<> change_traits(std::string_view name, Traits traits);

// An entry is in doubt while its data set is being made, renamed or scratched. Settling it, which IPL does after a
// stop, keeps it if the data set is on its volume. If not, it goes, and its aliases pass to the heir.
enum class Certainty { Sure, InDoubt };
Result<> doubt_entry(std::string_view name, std::string_view heir);
void settle_entry(std::string_view name);

Result<> add_entry(CatalogEntry entry, Traits traits = {}, Certainty certainty = Certainty::Sure);
Result<> change_entry(const CatalogEntry& entry);
// With its aliases.
Result<> remove_entry(std::string_view name);

// On disk. With no volume, the catalog names it.
Result<DataSet*> locate(std::string_view name, std::string_view volume = {});
bool is_cataloged(const DataSet& data_set);
// Does nothing if the entry is there already.
Result<> catalog(const DataSet& data_set, std::string_view owner = {}, Certainty certainty = Certainty::Sure);

}  // namespace os
