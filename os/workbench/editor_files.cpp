// The editor and data sets: starting, recovering, saving, and lines that come from or go to others.
#include <algorithm>

#include "os/edit/types.h"
#include "os/services/statistics.h"
#include "os/tso/job_stream.h"
#include "os/workbench/data_sets.h"
#include "os/workbench/editor.h"
#include "os/workbench/form.h"
#include "os/workbench/line_commands.h"

namespace os::workbench {
namespace {

using edit::Document;
using edit::Workfile;
using Kind = Mark::Kind;

// Together they leave room in the region for undoing, browsing and commands.
constexpr std::size_t inner_limit = 1 << 19, clipboard_limit = 1 << 18;
constexpr unsigned most_editors = 3;
constexpr std::string_view upper_case_types = "ASM CLIST CNTL COBOL FORT JCL PLI PROCLIB";

// One for each editor that is open; empty for a View.
std::vector<std::string>* open_titles;

// Numbers count if every record has one, and they ascend. Cause::NotFound leaves the layout set.
Result<> load_as_found(Document& document, const tso::Value& name) {
  auto info = describe(name.text);
  auto attributes = attributes_for_type(name.text.substr(name.text.rfind('.') + 1));
  if (info && info->attributes.record_length != 0 && info->attributes.block_size != 0) attributes = info->attributes;
  const auto* type = edit::type_of(name.text);
  document.layout = (type ? type : edit::find_type("DATA"))->layout(attributes);
  auto loaded = edit::load(document, name);
  if (document.lines.size() == 0) document.layout.numbered = false;
  return loaded.failed_with(Cause::Invalid) ? edit::load(document, name) : loaded;
}

// Each save leaves the old member behind as dead space, so a library that is full is compressed first.
Result<> store(Workbench& bench, const Document& document, const tso::Value& name) {
  auto saved = edit::save(document, name);
  if (!saved.failed_with(Cause::NoSpace) || name.member.empty() || !compress(bench, name.text)) return saved;
  return edit::save(document, name);
}

enum class Choice : std::uint8_t { Recover, Discard, Defer };

Result<Choice> ask_about(Workbench& bench, const Workfile::Kept& kept) {
  Form form(bench, "Edit Recovery", "WBEDIT");
  form.add_text("A session ended during this edit, and its changes have not been saved:", notable);
  form.add_text();
  form.add_fact("Data set", kept.subject.name().title());
  form.add_fact("Workfile", kept.dsname);
  form.add_text();
  form.add_text("Press Enter to go on with that edit.");
  form.add_text("Enter CANCEL to give its changes up, or press PF3 to decide later.");
  bench.stacked.clear();
  if (!form.ask("CANCEL CAN DEFER") || form.chosen == "DEFER") return Choice::Defer;
  if (form.chosen.empty()) return Choice::Recover;
  TRY(erase(kept.dsname));
  return Choice::Discard;
}

Result<> start(Workbench& bench, const tso::Value& name, Use use, const Workfile::Kept* kept) {
  if (!open_titles) open_titles = new std::vector<std::string>;
  if (open_titles->size() == most_editors) return problem("Too many edits", "End one of those that are open.");
  if (use == Use::Edit && std::ranges::count(*open_titles, name.title()) != 0)
    return problem("Already being edited", name.title() + " is open on a screen behind this one.");
  Draft draft(name, open_titles->empty() ? edit::Buffer::usual_limit : inner_limit);
  if (kept) {
    TRY(draft.workfile.recover(*kept));
    draft.checksum = kept->subject.checksum;
    draft.capitals = kept->subject.capitals;
    draft.recovered = true;
    bench.say("Edit recovered", "These are the lines as you left them. They have not been saved.");
  } else {
    draft.checksum = edit::checksum_of(name);
    auto loaded = load_as_found(draft.document, name);
    if (loaded.failed_with(Cause::NoSpace)) {
      bench.say("Browse substituted", open_titles->empty() ? "It cannot be edited: " + loaded.error().text
                                                           : "It is too large to edit beside another.");
      return browse(bench, name);
    }
    if (!loaded && (!loaded.failed_with(Cause::NotFound) || use != Use::Edit)) return loaded;
    const auto& lines = draft.document.lines;
    draft.capitals = lines.size() != 0 || is_one_of(name.text.substr(name.text.rfind('.') + 1), upper_case_types);
    for (std::uint32_t index = 0; index < lines.size() && draft.capitals; ++index)
      draft.capitals = upper_case(lines[index].text) == lines[index].text;
    if (!loaded) {
      bench.say(find_entry(name.text) ? "New member" : "New data set",
                draft.capitals ? "Type on the empty lines. CAPS is ON, so letters become capitals. PF3 saves."
                               : "Type on the empty lines. PF3 saves.");
    }
  }
  open_titles->push_back(use == Use::Edit ? name.title() : "");
  auto outcome = Editor(bench, draft, use).edit();
  open_titles->pop_back();
  return outcome;
}

// Hands the messages of a job stream to the workbench, and asks nothing.
class Submitter final : public tso::Mode {
 public:
  explicit Submitter(Mode& outer) : Mode(outer.monitor, outer.name, {}) {}

  void tell(std::string_view message) override {
    told.append(told.empty() ? "" : "\n").append(message.substr(0, message.find('\n')));
  }
  Result<std::string> ask(std::string_view) override { return end_of_data(); }

  std::string told;
};

}  // namespace

Result<> edit(Workbench& bench, const tso::Value& name, Use use) {
  for (const auto& kept : use == Use::Edit ? Workfile::kept() : std::vector<Workfile::Kept>()) {
    if (kept.subject.name().title() != name.title()) continue;
    auto choice = ask_about(bench, kept);
    if (!choice) return choice.error();
    if (*choice == Choice::Recover) return start(bench, name, use, &kept);
    if (*choice == Choice::Discard) continue;
    bench.say("Recovery deferred", name.title() + " can be edited once you have recovered or cancelled that edit.");
    return Done{};
  }
  return start(bench, name, use, nullptr);
}

Result<> offer_recovery(Workbench& bench) {
  for (const auto& kept : Workfile::kept()) {
    auto choice = ask_about(bench, kept);
    if (!choice) return choice.error();
    if (*choice == Choice::Recover) bench.report(start(bench, kept.subject.name(), Use::Edit, &kept));
  }
  return Done{};
}

Editor::Editor(Workbench& bench, Draft& draft, Use use)
    : Dialog(bench, "WBEDIT", &bench.settings.edit_scroll), draft_(draft), use_(use), recoverable_(use == Use::Edit) {
  keys = "F1=Help F3=End F5=Rfind F6=Rchange F7/8=Up/Down F10/11=Left/Right F12=Retrieve";
}

Result<> Editor::edit() {
  mark_saved();
  TRY(highlight(Request("HILITE")));
  if (const auto hidden = sheet_.hidden_columns(); hidden != 0 && bench.message.brief.empty())
    bench.say({},
              join({"Columns 1 to ", decimal(hidden), " are taken for line numbers. NUMBER OFF shows them as data."}));
  if (sheet_.size() == 0) sheet_.cursor = {0, 0, true};
  TRY(run());
  if (!ended && is_modified() && recoverable_)
    bench.say("Edit kept", join({"Your changes to ", draft_.name.title(), " can be recovered"}));
  return Done{};
}

void Editor::set_title() {
  title = (use_ == Use::Edit ? "EDIT       " : "VIEW       ") + draft_.name.title();
  auto member = draft_.name.member.empty() ? end_of_data() : find_member(draft_.name.text, draft_.name.member);
  if (const auto statistics = member ? parse_statistics(member->user_data()) : std::nullopt)
    title += join({" - ", decimal(statistics->version, 2), ".", decimal(statistics->level, 2)});
}

bool Editor::is_modified() const {
  const auto& document = draft_.document;
  return draft_.recovered || document.lines.changes() != saved_changes_ || document.layout.numbered != saved_numbered_;
}

void Editor::mark_saved() {
  saved_changes_ = checkpointed_changes_ = draft_.document.lines.changes();
  saved_numbered_ = draft_.document.layout.numbered;
  set_title();
}

// Whatever has been sent is in the workfile before the next screen is seen.
void Editor::settle() {
  const auto changes = draft_.document.lines.changes();
  if (picks_language_) (void)highlight(Request("HILITE"));
  if (ended || !recoverable_ || std::exchange(checkpointed_changes_, changes) == changes) return;
  const auto& name = draft_.name;
  auto taken = draft_.workfile.checkpoint(
      {std::string_view(name.text), std::string_view(name.member), draft_.capitals, draft_.checksum});
  recoverable_ = static_cast<bool>(taken);
  if (!taken && !bench.message.is_error)
    bench.report(problem("Recovery is off", "Save often, since there is no workfile: " + taken.error().text));
}

Result<> Editor::save(const Request& request) {
  const auto& name = draft_.name;
  const auto refusal = [](std::string_view brief, std::string_view text) {
    return Error{Cause::InUse, problem(brief, text).text};
  };
  if (use_ != Use::Edit) return refusal("Not saved in View", "CREATE name or REPLACE name writes the lines.");
  if (!request.operand.empty() && request.operand != "REUSE")
    return request.bad_operand("REUSE or nothing; CREATE takes a name");
  if (const auto found = request.operand.empty() ? edit::checksum_of(name) : 0;
      found != 0 && found != draft_.checksum) {
    return refusal("Changed by someone else",
                   name.title() +
                       " has been changed since this edit read it. SAVE REUSE replaces it "
                       "all the same, CREATE name keeps yours beside it, and CANCEL gives yours up.");
  }
  if (auto saved = store(bench, draft_.document, name); !saved) {
    return refusal(
        "Not saved",
        join({saved.error().text.substr(0, saved.error().text.find('\n')),
              ". Your changes are still here: CREATE name writes them elsewhere, and CANCEL gives them up."}));
  }
  draft_.checksum = edit::checksum_of(name);
  draft_.recovered = false;
  draft_.workfile.remove();
  mark_saved();
  bench.say(name.member.empty() ? "Data set saved" : join({"Member ", name.member, " saved"}));
  return Done{};
}

Result<> Editor::end() {
  const auto changes = draft_.document.lines.changes();
  if (is_modified() && use_ == Use::Edit) TRY(save(Request("SAVE")));
  if (is_modified() && std::exchange(warned_at_, changes) != changes)
    return problem("Changes will be lost",
                   "View does not save. PF3 again leaves; REPLACE name or CREATE name writes the lines.");
  return cancel(Request("CANCEL"));
}

Result<> Editor::cancel(const Request& request) {
  TRY(request.without_operands());
  if (is_modified() && use_ == Use::Edit) bench.say("Changes cancelled");
  draft_.workfile.remove();
  return Dialog::end();
}

Result<> Editor::submit(const Request& request) {
  static constexpr tso::Operand syntax[] = {tso::all_of(tso::submit_keywords)};
  Submitter submitter(bench.mode);
  const auto send = [&]() -> Result<> {
    auto operands = tso::parse_operands(syntax, request.operand, submitter);
    if (!operands) return operands.error();
    tso::JobStream stream(submitter, *operands);
    const auto& document = draft_.document;
    for (std::uint32_t index = 0; index < document.lines.size(); ++index) {
      const auto line = document.lines[index];
      TRY(stream.add(document.layout.fixed() && sheet_.hidden_columns() == 0 ? document.layout.record_of(line)
                                                                             : std::string(line.text)));
    }
    TRY(stream.finish());
    return Done{};
  };
  if (auto sent = send(); !sent)
    return Error{Cause::Device, problem("Not submitted", trimmed(join({submitter.told, " ", sent.error().text}))).text};
  bench.say("Submitted: SD shows it", submitter.told);
  return Done{};
}

// A simple name, with or without parentheses, is a member of the library that is being edited.
Result<tso::Value> Editor::other_name(std::string_view typed) {
  const auto member = typed.starts_with('(') && typed.ends_with(')') ? typed.substr(1, typed.size() - 2) : typed;
  if (draft_.name.member.empty() || !is_simple_name(member)) return bench.existing_name_of(typed);
  auto name = draft_.name;
  name.member = member;
  return name;
}

Result<> Editor::open_other(const Request& request) {
  auto name = request.operand.empty() ? request.bad_operand("a member or a data set") : other_name(request.operand);
  if (!name) return name.error();
  settle();
  return open_data_set(bench, *name, request.is("EDIT") ? Use::Edit : request.is("VIEW") ? Use::View : Use::Browse);
}

// COPY and PASTE. After an error, no line has been added.
Result<> Editor::copy_in(const Request& request) {
  auto operands = words(request.operand);
  const bool pastes = request.is("PASTE");
  const std::size_t named = pastes ? 0 : 1;
  auto place = sheet_.size() == 0 ? 0 : pending_transfer(sheet_).place;
  if (operands.size() == named + 2 && is_one_of(operands[named], "AFTER AFT BEFORE BEF")) {
    auto line = sheet_.labelled(operands[named + 1]);
    if (!line) return line.error();
    place = std::clamp(*line + (operands[named][0] == 'A'), 0, sheet_.size());
  } else if (operands.size() != named) {
    return request.bad_operand(pastes ? "AFTER or BEFORE a label"
                                      : "a member or a data set, and then AFTER or BEFORE a label");
  }
  if (!place) return problem("Enter A or B", "Put A (after) or B (before) on a line to say where, and press Enter.");
  Document source(inner_limit);
  if (!pastes) {
    auto name = other_name(operands[0]);
    auto loaded = name ? load_as_found(source, *name) : name.error();
    if (loaded.failed_with(Cause::NoSpace)) return problem("Too large to copy", "COPY takes at most half a megabyte.");
    TRY(loaded);
  }
  const auto& clipboard = bench.settings.clipboard;
  const std::uint32_t count = pastes ? clipboard.size() : source.lines.size();
  std::uint32_t cut = 0;
  Range made{static_cast<std::uint32_t>(*place), static_cast<std::uint32_t>(*place)};
  for (; made.size() < count; ++made.end) {
    const std::string_view text = pastes ? clipboard[made.size()] : source.lines[made.size()].text;
    cut += without_trailing_blanks(text).size() > sheet_.width();
    if (auto inserted = sheet_.insert(static_cast<int>(made.end), text.substr(0, sheet_.width())); !inserted) {
      sheet_.erase(made);
      return inserted;
    }
  }
  sheet_.number(made);
  std::erase_if(sheet_.marks, [](const Mark& mark) {
    return mark.kind == Kind::Command && (mark.text[0] == 'A' || mark.text[0] == 'B');
  });
  sheet_.cursor.reset();
  bench.say(counted(count, "line") + (pastes ? " pasted" : " copied"),
            cut == 0 ? "" : counted(cut, "line") + " had to be cut short.");
  return Done{};
}

// CREATE, REPLACE and CUT take the lines of C or M, those between two labels, or all.
Result<> Editor::copy_out(const Request& request) {
  const bool cuts = request.is("CUT");
  std::vector<std::string> labels, names;
  for (const auto& word : words(request.operand)) (word.starts_with('.') ? labels : names).push_back(word);
  if (names.size() != (cuts ? 0 : 1) || (!labels.empty() && labels.size() != 2))
    return request.bad_operand(cuts ? "two labels, or C or M line commands"
                                    : "a member or a data set, and two labels or C or M line commands");
  const auto transfer = labels.empty() ? pending_transfer(sheet_) : Transfer{};
  if (labels.empty() && !transfer.source && !pending_line_commands(sheet_).empty())
    return problem(pending_line_commands(sheet_), "Complete the line commands, or enter RESET.");
  auto range = transfer.source ? *transfer.source : sheet_.range_of(labels);
  if (!range) return range.error();
  const auto& document = draft_.document;
  const bool is_whole = !cuts && range->size() == document.lines.size();
  Document part(cuts ? clipboard_limit : inner_limit);
  part.layout = document.layout;
  for (auto line = range->first; line < range->end && !is_whole; ++line) {
    if (!part.lines.insert(part.lines.size(), document.lines[line]))
      return problem("Too many lines", "Take fewer at a time.");
  }
  if (cuts) {
    auto& clipboard = bench.settings.clipboard;
    clipboard.clear();
    for (std::uint32_t line = 0; line < part.lines.size(); ++line) clipboard.emplace_back(part.lines[line].text);
    bench.say(counted(range->size(), "line") + " cut");
  } else {
    auto name = other_name(names[0]);
    if (!name) return name.error();
    if (!name->member.empty() && !is_simple_name(name->member)) return problem("Invalid member name");
    if (request.is("CREATE CRE") && edit::checksum_of(*name) != 0)
      return problem("Already exists", name->title() + " exists. REPLACE writes over it.");
    TRY(store(bench, is_whole ? document : part, *name));
    if (name->title() == draft_.name.title()) draft_.checksum = edit::checksum_of(*name);
    if (name->title() == draft_.name.title() && is_whole && use_ == Use::View) mark_saved();
    bench.say(counted(range->size(), "line") + " written",
              name->title() + (request.is("CREATE CRE") ? " has been created." : " has been replaced."));
  }
  if (transfer.source)
    std::erase_if(sheet_.marks, [&](const Mark& mark) {
      return mark.kind == Kind::Command && mark.line - range->first < range->size();
    });
  if (transfer.moves) sheet_.erase(*range);
  sheet_.cursor.reset();
  return Done{};
}

}  // namespace os::workbench
