// TRANSMIT.
#include "os/services/transmissions.h"
#include "os/transmit/commands/commands.h"
#include "os/transmit/commands/log.h"
#include "os/transmit/unpacking.h"

namespace os::transmit {
namespace {

using namespace tso;

enum Group : std::uint8_t { data = 1, text, copies, epilog, prolog, entry, logging, notifying, shape, output };

constexpr Form existing = form::data_set(allow::member | allow::generation | allow::completion);
constexpr Form all = form::choice("ALL").or_none();
constexpr std::size_t spool_piece = 50 * card_size;

constexpr Operand syntax[] = {
    positional("ADDRESSEE", form::word(17).list(),
               "HALF.userid, a userid, or a nickname or list from NAMES.TEXT. Several go in parentheses."),
    keyword("DATASET", existing, "The data set, library or member to send.").alias("DSNAME").in(data),
    keyword("DDNAME", form::name(), "The file to send.").alias("FILE").in(data),
    keyword("TERMINAL", "Sends only a message. This is the default.").in(data).not_with("MEMBERS PDS SEQUENTIAL"),
    keyword("MEMBERS", form::name().list(), "Only these members, with their aliases."),
    keyword("PDS", "Members stay members, with their directory entries. This is the default.").in(shape),
    keyword("SEQUENTIAL", "One member goes as a sequential data set.").in(shape),
    keyword("MESSAGE", "Asks for a message to go with the data.").alias("MSG").in(text),
    keyword("MSGDATASET", existing, "The message is in this data set.").alias("MSGDSNAME").in(text),
    keyword("MSGDDNAME", form::name(), "The message is in this file.").alias("MSGFILE").in(text),
    keyword("LINE", form::text(80).or_none(), "A line with this text ends the message, in place of a null line.")
        .in(entry),
    idle("FULLSCREEN", {}, "A message is typed line by line.").in(entry),
    keyword("COPYLIST", "The message starts with a list of all addressees.").in(copies),
    keyword("NOCOPYLIST", "It does not. This is the default.").in(copies),
    keyword("PROLOG", "The prolog from NAMES.TEXT goes before the message. This is the default.").in(prolog),
    keyword("NOPROLOG", "It does not.").in(prolog),
    keyword("EPILOG", "The epilog goes behind it. This is the default.").in(epilog),
    keyword("NOEPILOG", "It does not.").in(epilog),
    keyword("LOG", all, "Logs it, whatever NAMES.TEXT says. LOG(ALL) names each user of a list too.").in(logging),
    keyword("NOLOG", "Logs nothing.").in(logging).not_with("LOGNAME"),
    keyword("LOGNAME", form::name(), "The log's last qualifier, in place of MISC."),
    keyword("NOTIFY", all, "Asks for an acknowledgment, whatever NAMES.TEXT says.").in(notifying),
    keyword("NONOTIFY", "Asks for none.").in(notifying),
    keyword("OUTDATASET", form::data_set(allow::member | allow::generation),
            "Writes the transmission here and sends nothing. The addressee may be at any node.")
        .alias("OUTDSNAME")
        .in(output),
    keyword("OUTDDNAME", form::name(), "The same, to a file.").alias("OUTFILE").in(output),
    keyword("SYSOUT", form::word(1), "Prints IEBCOPY's listing in this class, or with *, shows it."),
    exit_parameter,
    idle("WARN", {}, "There is a limit, and no warning before it."),
    idle("NOWARN", {}, "There is a limit, and no warning before it."),
    unsupported("ENCIPHER", "There is no cryptographic option.")};

class Sending {
 public:
  Sending(Mode& mode, const Operands& operands) : mode_(mode), operands_(operands) {}

  Result<ReturnCode> run() {
    TRY(names_.load());
    TRY(find_addressees());
    TRY(prepare_parcel());
    if (!parcel_ || !parcel_->is_library()) warn_of_idle(mode_, operands_, "PDS SYSOUT", "NO LIBRARY IS SENT");
    TRY(compose());
    if (!parcel_ && message_.empty()) return refusal("THE MESSAGE IS EMPTY, SO NOTHING WAS SENT", {});
    std::vector<Addressee> reached;
    for (const auto& addressee : addressees_) {
      envelope_.to = addressee.address;
      envelope_.wants_acknowledgment = addressee.preferences.notify.value_or(true);
      auto cards = operands_.chosen(output).empty() ? send() : write_out();
      if (cards.failed_with(Cause::Attention)) break;
      if (!cards) {
        mode_.say("HWS284E NOTHING WAS SENT TO %: %", {addressee.address.text(), cards.error().text});
        continue;
      }
      mode_.say("INMX000I % MESSAGE AND % DATA RECORDS SENT AS % RECORDS TO %",
                {decimal(message_.size()), decimal(parcel_ ? parcel_->records : 0), decimal(*cards),
                 addressee.address.text()});
      reached.push_back(addressee);
    }
    if (reached.empty()) return failure;
    const auto stamp = words(stamp_of(envelope_.time));
    mode_.say("INMX001I TRANSMISSION OCCURRED ON % AT %", {stamp[0], stamp[1]});
    return std::max(log(reached), reached.size() < addressees_.size() ? partial_failure : 0);
  }

 private:
  std::optional<bool> choice(Group group, std::string_view yes) const {
    if (operands_.chosen(group).empty()) return {};
    return operands_.has(yes);
  }

  Result<> find_addressees() {
    for (const auto& name : operands_.list("ADDRESSEE")) TRY(names_.resolve(name.text, addressees_));
    if (addressees_.empty()) return refusal("THE LIST HAS NO USERS", {});
    if (addressees_.size() > 1 && !operands_.chosen(output).empty())
      return refusal("% TAKES ONE ADDRESSEE", {operands_.chosen(output)});
    Preferences given{choice(logging, "LOG"), choice(notifying, "NOTIFY"), {}, operands_.text("LOGNAME")};
    if (!operands_.text("LOG").empty()) given.log_list = true;
    for (auto& addressee : addressees_) addressee.preferences = given.over(addressee.preferences);
    return Done{};
  }

  Result<> prepare_parcel() {
    if (!operands_.has("DATASET") && !operands_.has("DDNAME")) {
      if (operands_.has("MEMBERS") || !operands_.chosen(shape).empty()) return refusal(message::missing, {"DATASET"});
      return Done{};
    }
    auto listing = sysout_class(operands_, no_listing);
    TRY(listing);
    Parcel::Choice wanted{
        {}, operands_.has("SEQUENTIAL"), *listing, [this](std::string_view line) { mode_.write_line(line); }};
    const auto& name = operands_.value("DATASET");
    if (name.has_member()) wanted.members.push_back(name.member);
    for (const auto& member : operands_.list("MEMBERS")) wanted.members.push_back(member.text);
    if (operands_.has("DATASET")) TRY(source_.hold(name));
    return parcel_.emplace().prepare(operands_.has("DATASET") ? source_.ddname() : operands_.text("DDNAME"), wanted);
  }

  Result<> add_line(std::string_view line) {
    line = without_trailing_blanks(line);
    do {
      if (message_.size() == most_message_lines)
        return refusal("A MESSAGE HAS AT MOST % LINES", {decimal(most_message_lines)});
      line.remove_prefix(message_.emplace_back(line.substr(0, longest_message_line)).size());
    } while (!line.empty());
    return Done{};
  }

  Result<> type_message() {
    mode_.say("INMX055A ENTER MESSAGE FOR %%",
              {addressees_[0].address.text(), addressees_.size() > 1 ? " AND OTHERS" : ""});
    const auto end = upper_case(operands_.text("LINE"));
    for (;;) {
      auto line = mode_.monitor.input.next_data({});
      if (line.at_end() || (line && upper_case(without_trailing_blanks(*line)) == end)) return Done{};
      TRY(line);
      TRY(add_line(*line));
    }
  }

  Result<> read_message() {
    OpenFile file;
    TRY(operands_.has("MSGDATASET") ? file.open(operands_.value("MSGDATASET"), Access::Read)
                                    : file.open(operands_.text("MSGDDNAME"), Access::Read));
    for (auto line = file.read(); !line.at_end(); line = file.read()) {
      TRY(line);
      TRY(add_line(*line));
    }
    return Done{};
  }

  Result<> compose() {
    const auto source = operands_.chosen(text);
    if (source == "MESSAGE" || (source.empty() && !parcel_)) {
      TRY(type_message());
    } else {
      warn_of_idle(mode_, operands_, "LINE", "NO MESSAGE IS TYPED");
      if (!source.empty()) TRY(read_message());
    }
    const auto body = std::exchange(message_, {});
    if (operands_.has("COPYLIST") && (parcel_ || !body.empty())) {
      for (const auto& each : addressees_) TRY(add_line(join({"TO: ", padded(each.address.text(), 18), each.name})));
    }
    if (body.empty()) return Done{};
    if (operands_.has("NOPROLOG")) names_.prolog.clear();
    if (operands_.has("NOEPILOG")) names_.epilog.clear();
    for (const auto* part : {&std::as_const(names_.prolog), &body, &std::as_const(names_.epilog)}) {
      for (const auto& line : *part) TRY(add_line(line));
    }
    return Done{};
  }

  const Parcel* parcel() const { return parcel_ ? &*parcel_ : nullptr; }

  Result<std::uint32_t> send() {
    if (envelope_.to.node != local_node)
      return refusal("THE ONLY NODE IS %; OUTDATASET MAKES A FILE TO CARRY", {local_node});
    auto file = start_transmission(envelope_.to.user);
    TRY(file);
    SegmentWriter writer([&](std::string_view piece) { return write_record(*file, piece); }, spool_piece);
    if (auto packed = pack(writer, envelope_, message_, parcel()); !packed) {
      discard(*file);
      return packed.error();
    }
    TRY(close(*file));
    return writer.cards();
  }

  Result<std::uint32_t> write_out() {
    if (operands_.has("OUTDDNAME")) return pack_into(operands_.text("OUTDDNAME"), {}, envelope_, message_, parcel());
    auto name = absolute_name(operands_.value("OUTDATASET"));
    TRY(name);
    const std::uint32_t bytes = parcel_ ? parcel_->bytes + 2 * parcel_->records : 0;
    auto request = space_for(bytes, bytes / card_file.block_size);
    request.dsname = std::string_view(name->text);
    request.attributes = card_file;
    if (name->has_member()) {
      request.attributes.organization = Organization::Partitioned;
      request.directory_blocks = 20;
      request.status = Status::Shared;
    }
    HeldFile held;
    TRY(held.take_for_output(request));
    auto cards = pack_into(held.ddname(), name->member, envelope_, message_, parcel());
    if (cards) TRY(held.keep());
    return cards;
  }

  // One entry for each log, with the addressees that belong in it.
  ReturnCode log(const std::vector<Addressee>& reached) {
    std::map<std::string, std::vector<std::string>> logs;
    for (const auto& addressee : reached) {
      if (!addressee.preferences.log.value_or(true)) continue;
      auto& lines = logs[names_.log_data_set(addressee.preferences)];
      const bool by_name = addressee.list.empty() || addressee.preferences.log_list.value_or(true);
      const auto line = by_name ? party_line("  TO:", addressee, {}) : "  LIST: " + addressee.list;
      if (lines.empty() || lines.back() != line) lines.push_back(line);
    }
    ReturnCode code = 0;
    for (const auto& [dsname, lines] : logs) {
      LogEntry logged("TRANSMIT", parcel_ ? std::string_view(parcel_->name) : message_title);
      logged.add(lines);
      if (parcel_) logged.add(listed("  MEMBERS:", parcel_->members));
      logged.add(message_);
      code = std::max(code, logged.append_to(dsname, mode_));
    }
    return code;
  }

  Mode& mode_;
  const Operands& operands_;
  Names names_;
  std::vector<Addressee> addressees_;
  Envelope envelope_ = envelope_to({});
  HeldDataSet source_;
  std::optional<Parcel> parcel_;
  std::vector<std::string> message_;
};

Result<ReturnCode> transmit(Mode& mode, const Operands& operands) { return Sending(mode, operands).run(); }

}  // namespace

const tso::Command transmit_command{"TRANSMIT", "XMIT",
                                    "Sends a data set or a message to other users, or packs it in an XMI file.", syntax,
                                    run_in<Mode, transmit>};

}  // namespace os::transmit
