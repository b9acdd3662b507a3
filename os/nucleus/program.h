// Runs a load module in problem state.
#pragma once

#include "os/nucleus/address_space.h"
#include "os/nucleus/region.h"

namespace os {

struct Completion {
  enum class Kind { Returned, Abended, Attention };

  static Completion system_abend(std::uint32_t code, std::string reason) {
    return {Kind::Abended, code << 12, std::move(reason)};
  }
  bool abended() const { return kind == Kind::Abended; }
  // S0C4 or U0012
  std::string abend_code() const { return code >> 12 ? "S" + hexadecimal(code >> 12, 3) : "U" + decimal(code, 4); }

  Kind kind = Kind::Returned;
  std::uint32_t code = 0;  // The return code; or 12 bits of system and 12 of user completion code.
  std::string reason;
};

// Searches STEPLIB or JOBLIB, then SYS1.LINKLIB.
Completion run_program(AddressSpace& space, std::string_view name, std::string_view parm);

// A program while it runs.
struct Program {
  explicit Program(AddressSpace& space) : space(space) {}

  AddressSpace& space;
  Region region;
  ProcessorState state{};
  std::vector<std::unique_ptr<RecordFile>> files;
  std::string kept_answer;
  std::optional<Completion> completion;
};

// SVC 240.
void service_call(Program& program);

}  // namespace os
