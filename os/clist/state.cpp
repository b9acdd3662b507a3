// Assignment, and the control variables.
#include "os/clist/state.h"

#include "os/clist/characters.h"
#include "os/clist/expression.h"

namespace os::clist {

struct ControlVariable {
  enum class Kind {
    Number,    // May be set.
    Switch,    // ON or OFF.
    Dialogue,  // &SYSDVAL
    Fixed,
    Default,  // Of later releases. Older CLISTs use these names for their own variables, so setting one makes it that.
  };

  std::string_view name;
  Kind kind;
  std::string (*text)(State&) = nullptr;
  std::string_view picture = {};  // Of a date or a time; otherwise, without `text`, the value itself.
  std::int32_t State::*number = nullptr;
  bool Options::*option = nullptr;
};

namespace {

using enum ControlVariable::Kind;
constexpr std::size_t most_bytes = 4 << 20, bytes_for_a_name = 128;

Surroundings around(State& state) { return state.family.environment.surroundings(); }

std::string processor_seconds(State& state) {
  const auto milliseconds = around(state).session.cpu_milliseconds;
  return join({decimal(milliseconds / 1000), ".", decimal(milliseconds / 10 % 100, 2)});
}

std::string logon_procedure(State& state) {
  const auto session = around(state).session;
  return std::string(session.foreground ? session.step.view() : "");
}

constexpr ControlVariable number(std::string_view name, std::int32_t State::*field) {
  return {name, Number, nullptr, {}, field};
}
constexpr ControlVariable option(std::string_view name, bool Options::*field) {
  return {name, Switch, nullptr, {}, nullptr, field};
}

constexpr ControlVariable control_variables[] = {
    number("LASTCC", &State::last_code),
    number("MAXCC", &State::highest_code),
    number("SYSSCAN", &State::scan_limit),
    number("SYSOUTTRAP", &State::trap_limit),
    option("SYSLIST", &Options::list),
    option("SYSCONLIST", &Options::conlist),
    option("SYSSYMLIST", &Options::symlist),
    option("SYSMSG", &Options::messages),
    option("SYSPROMPT", &Options::prompt),
    option("SYSFLUSH", &Options::flush),
    option("SYSASIS", &Options::asis),
    {"SYSDVAL", Dialogue, [](State& state) { return state.dialogue_value; }},
    {"SYSDLM", Fixed, nullptr, {}, &State::delimiter},
    {"SYSDATE", Fixed, nullptr, "%m/%d/%y"},
    {"SYSTIME", Fixed, nullptr, "%H:%M:%S"},
    {"SYSENV", Fixed, [](State& state) { return std::string(around(state).session.foreground ? "FORE" : "BACK"); }},
    {"SYSICMD", Fixed, [](State& state) { return state.implicit_name; }},
    {"SYSNEST", Fixed, [](State& state) { return std::string(state.nested ? "YES" : "NO"); }},
    {"SYSPCMD", Fixed, [](State& state) { return state.command; }},
    {"SYSSCMD", Fixed, [](State& state) { return state.subcommand; }},
    {"SYSPREF", Fixed, [](State& state) { return around(state).prefix; }},
    {"SYSPROC", Fixed, logon_procedure},
    {"SYSUID", Fixed, [](State& state) { return std::string(around(state).session.user.view()); }},
    {"SYSSDATE", Default, nullptr, "%y/%m/%d"},
    {"SYSJDATE", Default, nullptr, "%y.%j"},
    {"SYS4DATE", Default, nullptr, "%m/%d/%Y"},
    {"SYS4SDATE", Default, nullptr, "%Y/%m/%d"},
    {"SYS4JDATE", Default, nullptr, "%Y.%j"},
    {"SYSSTIME", Default, nullptr, "%H:%M"},
    {"SYSCPU", Default, processor_seconds},
    {"SYSLTERM", Default, [](State& state) { return decimal(around(state).rows); }},
    {"SYSWTERM", Default, [](State& state) { return decimal(around(state).columns); }},
    {"SYSISPF", Default, nullptr, "NOT ACTIVE"},
    {"SYSRACF", Default, nullptr, "NOT INSTALLED"},
};

std::string field_of(const DateTime& now, char letter) {
  if (letter == 'Y') return decimal(now.year);
  if (letter == 'j') return decimal(now.day_of_year, 3);
  const unsigned fields[] = {now.year % 100U, now.month, now.day, now.hour, now.minute, now.second};
  return decimal(fields[std::string_view("ymdHMS").find(letter)], 2);
}

// A string, so that a date's slashes do not divide.
std::string pictured(std::string_view picture, const DateTime& now) {
  std::string text(1, string_start);
  for (std::size_t index = 0; index < picture.size(); ++index)
    text += picture[index] == '%' ? field_of(now, picture[++index]) : std::string(1, picture[index]);
  return text + string_end;
}

bool set_control(State& state, const ControlVariable& control, std::string_view text) {
  if (control.kind == Fixed) return state.fault.set(problem::read_only, control.name);
  if (control.kind == Dialogue) {
    state.dialogue_value = text;
  } else if (control.kind == Switch) {
    const auto word = upper_case(text);
    if (word != "ON" && word != "OFF") return state.fault.set(problem::operands, join({control.name, " IS ON OR OFF"}));
    state.options.*control.option = word == "ON";
  } else {
    const bool is_code = control.number == &State::last_code || control.number == &State::highest_code;
    const auto value = evaluate(text.empty() && control.number != &State::scan_limit ? "0" : text);
    if (!value.is_number || (value.number < 0 && !is_code)) {
      return state.fault.set(is_code                                ? problem::return_code
                             : control.number == &State::scan_limit ? problem::scan_limit
                                                                    : problem::not_a_number,
                             text);
    }
    state.*control.number = value.number;
  }
  return true;
}

[[gnu::noinline]] bool make_room(State& state, Variable& variable, std::size_t length) {
  const std::size_t size = std::max<std::size_t>(15, length + length / 4);
  if (!state.reserve(size - variable.storage.size())) return false;
  variable.storage = std::string(size, ' ');
  return true;
}

}  // namespace

const ControlVariable* find_control_variable(std::string_view name) {
  if (!name.starts_with("SYS") && !name.ends_with("CC")) return nullptr;
  for (const auto& control : control_variables) {
    if (control.name == name) return &control;
  }
  return nullptr;
}

std::string control_value(const ControlVariable& control, State& state) {
  if (control.number) return std::string(IntegerText(state.*control.number).view());
  if (control.option) return state.options.*control.option ? "ON" : "OFF";
  return control.text ? control.text(state) : pictured(control.picture, around(state).session.now);
}

// A name takes storage even if it never gets a value.
bool State::check_names() { return names.size() * bytes_for_a_name <= most_bytes || fault.set(problem::storage); }

bool State::reserve(std::size_t bytes) {
  if (family.bytes + bytes + names.size() * bytes_for_a_name > most_bytes) return fault.set(problem::storage);
  family.bytes += bytes;
  scope->bytes += bytes;
  return true;
}

bool State::assign(Variable& variable, std::string_view text, bool quoted) {
  if (variable.control) {
    if (variable.control->kind != Default) return set_control(*this, *variable.control, text);
    variable.control = nullptr;
  }
  if (text.size() > variable.storage.size() && !make_room(*this, variable, text.size())) return false;
  char* to = variable.storage.data();
  bool has_ampersand = false;
  for (char character : text) {
    if ((*to++ = character) == '&') has_ampersand = true;
  }
  variable.length = text.size();
  variable.has_ampersand = has_ampersand;
  variable.quoted = quoted;
  return true;
}

bool State::assign(std::string_view name, std::string_view text) { return assign(variable(name), text); }

void State::set_code(std::int32_t code) {
  last_code = code;
  highest_code = std::max(highest_code, code);
}

}  // namespace os::clist
