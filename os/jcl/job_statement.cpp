#include "os/jcl/job_statement.h"

#include <algorithm>

#include "os/jcl/conditions.h"

namespace os::jcl {
namespace {

constexpr unsigned unlimited_minutes = 1440, most_minutes = 357912, most_operator_messages = 20;

struct Job {
  JobOptions& options;
  Reporter& reporter;
};

bool set_levels(Job& job, Text value) {
  const auto levels = subparameters(value, 2);
  return levels.size() == 2 && (levels[0].empty() || set_number(job.options.statement_level, levels[0], 2)) &&
         (levels[1].empty() || set_number(job.options.disposition_level, levels[1], 1));
}

bool set_condition(Job& job, Text value) {
  auto condition = parse_condition(value, [](Text) { return std::nullopt; });
  if (condition) job.options.condition = *condition;
  return condition && !condition->even && !condition->only;
}

// LINES=(thousands,action); any action but WARNING cancels the job.
bool set_line_limit(Job& job, Text value) {
  const auto items = subparameters(value, 2);
  if (items.size() != 2 || !set_number(job.options.most_lines, items[0], 999999) ||
      choice(items[1], ",CANCEL,DUMP,WARNING") < 0)
    return false;
  job.options.most_lines *= items[1] == "WARNING" ? 0 : 1000;
  if (items[1] == "WARNING") job.reporter.without_effect("LINES WITH WARNING");
  return true;
}

constexpr Keyword<Job> job_keywords[] = {
    {"CLASS", [](Job& job, Text value) { return set_class(job.options.job_class, value); }},
    {"MSGCLASS", [](Job& job, Text value) { return set_class(job.options.message_class, value); }},
    {"MSGLEVEL", set_levels},
    {"USER", [](Job& job, Text value) { return is_simple_name(job.options.user = value); }},
    {"PASSWORD", [](Job& job, Text value) { return !(job.options.password = unquoted(value)).empty(); }},
    {"COND", set_condition},
    {"TYPRUN",
     [](Job& job, Text value) {
       return set_choice(job.options.run, value == "JCLHOLD" ? "HOLD" : value, "RUN,HOLD,SCAN,COPY");
     }},
    {"NOTIFY", [](Job& job, Text value) { return is_simple_name(job.options.notify = value) || value == "&SYSUID"; }},
    {"PRTY", [](Job& job, Text value) { return set_number(job.options.priority, value, highest_priority); }},
    {"REGION", [](Job& job, Text value) { return check_region(value, job.reporter); }},
    {"TIME", [](Job& job, Text value) { return set_time(job.options.cpu_seconds, value); }},
    {"LINES", set_line_limit},
    {"RESTART", [](Job& job, Text value) {
       return subparameters(value).size() == 1 && !(job.options.restart_step = subparameters(value)[0]).empty();
     }}};

bool set_copies(Job& job, Text value) { return set_number(job.options.copies, value, 255) && job.options.copies != 0; }
bool set_restart(Job& job, Text value) { return set_choice(job.options.restart_after_crash, value, "N,Y"); }

constexpr Keyword<Job> jobparm_keywords[] = {{"COPIES", set_copies},    {"N", set_copies},
                                             {"LINES", set_line_limit}, {"L", set_line_limit},
                                             {"RESTART", set_restart},  {"E", set_restart}};

void route(const std::vector<std::string>& operands, Job& job) {
  if (operands.size() < 2 || choice(operands[0], "PRINT,PUNCH,XEQ") < 0)
    return job.reporter.error("$HASP111 INVALID /*ROUTE STATEMENT: IT TAKES PRINT OR PUNCH, AND A DESTINATION");
  if (is_local_destination(operands[1])) return;
  if (operands[0] == "XEQ") return job.reporter.without_effect("/*ROUTE XEQ");
  (operands[0] == "PRINT" ? job.options.route_print_away : job.options.route_punch_away) = true;
  job.reporter.warn(join({"HWS111W THERE IS NO STATION ", operands[1], ", SO ITS OUTPUT IS HELD"}));
}

}  // namespace

bool set_time(std::uint32_t& seconds, Text value) {
  const auto items = subparameters(value, 2);
  std::uint32_t minutes = 0;
  const bool unlimited = value == "NOLIMIT" || value == "MAXIMUM";
  seconds = unlimited ? no_time_limit : 0;
  if (unlimited) return true;
  if (items.size() != 2 || (!items[0].empty() && !set_number(minutes, items[0], most_minutes)) ||
      (!items[1].empty() && !set_number(seconds, items[1], 59)))
    return false;
  seconds = minutes == unlimited_minutes ? no_time_limit : seconds + 60 * minutes;
  return true;
}

bool check_region(Text value, Reporter& reporter) {
  std::uint32_t size = 0;
  if ((!value.ends_with('K') && !value.ends_with('M')) || !set_number(size, value.substr(0, value.size() - 1), 2096128))
    return false;
  if (size > (value.ends_with('K') ? region_megabytes * 1024 : region_megabytes))
    reporter.warn(join({"HWS101W THE REGION IS ", decimal(region_megabytes), "M, NOT ", value}));
  return true;
}

void interpret_job(const Parameters& parameters, JobOptions& options, Reporter& reporter) {
  if (std::ranges::count(parameters, "", &Parameter::keyword) > 2)
    reporter.error("IEF634I EXCESSIVE POSITIONAL PARAMETERS ON THE JOB STATEMENT");
  Job job{options, reporter};
  apply(parameters, job_keywords, job, reporter, "JOB",
        "ADDRSPC,PERFORM,RD,GROUP,ROLL,BYTES,CARDS,PAGES,SCHENV,MEMLIMIT,JESLOG,SECLABEL");
}

void interpret_control(const Statement& statement, JobOptions& options, Reporter& reporter) {
  Job job{options, reporter};
  const auto& verb = statement.operation;
  auto operands = words(statement.operands);
  if (verb == "ROUTE") return route(operands, job);
  operands.resize(1);
  if (verb == "JOBPARM") {
    const auto parameters = parse_parameters(operands[0]).value_or(Parameters{{{}, operands[0]}});
    if (const auto* positional = find(parameters, "")) reporter.without_effect(positional->value);
    apply(parameters, jobparm_keywords, job, reporter, "/*JOBPARM",
          "BURST,B,BYTES,M,CARDS,C,FORMS,F,LINECT,K,NOLOG,J,PAGES,G,PROCLIB,P,ROOM,R,SYSAFF,S,TIME,T");
  } else if (verb == "PRIORITY") {
    if (operands[0] != "*" && !set_number(options.priority, operands[0], highest_priority))
      reporter.error("$HASP111 INVALID /*PRIORITY STATEMENT: IT TAKES 0 TO 15");
  } else if (verb == "NOTIFY" && is_simple_name(operands[0])) {
    options.notify = operands[0];
  } else if (verb == "MESSAGE" && options.operator_messages.size() < most_operator_messages) {
    options.operator_messages.push_back(statement.operands);
  } else {
    reporter.without_effect("/*" + verb);
  }
}

}  // namespace os::jcl
