// What the nucleus does for a problem-state program.
#pragma once

#include "os/services/result.h"
#include "os/services/types.h"

// Each program defines this; its value is the return code.
int program_main(std::string_view parm);

namespace os {

SessionInfo session_info();
// Ends the program with a user completion code.
[[noreturn]] void abend(std::uint32_t user_code);

// Foreground only. A mode message (READY) is left out when the session is not on a real terminal.
void terminal_write(std::string_view line);
void terminal_mode_message(std::string_view line);
// Cause::EndOfData when the input has ended; the TMP then returns its last return code.
// Attention ends the program; the nucleus starts the TMP again with the allocations intact.
Result<std::string> terminal_read();

// Returns the ddname. A new data set with Disposition::Catalog is cataloged at once.
Result<Name<8>> allocate(const Allocation& request);
// A disposition other than Default overrides the allocation's.
Result<> unallocate(std::string_view ddname, Disposition disposition = Disposition::Default);
std::vector<Allocation> allocations();

// `member` overrides the allocation's and is searched through a concatenation (Cause::NotFound).
// `defaults` fill the attributes that neither the allocation nor the data set gives.
Result<File> open(std::string_view ddname, Access access, std::string_view member = {}, Attributes defaults = {});
// Records carry no descriptor word. Cause::EndOfData follows the last.
Result<std::string> read_record(const File& file);
// A short fixed-length record is padded with blanks; a record that is too long is refused.
Result<> write_record(const File& file, std::string_view record);
// At the end of a program, a sequential file left open is closed, but a member left open is not stowed.
Result<> close(const File& file);

// The entries named `level` or starting with `level` and a period, in order; all of them for an empty level.
std::vector<CatalogEntry> list_catalog(std::string_view level);
// These find the data set through the catalog (Cause::NotFound).
Result<DataSetInfo> describe(std::string_view dsname);
Result<std::vector<Name<8>>> list_members(std::string_view dsname);
// Scratches and uncatalogs the data set, or removes the member. Cause::InUse while it is allocated to anyone else;
// the caller's own allocations of a scratched data set are freed.
Result<> erase(std::string_view dsname, std::string_view member = {});

}  // namespace os
