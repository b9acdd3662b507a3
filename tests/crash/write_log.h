// Makes a system's files as a crash would have left them, from the folder "before" and the file layer's "log".
#pragma once

#include <algorithm>
#include <cstring>
#include <functional>
#include <map>
#include <random>

#include "tests/crash/file_layer.h"
#include "tests/disks/scratch.h"

namespace hw::test {

class WriteLog {
 public:
  explicit WriteLog(const Scratch& folder) : folder_(folder), log_(folder.read("log")) {
    const auto system = std::filesystem::canonical(folder / "system");
    std::map<std::string, std::size_t> syncing;
    FileEvent event{};
    for (std::string_view rest = log_; rest.size() >= sizeof event;
         rest.remove_prefix(event.name_length + event.length)) {
      std::memcpy(&event, rest.data(), sizeof event);
      rest.remove_prefix(sizeof event);
      if (event.name_length + event.length > rest.size()) break;
      const std::string name = std::filesystem::path(rest.substr(0, event.name_length)).lexically_relative(system);
      auto& synced = synced_[name];
      if (event.kind == FileEvent::Kind::sync_began) syncing[name] = changes_.size();
      if (event.kind == FileEvent::Kind::sync_ended) synced = syncing[name];
      if (event.kind <= FileEvent::Kind::resize)
        changes_.push_back({name, event, rest.substr(event.name_length, event.length)});
    }
  }

  // What came before a sync is on the disk, and of the rest, any sectors at all.
  void cut_power(std::mt19937& random) const {
    replay([&](std::size_t index) { return index < synced_.at(changes_[index].file) || random() % 2 == 0; });
    std::filesystem::remove(folder_ / "system/running");
  }

  // The counts of changes that end with a track's table entry. To the guest, no other moment looks different.
  [[nodiscard]] std::vector<std::size_t> moments() const {
    std::vector<std::size_t> counts;
    for (std::size_t index = 0; index < changes_.size(); ++index) {
      if (changes_[index].data.size() == table_entry) counts.push_back(index + 1);
    }
    return counts;
  }

  void kill_after(std::size_t count) const {
    replay([&](std::size_t index) { return index < count; });
    std::filesystem::remove(folder_ / "system/checkpoint");
  }

 private:
  struct Change {
    std::string file;
    FileEvent event;
    std::string_view data;
  };

  // `lasts` is asked for each sector of a change.
  void replay(const std::function<bool(std::size_t change)>& lasts) const {
    constexpr std::size_t sector = 512;
    for (const auto& [name, synced] : synced_) {
      if (!exists(folder_ / "system" / name)) continue;
      std::string bytes = folder_.read("before/" + name);
      if (name == "checkpoint") bytes.assign(file_size(folder_ / "system" / name), 0);
      for (std::size_t index = 0; index < changes_.size(); ++index) {
        const auto& [file, event, data] = changes_[index];
        if (file != name) continue;
        if (event.kind == FileEvent::Kind::resize && lasts(index)) bytes.resize(event.offset);
        for (std::size_t at = 0, size = 0; at < data.size(); at += size) {
          size = std::min(data.size() - at, sector - (event.offset + at) % sector);
          if (!lasts(index)) continue;
          bytes.resize(std::max(bytes.size(), event.offset + at + size));
          data.copy(&bytes[event.offset + at], size, at);
        }
      }
      folder_.write("system/" + name, bytes);
    }
  }

  const Scratch& folder_;
  const std::string log_;
  std::vector<Change> changes_;
  std::map<std::string, std::size_t> synced_;  // For each file, how many of all the changes its last sync has followed.
};

}  // namespace hw::test
