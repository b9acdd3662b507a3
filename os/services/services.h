// What the nucleus does for a problem-state program.
#pragma once

#include "os/services/types.h"

// Each program defines this; its value is the return code.
int program_main(std::string_view parm);

namespace os {

// Programs

SessionInfo session_info();
// The name or alias by which the program was called.
std::string program_name();
// Ends the program with a user completion code.
[[noreturn]] void abend(std::uint32_t user_code);
// Ends the program with the error's system completion code, or S001 if it has none, and logs its IEC message.
[[noreturn]] void abend(const Error& error);
// Runs a module in storage of its own, with the caller's allocations. It comes from the library allocated to `ddname`,
// or if that is empty, from STEPLIB and SYS1.LINKLIB. Cause::NotFound if it is not there. Attention ends it.
Result<Completion> call_program(std::string_view ddname, std::string_view name, std::string_view parm);
Profile profile();
void set_profile(const Profile& profile);

// The terminal, in the foreground only

void terminal_write(std::string_view line);
// Leaves the cursor behind the text, where the next output or input goes on.
void terminal_write_start(std::string_view text);
// A mode message (READY) is left out when the session is not on a real terminal.
void terminal_mode_message(std::string_view line);
// So is a prompt such as EDIT's line number, behind which the input follows.
void terminal_mode_prompt(std::string_view text);
// Cause::EndOfData when the input has ended; the TMP then returns its last return code.
Result<std::string> terminal_read();
TerminalSettings terminal_settings();
// Refuses a screen size that the terminal does not have.
Result<> set_terminal_settings(const TerminalSettings& settings);

// Attention ends a program, unless it has called catch_attention(). Then the attention is pending until it is taken:
// terminal output is dropped, and terminal_read() and read_record() fail with Cause::Attention. A second attention
// meanwhile does end the program, and the nucleus starts the monitor again with its allocations and profile intact.
// Such a monitor also outlasts a lost line or a cancellation by 5 seconds of processor time, so that it can save what
// it holds: it gets an attention, and then its input ends.
void catch_attention();
// The nucleus sets this. Testing it costs no SVC.
extern volatile bool attention_pending;
inline void take_attention() { attention_pending = false; }

// Allocation

// Returns the ddname. A new data set with Disposition::Catalog is cataloged at once. Cause::NotFound: not in the
// catalog or not on the volume. Cause::InUse: someone else holds the data set. Cause::Exists: the ddname or the new
// data set's name is taken. An alias stands for its data set, and a group's name for all its generations.
Result<Name<8>> allocate(const Allocation& request);
// A disposition other than Default, or a class other than *, overrides the allocation's. SYSOUT of a session is
// printed now; Disposition::Delete drops it.
Result<> unallocate(std::string_view ddname, Disposition disposition = Disposition::Default, char sysout_class = '*',
                    Hold hold = Hold::ByClass);
// In order, with the names, volumes and units that the system chose.
std::vector<Allocation> allocations();
// The first, of a concatenation.
std::optional<Allocation> allocation_of(std::string_view ddname);

// Records

// `member` overrides the allocation's and is searched through a concatenation (Cause::NotFound).
// `defaults` fill the attributes that neither the allocation nor the data set gives.
// A library opened for input with no member, and with LRECL or BLKSIZE 256 in the allocation, gives its directory.
Result<File> open(std::string_view ddname, Access access, std::string_view member = {}, Attributes defaults = {});
// Records carry no descriptor word, and spanned ones come whole. Cause::EndOfData follows the last.
Result<std::string> read_record(const File& file);
// A short fixed-length record is padded with blanks; a record that is too long is refused.
Result<> write_record(const File& file, std::string_view record);
// Replaces the record last read, under Access::Update. A shorter one is padded with blanks; a longer one is refused.
Result<> rewrite_record(const File& file, std::string_view record);
// What was written takes the place of the old data only now, and not if a write failed. A member's aliases follow it.
// `user_data` goes in a member's directory entry; see statistics.h. When a program ends, its open sequential files are
// closed, but its open members are discarded; so is a file that replaces old data, if the program was interrupted.
Result<> close(const File& file, std::string_view user_data = {});
// Closes the file and keeps the data that was there before it was opened.
void discard(const File& file);

// The catalog

// The entry itself, for an alias too.
Result<CatalogEntry> find_entry(std::string_view name);
// The entries named `level` or starting with `level` and a period, in order; all of them for an empty level. A
// qualifier * matches any one qualifier. Entries that the caller may not read are left out.
std::vector<CatalogEntry> list_catalog(std::string_view level);
// The system fills in `created`. A data set need not exist, nor its volume be mounted.
Result<> define_entry(const CatalogEntry& entry);
// Changes the owner, the expiration date (in the data set's label too), and a group's limit, scratch and empty.
Result<> alter_entry(const CatalogEntry& entry);
// GROUP.GnnnnVnn, for 0, +1 or -1.
Result<std::string> generation_name(std::string_view group, std::string_view relative);

// Data sets. Changes fail with Cause::InUse while someone else holds the data set, or a file is open on it; the
// caller's own allocations of it are freed.

// Cause::Invalid for a tape or a group.
Result<DataSetInfo> describe(const DataSetPlace& place);
// Removes a catalog entry of any kind. A data set's aliases go with it.
Result<> erase(const DataSetPlace& place, EraseOptions options = {});
// A data set or an alias. Cause::Exists if the new name is taken.
Result<> rename(const DataSetPlace& place, std::string_view new_name);

// Members

// In order of name.
Result<std::vector<MemberEntry>> list_members(const DataSetPlace& place);
Result<MemberEntry> find_member(const DataSetPlace& place, std::string_view member);
// Its aliases stay.
Result<> erase_member(const DataSetPlace& place, std::string_view member);
// With `alias`, the old name stays. Cause::Exists if the new name is taken.
Result<> rename_member(const DataSetPlace& place, std::string_view member, std::string_view new_name, bool alias);
// Copies the blocks as they are, with the directory entry's user data, between two allocated libraries of the same
// record format. This is the way to copy a load module.
Result<> copy_member(std::string_view from_ddname, std::string_view member, std::string_view to_ddname,
                     std::string_view new_name);

}  // namespace os
