// IEBCOPY: copies, merges, compresses, unloads and loads libraries.
#include "os/utilities/iebcopy/members.h"
#include "os/utilities/shared/utility.h"

namespace os {
namespace {

struct Options {
  bool replace = false, list = true;
};

// The inputs of a COPY or INDD statement, with the SELECT or EXCLUDE statements that follow.
class CopyStep {
 public:
  CopyStep(std::string output, Options options) : output_(std::move(output)), options_(options) {}

  void add_input(std::string_view ddname, bool replace) { inputs_.push_back({std::string(ddname), replace}); }
  bool has_names() const { return !names_.empty(); }

  void take_inputs(Statement& statement) {
    for (std::string text; !(text = statement.value("INDD", "I")).empty();) {
      for (const auto& item : Items(text)) {
        const Items input(item);
        if (input.size() > 2) statement.refuse_value(item);
        add_input(statement.as_name(input[0]), !statement.as_choice(input[1], "R").empty());
      }
    }
  }

  void take_names(Statement& statement, bool selects) {
    if (has_names() && selects != selects_) statement.refuse({"SELECT AND EXCLUDE CANNOT BE MIXED"});
    selects_ = selects;
    for (const auto& item : Items(statement.required("MEMBER", "M"))) {
      const Items parts(item);
      if (parts.size() > (selects ? 3U : 1U)) statement.refuse_value(item);
      const auto name = statement.as_name(parts[0]), new_name = parts[1].empty() ? name : statement.as_name(parts[1]);
      names_.emplace(std::string_view(name),
                     Choice{std::string_view(new_name), !statement.as_choice(parts[2], "R").empty()});
    }
  }

  Result<> perform() {
    if (inputs_.empty()) return problem({"IEB108I INDD IS MISSING"});
    if (!allocation_of(output_)) return missing(output_);
    library_ = library_of(output_);
    if (!library_ && inputs_.size() > 1) return problem({"IEB107I ONLY ONE LIBRARY CAN BE UNLOADED TO ", output_});
    for (const auto& input : inputs_) TRY(copy_from(input));
    for (const auto& [name, choice] : names_) {
      if (selects_ && !choice.found)
        report(problem({"IEB177I  ", name.padded(), " WAS SELECTED BUT NOT FOUND IN ANY INPUT DATA SET"}), 4);
    }
    if (!library_) return Done{};
    const auto info = describe(*library_);
    TRY(info);
    const auto& now = info.value();
    say({"IEB144I  THERE ARE ", decimal(now.tracks - now.tracks_used, 7),
         " UNUSED TRACKS IN OUTPUT DATA SET REFERENCED BY ", output_});
    say({"IEB149I  THERE ARE ", decimal(now.directory_blocks - now.directory_blocks_used, 7),
         "  UNUSED DIRECTORY BLOCKS IN OUTPUT DIRECTORY"});
    return Done{};
  }

 private:
  struct InputDd {
    std::string ddname;
    bool replace;
  };
  struct Choice {
    Name<8> new_name;
    bool replace, found = false;
  };
  // The old name, by the new.
  using Copied = std::map<Name<8>, Name<8>>;

  static Error missing(std::string_view ddname) { return problem({"IEB120I ", ddname, " DD STATEMENT MISSING"}); }

  Result<> choose(const MemberSource& source, bool replace_all, Plan& plan, Copied& copied) {
    const auto add = [&](MemberEntry entry, const Name<8>& new_name, bool replace) -> Result<> {
      if (!replace && !replace_all && library_ && find_member(*library_, new_name.view())) {
        if (options_.list) say({"IEB1067I ", new_name.padded(), " NOT COPIED: IT IS IN THE OUTPUT DATA SET ALREADY"});
        return Done{};
      }
      if (!copied.emplace(new_name, entry.name).second)
        return problem({"IEB112I TWO MEMBERS WOULD BE NAMED ", new_name.view()});
      entry.name = new_name;
      plan[entry.ttr].push_back(entry);
      return Done{};
    };
    for (const auto& entry : source.entries) {
      auto [next, end] = names_.equal_range(entry.name);
      if (!selects_ && next == end) TRY(add(entry, entry.name, false));
      for (; selects_ && next != end; ++next) {
        if (!std::exchange(next->second.found, true)) TRY(add(entry, next->second.new_name, next->second.replace));
      }
    }
    return Done{};
  }

  static Result<> transfer(MemberSource& source, Plan plan, MemberSink& sink) {
    while (!plan.empty()) {
      auto address = source.find_next(plan);
      TRY(address);
      TRY(sink.copy(source, *address, std::move(plan[*address])));
      plan.erase(*address);
    }
    return Done{};
  }

  // The source is opened second and closed first, since no one else may have the library open at either end.
  Result<> compress(std::string_view ddname) {
    say({"IEB161I  COMPRESS TO BE DONE USING INDD NAMED ", ddname});
    if (describe(*library_)->attributes.format == 0) return Done{};
    auto sink = write_library(output_, {}, true);
    if (!sink) return not_compressed(sink.error());
    Copied copied;
    {
      auto source = read_library(ddname, *library_);
      TRY(source);
      Plan plan;
      TRY(choose(**source, true, plan, copied));
      TRY(transfer(**source, std::move(plan), **sink));
    }
    if (auto closed = (*sink)->close(); !closed) return not_compressed(closed.error());
    list(copied, " MOVED  ", ddname);
    return Done{};
  }

  static Error not_compressed(const Error& error) {
    return {error.cause, "IEB171I  THE LIBRARY WAS NOT COMPRESSED AND IS UNCHANGED: " + error.text, error.abend};
  }

  Result<> copy_from(const InputDd& input) {
    if (!allocation_of(input.ddname)) return missing(input.ddname);
    const auto place = library_of(input.ddname);
    if (place && library_ && bytes_of(*place) == bytes_of(*library_) && !has_names()) return compress(input.ddname);
    auto source = place ? read_library(input.ddname, *place) : read_unloaded(input.ddname);
    TRY(source);
    if (!place && !library_) return problem({"IEB122I NEITHER ", input.ddname, " NOR ", output_, " IS A LIBRARY"});
    Plan plan;
    Copied copied;
    TRY(choose(**source, input.replace || options_.replace, plan, copied));
    if (!library_ || !plan.empty()) {
      auto sink = library_ ? write_library(output_, (*source)->attributes, false)
                           : write_unloaded(output_, *describe(*place), plan);
      TRY(sink);
      TRY(transfer(**source, std::move(plan), **sink));
      TRY((*sink)->close());
    }
    list(copied, !place ? " LOADED " : library_ ? " COPIED " : "UNLOADED", input.ddname);
    return Done{};
  }

  void list(const Copied& copied, std::string_view verb, std::string_view ddname) const {
    if (copied.empty()) return say({"IEB159I  NO MEMBERS COPIED FROM INPUT DATA SET REFERENCED BY ", ddname});
    if (!options_.list) return;
    say({"IEB167I  FOLLOWING MEMBER(S) ", verb, " FROM INPUT DATA SET REFERENCED BY ", padded(ddname, 8), " -"}, 2);
    for (const auto& [name, old_name] : copied) {
      if (name == old_name) {
        say({"IEB154I  ", name.padded(), " HAS BEEN SUCCESSFULLY ", verb});
      } else {
        say({"IEB155I  ", name.padded(), " HAS BEEN RENAMED FROM ", old_name.view(), " AND SUCCESSFULLY ", verb});
      }
    }
  }

  std::string output_;
  Options options_;
  std::optional<DataSetPlace> library_;
  std::vector<InputDd> inputs_;
  std::multimap<Name<8>, Choice> names_;
  bool selects_ = false;
};

bool is_copy(std::string_view operation) { return operation == "COPY" || operation == "C"; }
bool is_select(std::string_view operation) { return operation == "SELECT" || operation == "S"; }
bool is_exclude(std::string_view operation) { return operation == "EXCLUDE" || operation == "E"; }

// From one COPY statement to the next. An INDD statement behind SELECT or EXCLUDE starts another step.
Result<> perform_operation(Cards& cards, Statement& statement, Options options) {
  if (statement.is("COPYMOD") || statement.is("ALTERMOD"))
    return problem({"IEB104I ", statement.operation, " IS NOT SUPPORTED"});
  if (!is_copy(statement.operation)) return statement.unknown();
  const auto output = statement.as_name(statement.required("OUTDD", "O"));
  if (const auto list = statement.choice("LIST", "YES NO"); !list.empty()) options.list = list == "YES";
  CopyStep step(output, options);
  step.take_inputs(statement);
  TRY(statement.finish());
  while (cards.skip_comments() && !is_copy(cards.peek_operation()) && cards.next(statement)) {
    if (is_select(statement.operation) || is_exclude(statement.operation)) {
      step.take_names(statement, is_select(statement.operation));
    } else if (statement.operation.empty()) {
      if (step.has_names()) TRY(std::exchange(step, CopyStep(output, options)).perform());
      step.take_inputs(statement);
    } else {
      return statement.unknown();
    }
    TRY(statement.finish());
  }
  TRY(cards.status());
  return step.perform();
}

Result<> copy(Statement& parm) {
  const Options options{parm.flag("REPLACE"), parm.choice("LIST", "YES NO") != "NO"};
  const bool compresses = parm.flag("COMPRESS");
  parm.idle("SIZE WORK", "IEBCOPY TAKES THE STORAGE THAT IT NEEDS");
  TRY(parm.finish());
  Cards cards;
  if (allocation_of("SYSIN")) TRY(cards.open());
  if (!cards.skip_comments()) {
    TRY(cards.status());
    CopyStep step("SYSUT2", options);
    step.add_input(compresses ? "SYSUT2" : "SYSUT1", false);
    return step.perform();
  }
  parm.idle("COMPRESS", "THE STATEMENTS SAY WHAT IS DONE");
  for (Statement statement; cards.next(statement);) {
    report(perform_operation(cards, statement, options));
    while (cards.skip_comments() && !is_copy(cards.peek_operation())) cards.next(statement);
  }
  return cards.status();
}

void finish() { say({"IEB147I  END OF JOB -", decimal(return_code, 2), " WAS HIGHEST SEVERITY CODE"}); }

}  // namespace

const Utility utility{"                                        IEBCOPY MESSAGES AND CONTROL STATEMENTS",
                      "IEB104I",
                      "IEB139I",
                      8,
                      copy,
                      finish};

}  // namespace os
