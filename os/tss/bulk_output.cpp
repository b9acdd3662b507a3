// PRINT, PUNCH and WT. The command checks its operands, and submits a task that does the work.
#include "os/services/users.h"
#include "os/tss/task.h"

namespace os::tss {
namespace {

constexpr std::uint16_t print_line = 132, card_columns = 80;

// The chosen bytes of each record. A line's key is seven digits and a blank, as in TSS/360.
class Selection {
 public:
  Result<> open(const DataSet& data_set, const Operands& operands, bool edited, std::uint32_t width) {
    first_ = operands.number("STARTNO", 1) - 1;
    length_ = std::min(operands.number("ENDNO", largest_block) - first_, width);
    edited_ = edited;
    return open_input(file_, data_set);
  }

  Result<std::string> next() {
    auto record = file_.read();
    TRY(record);
    if (!keys_) keys_ = Keys::of(*record, file_.attributes());
    if (const auto parts = keys_->parts_of(*record); parts.number && !keys_->fixed())
      *record = edited_ ? parts.text : join({keys_->key(parts.region, *parts.number), " ", parts.text});
    control = edited_ && !record->empty() ? (*record)[0] : ' ';
    whole = record->substr(edited_ && !record->empty());
    return padded(whole, first_).substr(first_, length_);
  }

  char control = ' ';
  std::string whole;

 private:
  tso::OpenFile file_;
  std::optional<Keys> keys_;
  std::uint32_t first_ = 0, length_ = 0;
  bool edited_ = false;
};

// A machine code moves the paper after its line, or with the bit X'02' at once; an ASA character, before.
class Carriage {
 public:
  // Nothing if the code is invalid, and zero if there is no line to print.
  std::optional<char> asa_for(char code) {
    constexpr std::string_view asa = "+ 0-123456789ABC";
    if (asa.find(code) != asa.npos) return code;
    const unsigned byte = static_cast<std::uint8_t>(code), count = byte >> 3 & 15;
    const bool skips = byte & 0x80, prints = !(byte & 2);
    if ((byte & 5) != 1 || count > (skips ? 12 : 3) || (skips && count == 0)) return {};
    const char before = std::exchange(next_, asa[skips ? count + 3 : count]);
    return prints ? before : char{0};
  }

 private:
  char next_ = ' ';
};

Result<> put_line(tso::LineWriter& output, char control, std::string_view text) {
  std::string line = join({{&control, 1}, without_trailing_blanks(text)});
  const auto visible = debug::shown('C', line);
  for (std::size_t at = 1; at < line.size(); ++at) {
    if (visible[at] != line[at] && line[at] != '\x5F' && line[at] != '\x4A') line[at] = ' ';
  }
  return output.write(line);
}

void reject(Task& task, const Selection& input) {
  task.warn(message::note, {"INVALID CONTROL CHARACTER IN " +
                            hexadecimal_text(join({{&input.control, 1}, input.whole}).substr(0, 50))});
}

Result<> print_edited(Task& task, Selection& input, tso::LineWriter& output) {
  Carriage carriage;
  for (auto line = input.next(); !line.at_end(); line = input.next()) {
    TRY(line);
    const auto control = carriage.asa_for(input.control);
    if (!control) reject(task, input);
    if (control.value_or(0) != 0) TRY(put_line(output, *control, *line));
  }
  return Done{};
}

Result<> print_pages(Selection& input, tso::LineWriter& output, const Operands& operands) {
  constexpr std::size_t page_column = print_line - sizeof "PAGE 9999";
  const auto spacing = operands.number("PRTSP", 1), per_page = operands.number("LINES", 54);
  const bool headed = operands.has("HEADER") || operands.has("PAGE");
  const auto header = operands.has("HEADER") && input.next() ? input.whole.substr(0, print_line) : "";
  std::uint32_t page = 0, used = per_page;
  for (auto line = input.next(); !line.at_end(); line = input.next()) {
    TRY(line);
    char control = " 0-"[spacing - 1];
    if ((used += spacing) > per_page) {
      ++page;
      if (headed)
        TRY(put_line(output, '1',
                     operands.has("PAGE")
                         ? join({padded(header.substr(0, page_column), page_column), " PAGE ", decimal(page % 10000)})
                         : header));
      control = headed ? '0' : '1';
      used = headed ? 3 : 1;
    }
    TRY(put_line(output, control, *line));
  }
  return Done{};
}

Result<> punch_cards(Task& task, Selection& input, tso::LineWriter& output, bool edited) {
  constexpr std::string_view pockets = "VW\x01\x41\x81";
  for (auto card = input.next(); !card.at_end(); card = input.next()) {
    TRY(card);
    if (edited && pockets.find(input.control) == pockets.npos) {
      reject(task, input);
    } else {
      TRY(output.write(*card));
    }
  }
  return Done{};
}

Result<> transfer(Task& task, const Operands& operands, const DataSet& data_set, const Allocation& request,
                  Disposition disposition) {
  const bool punches = request.sysout_class == 'B', edited = operands[punches ? "STACK" : "PRTSP"] == "EDIT";
  Selection input;
  TRY(input.open(data_set, operands, edited, punches ? card_columns : print_line));
  auto ddname = tso::allocate_or_explain(request);
  TRY(ddname);
  const auto written = [&]() -> Result<> {
    tso::LineWriter output;
    TRY(output.open_allocated(ddname->view(), {}, request.attributes, Access::Write));
    TRY(punches  ? punch_cards(task, input, output, edited)
        : edited ? print_edited(task, input, output)
                 : print_pages(input, output, operands));
    return output.close();
  }();
  auto freed = unallocate(ddname->view(), written ? disposition : Disposition::Delete);
  return written ? freed : written;
}

Result<> check(Task& task, const Operands& operands, const DataSet& data_set) {
  if (operands.has("ENDNO") && operands.number("ENDNO") < operands.number("STARTNO"))
    return invalid("ENDNO", operands["ENDNO"], "IT COMES BEFORE STARTNO");
  for (const auto* keyword : {"HEADER", "LINES", "PAGE"}) {
    if (operands["PRTSP"] == "EDIT" && task.is_given(operands, keyword))
      return invalid(keyword, operands[keyword], "IT CANNOT BE GIVEN WITH EDIT");
  }
  if (operands["FORM"].size() > 6) return invalid("FORM", operands["FORM"], "IT HAS 1 TO 6 CHARACTERS");
  if (operands.has("CBIN")) return refusal("THE PUNCH CANNOT PUNCH COLUMN BINARY", {});
  if (task.streams.is_bulk()) return Done{};
  if (tso::OpenFile file; describe(data_set.place())) TRY(open_input(file, data_set));
  if (operands.has("FORM")) task.warn(message::no_effect, {"FORM", "THERE IS ONE KIND OF PAPER, AND ONE OF CARDS"});
  if (operands.number("STACK") > 1) task.warn(message::no_effect, {"STACK", "THE PUNCH HAS ONE POCKET"});
  return Done{};
}

// What a job could not do, for want of JCL authority or of a password, is done at once. So is what needs a definition.
Result<> deliver(Task& task, const Operands& operands, const Allocation& request,
                 Disposition disposition = Disposition::Default) {
  auto& data_sets = task.data_sets;
  auto data_set = data_sets.existing(operands["DSNAME"]);
  TRY(data_set);
  TRY(check(task, operands, *data_set));
  const bool erases = operands.has("ERASE");
  if (task.streams.is_bulk() || !authority().jobs || !data_set->ddname.empty() ||
      right_without_password(data_set->dsname) != Right::Update) {
    TRY(transfer(task, operands, *data_set, request, disposition));
    task.tell(join({task.running, " OF ", data_set->title(), " IS DONE"}));
    return erases ? erase_data_set(task, *data_set) : Done{};
  }
  auto command = join({task.running, " ", data_set->full_title()});
  for (const auto& [keyword, value] : operands.values) {
    if (keyword != "DSNAME")
      command += join({",", keyword, "=", keyword == "DSNAME2" ? join({"*", request.dsname.view()}) : value});
  }
  if (erases) {
    task.editor.drop(*data_set);
    if (const auto* definition = data_sets.definition_of(data_set->dsname))
      TRY(data_sets.release(definition->ddname(), data_set->dsname));
  }
  return submit_task(task, {command}, "*");
}

Allocation spooled(char output_class, Attributes attributes) {
  Allocation request;
  request.medium = Medium::Sysout;
  request.sysout_class = output_class;
  request.attributes = attributes;
  return request;
}

constexpr std::uint8_t fixed_blocked = recfm::fixed | recfm::blocked;

// A data set whose format has control characters, as a listing's does, needs no EDIT.
Result<> print(Task& task, const Operands& given) {
  auto operands = given;
  auto data_set = task.data_sets.existing(given["DSNAME"]);
  auto info = data_set ? describe(data_set->place()) : data_set.error();
  const bool is_spaced = given.has("PRTSP") || given.has("HEADER") || given.has("LINES") || given.has("PAGE");
  if (info && info->attributes.format & recfm::control && !is_spaced) operands.values["PRTSP"] = "EDIT";
  if (operands.has("ERROROPT") && operands["ERROROPT"] != "END" && !task.streams.is_bulk())
    task.warn(message::no_effect, {"ERROROPT", "A DDEF WITH DCB=(EROPT=ACC) OR SKP DOES THIS"});
  return deliver(task, operands, spooled('A', {{}, recfm::variable | recfm::blocked | recfm::asa, print_line + 5, 0}));
}

Result<> punch(Task& task, const Operands& operands) {
  return deliver(task, operands, spooled('B', {{}, fixed_blocked, card_columns, 0}));
}

Result<> write_tape(Task& task, const Operands& operands) {
  const bool cataloged = operands.has("DSNAME2");
  auto target = task.data_sets.named(cataloged ? operands["DSNAME2"] : "PRINT.TAPE", false);
  TRY(target);
  if (cataloged && task.data_sets.exists(*target)) return refusal("% EXISTS ALREADY", {target->name});
  if (operands["VOLUME"].size() > 6) return invalid("VOLUME", operands["VOLUME"], "IT HAS 1 TO 6 CHARACTERS");
  if (!authority().mount) return Error{Cause::NotAuthorized, "NOT AUTHORIZED TO USE TAPES"};
  Allocation request;
  request.dsname = std::string_view(target->dsname);
  request.unit = std::string_view("TAPE");
  request.volume = std::string_view(operands["VOLUME"]);
  request.normal = Disposition::Keep;
  request.attributes = {{},
                        fixed_blocked | recfm::asa,
                        print_line + 1,
                        static_cast<std::uint16_t>((print_line + 1) * operands.number("FACTOR", 30))};
  return deliver(task, operands, request, cataloged ? Disposition::Catalog : Disposition::Keep);
}

constexpr Command commands[] = {
    {"PRINT",
     "DSNAME! STARTNO#1-32760 ENDNO#1-999999 PRTSP=EDIT|1|2|3 HEADER=H LINES#1-9999 PAGE=P ERASE=ERASE "
     "ERROROPT=ACCEPT|SKIP|END FORM",
     print},
    {"PUNCH", "DSNAME! CBIN=BINARY STARTNO#1-32760 ENDNO#1-999999 STACK=1|2|3|EDIT ERASE=ERASE FORM", punch},
    {"WT",
     "DSNAME! DSNAME2 VOLUME FACTOR#1-246 STARTNO#1-32760 ENDNO#1-999999 PRTSP=EDIT|1|2|3 HEADER=H LINES#1-9999 PAGE=P "
     "ERASE=ERASE",
     write_tape}};

}  // namespace

Commands bulk_commands() { return commands; }

}  // namespace os::tss
