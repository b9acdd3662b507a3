// STATUS, and the SHOW commands for jobs, users and devices.
#include <algorithm>

#include "os/bs2000/commands.h"
#include "os/services/users.h"

namespace os::bs2000 {
namespace {

// The manual's job types.
enum Type : unsigned { waiting = 1, batch, interactive, spoolout };

Type type_of(const TaskInfo& job) {
  return job.phase == Phase::Output     ? spoolout
         : job.phase == Phase::Input    ? waiting
         : job.kind == JobKind::Session ? interactive
                                        : batch;
}

bool is_dormant(const TaskInfo& job) { return job.terms.awaits_ipl || job.terms.start > minute_of(session_info().now); }

Text type_text(const TaskInfo& job) {
  constexpr Text texts[] = {"1 WT", "2 BATCH", "3 DIALOG", "4 PR"};
  return job.phase != Phase::Input ? texts[type_of(job) - 1] : job.held ? "1 HO" : is_dormant(job) ? "1 DO" : texts[0];
}

std::string priority_text(const TaskInfo& job) {
  const auto& terms = job.terms;
  return join({decimal(job.kind == JobKind::Session ? 0
                       : terms.job_priority != 0    ? terms.job_priority
                                                    : usual_job_priority),
               " ", decimal(terms.run_priority != 0 ? terms.run_priority : usual_run_priority)});
}

std::string limit_text(const TaskInfo& job) {
  const auto seconds = job.terms.cpu_seconds;
  return job.kind == JobKind::Session || seconds == unlimited ? "NTL"
                                                              : decimal(seconds != 0 ? seconds : usual_cpu_seconds);
}

std::string start_text(const JobTerms& terms) {
  return terms.awaits_ipl ? "STARTUP" : terms.start != 0 ? "A" + minute_text(terms.start) : "SOON";
}

std::string repeat_text(const JobTerms& terms) {
  if (terms.period == 0) return terms.repeats_at_ipl ? "STARTUP" : "NO";
  return terms.period == minutes_a_day       ? "DAILY"
         : terms.period == 7 * minutes_a_day ? "WEEKLY"
                                             : decimal(terms.period / 60, 2) + decimal(terms.period % 60, 2);
}

std::string row(Inserts cells, std::initializer_list<std::size_t> widths) {
  std::string line;
  const auto* width = widths.begin();
  for (const auto cell : cells) line += width == widths.end() ? std::string(cell) : padded(cell, *width++ - 1) + " ";
  return line;
}

// With no job, the heading.
std::string line_of(Text view, const TaskInfo* job) {
  const TaskInfo& it = job ? *job : TaskInfo{};
  const auto name = it.name.view();
  const auto tsn = tsn_text(it.number);
  const auto either = [&](Inserts heading, Inserts cells, std::initializer_list<std::size_t> widths) {
    return row(job ? cells : heading, widths);
  };
  if (view == "ENVIR")
    return either({"NAME", "TSN", "STATION", "PROCESSOR", "HOLD", "MRSCAT"},
                  {name, tsn, it.kind == JobKind::Session ? "" : "BATCH", "HALF", it.held ? "YES" : "NO"},
                  {9, 5, 9, 10, 5});
  if (view == "PROG")
    return either({"NAME", "TSN", "TYPE", "CURR-CMD", "PROGRAM-NAME"},
                  {name, tsn, type_text(it), it.note.command.view(), it.note.program.view()}, {9, 5, 9, 9});
  if (view == "JOB")
    return either({"NAME", "TSN", "TYPE", "JCLASS", "PRI", "START"},
                  {name, tsn, type_text(it), {&it.job_class, 1}, priority_text(it), start_text(it.terms)},
                  {9, 5, 9, 7, 6});
  if (view == "REPEAT")
    return either({"NAME", "TSN", "TYPE", "JCLASS", "START", "REPEAT"},
                  {name, tsn, type_text(it), {&it.job_class, 1}, start_text(it.terms), repeat_text(it.terms)},
                  {9, 5, 9, 7, 13});
  if (view == "ACT")
    return either({"NAME", "TSN", "SPOOLIN", "LOGON"},
                  {name, tsn, it.terms.accepted != 0 ? minute_text(it.terms.accepted) : "",
                   it.logon != 0 ? minute_text(it.logon) : ""},
                  {9, 5, 12});
  return either({"NAME", "TSN", "TYPE", "PRI", "   CPU-USED", "CPU-MAX", "ACCOUNT#"},
                {name, tsn, type_text(it), priority_text(it), right_aligned(seconds_text(it.cpu_milliseconds), 11),
                 right_aligned(limit_text(it), 7), account_of(it)},
                {9, 5, 9, 6, 12, 8});
}

void show_in_full(Task& task, const TaskInfo& job) {
  const auto show = [&](Inserts cells) { task.show(row(cells, {9, 10, 9, 10, 9})); };
  const auto now = session_info().now;
  const auto& terms = job.terms;
  show({"TSN:", tsn_text(job.number), "TYPE:", type_text(job),
        "NOW:", minute_text(minute_of(now)) + decimal(now.second, 2)});
  show({job.phase == Phase::Output ? "PNAME:" : "JOBNAME:", job.name.view(), "PRI:", priority_text(job),
        terms.accepted != 0 ? "SPOOLIN:" : "", terms.accepted != 0 ? minute_text(terms.accepted) : ""});
  show({"USERID:", job.user.view(), "JCLASS:", job.kind == JobKind::Session ? "DIALOG" : Text(&job.job_class, 1),
        job.logon != 0 ? "LOGON:" : "", job.logon != 0 ? minute_text(job.logon) : ""});
  if (job.phase == Phase::Output) return;
  task.show(row({"ACCNB:", account_of(job), "CPU-MAX:", limit_text(job)}, {9, 10, 9, 10}) +
            "CPU-USED:" + seconds_text(job.cpu_milliseconds, 6));
  if (job.kind != JobKind::Session) {
    show({"REPEAT:", repeat_text(terms), "RERUN:", job.rerun ? "YES" : "NO",
          "FLUSH:", terms.dropped_at_ipl ? "YES" : "NO"});
    show({"MRSCAT:", "", "HOLD:", job.held ? "YES" : "NO", "START:", start_text(terms)});
  }
  if (!job.note.command.empty()) show({"CMD:", job.note.command.view()});
  if (!job.note.program.empty()) show({"PROG:", job.note.program.view()});
}

std::string count_of(const std::vector<TaskInfo>& jobs, const auto& test) {
  return decimal(static_cast<std::uint32_t>(std::ranges::count_if(jobs, test)));
}

void show_summary(Task& task, const std::vector<TaskInfo>& jobs) {
  std::string counts;
  for (const auto type : {waiting, batch, interactive, spoolout})
    counts += right_aligned(count_of(jobs, [&](const TaskInfo& job) { return type_of(job) == type; }), 5);
  task.show("   T1   T2   T3 T4PR T4PU T4FD T4TP T5AC T5KP   T6   T7   T8");
  task.show(counts + "    0    0    0    0    0    0    0    0");
}

void show_classes(Task& task, const std::vector<TaskInfo>& jobs) {
  task.show("JCLASS DORM WAIT STRT HOLD");
  for (const char job_class : class_characters) {
    const auto count = [&](Text state) {
      return right_aligned(
          count_of(jobs, [&](const TaskInfo& job) { return job.job_class == job_class && type_text(job) == state; }),
          5);
    };
    if (job_class == 'A' || std::ranges::count(jobs, job_class, &TaskInfo::job_class) != 0)
      task.show(join({padded({&job_class, 1}, 6), count("1 DO"), count("1 WT"), count("2 BATCH"), count("1 HO")}));
  }
}

constexpr Text job_names = "TSN NAME JNAME PNAME MONJV";

// A TSN may stand in the place of the view.
Result<> show_named(Task& task, std::vector<TaskInfo> jobs, const Operands& operands) {
  if (operands.given_among(job_names).size() + operands.has("view") > 1)
    return wrong("TSN, NAME, JNAME, PNAME OR MONJV", "GIVE ONE OF THEM");
  if (operands.has("view") || operands.has("TSN") || operands.has("MONJV")) {
    task.warn_of_idle(operands, "userid TYPE", "WITH A TSN");
    auto job = find_task(task, operands, operands.has("view") ? "view" : "TSN");
    if (!job) return job.error();
    jobs = {*job};
  } else {
    const auto name = join({operands.text("NAME"), operands.text("JNAME"), operands.text("PNAME")});
    std::erase_if(jobs, [&](const TaskInfo& job) {
      return name.empty() ? !job.is_caller
                          : job.name.view() != name || operands.has(job.phase == Phase::Output ? "JNAME" : "PNAME");
    });
  }
  if (jobs.empty()) return fail(Message::NoSuchTsn);
  const bool in_full = operands.says("DISP", "FULL", true);
  if (!in_full) task.show(line_of(operands.text("DISP"), nullptr));
  for (const auto& job : jobs) in_full ? show_in_full(task, job) : task.show(line_of(operands.text("DISP"), &job));
  return Done{};
}

Result<> status(Task& task, const Operands& operands) {
  const auto view = parse_decimal(operands.text("view")) ? "" : operands.text("view");
  const auto& user = operands.has("userid") ? operands.text("userid") : task.user;
  auto jobs = list_tasks();
  if (view == "BIAS" || view == "REMOTE")
    return fail(Message::Absent, {"STATUS " + view, view == "BIAS" ? "RESIDENT PAGES" : "REMOTE PRINTERS"});
  if (!view.empty()) task.warn_of_idle(operands, join({job_names, " DISP"}), "WITH " + view);
  if (view == "JOB-CLASS") {
    show_classes(task, jobs);
  } else if (view == "CATEGORY") {
    task.show("CATEGORY #TASKS");
    task.show("DIALOG   " + count_of(jobs, [](const TaskInfo& job) { return type_of(job) == interactive; }));
    task.show("BATCH    " + count_of(jobs, [](const TaskInfo& job) { return type_of(job) == batch; }));
  }
  if (view == "JOB-CLASS" || view == "CATEGORY") {
    task.warn_of_idle(operands, "userid TYPE", "WITH " + view);
    return Done{};
  }
  const auto& type = operands.text("TYPE");
  std::erase_if(jobs, [&](const TaskInfo& job) {
    const bool is_his = job.is_caller ? user == task.user : job.number != 0 && job.user.view() == user;
    const bool of_type =
        type.empty() || type == decimal(type_of(job)) || type == (type_of(job) == spoolout ? "S" : "P");
    return !of_type || !(is_his || (view == "SUMMARY" && user == "ALL"));
  });
  if (view.empty()) return show_named(task, jobs, operands);
  if (view == "SUMMARY") {
    show_summary(task, jobs);
    return Done{};
  }
  std::erase_if(jobs, [&](const TaskInfo& job) {
    return view == "PROG"  ? job.phase != Phase::Executing
           : view == "JOB" ? job.phase == Phase::Output
                           : view == "REPEAT" && repeat_text(job.terms) == "NO";
  });
  task.show(line_of(view, nullptr));
  for (const auto& job : jobs) task.show(line_of(view, &job));
  if ((view != "LIST" && view != "ENVIR") || !type.empty()) return Done{};
  if (std::ranges::count(jobs, Phase::Output, &TaskInfo::phase) == 0) task.say(Message::NoSpoolout);
  task.say(Message::NoRemoteSpoolout);
  return Done{};
}

Result<> put(Task& task, const Operands& operands, const std::vector<std::string>& lines) {
  const auto place = operands.whole("OUTPUT");
  const bool on_listing = place.find("SYSLST") != place.npos,
             on_sysout = place.empty() || place.find("SYSOUT") != place.npos;
  if (!on_listing && !on_sysout) return wrong("OUTPUT", "IT TAKES SYSOUT OR SYSLST");
  for (const auto& line : lines) {
    if (on_sysout) task.show(line);
    if (on_listing) TRY(task.write_listing("SYSLST", ' ', line));
  }
  return Done{};
}

std::string class_list() {
  std::string list;
  for (const char job_class : class_characters) list += {job_class, ' '};
  return list;
}

Result<> show_job_class(Task& task, const Operands& operands) {
  if (operands.is("NAME", "*ALL-NAMES")) return put(task, operands, {class_list()});
  std::vector<std::string> lines{"NAME JOB-PRIO CPU-TIME START REPEAT"};
  for (const auto& name : operands.says("NAME", "*ALL", true) ? words(class_list()) : operands.list("NAME")) {
    if (name.size() != 1 || !is_class(name[0])) return wrong("NAME", "THE CLASSES ARE A TO Z AND 0 TO 9");
    lines.push_back(row({name, decimal(usual_job_priority), decimal(usual_cpu_seconds), "SOON", "NO"}, {5, 9, 9, 6}));
  }
  return put(task, operands, lines);
}

Result<> show_user(Task& task, const Operands& operands) {
  if (!operands.says("USER-IDENTIFICATION", "*OWN", true) && !operands.is("USER-IDENTIFICATION", task.user))
    return wrong("USER-IDENTIFICATION", "ONLY YOUR OWN CAN BE SHOWN");
  std::uint32_t pages = 0;
  for (const auto& file : task.user.empty() ? std::vector<FileInfo>() : files_fitting({{task.user, {}}}, true))
    pages += file.support() == "PUBLIC" ? file.pages : 0;
  const auto rights = authority();
  const auto pair = [](Text name, Text value, Text other, Text other_value) {
    return join({padded(name, 10), ": ", right_aligned(value, 10), "    ", padded(other, 12), ": ",
                 right_aligned(other_value, 10)});
  };
  const auto yes = [](bool right) { return right ? "YES" : "NO"; };
  return put(
      task, operands,
      {pair("USER-ID", task.user, "SPACE-USED", decimal(pages)), pair("GROUP-ID", "*UNIVERSAL", "SPACE-LIMIT", "NONE"),
       pair("PSWORD", task.user == "IBMUSER" ? "MOD" : "YES", "ADDRSPACE", decimal(region_megabytes)),
       pair("DEFCAT", catalog_id, "MAXAREC", "100"), pair("ACCT-NB", account_of(task.self), "MES-LANG", "E"),
       pair("ENTER", yes(rights.jobs), "TAPES", yes(rights.mount)),
       pair("ACCOUNT", yes(rights.account), "OPERATOR", yes(rights.operate)),
       "LIST OF JOB-CLASS ALLOWED :", rights.jobs ? class_list() : "",
       join({"END OF DISPLAY FOR USER-ID = ", task.user, ", PVS = :", catalog_id, ":"})});
}

Result<> show_waiting_jobs(Task& task, const Operands& operands) {
  std::vector<std::string> wanted;
  for (const auto& name : operands.says("JV-IDENTIFICATION", "*ALL", true) ? std::vector<std::string>()
                                                                           : operands.list("JV-IDENTIFICATION")) {
    auto pattern = parse_pattern(name, task.user, join({temporary_variables, task.tsn, "."}));
    if (!pattern) return pattern.error();
    wanted.push_back(join({"$", pattern->user, ".", pattern->name, pattern->is_single() ? " " : ""}));
  }
  auto jobs = list_tasks();
  std::erase_if(jobs, [&](const TaskInfo& job) {
    const auto is_awaited = [&](const std::string& name) {
      return job.note.variables.padded().find(name) != name.npos;
    };
    return job.note.variables.empty() || (!wanted.empty() && std::ranges::none_of(wanted, is_awaited));
  });
  std::set<Text> users;
  for (const auto& job : jobs) users.insert(job.user.view());
  task.show("HOST     JOBS USERS CATALOGS");
  task.show(row({"HALF", decimal(jobs.size()), decimal(users.size()), jobs.empty() ? "" : catalog_id}, {9, 5, 6}));
  for (const auto& job : operands.is("INFORMATION", "*USER-LIST") ? std::span(jobs) : std::span<TaskInfo>())
    task.show(row({"TSN " + tsn_text(job.number), job.user.view(), job.note.variables.view()}, {9, 9}));
  return Done{};
}

// Kind is D for disks, T for tapes, or a blank.
template <char Kind>
Result<> show_units(Task& task, const Operands& operands) {
  std::vector<std::string> lines;
  for (const auto& line : unit_lines()) {
    const auto field = [&](std::size_t start, std::size_t size) { return trimmed(Text(line).substr(start, size)); };
    const auto unit = field(0, 3), type = field(5, 5), state = field(10, 8), volume = field(18, 7);
    const bool is_tape = parse_hexadecimal(type) == tape_type, detached = state == "OFFLINE";
    // The machine has many addresses to spare.
    if (type.empty() && !operands.has("UNIT")) continue;
    if ((Kind != ' ' && is_tape != (Kind == 'T')) || !operands.says("UNIT", unit, true) ||
        !operands.says("VOLUME", volume, true) || operands.is("ATTRIBUTE", detached ? "ATTACHED" : "DETACHED"))
      continue;
    lines.push_back(
        row({unit, type.empty() ? "" : join({is_tape ? "T" : "D", type}), detached ? "DETACHED" : "ATTACHED", volume,
             detached || volume.empty() ? ""
             : state == "O"             ? "ONLINE"
                                        : "IN-USE",
             is_tape || detached ? "" : field(36, line.npos)},
            {5, 9, 11, 7, 7}));
  }
  if (lines.empty()) return refuse({"THERE IS NO SUCH DEVICE"});
  task.show("MNEM DEV-TYPE CONF-STATE VSN    PHASE  SPACE");
  for (const auto& line : lines) task.show(line);
  return Done{};
}

Result<> show_resources(Task& task, const Operands&) {
  task.show("TSN  ALLOCATION VSN    FILE");
  for (const auto& [dsname, ddname] : task.reservations) {
    if (const auto allocation = allocation_of(ddname.view()))
      task.show(row({task.tsn, allocation->status == Status::Old ? "EXCLUSIVE" : "SHARED", allocation->volume.view(),
                     Path::of_data_set(dsname).title()},
                    {5, 11, 7}));
  }
  return Done{};
}

constexpr Text unit_operands =
    "UNIT=(?) VOLUME=(?) ATTRIBUTE=ALL|ATTACHED|DETACHED ~CLASS=ALL|? ~TYPE=? ~INFORMATION=STD|?";

constexpr Command commands[] = {
    {"SHOW-CJC-STATUS/S-C-S", "HOST=*OWN|*ALL JV-IDENTIFICATION=(*ALL|?) INFORMATION=*SUMMARY|*USER-LIST",
     show_waiting_jobs},
    {"SHOW-DEVICE-CONFIGURATION", unit_operands, show_units<' '>},
    {"SHOW-DEVICE-STATUS/SH-DEV", unit_operands, show_units<' '>},
    {"SHOW-DISK-STATUS/SH-DISK", unit_operands, show_units<'D'>, Command::no_spin_off},
    {"SHOW-JOB-CLASS", ".NAME=(*ALL|*ALL-NAMES|?) OUTPUT=?", show_job_class, Command::no_spin_off},
    {"SHOW-RESOURCE-ALLOCATION", "~TSN=? ~MONJV=? ~IDENTIFICATION=? ~INFORMATION=RESOURCES|?", show_resources},
    {"SHOW-TAPE-STATUS", unit_operands, show_units<'T'>, Command::no_spin_off},
    {"SHOW-USER-ATTRIBUTES", ".USER-IDENTIFICATION=*OWN|? PUBLIC-VOLUME-SET/PVS=(*HOME|*ALL|A) OUTPUT=?", show_user},
    {"STATUS/STA",
     "view=LIST|SUMMARY|ENVIR|PROG|JOB/J|REPEAT/R|JOB-CLASS|CATEGORY|BIAS|REMOTE|#1-9999 userid TSN/T=? NAME=? JNAME=? "
     "PNAME=? "
     "MONJV=? "
     "TYPE=P|S|R|#1-8 DISP=FULL|LIST|ENVIR|PROG|JOB|REPEAT|ACT ~IDENT=NONE|UID|JOB ~INTYPE=? ~TIMEREQ=? ~DEVICE=? "
     "~DESTINATION=? "
     "~TERMINAL=ORIGINAL|APPLICATION ~STATE=ACT|INACT|HOLD",
     status}};

}  // namespace

Commands status_commands() { return commands; }

}  // namespace os::bs2000
