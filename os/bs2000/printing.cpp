// PRINT, PUNCH and SPARAM. The spool gets its copy at once.
#include <algorithm>

#include "os/bs2000/commands.h"

namespace os::bs2000 {
namespace {

constexpr std::size_t line_width = 132, card_width = 80;
constexpr std::uint32_t usual_lines = 60;
constexpr std::uint8_t compress_standard = 1, compress_all = 2;

// FROM or TO.
struct Bound {
  std::uint32_t number = 0;
  bool in_lines = false, from_end = false;
};

Result<Bound> bound_of(const Operands& operands, Text name) {
  Text text = operands.text(name);
  Bound bound{0, text.ends_with('L'), name == "FROM" && text.starts_with('-')};
  if (text.empty()) return bound;
  text.remove_prefix(bound.from_end);
  bound.number = parse_decimal(text.substr(0, text.size() - (text.ends_with('L') || text.ends_with('P')))).value_or(0);
  return bound.number != 0 ? Result(bound) : wrong(name, "IT TAKES A NUMBER, WITH P FOR PAGES OR L FOR LINES");
}

// How the paper moves before a line.
struct Feed {
  bool new_page = false;
  unsigned lines = 1;
};

// Lays a file out in pages. With no output it only counts.
class Layout {
 public:
  Layout(const Task& task, const Operands& operands, const Path& path, tso::Listing* output, Bound from, Bound to)
      : task_(task), operands_(operands), path_(path), output_(output), from_(from), to_(to) {}

  Result<> run(FileReader& reader) {
    const auto format = reader.attributes().format;
    const auto style = format & recfm::asa ? "A" : format & recfm::machine ? "I" : operands_.text("SPACE");
    for (auto record = reader.read(); !record.at_end(); record = reader.read()) {
      if (!record) return record.error();
      Text text = *record;
      Feed feed{false, operands_.number("SPACE", 1)};
      if (style == "A" || style == "E" || style == "I") {
        feed = compressed(feed_of(style[0], text.empty() ? ' ' : text[0]));
        text.remove_prefix(!text.empty());
      }
      if (++lines == 1 && operands_.is("HEADER", "T")) {
        title_ = text;
        continue;
      }
      text = text.substr(0, operands_.number("ENDNO", largest_block));
      TRY(print(text.substr(std::min<std::size_t>(std::max(operands_.number("STARTNO"), 1U) - 1, text.size())), feed));
    }
    return Done{};
  }

  std::uint32_t pages = 0, lines = 0;

 private:
  Feed feed_of(char style, char control) {
    const auto code = static_cast<std::uint8_t>(control);
    if (style == 'A') return {control == '1', control == '+' ? 0U : control == '0' ? 2U : control == '-' ? 3U : 1U};
    const Feed before = std::exchange(next_, {});
    if (style == 'I') {
      next_ = {(code & 0x80) != 0, code >> 3 & 3U};
      return before;
    }
    const Feed own{(code & 0x80) != 0, code & 0x0FU};
    if (code & 0x40) return {own.new_page || before.new_page, before.lines + own.lines};
    next_ = own;
    return before;
  }

  Feed compressed(Feed feed) const {
    if (task_.line_compression == compress_all) return {};
    if (task_.line_compression != compress_standard) return feed;
    return {false, feed.new_page || feed.lines > 3 ? 3 : std::max(feed.lines, 2U) - 1};
  }

  bool is_wanted() const {
    return output_ && (from_.in_lines ? lines : pages) >= from_.number &&
           (to_.number == 0 || (to_.in_lines ? lines : pages) <= to_.number);
  }

  std::string heading() const {
    const auto has = [&](Text part) { return operands_.is("HEADER", part) || operands_.is("HEADER", "S"); };
    auto line = padded(has("D") ? "DATE " + day_text(session_info().now.date()).substr(2) : "", 20);
    line += operands_.is("HEADER", "S") ? join({padded("", 20), padded(path_.user, 19), path_.name})
                                        : title_.substr(0, 100);
    return padded(line, 123) + (has("P") ? "PAGE " + decimal(pages, 4) : "");
  }

  Result<> put(Text text, Feed feed) {
    const bool has_heading = operands_.has("HEADER") && !operands_.is("HEADER", "NO");
    const bool turns = pages == 0 || feed.new_page || row_ + feed.lines > operands_.number("LINES", usual_lines);
    pages += turns;
    row_ = turns ? (has_heading ? 3 : 1) : row_ + feed.lines;
    if (!is_wanted()) return Done{};
    const bool starts = !std::exchange(started_, true) || turns;
    if (starts && has_heading) TRY(output_->write(without_trailing_blanks(heading()), '1'));
    for (; !starts && feed.lines > 3; feed.lines -= 3) TRY(output_->write("", '-'));
    const auto line = std::string(operands_.number("SHIFT"), ' ').append(text).substr(0, line_width);
    return output_->write(without_trailing_blanks(line), !starts ? "+ 0-"[feed.lines] : has_heading ? '0' : '1');
  }

  // A long record is cut, unless ENDNO or BINARY asks for it.
  Result<> print(Text text, Feed feed) {
    const bool binary = operands_.is("BINARY", "YES");
    const auto width = (line_width - operands_.number("SHIFT")) / (binary ? 2 : 1);
    do {
      const auto piece = text.substr(0, width);
      std::string spread;
      for (const char character : binary ? printable(piece) : "") spread += {character, ' '};
      TRY(put(binary ? spread : piece, std::exchange(feed, {})));
      if (binary) TRY(put(hexadecimal_text(piece), {}));
      text.remove_prefix(piece.size());
    } while (!without_trailing_blanks(text).empty() && (binary || operands_.has("ENDNO")));
    return Done{};
  }

  const Task& task_;
  const Operands& operands_;
  const Path& path_;
  tso::Listing* output_;
  const Bound from_, to_;
  std::string title_;
  Feed next_;
  std::uint32_t row_ = 0;
  bool started_ = false;
};

Result<> lay_out(Task& task, const Path& path, FileReader& reader, tso::Listing& output, const Operands& operands) {
  const auto control = reader.attributes().format & recfm::control;
  if (control != 0 && !operands.is("SPACE", control == recfm::asa ? "A" : "I"))
    task.warn_of_idle(operands, "SPACE", "FOR A FILE WITH CONTROL CHARACTERS");
  auto from = bound_of(operands, "FROM"), to = bound_of(operands, "TO");
  if (from->from_end) {
    FileReader again;
    TRY(again.open(task, path));
    Layout count(task, operands, path, nullptr, {}, {});
    TRY(count.run(again));
    const auto all = from->in_lines ? count.lines : count.pages;
    from->number = all - std::min(all, from->number) + 1;
  }
  return Layout(task, operands, path, &output, *from, *to).run(reader);
}

Result<> punch_cards(FileReader& reader, tso::Listing& output, const Operands& operands) {
  for (auto record = reader.read(); !record.at_end(); record = reader.read()) {
    if (!record) return record.error();
    const auto text = Text(*record).substr(0, operands.number("ENDNO", largest_block));
    const auto card = without_trailing_blanks(
        text.substr(std::min<std::size_t>(std::max(operands.number("STARTNO"), 1U) - 1, text.size())));
    if (card.size() > card_width) return refuse({"A RECORD HAS OVER 80 COLUMNS; STARTNO AND ENDNO CHOOSE A PART"});
    TRY(output.write(card));
  }
  return Done{};
}

void tell_accepted(Task& task, Text title) {
  task.say(Message::Spooled, {title, task.dialog ? tsn_text(own_task().last_output) : task.tsn, task.self.name.view()});
}

Result<> spool(Task& task, const Path& path, const Operands& operands, bool punches) {
  FileReader reader;
  if (auto opened = reader.open(task, path); !opened)
    return code_of(opened.error()) == code_of(fail(Message::PasswordMissing))
               ? fail(Message::PrintPassword, {path.title()})
               : opened;
  SystemFile file(task);
  Allocation request;
  request.medium = Medium::Sysout;
  request.sysout_class = punches ? 'B' : 'A';
  request.copies = static_cast<std::uint8_t>(std::min(operands.number("COPIES") + 1, 255U));
  if (punches) request.attributes = card_attributes;
  TRY(file.ddname.take(request));
  TRY(file.output.open(file.ddname.view(), line_width + 5));
  auto written =
      punches ? punch_cards(reader, file.output, operands) : lay_out(task, path, reader, file.output, operands);
  TRY(file.output.close());
  TRY(file.ddname.free(written ? Disposition::Default : Disposition::Delete));
  if (written) tell_accepted(task, path.title());
  return written;
}

Result<> spool_system_file(Task& task, const std::string& name, const Operands& operands, bool punches) {
  task.warn_of_idle(operands, "ERASE DESTROY DELETE-FILE", "FOR A SYSTEM FILE");
  auto* file = task.assignment(name);
  if (file && file->kind == SystemFile::Kind::File && !file->input && name != "TASKLIB") {
    TRY(file->output.close());
    auto spooled = spool(task, file->path, operands, punches);
    TRY(reopen(*file, Status::Modify));
    return spooled;
  }
  if (file || !task.spool_files.contains(name)) return refuse({"SYSTEM FILE ", name, " IS EMPTY"});
  task.warn_of_idle(operands, "STARTNO ENDNO COPIES SPACE HEADER LINES FROM TO SHIFT BINARY",
                    "FOR WHAT IS ON THE SPOOL ALREADY");
  task.spool_files.erase(name);
  tell_accepted(task, "*" + name);
  return Done{};
}

Result<> spool_files(Task& task, const std::string& name, const Operands& operands, bool punches) {
  if (name.starts_with("*SYS")) return spool_system_file(task, name.substr(1), operands, punches);
  if (name == "*" || parse_decimal(name)) return fail(Message::Absent, {name, "EAM FILES"});
  auto member = name.starts_with('*') && name.ends_with(')') ? library_element(task, name) : path_of(task, name, true);
  std::vector<Path> paths;
  if (member) paths.push_back(*member);
  if (auto pattern = pattern_of(task, name); !member) {
    if (!pattern || pattern->is_single() || name.ends_with(')')) return member.error();
    for (const auto& file : files_fitting(*pattern, false)) {
      if (file.opened && !file.is_library()) paths.push_back(file.path);
    }
  }
  if (paths.empty()) return not_cataloged();
  const bool destroys = operands.has("DESTROY") || operands.is("DELETE-FILE", "DESTROY");
  const bool erases = destroys || operands.has("ERASE") || operands.is("DELETE-FILE", "ERASE");
  for (const auto& path : paths) {
    auto file = look_up(path);
    if (erases && (path.user != task.user || !path.member.empty()))
      return wrong("ERASE", "IT IS FOR WHOLE FILES OF YOUR OWN");
    if (erases) TRY(file ? unlock_for_writing(task, *file) : file.error());
    if (file && !file->opened && !file->is_group()) return refuse({path.title(), " IS EMPTY"});
    TRY(spool(task, path, operands, punches));
    if (erases) TRY(erase_file(path, {.overwrite = destroys || file->traits().overwrite}));
  }
  return Done{};
}

template <bool Punches>
Result<> print(Task& task, const Operands& operands) {
  TRY(bound_of(operands, "FROM"));
  TRY(bound_of(operands, "TO"));
  if (operands.number("STARTNO") > operands.number("ENDNO", largest_block))
    return wrong("STARTNO", "IT IS GREATER THAN ENDNO");
  if (operands.is("DEVICE", "REMOTE")) return fail(Message::Absent, {"DEVICE=REMOTE", "REMOTE BATCH PROCESSING"});
  if (const auto& copies = operands.list("COPIES"); copies.size() > 1 && copies[1] != "0")
    task.say(Message::NoEffect, {"A SECOND NUMBER IN COPIES"});
  Result<> outcome = Done{};
  for (const auto& name : operands.list("pathname")) {
    const auto spooled = spool_files(task, name, operands, Punches);
    if (spooled) continue;
    task.report(spooled.error());
    outcome = failed();
  }
  return outcome;
}

Result<> set_compression(Task& task, const Operands& operands) {
  task.line_compression = operands.is("COMPRESS", "ALL")   ? compress_all
                          : operands.is("COMPRESS", "STD") ? compress_standard
                                                           : 0;
  return Done{};
}

#define SPOOLING                                                                                                       \
  "+pathname=(?) ERASE DESTROY DELETE-FILE=NO|ERASE|DESTROY STARTNO=#0-32760 ENDNO=#1-32760 ~START-SPOOL=IMMEDIATE|? " \
  "~PNAME=? ~LOCK=NO|YES ~RETPD=? ~PRIORITY=? ~VOLUME=? "

constexpr Command commands[] = {
    {"PRINT/PR",
     SPOOLING
     "COPIES=(#0-255) SPACE=#1-3|E|A|I HEADER=(NO|T|D|P|S) LINES=#4-32767 FROM=? TO=? SHIFT=#0-31 BINARY=NO|YES "
     "~DEVICE=CENTRAL|? ~FORM=STD|? ~FAMILY=STD|? ~TRUNC=STD|? ~DESTINATION=? ~RESOURCE=? ~CCPOS=1|? ~PAGECC=? "
     "~SECTION=? ~CHKPT=? "
     "~IMAGE=? ~TEXT=? ~PRINTER=136|? ~DEFER=NO|YES ~USER=? ~T=? ~LOOP=? ~HDRNUM=? ~TRLNUM=? ~TAPE=NO|? ~DEVIN=? "
     "~CONTROL=NO|? "
     "~CHARS=? ~CHARS-POOL=? ~CHARS-MODIFICATION=? ~FOB=? ~ROTATION=NO|? ~DIA=? ~TRANSLATION-TABLE=? ~TRAY=? ~DUSER=? "
     "~DACCOUNT=? ~DPASSWD=!|?",
     print<false>, Command::no_spin_off},
    {"PUNCH",
     SPOOLING "~DEVICE=? ~FDTYPE=? ~RECSIZE=? ~SECTORS=? ~NAME=? ~BYPASS=NO|YES ~ACCESS=? ~WRITEPR=NO|YES ~OWNERID=? "
              "~SKEL=? ~LOG=NO|YES",
     print<true>, Command::no_spin_off},
    {"SPARAM", "COMPRESS=ALL|STD|NO", set_compression, Command::no_spin_off}};

}  // namespace

Commands printing_commands() { return commands; }

Result<Path> library_element(Task& task, Text text) {
  auto outer = parse_operands("+name=*LIBRARY-ELEMENT(|*LIB(", text);
  auto inner = outer ? parse_operands("+.LIBRARY=? +.ELEMENT=? ~.TYPE=?", outer->inner("name")) : outer;
  if (inner) task.warn_of_idle(*inner);
  return inner ? path_of(task, join({inner->text("LIBRARY"), "(", inner->text("ELEMENT"), ")"}), true) : inner.error();
}

}  // namespace os::bs2000
