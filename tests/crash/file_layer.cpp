// For LD_PRELOAD. With FILE_LOG, it records each write and sync there. While the file DISK_FULL names exists, no write
// may make a file longer. Once the file BAD_WRITE names exists, the track whose turn is the file's length is refused.
#include "tests/crash/file_layer.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <filesystem>

namespace {

using hw::test::FileEvent;

// An event is logged before it happens, in one write.
void log(int descriptor, FileEvent::Kind kind, std::uint64_t offset = 0, std::string_view bytes = {}) {
  static const int file =
      std::getenv("FILE_LOG") ? open(std::getenv("FILE_LOG"), O_WRONLY | O_APPEND | O_CREAT, 0600) : -1;
  if (file < 0) return;
  const std::string name = std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(descriptor));
  const FileEvent event{kind, offset, bytes.size(), name.size()};
  const auto record = (std::string(reinterpret_cast<const char*>(&event), sizeof event) + name).append(bytes);
  if (write(file, record.data(), record.size()) < 0) std::abort();
}

bool has_no_room(int descriptor, std::size_t size, off_t offset) {
  struct stat status {};
  const char* full = std::getenv("DISK_FULL");
  return full && access(full, F_OK) == 0 && fstat(descriptor, &status) == 0 &&
         offset + static_cast<off_t>(size) > status.st_size;
}

bool is_the_bad_one(std::size_t size) {
  static std::atomic<off_t> tracks = 0;
  struct stat status {};
  const char* turn = std::getenv("BAD_WRITE");
  return turn && size > hw::test::table_entry && stat(turn, &status) == 0 && ++tracks == status.st_size;
}

}  // namespace

extern "C" ssize_t pwrite(int descriptor, const void* bytes, std::size_t size, off_t offset) {
  if (has_no_room(descriptor, size, offset) || is_the_bad_one(size)) {
    errno = ENOSPC;
    return -1;
  }
  log(descriptor, FileEvent::Kind::write, offset, {static_cast<const char*>(bytes), size});
  return syscall(SYS_pwrite64, descriptor, bytes, size, offset);
}

extern "C" int ftruncate(int descriptor, off_t size) noexcept {
  log(descriptor, FileEvent::Kind::resize, size);
  return static_cast<int>(syscall(SYS_ftruncate, descriptor, size));
}

extern "C" int fdatasync(int descriptor) {
  log(descriptor, FileEvent::Kind::sync_began);
  usleep(1000);
  log(descriptor, FileEvent::Kind::sync_ended);
  return 0;
}
