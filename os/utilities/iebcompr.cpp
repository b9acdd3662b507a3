// IEBCOMPR: compares the records of two sequential data sets, or of the members of two libraries.
#include <algorithm>

#include "os/utilities/shared/editing.h"
#include "os/utilities/shared/utility.h"

namespace os {
namespace {

constexpr int unequal = 8;
constexpr unsigned most_unequal_in_a_row = 10;

unsigned compared = 0;

void show(std::string_view ddname, const Input& input) {
  say({"DDNAME = ", ddname, "  LOGICAL RECORD NUMBER = ", decimal(input.count, 8)});
  say({hexadecimal_text(input.record)});
}

void differ(std::string_view message, std::string_view member) {
  say({message, member.empty() ? "" : " IN MEMBER ", member}, 2);
  raise_code(unequal);
}

Result<> check_formats(Attributes first, Attributes second) {
  if (first.format == 0 || second.format == 0) return Done{};
  if (!first.is(second.format & recfm::kind)) return problem({"IEB215I RECORD FORMATS DIFFERENT"});
  if (first.is(recfm::fixed) && first.record_length != second.record_length)
    return problem({"IEB214I FIXED RECORD LENGTHS UNEQUAL"});
  return Done{};
}

Result<> compare_records(std::string_view member) {
  Input first, second;
  TRY(first.open("SYSUT1", member));
  TRY(second.open("SYSUT2", member));
  TRY(check_formats(first.file.attributes, second.file.attributes));
  for (unsigned in_a_row = 0; in_a_row < most_unequal_in_a_row; ++compared) {
    const bool has_first = first.next(), has_second = second.next();
    if (!has_first || !has_second) {
      TRY(first.status());
      TRY(second.status());
      if (has_first) differ("IEB224I EXTRA RECORD ON SYSUT1", member);
      if (has_second) differ("IEB223I EXTRA RECORD ON SYSUT2", member);
      return Done{};
    }
    in_a_row = first.record == second.record ? 0 : in_a_row + 1;
    if (in_a_row == 0) continue;
    differ("IEB221I RECORDS ARE NOT EQUAL", member);
    show("SYSUT1", first);
    show("SYSUT2", second);
  }
  differ("IEB226I THE COMPARISON ENDS AFTER TEN SUCCESSIVE UNEQUAL RECORDS", member);
  return Done{};
}

bool has_name(const std::vector<MemberEntry>& entries, const Name<8>& name) {
  const auto found = std::ranges::partition_point(entries, [&](const MemberEntry& entry) { return entry.name < name; });
  return found != entries.end() && found->name == name;
}

// All the names of one library must be in the other.
Result<> compare_libraries() {
  const auto first = library_of("SYSUT1"), second = library_of("SYSUT2");
  if (!first || !second) return problem({"IEB212I TYPORG=PO, BUT ", first ? "SYSUT2" : "SYSUT1", " IS NOT A LIBRARY"});
  auto fewer = list_members(*first), more = list_members(*second);
  TRY(fewer);
  TRY(more);
  if (fewer->size() > more->size()) fewer->swap(*more);
  for (const auto& entry : *fewer) {
    if (!has_name(*more, entry.name))
      return problem({"IEB210I TRUE NAMES MISSING FROM BOTH SETS, SUCH AS ", entry.name.view()});
  }
  for (const auto& entry : *fewer) TRY(compare_records(entry.name.view()));
  return Done{};
}

Result<> compare(Statement& parm) {
  TRY(parm.finish());
  Cards cards;
  TRY(cards.open());
  bool partitioned = false, first = true;
  for (Statement statement; cards.next(statement); first = false) {
    if (first && statement.is("COMPARE")) {
      partitioned = statement.choice("TYPORG", "PS PO") == "PO";
    } else if (!take_label_statement(statement)) {
      return statement.unknown();
    }
    TRY(statement.finish());
  }
  TRY(cards.status());
  TRY(partitioned ? compare_libraries() : compare_records({}));
  say({"END OF JOB-TOTAL NUMBER OF RECORDS COMPARED = ", decimal(compared, 8)}, 2);
  return Done{};
}

}  // namespace

const Utility utility{"COMPARE UTILITY", "IEB216I", "IEB229I", 12, compare};

}  // namespace os
