// Creates and scratches data sets on disk. Callers hold data_lock.
#pragma once

#include "os/data/vtoc.h"

namespace os {

// Temporary data sets have names that start so.
inline constexpr std::string_view temporary_prefix = "SYS00000.T000000.";

// That it is valid, and not that of a temporary data set.
Result<> check_permanent_name(std::string_view name);

// Takes the first volume that suits the request and has room, the system volume last. Disposition::Catalog takes effect
// at once. With `lenient`, attributes that do not agree are stored as they are, for OPEN to refuse.
Result<DataSet*> create_data_set(const Allocation& request, std::string_view owner = {}, bool lenient = false);
// As change_space() in os/services/traits.h.
Result<> resize(DataSet& data_set, std::int32_t tracks, std::int32_t secondary_tracks);

// Whether delete_data_set() would do it.
Result<> check_deletable(const DataSet& data_set, EraseOptions options);
// Removes the catalog's entry too, if that points to it.
Result<> delete_data_set(DataSet& data_set, EraseOptions options);
// It is no longer provisional.
Result<> keep(DataSet& data_set);
// Removes what a crash left behind.
Result<> scratch_temporaries();

}  // namespace os
