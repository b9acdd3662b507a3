// The TMP's message catalog. Each % stands for an insert, and what follows a new line is the second level.
// SYS1.HELP(MESSAGES) explains them.
#pragma once

#include "os/services/result.h"
#include "os/services/text.h"

namespace os::tso {

namespace message {
constexpr std::string_view listing = "IKJ52827I %";
constexpr std::string_view qualifiers = "IKJ58201I QUALIFIERS FOR DATA SET % ARE %";
constexpr std::string_view enter_qualifier =
    "IKJ58202A ENTER QUALIFIER -\nIKJ58202A ENTER THE LAST QUALIFIER OF THE DATA SET THAT YOU MEAN";
constexpr std::string_view not_qualified = "IKJ58203I DATA SET NAME % IS INCOMPLETE";
constexpr std::string_view free_or_end =
    "IKJ56112A ENTER 'FREE' OR 'END' -\nIKJ56112A FREE GIVES UP WHAT THE FILE HAS NOW, AND END KEEPS IT";
constexpr std::string_view invalid_subcommand = "IKJ52366I INVALID SUBCOMMAND %";
constexpr std::string_view not_cancelled = "IKJ56190I JOB % NOT CANCELED, %";
constexpr std::string_view on_output_queue = "IKJ56192I JOB % ON OUTPUT QUEUE%";
constexpr std::string_view waiting = "IKJ56197I JOB % WAITING FOR EXECUTION%";
constexpr std::string_view job_not_found = "IKJ56202I JOB % NOT FOUND";
constexpr std::string_view executing = "IKJ56211I JOB % EXECUTING%";
constexpr std::string_view no_jobs =
    "IKJ56216I NO JOBS FOUND\nIKJ56216I NONE IS NAMED WITH YOUR USERID AND ONE MORE CHARACTER";
constexpr std::string_view submitted = "IKJ56250I JOB %(%) SUBMITTED";
constexpr std::string_view enter_job_character =
    "IKJ56254A ENTER JOBNAME CHARACTER(S) -\nIKJ56254A THE JOB IS NAMED WITH YOUR USERID AND THESE";
constexpr std::string_view no_job = "IKJ56262I THE INPUT HAS NO JCL, SO NO JOB WAS SUBMITTED";
constexpr std::string_view enter_job_stream = "ENTER INPUT JOB STREAM:";
constexpr std::string_view confirm_submit = "IKJ56275A SHOULD INPUT JOB STREAM BE SUBMITTED? ENTER YES OR NO:";
constexpr std::string_view no_held_output =
    "IKJ56339I NO HELD OUTPUT FOR JOB %\nIKJ56339I CLASSES H AND X, AND HOLD=YES, HOLD OUTPUT ONCE THE JOB HAS ENDED";
constexpr std::string_view in_use = "IKJ56225I DATA SET % ALREADY IN USE, TRY LATER\nIKJ56225I %";
constexpr std::string_view not_in_catalog = "IKJ56228I DATA SET % NOT IN CATALOG OR CATALOG CAN NOT BE ACCESSED";
constexpr std::string_view file_in_use = "IKJ56246I FILE % NOT ALLOCATED, FILE IN USE";
constexpr std::string_view not_freed = "IKJ56247I % NOT FREED, %";
constexpr std::string_view not_allocated = "IKJ56893I % NOT ALLOCATED, %";
constexpr std::string_view not_found = "IKJ56500I COMMAND % NOT FOUND";
constexpr std::string_view clist_error = "IKJ56545I %";
constexpr std::string_view invalid_command = "IKJ56621I INVALID COMMAND NAME SYNTAX, %";
constexpr std::string_view abended = "IKJ56641I % ENDED DUE TO ERROR\nIKJ56641I %";
constexpr std::string_view time = "IKJ56650I TIME-% %. CPU-% SESSION-% % %,%";
constexpr std::string_view profile = "IKJ56688I %";
constexpr std::string_view enter = "IKJ56700A ENTER % -\nIKJ56700A %";
constexpr std::string_view missing = "IKJ56701I MISSING %";
constexpr std::string_view invalid_value = "IKJ56702I INVALID %, %\nIKJ56702I %";
constexpr std::string_view reenter = "IKJ56703A REENTER -";
constexpr std::string_view ambiguous = "IKJ56704I % AMBIGUOUS\nIKJ56704I IT MAY MEAN%";
constexpr std::string_view quote_assumed = "IKJ56706I ENDING QUOTE ASSUMED, %";
constexpr std::string_view invalid_name = "IKJ56709I INVALID DATA SET NAME, %\nIKJ56709I %";
constexpr std::string_view invalid_keyword = "IKJ56712I INVALID KEYWORD, %";
constexpr std::string_view no_information = "IKJ56760I NO INFORMATION AVAILABLE";
constexpr std::string_view pause = "IKJ56762A PAUSE";
constexpr std::string_view no_help = "IKJ56802I HELP NOT AVAILABLE FOR %\nIKJ56802I HELP ALONE LISTS THE COMMANDS";
constexpr std::string_view not_in_help = "IKJ56804I % NOT FOUND";
constexpr std::string_view not_renamed = "IKJ58208I % NOT RENAMED, %";
constexpr std::string_view not_listed = "IKJ58503I %";
constexpr std::string_view unsupported = "HWS202E % IS NOT SUPPORTED";
constexpr std::string_view unsupported_because = "HWS202E % IS NOT SUPPORTED: %";
constexpr std::string_view failed = "HWS203E %";
constexpr std::string_view no_effect = "HWS204W % HAS NO EFFECT: %";
constexpr std::string_view conflict = "HWS205E % CONFLICTS WITH %";
constexpr std::string_view terminal = "HWS206I %";
constexpr std::string_view next_page = "HWS208A PRESS ENTER FOR THE NEXT PAGE";
constexpr std::string_view no_such_type = "HWS209W NO ENTRY IS OF THE TYPE %: THERE IS NO VSAM YET";
constexpr std::string_view partly_copied = "HWS210I % OF % MEMBERS WERE COPIED: THOSE UP TO %";
constexpr std::string_view no_permits = "HWS211I THERE ARE NO PERMITS";
constexpr std::string_view exit_failed = "HWS212E THE INSTALLATION'S MODULE % HAS FAILED: %";
constexpr std::string_view ended_by_exit = "HWS213I THE INSTALLATION'S EXIT HAS ENDED %";
constexpr std::string_view control_word = "HWS207W LINE %: % IS NOT A VALID CONTROL WORD AND WAS SKIPPED";
}  // namespace message

using Inserts = std::initializer_list<std::string_view>;

std::string message_text(std::string_view pattern, Inserts inserts);
// The length of an id such as IKJ56700A at the start, with its blank; zero if there is none.
std::size_t message_id_length(std::string_view text);
// The first line, without its id.
std::string_view reason_of(std::string_view message);

// HH:MM:SS
std::string clock_text(std::uint32_t seconds);

Error refusal(std::string_view pattern, Inserts inserts);
// The failure of something that has given its own message.
inline Error already_told() { return {}; }

}  // namespace os::tso
