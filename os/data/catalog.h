// SYS1.CATALOG: the volume of each cataloged data set.
#pragma once

#include "os/data/vtoc.h"

namespace os {

// Also catalogs the system volume's SYS1 data sets.
Result<> open_catalog();
bool is_cataloged(std::string_view name);
Result<DataSet*> locate(std::string_view name);
Result<> catalog(const DataSet& data_set);
// Removes the entry if it points to this data set.
Result<> uncatalog(const DataSet& data_set);
// Removes the entry whatever it points to.
Result<> uncatalog(std::string_view name);
std::vector<CatalogEntry> catalog_level(std::string_view level);

}  // namespace os
