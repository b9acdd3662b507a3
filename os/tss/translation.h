// What ASM, FTN and LNK have in common: the source, the dialogue, the listing and the library.
#pragma once

#include "os/tso/program_files.h"
#include "os/tss/task.h"

namespace os::tss {

inline constexpr Attributes card_format{Organization::Unknown, recfm::fixed | recfm::blocked, 80, 3120};

Result<> write_cards(std::string_view ddname, std::string_view member, const Strings& cards);
// The first 10,000. Nothing, if the program has not written it.
Strings lines_in(std::string_view ddname);

class Translation {
 public:
  using Step = Result<ReturnCode> (*)(Translation&);

  Translation(Task& task, const Operands& operands) : task(task), operands(operands), name(operands["NAME"]) {}
  Result<> run(bool (*is_last)(std::string_view), Step translate);

  Result<ReturnCode> call(std::string_view program, std::string_view parm, tso::CalledFiles& files);
  // Links the file SYSLIN of `files` into the library.
  Result<ReturnCode> store(tso::CalledFiles& files, Strings statements, std::string_view options, bool with_map);
  // Stores a translator's deck, with its external symbols as aliases.
  Result<ReturnCode> store_deck(std::string_view ddname, bool with_map, std::string_view call_library = {});
  Result<> list(char control, std::string_view line) {
    return listing_->write(join({{&control, 1}, without_trailing_blanks(line).substr(0, 132)}));
  }
  // With `only_tables`, the pages of dictionaries and cross-references.
  Result<> list_file(std::string_view ddname, bool only_tables = false);
  Result<> list_source();
  Result<> list_dictionary();

  Task& task;
  const Operands& operands;
  const std::string name;
  LineSet source;
  DataSet library;

 private:
  Result<> choose_library();
  Result<> get_source(bool (*is_last)(std::string_view));
  Result<> correct();
  Result<> open_listing();

  DataSet source_name_;
  std::optional<tso::LineWriter> listing_;
  bool stored_ = false;
};

}  // namespace os::tss
