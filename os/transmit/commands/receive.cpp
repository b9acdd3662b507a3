// RECEIVE.
#include "os/services/transmissions.h"
#include "os/transmit/commands/commands.h"
#include "os/transmit/commands/log.h"
#include "os/transmit/unpacking.h"

namespace os::transmit {
namespace {

using namespace tso;

enum Group : std::uint8_t { input = 1, display, naming, action, units, status, preview };

constexpr Operand syntax[] = {
    keyword("INDATASET", form::data_set(allow::member | allow::generation | allow::completion),
            "Reads this XMI file, in place of what has been sent to you.")
        .alias("INDSNAME")
        .in(input),
    keyword("INDDNAME", form::name(), "The same, from a file.").alias("INFILE").in(input),
    keyword("USERID", form::name(), "For the system's owner: takes what waits for this user.").in(input),
    keyword("LOGDATASET", form::data_set(), "The log, in place of LOG.MISC.").alias("LOGDSNAME"),
    keyword("DISPLAY", "Shows messages. This is the default.").in(display),
    keyword("NODISPLAY", "Only logs them.").in(display),
    keyword("NAMES", "Looks for the sender in NAMES.TEXT. This is the default.").in(naming),
    keyword("NONAMES", "Does not read NAMES.TEXT.").in(naming),
    exit_parameter};

constexpr std::uint32_t most_space = 0xFFFFFF;
constexpr Operand reply_syntax[] = {
    keyword("DATASET", form::data_set(allow::member | allow::generation), "Where it goes.").alias("DSNAME"),
    keyword("UNIT", form::word(8), "The kind of device."),
    keyword("VOLUME", form::word(6), "The volume."),
    keyword("SPACE", form::number(0, most_space).up_to(2), "The primary and secondary quantities."),
    keyword("TRACKS", "SPACE is in tracks.").in(units),
    keyword("CYLINDERS", "SPACE is in cylinders.").in(units),
    keyword("BLOCKS", form::number(1, largest_block).or_none(), "SPACE is in blocks of this size.").in(units),
    keyword("RELEASE", "Gives back unused tracks."),
    keyword("DIRECTORY", form::number(1, most_space), "The number of directory blocks."),
    keyword("BLKSIZE", form::number(1, largest_block), "The block size."),
    keyword("NEW", "The data set must not exist.").in(status),
    keyword("OLD", "It exists, and is replaced without a question.").in(status),
    keyword("SHR", "The same, while others use it.").in(status),
    keyword("MOD", "The records go behind those that it has.").in(status),
    keyword("SYSOUT", form::word(1), "The class for IEBCOPY's listing, or *."),
    keyword("PREVIEW", "Shows the records as well.").in(preview),
    keyword("NOPREVIEW", "Does not.").in(preview),
    keyword("RESTORE", form::choice("LOG").or_none(), "Stores it; with LOG, in the log too.").in(action),
    keyword("COPY", "Stores the transmission as it is, as an XMI file.").in(action),
    keyword("DELETE", "Drops it.").in(action),
    keyword("END", "Leaves it waiting, and ends the command.").in(action),
    exit_parameter};

constexpr std::string_view ask_what_to_do =
    "INMR906A ENTER ALLOCATION PARAMETERS, 'DELETE', OR 'END'\nINMR908A A NULL LINE RESTORES IT UNDER YOUR PREFIX. "
    "DATASET(NAME) NAMES IT, AND HELP RECEIVE LISTS THE REST";

// In a job, the reply is the next line of SYSTSIN.
Result<std::string> reply_to(Mode& mode, std::string_view prompt) {
  auto reply = mode.ask(prompt);
  if (reply.at_end() && !mode.monitor.foreground) {
    mode.tell(prompt.substr(0, prompt.find('\n')));
    reply = mode.monitor.input.command_from_bottom({});
  }
  return reply.at_end() ? refusal("HWS285E RECEIVE HAS HAD NO REPLY, AND HAS CHANGED NOTHING", {}) : reply;
}

// One transmission.
class Receiving {
 public:
  Receiving(Mode& mode, const Operands& operands, const Names& names, Opener open)
      : mode_(mode), operands_(operands), names_(names), transmission_(std::move(open)) {}

  // False after END. The sender of what waits on the spool is the one that the nucleus names.
  Result<bool> run(const TransmissionInfo* waiting) {
    auto sound = transmission_.examine();
    if (!sound && (!waiting || sound.failed_with(Cause::Attention))) return sound.error();
    if (!sound) contents_ = {};
    if (waiting) contents_.envelope.from = {std::string(local_node), std::string(waiting->sender.view())};
    announce();
    if (!sound) mode_.report(sound.error());
    if (!sound || contents_.data_set) TRY(converse(waiting != nullptr));
    if (outcome_.empty()) return false;
    log();
    if (!waiting) return true;
    const auto& envelope = contents_.envelope;
    const auto name = contents_.data_set ? contents_.data_set->name.substr(0, 44) : std::string();
    TRY(remove_transmission(waiting->number,
                            envelope.wants_acknowledgment ? acknowledgment(envelope, name, outcome_) : std::string()));
    return true;
  }

  ReturnCode code = 0;

 private:
  void announce() {
    const auto& [envelope, message, sent, notice] = contents_;
    const auto& [node, user] = envelope.from;
    if (notice) {
      mode_.say("INMR931I ACKNOWLEDGMENT FROM % ON %", {user, node});
      mode_.say("INMR932I % OF % WAS %",
                {notice->dsname.empty() ? std::string("YOUR TRANSMISSION") : join({"DATASET '", notice->dsname, "'"}),
                 stamp_of(notice->time), notice->outcome});
    } else if (sent) {
      mode_.say("INMR901I DATASET % FROM % ON %",
                {sent->name.empty() ? std::string("WITHOUT A NAME") : join({"'", sent->name, "'"}), user, node});
      for (const auto& line : listed("INMR902I MEMBERS:", sent->members)) mode_.tell(line);
    } else {
      mode_.say("INMR901I MESSAGE FROM % ON %", {user, node});
    }
    if (operands_.has("NODISPLAY")) return;
    for (const auto& line : message) mode_.write_line(line);
  }

  // A user at a terminal may try again after a failure; in a job, the next line is not meant as a reply.
  Result<> converse(bool from_spool) {
    for (outcome_.clear();;) {
      auto text = reply_to(mode_, ask_what_to_do);
      TRY(text);
      auto reply = parse_operands(reply_syntax, *text, mode_);
      if (reply && reply->has("END")) return Done{};
      if (reply && reply->has("DELETE")) {
        outcome_ = "DELETED";
        return Done{};
      }
      auto stored = reply ? store(*reply) : reply.error();
      if (stored) outcome_ = "STORED";
      if (stored || !from_spool || !mode_.monitor.foreground || stored.failed_with(Cause::Attention)) return stored;
      mode_.report(stored.error());
    }
  }

  Result<Value> name_for(const Operands& reply) {
    if (reply.has("DATASET")) return absolute_name(reply.value("DATASET"));
    const auto sent = contents_.data_set ? std::string_view(contents_.data_set->name) : std::string_view();
    const auto prefix = mode_.prefix();
    Value name;
    name.text = join({prefix.empty() ? session_info().user.view() : prefix, ".", sent.substr(sent.find('.') + 1)});
    if (!is_data_set_name(name.text)) return refusal("IT HAS NO NAME THAT IS VALID HERE, SO GIVE DATASET(NAME)", {});
    return name;
  }

  static Result<Allocation> request_for(const Operands& reply, const Value& name) {
    Allocation request;
    request.dsname = std::string_view(name.text);
    request.member = std::string_view(name.member);
    request.unit = std::string_view(reply.text("UNIT"));
    request.volume = std::string_view(reply.text("VOLUME"));
    request.status = reply.has("MOD") ? Status::Modify : reply.has("SHR") ? Status::Shared : Status::New;
    request.release = reply.has("RELEASE");
    request.directory_blocks = reply.number("DIRECTORY");
    request.attributes.block_size = static_cast<std::uint16_t>(reply.number("BLKSIZE"));
    if (!reply.has("SPACE"))
      return reply.chosen(units).empty() ? Result<Allocation>(request) : refusal(message::missing, {"SPACE"});
    request.space_unit = reply.has("TRACKS")      ? SpaceUnit::Tracks
                         : reply.has("CYLINDERS") ? SpaceUnit::Cylinders
                                                  : SpaceUnit::Blocks;
    request.block_length = reply.number("BLOCKS");
    request.primary = reply.number("SPACE");
    request.secondary = reply.number("SPACE", 0, 1);
    return request;
  }

  // Members are merged into a library without a question.
  Result<> confirm(const Operands& reply, const Value& name, bool merges) {
    const DataSetPlace place(name.text, reply.text("VOLUME"));
    const auto given = reply.chosen(status);
    if (!exists(place))
      return given == "OLD" || given == "SHR" ? refusal(message::not_in_catalog, {name.text}) : Result<>(Done{});
    if (given == "NEW") return refusal("DATA SET % EXISTS ALREADY", {name.text});
    warn_of_idle(mode_, reply, "UNIT SPACE DIRECTORY", "THE DATA SET EXISTS");
    if (merges || name.has_member() || given == "MOD") warn_of_idle(mode_, reply, "BLKSIZE", "THE DATA SET EXISTS");
    if (!given.empty() || merges || (name.has_member() && !find_member(place, name.member))) return Done{};
    if (auto old = describe(place); old && !name.has_member() && (old->tracks_used == 0 || old->directory_blocks != 0))
      return Done{};
    auto answer = reply_to(mode_, message_text("INMR046A DATASET '%' EXISTS. REPLY 'R' TO REPLACE IT", {name.title()}));
    TRY(answer);
    return upper_case(trimmed(*answer)) == "R" ? Result<>(Done{}) : refusal("% WAS NOT REPLACED", {name.title()});
  }

  Result<> store(const Operands& reply) {
    const auto& sent = contents_.data_set;
    const bool as_it_is = reply.has("COPY"), library = sent && sent->is_library();
    if (!sent && !as_it_is) return refusal("IT CANNOT BE RESTORED: REPLY DELETE, COPY OR END", {});
    auto name = name_for(reply);
    TRY(name);
    auto request = request_for(reply, *name);
    TRY(request);
    auto listing = sysout_class(reply, no_listing);
    TRY(listing);
    TRY(confirm(reply, *name, library && !as_it_is));
    if (!library || as_it_is) warn_of_idle(mode_, reply, "SYSOUT", "IEBCOPY IS NOT NEEDED");
    const bool to_log = !reply.text("RESTORE").empty();
    if ((library || as_it_is) && (reply.has("PREVIEW") || to_log))
      return refusal("PREVIEW AND RESTORE(LOG) ARE FOR RESTORING SEQUENTIAL DATA", {});
    const auto show = [this](std::string_view line) { mode_.write_line(without_trailing_blanks(line)); };
    if (reply.has("PREVIEW")) {
      TRY(transmission_.for_each_record([&](std::string_view record) {
        show(record);
        return check_attention();
      }));
    }
    TRY(as_it_is ? transmission_.copy(*request) : transmission_.restore({*request, *listing, show}));
    stored_as_ = name->title();
    logs_data_ = to_log;
    mode_.say("INMR001I % SUCCESSFUL TO DATASET '%'", {as_it_is ? "COPY" : "RESTORE", stored_as_});
    return Done{};
  }

  void log() {
    const auto& [envelope, message, sent, notice] = contents_;
    const auto sender = names_.identify(envelope.from);
    const bool asked = operands_.has("LOGDATASET") || logs_data_ || operands_.has("NODISPLAY");
    if (!asked && !sender.preferences.log.value_or(true)) return;
    LogEntry entry("RECEIVE", notice ? "** ACKNOWLEDGMENT **" : sent ? std::string_view(sent->name) : message_title);
    entry.add(party_line("  FROM:", sender, envelope.time));
    if (notice) entry.add(log_line("   " + notice->outcome, notice->dsname, notice->time));
    if (sent) entry.add(log_line("   " + outcome_, stored_as_, {}));
    if (sent) entry.add(listed("  MEMBERS:", sent->members));
    entry.add(message);
    if (logs_data_) entry.more = [this](const RecordTaker& take) { return transmission_.for_each_record(take); };
    code = entry.append_to(
        operands_.has("LOGDATASET") ? operands_.text("LOGDATASET") : names_.log_data_set(sender.preferences), mode_);
  }

  Mode& mode_;
  const Operands& operands_;
  const Names& names_;
  Transmission transmission_;
  Contents& contents_ = transmission_.contents;
  std::string outcome_ = "RECEIVED", stored_as_;  // The first is empty after END.
  bool logs_data_ = false;
};

Result<ReturnCode> receive_file(Mode& mode, const Operands& operands, const Names& names) {
  HeldDataSet held;
  const auto& name = operands.value("INDATASET");
  if (operands.has("INDATASET")) TRY(held.hold(name));
  const std::string_view ddname = operands.has("INDATASET") ? held.ddname() : operands.text("INDDNAME");
  const std::string member = name.has_member() ? name.member : "";
  Receiving receiving(mode, operands, names, [&] { return open(ddname, Access::Read, member); });
  TRY(receiving.run(nullptr));
  return receiving.code;
}

Result<ReturnCode> receive(Mode& mode, const Operands& operands) {
  Names names;
  if (!operands.has("NONAMES")) TRY(names.load());
  if (operands.has("INDATASET") || operands.has("INDDNAME")) return receive_file(mode, operands, names);
  const Name<8> user = operands.has("USERID") ? Name<8>(operands.text("USERID")) : session_info().user;
  ReturnCode code = 0;
  for (std::uint32_t number = 0;;) {
    auto waiting = next_transmission(user.view(), number);
    if (waiting.at_end()) {
      mode.tell(number == 0 ? "INMR003I YOU HAVE NO MESSAGES OR DATA SETS TO RECEIVE"
                            : "INMR000I NO MORE FILES ARE AVAILABLE FOR THE RECEIVE COMMAND TO PROCESS");
      return number == 0 ? warning : code;
    }
    TRY(waiting);
    number = waiting->number;
    Receiving receiving(mode, operands, names, [&] { return open_transmission(number); });
    auto goes_on = receiving.run(&*waiting);
    TRY(goes_on);
    code = std::max(code, receiving.code);
    if (!*goes_on) return code;
  }
}

}  // namespace

const tso::Command receive_command{
    "RECEIVE",
    {},
    "Takes what has been sent to you, or unpacks an XMI file. For each data set it asks for a reply: a null line, "
    "DELETE, END, or some of DATASET(name), VOLUME(serial), UNIT(type), SPACE(primary secondary), TRACKS, CYLINDERS, "
    "BLOCKS(size), RELEASE, DIRECTORY(blocks), BLKSIZE(size), NEW, OLD, SHR, MOD, PREVIEW, SYSOUT(class), "
    "RESTORE(LOG) and COPY.",
    syntax,
    run_in<Mode, receive>};

}  // namespace os::transmit
