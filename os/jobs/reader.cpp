#include "os/jobs/reader.h"

#include "os/bs2000/scan.h"
#include "os/data/allocation.h"
#include "os/jcl/job_statement.h"
#include "os/jobs/initiators.h"
#include "os/nucleus/clock.h"
#include "os/nucleus/console.h"
#include "os/sessions/accounts.h"

namespace os {
namespace {

// It would end the commands of a BS2000 job, which are the in-stream data of one step.
constexpr std::string_view logon_delimiter = "¬|";

// Conversion reports what is wrong.
struct Silence final : jcl::Reporter {
  void error(std::string) override {}
  void warn(std::string) override {}
};

void identify(JobRecord& record, const jcl::JobOptions& options, std::string_view submitter) {
  const auto account = options.user.empty() ? std::nullopt : find_account(options.user);
  if (account && (submitter == owner_id || submitter == options.user ||
                  match_password(options.user, *account, options.password))) {
    const bool entitled = submitter == owner_id || account->authority.jobs;
    entitled ? void(record.user = std::string_view(options.user)) : void(record.identity = Identity::Unentitled);
  } else if (submitter == owner_id || (options.user.empty() && !submitter.empty())) {
    record.user = submitter;
    if (!options.user.empty()) record.identity = Identity::UnknownUser;
  } else {
    record.identity = Identity::Unverified;
  }
}

}  // namespace

// Room comes only from jobs that are on the queue.
bool DeckReader::wait_for_room() {
  if (job_queue().empty()) return false;
  if (!std::exchange(told_of_full_spool_, true)) {
    const auto line =
        join({"$HASP355 SPOOL VOLUMES ARE FULL: ", source_.name, " WAITS FOR OUTPUT TO BE PRINTED OR PURGED"});
    tell_operator(line);
    if (source_.watcher) source_.watcher->notices.push_back(line);
  }
  return source_.wait_for_room();
}

void DeckReader::take_statements() {
  Silence silence;
  auto& options = incoming_->options;
  for (const auto& statement : std::exchange(incoming_->scanner.statements, {})) {
    if (statement.kind == jcl::Statement::Kind::Control) jcl::interpret_control(statement, options, silence);
    if (statement.is("JOB"))
      jcl::interpret_job(jcl::parse_parameters(statement.operands).value_or(jcl::Parameters{}), options, silence);
  }
}

Result<> DeckReader::add_to_job(std::string card) {
  incoming_->scanner.add(card);
  if (!incoming_->scanner.statements.empty()) take_statements();
  for (;;) {
    auto written = incoming_->cards.write(without_trailing_blanks(card));
    if (!written.failed_with(Cause::NoSpace) || !wait_for_room()) return written;
  }
}

Result<> DeckReader::end_job() {
  if (!incoming_) return Done{};
  incoming_->scanner.finish();
  take_statements();
  const auto incoming = std::move(incoming_);
  const auto& options = incoming->options;
  JobRecord record{
      {Phase::Input, source_.kind, options.job_class, options.priority, 0, std::string_view(options.name)}};
  record.held = options.run == jcl::JobOptions::Run::Hold;
  record.restart_after_crash = options.restart_after_crash;
  record.holds_output = source_.holds_output;
  record.deck_number = deck_number_;
  if ((record.terms.starts_with_logon = incoming->starts_with_logon)) record.terms.accepted = minute_of(date_time());
  if (source_.order) record.take_order(*source_.order);
  identify(record, options, source_.user);
  auto deck = incoming->cards.finish();
  if (!deck) return deck.error();
  record.deck = *deck;
  auto queued = enqueue(record);
  while (queued.failed_with(Cause::NoSpace) && wait_for_room()) queued = enqueue(record);
  if (!queued) {
    free_spool_file(*deck);
    return queued.error();
  }
  const JobRef job = *queued;
  deck_number_ = job->deck_number;
  if ((job->watcher = source_.watcher)) job->watcher->jobs.push_back(job);
  tell_operator(join({job->tag("$HASP100"), "ON ", source_.name, " AS ", job->id()}));
  for (const auto& message : options.operator_messages) tell_operator(job->tag("$HASP104") + message);
  if (job->held) tell_operator(job->tag("$HASP101") + "HELD");
  schedule();
  source_.accepted(job);
  pace_console();
  return Done{};
}

Result<> DeckReader::start_job(std::string_view card) {
  TRY(end_job());
  if (skipped_ != 0)
    source_.warn(join({"SKIPPED ", decimal(std::exchange(skipped_, 0)), " CARDS BEFORE THE JOB STATEMENT"}));
  incoming_ = std::make_unique<Incoming>();
  incoming_->options.name = upper_case(card.substr(2, card.find(' ') - 2));
  return priority_card_.empty() ? Done{} : add_to_job(std::exchange(priority_card_, {}));
}

// The JCL that is made here has the user, the class and the priority. The monitor sees to the other operands.
Result<> DeckReader::start_bs2000_job() {
  using namespace bs2000;
  const auto line = std::exchange(logon_, {});
  const Statement logon(line);
  std::vector<std::string> positionals;
  std::string shown = join({logon.label.empty() ? "" : ".", logon.label, logon.label.empty() ? "" : " ", "LOGON "}),
              more;
  for (const auto& text : items_of(normalized(logon.operands))) {
    const auto [keyword, value] = Item(text);
    if (keyword.empty()) positionals.push_back(text);
    const bool secret =
        keyword.empty() ? positionals.size() > 2 || constant_of(text) : abbreviates(keyword, "PASSWORD");
    shown.append(secret && !text.empty() ? "P" : text) += ',';
    if (source_.order || value.size() != 1 || keyword.size() < sizeof "JOB-") continue;
    if (abbreviates(keyword, "JOB-CLASS") && is_class(value[0])) more += join({",CLASS=", value});
    if (abbreviates(keyword, "JOB-PRIO") && parse_decimal(value))
      more += ",PRTY=" + decimal(queue_priority(*parse_decimal(value)));
  }
  shown.pop_back();
  positionals.resize(3);
  const auto user = source_.order || !is_simple_name(positionals[0]) ? std::string() : positionals[0];
  const auto name = is_simple_name(logon.label) ? logon.label
                    : !user.empty()             ? user
                    : source_.user.empty()      ? "BS2000"
                                                : source_.user;
  const auto job_card =
      join({"//", name, " JOB MSGLEVEL=(0,0)", user.empty() ? "" : ",USER=", user, more.substr(0, 20)});
  TRY(start_job(job_card));
  incoming_->starts_with_logon = true;
  incoming_->options.password = constant_of(positionals[2]).value_or(positionals[2]);
  for (const auto& card :
       {job_card, std::string("//BS2000 EXEC PGM=BS2000"), join({"//SYSCMD DD DATA,DLM='", logon_delimiter, "'"})})
    TRY(add_to_job(padded(card, jcl::card_columns)));
  constexpr std::size_t piece = 70;
  for (std::size_t at = 0; at < shown.size(); at += piece)
    TRY(add_to_job(
        padded(join({"/", shown.substr(at, piece), at + piece < shown.size() ? "-" : ""}), jcl::card_columns)));
  return Done{};
}

// A job goes on after /LOGOFF, since it may branch there. Between /DATA and /END all is data.
Result<bool> DeckReader::take_for_bs2000(std::string_view card) {
  const bool in_job = incoming_ && incoming_->starts_with_logon;
  if (incoming_ && !in_job) return false;
  const auto text = bs2000::command_columns(card);
  const auto name = text.starts_with('/') ? bs2000::Statement(text).name : "";
  if (!logon_.empty() || (name == "LOGON" && !(in_job && (incoming_->in_data || source_.order)))) {
    logon_.empty() ? void(logon_ = text) : bs2000::append_continuation(logon_, text);
    if (logon_.size() > bs2000::longest_command) return Error{Cause::Invalid, "A LOGON COMMAND IS TOO LONG"};
    if (!logon_.ends_with('-')) TRY(start_bs2000_job());
    return true;
  }
  if (!in_job) return source_.order ? Result<bool>(Error{Cause::Invalid, "THE JOB DOES NOT START WITH /LOGON"}) : false;
  if (card.starts_with(logon_delimiter))
    return Error{Cause::Invalid, join({"CARD ", decimal(cards_), " OF A BS2000 JOB STARTS WITH ", logon_delimiter})};
  if (name == "DATA" || name == "END") incoming_->in_data = name == "DATA";
  if (!incoming_->in_data && !source_.order) {
    incoming_->logged_off |= name == "LOGOFF" || name == "ABEND";
    if (card.starts_with("/*EOF ") || (incoming_->logged_off && jcl::Scanner::is_job_statement(card))) {
      TRY(end_job());
      return false;
    }
  }
  TRY(add_to_job(std::string(card)));
  return true;
}

// A deck of the TSS/360 command system has no JCL. LOGON userid,charge,confirmation,messages,password says whose it is.
Result<> DeckReader::start_tss_task(std::string_view logon) {
  std::vector<std::string> fields(1);
  for (const char character : upper_case(logon.substr(0, logon.find(';')))) {
    if (character == ',') fields.emplace_back();
    if (character != ',' && character != ' ') fields.back() += character;
  }
  fields.resize(5);
  const auto& user = fields[0];
  auto job = is_simple_name(user) ? join({"//", user, " JOB MSGLEVEL=(0,0),USER=", user}) : "//TSS JOB MSGLEVEL=(0,0)";
  if (!fields[4].empty()) {
    job += ",PASSWORD='";
    // Nine characters are enough to show that it is too long.
    for (const char character : fields[4].substr(0, 9)) job.append(character == '\'' ? 2 : 1, character);
    job += "'";
  }
  TRY(start_job(job));
  incoming_->is_tss_task = true;
  for (const std::string_view card : {std::string_view(job), {"// EXEC TSS"}, {"//SYSTSIN DD DATA,DLM='~~'"}})
    TRY(add_to_job(padded(card, jcl::card_columns)));
  return add_to_job(padded("  LOGON " + user, jcl::card_columns));
}

Result<> DeckReader::add(std::string card) {
  ++cards_;
  if (card.size() > jcl::card_columns && without_trailing_blanks(card).size() > jcl::card_columns)
    return Error{Cause::Invalid, join({"CARD ", decimal(cards_), " HAS TEXT PAST COLUMN 80"})};
  card.resize(jcl::card_columns, ' ');
  auto taken = take_for_bs2000(card);
  if (!taken) return taken.error();
  if (*taken) return Done{};
  if (!incoming_ || incoming_->is_tss_task) {
    const auto verb = upper_case(std::string_view(card).substr(0, 9));
    if (verb.starts_with("  LOGON ") || verb.starts_with("  LOGON,"))
      return start_tss_task(std::string_view(card).substr(7));
    if (incoming_) TRY(add_to_job(card));
    if (incoming_) return verb == "  LOGOFF " ? end_job() : Done{};
  }
  if (card[0] == '/' && !(incoming_ && incoming_->scanner.takes_jcl_as_data())) {
    if (card.starts_with("/*PRIORITY ")) priority_card_ = card;
    if (card.starts_with("/*DEL ")) incoming_.reset();
    if (card.starts_with("/*DEL ") || card.starts_with("/*EOF ") || card.starts_with("/*PRIORITY ")) return end_job();
    if (jcl::Scanner::is_job_statement(card)) TRY(start_job(card));
  }
  if (incoming_) return add_to_job(std::move(card));
  skipped_ += !without_trailing_blanks(card).empty();
  return Done{};
}

Result<> DeckReader::finish() {
  TRY(end_job());
  if (deck_number_ == 0) return Error{Cause::NotFound, "THE DECK HAS NO JOB STATEMENT"};
  if (skipped_ != 0) source_.warn(join({"SKIPPED ", decimal(skipped_), " CARDS AFTER THE LAST JOB"}));
  return Done{};
}

}  // namespace os
