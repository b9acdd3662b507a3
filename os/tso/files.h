// Allocations and open files that last as long as their objects, so that a command leaves nothing behind on any path.
#pragma once

#include "os/services/services.h"
#include "os/tso/operands.h"

namespace os::tso {

// allocate(), with a whole message for an error.
Result<Name<8>> allocate_or_explain(const Allocation& request);
// The attributes and space of an existing data set.
Result<Allocation> allocation_like(std::string_view dsname);
// Of RECFM(F B) or RECFM(FB).
Result<std::uint8_t> record_format_of(const std::vector<Value>& letters);
// Completes the first name from the catalog, and gives the second what it lacks: that qualifier, or a whole name.
Result<> complete_pair(Value& from, Value& to, Session& session);
// The parser has added a descriptive qualifier. If that name is not cataloged, gives the first that is with one of
// these endings in its place.
Value as_cataloged(Value name, std::initializer_list<std::string_view> endings);
// The value of SYSOUT: a class or *.
Result<char> sysout_class(const Operands& operands, char otherwise);
// Session::use_password(), where there are data sets.
void open_with(Session& session, std::string_view dsname, std::string_view password);
// The name, with a relative generation resolved.
Result<Value> absolute_name(Value name);

class HeldDataSet {
 public:
  HeldDataSet() = default;
  HeldDataSet(const HeldDataSet&) = delete;
  // Deletes a data set that it created, unless that is kept.
  ~HeldDataSet();

  // The allocation has a relative generation, but no member.
  Result<> hold(const Value& name, Status status = Status::Shared);
  // Catalogs a new data set, with the model's attributes and space.
  Result<> create(const Value& name, Allocation model);
  void keep() { created_ = false; }
  std::string_view ddname() const { return ddname_.view(); }

 private:
  Result<> take(const Value& name, Allocation request);

  Name<8> ddname_;
  bool created_ = false;
};

class OpenFile {
 public:
  OpenFile() = default;
  OpenFile(const OpenFile&) = delete;
  // What was not closed is discarded.
  ~OpenFile();

  Result<> open(std::string_view ddname, Access access, std::string_view member = {}, Attributes defaults = {});
  // Allocates an existing data set for as long as this lasts. A library needs a member.
  Result<> open(const Value& name, Access access, Attributes defaults = {});
  Result<> close(std::string_view user_data = {});

  explicit operator bool() const { return file_.has_value(); }
  Attributes attributes() const { return file_->attributes; }
  Result<std::string> read() { return read_record(*file_); }
  Result<> write(std::string_view record) { return write_record(*file_, record); }

 private:
  HeldDataSet data_set_;
  std::optional<File> file_;
};

// Printed output. Long lines are folded, and lines are dropped while it is not open.
class Listing {
 public:
  Result<> open(std::string_view ddname, std::uint16_t default_record_length);
  Result<> write(std::string_view line, char control = ' ');
  Result<> close() { return file_ ? file_.close() : Done{}; }

 private:
  OpenFile file_;
};

// An error once the user has pressed attention.
inline Result<> check_attention() {
  if (attention_pending) return Error{Cause::Attention, {}};
  return Done{};
}

}  // namespace os::tso
