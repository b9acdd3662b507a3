#include "os/operator/system_log.h"

#include "os/data/catalog.h"
#include "os/data/disk_files.h"
#include "os/data/space.h"
#include "os/data/units.h"
#include "os/nucleus/console.h"

namespace os {
namespace {

constexpr std::string_view older_log_name = "SYS1.SYSLOG.OLD";
constexpr unsigned log_tracks = 150;

Mutex log_lock;

Result<DataSet*> current_log() {
  if (DataSet* log = system_volume().find(system_log_name)) return log;
  Allocation request;
  request.dsname = system_log_name;
  request.volume = std::string_view(system_volume().volume.serial);
  request.space_unit = SpaceUnit::Tracks;
  request.primary = log_tracks;
  request.attributes = {Organization::Sequential, recfm::variable | recfm::blocked, 255, 0};
  request.normal = Disposition::Catalog;
  return create_data_set(request);
}

// The full log takes the place of the one before it.
Result<> start_new_log(DataSet& full) {
  TRY(check_deletable(full, {}));
  if (DataSet* older = system_volume().find(older_log_name)) TRY(delete_data_set(*older, {}));
  TRY(system_volume().rename(full, older_log_name));
  return catalog(full);
}

Result<> append(const std::vector<std::string>& lines) {
  Lock lock(data_lock);
  auto log = current_log();
  if (log && (*log)->tracks_used() + 2 >= (*log)->tracks() && start_new_log(**log)) log = current_log();
  if (!log) return log.error();
  auto file = open_on_disk(**log, {}, Access::Extend);
  if (!file) return file.error();
  for (const auto& line : lines)
    TRY((*file)->write(std::string_view(line).substr(0, longest_record((*file)->attributes))));
  return (*file)->close({});
}

}  // namespace

void write_system_log() {
  Lock lock(log_lock);
  static bool failed;
  const auto lines = take_unlogged_lines();
  const auto outcome = lines.empty() ? Done{} : append(lines);
  if (!std::exchange(failed, !outcome) && failed)
    tell_operator("IEE531I THE SYSTEM LOG IS LOSING LINES: " + outcome.error().text);
}

void start_system_log() {
  spawn([] {
    for (write_system_log();; write_system_log()) await_unlogged_lines();
  });
}

}  // namespace os
