// The parameter list of SVC 240, through which services.h reaches the nucleus.
#pragma once

#include "os/services/types.h"

namespace os {

enum class Call : std::uint32_t {
  SessionInfo,
  TerminalWrite,
  TerminalModeMessage,
  TerminalRead,
  Allocate,
  Unallocate,
  Allocations,
  Open,
  Read,
  Write,
  Close,
  ListCatalog,
  Describe,
  ListMembers,
  Erase,
  MoreStorage,
  TakeAnswer
};

// R1 points here. The nucleus sets `answer_length`, and stores the answer if it fits; otherwise it keeps it for
// Call::TakeAnswer. R15 is 0, or a Cause whose text is the answer.
struct CallList {
  Call call;
  std::uint32_t number;
  std::uint32_t data, data_length;
  std::uint32_t answer, answer_room, answer_length;
};

struct OpenRequest {
  Name<8> ddname, member;
  Access access;
  Attributes defaults;
};

struct EraseRequest {
  Name<44> dsname;
  Name<8> member;
};

}  // namespace os
