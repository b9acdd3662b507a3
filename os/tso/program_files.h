// The files of a program that a command calls. They get ddnames of their own, so the user's are never in the way.
#pragma once

#include "os/services/ddnames.h"
#include "os/tso/mode.h"

namespace os::tso {

// A file is known by the ddname that the program usually has for it. All are freed when this ends.
class CalledFiles {
 public:
  CalledFiles() = default;
  CalledFiles(const CalledFiles&) = delete;
  // The data sets that it created stay only if the program has run.
  ~CalledFiles();

  // These three concatenate.
  Result<> add_input(std::string_view file, const Value& name);
  Result<> add_library(std::string_view file, const Value& name);
  // Opens a temporary data set, for the command to write.
  Result<> add_written(std::string_view file, OpenFile& output);
  // The data set is made if need be. What is written to * is shown when the program has ended.
  Result<> add_output(std::string_view file, const Value& name, Attributes attributes = {});
  Result<> add_temporary(std::string_view file, Attributes attributes = {});

  // Once the program has run: keeps what was created, and shows what was written to *.
  Result<> finish(Session& session);

  DdnameList ddnames;

 private:
  enum class Role : std::uint8_t { Plain, Created, Shown };
  struct Held {
    Name<8> ddname;
    Role role;
  };

  Result<> add(std::string_view file, const Value& name, Allocation request, Role role = Role::Plain);

  std::vector<Held> held_;
};

// Under the TMP, which reports an abend.
class ProgramFiles : public CalledFiles {
 public:
  explicit ProgramFiles(Mode& mode) : mode(mode) {}
  Result<ReturnCode> run(std::string_view program, std::string_view parm);

  Mode& mode;
};

// The data set given, or else the user's own that has the input's name with `type` as its last qualifier.
Result<Value> output_name(Mode& mode, const Value& given, const Value& input, std::string_view type);
// A comma and the name, for each of these keywords that was given.
std::string given_keywords(const Operands& operands, std::string_view names);

}  // namespace os::tso
