// The commands for job variables.
#include <algorithm>

#include "os/bs2000/commands.h"
#include "os/bs2000/protection.h"

namespace os::bs2000 {
namespace {

using Action = VariableChange::Action;

constexpr Text special_user = "$SYSJV.";

struct Part {
  std::string name;
  std::uint32_t start = 1, length = 0;
};

Result<Part> part_of(Text text) {
  auto items = list_of(text);
  const bool too_many = items.size() > 3;
  items.resize(3);
  const Part part{items[0], items[1].empty() ? 1 : parse_decimal(items[1]).value_or(0),
                  items[2].empty() ? 0 : parse_decimal(items[2]).value_or(longest_variable + 1)};
  if (too_many || part.start < 1 || part.start > longest_variable || part.start + part.length > longest_variable + 1)
    return wrong(text, "A PART IS (NAME,START,LENGTH), WITHIN 256 BYTES");
  return part;
}

std::map<std::string, std::string> special_variables(const Task& task) {
  const auto now = session_info().now;
  const auto day = day_text(now.date());
  const auto weekday = static_cast<std::size_t>(days_between(first_day, now.date()) % 7);
  return {{"ACCNB", padded(account_of(task.self), 8)},
          {"DATE", day.substr(2) + decimal(now.day_of_year, 3)},
          {"DATUM", join({day.substr(8), ".", day.substr(5, 2), ".", day.substr(0, 4)})},
          {"DAY", std::string(Text("MONTUEWEDTHUFRISATSUN").substr(3 * weekday, 3))},
          {"JOB-CLASS", {task.self.job_class}},
          {"JOB-MODE", task.dialog ? "DIALOG" : "BATCH"},
          {"JOBNAME", std::string(task.self.name.padded())},
          {"PROGNAME", task.program ? task.program->title : ""},
          {"TIME", join({decimal(now.hour, 2), ":", decimal(now.minute, 2), ":", decimal(now.second, 2)})},
          {"TSN", task.tsn},
          {"USERID", padded(task.user, 8)}};
}

Result<Pattern> variable_pattern(const Task& task, Text text) {
  if (const auto found = task.variable_links.find(std::string(text)); found != task.variable_links.end())
    return Pattern{{std::string(found->second.owner.view()), std::string(found->second.name.view())}};
  if (text.starts_with(special_user)) return wrong(text, "A SPECIAL JOB VARIABLE CAN ONLY BE READ");
  if (text.find('(') != text.npos) return wrong(text, "THE NAME OF A JOB VARIABLE HAS NO PARENTHESES");
  return parse_pattern(text, task.user, join({temporary_variables, task.tsn, "."}));
}

std::string title_of(const VariableName& id) {
  return Path{std::string(id.owner.view()), std::string(id.name.view())}.title();
}
bool is_temporary(Text name) { return name.starts_with(temporary_variables); }

Result<std::vector<Variable>> variables_fitting(const Task& task, Text text) {
  auto pattern = variable_pattern(task, text);
  if (!pattern) return pattern.error();
  auto variables = list_variables(pattern->user);
  std::erase_if(variables, [&](const Variable& variable) {
    const auto name = variable.id.name.view();
    return !pattern->fits(name) || (is_temporary(name) && !is_temporary(pattern->name));
  });
  if (variables.empty()) return refuse({"JOB VARIABLE ", pattern->title(), " IS NOT CATALOGED"});
  return variables;
}

Result<> change(const Task& task, const VariableChange& wanted, const std::vector<std::string>& passwords = {}) {
  TRY(change_variable(wanted, offered_passwords(task, passwords)));
  return Done{};
}

Result<> define_if_new(const Task& task, const VariableName& id) {
  auto defined = change(task, {Action::Define, id});
  if (defined || defined.failed_with(Cause::Exists)) return Done{};
  const auto is_it = [&](const Variable& variable) { return variable.id == id; };
  return std::ranges::any_of(list_variables(id.owner.view()), is_it) ? Done{} : defined;
}

Result<> catalog_variable(Task& task, const Operands& operands) {
  auto id = variable_name(task, operands.text("jvname1"));
  if (!id) return id.error();
  const bool updates = operands.is("STATE", "UPDATE");
  VariableChange wanted{updates ? Action::Alter : Action::Define, *id};
  Variable old{};
  for (const auto& variable : list_variables(id->owner.view())) {
    if (updates && variable.id == *id) old = variable;
  }
  if (operands.has("jvname2")) {
    auto other = variable_name(task, operands.text("jvname2"));
    if (!other) return other.error();
    if (!updates || other->owner != id->owner) return wrong("JVNAME2", "IT NEEDS STATE=UPDATE, AND HAS NO USER ID");
    wanted.new_name = other->name;
  }
  if (operands.is("MONJV", "NO") && old.job != 0)
    return refuse({"THE JOB THAT ", title_of(*id), " MONITORS STILL EXISTS"});
  auto& terms = wanted.terms = old.terms;
  terms.shared = operands.says("SHARE", "YES", terms.shared);
  terms.read_only = operands.says("ACCESS", "READ", terms.read_only);
  if (operands.is("BASIC-ACL", "NONE")) {
    terms.only_owner_writes = false;
  } else if (operands.has("BASIC-ACL")) {
    auto list = parse_access_list(operands.text("BASIC-ACL"), AccessList::standard);
    if (!list) return list.error();
    terms = {list->others() != Right::None, !list->owner_writes(), list->others() != Right::Update, terms.expires};
  }
  if (!updates) task.warn_of_idle(operands, "RETPD", "WITH STATE=NEW");
  if (operands.has("RETPD") && updates) terms.expires = retained_until(operands.number("RETPD"));
  wanted.sets_read_password = operands.has("RDPASS");
  wanted.sets_write_password = operands.has("WRPASS");
  wanted.read_password = Text(password_of(operands.text("RDPASS")).value_or(""));
  wanted.write_password = Text(password_of(operands.text("WRPASS")).value_or(""));
  const bool guarded = (wanted.sets_read_password ? !wanted.read_password.empty() : old.has_read_password) ||
                       (wanted.sets_write_password ? !wanted.write_password.empty() : old.has_write_password);
  if (is_temporary((wanted.new_name.empty() ? id->name : wanted.new_name).view()) &&
      (guarded || terms.shared || terms.read_only || terms.expires))
    return refuse({"A TEMPORARY JOB VARIABLE HAS ONLY THE DEFAULT PROTECTION"});
  return change(task, wanted);
}

Result<> declare_variable(Task& task, const Operands& operands) {
  constexpr std::size_t most_links = 1000;
  const auto& link = operands.text("LINK");
  if (!link.empty() && (!link.starts_with('*') || link.size() > 8 || !is_file_name(link.substr(1))))
    return wrong("LINK", "IT TAKES * AND UP TO 7 CHARACTERS");
  auto id = variable_name(task, operands.text("jvname"));
  if (!id) return id.error();
  if (task.variable_links.size() >= most_links && !task.variable_links.contains(link))
    return refuse({"THE JV LINK TABLE IS FULL"});
  TRY(define_if_new(task, *id));
  if (!link.empty()) task.variable_links[link] = *id;
  return Done{};
}

Result<std::string> needed_value(Task& task, Text text, const std::vector<std::string>& passwords) {
  const auto table = task.passwords;
  for (const auto& password : passwords) task.passwords.push_back(*password_of(password));
  auto value = value_of(task, text);
  task.passwords = table;
  if (value && value->empty() && !constant_of(text)) return refuse({"JOB VARIABLE ", text, " HAS NO VALUE THERE"});
  return value;
}

Result<VariableChange> setting(const Task& task, const Part& part, Text value) {
  auto id = variable_name(task, part.name);
  if (!id) return id.error();
  if (value.size() > longest_variable) return wrong("VALUE", "IT HAS AT MOST 256 BYTES");
  VariableChange wanted{Action::Set, *id};
  wanted.offset = static_cast<std::uint16_t>(part.start - 1);
  wanted.length = static_cast<std::uint16_t>(part.length);
  wanted.value_length = static_cast<std::uint16_t>(value.copy(wanted.value, longest_variable - wanted.offset));
  return wanted;
}

Result<> set_variable(Task& task, const Operands& operands) {
  auto part = part_of(operands.text("jvid"));
  if (!part) return part.error();
  auto value = needed_value(task, operands.text("value"), operands.list("PASS"));
  if (!value) return value.error();
  auto wanted = setting(task, *part, *value);
  return wanted ? change(task, *wanted, operands.list("PASS")) : wanted.error();
}

Result<> get_variable(Task& task, const Operands& operands) {
  if (operands.has("CHAR") && operands.has("HEX")) return wrong("CHAR OR HEX", "GIVE ONE OF THEM");
  if (constant_of(operands.text("jvid"))) return wrong("JVID", "IT IS THE NAME OF A JOB VARIABLE");
  auto value = needed_value(task, operands.text("jvid"), operands.list("PASS"));
  if (!value) return value.error();
  task.show("%" + (operands.has("HEX") ? hexadecimal_text(*value) : printable(*value)));
  return Done{};
}

Result<Part> identified_part(const Operands& operands) {
  const auto whole = operands.whole("JV-IDENTIFICATION");
  if (!whole.ends_with(')')) return Part{std::string(whole)};
  auto inner =
      parse_operands(".JV-NAME=? .POSITION=#1-256 .LENGTH=#1-256 LINK-NAME=?", operands.inner("JV-IDENTIFICATION"));
  if (!inner) return inner.error();
  return part_of(join({"(", inner->text("JV-NAME"), inner->text("LINK-NAME"), ",", inner->text("POSITION"), ",",
                       inner->text("LENGTH"), ")"}));
}

Result<> modify_conditionally(Task& task, const Operands& operands) {
  TRY(check_label(operands.text("LABEL")));
  auto part = identified_part(operands);
  if (!part) return part.error();
  auto expected = constant_of(operands.text("IF-VALUE"));
  if (!expected || expected->empty() || expected->size() > longest_variable)
    return wrong("IF-VALUE", "IT TAKES C'...' OR X'...'");
  auto value = needed_value(task, operands.text("SET-VALUE"), operands.list("PASSWORD"));
  if (!value) return value.error();
  if (part->length != 0) expected->resize(part->length, ' ');
  auto wanted = setting(task, *part, *value);
  if (!wanted) return wanted.error();
  wanted->expected_length = static_cast<std::uint16_t>(expected->copy(wanted->expected, longest_variable));
  auto changed = change_variable(*wanted, offered_passwords(task, operands.list("PASSWORD")));
  if (!changed) return changed.error();
  return *changed ? branch(task, operands.text("LABEL")) : Done{};
}

Result<> show_variables(Task& task, const Operands& operands) {
  if (operands.text("pathname").starts_with(special_user)) {
    const Pattern pattern{{{}, operands.text("pathname").substr(special_user.size())}};
    for (const auto& [name, value] : special_variables(task)) {
      if (pattern.fits(name)) task.show(join({decimal(value.size(), 7), " ", special_user, name}));
    }
    return Done{};
  }
  auto variables = variables_fitting(task, operands.text("pathname"));
  if (!variables) return variables.error();
  std::uint32_t bytes = 0;
  for (const auto& variable : *variables) {
    bytes += variable.length;
    task.show(join({decimal(variable.length, 7), " ", title_of(variable.id)}));
    const auto& terms = variable.terms;
    if (operands.has("ALL")) {
      show_fields(task, {"SHARE", terms.shared ? "YES" : "NO", "ACCESS", terms.read_only ? "READ" : "WRITE"});
      show_fields(task, {"CRDATE", day_text(variable.created), "EXDATE",
                         day_text(terms.expires ? terms.expires : variable.created)});
      show_fields(task, {"RDPASS", variable.has_read_password ? "YES" : "NONE", "WRPASS",
                         variable.has_write_password ? "YES" : "NONE"});
    }
    if (variable.job != 0) task.show(" JV-TYPE IS MONJV");
  }
  task.show(join({"SUM    ", decimal(variables->size(), 5), " JV'S; JV-VALUE = ", decimal(bytes, 8), " BYTES"}));
  return Done{};
}

Result<> erase_variable(Task& task, const Variable& variable, const Operands& operands) {
  VariableChange wanted{operands.is("DATA", "YES") ? Action::Set : Action::Erase, variable.id};
  wanted.value_length = variable.length;
  wanted.ignores_read_only = operands.is("IGNORE", "ACCESS");
  wanted.ignores_expiry = operands.is("IGNORE", "EXDATE");
  TRY(change(task, wanted, operands.list("PASSWORD")));
  if (operands.is("LIST", "YES")) task.show(join({"% JOB VARIABLE '", title_of(variable.id), "' ERASED"}));
  return Done{};
}

Result<> erase_variables(Task& task, const Operands& operands) {
  auto variables = variables_fitting(task, operands.text("pathname"));
  if (!variables) return variables.error();
  if (variables->front().id.owner.view() != task.user) return refuse({"ONLY YOUR OWN JOB VARIABLES CAN BE ERASED"});
  auto check = checking(task, operands.text("CHECK"));
  if (variables->size() == 1 && check != "SINGLE") check = "NO";
  Result<> outcome = Done{};
  for (std::size_t index = 0; index < variables->size();) {
    const auto& variable = (*variables)[index];
    if (check != "NO") {
      const auto question = check == "SINGLE" ? fail(Message::AskEraseVariable, {title_of(variable.id)})
                            : check == "PVS"  ? fail(Message::AskEraseInPubset, {catalog_id})
                                              : fail(Message::AskEraseVariables, {"$" + task.user});
      const auto reply = ask_to_erase(task, question, "answer CHECK=STD|NO|MULTIPLE|PVS|SINGLE");
      if (reply.has("CHECK") && checking(task, reply.text("CHECK")) != check) {
        check = checking(task, reply.text("CHECK"));
        continue;
      }
      if (!abbreviates(reply.text("answer"), "YES")) {
        task.say(Message::VariableKept);
        if (check != "SINGLE" || abbreviates(reply.text("answer"), "TERMINATE")) break;
        ++index;
        continue;
      }
      if (check != "SINGLE") check = "NO";
    }
    if (auto erased = erase_variable(task, variable, operands); !erased) {
      task.report(erased.error());
      outcome = failed();
    }
    ++index;
  }
  return outcome;
}

Result<> show_links(Task& task, const Operands& operands) {
  auto pattern = variable_pattern(task, operands.is("JV-NAME", "*ALL") ? "" : operands.text("JV-NAME"));
  if (!pattern) return pattern.error();
  bool any = false;
  for (const auto& [link, id] : task.variable_links) {
    if (!operands.says("LINK-NAME", link, true) ||
        (!pattern->name.empty() && (pattern->user != id.owner.view() || !pattern->fits(id.name.view()))))
      continue;
    if (!std::exchange(any, true)) task.show("LINK-NAME  JV-NAME");
    task.show(padded(link, 11) + title_of(id));
  }
  return any ? Result<>(Done{}) : refuse({"THE JV LINK TABLE HAS NO SUCH ENTRY"});
}

constexpr Command commands[] = {
    {"CATJV",
     "+jvname1 jvname2 STATE=NEW|UPDATE ACCESS=WRITE|READ SHARE=NO|YES RETPD=#0-32767 RDPASS=! WRPASS=! "
     "MONJV=UNCHANGED|NO BASIC-ACL=NONE|?",
     catalog_variable},
    {"DCLJV", "+jvname LINK=?", declare_variable},
    {"ERAJV",
     "+pathname CHECK=STD|NO|MULTIPLE|PVS|SINGLE DATA=NO|YES IGNORE=(NONE|ACCESS|EXDATE) PASSWORD=(!) LIST=NO|YES",
     erase_variables},
    {"GETJV", "+jvid CHAR HEX PASS=!", get_variable},
    {"MODIFY-JV-CONDITIONALLY", "+.JV-IDENTIFICATION=? +.IF-VALUE=? +.SET-VALUE=? +.LABEL=? PASSWORD=!",
     modify_conditionally, Command::not_at_terminal},
    {"SETJV", "+jvid +value PASS=!", set_variable},
    {"SHOW-JV-LINK", ".JV-NAME=*ALL|? LINK-NAME=?", show_links},
    {"STAJV", "pathname ALL", show_variables}};

}  // namespace

Commands variable_commands() { return commands; }

Result<VariableName> variable_name(const Task& task, Text text) {
  auto pattern = variable_pattern(task, text);
  if (!pattern) return pattern.error();
  if (!pattern->is_single())
    return wrong(text, text.starts_with('*') ? "NO SUCH JV LINK NAME" : "THE NAME MUST BE FULLY QUALIFIED");
  return VariableName{Text(pattern->user), Text(pattern->name)};
}

std::string offered_passwords(const Task& task, const std::vector<std::string>& constants) {
  std::string all;
  for (const auto& constant : constants) all += padded(password_of(constant).value_or(""), 8);
  for (const auto& password : task.passwords) all += padded(password, 8);
  return all;
}

Result<std::string> value_of(Task& task, Text text, std::uint32_t* changes) {
  if (auto constant = constant_of(text)) return *constant;
  if (text.find('\'') != text.npos) return wrong("VALUE", "A CONSTANT IS C'TEXT' OR X'DIGITS'");
  auto part = part_of(text);
  if (!part) return part.error();
  std::string value;
  if (part->name.starts_with(special_user) && !changes) {
    const auto specials = special_variables(task);
    const auto found = specials.find(part->name.substr(special_user.size()));
    if (found == specials.end()) return refuse({"THERE IS NO SPECIAL JOB VARIABLE ", part->name});
    value = found->second;
  } else {
    auto id = variable_name(task, part->name);
    auto variable = id ? read_variable(*id, offered_passwords(task)) : id.error();
    if (!variable) return variable.error();
    value = variable->value();
    if (changes) *changes += variable->changes;
  }
  return value.substr(std::min<std::size_t>(part->start - 1, value.size()),
                      part->length == 0 ? value.npos : part->length);
}

Result<> show_state(Task& task, const VariableName& id, Text state) {
  TRY(define_if_new(task, id));
  VariableChange wanted{Action::Set, id};
  wanted.length = monitoring_area;
  wanted.value_length = static_cast<std::uint16_t>(state.copy(wanted.value, monitoring_area));
  return change(task, wanted);
}

}  // namespace os::bs2000
