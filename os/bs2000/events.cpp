// Switches, conditions, and the commands that branch on them or wait for them.
#include <algorithm>

#include "os/bs2000/commands.h"

namespace os::bs2000 {
namespace {

constexpr std::uint32_t usual_wait = 600, longest_sleep = 3600, most_watches = 100, most_watch_commands = 100;

// NOT binds most, then AND, OR and XOR. A relation with a variable that has no value there is false.
class Condition {
 public:
  // With `changes`, special job variables are refused.
  Condition(Task& task, Text text, std::uint32_t* changes) : task_(task), rest_(text), changes_(changes) {}

  Result<bool> evaluate() {
    auto value = combination(0);
    return value && !trimmed(rest_).empty() ? invalid() : value;
  }

  std::string variables;

 private:
  static constexpr Text delimiters = " ()<>=,";
  static constexpr unsigned deepest = 50;

  Error invalid() const {
    return wrong("CONDITION", rest_.empty() ? "IT IS INCOMPLETE" : join({"IT IS INVALID AT ", rest_.substr(0, 20)}));
  }

  bool take(Text token) {
    rest_ = trimmed(rest_);
    const auto next = rest_.substr(std::min(token.size(), rest_.size()), 1);
    if (!rest_.starts_with(token) || (is_simple_name(token) && next.find_first_not_of(" ('") != next.npos))
      return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  Result<bool> combination(unsigned binding) {
    constexpr Text operators[] = {"XOR", "OR", "AND"};
    if (binding == std::size(operators)) return negation();
    auto left = combination(binding + 1);
    while (left && take(operators[binding])) {
      auto right = combination(binding + 1);
      if (!right) return right;
      left = binding == 0 ? *left != *right : binding == 1 ? *left || *right : *left && *right;
    }
    return left;
  }

  bool at_part() const {
    const auto end = rest_.find_first_of("()<>=,'", 1);
    return rest_.starts_with('(') && end != rest_.npos && (rest_[end] == ',' || rest_[end] == ')');
  }

  Result<bool> negation() {
    bool negated = false;
    while (take("NOT")) negated = !negated;
    const bool nested = !at_part() && take("(");
    if (nested && ++depth_ > deepest) return wrong("CONDITION", "IT HAS OVER 50 LEVELS");
    auto value = nested ? combination(0) : relation();
    depth_ -= nested;
    if (!value) return value;
    if (nested && !take(")")) return invalid();
    return *value != negated;
  }

  Result<std::string> term() {
    rest_ = trimmed(rest_);
    std::size_t end = 0;
    if (at_part()) {
      end = std::min(rest_.find(')'), rest_.size() - 1) + 1;
    } else {
      for (bool quoted = false; end < rest_.size() && (quoted || delimiters.find(rest_[end]) == Text::npos); ++end)
        quoted ^= rest_[end] == '\'';
    }
    if (end == 0) return invalid();
    const auto text = rest_.substr(0, end);
    rest_.remove_prefix(end);
    if (const auto items = list_of(text); !items.empty()) {
      if (auto id = variable_name(task_, items[0]))
        variables += join({"$", id->owner.view(), ".", id->name.view(), " "});
    }
    return value_of(task_, text, changes_);
  }

  Result<bool> relation() {
    constexpr struct {
      Text sign, word;
      bool less, equal, greater;
    } relations[] = {{"<=", "LE", true, true, false}, {">=", "GE", false, true, true}, {"<>", "NE", true, false, true},
                     {"<", "LT", true, false, false}, {">", "GT", false, false, true}, {"=", "EQ", false, true, false}};
    auto left = term();
    if (!left) return left.error();
    for (const auto& [sign, word, less, equal, greater] : relations) {
      if (!take(sign) && !take(word)) continue;
      auto right = term();
      if (!right) return right.error();
      return !left->empty() && !right->empty() && (*left < *right ? less : *left == *right ? equal : greater);
    }
    return invalid();
  }

  Task& task_;
  Text rest_;
  std::uint32_t* changes_;
  unsigned depth_ = 0;
};

std::uint32_t now() { return session_info().elapsed_seconds; }

std::uint32_t mask_of(const Operands& operands, Text name) {
  std::uint32_t mask = 0;
  for (const auto& number : operands.list(name)) mask |= 1U << *parse_decimal(number);
  return mask;
}

Result<SwitchChange> switch_change(const Task& task, const Operands& operands) {
  const SwitchChange change{Text(task.user), mask_of(operands, "ON"), mask_of(operands, "OFF"),
                            mask_of(operands, "INVERT")};
  if ((change.on & change.off) != 0 || ((change.on | change.off) & change.inverted) != 0)
    return wrong("ON, OFF OR INVERT", "A SWITCH IS NAMED IN TWO OF THEM");
  return change;
}

bool are_so(std::uint32_t switches, const Operands& operands) {
  return (~switches & mask_of(operands, "ON")) == 0 && (switches & mask_of(operands, "OFF")) == 0;
}

void show_switches(Task& task, std::uint32_t switches, Text separator) {
  if (switches == 0) return task.show("% ALL SWITCHES SET OFF");
  std::string list;
  for (unsigned number = 0; number < 32; ++number) {
    if (switches >> number & 1) list += join({list.empty() ? "" : separator, decimal(number)});
  }
  task.show("% SWITCHES ON EQUAL-");
  task.show("% " + list);
}

Result<std::uint32_t> switches_of(const Task& task, const Operands& operands) {
  const auto& user = operands.has("userid") ? operands.text("userid") : task.user;
  if (operands.has("userid") && !is_simple_name(user)) return wrong("USERID", "IT HAS 1 TO 8 CHARACTERS");
  return user_switches({Text(user)});
}

Result<> set_job_switches(Task& task, const Operands& operands) {
  auto change = switch_change(task, operands);
  if (!change) return change.error();
  if (operands.empty()) show_switches(task, task.job_switches, ",");
  task.job_switches = ((task.job_switches | change->on) & ~change->off) ^ change->inverted;
  return Done{};
}

Result<> get_user_switches(Task& task, const Operands& operands) {
  auto switches = switches_of(task, operands);
  if (!switches) return switches.error();
  show_switches(task, *switches, ", ");
  return Done{};
}

Result<> set_user_switches(Task& task, const Operands& operands) {
  auto change = switch_change(task, operands);
  TRY(change ? user_switches(*change) : change.error());
  return Done{};
}

template <bool OfUser>
Result<> skip(Task& task, const Operands& operands) {
  TRY(check_label(operands.text("label")));
  auto switches = OfUser ? switches_of(task, operands) : task.job_switches;
  if (!switches) return switches.error();
  return are_so(*switches, operands) ? branch(task, operands.text("label")) : Done{};
}

Result<> check_target(const Operands& operands, Text name) {
  if (!operands.has(name)) return Done{};
  if (operands.text(name) == "." + operands.label) return wrong(name, "IT IS THE COMMAND'S OWN LABEL");
  return check_label(operands.text(name));
}

Result<> skip_on_condition(Task& task, const Operands& operands) {
  TRY(check_target(operands, "LABEL"));
  auto holds = operands.has("condition") ? Condition(task, operands.text("condition"), nullptr).evaluate() : true;
  if (!holds) return holds.error();
  task.show(*holds ? "% /SKIPJV: CONDITION=TRUE" : "% /SKIPJV: CONDITION=FALSE");
  return *holds ? branch(task, operands.text("LABEL")) : Done{};
}

// For SHOW-CJC-STATUS.
void publish_variables(Task& task, Text awaited) {
  std::string variables;
  const auto add = [&](Text text) {
    Condition condition(task, text, nullptr);
    (void)condition.evaluate();
    variables += condition.variables;
  };
  add(awaited);
  for (const auto& watch : task.watches) add(watch.condition);
  task.self.note.variables = Text(variables);
  note_task(task.self.note);
}

// Sleeps until it holds or the time is up, and serves ON commands meanwhile.
Result<bool> await(Task& task, std::uint32_t seconds, const auto& holds) {
  const auto deadline = now() + seconds;
  for (auto seen = await_change(0, 0);; task.commands_in_a_row = 0) {
    serve_watches(task);
    Result<bool> held = holds();
    TRY(tso::check_attention());
    const auto time = now();
    if (!held || *held || time >= deadline) return held;
    auto until = std::min(deadline, time + longest_sleep);
    for (const auto& watch : task.watches) until = std::min(until, std::max(watch.deadline, time + 1));
    seen = await_change(seen, (until - time) * 1000);
  }
}

Result<> wait(Task& task, const Operands& operands) {
  TRY(check_target(operands, "TIMELAB"));
  if (task.at_terminal()) task.warn_of_idle(operands, "TIMELAB", "AT A TERMINAL");
  const auto& text = operands.text("condition");
  publish_variables(task, text);
  std::uint32_t changes = 0;
  auto held = await(task, operands.number("TIME", usual_wait),
                    [&] { return text.empty() ? false : Condition(task, text, &changes).evaluate(); });
  publish_variables(task, {});
  if (!held) return held.error();
  task.show(*held ? "% /WAIT: CONDITION=TRUE" : "% /WAIT: TIMEOUT");
  if (*held || task.at_terminal()) return Done{};
  return operands.has("TIMELAB") ? branch(task, operands.text("TIMELAB")) : failed();
}

Result<> when(Task& task, const Operands& operands) {
  constexpr std::uint32_t most_minutes = 9999999;
  if (task.program) return refuse({"WHEN IS NOT ALLOWED WHILE A PROGRAM IS LOADED"});
  const auto holds = [&]() -> Result<bool> {
    auto switches = switches_of(task, operands);
    return switches ? Result<bool>(are_so(*switches, operands)) : switches.error();
  };
  auto held = holds();
  if (!held) return held.error();
  task.reservations.clear();
  if (*held) return Done{};
  task.say(Message::ResourcesLeft);
  held = await(task, operands.number("TIME", most_minutes) * 60, holds);
  return !held ? held.error() : *held ? Result<>(Done{}) : failed();
}

// Up to ENDON, which is read even if the ON command is wrong.
Result<> read_sequences(Task& task, Watch& watch, Text timeout_label) {
  Result<> outcome = Done{};
  for (bool timeout = false;;) {
    auto line = task.next_command();
    if (line && trimmed(*line).empty()) continue;
    if (line) line = task.substituted(*line, '&', true);
    if (line.at_end() && !task.dialog) task.end_job(failure);
    if (!line) return line.at_end() ? refuse({"/ENDON IS MISSING"}) : line.error();
    task.log_command(*line);
    const Statement statement(*line);
    const auto name = command_name("/" + statement.name);
    timeout |= "." + statement.label == timeout_label;
    if (name == "ENDON") {
      if (timeout || timeout_label.empty()) return outcome;
      if (!task.at_terminal()) return refuse({"TIMEOUT STATEMENT SEQUENCE NOT PRESENT"});
      task.report(refuse({"ENTER THE TIMEOUT STATEMENT SEQUENCE"}));
    } else if (auto& commands = timeout ? watch.timeout_commands : watch.commands;
               (name == "ENTER" || name == "SETJV") && commands.size() < most_watch_commands) {
      commands.push_back(*line);
    } else {
      task.report(refuse({"ONLY ENTER AND SETJV, UP TO 100, STAND BETWEEN /ON AND /ENDON"}));
      if (!task.at_terminal()) outcome = failed();
    }
  }
}

constexpr Text on_operands = "condition TIME=#1-32767 TIMELAB=? COUNT=#1-32767";

Result<> on(Task& task, const Operands& command) {
  auto operands = parse_operands(on_operands, normalized(command.raw), true);
  auto valid = operands ? check_target(*operands, "TIMELAB") : operands.error();
  Watch watch{task.watches_made + 1, 0, 1, command.label, valid ? operands->text("condition") : ""};
  if (std::uint32_t changes = 0; !watch.condition.empty()) {
    if (auto holds = Condition(task, watch.condition, &changes).evaluate(); !holds) valid = holds.error();
  }
  if (task.watches.size() == most_watches) valid = refuse({"100 ON COMMANDS ARE IN FORCE ALREADY"});
  if (!valid && task.at_terminal()) return valid;
  TRY(read_sequences(task, watch, valid ? operands->text("TIMELAB") : ""));
  TRY(valid);
  if (watch.condition.empty() && !watch.commands.empty()) task.show("% /ON: SPECIFIED ON STATEMENT SEQUENCE SKIPPED");
  if (watch.condition.empty() && operands->has("COUNT")) task.show("% /ON: SPECIFIED COUNTER IS NOT OPERATIVE");
  if (!watch.label.empty() && std::ranges::count(task.watches, watch.label, &Watch::label) != 0)
    task.show(join({"% /ON: LABEL .", watch.label, " IS ALREADY IN USE"}));
  watch.count = operands->number("COUNT", 1);
  watch.deadline = now() + operands->number("TIME", usual_wait);
  task.show(join({"% /ON: ON-ID=", decimal(++task.watches_made)}));
  task.watches.push_back(std::move(watch));
  publish_variables(task, {});
  return Done{};
}

Result<> delete_watch(Task& task, const Operands& operands) {
  const auto& which = operands.text("which");
  const auto count = std::erase_if(task.watches, [&](const Watch& watch) {
    return which == "ALL" || which == "." + watch.label || parse_decimal(which) == watch.id;
  });
  publish_variables(task, {});
  return count != 0 || which == "ALL" ? Result<>(Done{}) : refuse({"NO ON COMMAND ", which, " IS IN FORCE"});
}

Result<> end_without_on(Task&, const Operands&) { return refuse({"NO /ON GOES WITH THIS /ENDON"}); }

void run_sequence(Task& task, const std::vector<std::string>& commands) {
  const auto code = task.code;
  for (const auto& command : commands) run_command(task, command);
  task.code = code;
}

// Returns whether it stays in force.
bool serve(Task& task, Watch& watch) {
  std::uint32_t changes = 0;
  auto holds = watch.condition.empty() ? false : Condition(task, watch.condition, &changes).evaluate();
  if (!holds) task.report(holds.error());
  if (holds && std::exchange(watch.changes_seen, changes) != changes && *holds) {
    task.show("% /ON: CONDITION=TRUE,COUNT=" + decimal(--watch.count));
    run_sequence(task, watch.commands);
  }
  if (!holds || watch.count == 0) {
    task.show(join({"% ON---", decimal(watch.id), "- /ON TERMINATED"}));
    return false;
  }
  if (now() < watch.deadline) return true;
  task.show("% /ON: TIMEOUT,COUNT=" + decimal(watch.count));
  run_sequence(task, watch.timeout_commands);
  return false;
}

constexpr Command commands[] = {
    {"DELON", "+which", delete_watch},
    {"ENDON", "", end_without_on, Command::no_spin_off},
    {"GETUS", "userid", get_user_switches},
    {"ON", on_operands, on, Command::takes_text},
    {"SETSW", "ON=(#0-31) OFF=(#0-31) INVERT=(#0-31)", set_job_switches},
    {"SETUS", "ON=(#0-31) OFF=(#0-31) INVERT=(#0-31)", set_user_switches},
    {"SKIP", "+label ON=(#0-31) OFF=(#0-31)", skip<false>, Command::not_at_terminal},
    {"SKIPJV", "condition +LABEL=?", skip_on_condition, Command::takes_condition | Command::not_at_terminal},
    {"SKIPUS", "+label userid ON=(#0-31) OFF=(#0-31)", skip<true>, Command::not_at_terminal},
    {"WAIT", "condition TIME=#1-32767 TIMELAB=?", wait, Command::takes_condition},
    {"WHEN", "userid ON=(#0-31) OFF=(#0-31) TIME=#0-9999999", when, Command::only_in_batch}};

}  // namespace

Commands event_commands() { return commands; }

void serve_watches_until_input(Task& task) {
  constexpr std::uint32_t glance_milliseconds = 50;
  std::optional<std::uint32_t> seen;
  while (!task.watches.empty() && !task.level().escaped && !terminal_invite()) {
    const auto changes = await_change(seen.value_or(0), seen ? glance_milliseconds : 0);
    const auto is_due = [time = now()](const Watch& watch) { return time >= watch.deadline; };
    if (std::exchange(seen, changes) != changes || std::ranges::any_of(task.watches, is_due)) serve_watches(task);
  }
}

void serve_watches(Task& task) {
  if (task.watches.empty() || task.level().escaped) return;
  const auto before = task.watches.size();
  for (std::size_t index = 0; index < task.watches.size();) {
    if (serve(task, task.watches[index])) {
      ++index;
    } else {
      task.watches.erase(task.watches.begin() + index);
    }
  }
  if (task.watches.size() != before) publish_variables(task, {});
}

}  // namespace os::bs2000
