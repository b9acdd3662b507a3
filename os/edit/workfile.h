// The data set from which an edit is recovered: a copy of the lines, and then the changes to them.
#pragma once

#include "os/edit/storage.h"

namespace os::edit {

// What was being edited, and how.
struct Subject {
  tso::Value name() const;

  Name<44> dsname;
  Name<8> member;
  bool capitals = true;
  std::uint32_t checksum = 0;  // Of the records that the edit started from.
  Layout layout = {};
};

class Workfile final : Observer {
 public:
  // One that an earlier session left behind.
  struct Kept {
    std::string dsname;
    Subject subject;
  };

  explicit Workfile(Document& document) : document_(document) { document.lines.observers.push_back(this); }
  Workfile(const Workfile&) = delete;
  // The data set stays, unless it was removed.
  ~Workfile() { std::erase(document_.lines.observers, static_cast<Observer*>(this)); }

  static std::vector<Kept> kept();
  // Fills the empty document, and goes on with this workfile.
  Result<> recover(const Kept& kept);
  // Makes the data set if need be. A crash leaves this checkpoint or the one before.
  Result<> checkpoint(Subject subject);
  void remove();

 private:
  void changing(const Change& change) override;
  Result<> create();
  Result<> write(Access access, const Subject& subject);

  Document& document_;
  std::optional<tso::HeldDataSet> data_set_;
  tso::Value name_;
  std::string pending_;
  std::size_t appended_ = 0;
  bool outdated_ = true;  // The next checkpoint starts afresh.
};

}  // namespace os::edit
