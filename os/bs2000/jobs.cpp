// The commands that start, change and end jobs, and those that speak to the operator.
#include <algorithm>

#include "os/bs2000/commands.h"
#include "os/services/users.h"

namespace os::bs2000 {
namespace {

constexpr std::size_t longest_operator_message = 72, card_columns = 80;
constexpr std::uint32_t most_accounting_records = 100;

#define SCHEDULING                                                              \
  "JOB-CLASS=*STD|? JOB-PRIO=STD|*STD|#1-9 RERUN=NO|YES "                       \
  "START=STD|SOON|IMMEDIATELY|WITHIN(|AT(|EARLIEST(|LATEST(|AT-STREAM-STARTUP " \
  "REPEAT=STD|NO|DAILY|WEEKLY|PERIOD(|AT-STREAM-STARTUP ~JOB-PAR=*NO|? MONJV=? "
#define RUNNING                                                                               \
  "JVPASS=! FLUSH=NO|YES ~RUN-PRIO=STD|#30-255 TIME=STD|NTL|#0-32767 PRINT=STD|NO|#0-999999 " \
  "PUNCH=STD|NO|#0-999999 LOG=? PRIORITY=? MSG=? "

constexpr Text logon_operands = "userid accountno password=!|? " SCHEDULING RUNNING;

std::string clock_text(const DateTime& time, Text separator) {
  return join({decimal(time.hour, 2), separator, decimal(time.minute, 2)});
}

Error acceptance(Text name, std::uint32_t number) {
  const auto now = session_info().now;
  return fail(Message::Accepted, {name, day_text(now.date()).substr(2), clock_text(now, ":"), tsn_text(number)});
}

Result<std::uint32_t> span_of(Text text) {
  auto span = parse_operands(".HOURS=#0-23 .MINUTES=#0-59", text);
  if (!span) return span.error();
  return span->number("HOURS") * 60 + span->number("MINUTES");
}

Result<std::uint32_t> moment_of(Text text) {
  auto operands = parse_operands("DATE=? +TIME=?", text);
  if (!operands) return operands.error();
  const auto now = session_info().now;
  const auto& day = operands->text("DATE");
  // A start cannot lie in the last century.
  const auto date = day.empty() ? now.date() : parse_day(day.find('-') == 2 ? "20" + day : day);
  auto clock = split(operands->text("TIME"), ':');
  const auto hour = parse_decimal(clock[0]).value_or(24),
             minute = clock.size() == 2 ? parse_decimal(clock[1]).value_or(60) : 60;
  if (!date || hour > 23 || minute > 59) return wrong("START", "IT TAKES DATE=YY-MM-DD AND TIME=HH:MM");
  const auto moment = minute_of(date_time_of(*date)) + hour * 60 + minute;
  return moment >= minute_of(now) ? Result(moment) : wrong("START", "THAT TIME HAS PASSED");
}

Result<> take_schedule(JobOrder& order, const Operands& operands) {
  auto& terms = order.terms;
  if (const auto& name = operands.text("JOB-CLASS"); !name.empty()) {
    if (name != "*STD" && (name.size() != 1 || !is_class(name[0])))
      return wrong("JOB-CLASS", "THE CLASSES ARE A TO Z AND 0 TO 9");
    order.job_class = name == "*STD" ? 'A' : name[0];
  }
  if (operands.has("JOB-PRIO")) {
    terms.job_priority = static_cast<std::uint8_t>(operands.number("JOB-PRIO", usual_job_priority));
    order.priority = queue_priority(terms.job_priority);
  }
  order.rerun = operands.says("RERUN", "YES", order.rerun);
  if (const auto& start = operands.text("START"); !start.empty()) {
    const auto inner = operands.inner("START");
    auto minute = start == "WITHIN"                                           ? span_of(inner)
                  : start == "AT" || start == "EARLIEST" || start == "LATEST" ? moment_of(inner)
                                                                              : 0U;
    if (!minute) return minute.error();
    terms.start = start == "AT" || start == "EARLIEST" ? *minute : 0;
    terms.awaits_ipl = start == "AT-STREAM-STARTUP";
    if (start == "IMMEDIATELY") order.priority = queue_priority(1);
  }
  if (const auto& repeat = operands.text("REPEAT"); !repeat.empty()) {
    auto period = repeat == "PERIOD"   ? span_of(operands.inner("REPEAT"))
                  : repeat == "DAILY"  ? minutes_a_day
                  : repeat == "WEEKLY" ? 7 * minutes_a_day
                                       : 0;
    if (!period) return period.error();
    if (repeat == "PERIOD" && *period == 0) return wrong("REPEAT", "THE PERIOD IS AT LEAST A MINUTE");
    terms.period = *period;
    terms.repeats_at_ipl = repeat == "AT-STREAM-STARTUP";
  }
  return Done{};
}

Result<std::uint8_t> logging_of(Task& task, Text letters) {
  if (letters.find_first_not_of("FCLHT") != letters.npos) return wrong("MSG", "IT TAKES F OR C, AND L, H AND T");
  const auto has = [&](char letter) { return letters.find(letter) != letters.npos; };
  if (has('T')) task.say(Message::NoEffect, {"MSG=T"});
  return static_cast<std::uint8_t>(has('C') * logging::coded + has('L') * logging::console +
                                   has('H') * logging::listing);
}

// One more than the records that are allowed.
std::uint32_t limit_of(const Operands& operands, Text name, std::uint32_t otherwise = 0) {
  return parse_decimal(operands.text(name)) ? operands.number(name) + 1 : otherwise;
}

// p or ([p],EXPRESS)
Result<Operands> priority_of(const Operands& operands, Text name) {
  auto given = parse_operands("p=#1-255 EXPRESS", unenclosed(operands.whole(name)));
  return given ? given : wrong("PRIORITY", "IT TAKES 1-255 OR ([1-255],EXPRESS)");
}

Result<JobOrder> order_of(Task& task, const Operands& operands) {
  JobOrder order;
  auto& terms = order.terms;
  TRY(take_schedule(order, operands));
  auto priority = priority_of(operands, "PRIORITY");
  if (!priority) return priority.error();
  if (priority->has("EXPRESS")) order.priority = queue_priority(1);
  auto log = parse_operands("LISTING=NO|YES HARDCOPY=NO", unenclosed(operands.whole("LOG")));
  auto logging = log ? logging_of(task, operands.text("MSG")) : log.error();
  auto monitor = operands.has("MONJV") ? variable_name(task, operands.text("MONJV")) : VariableName{};
  TRY(logging);
  TRY(monitor);
  order.monitor = *monitor;
  terms.logging = operands.has("LOG") ? log->is("LISTING", "YES") * logging::listing : *logging;
  if (operands.has("LOG")) task.warn_of_idle(operands, "MSG", "WITH LOG");
  terms.settled = true;
  terms.dropped_at_ipl = operands.is("FLUSH", "YES");
  terms.run_priority = static_cast<std::uint8_t>(operands.number("RUN-PRIO", priority->number("p")));
  if (priority->has("p")) task.say(Message::NoEffect, {"A RUN PRIORITY"});
  terms.cpu_seconds = operands.is("TIME", "NTL") ? unlimited : std::max(operands.number("TIME", usual_cpu_seconds), 1U);
  terms.print_limit = limit_of(operands, "PRINT");
  terms.punch_limit = limit_of(operands, "PUNCH");
  (operands.has("accountno") ? operands.text("accountno") : account_of(task.self))
      .copy(terms.account, sizeof terms.account);
  return order;
}

JobOrder order_like(const TaskInfo& job) {
  return {job.number, {}, {}, job.job_class, job.priority, job.rerun, job.terms, {}};
}

std::string logon_password(Text operand) { return constant_of(operand).value_or(std::string(operand)); }

Result<std::string> deck_of(Task& task, const Path& path, Text name) {
  auto lines = read_lines(task, path);
  if (!lines) return lines.error();
  if (lines->empty() || Statement(lines->front()).name != "LOGON")
    return refuse({path.title(), " DOES NOT START WITH /LOGON"});
  std::size_t next = 1;
  while (next < lines->size() && command_columns((*lines)[next - 1]).ends_with('-')) ++next;
  (*lines)[--next] = join({"/", name.empty() ? "" : ".", name, " LOGON"});
  std::string deck;
  for (; next < lines->size(); ++next) {
    const auto& line = (*lines)[next];
    if (line.size() > card_columns)
      return refuse({"LINE ", decimal(next + 1), " OF ", path.title(), " HAS OVER 80 COLUMNS"});
    deck.append(1, static_cast<char>(line.size())) += line;
  }
  return deck;
}

Result<> enter(Task& task, const Operands& operands) {
  auto path = path_of(task, operands.text("pathname"), true);
  if (!path) return path.error();
  if (operands.has("HOST") || operands.has("CAT"))
    return fail(Message::Absent, {"HOST OR CAT", "A MULTIPROCESSOR NETWORK (MSCF)"});
  if (operands.has("userid1") != operands.has("accountno")) return wrong("USERID1", "IT GOES WITH AN ACCOUNT NUMBER");
  if (operands.text("userid1").size() > 8) return wrong("USERID1", "IT HAS 1 TO 8 CHARACTERS");
  auto order = order_of(task, operands);
  if (!order) return order.error();
  order->user = Text(operands.has("userid1") ? operands.text("userid1") : task.user);
  order->password = Text(logon_password(operands.text("password")));
  const std::string name(operands.label.empty() ? task.self.name.view() : operands.label);
  if (const auto password = password_of(operands.text("FPASS"))) (void)offer_password(path->dsname(), *password);
  auto deck = deck_of(task, *path, name);
  const bool erases = deck && operands.is("ERASE", "YES") && path->member.empty() && path->user == task.user;
  auto file = look_up(*path);
  auto ready = erases && file ? unlock_for_writing(task, *file) : Done{};
  auto number = !deck    ? deck.error()
                : !ready ? ready.error()
                         : enter_job(*order, offered_passwords(task, operands.list("JVPASS")), *deck);
  if (number) task.report(acceptance(name, *number));
  if (number && operands.is("ERASE", "YES") && !erases)
    task.warn_of_idle(operands, "ERASE", "FOR A MEMBER OR ANOTHER USER'S FILE");
  auto outcome = !number ? number.error() : erases ? erase_file(*path, {}) : Done{};
  withdraw_passwords();
  return outcome;
}

Result<> cancel(Task& task, const Operands& operands) {
  auto job = find_task(task, operands, "tsn");
  if (!job) return job.error();
  if (job->is_caller) return fail(Message::OwnTask);
  TRY(cancel_task(job->number, operands.has("NOSPOOL") || job->phase == Phase::Output));
  task.say(Message::Cancelling, {tsn_text(job->number), job->user.view()});
  return Done{};
}

Result<> modify_job(Task& task, const Operands& operands) {
  auto job = find_task(task, operands, "TSN");
  if (!job) return job.error();
  if (job->kind != JobKind::Job || job->phase == Phase::Output) return refuse({"ONLY A BATCH JOB CAN BE MODIFIED"});
  if (job->phase != Phase::Input && (operands.has("JOB-CLASS") || operands.has("JOB-PRIO") || operands.has("START")))
    return refuse({"THE JOB HAS STARTED ALREADY"});
  auto order = order_like(*job);
  TRY(take_schedule(order, operands));
  return change_job(order, {});
}

Result<> priority(Task& task, const Operands& operands) {
  auto given = priority_of(operands, "p");
  auto job = given ? find_task(task, operands, "tsn") : given.error();
  if (!job) return job.error();
  auto order = order_like(*job);
  const auto value = static_cast<std::uint8_t>(given->number("p"));
  const bool of_start = value <= usual_job_priority;
  if (of_start && job->phase != Phase::Input) return refuse({"THE JOB HAS STARTED ALREADY"});
  if (value != 0) (of_start ? order.terms.job_priority : order.terms.run_priority) = value;
  if (value != 0 && of_start) order.priority = queue_priority(value);
  if (given->has("EXPRESS")) {
    order.priority = queue_priority(1);
    order.terms.start = order.terms.awaits_ipl = false;
  }
  if (job->kind == JobKind::Job) TRY(change_job(order, {}));
  if (!of_start) task.say(Message::NoEffect, {"A RUN PRIORITY"});
  return Done{};
}

Result<> option(Task& task, const Operands& operands) {
  if (operands.empty()) return wrong("MSG, DUMP, MAXLST OR MAXOPT", "MISSING");
  auto& terms = task.self.terms;
  auto logging = operands.has("MSG") ? logging_of(task, operands.text("MSG")) : terms.logging;
  if (!logging) return logging.error();
  terms.logging = *logging;
  terms.print_limit = limit_of(operands, "MAXLST", terms.print_limit);
  terms.punch_limit = limit_of(operands, "MAXOPT", terms.punch_limit);
  task.suppresses_dumps = operands.says("DUMP", "NO", task.suppresses_dumps);
  if (operands.is("DUMP", "YES")) task.say(Message::NoEffect, {"WITHOUT A LINK NAME SYSUDUMP, DUMP=YES"});
  return Done{};
}

template <bool Normally>
Result<> log_off(Task& task, const Operands& operands) {
  task.stays_connected = operands.has("BUT") && task.dialog;
  if (!task.dialog) task.warn_of_idle(operands, "BUT", "IN A BATCH JOB");
  task.drops_output = operands.has("NOSPOOL");
  task.ended = true;
  if (Normally) return Done{};
  task.end_job(failure);
  if (!task.program_abend) task.program_abend = Completion{Completion::Kind::Abended, 1, "THE JOB GAVE /ABEND"};
  return Done{};
}

// The user has logged on already, so at a terminal the first command may only set what LOGON would.
Result<> logon_in_job(Task& task, const Operands& command) {
  auto operands = parse_operands(logon_operands, normalized(command.raw));
  if (!task.dialog || task.commands_run != 1 || (operands && !operands->says("userid", task.user, true)))
    return refuse({"THE JOB HAS BEGUN ALREADY; /LOGOFF BUT LEADS TO A NEW ONE"});
  auto order = operands ? order_of(task, *operands) : operands.error();
  if (!order) return order.error();
  auto& terms = task.self.terms;
  terms.logging = order->terms.logging;
  terms.print_limit = order->terms.print_limit;
  terms.punch_limit = order->terms.punch_limit;
  if (!command.label.empty()) task.self.name = Text(command.label);
  task.report(acceptance(task.self.name.view(), task.self.number));
  if (!operands->says("accountno", account_of(task.self), true))
    task.warn_of_idle(*operands, "accountno", "AT A TERMINAL");
  task.warn_of_idle(*operands, "JOB-CLASS JOB-PRIO RERUN START REPEAT MONJV JVPASS FLUSH TIME", "AT A TERMINAL");
  task.warn_of_idle(*operands);
  return Done{};
}

Result<> change_password(Task&, const Operands& operands) {
  if (!operands.has("oldpswrd") && !operands.has("newpswrd")) return wrong("OLDPSWRD OR NEWPSWRD", "MISSING");
  auto wanted = logon_password(operands.text("newpswrd"));
  if (wanted.empty() && operands.has("newpswrd")) return wrong("NEWPSWRD", "IT IS EMPTY");
  if (wanted.find_first_not_of('\0') == wanted.npos) wanted.clear();
  return change_logon_password(logon_password(operands.text("oldpswrd")), wanted);
}

template <bool Waits>
Result<> type(Task& task, const Operands& operands) {
  if (operands.raw.empty() || operands.raw.size() > longest_operator_message)
    return wrong("MESSAGE", "IT HAS 1 TO 72 CHARACTERS");
  const bool logs = task.self.terms.logging & logging::console;
  if (logs) task.show("% " + printable(operands.raw));
  auto reply = write_to_operator(operands.raw, Waits);
  if (!reply) return reply.error();
  if (logs && Waits) task.show("% OPERATOR: " + printable(*reply));
  return Done{};
}

// One switch stands for both kinds of message.
Result<> control_broadcasts(Task& task, const Operands& operands) {
  if (operands.empty()) return wrong("MES OR BCST", "MISSING");
  task.takes_messages = operands.says("MES", "YES", task.takes_messages);
  task.takes_broadcasts = operands.says("BCST", "YES", task.takes_broadcasts);
  auto edited = profile();
  edited.intercom = task.takes_messages && task.takes_broadcasts;
  task.change_profile(edited);
  return Done{};
}

Result<> write_accounting_record(Task& task, const Operands& operands) {
  const bool is_data = operands.is("RECORD-TYPE", "USER-DATA");
  const Text name = is_data ? "TEXT" : "INFORMATION";
  auto inner = parse_operands(is_data ? "+.TEXT=?" : "+.INFORMATION=?", operands.inner("RECORD-TYPE"));
  if (!inner) return inner.error();
  const auto bytes = constant_of(inner->text(name)).value_or("");
  if (bytes.empty() || bytes.size() > (is_data ? 254U : 8U))
    return wrong(name, is_data ? "IT HAS 1 TO 254 CHARACTERS" : "IT HAS 1 TO 8 BYTES");
  if (task.accounting_records == most_accounting_records)
    return refuse({"A JOB WRITES AT MOST 100 ACCOUNTING RECORDS"});
  ++task.accounting_records;
  TRY(write_to_operator(
      join({is_data ? "UDAT " : "UACC ", task.tsn, " ", task.user, " ", account_of(task.self), " ",
            seconds_text(session_info().cpu_milliseconds), " ", printable(bytes) == bytes ? bytes : inner->text(name)}),
      false));
  return Done{};
}

// Its own, and what jobs that were cut off have left.
void erase_temporaries(const Task& task) {
  if (task.user.empty()) return;
  std::optional<std::vector<TaskInfo>> tasks;
  const auto stale = [&](Text name, Text prefix) {
    if (!name.starts_with(prefix) || name.substr(std::min(prefix.size() + 4, name.size()), 1) != ".") return false;
    if (!tasks) tasks = list_tasks();
    const auto number = tsn_number(name.substr(prefix.size(), 4));
    const auto is_its_job = [&](const TaskInfo& other) {
      return other.number == number && other.phase == Phase::Executing && !other.is_caller;
    };
    return number && std::ranges::none_of(*tasks, is_its_job);
  };
  for (const auto& entry : list_catalog(Path{task.user, std::string(temporary_files)}.dsname())) {
    if (stale(Path::of_data_set(entry.dsname.view()).name, temporary_files))
      (void)erase(entry.dsname.view(), {.purge = true});
  }
  for (const auto& variable : list_variables(task.user)) {
    if (stale(variable.id.name.view(), temporary_variables))
      (void)change_variable({VariableChange::Action::Erase, variable.id}, {});
  }
}

// The operands of LOGON count unless ENTER has given its own.
Result<> settle(Task& task, Text logon) {
  auto operands =
      task.self.terms.settled ? Operands() : parse_operands(logon_operands, normalized(Statement(logon).operands));
  auto order = !operands                 ? operands.error()
               : task.self.terms.settled ? order_like(task.self)
                                         : order_of(task, *operands);
  if (!order) return order.error();
  order->number = task.self.number;
  TRY(change_job(*order, offered_passwords(task, operands->list("JVPASS"))));
  task.self = own_task();
  task.warn_of_idle(*operands);
  return Done{};
}

Result<> read_deck(Task& task) {
  tso::OpenFile deck;
  TRY(deck.open("SYSCMD", Access::Read));
  std::size_t size = 0;
  for (auto card = deck.read(); !card.at_end(); card = deck.read()) {
    if (!card) return card.error();
    if ((size += weight_of(task.level().lines.emplace_back(without_trailing_blanks(*card)))) > most_text)
      return fail(Message::Limit, {"2 MB OF COMMANDS AND DATA"});
  }
  if (task.level().lines.empty() || command_name(task.level().lines[0]) != "LOGON") return Done{};
  const auto logon = *task.next_command();
  task.log_command(logon);
  return settle(task, logon);
}

// The terminal goes on to the system's LOGON, with the operands in its form.
void await_logon(Task& task) {
  task.levels.assign(1, {});
  for (task.say(Message::EnterLogon);; take_attention()) {
    auto line = task.next_command();
    if (line.at_end() || (line && command_name("/" + Statement(*line).name) == "LOGOFF")) return;
    if (!line) continue;
    const Statement statement(*line);
    auto operands = statement.name == "LOGON"
                        ? parse_operands("+userid accountno password=!|?", normalized(statement.operands))
                        : fail(Message::EnterLogon);
    auto next =
        !operands
            ? operands.error()
            : log_on_next(join({operands->text("userid"), operands->has("password") ? "/" : "",
                                logon_password(operands->text("password")),
                                operands->has("accountno") ? join({" ACCT(", operands->text("accountno"), ")"}) : "",
                                " PROC(", session_info().step.view(), ")"}));
    if (next) return;
    task.report(next.error());
  }
}

constexpr Command commands[] = {
    {"ABEND", "BUT ~TAPE NOSPOOL", log_off<false>},
    {"BCNTRL/BC", "MES=YES|NO BCST=YES|NO", control_broadcasts, Command::no_spin_off},
    {"CANCEL/CAN", "tsn MONJV=? ~DUMP NOSPOOL", cancel},
    {"ENTER/E", "+pathname userid1 accountno password=!|? FPASS=! ERASE=NO|YES HOST=? CAT=? " SCHEDULING RUNNING,
     enter},
    {"LOGOFF", "BUT ~TAPE NOSPOOL", log_off<true>},
    {"LOGON", logon_operands, logon_in_job, Command::takes_text | Command::no_spin_off},
    {"MODIFY-JOB/MOD-J", ".TSN=? " SCHEDULING, modify_job},
    {"OPTION/OPT", "MSG=? DUMP=STD|YES|NO MAXLST=#0-999999 MAXOPT=#0-999999 ~TESTPRIV=?", option, Command::no_spin_off},
    {"PAUSE", "+message", type<true>, Command::takes_text},
    {"PRIORITY/PRI", "tsn +p MONJV=?", priority, Command::no_spin_off},
    {"PSWORD", "oldpswrd=!|? newpswrd=!|? PUBLIC-VOLUME-SET/PVSID=*HOME|A", change_password},
    {"TYPE", "+message", type<false>, Command::takes_text},
    {"WRITE-ACCOUNTING-RECORD", "+.RECORD-TYPE=USER-DATA(|USER-ACCOUNTING-STEP(", write_accounting_record}};

}  // namespace

Commands job_commands() { return commands; }

std::string account_of(const TaskInfo& task) {
  if (task.kind == JobKind::Session) return std::string(task.is_caller ? standing().account.view().substr(0, 8) : "");
  const Text account(task.terms.account, sizeof task.terms.account);
  return std::string(account.substr(0, account.find('\0')));
}

std::string minute_text(std::uint32_t minute) {
  const auto day = day_text(plus_days(first_day, static_cast<std::int32_t>(minute / minutes_a_day)));
  return join(
      {day.substr(2, 2), day.substr(5, 2), day.substr(8), ".", decimal(minute / 60 % 24, 2), decimal(minute % 60, 2)});
}

std::string seconds_text(std::uint32_t milliseconds, std::size_t least_digits) {
  return join({decimal(milliseconds / 1000, least_digits), ".", decimal(milliseconds % 1000, 3), "0"});
}

Result<TaskInfo> find_task(Task& task, const Operands& operands, Text tsn_operand) {
  if (operands.has(tsn_operand) == operands.has("MONJV")) return wrong("TSN OR MONJV", "GIVE ONE OF THEM");
  auto number = tsn_number(operands.text(tsn_operand));
  if (operands.has("MONJV")) {
    auto id = variable_name(task, operands.text("MONJV"));
    auto variable = id ? read_variable(*id, offered_passwords(task)) : id.error();
    if (!variable) return variable.error();
    if (variable->job == 0) return refuse({"JOB VARIABLE ", operands.text("MONJV"), " IS NOT MONITORING A JOB"});
    number = variable->job;
  }
  if (!number) return wrong("TSN", "IT HAS 1 TO 4 LETTERS OR DIGITS");
  for (const auto& job : list_tasks()) {
    if (job.number == *number && *number != 0) return job;
  }
  return fail(Message::NoSuchTsn);
}

bool start_job(Task& task) {
  const auto now = session_info().now;
  const auto today = day_text(now.date()).substr(2);
  // A monitor that starts again, after a second attention, has left a note.
  if (task.self.note.command.empty()) erase_temporaries(task);
  if (task.dialog) {
    catch_attention();
    terminal_mode_message("% " + text_of(acceptance(task.self.name.view(), task.self.number)));
    return true;
  }
  task.say(Message::Scheduled, {clock_text(now, ""), today, task.tsn});
  if (auto read = read_deck(task); !read) {
    task.report(read.error());
    task.end_job(failure);
  }
  return !task.self.terms.awaits_ipl && task.self.terms.start <= minute_of(session_info().now);
}

void finish_job(Task& task) {
  unload_program(task);
  if (task.first_profile) set_profile(*task.first_profile);
  task.links.clear();
  task.reservations.clear();
  task.levels.resize(1);
  task.level().files.clear();
  erase_temporaries(task);
  if (task.ended || !task.dialog) {
    for (const auto& name : task.changed_groups) {
      const auto generations = generations_of({task.user, name});
      auto group = look_up({task.user, name});
      if (!group || generations.empty()) continue;
      task.show("GROUP: " + group->path.title());
      task.show(
          join({"BASE: ", decimal(group->traits().base, 4), "      FIRST: ", decimal(generations.front().generation, 4),
                "      CURRENT: ", decimal(generations.back().generation, 4)}));
    }
    const auto info = session_info();
    task.say(Message::LoggedOff, {clock_text(info.now, ""), day_text(info.now.date()).substr(2), task.tsn});
    task.say(Message::TimeUsed, {seconds_text(info.cpu_milliseconds)});
  }
  task.self.terms.logging = 0;
  if (task.drops_output) (void)erase_system_files(task, "SYS<LST,OPT>");
  task.spool_files.erase("SYSOUT");
  task.spool_files.clear();
  task.self.note.ends_normally = !task.aborted;
  task.publish("LOGOFF");
  if (task.stays_connected) await_logon(task);
}

}  // namespace os::bs2000
