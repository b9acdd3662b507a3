#include "os/bs2000/messages.h"

#include "os/tso/messages.h"

namespace os::bs2000 {
namespace {

struct Entry {
  Text code, text, meaning;
};

// clang-format off
constexpr Entry table[] = {
  {"BLS0500", "PROGRAM '(&00)', VERSION '(&01)' OF '(&02)' LOADED.", "The date is that of its library. Job switch 4 suppresses this."},
  {"BLS0517", "MODULE (&00) LOADED.", "Job switch 4 suppresses this."},
  {"DMS0516", "ERASE FILE(S) '(&00)' ? REPLY (Y=YES; N=NO; T=TERMINATE CMD; ?=EXPL. OF ADDITIONAL OPTIONS)?",
   "Y erases, N keeps and T ends the command. ,CHECK= ,IGNORE= and ,PASSWORD= may follow."},
  {"DMS0517", "DELETE FUNCTION WITHDRAWN BY CALLER", "The reply was not Y, so the file stays."},
  {"DMS0518", "FILE '(&00)' ALREADY EXISTS. OVERWRITE ? REPLY (Y=YES; N=NO)?", "WRITE=NEW was given, and the target has data."},
  {"DMS0519", "COPY COMMAND WITHDRAWN BY CALLER", "The target is as it was."},
  {"DMS0533", "REQUESTED FILE NOT CATALOGED IN PUBSET '(&00)'. COMMAND TERMINATED",
   "No file fits the name and the selection, or its owner does not share it."},
  {"DMS05BF", "FILE PASSWORD-PROTECTED. FIRST ENTER CORRECT PASSWORD WITH APPROPRIATE COMMAND, THEN REENTER /ERASE",
   "Give it with /PASSWORD, or with the operand PASSWORD."},
  {"DMS05C3", "FILE TO BE DELETED IS IN USE. RETRY COMMAND LATER", "A job has it open, linked or reserved."},
  {"DMS05CC", "FILE NAME ALREADY CATALOGED OR INVALID OPERAND. COMMAND NOT PROCESSED", "STATE=UPDATE changes an entry that exists."},
  {"DMS05CF", "FILE PASSWORD-PROTECTED. ENTER REQUIRED PASSWORD AND REENTER COMMAND",
   "Changing an entry takes its write password, and changing a password also those that are to stay."},
  {"DMS05F3", "REQUIRED PASSWORD IS NOT IN PASSWORD TABLE. ENTER PASSWORD AND RETRY CMD LATER", "Give it with /PASSWORD."},
  {"DMS05FE", "REQUESTED FILE(S) NOT FOUND", "The volume has no such file of yours."},
  {"DMS06C7", "INVALID GENERATION NUMBER IN COMMAND. NUMBERS MUST BE IN UNBROKEN ASCENDING ORDER. COMMAND NOT PROCESSED",
   "A new generation follows the last one, and only the first or the last can be erased."},
  {"DMS06D5", "THE FILE IS READ ONLY ACCESS. COMMAND TERMINATED", "/CATALOG with STATE=UPDATE,ACCESS=WRITE lifts that."},
  {"DMS0800", "SPECIFIED FILE '(&00)' ERASED", "LIST=YES asked for this."},
  {"DMS0801", "ERASE ERROR ON FILE (&00)", "The next message has the cause."},
  {"EXC0015", "ERROR IN PRECEDING COMMAND. CMDS IGNORED UNTIL /LOGOFF OR /STEP INTERCEPTED",
   "This is spin-off. /ABEND and /ABORT end it too, as does a return to the terminal."},
  {"EXC0075", "TIME LIMIT FOR PROGRAM RUN EXCEEDED. PROGRAM TO BE CONTINUED? REPLY (Y=YES; N=NO)?", "It used the processor for longer than TIME allows."},
  {"EXC0119", "CANCEL PROCESSING INITIATED FOR TSN '(&00)', USERID '(&01)'", "The job ends, and its monitoring variable gets $A."},
  {"EXC0124", "USER CANNOT ABORT HIS OWN TASK WITH /CANCEL-JOB OR /CANCEL. CMD REJECTED", "Use /LOGOFF or /ABEND."},
  {"EXC0238", "JOB SCHEDULED AT TIME (&00) ON DATE=(&01) FOR TSN=(&02)", "The job has started."},
  {"EXC0419", "LOGOFF AT (&00) ON (&01), FOR TSN (&02)", "The job has ended."},
  {"EXC0421", "USED CPU TIME : (&00)", "In seconds."},
  {"EXC0864", "JOB HAS LEFT ALL RESOURCES", "/WHEN gives up what /SECURE reserved before it waits."},
  {"EXC0923", "STXIT NOT INITIALIZED; COMMAND IGNORED.", "The program has no STAX exit, which stands for STXIT here."},
  {"JMS0066", "JOB '(&00)' ACCEPTED ON (&01) AT (&02), TSN = (&03)", "/STATUS and /CANCEL take the TSN."},
  {"JMS0150", "INSTALLATION 'HALFWORD', HOST 'HALF': PLEASE ENTER '/LOGON' OR '/LOGOFF'", "The job has ended, and the terminal is still connected."},
  {"JVS0465", "ERASE ALL SELECTED JOB VARIABLES OF '(&00)' ? REPLY (Y=YES; N=NO; T=TERMINATE; [,CHECK=NEW MODE])?", "CHECK=SINGLE asks for each."},
  {"JVS0468", "ERASE ALL SELECTED JOB VARIABLES IN PUBSET '(&00)' ? REPLY (Y=YES; N=NO; T=TERMINATE; [,CHECK=NEW MODE])?", "CHECK=SINGLE asks for each."},
  {"JVS0469", "ERASE JOB VARIABLE '(&00)' ? REPLY (Y=YES; N=NO; T=TERMINATE; [,CHECK=NEW MODE])?", "Any other reply keeps it."},
  {"JVS046A", "ERASE FUNCTION WITHDRAWN BY CALLER", "The reply was not Y, so the job variable stays."},
  {"SCP0810", "SPOOLOUT OF FILE '(&00)' ACCEPTED: TSN: (&01), PNAME: '(&02)'", "The spool has a copy. A batch job's comes out with its other output."},
  {"SCP0860", "FILE PROTECTED BY A READ PASSWORD. PRINT REQUEST REJECTED FOR (&00)", "Give it with /PASSWORD."},
  {"SCP0892", "TSN NOT FOUND FOR USER. CMD TERMINATED.", "The job has ended, or is another user's."},
  {"SPS0171", "NO LOCAL SPOOLOUT JOB PRESENT", "Nothing of yours waits for the printer or the punch."},
  {"SRO0376", "NO RSO JOB OF TYPE=7 PRESENT", "There are no remote printers."},
  {"HWB0001", "(&00)", "The command was not carried out, for the reason that is given."},
  {"HWB0002", "COMMAND '(&00)' IS (&01)", "A name may be cut short as long as no other starts so. /HELP COMMANDS lists them."},
  {"HWB0003", "OPERAND (&00): (&01). COMMAND NOT PROCESSED", "Nothing was changed. /HELP with the name of a command shows its operands."},
  {"HWB0004", "(&00) HAS NO EFFECT IN THIS SYSTEM", "The rest of the command was carried out."},
  {"HWB0005", "(&00) NEEDS (&01), WHICH THIS SYSTEM DOES NOT HAVE", "Nothing was changed."},
  {"HWB0006", "(&00) SKIP TO NAME NOT FOUND", "The label must be in the same procedure, and outside /ON and /ENDON."},
  {"HWB0007", "ABNORMAL PROGRAM TERMINATION: (&00)", "An abend, or a return code over 4, starts spin-off."},
  {"HWB0008", "LIMIT REACHED: (&00)", "The procedures are aborted, or the batch job ends."}};
// clang-format on
static_assert(std::size(table) == static_cast<std::size_t>(Message::Count));

// The text of such an error is the mark, the message's index and its inserts, each with the mark behind it.
constexpr char mark = '\x1F';

bool is_own(const Error& error) { return error.text.size() >= 2 && error.text[0] == mark; }

const Entry& entry_of(const Error& error) {
  return table[is_own(error) ? static_cast<std::uint8_t>(error.text[1]) : static_cast<std::uint8_t>(Message::Refused)];
}

}  // namespace

Error fail(Message message, Inserts inserts) {
  Error error{Cause::Invalid, {mark, static_cast<char>(message)}};
  for (const auto insert : inserts) error.text.append(insert) += mark;
  return error;
}

Error refuse(Inserts parts) { return fail(Message::Refused, {join(parts)}); }
Error wrong(Text operand, Text rule) { return fail(Message::WrongOperand, {operand.substr(0, 60), rule}); }
Text code_of(const Error& error) { return entry_of(error).code; }
Text meaning_of(const Error& error) { return entry_of(error).meaning; }

std::string text_of(const Error& error, bool coded) {
  const auto& entry = entry_of(error);
  auto text = join({entry.code, " "});
  if (!is_own(error)) return text.append(tso::reason_of(error.text));
  Text pattern = entry.text, inserts = Text(error.text).substr(2);
  for (std::size_t place = 0; !inserts.empty() && (place = pattern.find("(&0")) != pattern.npos;) {
    const auto insert = inserts.substr(0, inserts.find(mark));
    text += coded ? join({insert, " "}) : join({pattern.substr(0, place), insert});
    pattern.remove_prefix(place + sizeof "(&00)" - 1);
    inserts.remove_prefix(insert.size() + 1);
  }
  return coded ? std::string(trimmed(text)) : text.append(pattern);
}

std::optional<Error> message_with_code(Text code) {
  for (const auto& entry : table) {
    if (entry.code == code || entry.code.substr(3) == code) return fail(static_cast<Message>(&entry - table));
  }
  return {};
}

}  // namespace os::bs2000
