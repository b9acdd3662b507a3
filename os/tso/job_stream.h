// What SUBMIT does with cards, in READY and in EDIT: supplies the JCL that they lack, and sends them to the reader.
#pragma once

#include "os/tso/exits/submit_exit.h"

namespace os::tso {

enum SubmitGroup : std::uint8_t { notify_group = 1, job_name_group, hold_group, user_group, password_group };

inline constexpr Operand submit_keywords[] = {
    keyword("NOTIFY", "A generated JOB statement asks for a message at the job's end. This is the default.")
        .in(notify_group),
    keyword("NONOTIFY", "It does not.").in(notify_group),
    keyword("JOBCHAR", form::word(7), "Goes behind a job name that is just the userid, as a generated one is.")
        .in(job_name_group),
    keyword("NOJOBCHAR", "You are asked for those characters. This is the default.").in(job_name_group),
    keyword("HOLD", "The output of generated JCL is held for the OUTPUT command.").in(hold_group),
    keyword("NOHOLD", "It is printed. This is the default.").in(hold_group),
    keyword("USER", form::name(), "A generated JOB statement runs the job as this user, and is named after him.")
        .in(user_group),
    keyword("NOUSER", "The job runs as you. This is the default.").in(user_group),
    idle("PASSWORD", {}, "The job has your authority without one.").in(password_group),
    keyword("NOPASSWORD", "No password is put in. This is the default.").in(password_group)};

// A job that is cut off, by an error or by the stream's destruction, is not submitted.
class JobStream {
 public:
  JobStream(Mode& mode, const Operands& operands) : session_(mode), operands_(operands), exit_(mode) {}
  ~JobStream();

  // Every record of a sequential data set or member.
  Result<> add_data_set(const Value& name);
  Result<> add(std::string_view card);
  Result<ReturnCode> finish();

  // Set while the workbench runs; see holding_reader in services/jobs.h.
  static inline bool holds_output = false;

 private:
  Result<> send(std::string_view card);
  Result<> send_waiting(bool with_comments);
  Result<std::string> job_name(std::string_view user);
  Result<> generate_job(std::string_view user, std::string_view account, std::string_view password);
  Result<> generate_session(std::string_view logon);

  Session& session_;
  const Operands& operands_;
  SubmitExit exit_;
  const std::string user_{session_info().user.view()};
  Name<8> ddname_;
  std::optional<File> reader_;
  std::vector<std::string> waiting_;  // From the first comment on, until it is known whether a JOB statement follows.
  bool has_job_ = false, generated_ = false, named_ = false, in_session_ = false;
};

}  // namespace os::tso
