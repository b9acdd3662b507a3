// ASM, FTN and LNK, which call IFOX00, a FORTRAN compiler and IEWL; and SYSINDEX.
#include "os/tss/translation.h"

namespace os::tss {
namespace {

constexpr std::size_t statement_columns = 71, continued_column = 15, card_text = 72, most_macro_libraries = 6;
// A module with errors up to this severity is stored, so that program control commands can mend it.
constexpr ReturnCode stored_severity = 8;

// Cards for the assembler, with the lines' numbers. A long line, or one that ends in a hyphen, is continued.
Strings cards_for(const edit::Buffer& lines, edit::Range range, bool are_cards) {
  Strings cards;
  for (auto index = range.first; index < range.end; ++index) {
    const auto number = decimal(lines[index].number, 8);
    std::string text(lines[index].text);
    std::ranges::replace(text, '\t', ' ');
    const bool is_comment = text.starts_with('*') || text.starts_with(".*");
    while (!are_cards && !is_comment && text.ends_with('-') && index + 1 < range.end && text.size() < longest_statement)
      text = join({std::string_view(text).substr(0, text.size() - 1), trimmed(lines[++index].text)});
    // A line of exactly 72 characters has its own continuation mark.
    const bool folds = !are_cards && !is_comment && text.size() > card_text;
    for (; folds && text.size() > statement_columns; text.replace(0, statement_columns, continued_column, ' ')) {
      cards.push_back(join({text.substr(0, statement_columns), "X", number}));
    }
    cards.push_back(padded(text.substr(0, !are_cards && is_comment ? statement_columns : card_text), card_text) +
                    number);
  }
  return cards;
}

// HEADER=) or so, in a control statement of SYSINDEX, which is also the first record of an index.
char header_in(std::string_view statement) {
  const auto at = statement.find("HEADER=");
  return at == statement.npos || at + 7 >= statement.size() ? ')' : statement[at + 7];
}

// Each macro of a line data set stands behind a line with the header character and its name.
std::vector<std::pair<std::string, edit::Range>> macros_in(const edit::Buffer& lines, char header) {
  std::vector<std::pair<std::string, edit::Range>> macros;
  for (std::uint32_t index = 0; index < lines.size(); ++index) {
    if (lines[index].text.starts_with(header))
      macros.push_back({CommandText(lines[index].text.substr(1)).name, {index + 1, 0}});
    if (!macros.empty()) macros.back().second.end = index + 1;
  }
  return macros;
}

// A library of cards serves as it is. Any other is first made into one.
Result<> add_macros(Task& task, tso::CalledFiles& files, tso::CalledFiles& made, const std::string& symbolic,
                    const std::string& index) {
  auto& data_sets = task.data_sets;
  auto definition = data_sets.defined(symbolic);
  TRY(definition);
  auto library = definition->data_set;
  library.member.clear();
  auto info = describe(library.place());
  TRY(info);
  const bool partitioned = info->directory_blocks != 0;
  if (partitioned && info->attributes.is(recfm::fixed) && library.ddname.empty())
    return files.add_library("SYSLIB", library.value());
  TRY(made.add_temporary("SYSLIB", merged({Organization::Partitioned}, card_format)));
  const auto ddname = made.ddnames.actual("SYSLIB");
  auto members = partitioned ? list_members(library.place()) : std::vector<MemberEntry>();
  TRY(members);
  for (const auto& member : *members) {
    LineSet lines;
    library.member = member.name.view();
    if (member.user_ttrs != 0) continue;
    TRY(data_sets.load(library, lines));
    TRY(write_cards(ddname, library.member, cards_for(lines[{}], {0, lines[{}].size()}, lines.keys.fixed())));
  }
  if (!partitioned) {
    auto indexed = index.empty() ? end_of_data() : data_sets.defined(index);
    auto records = indexed ? data_sets.records(indexed->data_set) : end_of_data();
    LineSet lines;
    TRY(data_sets.load(library, lines));
    for (const auto& [name, range] :
         macros_in(lines[{}], header_in(records && !records->empty() ? records->front() : "")))
      TRY(write_cards(ddname, name, cards_for(lines[{}], range, lines.keys.fixed())));
  }
  return files.add_library("SYSLIB", tso::data_set_named(allocation_of(ddname)->dsname.view()));
}

Result<> add_source(Translation& translation, tso::CalledFiles& files, bool are_cards) {
  const auto& lines = translation.source[{}];
  TRY(files.add_temporary("SYSIN", card_format));
  return write_cards(files.ddnames.actual("SYSIN"), {}, cards_for(lines, {0, lines.size()}, are_cards));
}

Result<ReturnCode> assemble(Translation& translation) {
  const auto& operands = translation.operands;
  tso::CalledFiles made[most_macro_libraries], files;
  auto libraries = sublist(operands["MACROLIB"]);
  libraries.resize((libraries.size() + 1) / 2 * 2);
  for (auto pair = libraries.size() / 2; pair-- > 0;)
    TRY(add_macros(translation.task, files, made[pair], libraries[2 * pair], libraries[2 * pair + 1]));
  TRY(files.add_library("SYSLIB", tso::data_set_named("SYS1.MACLIB")));
  TRY(add_source(translation, files, translation.source.keys.fixed()));
  TRY(files.add_temporary("SYSGO", card_format));
  const bool map = operands.yes("PMDLIST"), isd = operands.yes("ISD", true);
  auto severity = translation.call("IFOX00",
                                   join({"NODECK,OBJ,TERM,NOSTMT", isd ? ",TEST" : "", map ? "" : ",NOESD,NORLD",
                                         operands.yes("STEDIT")   ? ",XREF(FULL)"
                                         : operands.yes("CRLIST") ? ",XREF(SHORT)"
                                                                  : ",NOXREF"}),
                                   files);
  TRY(severity);
  for (const auto& line : lines_in(files.ddnames.actual("SYSTERM"))) {
    if (!line.starts_with("NO STATEMENTS") && !line.starts_with("NUMBER OF STATEMENTS") &&
        !line.starts_with("HIGHEST SEVERITY"))
      translation.task.write_line(line);
  }
  if (operands.yes("SYMLIST")) TRY(translation.list_source());
  TRY(translation.list_file(files.ddnames.actual("SYSPRINT"), !operands.yes("ASMLIST", true)));
  if (*severity > stored_severity) return severity;
  auto linked = translation.store_deck(files.ddnames.actual("SYSGO"), map);
  TRY(linked);
  if (operands.yes("ISDLIST")) TRY(translation.list_dictionary());
  return std::max(*severity, *linked);
}

bool is_assembler_end(std::string_view line) {
  const auto fields = words(line, " \t");
  const std::size_t operation = line.starts_with(' ') || line.starts_with('\t') || fields.size() == 1 ? 0 : 1;
  return !line.starts_with('*') && !line.starts_with(".*") && fields.size() > operation &&
         upper_case(fields[operation]) == "END";
}

bool is_end(std::string_view line) { return upper_case(trimmed(line)) == "END"; }

Result<> assemble_command(Task& task, const Operands& operands) {
  const auto libraries = sublist(operands["MACROLIB"]);
  if (libraries.size() > 2 * most_macro_libraries)
    return invalid("MACROLIB", operands["MACROLIB"], "IT HAS AT MOST 6 PAIRS OF DDNAMES");
  for (std::size_t index = 0; index < libraries.size(); ++index) {
    if (index % 2 == 0 || !libraries[index].empty()) TRY(task.data_sets.defined(libraries[index]));
  }
  return Translation(task, operands).run(is_assembler_end, assemble);
}

std::string_view fortran_compiler() {
  for (const std::string_view name : {"IEYFORT", "IEKAA00"}) {
    if (find_member({"SYS1.LINKLIB", {}}, name)) return name;
  }
  return {};
}

// At the keyboard a statement need not keep to its columns, and goes on behind a hyphen.
Strings fortran_cards(const LineSet& source) {
  constexpr std::size_t label_columns = 5, text_columns = 66;
  const auto& lines = source[{}];
  Strings cards;
  bool continued = false;
  for (std::uint32_t index = 0; index < lines.size(); ++index) {
    auto text = lines[index].text;
    const auto number = decimal(lines[index].number, 8);
    if (source.keys.fixed() || (!continued && (text.starts_with("C ") || text == "C"))) {
      cards.push_back(padded(text.substr(0, card_text), card_text) + number);
      continue;
    }
    const bool is_continuation = text.size() > label_columns && text.starts_with("     ") && text[label_columns] != ' ';
    text = trimmed(text.substr(is_continuation ? label_columns + 1 : 0));
    const auto label = continued || is_continuation
                           ? ""
                           : text.substr(0, std::min(text.find_first_not_of("0123456789"), label_columns));
    bool more = continued || is_continuation;
    continued = text.ends_with('-');
    text = text.substr(label.size(), text.size() - label.size() - continued);
    for (std::size_t at = 0; at == 0 || at < text.size(); at += text_columns, more = true)
      cards.push_back(join({padded(more ? "" : label, label_columns), more ? "X" : " ",
                            padded(text.substr(at, text_columns), text_columns), number}));
  }
  return cards;
}

Result<ReturnCode> compile(Translation& translation) {
  const auto& operands = translation.operands;
  const auto compiler = fortran_compiler();
  tso::CalledFiles files;
  TRY(files.add_temporary("SYSIN", card_format));
  TRY(write_cards(files.ddnames.actual("SYSIN"), {}, fortran_cards(translation.source)));
  for (const auto* file : {"SYSLIN", "SYSUT1", "SYSUT2"})
    TRY(files.add_temporary(file, file[3] == 'L' ? card_format : Attributes{}));
  auto severity = translation.call(
      compiler,
      join({"LOAD,NODECK,NAME=", translation.name.substr(0, 6), operands.yes("SLIST", true) ? ",SOURCE" : ",NOSOURCE",
            operands.yes("OBLIST") ? ",LIST" : ",NOLIST",
            operands.yes("MMAP") || operands.yes("STEDIT") ? ",MAP" : ",NOMAP", operands.yes("BCD") ? ",BCD" : "",
            operands.yes("CRLIST") && compiler == "IEKAA00" ? ",XREF" : ""}),
      files);
  TRY(severity);
  for (const auto& line : lines_in(files.ddnames.actual("SYSPRINT"))) {
    if (line.find(join({" ", compiler.substr(0, 3), "0"})) != line.npos) translation.task.write_line(line);
  }
  TRY(translation.list_file(files.ddnames.actual("SYSPRINT")));
  if (*severity > stored_severity) return severity;
  auto linked = translation.store_deck(files.ddnames.actual("SYSLIN"), false, "SYS1.FORTLIB");
  return linked ? std::max(*severity, *linked) : linked;
}

Result<> compile_command(Task& task, const Operands& operands) {
  if (fortran_compiler().empty()) return fault(message::no_compiler);
  if (operands.yes("PUBLIC")) task.warn(message::no_effect, {"PUBLIC", "EACH TASK HAS ITS OWN COPY OF A MODULE"});
  if (operands.yes("CRLIST") && fortran_compiler() != "IEKAA00")
    task.warn(message::no_effect, {"CRLIST", "THIS COMPILER MAKES NO CROSS-REFERENCE"});
  return Translation(task, operands).run(is_end, compile);
}

// INCLUDE DD(A,B) names a library; without the ddname, the program libraries are searched.
Result<> add_includes(Task& task, std::string_view operands, std::list<Held>& held, Strings& statements) {
  const auto open = operands.find('(');
  const auto ddname = open == operands.npos ? "" : split(operands.substr(0, open))[0];
  auto definition = ddname.empty() ? Definition{} : task.data_sets.defined(ddname);
  TRY(definition);
  for (const auto& module : sublist(operands.substr(open == operands.npos ? 0 : open))) {
    auto entry = ddname.empty() ? end_of_data() : find_member(definition->data_set.place(), module);
    const auto found = ddname.empty() ? task.programs.find(module, false)
                       : entry        ? std::optional(Found{definition->data_set, *entry})
                                      : std::nullopt;
    if (!found) return fault(message::no_module, {module});
    TRY(held.emplace_back().take(found->library));
    statements.push_back(join({" INCLUDE ", held.back().ddname(), "(", found->entry.name.view(), ")"}));
  }
  return Done{};
}

Result<ReturnCode> link(Translation& translation) {
  auto& task = translation.task;
  std::list<Held> held;
  Strings statements{" SETSSI " + hexadecimal_text(link_mark)};
  for (const auto& line : translation.source.texts()) {
    const CommandText statement(upper_case(line));
    Result<> added = Done{};
    if (statement.name == "INCLUDE") {
      added = add_includes(task, statement.operands, held, statements);
    } else if (statement.name == "NAME" || line.size() > statement_columns) {
      added = refusal("THE STATEMENT IS TOO LONG, OR NAMES ANOTHER MODULE: %", {line});
    } else if (statement.name != "END" && !statement.name.empty()) {
      statements.push_back(join({" ", statement.name, " ", statement.operands}));
    }
    if (added) continue;
    task.fail(added.error());
    return tso::failure;
  }
  tso::CalledFiles files;
  for (const auto& library : task.data_sets.program_libraries()) {
    if (library.ddname.empty()) TRY(files.add_library("SYSLIB", library.value()));
  }
  TRY(translation.list_source());
  return translation.store(files, statements, "CALL", translation.operands.yes("PMDLIST"));
}

Result<> link_command(Task& task, const Operands& operands) { return Translation(task, operands).run(is_end, link); }

constexpr Command commands[] = {
    {"ASM",
     "NAME!& STORED=Y|N LINCR MACROLIB VERID& ISD=Y|N SYMLIST=Y|N ASMLIST=Y|N CRLIST=Y|N STEDIT=Y|N ISDLIST=Y|N "
     "PMDLIST=Y|N",
     assemble_command},
    {"FTN",
     "NAME!& STORED=Y|N LINCR VERID& ISD=Y|N SLIST=Y|N OBLIST=Y|N CRLIST=Y|N STEDIT=Y|N MMAP=Y|N BCD=Y|N PUBLIC=Y|N",
     compile_command},
    {"LNK", "NAME!& STORED=Y|N LINCR LIB& VERID& ISD=Y|N PMDLIST=Y|N", link_command}};

}  // namespace

Commands language_commands() { return commands; }

Result<> index_macros(Task& task) {
  auto source = task.data_sets.defined("SOURCE"), index = task.data_sets.defined("INDEX");
  TRY(source);
  TRY(index);
  LineSet lines;
  TRY(task.data_sets.load(source->data_set, lines));
  auto statement = task.read_line("CONTROL STATEMENT: ");
  if (!statement || statement->find("HEADER=") == statement->npos)
    return statement ? fault(message::missing, {"HEADER"}) : statement.error();
  Strings records{*statement};
  for (const auto& [name, range] : macros_in(lines[{}], header_in(*statement)))
    records.push_back(join({padded(name, 8), " AT ", decimal(lines[{}][range.first - 1].number)}));
  task.tell(join({decimal(records.size() - 1), " MACROS ARE INDEXED"}));
  return task.data_sets.save(index->data_set, records, line_format);
}

}  // namespace os::tss
