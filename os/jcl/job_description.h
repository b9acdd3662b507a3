// What a job's JCL asks for.
#pragma once

#include "os/services/types.h"

namespace os::jcl {

inline constexpr std::uint32_t no_time_limit = ~0U, highest_priority = 15;

// Steps by their index in the job.
struct StepRange {
  std::size_t first = 0, end = ~std::size_t{0};
};

// What a step has come to.
struct StepOutcome {
  bool ran = false;
  Completion::Kind kind = Completion::Kind::Returned;
  std::uint32_t code = 0;

  bool returned() const { return ran && kind == Completion::Kind::Returned; }
  bool abended() const { return ran && kind == Completion::Kind::Abended; }
};
using Outcomes = std::vector<StepOutcome>;

// Bits for the outcomes of a comparison that make it true.
enum Relation : std::uint8_t { greater = 1, equal = 2, less = 4 };
inline bool holds(std::uint32_t left, unsigned relation, std::uint32_t right) {
  return relation & (left < right ? less : left == right ? equal : greater);
}

// COND: the step is bypassed if a test holds for an earlier step.
struct Condition {
  struct Test {
    std::uint32_t code;
    std::uint8_t relation;
    StepRange steps;
  };

  bool bypasses(const Outcomes& outcomes) const;

  std::vector<Test> tests;
  bool even = false, only = false;
};

// That of an IF statement, in postfix order.
struct Expression {
  struct Term {
    enum class Kind : std::uint8_t { ReturnCode, Abend, AbendCode, Run, Not, And, Or } kind;
    std::uint8_t relation = equal;
    std::uint32_t value = 1;
    StepRange steps = {};
  };

  bool is_true(const Outcomes& outcomes) const;
  // Its steps may run after an abend.
  bool considers_abends() const;

  std::vector<Term> terms;
  std::size_t steps_before = 0;  // It is decided when these have ended.
};

struct Dd {
  Allocation allocation;
  // Names of data sets that lend their attributes, their space too, or their volume.
  std::string attributes_like = {}, space_like = {}, volume_like = {};
  bool terminal_in_session = false;  // TERM=TS
  bool refers_back = false;          // DSN=*.
};

struct Step {
  struct Branch {
    std::size_t expression;
    bool taken_if;
  };

  // As messages name it.
  std::string title() const { return join({procedure_step, procedure_step.empty() ? "" : " ", name}); }

  std::string name, procedure_step, program, parm, parm_ddname;
  std::optional<Dd> library;  // For PGM=*.step.ddname.
  Condition condition;
  std::vector<Branch> branches;
  std::uint32_t cpu_seconds = 0;  // Zero if not given.
  std::vector<Dd> dds;
};

// From the JOB statement and the control statements.
struct JobOptions {
  enum class Run : std::uint8_t { Normally, Hold, Scan, Copy };

  std::string name, user, password, notify, restart_step;
  char job_class = 'A', message_class = 'A';
  std::uint8_t priority = 8, copies = 1;
  Run run = Run::Normally;
  std::uint8_t statement_level = 1, disposition_level = 1;
  bool restart_after_crash = false, route_print_away = false, route_punch_away = false;
  std::uint32_t cpu_seconds = 0, most_lines = 0;  // Zero if not given.
  Condition condition;
  std::vector<std::string> operator_messages;
};

struct JobDescription {
  JobOptions options;
  std::vector<Dd> job_library;
  std::vector<Step> steps;
  std::vector<Expression> expressions;
  std::size_t first_step = 0;
  bool in_error = false;
};

}  // namespace os::jcl
