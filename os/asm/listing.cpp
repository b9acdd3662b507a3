// SYSPRINT and SYSTERM.
#include <algorithm>
#include <utility>

#include "os/asm/scanner.h"

namespace os::assembler {
namespace {

constexpr std::size_t width = 120, source_column = 40;

void write(Assembly& assembly, Text control, Text line) {
  ++assembly.printed;
  assembly.host.print(join({control, line.substr(0, width)}));
}

void print(Assembly& assembly, Text line) {
  const auto& options = assembly.options;
  if (!options.list) return;
  const bool new_page = assembly.lines_left == 0;
  if (new_page) {
    write(assembly, "1",
          join({padded(assembly.deck_name, 9), padded(assembly.title.substr(0, 100), 102), "PAGE",
                right_aligned(++assembly.page, 5)}));
    write(assembly, "0", join({padded(assembly.heading, 97), "ASM 0100 ", options.time, " ", options.date}));
    assembly.lines_left = options.line_count == 0 ? ~0U : options.line_count;
  }
  --assembly.lines_left;
  write(assembly, new_page ? "0" : " ", line);
}

void begin_part(Assembly& assembly, Text title, Text heading) {
  assembly.title = title.empty() ? "" : join({std::string(38, ' '), title});
  assembly.heading = heading;
  assembly.lines_left = 0;
}

std::string object_code(Text bytes, bool in_halfwords) {
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    if (in_halfwords && at != 0 && at % 2 == 0) text += ' ';
    text += "0123456789ABCDEF"[bytes[at] >> 4 & 15];
    text += "0123456789ABCDEF"[bytes[at] & 15];
  }
  return text;
}

// A generated statement's fields stand in the usual columns, and its remarks where its model has them, if there is
// room.
std::string cards_of(const Statement& statement) {
  const auto line = *statement.line;
  const bool as_written = !statement.generated || line.is_comment();
  if (as_written && !line.cards.empty()) return std::string(line.cards);
  std::string text(line.name);
  text.reserve(card_size);
  const auto add = [&](Text field, std::size_t column) {
    if (field.empty()) return;
    text.resize(std::max(column, text.size() + (column != 0)), ' ');
    text += field;
  };
  add(line.operation, as_written ? line.columns[0] : 9);
  add(line.operands, as_written && line.columns[1] != 0 ? line.columns[1] : 15);
  add(line.remarks, line.columns[2]);
  std::string cards;
  for (; text.size() > 71; text.replace(0, 71, 15, ' ')) cards += padded(text.substr(0, 71) + "X", card_size);
  text.resize(card_size, ' ');
  line.sequence.copy(&text[sequence_column], line.sequence.size());
  return cards.empty() ? text : cards + text;
}

std::string message(const Diagnostic& diagnostic) {
  return join({"IFO", decimal(diagnostic.number, 3), "  ", diagnostic.text});
}

void display_faults(Assembly& assembly, const Statement* statement, std::uint32_t number) {
  const auto& options = assembly.options;
  auto [next, end] = assembly.diagnostics.equal_range(number);
  if (!options.terminal || next == end) return;
  if (statement) {
    const auto cards = cards_of(*statement);
    assembly.host.display(join({options.number ? cards.substr(72, 8) : "", options.stmt ? right_aligned(number, 6) : "",
                                statement->generated ? "+" : " ", without_trailing_blanks(Text(cards).substr(0, 72))}));
  }
  for (; next != end; ++next) assembly.host.display(message(next->second));
}

void list_relocations(Assembly& assembly) {
  begin_part(assembly, "RELOCATION DICTIONARY", "POS.ID   REL.ID   FLAGS   ADDRESS");
  for (const auto& item : assembly.relocations)
    print(assembly, join({" ", hexadecimal(item.position_id, 4), "     ", hexadecimal(item.target_id, 4), "      ",
                          hexadecimal(item.flags, 2), "     ", hexadecimal(item.address & last_address, 6)}));
}

void list_symbol(Assembly& assembly, const Symbol& symbol) {
  auto line = join({padded(symbol.name, 8), " ", decimal(symbol.value.length, 5), " ",
                    hexadecimal(assembly.address(symbol.value), 8), " ", decimal(symbol.defined_at, 5), " "});
  std::vector<std::uint32_t> numbers;
  for (auto at = symbol.last_reference; at != 0; at = assembly.references[at].previous)
    numbers.push_back(assembly.references[at].statement);
  for (; !numbers.empty(); numbers.pop_back()) {
    if (line.size() + 6 > width) {
      print(assembly, line);
      line.assign(30, ' ');
    }
    line.append(1, ' ') += decimal(numbers.back(), 5);
  }
  print(assembly, line);
}

void list_cross_reference(Assembly& assembly) {
  constexpr Text heading = "SYMBOL    LEN   VALUE   DEFN    REFERENCES";
  std::vector<const Symbol*> sorted;
  sorted.reserve(assembly.symbols.size());
  for (const auto& symbol : assembly.symbols) {
    if (symbol.defined_at != 0 && (assembly.options.full_xref || symbol.last_reference != 0)) sorted.push_back(&symbol);
  }
  std::sort(sorted.begin(), sorted.end(), [](auto* left, auto* right) { return left->name < right->name; });
  begin_part(assembly, "CROSS-REFERENCE", heading);
  for (const auto* symbol : sorted) list_symbol(assembly, *symbol);
  begin_part(assembly, "LITERAL CROSS-REFERENCE", heading);
  for (const auto* literal : assembly.pooled) list_symbol(assembly, literal->symbol);
}

void print_folded(Assembly& assembly, std::string line, std::size_t indent) {
  for (; line.size() > width; line.replace(0, width, indent, ' ')) print(assembly, line);
  print(assembly, line);
}

void list_diagnostics(Assembly& assembly) {
  begin_part(assembly, "ASSEMBLER DIAGNOSTICS AND STATISTICS",
             assembly.diagnostics.empty() ? "" : "  STMT  CODE    MESSAGE");
  std::uint32_t flagged = 0, last = ~0U;
  for (const auto& [number, diagnostic] : assembly.diagnostics) {
    flagged += number != last;
    last = number;
    print_folded(assembly, join({right_aligned(number, 6), "  ", message(diagnostic)}), 16);
  }
  for (const auto& line : {flagged == 0 ? "NO STATEMENTS FLAGGED IN THIS ASSEMBLY"
                                        : "NUMBER OF STATEMENTS FLAGGED IN THIS ASSEMBLY =" + right_aligned(flagged, 6),
                           "HIGHEST SEVERITY WAS" + right_aligned(assembly.severity, 5)}) {
    print(assembly, line);
    if (assembly.options.terminal) assembly.host.display(line);
  }
}

void list_statistics(Assembly& assembly) {
  print(assembly, "OPTIONS FOR THIS ASSEMBLY");
  std::string line;
  for (const auto& word : assembly.options.words()) {
    if (line.size() + word.size() > 100) print_folded(assembly, std::exchange(line, {}), 2);
    line += (line.empty() ? "  " : ", ") + word;
  }
  print_folded(assembly, line, 2);
  const auto total = [&](Text what, std::uint32_t count) {
    print(assembly, join({"TOTAL RECORDS ", padded(what, 24), right_aligned(count, 9)}));
  };
  total("READ FROM SYSTEM INPUT", assembly.source_records);
  total("READ FROM SYSTEM LIBRARY", assembly.library_records);
  total("PUNCHED", assembly.options.deck || assembly.options.object ? assembly.punched : 0);
  total("PRINTED", assembly.printed + 1);
}

std::string dictionary_line(const Section& section) {
  using Type = Section::Type;
  const auto type = section.type == Type::Dummy ? Type::Pseudo : section.type;
  const auto id = hexadecimal(section.id, 4);
  const auto start =
      join({padded(section.name, 8), "  ", Text("SDLDER  PCCMXD      WX").substr(2 * static_cast<int>(type), 2), "  "});
  if (type == Type::External || type == Type::Weak) return start + id;
  const auto address = hexadecimal(type == Type::Pseudo ? section.alignment - 1 : section.origin, 6);
  if (type == Type::Label) return join({start, "     ", address, "        ", id});
  return join({start, id, " ", address, " ", hexadecimal(section.length, 6)});
}

}  // namespace

void list_dictionary(Assembly& assembly) {
  display_faults(assembly, nullptr, 0);
  begin_part(assembly, "EXTERNAL SYMBOL DICTIONARY", "SYMBOL   TYPE  ID   ADDR  LENGTH LDID");
  for (const auto index : assembly.dictionary) {
    if (assembly.options.esd) print(assembly, dictionary_line(assembly.sections[index]));
  }
  begin_part(assembly, {}, "  LOC  OBJECT CODE    ADDR1 ADDR2  STMT   SOURCE STATEMENT");
}

void list_statement(Assembly& assembly, const Statement& statement) {
  const auto kind = statement.operation.kind;
  const bool flagged = assembly.diagnostics.contains(assembly.number);
  if (flagged) display_faults(assembly, &statement, assembly.number);
  const bool hidden = statement.hidden || kind == Kind::Title || kind == Kind::Eject || kind == Kind::Space ||
                      (!assembly.printing.on && kind != Kind::Print) ||
                      (statement.generated && !assembly.printing.generated);
  if (!assembly.options.list || (hidden && !flagged)) return;

  const auto& [location, addresses, bytes] = assembly.shown;
  std::string line(source_column, ' ');
  const auto put = [&](std::size_t column, const std::string& text) { text.copy(&line[column], text.size()); };
  if (location) put(0, hexadecimal(*location & last_address, 6));
  put(7, object_code(Text(bytes).substr(0, 8), kind == Kind::Machine));
  if (addresses[0]) put(22, hexadecimal(*addresses[0] & 0xFFFFF, 5));
  if (addresses[1]) put(28, hexadecimal(*addresses[1] & 0xFFFFF, 5));
  put(33, right_aligned(assembly.number, 6));
  if (statement.generated) line.back() = '+';
  const auto cards = cards_of(statement);
  for (std::size_t at = 0; at < cards.size(); at += card_size) {
    print(assembly, line.append(cards, at, card_size));
    line.assign(source_column, ' ');
  }
  for (std::size_t at = 8; assembly.printing.data && location && at < bytes.size(); at += 8)
    print(assembly, join({hexadecimal(*location + at, 6), " ", object_code(Text(bytes).substr(at, 8), false)}));
  if (flagged) print(assembly, "          *** ERROR ***");
}

void list_space(Assembly& assembly, std::uint32_t lines) {
  if (!assembly.printing.on) return;
  for (lines = std::min<std::uint32_t>(lines, 255); lines > 0 && assembly.lines_left > 0; --lines) print(assembly, {});
}

void list_summary(Assembly& assembly) {
  if (assembly.options.rld) list_relocations(assembly);
  if (assembly.options.xref && assembly.options.list) list_cross_reference(assembly);
  list_diagnostics(assembly);
  list_statistics(assembly);
}

}  // namespace os::assembler
