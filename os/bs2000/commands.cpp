// Finds and runs a command. Also HELP, and the commands whose product is absent.
#include "os/bs2000/commands.h"

namespace os::bs2000 {
namespace {

const std::vector<const Command*>& all_commands();

void show_folded(Task& task, const std::vector<std::string>& items) {
  constexpr std::size_t width = 78;
  std::string line = "%";
  for (const auto& item : items) {
    if (line.size() > 1 && line.size() + item.size() >= width) task.show(std::exchange(line, "%"));
    line += " " + item;
  }
  task.show(line);
}

std::string operand_text(Text entry) {
  const auto marks = entry.substr(0, entry.find_first_not_of("+~."));
  std::string text;
  for (const char character : entry.substr(marks.size()))
    text += character == '?' ? "value" : character == '!' ? "password" : character == '#' ? "" : Text(&character, 1);
  return marks.starts_with('+') ? text : join({"[", text, "]", marks.starts_with('~') ? "*" : ""});
}

Result<> describe_command(Task& task, const Command& command) {
  if (!command.run) return fail(Message::Absent, {command.name(), command.operands});
  std::vector<std::string> items{std::string(command.names)};
  for (const auto entry : split(command.operands, ' ')) items.push_back(operand_text(entry));
  show_folded(task, items);
  if (command.operands.find('~') != Text::npos) task.show("% * HAS NO EFFECT IN THIS SYSTEM");
  return Done{};
}

Result<> help(Task& task, const Operands& operands) {
  const auto& subject = operands.text("msgid");
  const auto& style = operands.text("INFORMATION");
  if (style.find_first_not_of("FCDM") != style.npos || style.size() > 2)
    return wrong("INFORMATION", "IT TAKES F OR C, AND D OR M");
  const bool wants_last = subject.empty() || subject == "LIST";
  const auto message = wants_last ? task.last_message : message_with_code(subject);
  if (message) {
    task.show("% " + printable(text_of(*message, style.find('C') != style.npos)));
    if (style.find('M') == style.npos) show_folded(task, words(meaning_of(*message)));
  } else if (wants_last || subject == "COMMANDS") {
    std::set<std::string> names;
    for (const auto* command : all_commands()) {
      if (command->run) names.emplace(command->name());
    }
    show_folded(task, {names.begin(), names.end()});
  } else {
    auto command = find_command(subject);
    return command ? describe_command(task, **command)
                   : wrong(subject, "NO MESSAGE HAS THAT CODE, AND NO COMMAND THAT NAME");
  }
  return Done{};
}

Result<> set_language(Task&, const Operands&) { return Done{}; }

Result<> show_language(Task& task, const Operands&) {
  task.show("SYSTEM-WIDE LANGUAGE : E");
  task.show("TASK-WIDE LANGUAGE   : E");
  task.show("MESSAGE FILES        : NONE; THE MESSAGES ARE PART OF THE MONITOR");
  return Done{};
}

constexpr Text remote_batch = "REMOTE BATCH PROCESSING", pools = "ISAM POOLS", transfer = "FILE TRANSFER (FT)",
               network = "A MULTIPROCESSOR NETWORK (MSCF)", remote_files = "REMOTE FILE ACCESS (RFA)",
               forms = "SPOOL'S PARAMETER FILE";

constexpr Command own_commands[] = {
    {"HELP", "msgid INFORMATION=? ~LANGUAGE=E|?", help, Command::no_spin_off},
    {"MODIFY-MSG-ATTRIBUTES", "~TASK-LANGUAGE=E|? ~DEFAULT-MSG-SEARCH=TASK|ALL ~LANGUAGE=E|?", set_language},
    {"SHOW-MSG-DEFAULTS", "~SCOPE=ALL|SYSTEM|TASK", show_language},
    {"ADD-ISAM-POOL-LINK", pools},
    {"APPLICATION", "DCAM", nullptr, Command::no_spin_off},
    {"AUDIT", "THE HARDWARE'S BRANCH TRACE", nullptr, Command::no_spin_off},
    {"CANCEL-FILE-TRANSFER/NCANCEL", transfer},
    {"CONNECTION", "DCAM", nullptr, Command::no_spin_off},
    {"CREATE-ISAM-POOL", pools},
    {"DELETE-ISAM-POOL", pools},
    {"MRSSTA", network, nullptr, Command::no_spin_off},
    {"MSGCONTROL", "MESSAGE FILES"},
    {"REMOVE-ISAM-POOL-LINK", pools},
    {"RESTART", "CHECKPOINTS"},
    {"RFAEND", remote_files},
    {"RFASTART", remote_files},
    {"RJOB", remote_batch},
    {"RLOGOFF", remote_batch},
    {"RLOGON", remote_batch},
    {"RMSG", remote_batch},
    {"ROUT", remote_batch},
    {"RSTART", remote_batch},
    {"RSTATUS", remote_batch},
    {"RSTOP", remote_batch},
    {"SET-SS-OPTIONS", "SUBSYSTEMS", nullptr, Command::no_spin_off},
    {"SHOW-DISK-DEFAULTS", "THE DEVICE MANAGER'S SETTINGS"},
    {"SHOW-FILE-TRANSFER/NSTATUS", transfer},
    {"SHOW-MOUNT-PARAMETER", "THE DEVICE MANAGER'S SETTINGS"},
    {"SHOW-SPOOL-CHARACTER-SETS", forms, nullptr, Command::no_spin_off},
    {"SHOW-SPOOL-DEVICES", forms, nullptr, Command::no_spin_off},
    {"SHOW-SPOOL-FORMS", forms, nullptr, Command::no_spin_off},
    {"SHOW-SPOOL-PARAMETERS", forms},
    {"STAM", network, nullptr, Command::no_spin_off},
    {"TRANSFER-FILE/NCOPY", transfer}};

const std::vector<const Command*>& all_commands() {
  static std::vector<const Command*> all;
  if (!all.empty()) return all;
  for (const auto group :
       {Commands(own_commands), catalog_commands(), copying_commands(), event_commands(), job_commands(),
        link_commands(), printing_commands(), procedure_commands(), program_commands(), selection_commands(),
        status_commands(), system_file_commands(), variable_commands(), viewing_commands()}) {
    for (const auto& command : group) all.push_back(&command);
  }
  return all;
}

Result<> run(Task& task, const Command& command, const Statement& statement) {
  if (!command.run) return fail(Message::Absent, {command.name(), command.operands});
  if ((command.manner & Command::not_at_terminal) && task.at_terminal())
    return refuse({command.name(), " IS FOR PROCEDURES AND BATCH JOBS"});
  if (command.manner & (task.dialog ? Command::only_in_batch : Command::only_in_dialog))
    return refuse({command.name(), " IS NOT ALLOWED IN ", task.dialog ? "INTERACTIVE" : "BATCH", " MODE"});
  auto operands =
      command.manner & Command::takes_text
          ? Operands()
          : parse_operands(command.operands, normalized(statement.operands), command.manner & Command::takes_condition);
  if (!operands) return operands.error();
  operands->label = statement.label;
  operands->raw = statement.operands;
  task.publish(command.name());
  TRY(command.run(task, *operands));
  task.warn_of_idle(*operands);
  return Done{};
}

}  // namespace

Result<const Command*> find_command(Text name) {
  constexpr std::size_t most_remembered = 200;
  static std::vector<Text> names;
  static std::map<std::string, const Command*, std::less<>> remembered;
  if (const auto found = remembered.find(name); found != remembered.end()) return found->second;
  if (names.empty()) {
    for (const auto* command : all_commands()) names.push_back(command->names);
  }
  auto index = choose(name, names);
  if (index && remembered.size() < most_remembered) remembered.emplace(name, all_commands()[*index]);
  if (index) return all_commands()[*index];
  return fail(Message::UnknownCommand, {name.substr(0, name.find_first_of("'=")).substr(0, 30), index.error().text});
}

Text command_name(Text line) {
  auto command = line.starts_with('/') ? find_command(Statement(line).name) : failed();
  return command ? (*command)->name() : "";
}

bool run_command(Task& task, Text line) {
  const Statement statement(line);
  if (statement.name.empty() && normalized(statement.operands).empty()) return false;
  auto command = find_command(statement.name);
  auto outcome = statement.label.empty() ? Done{} : check_label("." + statement.label);
  task.code = 0;
  ++task.commands_run;
  if (outcome) outcome = command ? run(task, **command, statement) : command.error();
  if (!task.passwords.empty()) withdraw_passwords();
  if (outcome) return false;
  task.report(outcome.error());
  if (task.code == 0) task.code = failure;
  const bool is_missing_job = code_of(outcome.error()) == code_of(fail(Message::NoSuchTsn));
  return !outcome.failed_with(Cause::Attention) && !is_missing_job &&
         !(command && ((*command)->manner & Command::no_spin_off));
}

}  // namespace os::bs2000
