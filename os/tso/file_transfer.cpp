// IND$FILE: a file goes between the terminal's computer and a data set, in structured fields.
#include <algorithm>

#include "cpu/arch/ebcdic.h"
#include "os/tso/commands.h"
#include "os/tso/file_channel.h"
#include "os/tso/line_files.h"

namespace os::tso {
namespace {

constexpr char carriage_return = 0x0D, line_feed = 0x0A, end_of_file = 0x1A;

constexpr Operand syntax[] = {positional("DIRECTION", form::choice("GET PUT"), {}),
                              positional("DATA SET NAME", form::data_set(allow::member), {}),
                              keyword("ASCII", ""),
                              keyword("CRLF", ""),
                              keyword("APPEND", ""),
                              keyword("RECFM", form::choice("F V U FB VB"), {}),
                              keyword("LRECL", form::number(1, largest_block), {}),
                              keyword("BLKSIZE", form::number(1, largest_block), {}),
                              keyword("SPACE", form::number(1, 0xFFFFFF).up_to(2), {}),
                              keyword("TRACKS", "").in(1),
                              keyword("CYLINDERS", "").in(1),
                              keyword("AVBLOCK", form::number(1, largest_block), {}).in(1)};

// Clients undo the table of IBM's program. It has ASCII's characters as in code page 037, but for a few, and gives the
// other graphics the codes from X'A0' in order.
std::uint8_t ascii_code(std::uint8_t code, std::uint8_t& next) {
  constexpr std::uint8_t fixed[][2] = {{0x4A, 0x5B}, {0x4F, 0x5D}, {0x5F, 0x5E}, {0x6A, 0x7C}, {0xE1, 0x9F}};
  const auto usual = hw::ebcdic_to_latin1[code];
  bool displaced = false;
  for (const auto& [ebcdic, ascii] : fixed) {
    if (code == ebcdic) return ascii;
    displaced |= usual == ascii;
  }
  return code <= 0x40 || (usual < 0x7F && !displaced) ? usual : next++;
}

class Translation {
 public:
  Translation() {
    std::uint8_t next = 0xA0;
    for (unsigned code = 0; code < 256; ++code) to_ebcdic_[to_ascii_[code] = ascii_code(code, next)] = code;
  }

  std::string ascii(std::string_view text) const { return translated(text, to_ascii_); }
  std::string ebcdic(std::string_view text) const { return translated(text, to_ebcdic_); }

 private:
  static std::string translated(std::string_view text, const std::uint8_t* table) {
    std::string result(text);
    for (char& character : result) character = static_cast<char>(table[static_cast<std::uint8_t>(character)]);
    return result;
  }

  std::uint8_t to_ascii_[256], to_ebcdic_[256];
};

Result<> get(FileChannel& channel, const Operands& operands) {
  const bool text = operands.has("ASCII"), lines = operands.has("CRLF");
  const Translation translation;
  OpenFile file;
  TRY(file.open(operands.value("DATA SET NAME"), Access::Read));
  TRY(channel.open_data(false));
  for (auto record = file.read(); !record.at_end(); record = file.read()) {
    if (!record) return record.error();
    if (lines && file.attributes().is(recfm::fixed)) record->resize(without_trailing_blanks(*record).size());
    if (text) *record = translation.ascii(*record);
    if (lines) *record += {carriage_return, line_feed};
    TRY(channel.write(*record));
  }
  return channel.close();
}

Allocation model_for(const Operands& operands) {
  constexpr unsigned half_track = 23476, usual_block = 3120;
  const auto& name = operands.text("DATA SET NAME");
  const auto type = name.substr(name.rfind('.') + 1);
  const auto& format = operands.text("RECFM");
  Allocation model;
  auto& attributes = model.attributes = {{}, recfm::variable | recfm::blocked, half_track - 4, 0};
  if (operands.has("CRLF") && is_one_of(type, "ASM CLIST CNTL COBOL FORT JCL PLI"))
    attributes = attributes_for_type(type);
  if (format.starts_with('F')) attributes = {{}, recfm::fixed | recfm::blocked, 80, 0};
  if (format.starts_with('V') && !attributes.is(recfm::variable)) attributes = attributes_for_type("TEXT");
  if (format == "U") attributes = {{}, recfm::undefined, 0, 0};
  const unsigned length = attributes.record_length = operands.number("LRECL", attributes.record_length);
  const unsigned block = operands.has("BLKSIZE")           ? operands.number("BLKSIZE")
                         : attributes.is(recfm::fixed)     ? std::max(usual_block / length, 1U) * length
                         : attributes.is(recfm::undefined) ? (length != 0 ? length : half_track)
                                                           : std::max(length + 4, usual_block);
  attributes.block_size = std::min<unsigned>(block, largest_block);
  if (attributes.is(recfm::variable) && !operands.has("LRECL")) attributes.record_length = std::min(length, block - 4);
  const bool given = operands.has("SPACE");
  model.space_unit = !given                      ? SpaceUnit::Tracks
                     : operands.has("CYLINDERS") ? SpaceUnit::Cylinders
                     : operands.has("AVBLOCK")   ? SpaceUnit::Blocks
                                                 : SpaceUnit::Tracks;
  model.block_length = operands.number("AVBLOCK");
  model.primary = operands.number("SPACE", 15);
  model.secondary = given ? operands.number("SPACE", 0, 1) : 300;
  model.release = !given && operands.value("DATA SET NAME").member.empty();
  return model;
}

// Cuts the bytes into records. Nothing takes the place of the old data before close().
class Receiver {
 public:
  explicit Receiver(const Operands& operands) : text_(operands.has("ASCII")), lines_(operands.has("CRLF")) {}

  Result<> open(const Operands& operands) {
    const auto& name = operands.value("DATA SET NAME");
    if (operands.has("APPEND") && name.has_member()) return refusal("A MEMBER CANNOT BE APPENDED TO", {});
    TRY(writer_.open(name, model_for(operands), operands.has("APPEND") ? Access::Extend : Access::Write));
    writer_.keeps_empty = true;
    room_ = longest_record(writer_.attributes());
    return Done{};
  }

  Result<> take(std::string_view bytes) {
    pending_ += bytes;
    std::string_view rest = pending_;
    for (std::size_t size; (size = lines_ ? rest.find(line_feed) : room_) < rest.size() + !lines_;) {
      TRY(put(rest.substr(0, size)));
      rest.remove_prefix(size + lines_);
    }
    pending_.erase(0, pending_.size() - rest.size());
    return pending_.size() > longest_spanned_record ? put(pending_) : Done{};
  }

  Result<> close() {
    if (lines_ && pending_.ends_with(end_of_file)) pending_.pop_back();
    if (!text_ && !lines_ && !pending_.empty() && writer_.attributes().is(recfm::fixed)) pending_.resize(room_);
    if (!pending_.empty()) TRY(put(pending_));
    return writer_.close();
  }

 private:
  Result<> put(std::string_view record) {
    if (lines_ && record.ends_with(carriage_return)) record.remove_suffix(1);
    return text_ ? writer_.write(translation_.ebcdic(record)) : writer_.write(record);
  }

  const bool text_, lines_;
  const Translation translation_;
  LineWriter writer_;
  std::size_t room_ = 0;
  std::string pending_;
};

Result<> put(FileChannel& channel, const Operands& operands) {
  Receiver receiver(operands);
  TRY(receiver.open(operands));
  TRY(channel.open_data(true));
  for (auto bytes = channel.read(); !bytes.at_end(); bytes = channel.read()) {
    if (!bytes) return bytes.error();
    TRY(receiver.take(*bytes));
  }
  TRY(channel.close());
  return receiver.close();
}

// The client waits for a message, so it gets the parser's too.
class Quiet final : public Session {
 public:
  explicit Quiet(Mode& mode) : mode_(mode) {}

  void write_line(std::string_view) override {}
  void tell(std::string_view message) override { said.emplace_back(message); }
  std::string prefix() override { return mode_.prefix(); }
  void use_password(std::string_view dsname, std::string_view password) override { open_with(*this, dsname, password); }

  std::vector<std::string> said;

 private:
  Mode& mode_;
};

Result<> transfer(FileChannel& channel, Quiet& session, std::string_view text) {
  auto operands = parse_operands(syntax, text, session);
  if (!operands) return operands.error();
  const bool gets = operands->text("DIRECTION") == "GET";
  if (gets) warn_of_idle(session, *operands, "APPEND", "IT IS THE CLIENT THAT APPENDS");
  if (gets || find_entry(operands->text("DATA SET NAME")))
    warn_of_idle(session, *operands, "RECFM LRECL BLKSIZE SPACE", "THE DATA SET EXISTS");
  if (!operands->has("SPACE")) warn_of_idle(session, *operands, "TRACKS CYLINDERS AVBLOCK", "SPACE IS NOT GIVEN");
  return gets ? get(channel, *operands) : put(channel, *operands);
}

Result<ReturnCode> run(Mode& mode, const Operands& operands) {
  FileChannel channel;
  TRY(channel.find_client());
  Quiet session(mode);
  const auto done = transfer(channel, session, operands.text("OPERANDS"));
  if (!done) session.report(done.error());
  const std::string_view last = done || session.said.empty() ? "" : session.said.back();
  channel.conclude(static_cast<bool>(done), reason_of(last));
  for (const auto& message : session.said) mode.tell(message);
  if (done) mode.write_line("TRANS03 File transfer complete");
  return done ? 0 : failure;
}

constexpr Operand outer_syntax[] = {positional(
    "OPERANDS", form::rest().or_none(),
    "GET or PUT, the data set, and any of ASCII, CRLF, APPEND, RECFM(), LRECL(), BLKSIZE(), SPACE(), TRACKS, "
    "CYLINDERS and AVBLOCK(). Your client supplies them.")};

}  // namespace

const Command file_transfer_command{"IND$FILE",
                                    {},
                                    "Moves a file to or from your computer. Start it from your client's file transfer, "
                                    "such as Transfer in c3270.",
                                    outer_syntax,
                                    run_in<Mode, run>};

}  // namespace os::tso
