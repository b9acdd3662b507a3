// The monitor's messages. Those that BS2000's manual shows have its codes, and the others start with HWB.
#pragma once

#include "os/bs2000/scan.h"
#include "os/services/result.h"

namespace os::bs2000 {

// In the order of the table.
enum class Message : std::uint8_t {
  ProgramLoaded,
  ModuleLoaded,
  AskErase,
  EraseWithdrawn,
  AskOverwrite,
  CopyWithdrawn,
  NotCataloged,
  ErasePassword,
  EraseInUse,
  AlreadyCataloged,
  CatalogPassword,
  PasswordMissing,
  NotOnVolume,
  WrongGeneration,
  ReadOnly,
  Erased,
  EraseError,
  SpinOff,
  TimeExceeded,
  Cancelling,
  OwnTask,
  Scheduled,
  LoggedOff,
  TimeUsed,
  ResourcesLeft,
  NoExit,
  Accepted,
  EnterLogon,
  AskEraseVariables,
  AskEraseInPubset,
  AskEraseVariable,
  VariableKept,
  Spooled,
  PrintPassword,
  NoSuchTsn,
  NoSpoolout,
  NoRemoteSpoolout,
  Refused,
  UnknownCommand,
  WrongOperand,
  NoEffect,
  Absent,
  NoLabel,
  ProgramFailed,
  Limit,
  Count
};

using Inserts = std::initializer_list<Text>;

// A message with its inserts, as an error that Task::report() shows.
Error fail(Message message, Inserts inserts = {});
// For a cause that has no message of its own.
Error refuse(Inserts parts);
Error wrong(Text operand, Text rule);
// It has been reported already.
inline Error failed() { return {}; }

Text code_of(const Error& error);
// CODE TEXT, or in the short form the code and the inserts.
std::string text_of(const Error& error, bool coded = false);
Text meaning_of(const Error& error);
// With (&00) for its inserts. The first three letters of the code may be left out.
std::optional<Error> message_with_code(Text code);

}  // namespace os::bs2000
