// IEBUPDTE: makes and changes card images in members or a sequential data set, by their sequence numbers.
#include "os/services/volumes.h"
#include "os/utilities/shared/utility.h"

namespace os {
namespace {

constexpr unsigned card_columns = 80, no_number = ~0U, beyond_all = Statement::largest_number;
constexpr int member_failed = 4;

// The system status index, in a directory entry's user data.
struct StatusIndex {
  static constexpr std::uint8_t local_fix = 0x20;

  std::uint8_t level, flags, serial[2];
};

struct Masters {
  bool has_old;
  std::optional<DataSetPlace> old_library, new_library;
  bool wrote_sequential = false;
};

bool is_function(std::string_view name) { return is_one_of(name, "ADD REPL CHANGE CHNGE REPRO"); }

// One function statement, with the detail statements and the data that follow it.
class Update {
 public:
  explicit Update(Masters& masters) : masters_(masters) {}

  Result<> start(Statement& statement) {
    changes_ = statement.operation.starts_with("CH");
    reads_old_ = changes_ || statement.is("REPRO");
    take_operands(statement);
    TRY(statement.finish());
    TRY(check_old_master(statement));
    TRY(open_masters());
    return advance();
  }

  Result<> take_detail(Statement& statement) {
    if (statement.is("NUMBER") && (changes_ || !reads_old_)) return number(statement);
    if ((statement.is("DELETE") || statement.is("DELET")) && changes_ && !in_place_) return erase(statement);
    if (statement.is("LABEL")) return problem({"IEB805I USER LABELS ARE NOT SUPPORTED"});
    if (!statement.is("ALIAS") || in_place_) return statement.unknown();
    const auto name = statement.as_name(statement.required("NAME"));
    TRY(statement.finish());
    if (masters_.new_library) {
      aliases_.push_back(name);
    } else {
      say({"IEB825I ALIAS IGNORED - SEQUENTIAL DATA SET"});
    }
    return Done{};
  }

  Result<> take_data(std::string card) {
    if (without_trailing_blanks(card).size() > card_columns)
      return problem({"IEB806I THE DATA HAS MORE THAN 80 COLUMNS: ", card});
    card.resize(card_columns);
    if (!reads_old_) return emit(card, next_number_ != no_number);
    if (!changes_) return problem({"IEB806I DATA CANNOT FOLLOW REPRO"});
    if (!list_all_) say({"       ", card});
    if (inserting_) return emit(card, true);
    const unsigned number = number_of(card);
    if (number == no_number) return problem({"IEB806I THE DATA HAS NO SEQUENCE NUMBER: ", card});
    if (number < least_number_) return problem({"IEB806I THE DATA IS OUT OF SEQUENCE AT ", decimal(number)});
    least_number_ = number + 1;
    TRY(copy_below(number));
    const bool replaces = has_old_ && number_of(old_.record) == number;
    if (!replaces && (in_place_ || column_ != 0)) return no_match(number);
    if (replaces) card.replace(0, column_, old_.record, 0, column_);
    TRY(emit(card, is_renumbered(number)));
    return replaces ? advance() : Done{};
  }

  Result<> finish() {
    TRY(copy_below(no_number));
    old_.close();
    if (in_place_) return Done{};
    if (!masters_.new_library) {
      masters_.wrote_sequential = true;
      return new_.close();
    }
    const bool replaced = static_cast<bool>(find_member(*masters_.new_library, new_name_));
    MemberEntry entry{std::string_view(new_name_)};
    entry.set_user_data(user_data_);
    std::vector entries{entry};
    entry.alias = true;
    for (const auto& alias : aliases_) entries.emplace_back(entry).name = std::string_view(alias);
    TRY(end_member(new_.file, entries));
    TRY(new_.close());
    say({replaced ? "IEB816I" : "IEB817I", " MEMBER NAME (", padded(new_name_, 8),
         replaced ? ") FOUND IN NM DIRECTORY. TTR IS NOW ALTERED." : ") NOT FOUND IN NM DIRECTORY.  STOWED WITH TTR."});
    return Done{};
  }

 private:
  static Error no_match(unsigned number) {
    return problem({"IEB820I CANNOT FIND MATCH FOR RECORD WITH SEQUENCE NUMBER ", decimal(number, 8)});
  }

  void take_operands(Statement& statement) {
    statement.unsupported("INHDR INTLR OUTHDR OUTTLR TOTAL");
    list_all_ = !statement.choice("LIST", "ALL").empty();
    if (const auto name = statement.value("NAME"); !name.empty()) new_name_ = name_ = statement.as_name(name);
    if (const auto name = statement.value("MEMBER"); !name.empty()) new_name_ = statement.as_name(name);
    if (const auto kind = statement.choice("NEW", "PO PS"); !kind.empty() && (kind == "PO") != !!masters_.new_library)
      statement.refuse({"NEW=", kind, " DOES NOT AGREE WITH SYSUT2"});
    const unsigned field = statement.number("SEQFLD", 738, 11, 801);
    number_place_ = field / 10 - 1;
    number_length_ = field % 10;
    if (number_length_ == 0 || number_length_ > 8 || number_place_ + number_length_ > card_columns)
      statement.refuse_value(decimal(field, 3));
    if (changes_) {
      column_ = statement.number("COLUMN", 1, 1, card_columns) - 1;
      in_place_ = !statement.choice("UPDATE", "INPLACE").empty();
    }
    if (reads_old_ && masters_.old_library) {
      if (auto entry = find_member(*masters_.old_library, name_)) user_data_ = entry->user_data();
    }
    take_status_index(statement);
    if (in_place_) statement.idle("MEMBER NEW", "THE OLD MASTER IS CHANGED IN PLACE");
    if (!in_place_ && !masters_.new_library) statement.idle("MEMBER SSI LEVEL SOURCE", "SYSUT2 IS NOT A LIBRARY");
    if (!in_place_ && masters_.new_library && new_name_.empty()) statement.refuse({"NAME IS MISSING"});
  }

  void take_status_index(Statement& statement) {
    const auto hex = [&](std::string_view keyword, std::size_t digits) {
      const auto text = statement.value(keyword);
      if (!text.empty() && text.size() != digits) statement.refuse_value(text);
      return text.empty() ? text : statement.as_literal(join({"X'", text, "'"}));
    };
    const auto whole = hex("SSI", 8), level = hex("LEVEL", 2), source = statement.choice("SOURCE", "0 1");
    if (whole.empty() && level.empty() && source.empty()) return;
    if (in_place_) statement.refuse({"THE DIRECTORY CANNOT BE CHANGED IN PLACE"});
    auto index = from_bytes<StatusIndex>(user_data_.size() == sizeof(StatusIndex) ? user_data_ : "");
    if (!level.empty()) index.level = level[0];
    if (source == "0") index.flags |= StatusIndex::local_fix;
    if (source == "1") index.flags &= ~StatusIndex::local_fix;
    user_data_ = whole.empty() ? bytes_of(index) : whole;
  }

  Result<> check_old_master(const Statement& statement) const {
    if (reads_old_ && !masters_.has_old) return problem({"IEB807I INVALID OPERATION: PARM=NEW HAS NO OLD MASTER"});
    if (!masters_.old_library || reads_old_) return Done{};
    const bool exists = static_cast<bool>(find_member(*masters_.old_library, new_name_));
    if (exists == statement.is("REPL")) return Done{};
    return problem({"IEB807I INVALID OPERATION: MEMBER ", new_name_, exists ? " IS ALREADY" : " IS NOT", " IN SYSUT1"});
  }

  Result<> open_masters() {
    auto attributes = masters_.old_library ? describe(*masters_.old_library)->attributes : Attributes{};
    if (reads_old_) {
      if (masters_.old_library && name_.empty()) return problem({"IEB805I NAME IS MISSING"});
      const auto opened =
          old_.open("SYSUT1", masters_.old_library ? name_ : "", {}, in_place_ ? Access::Update : Access::Read);
      if (opened.failed_with(Cause::NotFound) && masters_.old_library)
        return problem({"IEB807I INVALID OPERATION: MEMBER ", name_, " IS NOT IN SYSUT1"});
      TRY(opened);
      attributes = old_.file.attributes;
      TRY(check_cards("SYSUT1", attributes));
    }
    if (in_place_) return Done{};
    if (masters_.wrote_sequential) return problem({"IEB815I CANNOT PROCESS MORE THAN ONE PS DATA SET PER PASS"});
    attributes = merged(attributes, card_attributes);
    TRY(masters_.new_library ? new_.take(open_library("SYSUT2", attributes)) : new_.open("SYSUT2", attributes));
    return check_cards("SYSUT2", new_.file.attributes);
  }

  static Result<> check_cards(std::string_view ddname, Attributes attributes) {
    if (attributes.format == 0 || (attributes.is(recfm::fixed) && attributes.record_length == card_columns))
      return Done{};
    return problem({"IEB804I ", ddname, " MUST HAVE FIXED RECORDS OF 80 BYTES"});
  }

  // Leading blanks count as zeros.
  unsigned number_of(std::string_view card) const {
    return parse_decimal(trimmed(card.substr(number_place_, number_length_))).value_or(no_number);
  }

  bool is_renumbered(unsigned number) const {
    return next_number_ != no_number && (renumbers_all_ || number <= renumber_through_);
  }

  Result<> advance() {
    has_old_ = old_.next();
    if (has_old_) old_.record.resize(card_columns, ' ');
    return old_.status();
  }

  Result<> emit(std::string& card, bool renumbers) {
    if (renumbers) {
      const auto digits = decimal(next_number_, number_length_);
      if (digits.size() > number_length_) return problem({"IEB811I NUMBER RANGE INVALID: ", digits, " IS TOO LONG"});
      card.replace(number_place_, number_length_, digits);
      // An insertion pushes the numbers that it overtakes.
      if (pushes_) renumber_through_ = next_number_;
      next_number_ += increment_;
    }
    if (list_all_) say({padded({}, 40), card});
    if (in_place_) return rewrite_record(old_.file, card);
    return masters_.new_library ? add_record(new_.file, card) : new_.write(card);
  }

  // A record without a number goes with those before it.
  Result<> copy_below(unsigned limit) {
    while (has_old_) {
      const unsigned number = number_of(old_.record);
      if (number != no_number && number >= limit) break;
      TRY(emit(old_.record, is_renumbered(number)));
      TRY(advance());
    }
    return Done{};
  }

  Result<> move_to(unsigned number) {
    inserting_ = false;
    if (number < least_number_) return problem({"IEB806I STATEMENT SEQUENCE ERROR AT ", decimal(number)});
    least_number_ = number;
    TRY(copy_below(number));
    return has_old_ && number_of(old_.record) == number ? Result<>(Done{}) : no_match(number);
  }

  Result<> number(Statement& statement) {
    const auto from = statement.value("SEQ1");
    const bool all = from == "ALL" || !reads_old_;
    const unsigned first = from == "ALL" ? 0 : statement.as_number(from, 0);
    const unsigned last = statement.number("SEQ2", beyond_all, first);
    const unsigned start = statement.as_number(statement.required("NEW1"), 0, 0, 99999999);
    const unsigned increment = statement.as_number(statement.required("INCR"), 1, 1, 99999999);
    const bool inserts = !statement.choice("INSERT", "YES").empty();
    if (all) statement.idle(from == "ALL" ? "SEQ2" : "SEQ1 SEQ2", "ALL THE RECORDS ARE NUMBERED");
    if (!all && from.empty()) statement.refuse({"SEQ1 IS MISSING"});
    if (inserts && (all || in_place_)) statement.refuse({"INSERT NEEDS A PLACE IN A COPY OF THE OLD MASTER"});
    TRY(statement.finish());
    if (!all) TRY(move_to(first));
    if (inserts) TRY(copy_below(least_number_ = first + 1));
    next_number_ = start;
    increment_ = increment;
    renumbers_all_ = all;
    renumber_through_ = inserts ? 0 : last;
    inserting_ = pushes_ = inserts;
    return Done{};
  }

  Result<> erase(Statement& statement) {
    const unsigned first = statement.as_number(statement.required("SEQ1"), 0);
    const unsigned last = statement.number("SEQ2", first, first);
    TRY(statement.finish());
    TRY(move_to(first));
    for (bool reached = false; has_old_ && !reached;) {
      const unsigned number = number_of(old_.record);
      if (number != no_number && number > last) break;
      reached = number == last;
      say({padded({}, 40), old_.record.substr(0, 71), " *DELETED"});
      TRY(advance());
    }
    return Done{};
  }

  Masters& masters_;
  Input old_;
  Output new_;
  std::string name_, new_name_, user_data_;
  std::vector<std::string> aliases_;
  bool changes_ = false, reads_old_ = false, in_place_ = false, list_all_ = false, has_old_ = false;
  bool renumbers_all_ = false, inserting_ = false, pushes_ = false;
  unsigned number_place_ = 0, number_length_ = 0, column_ = 0;
  unsigned least_number_ = 0, next_number_ = no_number, increment_ = 0, renumber_through_ = 0;
};

// Up to the next function. After a failure, it only skips.
Result<> read_details(Cards& cards, Update& update, Result<> outcome) {
  for (Statement statement; cards.skip_comments() || cards.peek();) {
    if (cards.at_data()) {
      auto card = cards.take();
      if (outcome) outcome = update.take_data(std::move(card));
    } else if (is_function(cards.peek_operation()) || cards.peek_operation() == "ENDUP") {
      break;
    } else if (cards.next(statement) && outcome) {
      outcome = update.take_detail(statement);
    }
  }
  TRY(cards.status());
  return outcome;
}

Result<> perform(Cards& cards, Statement& statement, Masters& masters) {
  Update update(masters);
  TRY(read_details(cards, update,
                   is_function(statement.operation) ? update.start(statement)
                                                    : problem({"IEB806I ADD, CHANGE, REPL OR REPRO MUST COME FIRST"})));
  return update.finish();
}

Result<> update(Statement& parm) {
  const bool is_new = parm.flag("NEW");
  if (!is_new) parm.flag("MOD");
  TRY(parm.finish());
  Masters masters{!is_new, is_new ? std::nullopt : library_of("SYSUT1"), library_of("SYSUT2")};
  Cards cards;
  TRY(cards.open("./"));
  Statement statement;
  if (!cards.peek()) report(problem({"IEB823I SYSIN HAS NO RECORDS"}), member_failed);
  while (cards.next(statement) ? !statement.is("ENDUP") : cards.at_data()) {
    const auto outcome = perform(cards, statement, masters);
    if (outcome) continue;
    if (!outcome.error().text.starts_with("IEB")) return outcome;
    report(outcome, member_failed);
    if (!masters.new_library) break;
    say({"IEB808I TERMINATED THIS MEMBER. IEBUPDTE WILL TRY NEXT MEMBER."});
  }
  return cards.status();
}

void finish() {
  say({"IEB818I HIGHEST CONDITION CODE WAS ", decimal(return_code, 8)});
  say({"IEB819I END OF JOB IEBUPDTE."});
}

}  // namespace

const Utility utility{
    "       SYSIN                            NEW MASTER                                      IEBUPDTE LOG",
    "IEB805I",
    "IEB802I",
    12,
    update,
    finish};

}  // namespace os
