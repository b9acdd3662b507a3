// What the statements of a running CLIST read and change.
#pragma once

#include "os/clist/environment.h"
#include "os/clist/problems.h"
#include "os/clist/variables.h"

namespace os::clist {

inline constexpr unsigned longest_text = 32767, usual_scan_limit = 16;

struct OpenFile {
  std::string name;
  File file;
  Access access;
  bool has_record = false;
};

// What a CLIST shares with those that it calls.
struct Family {
  Family(Environment& environment, const volatile bool& attention) : environment(environment), attention(attention) {}

  Environment& environment;
  const volatile bool& attention;
  std::vector<std::unique_ptr<Variable>> globals;
  std::vector<OpenFile> files;
  std::size_t bytes = 0;    // Of all values.
  char text[longest_text];  // The statement being substituted.
};

// CONTROL
struct Options {
  bool list = false, conlist = false, symlist = false, messages = true, prompt = false, flush = true, asis = false;
  bool main = false;
};

// How the CLIST was called.
struct Invocation {
  std::string title;                // For messages.
  std::string implicit_name;        // &SYSICMD
  std::string command, subcommand;  // The latest of each.
  bool nested = false;
  Options options;
};

struct State : Invocation {
  State(Family& family, Invocation invocation) : Invocation(std::move(invocation)), family(family) {}

  // These return false after setting `fault`.
  bool check_names();
  // Counts storage against the limit for all variables, until the current scope ends.
  bool reserve(std::size_t bytes);
  bool assign(Variable& variable, std::string_view text, bool quoted = false);
  bool assign(std::string_view name, std::string_view text);
  Variable& variable(std::string_view name) { return (*scope)[names.slot_of(name)]; }
  void set_code(std::int32_t code);

  Family& family;
  Names names;
  Scope* scope = nullptr;
  Fault fault;
  std::int32_t last_code = 0, highest_code = 0, scan_limit = usual_scan_limit, trap_limit = 0, delimiter = 0;
  std::string dialogue_value;  // &SYSDVAL
};

const ControlVariable* find_control_variable(std::string_view name);
std::string control_value(const ControlVariable& control, State& state);

}  // namespace os::clist
