#include "os/utilities/sort/control.h"

#include <algorithm>

#include "os/utilities/shared/utility.h"

namespace os {
namespace {

using Work = SortControl::Work;

constexpr unsigned least_storage = 16 << 10, most_storage = 4 << 20, longest_key = 4092;

// Bytes, nK, nM or MAX.
void take_storage(Statement& statement, std::string_view text, SortControl& control) {
  if (text.empty()) return;
  const unsigned unit = text.ends_with('K') ? 1 << 10 : text.ends_with('M') ? 1 << 20 : 1;
  const unsigned units =
      text == "MAX" ? most_storage : statement.as_number(text.substr(0, text.size() - (unit != 1)), 0);
  control.storage = std::max(std::min(units, most_storage / unit) * unit, least_storage);
}

void take_options(Statement& statement, SortControl& control) {
  control.skip = statement.number("SKIPREC", control.skip);
  control.stop_after = statement.number("STOPAFT", control.stop_after);
  // An estimate starts with E.
  if (const auto size = statement.value("SIZE", "FILSZ"); size.starts_with('E')) {
    statement.as_number(size.substr(1), 0);
  } else {
    control.exact_count = statement.as_number(size, control.exact_count);
  }
  // Equal records always keep their order, and work space is always allocated when it is needed.
  for (const auto& keyword : words("EQUALS NOEQUALS DYNALLOC")) statement.flag(keyword);
  statement.value("DYNALLOC");
  if (statement.flag("CKPT") || statement.flag("CHKPT")) say({"IER076I - NO CHECKPOINTS ARE TAKEN"});
}

void take_keys(Statement& statement, SortControl& control) {
  const auto format = statement.value("FORMAT");
  const Items items(statement.required("FIELDS"));
  if (std::exchange(control.has_fields, true)) statement.refuse({"THERE IS A SORT OR MERGE STATEMENT ALREADY"});
  if (items.size() == 1 && items[0] == "COPY") control.work = Work::Copy;
  if (control.work != Work::Copy) control.work = statement.is("SORT") ? Work::Sort : Work::Merge;
  unsigned length = 0;
  for (std::size_t next = items[0] == "COPY"; next < items.size();) {
    auto field = take_field(statement, items, next, format);
    if (items[next].empty()) statement.refuse({"THE FIELD AT ", decimal(field.place + 1), " NEEDS A OR D"});
    field.descending = statement.as_choice(items[next++], "A D") == "D";
    control.keys.push_back(field);
    if ((length += field.length) > longest_key) statement.refuse({"THE FIELDS HAVE OVER 4092 BYTES"});
  }
  if (control.keys.empty() && control.work != Work::Copy) statement.refuse({"FIELDS IS EMPTY"});
  take_options(statement, control);
}

void take_sums(Statement& statement, SortControl& control) {
  const auto format = statement.value("FORMAT");
  const Items items(statement.required("FIELDS"));
  if (control.sums) statement.refuse({"THERE IS ONE ALREADY"});
  control.sums.emplace();
  for (std::size_t next = items[0] == "NONE"; next < items.size();) {
    const auto field = take_field(statement, items, next, format);
    const auto kind = field.format;
    if ((kind != Format::Binary && kind != Format::Fixed && kind != Format::Packed && kind != Format::Zoned) ||
        (field.first_bits & field.last_bits) != 0xFF)
      statement.refuse({"A FIELD MUST BE WHOLE BYTES OF BI, FI, PD OR ZD"});
    control.sums->push_back(field);
  }
}

void take_condition(Statement& statement, SortControl& control) {
  if (control.condition) statement.refuse({"THERE IS AN INCLUDE OR OMIT STATEMENT ALREADY"});
  const auto format = statement.value("FORMAT");
  control.condition.emplace(statement, statement.required("COND"), format);
  control.omits = statement.is("OMIT");
}

// The second length is for an exit, and the fourth and fifth are estimates.
void take_record(Statement& statement, SortControl& control) {
  const auto type = statement.choice("TYPE", "F V FB VB");
  if (!type.empty()) control.input.format = recfm::blocked | (type[0] == 'F' ? recfm::fixed : recfm::variable);
  const Items lengths(statement.value("LENGTH"));
  for (const auto& length : lengths) statement.as_number(length, 0, 1, largest_block);
  control.input.record_length = static_cast<std::uint16_t>(statement.as_number(lengths[0], 0));
  control.output_length = static_cast<std::uint16_t>(statement.as_number(lengths[2], 0));
}

Result<> take_statement(Statement& statement, SortControl& control) {
  if (statement.is("SORT") || statement.is("MERGE")) {
    take_keys(statement, control);
  } else if (statement.is("SUM")) {
    take_sums(statement, control);
  } else if (statement.is("INCLUDE") || statement.is("OMIT")) {
    take_condition(statement, control);
  } else if (statement.is("RECORD")) {
    take_record(statement, control);
  } else if (statement.is("OPTION")) {
    if (statement.flag("COPY")) control.work = Work::Copy;
    control.pads_short_records |= statement.flag("VLSHRT");
    take_storage(statement, statement.value("MAINSIZE"), control);
    take_options(statement, control);
  } else if (is_one_of(statement.operation, "MODS INREC OUTREC OUTFIL ALTSEQ DEBUG")) {
    return problem({"IER005A - ", statement.operation, " IS NOT SUPPORTED"});
  } else {
    return statement.unknown();
  }
  return statement.finish();
}

void drop_idle_options(SortControl& control) {
  if (control.work == Work::Copy && !control.keys.empty()) {
    say({"IER076I - FIELDS HAS NO EFFECT WITH COPY"});
    control.keys.clear();
  }
  if (control.work == Work::Merge && (control.skip != 0 || control.stop_after != control.no_count)) {
    say({"IER076I - SKIPREC AND STOPAFT HAVE NO EFFECT ON A MERGE"});
    control.skip = 0;
    control.stop_after = control.no_count;
  }
}

Result<> check_sums(const SortControl& control) {
  if (!control.sums) return Done{};
  if (control.work == Work::Copy) return problem({"IER007A - SUM NEEDS FIELDS TO SORT OR MERGE BY"});
  auto taken = control.keys;
  for (const auto& sum : *control.sums) {
    for (const auto& other : taken) {
      if (sum.place < other.end() && other.place < sum.end())
        return problem({"IER109A - THE SUM FIELD AT ", decimal(sum.place + 1), " OVERLAPS ANOTHER FIELD"});
    }
    taken.push_back(sum);
  }
  return Done{};
}

}  // namespace

Result<SortControl> read_sort_control(Statement& parm) {
  SortControl control;
  take_storage(parm, parm.value("CORE", "SIZE"), control);
  if (const auto messages = parm.value("MSG"); !messages.empty() && messages != "AP")
    say({"IER076I - ALL MESSAGES GO TO SYSOUT"});
  for (const auto& technique : words("BALN OSCL POLY CRCX")) {
    if (parm.flag(technique)) say({"IER076I - ", technique, " HAS NO EFFECT"});
  }
  TRY(parm.finish());
  Cards cards;
  TRY(cards.open());
  for (Statement statement; cards.next(statement) && !statement.is("END");) TRY(take_statement(statement, control));
  TRY(cards.status());
  if (control.work == Work::None) return problem({"IER010A - NO SORT OR MERGE STATEMENT"});
  drop_idle_options(control);
  TRY(check_sums(control));
  return control;
}

}  // namespace os
