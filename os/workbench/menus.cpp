// The primary menu, and the screens that lead from it to the lists, the editor and TSO.
#include "os/workbench/data_sets.h"
#include "os/workbench/form.h"

namespace os::workbench {
namespace {

struct Choice {
  std::string_view option, name, text;
};

constexpr Choice primary_choices[] = {{"1", "View", "Browse a data set or a member"},
                                      {"2", "Edit", "Make or change programs, jobs and text"},
                                      {"3", "Utilities", "3.2 allocates data sets, 3.4 lists them"},
                                      {"6", "Command", "Enter TSO commands and CLISTs"},
                                      {"S", "Spool", "See jobs, their results and their output"},
                                      {"X", "Exit", "Go back to READY"}};
constexpr Choice utility_choices[] = {{"1", "Library", "List the members of a library"},
                                      {"2", "Data set", "Allocate, rename, delete or describe"},
                                      {"3", "Copy", "Copy a data set or a member"},
                                      {"4", "Dslist", "List data sets, and work with them"},
                                      {"8", "Outlist", "See jobs, their results and their output"}};

// The fields by which a data set is named. The other name, if there is one, counts.
class NameForm {
 public:
  NameForm(Workbench& bench, std::string_view title) : form(bench, title, "WBMAIN"), bench_(bench) {}

  void add_fields(bool with_member) {
    auto& settings = bench_.settings;
    if (settings.project.empty()) settings.project = bench_.mode.prefix();
    form.add_text("Library:", bright);
    form.add_field("Project", settings.project, 8);
    form.add_field("Group", settings.group, 8);
    form.add_field("Type", settings.type, 8);
    if (with_member) form.add_field("Member", settings.member, 8, "Blank or a pattern for the member list");
    with_member_ = with_member;
    form.add_text();
    form.add_text("Or any data set:", bright);
    form.start_here();
    form.add_field("Name", settings.dsname, name_width);
    form.add_text();
    form.add_text(
        join({"Such as WORK.CNTL", with_member ? "(HELLO)" : "", ", which gets your prefix, or 'SYS1.SAMPLIB'."}));
  }

  Result<tso::Value> name(bool existing = true) const {
    const auto& settings = bench_.settings;
    if (!settings.dsname.empty())
      return existing ? bench_.existing_name_of(settings.dsname) : bench_.name_of(settings.dsname);
    if (settings.project.empty() || settings.group.empty() || settings.type.empty())
      return problem("Enter a name", "Fill in Name, or else Project, Group and Type.");
    const bool member = with_member_ && !settings.member.empty();
    return bench_.name_of(join({"'", settings.project, ".", settings.group, ".", settings.type, member ? "(" : "",
                                member ? settings.member : "", member ? ")'" : "'"}));
  }

  Form form;

 private:
  Workbench& bench_;
  bool with_member_ = false;
};

Result<> open_by_name(Workbench& bench, std::string_view title, std::string_view verb) {
  if (verb == "E") TRY(offer_recovery(bench));
  NameForm entry(bench, title);
  entry.add_fields(true);
  if (verb == "E") entry.form.add_text("A data set or a member that does not exist is made when you save it.");
  std::string browses = "YES";
  if (verb == "B") {
    entry.form.add_text();
    entry.form.add_field("Browse mode", browses, 3, "NO for View: the editor, without saving");
  }
  while (entry.form.ask()) {
    auto name = entry.name();
    auto done = name ? act_on(bench, *name, Request(browses.starts_with('N') ? "V" : verb), {}) : name.error();
    if (!done) bench.report(done.error());
  }
  return Done{};
}

Result<> data_set_utility(Workbench& bench) {
  NameForm entry(bench, "Data Set Utility");
  entry.form.add_text("On the command line:  A Allocate   R Rename   D Delete   I Information", heading);
  entry.form.add_text("With none, a new name is allocated and an old one described.");
  entry.form.add_text();
  entry.add_fields(false);
  while (entry.form.ask("A R D I S")) {
    auto verb = entry.form.chosen;
    auto name = entry.name(verb != "A");
    if (name && (verb == "A" || (verb.empty() && !find_entry(name->text)))) {
      bench.report(allocate_data_set(bench, *name));
      continue;
    }
    if (auto known = name ? find_entry(name->text) : name.error(); !known) {
      bench.report(known.error());
    } else if (auto done = act_on(bench, *name, Request(is_one_of(verb, "R D") ? verb : "I"), {}); !done) {
      bench.report(done.error());
    }
  }
  return Done{};
}

Result<> list_by_level(Workbench& bench) {
  auto& level = bench.settings.level;
  if (level.empty()) level = bench.mode.prefix();
  Form form(bench, "Data Set List Utility", "WBLIST");
  form.add_field("Dsname level", level, 46);
  form.add_text();
  form.add_text("The list has the names that start with these qualifiers. No prefix is added.");
  form.add_text();
  form.add_fact("SYS1", "The system's data sets");
  form.add_fact("SYS1.*LIB", "* is any characters in a qualifier, % is one");
  form.add_fact("**.CNTL", "** is any number of qualifiers");
  while (form.ask()) bench.report(list_data_sets(bench, level));
  return Done{};
}

// Option 6. The command has two rows.
class CommandShell final : public Dialog {
 public:
  explicit CommandShell(Workbench& bench) : Dialog(bench, "WBMAIN") { title = "TSO Command Shell"; }

 private:
  static constexpr unsigned command_row = first_row + 3, history_row = command_row + 5, margin = 6;

  void draw(Panel& panel, unsigned end_row) override {
    panel.text(command_row - 2, 1, "Enter a TSO command or a CLIST. HELP lists the commands.");
    panel.text(command_row, 1, "===>");
    field_ = panel.input(command_row, margin, 2 * panel.columns - margin - 1,
                         text_.empty() ? std::exchange(command_text, {}) : text_);
    panel.put_cursor(field_);
    const auto& commands = bench.settings.tso.commands;
    if (!commands.empty())
      panel.text(history_row - 2, 1, "Put the cursor on a command and press Enter to get it back.");
    for (unsigned index = 0; index < commands.size() && history_row + index < end_row; ++index)
      panel.text(history_row + index, 3, "=> " + commands[index], heading);
  }

  Result<> take(const Panel& panel) override {
    text_ = key_command == "RETRIEVE" ? "" : panel.typed(field_);
    pointed_ = panel[field_].modified ? ~0U : panel.cursor / panel.columns - history_row;
    return Done{};
  }

  Result<> enter() override {
    auto& history = bench.settings.tso;
    if (pointed_ < history.commands.size()) {
      text_ = history.commands[std::exchange(pointed_, ~0U)];
    } else if (text_.starts_with('=')) {
      bench.stacked.push_front(std::exchange(text_, {}));
    } else if (!text_.empty()) {
      history.add(text_);
      bench.settings.typed.add(text_);
      const Request request(text_);
      run_tso(bench, request.is("TSO") ? request.as_typed : text_);
      text_.clear();
    }
    return Done{};
  }

  // RETRIEVE fills the long field, and what is typed on the command line above is for TSO too.
  Result<> perform(const Request& request) override {
    if (request.is("END CANCEL CAN EXIT RETURN RETRIEVE TSO SD SDSF DSLIST") || !key_command.empty()) {
      TRY(Dialog::perform(request));
      if (request.is("RETRIEVE")) text_ = std::exchange(command_text, {});
      return Done{};
    }
    text_ = trimmed(join({request.verb, " ", request.as_typed}));
    pointed_ = ~0U;
    return enter();
  }

  std::string text_;
  Panel::Id field_ = 0;
  unsigned pointed_ = ~0U;
};

class Menu final : public Dialog {
 public:
  // The options of the utilities' menu follow "3.".
  Menu(Workbench& bench, std::string_view path) : Dialog(bench, "WBMAIN"), path_(path) {
    title = path.empty() ? "Halfword Workbench" : "Utilities";
    prompt = "Option ===>";
    if (path.empty()) keys = "F1=Help  F3=Exit  F12=Retrieve";
  }

 private:
  static constexpr unsigned choice_row = first_row + 1;

  std::span<const Choice> choices() const {
    return path_.empty() ? std::span<const Choice>(primary_choices) : utility_choices;
  }

  void draw(Panel& panel, unsigned end_row) override {
    const auto session = session_info();
    const auto& now = session.now;
    status = join(
        {session.user.view(), "  ", date_shown(now.date()), " ", decimal(now.hour, 2), ":", decimal(now.minute, 2)});
    unsigned row = choice_row;
    for (const auto& choice : choices()) {
      panel.text(row, 3, choice.option, bright);
      panel.text(row, 6, choice.name, heading);
      panel.text(row++, 19, choice.text);
    }
    constexpr Choice tips[] = {{{}, "=3.4", "Jumps to an option"},
                               {{}, "EDIT name", "Edits a data set: try EDIT SYS1.SAMPLIB(HELLOJOB), SUBMIT"},
                               {{}, "SD", "Shows the spool, until PF3"},
                               {{}, "TSO command", "Runs a command or a CLIST"}};
    if (!path_.empty() || row + 3 + std::size(tips) > end_row) return;
    panel.text(++row, 1, "On any command line:", bright);
    ++row;
    for (const auto& tip : tips) {
      panel.text(++row, 6, tip.name, heading);
      panel.text(row, 19, tip.text);
    }
  }

  Result<> take(const Panel& panel) override {
    pointed_ = panel.cursor / panel.columns - choice_row;
    return Done{};
  }

  Result<> enter() override {
    if (pointed_ >= choices().size()) return Done{};
    return perform(Request(choices()[std::exchange(pointed_, ~0U)].option));
  }

  // A jump ends here.
  Result<> end() override {
    if (!path_.empty() || !bench.jump) return Dialog::end();
    if (const auto option = *std::exchange(bench.jump, {}); !option.empty()) bench.stacked.push_front(option);
    return Done{};
  }

  Result<> perform(const Request& request) override {
    const auto option = join({path_, request.verb});
    if (!is_option(option)) {
      if (request.verb.size() > 1 && !parse_decimal(request.verb.substr(0, 1))) return Dialog::perform(request);
      return problem("Invalid option", "Type the number or the letter of one of the options, and press Enter.");
    }
    if (option == "X") return Dialog::end();
    if (option == "6" && !request.operand.empty()) return Dialog::perform(Request("TSO " + request.as_typed));
    // Behind a dot or a blank is the first command of the screen that comes.
    if (const auto dot = option.find('.'); dot != option.npos && option[0] == 'S')
      bench.stacked.push_front(option.substr(dot + 1));
    if (!request.operand.empty()) bench.stacked.push_front(request.as_typed);
    return option == "1"     ? open_by_name(bench, "View Entry Panel", "B")
           : option == "2"   ? open_by_name(bench, "Edit Entry Panel", "E")
           : option == "3"   ? Menu(bench, "3.").run()
           : option == "3.1" ? open_by_name(bench, "Library Utility", "E")
           : option == "3.2" ? data_set_utility(bench)
           : option == "3.3" ? open_by_name(bench, "Copy Utility: from", "C")
           : option == "3.4" ? list_by_level(bench)
           : option == "6"   ? CommandShell(bench).run()
                             : list_jobs(bench);
  }

  std::string_view path_;
  unsigned pointed_ = ~0U;
};

}  // namespace

bool is_option(std::string_view word) {
  const auto dot = word.find('.');
  return is_one_of(word, "1 2 3 3.1 3.2 3.3 3.4 3.8 6 X") ||
         (is_one_of(word.substr(0, dot), "S SD SDSF") &&
          (dot == word.npos || is_one_of(word.substr(dot + 1), "ST I DA O H")));
}

void show_primary_menu(Workbench& bench) { bench.report(Menu(bench, {}).run()); }

}  // namespace os::workbench
