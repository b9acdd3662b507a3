// JCL: turns a job's cards into its description. It does no I/O.
#pragma once

#include "os/services/types.h"

namespace os {

// COND=(code,operator[,step]): the step is bypassed if it holds for an earlier step.
struct ConditionTest {
  bool holds(std::uint32_t return_code) const {
    return code < return_code ? less : code == return_code ? equal : greater;
  }

  std::uint32_t code;
  bool less, equal, greater;
  std::string step;
};

struct Condition {
  std::vector<ConditionTest> tests;
  bool even = false, only = false;
};

struct Step {
  std::string name, program, parm;
  Condition condition;
  std::vector<Allocation> dds;
};

struct JobDescription {
  std::string name, user, password;
  char job_class = 'A', message_class = 'A';
  bool scan_only = false, list_statements = true, list_dispositions = true;
  Condition condition;
  std::vector<Allocation> job_library;
  std::vector<Step> steps;
  std::vector<std::string> listing, messages;
  bool in_error = false;
};

struct Statement {
  std::string name, operation, operands;
  unsigned number = 0;
};

// Adds a complete statement to the job.
void interpret(const Statement& statement, JobDescription& job);
void report(JobDescription& job, unsigned statement, std::string_view message);
void report_error(JobDescription& job, unsigned statement, std::string_view message);

// Joins cards into statements and finds the in-stream data.
class JclScanner {
 public:
  // Whether the card is the JOB statement of another job.
  bool starts_job(std::string_view card) const;
  // Takes the next 80-column card, and blots out a password on it.
  void add(std::string& card);
  JobDescription finish();

 private:
  enum class State { Statements, Continuation, Data, DataWithJcl, Ended };

  bool takes_as_data(std::string_view card);
  void add_statement(std::string& card);
  void add_operands(std::string& card, std::size_t column);
  void end_statement();
  void list(std::string_view card, bool numbered);

  JobDescription job_;
  Statement statement_;
  State state_ = State::Statements;
  bool in_quotes_ = false;
  std::string delimiter_;
  unsigned cards_ = 0;
  Allocation* data_ = nullptr;
};

}  // namespace os
