// EXECUTE and the commands around it. The nucleus relays a program's system files to the monitor.
#include <algorithm>

#include "os/bs2000/commands.h"
#include "os/services/control.h"

namespace os::bs2000 {
namespace {

using Kind = RelayEvent::Kind;

constexpr std::uint32_t quiet_loading = 1 << 4, highest_good_code = 4;
constexpr std::size_t longest_interruption = 64, most_link_statements = 1000;
constexpr Text relayed_names = "SYSIN SYSDTA SYSIPT SYSPRINT SYSLOUT SYSTERM SYSOUT SYSPUNCH";

bool is_allocated(Text ddname) { return allocation_of(ddname).has_value(); }

// Finds the program, and gives it the files that it needs beyond the task file table.
class Launch {
 public:
  Launch(Task& task, const Operands& operands)
      : task_(task),
        operands_(operands),
        options_(task.compiler_options),
        parm_(constant_of(operands.text("PARM")).value_or("")) {}

  Result<> find() {
    const Text text = operands_.text("program");
    if (operands_.has("PARM") && !constant_of(operands_.text("PARM")))
      return wrong("PARM", "IT TAKES A TEXT IN APOSTROPHES");
    if (operands_.has("LIBRARY") && operands_.has("ELEMENT") && text.empty())
      return find_in_file(join({operands_.text("LIBRARY"), "(", operands_.text("ELEMENT"), ")"}));
    if (text.empty() || operands_.has("LIBRARY") || operands_.has("ELEMENT"))
      return wrong("PROGRAM", "NAME A FILE, OR LIBRARY AND ELEMENT");
    is_module_ = text == "*" || is_enclosed(text);
    if (text == "*") return load_objects("*", {});
    if (is_module_) return find_module(list_of(text));
    const auto system_name = text.substr(text.starts_with("$TSOS.") ? 6 : text.starts_with("$.") ? 2 : 1);
    if (!text.starts_with('$') || system_name.find('.') != text.npos) return find_in_file(text);
    library_ = Path{"SYS1", "LINKLIB"};
    name_ = system_name;
    member_ = name_ == "ASSEMB" ? "IFOX00" : name_ == "TSOSLNK" ? "IEWL" : name_;
    return is_simple_name(member_) && find_member(library_.dsname(), member_) ? Result<>(Done{}) : not_cataloged();
  }

  Result<> start() {
    TRY(bind_links(task_));
    const bool of_system = library_.user == "SYS1" && library_.name == "LINKLIB";
    if (!of_system) TRY(add("", library_, Status::Shared));
    const std::string ddname(of_system ? link_library : program_.ddnames.back().view());
    if (!of_system && !is_allocated("STEPLIB")) TRY(add("STEPLIB", library_, Status::Shared));
    if (of_system && member_ == "LOADER" && name_ != member_) {
      TRY(prepare_loader());
    } else {
      task_.warn_of_idle(operands_, "MAP UNRES", "FOR A LINKED PROGRAM");
    }
    const bool assembles = member_ == "IFOX00" && name_ == "ASSEMB";
    if (assembles) {
      announce();
      TRY(read_assembler_options());
    }
    TRY(start_controlled(ddname, member_, assembles ? assembler_options() : parm_, false));
    if (auto started = start_relay(operands_.number("TIME")); !started) {
      (void)end_controlled();
      return started;
    }
    program_.title = is_module_ ? name_ : of_system ? Path{"TSOS", name_}.title() : library_.title();
    task_.program = std::move(program_);
    if (!assembles) announce();
    if (!of_system) return Done{};
    program_ = std::move(*task_.program);
    auto prepared = name_ == "ASSEMB" ? prepare_assembler() : name_ == "TSOSLNK" ? prepare_linker() : Done{};
    task_.program = std::move(program_);
    return prepared;
  }

 private:
  void announce() {
    if (task_.job_switches & quiet_loading) return;
    if (is_module_) return task_.say(Message::ModuleLoaded, {name_});
    auto entry = find_entry(library_.dsname());
    task_.say(Message::ProgramLoaded, {name_, " ", day_text(entry ? entry->created : Date{}).substr(2)});
  }

  Result<> add(Text ddname, const Path& path, Status status) {
    if (status == Status::Shared) TRY(unlock(task_, path, Right::Read));
    Allocation request;
    request.ddname = ddname;
    request.concatenate = !ddname.empty() && is_allocated(ddname);
    Ddname added;
    TRY(added.take(path, status, request));
    program_.ddnames.push_back(std::move(added));
    return Done{};
  }

  Result<> add_object_file(Text ddname, Status status) {
    if (task_.object_file.view().empty()) {
      if (status != Status::Modify) return refuse({"THE * FILE IS EMPTY"});
      Allocation request;
      request.attributes = card_attributes;
      TRY(task_.object_file.take(request));
    }
    Allocation request;
    request.ddname = ddname;
    request.dsname = allocation_of(task_.object_file.view())->dsname;
    request.status = status;
    return program_.ddnames.emplace_back().take(request);
  }

  std::vector<Path> task_libraries() const {
    std::vector<Path> libraries;
    if (const auto* assigned = task_.assignment("TASKLIB")) libraries.push_back(assigned->path);
    if (const Path own{task_.user, "TASKLIB"}; !task_.user.empty() && look_up(own)) libraries.push_back(own);
    return libraries;
  }

  Result<> load_objects(Text name, const Path& path) {
    name_ = name;
    objects_ = path;
    library_ = Path{"SYS1", "LINKLIB"};
    member_ = "LOADER";
    parm_ = join({operands_.has("MAP") && !operands_.is("MAP", "NO") ? "MAP,PRINT" : "NOPRINT,TERM",
                  operands_.is("UNRES", "ABORT") ? "" : ",LET", "/", parm_});
    return Done{};
  }

  Result<> prepare_loader() {
    (void)unallocate("SYSLIN");
    TRY(objects_.name.empty() ? add_object_file("SYSLIN", Status::Shared) : add("SYSLIN", objects_, Status::Shared));
    if (is_allocated("SYSLIB")) return Done{};
    if (!objects_.member.empty()) TRY(add("SYSLIB", objects_.group(), Status::Shared));
    for (const auto& library : task_libraries()) TRY(add("SYSLIB", library, Status::Shared));
    return Done{};
  }

  Result<> take_member(const FileInfo& library, const std::string& member) {
    TRY(find_member(library.path.dsname(), member));
    if (!library.label.attributes.is(recfm::undefined))
      return load_objects(member, {library.path.user, library.path.name, member});
    library_ = library.path.group();
    name_ = member_ = member;
    return Done{};
  }

  Result<> find_module(const std::vector<std::string>& items) {
    if (items.empty() || items.size() > 2 || !is_simple_name(items[0]))
      return wrong("PROGRAM", "IT TAKES (MODULE) OR (MODULE,LIBRARY)");
    if (items.size() == 2 && items[1] == "*") return load_objects(items[0], {});
    auto libraries = task_libraries();
    if (items.size() == 2) {
      auto named = path_of(task_, items[1]);
      TRY(named ? unlock(task_, *named, Right::Read) : named.error());
      libraries.insert(libraries.begin(), *named);
    }
    libraries.push_back({"SYS1", "LINKLIB"});
    for (const auto& path : libraries) {
      if (auto library = look_up(path); library && take_member(*library, items[0])) return Done{};
    }
    return refuse({"MODULE ", items[0], " IS NOT FOUND"});
  }

  // A library stands for its one program, or for the one that has its last subname or the name TEMPNAME.
  Result<> find_in_file(Text text) {
    auto path = path_of(task_, text, true);
    TRY(path ? unlock(task_, *path, Right::Read) : path.error());
    auto file = look_up(*path);
    if (!file) return file.error();
    const auto last_subname = path->name.substr(path->name.rfind('.') + 1);
    if (!file->is_library())
      return file->opened ? load_objects(last_subname, *path) : refuse({path->title(), " IS EMPTY"});
    if (!path->member.empty()) return take_member(*file, path->member);
    auto members = list_members(path->dsname());
    if (!members) return members.error();
    std::erase_if(*members, [](const MemberEntry& member) { return member.alias; });
    if (members->size() == 1) return take_member(*file, std::string(members->front().name.view()));
    if ((is_simple_name(last_subname) && take_member(*file, last_subname)) || take_member(*file, "TEMPNAME"))
      return Done{};
    return refuse({path->title(), " HAS SEVERAL PROGRAMS OR NONE, SO NAME A MEMBER"});
  }

  bool option(const std::string& name, bool otherwise) const {
    const auto found = options_.find(name);
    return found == options_.end() ? otherwise : found->second == "YES";
  }

  Result<> take_assembler_options(Text text) {
    auto given = parse_operands("SOURCE=? LIST NOLIST XREF NOXREF ISD NOISD ALTLIB ~ERRFIL ~SAVLST ~MODULE=?", text);
    if (!given) return given.error();
    for (const auto& [word, name] :
         {std::pair{"LIST", "ASMLST"}, {"XREF", "XREF"}, {"ISD", "SYMDIC"}, {"ALTLIB", "ALTLIB"}}) {
      if (given->has(word) || given->has(join({"NO", word}))) options_[name] = given->has(word) ? "YES" : "NO";
    }
    if (given->has("SOURCE")) {
      auto path = path_of(task_, given->text("SOURCE"), true);
      TRY(path ? look_up(*path) : path.error());
      TRY(add("SYSIN", *path, Status::Shared));
    }
    task_.warn_of_idle(*given);
    return Done{};
  }

  // SYSDTA may start with *COMOPT statements, up to *END.
  Result<> read_assembler_options() {
    if (is_allocated("SYSIN")) return Done{};
    for (bool any = false;; any = true) {
      auto line = task_.next_data();
      if ((program_.input_ended = line.at_end())) return Done{};
      if (!line) return line.error();
      const auto text = normalized(*line);
      if (any && (text == "*END" || text == "*END HALT" || text == "*HALT")) return Done{};
      if (!text.starts_with("*COMOPT ")) {
        if (is_allocated("SYSIN")) return refuse({"AFTER *COMOPT SOURCE=, ONLY *COMOPT OR *END MAY FOLLOW"});
        program_.first_record = *line;
        return Done{};
      }
      TRY(take_assembler_options(Text(text).substr(text.find(' '))));
    }
  }

  std::string assembler_options() const {
    return join({"TERM", option("ASMLST", option("LIST", true)) ? "" : ",NOLIST",
                 option("XREF", false) ? ",XREF(FULL)" : ",NOXREF", option("CARD", false) ? "" : ",NODECK",
                 option("DISC", true) ? ",OBJ" : "", option("SYMDIC", false) ? ",TEST" : "", parm_.empty() ? "" : ",",
                 parm_});
  }

  Result<> prepare_assembler() {
    if (!is_allocated("SYSGO")) TRY(add_object_file("SYSGO", Status::Modify));
    if (is_allocated("SYSLIB")) return Done{};
    const auto other = std::ranges::find(task_.links, "ALTLIB", &Link::name);
    if (option("ALTLIB", false) && other != task_.links.end() && other->path)
      TRY(add("SYSLIB", *other->path, Status::Shared));
    return add("SYSLIB", {"SYS1", "MACLIB"}, Status::Shared);
  }

  // INCLUDE *, INCLUDE modules,library or INCLUDE ,file
  Result<> include(Text text) {
    auto items = items_of(text);
    items.resize(2);
    const auto ddname = "INCL" + decimal(program_.link_statements.size());
    if (items[0] == "*" || items[1] == "*") {
      TRY(add_object_file(ddname, Status::Shared));
      items[0].clear();
    } else {
      auto library = items[1].empty() && !task_libraries().empty() ? task_libraries()[0] : path_of(task_, items[1]);
      TRY(library ? add(ddname, *library, Status::Shared) : library.error());
    }
    if (items[0].empty()) program_.link_statements.push_back(" INCLUDE " + ddname);
    for (const auto& module : list_of(items[0]))
      program_.link_statements.push_back(join({" INCLUDE ", ddname, "(", module, ")"}));
    return Done{};
  }

  Result<> name_program(Text text) {
    auto operands =
        parse_operands("+name FILENAM=? ~IDA=NO|YES ~SYMTEST=? ~VERSION=? ~MAP=? ~LET=? ~LIST=? ~SYSLST=?", text);
    if (!operands) return operands.error();
    auto path = path_of(task_, operands->text(operands->has("FILENAM") ? "FILENAM" : "name"));
    if (!path) return path.error();
    Allocation model;
    model.directory_blocks = 5;
    TRY(file_to_write(task_, *path, model));
    const auto last_subname = operands->text("name").substr(operands->text("name").rfind('.') + 1);
    linked_name_ = is_simple_name(last_subname) ? last_subname : "TEMPNAME";
    task_.warn_of_idle(*operands);
    return add("SYSLMOD", *path, Status::Old);
  }

  Result<> take_link_statement(Text verb, Text operands) {
    if (abbreviates(verb, "PROGRAM") && linked_name_.empty()) return name_program(operands);
    if (abbreviates(verb, "INCLUDE")) return include(operands);
    if (verb == "ENTRY") {
      program_.link_statements.push_back(join({" ENTRY ", operands}));
      return Done{};
    }
    auto library = abbreviates(verb, "RESOLVE")
                       ? path_of(task_, trimmed(operands.substr(operands.rfind(',') + 1)))
                       : refuse({"TSOSLNK TAKES ONE PROGRAM, AND INCLUDE, RESOLVE, ENTRY AND END"});
    return library ? add("SYSLIB", *library, Status::Shared) : library.error();
  }

  // Its statements become those of the linkage editor.
  Result<> prepare_linker() {
    auto& statements = program_.link_statements;
    for (auto line = task_.next_data(); !line.at_end(); line = task_.next_data()) {
      if (!line) return line.error();
      const auto text = normalized(*line);
      const auto verb = text.substr(0, text.find_first_of(" *"));
      if (verb == "END" || verb == "BIND") break;
      if (statements.size() > most_link_statements) return refuse({"TSOSLNK HAS OVER 1000 STATEMENTS"});
      if (!verb.empty()) TRY(take_link_statement(verb, trimmed(Text(text).substr(verb.size()))));
    }
    if (linked_name_.empty()) return refuse({"TSOSLNK NEEDS A PROGRAM STATEMENT"});
    statements.push_back(join({" NAME ", linked_name_, "(R)"}));
    std::ranges::reverse(statements);
    Allocation request;
    request.ddname = Text("SYSLIN");
    request.medium = Medium::Terminal;
    request.unit = relay_unit;
    request.attributes = card_attributes;
    return program_.ddnames.emplace_back().take(request);
  }

  Task& task_;
  const Operands& operands_;
  std::map<std::string, std::string> options_;
  LoadedProgram program_;
  Path library_, objects_;
  std::string name_, member_, parm_, linked_name_;
  bool is_module_ = false;
};

Result<> relay_system_files(Task& task) {
  auto names = words(relayed_names);
  for (const auto& [name, file] : task.level().files) {
    if (name.starts_with("SYSLST") && name != "SYSLST") names.push_back(name);
  }
  const auto taken = allocations();
  for (const auto& name : names) {
    if (std::ranges::count(taken, Name<8>(name), &Allocation::ddname) != 0) continue;
    Allocation request;
    request.ddname = Text(name);
    request.medium = Medium::Terminal;
    request.unit = relay_unit;
    if (const auto link = std::ranges::find(task.links, name, &Link::name); link != task.links.end())
      request.attributes = link->request.attributes;
    TRY(task.program->ddnames.emplace_back().take(request));
  }
  return Done{};
}

void forget_program(Task& task, Text state) {
  const auto monitor = task.program->monitor;
  task.program.reset();
  unbind_links(task);
  if (auto shown = monitor ? show_state(task, *monitor, state) : Done{}; !shown) task.report(shown.error());
  task.publish({});
}

Result<> conclude(Task& task, const Relayed& end) {
  const Completion completion{end.ending, end.code, end.text};
  const bool good = end.ending == Completion::Kind::Returned && end.code <= highest_good_code;
  forget_program(task, good ? "$T" : "$A");
  if (completion.abended()) {
    task.program_abend = completion;
    return fail(Message::ProgramFailed, {trimmed(join({"ABEND ", completion.abend_code(), " ", end.text}))});
  }
  task.code = end.code;
  task.highest_program_code = std::max(task.highest_program_code, end.code);
  return good ? Result<>(Done{}) : fail(Message::ProgramFailed, {"RETURN CODE " + decimal(end.code)});
}

Result<std::string> input_for(Task& task, Text ddname) {
  auto& program = *task.program;
  if (ddname == "SYSLIN" && !program.link_statements.empty()) {
    auto statement = std::move(program.link_statements.back());
    program.link_statements.pop_back();
    return statement;
  }
  if (ddname == "SYSIPT") return task.next_data("SYSIPT");
  if ((ddname != "SYSIN" && ddname != "SYSDTA") || program.input_ended) return end_of_data();
  if (program.first_record) return *std::exchange(program.first_record, {});
  auto record = task.next_data();
  program.input_ended = record.at_end();
  return record;
}

Result<> take_output(Task& task, const std::string& ddname, Text record) {
  const auto text = ddname == "SYSPUNCH" ? record.substr(1) : without_trailing_blanks(record.substr(1));
  if (ddname != "SYSTERM" && ddname != "SYSOUT")
    return task.write_listing(ddname == "SYSPUNCH"           ? "SYSOPT"
                              : ddname.starts_with("SYSLST") ? ddname
                                                             : "SYSLST",
                              record[0], text);
  task.write_sysout(text);
  return Done{};
}

// It stays loaded. An attention in a procedure then leads to escape mode.
Result<> pause(Task& task) {
  if (!attention_pending && task.program->waiting.kind == Kind::Read) return Done{};
  take_attention();
  if (!task.level().uninterruptible) {
    enter_escape_mode(task, true);
  } else {
    attention_pending = true;
  }
  return Done{};
}

template <bool Starts>
Result<> load(Task& task, const Operands& operands) {
  auto monitor = operands.has("MONJV") ? variable_name(task, operands.text("MONJV")) : VariableName{};
  if (!monitor) return monitor.error();
  Launch launch(task, operands);
  TRY(launch.find());
  unload_program(task);
  if (auto started = launch.start(); !started) {
    task.program ? unload_program(task) : unbind_links(task);
    return started;
  }
  if (operands.has("MONJV")) {
    auto shown = show_state(task, *monitor, "$R");
    shown ? void(task.program->monitor = *monitor) : task.report(shown.error());
  }
  task.publish({});
  return Starts ? continue_program(task) : Done{};
}

Error no_program() { return refuse({"NO PROGRAM IS LOADED"}); }

Result<> resume(Task& task, const Operands&) { return task.program ? continue_program(task) : no_program(); }

Result<> end_input(Task& task, const Operands&) {
  if (!task.program) return Done{};
  task.program->input_ended = true;
  return task.program->waiting.kind == Kind::Read ? continue_program(task) : Done{};
}

Result<> break_in_system_mode(Task& task, const Operands&) {
  task.report(refuse({"BREAK IS IGNORED IN SYSTEM MODE"}));
  return Done{};
}

Result<> interrupt(Task& task, const Operands& operands) {
  if (!task.program) return no_program();
  if (!task.program->waiting.has_attention_exit) return fail(Message::NoExit);
  interrupt_relayed(Text(operands.raw).substr(0, longest_interruption));
  return continue_program(task);
}

Result<> set_options(Task& task, const Operands& operands) {
  for (const auto& name : words("LIST ASMLST XREF CARD DISC SYMDIC ALTLIB")) {
    if (operands.has(name)) task.compiler_options[name] = operands.text(name);
  }
  return Done{};
}

constexpr Text load_operands =
    "program LIBRARY=? ELEMENT=? TIME=#0-32767 MONJV=? PARM=? MAP=NO|? UNRES=STD|ABORT ~IDA=NO|YES ~SYMTEST=NO|ALL "
    "~CLASSII=? "
    "~PROG-MOD=24|ANY ~RUN-MOD=STD|? ~VPSPACE=? ~VPWAIT=TASK-STD|?";

constexpr Command commands[] = {
    {"BREAK", "", break_in_system_mode},
    {"EOF", "", end_input},
    {"EXECUTE/EXEC", load_operands, load<true>},
    {"INTR", "text", interrupt, Command::takes_text},
    {"LOAD", load_operands, load<false>},
    {"PARAMETER/PARAM",
     "LIST=YES|NO ASMLST=YES|NO XREF=NO|YES CARD=NO|YES DISC=YES|NO SYMDIC=NO|YES ALTLIB=NO|YES ~ERRFIL=NO|YES "
     "~SAVLST=NO|? ~OBJLST=NO|YES ~MAP=NO|YES ~DIAG=YES|NO ~DEBUG=NO|YES ~CODE=?",
     set_options},
    {"RESUME/R", "", resume}};

}  // namespace

Commands program_commands() { return commands; }

bool is_system_ddname(Text name) {
  return name.starts_with("SYSLST") || std::ranges::count(split(relayed_names, ' '), name) != 0;
}

void unload_program(Task& task) {
  if (!task.program) return;
  (void)resume_relayed(RelayReply::End);
  forget_program(task, "$A");
}

Result<> continue_program(Task& task) {
  TRY(bind_links(task));
  TRY(relay_system_files(task));
  for (auto& waiting = task.program->waiting;;) {
    if (attention_pending) return pause(task);
    auto input = waiting.kind == Kind::Read ? input_for(task, waiting.ddname.view()) : std::string();
    if (input.failed_with(Cause::Attention)) return pause(task);
    auto event = input            ? resume_relayed(RelayReply::Record, *input)
                 : input.at_end() ? resume_relayed(RelayReply::EndOfData)
                                  : input.error();
    auto outcome = !event                       ? event.error()
                   : event->kind == Kind::Write ? take_output(task, std::string(event->ddname.view()), event->text)
                                                : Done{};
    if (outcome && event->kind == Kind::TimeUp && !task.confirms(fail(Message::TimeExceeded))) {
      task.program_abend = Completion::system_abend(0x322, "THE TIME LIMIT WAS REACHED");
      outcome = fail(Message::ProgramFailed, {task.program_abend->reason});
    }
    if (!outcome) {
      unload_program(task);
      return outcome;
    }
    if (event->kind == Kind::Ended) return conclude(task, *event);
    waiting = *event;
    if (event->kind == Kind::Attention) return pause(task);
    if (task.watches.empty()) continue;
    serve_watches(task);
    TRY(bind_links(task));
  }
}

}  // namespace os::bs2000
