// IEBPTPCH: prints or punches a sequential data set or members.
#include "os/utilities/shared/editing.h"
#include "os/utilities/shared/utility.h"

namespace os {
namespace {

constexpr unsigned card_columns = 80, numbered_columns = 72, group_size = 8;

constexpr std::string_view preformatted = "PREFORM TAKES THE RECORDS AS THEY ARE";

class PrintPunch {
 public:
  Result<> run() {
    TRY(read_statements());
    const auto library = library_of("SYSUT1");
    if (partitioned_ && !library) return problem({"IEB409I TYPORG=PO, BUT SYSUT1 IS NOT PARTITIONED"});
    auto& groups = editing_.groups;
    if (!partitioned_ && !groups[0].names.empty()) return problem({"IEB441I MEMBER INVALID: TYPORG NOT PO"});
    TRY(open_output());
    if (!partitioned_) {
      TRY(copy({}, 0));
    } else if (groups[0].names.empty()) {
      auto members = list_members(*library);
      TRY(members);
      for (const auto& member : *members) TRY(copy(member.name.view(), 0));
    } else {
      for (unsigned index = 0; index < groups.size(); ++index) {
        for (const auto& name : groups[index].names) TRY(copy(name, index));
      }
    }
    return is_paged() ? pages_.close() : output_.close();
  }

 private:
  bool is_paged() const { return !punches_ && preform_.empty(); }

  void take_options(Statement& statement) {
    punches_ = statement.is("PUNCH");
    preform_ = statement.choice("PREFORM", "A M");
    partitioned_ = statement.choice("TYPORG", "PS PO") == "PO";
    conversion_ = statement.choice("TOTCONV", "XE PZ");
    control_ = statement.number("CNTRL", 1, 1, punches_ ? 2 : 3);
    start_after_ = statement.number("STRTAFT", 0);
    stop_after_ = statement.number("STOPAFT", ~0U, 1);
    every_ = statement.number("SKIP", 1, 1);
    editing_.take_limits(statement);
    if (punches_) {
      first_number_ = statement.number("CDSEQ", ~0U, 0, 99999999);
      increment_ = statement.number("CDINCR", 10, 0, 99999999);
    } else {
      pages_.next_page = statement.number("INITPG", 1, 1, 9999);
      pages_.lines_per_page = statement.number("MAXLINE", 60, 1);
    }
    if (!preform_.empty()) {
      statement.idle(punches_ ? "TOTCONV CNTRL CDSEQ CDINCR" : "TOTCONV CNTRL INITPG MAXLINE", preformatted);
    } else if (punches_ && first_number_ == ~0U) {
      statement.idle("CDINCR", "CDSEQ IS NOT GIVEN");
    }
  }

  Result<> take_title(Statement& statement) {
    RecordGroup line;
    for (std::string text; !(text = statement.value("ITEM")).empty();) {
      const Items item(text);
      if (item.size() > 2) statement.refuse_value(item[2]);
      const auto literal = statement.as_literal(item[0]);
      line.fields.push_back({static_cast<unsigned>(literal.size()),
                             0,
                             statement.as_number(item[1], 1, 1, Listing::widest) - 1,
                             literal,
                             {}});
    }
    titles_.push_back(line.edited({}));
    if (titles_.size() > 2) statement.refuse({"THERE MAY BE TWO AT MOST"});
    return statement.finish();
  }

  Result<> read_statements() {
    Cards cards;
    TRY(cards.open());
    Statement statement;
    if (!cards.next(statement)) return problem({"IEB401I PRINT/PUNCH STATEMENT IS NOT FIRST"});
    if (!statement.is("PRINT") && !statement.is("PUNCH")) return statement.unknown();
    take_options(statement);
    TRY(statement.finish());
    while (cards.next(statement)) {
      TRY(statement.is("TITLE") ? take_title(statement) : editing_.take(statement));
      if (!preform_.empty()) statement.idle("ITEM FIELD", preformatted);
    }
    say({"EOF ON SYSIN"});
    return cards.status();
  }

  Result<> open_output() {
    if (is_paged()) {
      if (!titles_.empty()) pages_.title = titles_[0];
      if (titles_.size() > 1) pages_.subtitles.push_back(titles_[1]);
      return pages_.open("SYSUT2");
    }
    const std::uint8_t format = recfm::fixed | recfm::blocked | (preform_ == "M" ? recfm::machine : recfm::asa);
    const std::uint16_t length = (punches_ ? card_columns : Listing::widest) + 1;
    TRY(output_.open("SYSUT2", {Organization::Sequential, format, length, 0}));
    if (!preform_.empty()) return Done{};
    for (const auto& title : titles_) TRY(punch_card(title.substr(0, card_columns)));
    return Done{};
  }

  Result<> punch_card(std::string_view text) { return output_.write(join({control_ == 1 ? "V" : "W", text})); }

  Result<> punch(std::string_view text) {
    const bool numbered = first_number_ != ~0U;
    const std::size_t width = numbered ? numbered_columns : card_columns;
    for (std::size_t at = 0; at == 0 || at < text.size(); at += width) {
      TRY(punch_card(padded(text.substr(at, width), width) + (numbered ? decimal(number_, 8) : "")));
      number_ = (number_ + increment_) % 100000000;
    }
    return Done{};
  }

  void print_in_groups(std::string_view text, bool blocked) {
    const std::size_t per_line = std::max(1U, pages_.width() / (group_size + 2)) * group_size;
    for (std::size_t start = 0; start == 0 || start < text.size(); start += per_line) {
      std::string line;
      for (auto at = start; at < std::min(start + per_line, text.size()); at += group_size)
        line += join({at == start ? "" : "  ", text.substr(at, group_size)});
      pages_.print(line + (blocked && start + per_line >= text.size() ? "*" : ""), control_);
    }
  }

  Result<> put(const Input& input, const RecordGroup& group) {
    if (!preform_.empty()) return output_.write(input.record.substr(0, longest_record(output_.file.attributes)));
    const auto text = group.fields.empty() ? converted(input.record, conversion_) : group.edited(input.record);
    if (punches_) return punch(text);
    if (group.fields.empty()) {
      print_in_groups(printable(text), input.file.attributes.format & recfm::blocked);
    } else {
      pages_.print(printable(text), control_);
    }
    return Done{};
  }

  Result<> start_member(std::string_view member) {
    number_ = first_number_;
    if (member.empty() || !preform_.empty()) return Done{};
    const auto heading = join({"MEMBER NAME  ", member});
    if (punches_) return punch_card(heading);
    pages_.new_page();
    pages_.print(heading);
    return Done{};
  }

  // With the groups from `first` up to the next member's.
  Result<> copy(std::string_view member, unsigned first) {
    Input input;
    const auto opened = input.open("SYSUT1", member);
    if (!member.empty() && opened.failed_with(Cause::NotFound)) {
      report(problem({"IEB408I MEMBER ", member, " CANNOT BE FOUND"}), 8);
      return Done{};
    }
    TRY(opened);
    TRY(start_member(member));
    const auto& groups = editing_.groups;
    unsigned done = 0;
    for (auto index = first; index < groups.size() && (index == first || groups[index].names.empty()); ++index) {
      const auto& group = groups[index];
      TRY(group.check(input.file.attributes, punches_ ? card_columns : pages_.width()));
      for (bool ended = false; !ended && done < stop_after_ && input.next(); ended = group.ends_with(input.record)) {
        if (input.count <= start_after_ || (input.count - start_after_) % every_ != 0) continue;
        TRY(put(input, group));
        ++done;
      }
    }
    TRY(input.status());
    say({input.count == 0 ? "IEB417I DATA SET OR MEMBER IS EMPTY" : "END OF DATA FOR SDS OR MEMBER"});
    if (input.count == 0) raise_code(4);
    return Done{};
  }

  Editing editing_{"PZ XE"};
  Listing pages_;
  Output output_;
  std::vector<std::string> titles_;
  std::string preform_, conversion_;
  bool punches_ = false, partitioned_ = false;
  unsigned control_ = 1, start_after_ = 0, stop_after_ = 0, every_ = 1;
  unsigned first_number_ = 0, number_ = 0, increment_ = 0;
};

Result<> print_or_punch(Statement& parm) {
  TRY(parm.finish());
  return PrintPunch().run();
}

}  // namespace

const Utility utility{"PRINT/PUNCH DATA SET UTILITY", "IEB414I", "IEB410I", 12, print_or_punch};

}  // namespace os
