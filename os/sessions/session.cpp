#include "os/sessions/session.h"

#include "os/jcl/scanner.h"
#include "os/jobs/job_files.h"
#include "os/jobs/spool_files.h"
#include "os/nucleus/clock.h"
#include "os/nucleus/console.h"
#include "os/nucleus/monitors.h"
#include "os/nucleus/program.h"
#include "os/sessions/accounts.h"
#include "os/sessions/broadcast.h"

namespace os {
namespace {

constexpr std::uint32_t code_after_abend = 12;

// Converts the job that calls a LOGON procedure.
class LogonJob final : jcl::Environment {
 public:
  LogonJob(AddressSpace& space, const Logon& logon) : space_(space), procedure_(logon.procedure), jcl_(logon.jcl) {
    if (jcl_.empty()) jcl_ = join({padded("//LOGON JOB", jcl::card_columns), "//LOGON EXEC ", procedure_});
  }

  Result<jcl::Step> step() {
    if (!is_simple_name(procedure_)) return Error{Cause::Invalid, "INVALID PROCEDURE NAME " + procedure_};
    auto job = jcl::convert(*this, space_.user);
    if (job.in_error) return Error{Cause::Invalid, join({"JCL ERROR IN PROCEDURE ", procedure_, ": ", last_message_})};
    if (job.steps.size() != 1) return Error{Cause::Invalid, join({"PROCEDURE ", procedure_, " MUST HAVE ONE STEP"})};
    return job.steps.front();
  }

 private:
  Result<std::string> next_card() override {
    if (jcl_.empty()) return end_of_data();
    auto card = jcl_.substr(0, jcl::card_columns);
    jcl_.erase(0, jcl::card_columns);
    return card;
  }
  Result<std::vector<std::string>> read_procedure(const std::vector<std::string>& libraries,
                                                  std::string_view name) override {
    return os::read_procedure(space_, libraries, name);
  }
  void list(std::string_view) override {}
  void report(std::string_view line) override {
    if (line.find("HWS101W") == line.npos && line.find("IEF653I") == line.npos) last_message_ = trimmed(line);
  }
  bool storage_is_short() override { return os::storage_is_short(); }

  AddressSpace& space_;
  const std::string procedure_;
  std::string jcl_, last_message_;
};

std::vector<KeptLine> lines_for(AddressSpace& space, std::string_view user) {
  auto lines = kept_lines(user);
  if (!lines) space.announce("HWS031E " + lines.error().text);
  return lines ? std::move(*lines) : std::vector<KeptLine>();
}

// A mode message reaches only a real terminal, so mail that is not shown for sure stays.
void show_broadcast(AddressSpace& space, const Logon& logon) {
  auto& terminal = *space.terminal;
  if (logon.notices || logon.trusted) {
    for (const auto& notice : lines_for(space, everyone))
      logon.trusted ? terminal.write_mode_message(notice.text.view()) : terminal.write(notice.text.view());
  }
  if (logon.trusted && count_lines(space.user) != 0) terminal.write_mode_message("HWS032I LISTBC SHOWS YOUR MAIL");
  if (!logon.mail) return;
  for (const auto& [number, text] : lines_for(space, space.user)) {
    terminal.write(text.view());
    if (space.is_interrupted()) return;
    (void)drop_line(space.user, number);
  }
}

// Attention or an abend starts the monitor again, unless it abends before it has read a line.
Result<std::uint32_t> run_monitor(AddressSpace& space, const jcl::Step& step) {
  std::uint32_t least_code = 0;
  for (std::string_view parm = step.parm;; parm = {}) {
    const auto lines_before = space.terminal->lines_read;
    const auto completion = run_program(space, step.program, parm);
    if (completion.kind == Completion::Kind::Returned) return std::max(completion.code, least_code);
    if (!completion.abended()) continue;
    const auto text = join({"ABEND ", completion.abend_code(), " ", completion.reason});
    if (space.cancelled || space.cpu_time > space.cpu_limit || space.terminal->lines_read == lines_before ||
        space.terminal->signal() == Terminal::Signal::Hangup)
      return Error{Cause::Invalid, text};
    space.terminal->write("IKJ56641I COMMAND ENDED DUE TO ERROR: " + text);
    least_code = code_after_abend;
  }
}

}  // namespace

Result<SessionEnd> run_session(const Logon& logon, Terminal& terminal) {
  AddressSpace space{logon.user, logon.user, &terminal};
  space.authority = logon.authority;
  space.standing = logon.standing;
  const auto first_profile = space.profile = logon.profile.value_or(saved_profile(logon.user).value_or(space.profile));
  SpaceSpoolFiles spool_files(space, nullptr);
  auto step = LogonJob(space, logon).step();
  if (!step) return step.error();
  space.step = logon.procedure;
  if (step->cpu_seconds != 0) space.cpu_limit = step->cpu_seconds * clock_second;
  DdAllocator allocator(space);
  for (const auto& dd : step->dds) TRY(allocator.allocate(dd));
  tell_operator(join({"IEF125I ", logon.user, " - LOGGED ON - TIME=", time_text(),
                      logon.standing.account.empty() ? "" : " - ACCT=", logon.standing.account.view()}));
  tell_monitors(Topic::Sessions, {"IEF125I ", logon.user, " - LOGGED ON"});
  show_broadcast(space, logon);
  auto code = run_monitor(space, *step);
  space.terminal->end_line();
  if (bytes_of(space.profile) != bytes_of(first_profile)) {
    if (auto saved = save_profile(logon.user, space.profile); !saved)
      space.announce("HWS019W THE PROFILE IS NOT SAVED: " + saved.error().text);
  }
  space.profile.intercom = false;
  end_monitoring(space);
  for (const auto& unseen : std::exchange(space.terminal->notices, {}))
    (void)deliver(logon.user, logon.user, unseen, Delivery::Save);
  tell_monitors(Topic::Sessions,
                {code ? "IEF126I " : "IEF450I ", logon.user, " - ", code ? "LOGGED OFF" : code.error().text});
  tell_operator(join({"IEF126I ", logon.user, " - LOGGED OFF - TIME=", time_text()}));
  if (!code) return code.error();
  return SessionEnd{*code, space.next_logon};
}

}  // namespace os
