// Task management, the choice of SYSIN's device and character set, and the user profile.
#include "os/services/jobs.h"
#include "os/services/users.h"
#include "os/tss/task.h"

namespace os::tss {
namespace {

constexpr std::size_t longest_value = 244, most_entries = 1000;

Result<> logon(Task& task, const Operands& operands) {
  const auto user = split(operands.text)[0];
  const auto session = session_info();
  if (task.streams.conversational || (!user.empty() && user != session.user.view()))
    task.warn(message::no_effect, {"LOGON", join({"THIS TASK IS THAT OF ", session.user.view()})});
  return Done{};
}

Result<> zlogon(Task&, const Operands&) { return Done{}; }

Result<> time(Task& task, const Operands& operands) {
  const auto minutes = operands.number("MINS", Task::usual_minutes);
  task.set_timer(minutes);
  task.say(message::done, {join({"THE TASK HAS ", decimal(minutes), " MINUTES"})});
  return Done{};
}

Result<> dispose_of(Task& task, const DataSet& data_set, std::string_view answer) {
  const auto parts = split(answer);
  if (parts[0] == "C" && parts.size() <= 2) return catalog_private(task, data_set, parts.size() == 2 ? parts[1] : "");
  if (answer != "E" && answer != "I") return invalid("DISPOSITION", answer, "IT IS I, E, C OR C,NAME");
  const auto* definition = task.data_sets.definition_of(data_set.dsname);
  if (answer == "E" && definition && !definition->on_tape()) return erase_data_set(task, data_set);
  if (!data_set.volume.empty()) task.tell(join({data_set.name, " STAYS ON VOLUME ", data_set.volume}));
  return Done{};
}

Result<> logoff(Task& task, const Operands&) {
  TRY(task.editor.close());
  std::vector<DataSet> uncataloged;
  for (const auto& definition : task.data_sets.definitions) {
    // DDVTOUT only says where VT is to write.
    if (task.streams.conversational && !find_entry(definition.data_set.dsname) && definition.ddname() != "DDVTOUT")
      uncataloged.push_back({definition.data_set.name,
                             definition.data_set.dsname,
                             {},
                             definition.data_set.ddname,
                             definition.data_set.volume});
  }
  auto for_all = uncataloged.empty() ? end_of_data() : task.prompt(message::dispose_all);
  if (for_all.failed_with(Cause::Attention)) return for_all.error();
  for (std::size_t next = 0; for_all && next < uncataloged.size();) {
    auto answer = for_all->empty() ? task.prompt(message::dispose, {uncataloged[next].name}) : for_all;
    if (answer.at_end()) break;
    TRY(answer);
    auto disposed = dispose_of(task, uncataloged[next], *answer);
    next += static_cast<bool>(disposed);
    if (disposed) continue;
    task.fail(disposed.error());
    for_all->clear();
  }
  task.end = Task::End::Logoff;
  return Done{};
}

Result<> check_job_authority() {
  if (authority().jobs) return Done{};
  return Error{Cause::NotAuthorized, "A NONCONVERSATIONAL TASK NEEDS JCL AUTHORITY"};
}

// The first line that is not blank.
Result<std::string> first_command(Task& task, const DataSet& data_set) {
  LineSet lines;
  TRY(task.data_sets.load(data_set, lines));
  for (const auto& line : lines.texts()) {
    if (!trimmed(line).empty()) return CommandText(split(upper_case(line), ';')[0]).name;
  }
  return refusal("% IS EMPTY", {data_set.title()});
}

Result<> execute(Task& task, const Operands& operands) {
  auto sysin = task.data_sets.existing(operands["DSNAME"]);
  TRY(sysin);
  if (!sysin->ddname.empty()) return refusal("% IS NOT ON PUBLIC STORAGE", {sysin->name});
  auto first = first_command(task, *sysin);
  TRY(first);
  if (*first != "LOGON") return refusal("% DOES NOT BEGIN WITH LOGON", {sysin->title()});
  return submit_task(task, {}, sysin->full_title());
}

std::string constant_for(const Value& value) {
  if (value.type == 'C') return quoted(value.bytes);
  return value.type == 'X' ? join({"X'", hexadecimal_text(value.bytes), "'"}) : number_text(value, true);
}

// The new task gets the definitions, the command symbols and the session profile. Defaults and synonyms go last, so
// that they do not change what the others mean.
Result<> back(Task& task, const Operands& operands) {
  if (!task.streams.conversational) return Done{};
  auto sysin = task.data_sets.existing(operands["DSNAME"]);
  TRY(sysin);
  auto first = first_command(task, *sysin);
  TRY(first);
  if (*first == "LOGON") return refusal("% BEGINS WITH LOGON, SO IT IS FOR EXECUTE", {sysin->title()});
  Strings commands;
  for (const auto& definition : task.data_sets.definitions) commands.push_back(redefinition(definition));
  for (const auto& [name, value] : task.symbols) commands.push_back(join({"SET ", name, "=", constant_for(value)}));
  for (const auto* verb : {"DEFAULT ", "SYNONYM "}) {
    for (const auto& [term, value] : verb[0] == 'D' ? task.dictionary.defaults : task.dictionary.synonyms)
      commands.push_back(join({verb, quoted(term), "=", quoted(value)}));
  }
  TRY(check_job_authority());
  TRY(task.editor.close());
  if (task.programs.depth() != 0) task.warn(message::note, {"THE INTERRUPTED PROGRAM DOES NOT GO WITH THE TASK"});
  task.programs.unload_all();
  for (const auto& definition : task.data_sets.definitions) (void)unallocate(definition.ddname());
  task.end = Task::End::Logoff;
  return submit_task(task, commands, sysin->full_title());
}

// There are no seven-track drives, and a disk is always mounted.
Result<> reserve(Task& task, const Operands& operands) {
  if (operands.text.empty()) return fault(message::missing, {"TA OR DA"});
  std::uint32_t drives = 0;
  for (const auto& group : split(operands.text)) {
    auto parts = sublist(group);
    const Pair count(parts.empty() ? "" : parts[0]);
    if (parts.size() > 2 || (count.key != "TA" && count.key != "DA") || count.value.empty())
      return invalid("OPERAND", group, "IT IS (TA=NUMBER,TYPE) OR (DA=NUMBER,TYPE)");
    parts.resize(2);
    TRY(Form("NUMBER#1-99").check(count.value));
    TRY(Form(count.key == "TA" ? "TYPE=7|7DC|9" : "TYPE=2311|2314|3380").check(parts[1]));
    if (count.key == "TA") drives += *parse_decimal(count.value);
  }
  if (task.streams.conversational) task.warn(message::no_effect, {"SECURE", "IT IS FOR NONCONVERSATIONAL TASKS"});
  if (task.streams.conversational || drives == 0 || authority().mount) return Done{};
  return Error{Cause::NotAuthorized, "NOT AUTHORIZED TO USE TAPES"};
}

Result<> secure(Task& task, const Operands& operands) {
  auto reserved = reserve(task, operands);
  if (reserved || task.streams.conversational) return reserved;
  task.fail(reserved.error());
  task.terminate("ITS DEVICES ARE NOT SECURED");
  return tso::already_told();
}

Result<> cancel(Task& task, const Operands& operands) {
  for (const auto& job : list_jobs()) {
    if (job.number != operands.number("BSN") || job.kind != JobKind::Job) continue;
    // Output that waits for the printer is the rest of a PRINT.
    TRY(cancel_job(job.number, job.phase != Phase::Executing));
    task.say(message::task_cancelled, {decimal(job.number, 4)});
    return Done{};
  }
  return refusal("YOU HAVE NO TASK %", {decimal(operands.number("BSN"), 4)});
}

Result<> abend(Task& task, const Operands&) {
  task.end = Task::End::Abend;
  return Done{};
}

// K and C alone keep the character set.
Result<> select_input(Task& task, const Operands&) {
  const std::string name = task.running;
  if (name[0] == 'C' && !task.streams.conversational) return Done{};
  if (name.size() > 1) task.folds = name[1] == 'B';
  if (name[0] == 'C') task.tell("THE TERMINAL HAS NO CARDS, SO INPUT STAYS WITH THE KEYBOARD");
  return Done{};
}

Result<> change_table(Table& table, const Operands& operands, bool defaults) {
  if (operands.text.empty()) return fault(message::missing, {defaults ? "OPERAND=VALUE" : "TERM=STRING"});
  auto changed = table;
  for (const auto& item : split(operands.text)) {
    const Pair pair(item);
    const auto value = unquoted(pair.value);
    if (pair.key.empty() || pair.key.size() > longest_value)
      return invalid("OPERAND", item, "IT IS NAME=VALUE, OR NAME= TO REMOVE ONE");
    if (value.size() > longest_value) return invalid("VALUE OF", pair.key, "IT HAS AT MOST 244 CHARACTERS");
    for (const auto* word : {"LIMEN=I|W|N|X|T", "BREVITY=M|S|E", "SYSINX=G|E"}) {
      if (const Form form(word); defaults && form.keyword == pair.key) TRY(form.check(value));
    }
    changed.erase(pair.key);
    if (!value.empty() && (defaults || value != pair.key)) changed[pair.key] = value;
  }
  if (changed.size() > most_entries) return refusal("THE TABLE HAS AT MOST 1000 ENTRIES", {});
  table = std::move(changed);
  return Done{};
}

Result<> set_default(Task& task, const Operands& operands) {
  return change_table(task.dictionary.defaults, operands, true);
}
Result<> synonym(Task& task, const Operands& operands) {
  return change_table(task.dictionary.synonyms, operands, false);
}

// In USERLIB(SYSPRX) a letter before each name tells what it is.
Result<> profile(Task& task, const Operands& operands) {
  Table all;
  for (const auto& [keyword, value] : task.dictionary.defaults) all["D " + keyword] = value;
  for (const auto& [term, value] : task.dictionary.synonyms) all["S " + term] = value;
  for (const auto& [name, value] : task.symbols) {
    if (operands.yes("CSW")) all["C " + name] = join({{&value.type, 1}, hexadecimal_text(value.bytes)});
  }
  TRY(task.data_sets.write_table("SYSPRX", all));
  task.say(message::done, {"THE PROFILE IS SAVED"});
  return Done{};
}

constexpr Command commands[] = {{"LOGON", "*", logon},        {"ZLOGON", "", zlogon},
                                {"TIME", "MINS#1-450", time}, {"LOGOFF", "", logoff},
                                {"BACK", "DSNAME!", back},    {"EXECUTE", "DSNAME!", execute},
                                {"SECURE", "*", secure},      {"CANCEL", "BSN!#1-99999", cancel},
                                {"ABEND", "", abend},         {"K", "", select_input},
                                {"KA", "", select_input},     {"KB", "", select_input},
                                {"C", "", select_input},      {"CA", "", select_input},
                                {"CB", "", select_input},     {"DEFAULT", "*", set_default},
                                {"SYNONYM", "*", synonym},    {"PROFILE", "CSW=N|Y", profile}};

}  // namespace

Commands task_commands() { return commands; }

void read_profile(Task& task) {
  auto table = task.data_sets.read_table("SYSPRX");
  if (!table) return task.tell(join({"YOUR PROFILE IS NOT USED: ", tso::reason_of(table.error().text)}));
  for (const auto& [key, value] : *table) {
    if (key.size() < 3 || value.empty()) continue;
    const auto name = key.substr(2);
    if (key[0] == 'D') task.dictionary.defaults[name] = value;
    if (key[0] == 'S') task.dictionary.synonyms[name] = value;
    if (key[0] != 'C') continue;
    auto bytes = debug::encoded('X', value.substr(1));
    if (const Value symbol{value[0], bytes ? *bytes : ""}; is_sound(symbol)) task.symbols[name] = symbol;
  }
}

Result<> submit_task(Task& task, const Strings& commands, std::string_view sysin) {
  constexpr std::size_t piece = 70;
  TRY(check_job_authority());
  Strings cards{join({"//", session_info().user.view(), " JOB MSGLEVEL=(0,0)"}), "// EXEC TSS,",
                "// PARM=" + quoted(sysin), "//SYSTSIN DD *"};
  for (const auto& command : commands) {
    for (std::size_t at = 0; at < command.size(); at += piece)
      cards.push_back(join({">", padded(command.substr(at, piece), piece), at + piece < command.size() ? "-" : ""}));
  }
  Allocation request;
  request.medium = Medium::Sysout;
  request.internal_reader = request.free_at_close = true;
  auto ddname = allocate(request);
  TRY(ddname);
  (void)submitted_jobs();
  tso::OpenFile reader;
  TRY(reader.open(ddname->view(), Access::Write, {}, attributes_for_type("CNTL")));
  for (const auto& card : cards) TRY(reader.write(card));
  TRY(reader.close());
  for (const auto& job : submitted_jobs()) task.say(message::accepted, {task.running, decimal(job.number, 4)});
  return Done{};
}

}  // namespace os::tss
