#include "tools/halfword/system_folder.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>

#include <fstream>
#include <system_error>

#include "disks/checkpoints.h"
#include "tools/halfword/text.h"
#include "tools/volumes/release.h"

namespace hw {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view standard_machine =
    R"(# Halfword's standard machine. Under Hercules: hercules -f machine.cnf, then ipl 150.
ARCHMODE S/370
MAINSIZE 16
NUMCPU   1
CODEPAGE 819/037
CNSLPORT 127.0.0.1:{}

0009      3215-C / noprompt
# Jobs from 00C act as the owner; jobs from 01C need USER= and PASSWORD=.
000C      3505   /dev/null ascii eof
000D      3525   print/00D.txt ascii noclear
000E      1403   print/00E.txt noclear
001C      3505   127.0.0.1:{} sockdev ascii eof
# The owner's lines, behind the control socket.
0020      3215-C ` noprompt
0021      3215-C = noprompt
0022      3215-C ~ noprompt
0023      3215-C @ noprompt
00C0-00FF 3270
0100-013F 3270
# For plain telnet clients.
0140-014F 3215   noprompt
0150      3380   dasd/HWSRES.cckd
0151      3380   dasd/WORK01.cckd
0152      2314   dasd/WORK02.cckd
0180-0183 3420   *
)";

constexpr std::string_view temporary_prefix = "halfword-", system_volume = "dasd/HWSRES.cckd";

// Beside the command in a build, and in share/ once installed. Empty if it is in neither.
fs::path shipped_system() {
  const auto place = fs::read_symlink("/proc/self/exe").parent_path();
  for (const auto& folder : {place / "system", place.parent_path() / "share/halfword"}) {
    if (fs::exists(folder / system_volume)) return folder;
  }
  return {};
}

void upgrade(const fs::path& volume, const fs::path& shipped) {
  const fs::path fresh = volume.string() + ".new", old = volume.string() + ".before-upgrade";
  std::vector<std::string> kept;
  try {
    kept = volumes::upgrade_volume(volume, shipped, fresh);
  } catch (const std::runtime_error& error) {
    fs::remove(fresh);
    return warn(fmt::format("the system cannot be upgraded, and runs as it is: {}", error.what()));
  }
  ImageFile::sync_path(fresh);
  fs::copy_file(volume, old, fs::copy_options::overwrite_existing);
  ImageFile::sync_path(old);
  fs::rename(fresh, volume);
  ImageFile::sync_path(volume.parent_path());
  warn(fmt::format("the system has been upgraded to this release; its volume as it was is {}", old.string()));
  for (const auto& name : kept) warn(name + " has your changes, so it stays, although this release has a new one");
}

}  // namespace

void prepare_system(const fs::path& folder) {
  if (Checkpoints::recover(folder)) warn("the host stopped while the system ran; it goes on from its last checkpoint");
  const auto volume = folder / system_volume, shipped = shipped_system();
  if (shipped.empty() || !ImageFile::writable(volume)) return;
  if (volumes::is_older_release(volume, shipped / system_volume)) upgrade(volume, shipped / system_volume);
}

void copy_system_files(const fs::path& folder, const fs::path& copy) {
  fs::create_directories(copy);
  for (const auto& entry : fs::directory_iterator(folder)) {
    const auto name = entry.path().filename().string();
    if (entry.is_directory() && !entry.is_symlink() && !name.starts_with(temporary_prefix))
      copy_system_files(entry.path(), copy / name);
    if (entry.is_regular_file() && name != Checkpoints::file_name && name != Checkpoints::marker_name)
      fs::copy_file(entry.path(), copy / name);
  }
}

fs::path default_system_folder() {
  if (const char* data = std::getenv("XDG_DATA_HOME"); data != nullptr && *data != 0)
    return fs::path(data) / "halfword/default";
  if (const char* home = std::getenv("HOME")) return fs::path(home) / ".local/share/halfword/default";
  throw std::runtime_error("neither XDG_DATA_HOME nor HOME is set: give --system");
}

bool is_system(const fs::path& folder) { return fs::exists(folder / config_name); }

void create_system_files(const fs::path& folder, Ports ports) {
  const auto shipped = shipped_system();
  if (shipped.empty())
    throw std::runtime_error(
        "the volumes of a new system are neither in system/ beside the command nor in ../share/halfword");
  fs::copy(shipped / "dasd", folder / "dasd");
  fs::permissions(folder / "dasd", fs::perms::owner_all);
  fs::create_directory(folder / "print");
  std::ofstream config(folder / config_name);
  config << fmt::format(fmt::runtime(standard_machine), ports.terminals.value_or(3270), ports.reader.value_or(3505));
  if (!config.flush()) throw std::runtime_error("cannot write " + (folder / config_name).string());
}

Descriptor try_lock(const fs::path& folder) {
  Descriptor lock(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (!lock) throw std::system_error(errno, std::generic_category(), "cannot open " + folder.string());
  if (flock(lock.number(), LOCK_EX | LOCK_NB) == 0) return lock;
  return Descriptor();
}

TemporaryFolder::TemporaryFolder(const fs::path& parent) {
  std::string name = parent / fmt::format("{}XXXXXX", temporary_prefix);
  if (mkdtemp(name.data()) == nullptr)
    throw std::system_error(errno, std::generic_category(), "cannot make a folder in " + parent.string());
  path = name;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  fs::remove_all(path, ignored);
}

}  // namespace hw
