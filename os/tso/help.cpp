// HELP. A command's help is made from its operand table; anything else comes from a member of SYSHELP or SYS1.HELP.
#include <algorithm>

#include "os/tso/commands.h"
#include "os/tso/scan.h"

namespace os::tso {
namespace {

using Role = Operand::Role;
using Type = Form::Type;

constexpr std::size_t width = 78;

// The sections have the letters that begin them in a member.
constexpr char function_section = 'F', syntax_section = 'X', operand_section = 'O', message_section = 'M';

struct Paragraph {
  char section;
  std::string keys;  // The operand's names or the message's id, separated by blanks.
  std::vector<std::string> lines;
};
using Paragraphs = std::vector<Paragraph>;

constexpr std::string_view introduction[] = {
    "Type a command at READY. Keywords may be shortened, and what is missing is",
    "asked for. After a message that ends in +, type ? to learn more. A data set",
    "name gets your userid in front, unless it is in apostrophes. To begin:",
    "",
    "  LISTCAT                            the names of your data sets",
    "  LISTDS 'SYS1.PROCLIB' MEMBERS      the members of a library",
    "  LIST 'SYS1.PROCLIB(IKJACCNT)'      what one of them holds",
    "  COPY 'SYS1.PROCLIB' MY.CNTL        a copy of your own",
    "  HELP COPY                          all about one command",
    ""};

// The first line begins with `head`, and the others are indented as far.
std::vector<std::string> wrapped(std::string head, const std::vector<std::string>& pieces) {
  const auto indent = head.size();
  std::vector<std::string> lines{std::move(head)};
  for (const auto& piece : pieces) {
    if (lines.back().size() > indent && lines.back().size() + 1 + piece.size() > width) lines.emplace_back(indent, ' ');
    lines.back() += " " + piece;
  }
  return lines;
}

std::string alternatives(std::string_view choices) {
  std::string text(choices);
  std::ranges::replace(text, ' ', '/');
  return text;
}

std::string value_text(const Form& form) {
  constexpr std::string_view kinds[] = {"",      "text", "text", "'text'", "name",     "n",    "",
                                        "yyddd", "n:m",  "line", "dsname", "/string/", "text", "..."};
  std::string text(kinds[static_cast<int>(form.type)]);
  if (form.type != Type::DataSet && !form.words.empty()) text += (text.empty() ? "" : "/") + alternatives(form.words);
  if (form.type == Type::Fields || form.most_values == 1) return text;
  return join({text, " ", form.most_values == 2 ? std::string_view(text) : "..."});
}

std::string operand_text(const Operand& operand) {
  const auto& form = operand.form;
  if (operand.role == Role::Positional) {
    auto name = "<" + std::string(operand.name) + ">";
    if (form.type == Type::Quoted) name = "'" + name + "'";
    if (form.most_values > 1) name = form.type == Type::Delimited ? name + " ..." : "(" + name + " ...)";
    return form.optional ? "[" + name + "]" : name;
  }
  if (form.type == Type::None) return std::string(operand.name);
  return join({operand.name, form.optional ? "[(" : "(", value_text(form), form.optional ? ")]" : ")"});
}

// The keywords of a group are joined by slashes, and subfields get lines of their own.
void add_syntax(std::string_view name, Syntax syntax, Paragraphs& paragraphs) {
  const auto place = paragraphs.size();
  paragraphs.push_back({syntax_section, {}, {}});
  std::vector<std::string> pieces;
  std::uint8_t group = 0;
  for (const Operand* operand : syntax.operands()) {
    if (operand->role != Role::Positional && operand->role != Role::Keyword) continue;
    const auto text = operand_text(*operand);
    if (group != 0 && operand->group == group && pieces.back().size() + text.size() < width - 16) {
      pieces.back() += "/" + text;
    } else {
      pieces.push_back(group != 0 && operand->group == group ? "/" + text : text);
    }
    group = operand->group;
    if (operand->form.type == Type::Fields)
      add_syntax(join({"  ", operand->name, ":"}), operand->form.fields, paragraphs);
  }
  paragraphs[place].lines = wrapped(join({"  ", name}), pieces);
}

void add_operands(Syntax syntax, const std::string& indent, const std::string& outer_keys, Paragraphs& paragraphs) {
  for (const Operand* operand : syntax.operands()) {
    auto head = indent + operand_text(*operand);
    if (!operand->aliases.empty()) head += " or " + alternatives(operand->aliases);
    auto text = join({operand->role == Role::Idle          ? "Has no effect. "
                      : operand->role == Role::Unsupported ? "Is not supported. "
                                                           : "",
                      operand->help, operand->is_required && operand->group == 0 ? " Required." : ""});
    constexpr std::size_t column = 21;
    const bool fits = head.size() <= column;
    auto lines = wrapped(padded(fits ? head : "", column), words(text));
    if (!fits) lines.insert(lines.begin(), head);
    const auto keys = join({outer_keys, " ", operand->name, " ", operand->aliases});
    paragraphs.push_back({operand_section, keys, std::move(lines)});
    if (operand->form.type == Type::Fields) add_operands(operand->form.fields, indent + "  ", keys, paragraphs);
  }
}

Paragraphs help_of(const Command& command) {
  Paragraphs paragraphs{{function_section, {}, wrapped(" ", words(command.function))}};
  add_syntax(command.name, command.syntax, paragraphs);
  if (!command.alias.empty()) paragraphs.push_back({syntax_section, {}, {join({"  ALIAS - ", command.alias})}});
  add_operands(command.syntax, "  ", {}, paragraphs);
  return paragraphs;
}

// )F, )X, )O and )M begin the sections, ))KEY an operand or a message, and = the help of a subcommand.
Result<Paragraphs> help_in_member(std::string_view member) {
  OpenFile file;
  if (!file.open("SYSHELP", Access::Read, member) && !file.open(data_set_named("SYS1.HELP", member), Access::Read))
    return refusal(message::no_help, {member});
  Paragraphs paragraphs{{function_section, {}, {}}};
  for (;;) {
    auto record = file.read();
    if (record.at_end() || (record && record->starts_with('='))) return paragraphs;
    if (!record) return record.error();
    auto line = text_of(*record, file.attributes(), false);
    if (line.starts_with("))")) {
      paragraphs.push_back({paragraphs.back().section, line.substr(2, line.find_first_of(" (") - 2), {}});
      line.replace(0, 2, "  ");
    }
    if (line.size() > 1 && line[0] == ')') {
      paragraphs.push_back({line[1] == 'S' ? function_section : line[1], {}, {}});
    } else if (!line.starts_with('*')) {
      paragraphs.back().lines.push_back(std::move(line));
    }
  }
}

// Shows the paragraphs that have one of the keys, or all. Returns false if a key has none.
bool show(Session& session, const Paragraphs& paragraphs, char section, std::string_view heading,
          const std::vector<Value>& keys = {}) {
  const auto show_matching = [&](std::string_view key) {
    bool found = false;
    for (const auto& paragraph : paragraphs) {
      if (paragraph.section != section || join({" ", paragraph.keys}).find(join({" ", key})) == key.npos) continue;
      if (!heading.empty() && !paragraph.lines.empty()) session.write_line(std::exchange(heading, {}));
      for (const auto& line : paragraph.lines) session.write_line(line);
      found = true;
    }
    return found;
  };
  if (keys.empty()) show_matching({});
  bool complete = true;
  for (const auto& key : keys) {
    if (show_matching(key.text)) continue;
    session.say(message::not_in_help, {join({section == message_section ? "MESSAGE " : "OPERAND ", key.text})});
    complete = false;
  }
  return complete;
}

void list_commands(Mode& mode) {
  if (!mode.owner) {
    for (auto line : introduction) mode.write_line(line);
  }
  mode.write_line(mode.owner ? "SUBCOMMANDS -" : "COMMANDS -");
  for (const Command* command : mode.commands) {
    const auto summary = command->function.substr(0, std::min(command->function.find(". "), width * 2) + 1);
    for (const auto& line : wrapped(join({"  ", padded(command->name, 9)}), words(summary))) mode.write_line(line);
  }
}

constexpr Operand syntax[] = {
    positional("COMMAND NAME", form::name().or_none(), "The command. Without one, the commands are listed."),
    keyword("FUNCTION", "Shows what it does."),
    keyword("SYNTAX",
            "Shows how it is written. You supply what is in <> or in lower case; [] marks what may be left "
            "out, and / divides choices."),
    keyword("OPERANDS", form::word(32).list().or_none(), "Explains these operands, or all of them."),
    keyword("ALL", "Shows all three. This is the default."),
    keyword("MSGID", form::word(9).list(), "Explains these messages. No command need be named.")
        .not_with("FUNCTION SYNTAX OPERANDS ALL")};

Result<ReturnCode> help(Mode& mode, const Operands& operands) {
  std::string_view name = operands.text("COMMAND NAME");
  const bool parts = operands.has("FUNCTION") || operands.has("SYNTAX") || operands.has("OPERANDS");
  if (!parts && !operands.has("MSGID") && (name.empty() || name == "COMMANDS")) {
    list_commands(mode);
    return 0U;
  }
  if (name.empty() && parts) name = mode.owner ? mode.owner->name : "HELP";
  const Command* command = find_command(mode.commands, name);
  if (!command && mode.owner) command = find_command({&mode.owner, 1}, name);
  if (operands.has("MSGID")) {
    auto paragraphs = help_in_member(command || name.empty() ? "MESSAGES" : name);
    if (!paragraphs) return paragraphs.error();
    return show(mode, *paragraphs, message_section, {}, operands.list("MSGID")) ? 0 : failure;
  }
  auto paragraphs = command ? help_of(*command) : help_in_member(name);
  if (!paragraphs) return paragraphs.error();
  const bool all = operands.has("ALL") || !parts;
  if (all || operands.has("FUNCTION")) show(mode, *paragraphs, function_section, "FUNCTION -");
  if (all || operands.has("SYNTAX")) show(mode, *paragraphs, syntax_section, "SYNTAX -");
  if (!all && !operands.has("OPERANDS")) return 0U;
  return show(mode, *paragraphs, operand_section, "OPERANDS -", operands.list("OPERANDS")) ? 0 : failure;
}

}  // namespace

const Command help_command{"HELP", "H", "Explains a command or a message.", syntax, run_in<Mode, help>};

}  // namespace os::tso
