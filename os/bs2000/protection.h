// What the commands for files and those for job variables share.
#pragma once

#include "os/bs2000/task.h"

namespace os::bs2000 {

// catalog.cpp

// BASIC-ACL: read, write and execute bits for the owner, his group and others. There are no groups of users.
struct AccessList {
  static constexpr std::uint16_t standard = 0700;

  bool owner_writes() const { return bits & 0200; }
  Right others() const { return bits & 02 ? Right::Update : bits & 05 ? Right::Read : Right::None; }
  // r-w-x, for the owner at 0.
  std::string text(unsigned place) const;

  std::uint16_t bits;
};

// The classes of users that the text leaves out keep their bits.
Result<AccessList> parse_access_list(Text text, std::uint16_t bits);

Date retained_until(std::uint32_t days);
// For COPY with SAME.
Result<> copy_protection(Task& task, const FileInfo& from, const FileInfo& to);

// selection.cpp

// The value of CHECK that holds.
std::string checking(const Task& task, Text given);
// A reply that is not understood, or is not given, is empty.
Operands ask_to_erase(Task& task, const Error& question, Text table);
// Names and values in turn, as one line of an entry's attributes.
void show_fields(Task& task, Inserts fields);

}  // namespace os::bs2000
