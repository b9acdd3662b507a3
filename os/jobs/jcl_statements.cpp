// The operands of JOB, EXEC and DD.
#include <algorithm>

#include "os/jobs/jcl.h"

namespace os {
namespace {

using Text = std::string_view;
using List = std::vector<Text>;

// Splits at the commas outside quotes and parentheses; nothing if those do not balance.
std::optional<List> split(Text text) {
  List items;
  int depth = 0;
  bool quoted = false;
  std::size_t start = 0;
  for (std::size_t index = 0; index < text.size() && depth >= 0; ++index) {
    if (text[index] == '\'') quoted = !quoted;
    if (quoted) continue;
    depth += (text[index] == '(') - (text[index] == ')');
    if (text[index] == ',' && depth == 0) {
      items.push_back(text.substr(start, index - start));
      start = index + 1;
    }
  }
  if (depth != 0) return {};
  items.push_back(text.substr(start));
  return items;
}

// The subparameters of a value, at least `least` of them.
List subparameters(Text value, std::size_t least = 0) {
  if (value.starts_with('(') && value.ends_with(')')) value = value.substr(1, value.size() - 2);
  auto items = split(value).value_or(List{value});
  if (items.size() < least) items.resize(least);
  return items;
}

template <typename T>
bool set_number(T& field, Text value, std::uint32_t most = 0xFFFFFF) {
  const auto number = parse_decimal(value);
  if (!number || *number > most) return false;
  field = static_cast<T>(*number);
  return true;
}

// `choices` are in the order of the enumeration's values.
template <typename T>
bool set_choice(T& field, Text value, std::initializer_list<Text> choices) {
  const auto found = std::ranges::find(choices, value);
  if (found == choices.end()) return false;
  field = static_cast<T>(found - choices.begin());
  return true;
}

template <std::size_t Size>
bool set_name(Name<Size>& field, Text value) {
  field = value;
  return !value.empty() && value.size() <= Size && value.find_first_of("(),= '") == value.npos;
}

bool set_class(char& field, Text value) {
  if (value.size() != 1 || !is_simple_name(join({"A", value}))) return false;
  field = value[0];
  return true;
}

bool add_test(Condition& condition, Text value) {
  if (value == "EVEN") return condition.even = true;
  if (value == "ONLY") return condition.only = true;
  const auto items = subparameters(value, 3);
  unsigned outcomes = 0;  // Bits for less, equal and greater.
  ConditionTest test{};
  if (items.size() > 3 || !set_number(test.code, items[0], 4095) ||
      !set_choice(outcomes, items[1], {"?", "GT", "EQ", "GE", "LT", "NE", "LE"}) || outcomes == 0)
    return false;
  condition.tests.push_back(
      {test.code, (outcomes & 4) != 0, (outcomes & 2) != 0, (outcomes & 1) != 0, std::string(items[2])});
  return true;
}

bool set_condition(Condition& condition, Text value) {
  const auto items = subparameters(value);
  if (parse_decimal(items[0])) return add_test(condition, value);
  return std::ranges::all_of(items, [&](Text item) { return add_test(condition, item); });
}

template <typename Target>
struct Keyword {
  Text name;
  bool (*set)(Target&, Text value);  // Null: not supported, but the job means the same without it.
};

constexpr Keyword<JobDescription> job_keywords[] = {
    {"CLASS", [](JobDescription& job, Text value) { return set_class(job.job_class, value); }},
    {"MSGCLASS", [](JobDescription& job, Text value) { return set_class(job.message_class, value); }},
    {"MSGLEVEL",
     [](JobDescription& job, Text value) {
       const auto levels = subparameters(value, 2);
       job.list_statements = levels[0] != "0";
       job.list_dispositions = levels[1] != "0";
       int level = 0;
       return levels.size() == 2 && set_choice(level, levels[0], {"", "0", "1", "2"}) &&
              set_choice(level, levels[1], {"", "0", "1"});
     }},
    {"USER", [](JobDescription& job, Text value) { return is_simple_name(job.user = value); }},
    {"PASSWORD", [](JobDescription& job, Text value) { return !(job.password = unquoted(value)).empty(); }},
    {"COND",
     [](JobDescription& job, Text value) {
       return set_condition(job.condition, value) && !job.condition.even && !job.condition.only;
     }},
    {"TYPRUN", [](JobDescription& job, Text value) { return job.scan_only = value == "SCAN"; }},
    {"NOTIFY", nullptr},
    {"PRTY", nullptr},
    {"REGION", nullptr},
    {"TIME", nullptr}};

constexpr Keyword<Step> exec_keywords[] = {
    {"PGM", [](Step& step, Text value) { return is_simple_name(step.program = value); }},
    {"PARM",
     [](Step& step, Text value) {
       step.parm = value.starts_with('(') ? std::string(value.substr(1, value.size() - 2)) : unquoted(value);
       for (auto at = step.parm.find("&&"); at != Text::npos; at = step.parm.find("&&", at + 1)) step.parm.erase(at, 1);
       return step.parm.size() <= 100;
     }},
    {"COND", [](Step& step, Text value) { return set_condition(step.condition, value); }},
    {"DYNAMNBR", nullptr},
    {"REGION", nullptr},
    {"TIME", nullptr}};

bool set_data_set_name(Allocation& dd, Text value) {
  if (value == "NULLFILE") dd.medium = Medium::Dummy;
  if (const auto open = value.find('('); open != value.npos && value.ends_with(')')) {
    const auto member = value.substr(open + 1, value.size() - open - 2);
    if (!is_simple_name(member)) return false;
    dd.member = member;
    value = value.substr(0, open);
  }
  dd.dsname = value;
  return is_data_set_name(value) ||
         (value.starts_with('&') && is_simple_name(value.substr(value.starts_with("&&") ? 2 : 1)));
}

bool set_disposition(Allocation& dd, Text value) {
  const auto items = subparameters(value, 3);
  return items.size() == 3 && (items[0].empty() || set_choice(dd.status, items[0], {"NEW", "OLD", "SHR", "MOD"})) &&
         set_choice(dd.normal, items[1], {"", "KEEP", "DELETE", "CATLG", "UNCATLG", "PASS"}) &&
         set_choice(dd.abnormal, items[2], {"", "KEEP", "DELETE", "CATLG", "UNCATLG"});
}

bool set_space(Allocation& dd, Text value) {
  const auto items = subparameters(value, 4);
  const auto amounts = subparameters(items[1], 3);
  dd.space_unit = items[0] == "TRK" ? SpaceUnit::Tracks : items[0] == "CYL" ? SpaceUnit::Cylinders : SpaceUnit::Blocks;
  // The primary quantity is always contiguous.
  return items.size() == 4 && amounts.size() == 3 &&
         (dd.space_unit != SpaceUnit::Blocks || set_number(dd.block_length, items[0])) &&
         set_number(dd.primary, amounts[0]) && (amounts[1].empty() || set_number(dd.secondary, amounts[1])) &&
         (amounts[2].empty() || set_number(dd.directory_blocks, amounts[2])) &&
         set_choice(dd.release, items[2], {"", "RLSE"}) && (items[3].empty() || items[3] == "CONTIG");
}

bool set_volume(Allocation& dd, Text value) {
  const auto serial = subparameters(value).back();
  return serial.starts_with("SER=") && value.size() <= serial.size() + 6 && set_name(dd.volume, serial.substr(4));
}

bool set_dcb(Allocation& dd, Text value);

constexpr std::size_t dcb_keywords = 4;
constexpr Keyword<Allocation> dd_keywords[] = {
    {"RECFM",
     [](Allocation& dd, Text value) { return (dd.attributes.format = parse_record_format(value).value_or(0)) != 0; }},
    {"LRECL", [](Allocation& dd, Text value) { return set_number(dd.attributes.record_length, value, 32760); }},
    {"BLKSIZE", [](Allocation& dd, Text value) { return set_number(dd.attributes.block_size, value, 32760); }},
    {"DSORG",
     [](Allocation& dd, Text value) {
       dd.attributes.organization = value == "PO" ? Organization::Partitioned : Organization::Sequential;
       return value == "PO" || value == "PS";
     }},
    {"DCB", set_dcb},
    {"DSN", set_data_set_name},
    {"DSNAME", set_data_set_name},
    {"DISP", set_disposition},
    {"SPACE", set_space},
    {"VOL", set_volume},
    {"VOLUME", set_volume},
    {"UNIT", [](Allocation& dd, Text value) { return set_name(dd.unit, value); }},
    {"SYSOUT",
     [](Allocation& dd, Text value) {
       if (dd.medium != Medium::Dummy) dd.medium = Medium::Sysout;
       return value == "*" || set_class(dd.sysout_class, value);
     }},
    {"DLM", [](Allocation& dd, Text value) { return dd.medium == Medium::InStream && unquoted(value).size() == 2; }},
    {"OUTLIM", nullptr},
    {"HOLD", nullptr},
    {"COPIES", nullptr}};

bool set_dcb(Allocation& dd, Text value) {
  return std::ranges::all_of(subparameters(value), [&](Text item) {
    const auto equals = item.find('=');
    const auto* found =
        std::ranges::find(dd_keywords, dd_keywords + dcb_keywords, item.substr(0, equals), &Keyword<Allocation>::name);
    return equals != item.npos && found != dd_keywords + dcb_keywords && found->set(dd, item.substr(equals + 1));
  });
}

struct Interpreter {
  void error(std::initializer_list<Text> message) { report_error(job, statement.number, join(message)); }

  template <typename Target, std::size_t Count>
  void apply(const Keyword<Target> (&keywords)[Count], Target& target) {
    for (Text operand : keyword_operands) {
      const auto name = operand.substr(0, operand.find('='));
      const auto* keyword = std::ranges::find(keywords, name, &Keyword<Target>::name);
      if (keyword == std::end(keywords)) {
        error({"IEF630I UNIDENTIFIED OR UNSUPPORTED KEYWORD ", name, " ON THE ", statement.operation, " STATEMENT"});
      } else if (!keyword->set) {
        report(job, statement.number, join({"HWS101W ", name, " IS NOT SUPPORTED AND HAS NO EFFECT"}));
      } else if (!keyword->set(target, operand.substr(name.size() + 1))) {
        error({"IEF632I FORMAT ERROR OR UNSUPPORTED VALUE IN ", operand});
      }
    }
  }

  void job_statement() {
    job.name = statement.name.substr(0, 8);
    if (positional.size() > 2) error({"IEF634I EXCESSIVE POSITIONAL PARAMETERS ON THE JOB STATEMENT"});
    apply(job_keywords, job);
  }

  void exec_statement() {
    Step& step = job.steps.emplace_back();
    step.name = statement.name;
    if (!positional.empty() || statement.operands.starts_with("PROC="))
      return error({"IEF612I PROCEDURE NOT FOUND: PROCEDURES ARE NOT SUPPORTED"});
    apply(exec_keywords, step);
    if (step.program.empty()) error({"IEF632I THE EXEC STATEMENT NEEDS PGM="});
    for (const auto& test : step.condition.tests) {
      if (!test.step.empty() && std::ranges::find(job.steps, test.step, &Step::name) >= job.steps.end() - 1)
        error({"IEF645I INVALID REFERBACK ", test.step, " IN THE COND FIELD"});
    }
  }

  void warn_of_disk_operands(Medium medium) {
    for (Text operand : keyword_operands) {
      const auto name = operand.substr(0, operand.find('='));
      const auto among = [&](std::initializer_list<Text> names) { return std::ranges::count(names, name) != 0; };
      if (among({"DSN", "DSNAME", "DISP", "SPACE", "UNIT", "VOL", "VOLUME"}) ||
          (medium == Medium::InStream && among({"DCB", "RECFM", "LRECL", "BLKSIZE", "DSORG"}))) {
        report(job, statement.number, join({"HWS101W ", name, " HAS NO EFFECT ON A SPOOL FILE"}));
      }
    }
  }

  void dd_statement() {
    auto& dds = job.steps.empty() ? job.job_library : job.steps.back().dds;
    Allocation dd;
    dd.concatenate = statement.name.empty();
    dd.ddname = dd.concatenate && !dds.empty() ? dds.back().ddname : Name<8>(statement.name);
    if (dd.ddname.empty() || job.steps.empty() != (dd.ddname.view() == "JOBLIB"))
      return error({"IEF606I MISPLACED DD STATEMENT"});
    for (Text operand : positional) {
      if (positional.size() > 1 || (operand != "*" && operand != "DATA" && operand != "DUMMY"))
        error({"IEF632I FORMAT ERROR IN ", operand});
      dd.medium = operand == "DUMMY" ? Medium::Dummy : Medium::InStream;
    }
    apply(dd_keywords, dd);
    if (dd.medium == Medium::Sysout || dd.medium == Medium::InStream) warn_of_disk_operands(dd.medium);
    dds.push_back(dd);
  }

  const Statement& statement;
  JobDescription& job;
  List positional, keyword_operands;
};

}  // namespace

void interpret(const Statement& statement, JobDescription& job) {
  Interpreter interpreter{statement, job, {}, {}};
  if (upper_case(statement.operation) != statement.operation)
    return interpreter.error({"IEF605I JCL MUST BE IN UPPER CASE: ", statement.operation});
  if (!statement.name.empty() && !is_simple_name(statement.name))
    interpreter.error({"IEF662I INVALID LABEL ", statement.name});
  auto operands = statement.operands.empty() ? List{} : split(statement.operands);
  if (!operands) return interpreter.error({"IEF622I UNBALANCED PARENTHESES"});
  for (Text operand : *operands) {
    const auto end = operand.find_first_of("=('");
    (end != operand.npos && operand[end] == '=' ? interpreter.keyword_operands : interpreter.positional)
        .push_back(operand);
  }
  if (statement.operation == "JOB" && statement.number == 1) return interpreter.job_statement();
  if (statement.operation == "EXEC") return interpreter.exec_statement();
  if (statement.operation == "DD") return interpreter.dd_statement();
  interpreter.error({"IEF605I UNIDENTIFIED OR UNSUPPORTED OPERATION FIELD ", statement.operation});
}

}  // namespace os
