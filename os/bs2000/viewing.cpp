// SHOW-FILE and TCHNG.
#include <algorithm>

#include "os/bs2000/commands.h"
#include "os/services/screen.h"
#include "os/services/stream_3270.h"

namespace os::bs2000 {
namespace {

constexpr std::size_t text_rows = 23, columns = 80, dump_width = 16, statement_columns = 55;

class Viewer {
 public:
  Viewer(Task& task, Text format) : task_(task), hexadecimal_(format == "HEX"), dumps_(format == "DUMP") {}

  Result<> load(const Path& path) {
    FileReader reader;
    TRY(reader.open(task_, path));
    std::vector<std::string> records;
    std::size_t size = 0;
    for (auto record = reader.read(); !record.at_end(); record = reader.read()) {
      if (!record) return record.error();
      if ((size += weight_of(*record)) > 2 * most_text) return refuse({path.title(), " HAS OVER 4 MB; USE /PRINT"});
      records.push_back(std::move(*record));
    }
    records_ = std::move(records);
    path_ = path;
    top_ = column_ = 0;
    return Done{};
  }

  Result<> run() {
    for (std::string complaint;;) {
      auto line = screen().rows != 0 ? converse_on_screen(complaint) : converse_in_lines(complaint);
      if (!line) return Done{};
      complaint.clear();
      for (const auto& statement : statements_of(*line)) {
        if (abbreviates(statement, "END")) return Done{};
        const auto done = obey(statement);
        if (done) continue;
        complaint = "% " + text_of(done.error());
        break;
      }
    }
  }

 private:
  static std::vector<std::string> statements_of(Text line) {
    std::vector<std::string> statements(1);
    bool quoted = false;
    for (const char character : line) {
      quoted ^= character == '\'';
      if (character == ';' && !quoted) {
        statements.emplace_back();
      } else {
        statements.back() += character;
      }
    }
    for (auto& statement : statements) statement = normalized(statement);
    return statements;
  }

  std::vector<std::string> rows_of(Text record) const {
    record.remove_prefix(std::min(column_, record.size()));
    std::vector<std::string> rows;
    for (std::size_t at = 0; dumps_ && at < record.size() && rows.size() < text_rows; at += dump_width) {
      const auto piece = record.substr(at, dump_width);
      rows.push_back(join({os::hexadecimal(column_ + at, 4), "  ", padded(hexadecimal_text(piece), 2 * dump_width + 2),
                           printable(piece)}));
    }
    if (!rows.empty()) return rows;
    record = record.substr(0, columns);
    rows = {printable(record)};
    if (!hexadecimal_) return rows;
    rows.resize(3);
    const auto digits = hexadecimal_text(record);
    for (std::size_t at = 0; at < digits.size(); ++at) rows[1 + at % 2] += digits[at];
    return rows;
  }

  std::vector<std::string> page() {
    std::vector<std::string> rows;
    for (shown_ = 0; top_ + shown_ < records_.size(); ++shown_) {
      const auto more = rows_of(records_[top_ + shown_]);
      if (rows.size() + more.size() > text_rows) break;
      rows.insert(rows.end(), more.begin(), more.end());
    }
    return rows;
  }

  std::string status() const {
    return join({path_.member.empty() ? "S" : "L", "*SOF+", right_aligned(decimal(top_ + 1), 8), " (",
                 right_aligned(decimal(column_ + 1), 4), ")"});
  }

  Result<std::string> converse_in_lines(const std::string& complaint) {
    for (const auto& row : complaint.empty() ? page() : std::vector{complaint})
      terminal_write(without_trailing_blanks(row));
    return task_.ask(status());
  }

  Result<std::string> converse_on_screen(const std::string& complaint) {
    using namespace stream3270;
    auto rows = page();
    rows.resize(text_rows);
    if (!complaint.empty()) rows.back() = complaint.substr(0, columns);
    std::string record{command::erase_write, stream3270::unlock};
    for (const auto& row : rows) record += padded(row, columns);
    record += {order::start_field, graphic(0), order::insert_cursor};
    record += at(text_rows * columns + statement_columns) + std::string{order::start_field, graphic(0x28)} + status();
    TRY(screen_write(record));
    auto reply = screen_read();
    if (!reply || reply->empty()) return reply;
    const auto key = aid::function_keys.find((*reply)[0]) + 1;
    return (*reply)[0] == aid::enter ? typed_text(*reply) : key == 3 ? "END" : key == 7 ? "-" : key == 8 ? "+" : "+0";
  }

  Result<> search(const std::string& wanted) {
    for (auto at = top_ + (found_ == top_); at < records_.size(); ++at) {
      if (records_[at].find(wanted) == wanted.npos && upper_case(records_[at]).find(wanted) == wanted.npos) continue;
      found_ = top_ = at;
      return Done{};
    }
    return refuse({"THE STRING IS NOT FOUND"});
  }

  Result<> obey(Text statement) {
    if (const auto wanted = constant_of(statement)) return search(*wanted);
    if (const auto items = list_of(statement); is_enclosed(statement) && items.size() == 2 && is_simple_name(items[1]))
      return load({path_.user, path_.name, items[1]});
    const auto count = parse_decimal(trimmed(statement.substr(!statement.empty())));
    const char verb = statement.empty() ? '+' : statement.size() == 1 || count ? statement[0] : ' ';
    const auto last = std::max<std::size_t>(records_.size(), 1) - 1;
    if (statement == "HEX ON" || statement == "HEX OFF") {
      hexadecimal_ = statement == "HEX ON";
    } else if (statement == "++" || statement == "--") {
      top_ = statement == "--" ? 0 : last - std::min(last, std::max<std::size_t>(shown_, 1) - 1);
    } else if (statement == "<<") {
      column_ = 0;
    } else if (verb == '+' || verb == '-' || verb == 'R') {
      const std::size_t records = count.value_or(verb == 'R' ? 1 : verb == '+' ? shown_ : text_rows);
      top_ = std::min(last, verb == '+'   ? top_ + records
                            : verb == '-' ? top_ - std::min(top_, records)
                                          : std::max<std::size_t>(records, 1) - 1);
    } else if (verb == '>' || verb == '<' || verb == 'S') {
      const std::size_t width = count.value_or(verb == 'S' ? 1 : columns);
      column_ = std::min<std::size_t>(largest_block, verb == '>'   ? column_ + width
                                                     : verb == '<' ? column_ - std::min(column_, width)
                                                                   : std::max<std::size_t>(width, 1) - 1);
    } else {
      return refuse({"USE + - ++ -- < > << RN SN 'TEXT' HEX ON, HEX OFF OR END"});
    }
    return Done{};
  }

  Task& task_;
  Path path_;
  std::vector<std::string> records_;
  std::size_t top_ = 0, column_ = 0, shown_ = 0;
  std::optional<std::size_t> found_;
  bool hexadecimal_, dumps_;
};

Result<> show_file(Task& task, const Operands& operands) {
  const auto& name = operands.text("FILE-NAME");
  auto path = name.starts_with('*') ? library_element(task, name) : path_of(task, name, true);
  Viewer viewer(task, operands.text("OUTPUT-FORMAT"));
  TRY(path ? viewer.load(*path) : path.error());
  auto outcome = viewer.run();
  if (screen().rows != 0) end_screen();
  return outcome;
}

Result<> change_terminal(Task& task, const Operands& operands) {
  constexpr std::uint8_t usual_lines = 23;
  const auto overflow = list_of(operands.whole("OFLOW"));
  enum : std::size_t { no_control, by_timer, by_acknowledgement, unchanged };
  auto manner = overflow.empty() ? std::size_t{unchanged} : choose(overflow[0], {"NO", "TIMER", "ACK"});
  if (!manner) return wrong("OFLOW", "IT TAKES NO, TIMER OR ACK");
  const auto correction = constant_of(operands.text("CORR"));
  if (operands.has("CORR") && (!correction || correction->size() != 1))
    return wrong("CORR", "IT TAKES ONE CHARACTER, AS C'_'");
  auto settings = terminal_settings();
  if (*manner == no_control || *manner == by_timer) {
    settings.pause_after = 0;
    task.warn_of_idle(operands, "MAXLINE", "WITHOUT OFLOW=ACK");
  }
  if (*manner == by_acknowledgement || (*manner == unchanged && operands.has("MAXLINE")))
    settings.pause_after =
        static_cast<std::uint8_t>(operands.number("MAXLINE", std::max(settings.pause_after, usual_lines)));
  settings.columns = static_cast<std::uint8_t>(operands.number("LINELEN", settings.columns));
  TRY(set_terminal_settings(settings));
  if (*manner == by_timer) task.say(Message::NoEffect, {"OFLOW=TIMER"});
  if (!correction) return Done{};
  auto edited = profile();
  edited.character_delete = (*correction)[0];
  task.change_profile(edited);
  return Done{};
}

constexpr Command commands[] = {
    {"SHOW-FILE/SH-F/S-F", "+.FILE-NAME=? .OUTPUT-FORMAT=STD|DUMP|CHARACTER|HEX", show_file, Command::only_in_dialog},
    {"TCHNG",
     "OFLOW=? MAXLINE=#3-255 LINELEN=#10-255 CORR=? ~LINEND=? ~READ=MODIF|UNPROT ~TCHAR=(LCASE|?) ~SUB=? ~TACK=NO|YES",
     change_terminal, Command::only_in_dialog | Command::no_spin_off}};

}  // namespace

Commands viewing_commands() { return commands; }

}  // namespace os::bs2000
