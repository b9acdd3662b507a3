// Browse, for data sets, job output and help.
#include <algorithm>

#include "os/workbench/colouring.h"
#include "os/workbench/columns.h"
#include "os/workbench/dialog.h"
#include "os/workbench/records.h"
#include "os/workbench/search.h"

namespace os::workbench {
namespace {

class DataSetRecords final : public Records {
 public:
  explicit DataSetRecords(const tso::Value& name) : name_(name) {}

 private:
  Result<> restart() override { return file_.emplace().open(name_, Access::Read); }
  // At its end, the data set is free for others.
  Result<std::string> next() override {
    auto record = file_ ? file_->read() : end_of_data();
    if (record.at_end()) file_.reset();
    return record;
  }

  const tso::Value name_;
  std::optional<tso::OpenFile> file_;
};

// Each file has a line of its own before it.
class OutputRecords final : public Records {
 public:
  OutputRecords(std::uint32_t job, const std::vector<OutputFile>& files) : job_(job), files_(files) {}
  ~OutputRecords() { close_file(); }

 private:
  void close_file() {
    if (file_) discard(*std::exchange(file_, {}));
  }
  Result<> restart() override {
    close_file();
    next_file_ = 0;
    return Done{};
  }
  Result<std::string> next() override {
    auto record = file_ ? read_record(*file_) : end_of_data();
    if (record) return record->erase(0, 1);
    if (!record.at_end()) return record;
    close_file();
    if (next_file_ == files_.size()) return record;
    const auto& output = files_[next_file_];
    auto opened = open_output(job_, output.id);
    if (!opened) return opened.error();
    file_ = *opened;
    ++next_file_;
    auto heading =
        join({"---- ",
              trimmed(join({output.ddname.view(), " ", output.step.view(), " ", output.procedure_step.view()})), " "});
    heading.resize(79, '-');
    return heading;
  }

  std::uint32_t job_;
  const std::vector<OutputFile>& files_;
  std::size_t next_file_ = 0;
  std::optional<File> file_;
};

class Browser final : public Dialog {
 public:
  Browser(Workbench& bench, Records& records, std::string_view title, std::string_view help)
      : Dialog(bench, help, &bench.settings.browse_scroll), records_(records) {
    this->title = title;
    keys = "F1=Help  F3=End  F5=Rfind  F7=Up  F8=Down  F10=Left  F11=Right  F12=Retrieve";
  }

  Result<> show() {
    if (auto first = records_.at(0); !first && !first.at_end()) return first.error();
    return run();
  }

  Language language = Language::None;
  std::vector<int> headings;  // The lines that start the files of a job's output.
  bool is_help = false, is_last_help = false;

 private:
  struct Spot {
    int line;
    std::size_t column;
  };
  static constexpr unsigned hex_rows = 4;

  void draw_line(Panel& panel, unsigned row, int line, std::string_view text, std::string_view before) {
    auto colours = colours_of(language, text.substr(0, left_ + panel.columns), before);
    if (is_help ? !text.starts_with(' ') : std::ranges::count(headings, line) != 0)
      colours.assign(colours.size(), static_cast<char>(bright));
    for (const auto at : highlights_ ? search_.matches(text, 0) : std::vector<std::size_t>()) {
      for (auto index = at; index < std::min(colours.size(), at + search_.sought.text.size()); ++index)
        colours[index] = Panel::reversed;
    }
    const auto start = std::min<std::size_t>(left_, text.size());
    text = text.substr(start, panel.columns);
    panel.line(row, without_trailing_blanks(text), std::string_view(colours).substr(start));
    for (unsigned digit = 0; hex_ && digit < 2; ++digit)
      panel.line(row + 1 + digit, hex_digits(text, digit == 1), std::string(1, static_cast<char>(heading)));
    if (found_ && found_->line == line && found_->column - left_ < panel.columns && shows_found_)
      panel.cursor = row * panel.columns + found_->column - left_;
  }

  void draw(Panel& panel, unsigned end_row) override {
    const auto banner = [&](unsigned row, std::string_view text) {
      std::string stars(panel.columns, '*');
      if (!is_help)
        panel.line(row, stars.replace((stars.size() - text.size()) / 2, text.size(), text),
                   std::string(1, static_cast<char>(Colour::Blue)));
    };
    width_ = panel.columns;
    body_row_ = first_row + ruler_;
    page_ = std::max((end_row - body_row_) / (hex_ ? hex_rows : 1), 1U);
    status = join({"Line ", decimal(top_ + 1, 8), " Col ", decimal(left_ + 1, 3), " ", decimal(left_ + width_, 3)});
    if (ruler_) panel.line(first_row, ruler(left_, width_), std::string(1, static_cast<char>(bright)));
    std::string before;
    unsigned row = body_row_;
    for (int line = top_; line < top_ + static_cast<int>(page_); ++line, row += hex_ ? hex_rows : 1) {
      if (line < 0) {
        banner(row, " Top of Data ");
        continue;
      }
      auto text = records_.at(line);
      if (!text) {
        text.at_end() ? banner(row, " Bottom of Data ") : panel.text(row, 1, text.error().text, alarming);
        break;
      }
      draw_line(panel, row, line, *text, before);
      before = text->substr(0, width_);
    }
    if (is_help) status = records_.at(top_ + static_cast<int>(page_)) ? "More: PF8" : "";
  }

  Result<> take(const Panel& panel) override {
    const unsigned offset = (panel.cursor / panel.columns - body_row_) / (hex_ ? hex_rows : 1);
    cursor_.reset();
    if (offset < page_) cursor_ = {top_ + static_cast<int>(offset), left_ + panel.cursor % panel.columns};
    shows_found_ = false;
    return Done{};
  }

  // Behind the last line, so many rows stay on the screen.
  Result<> go_to(int line, int kept = 0) {
    if (auto text = records_.at(std::clamp(line, 0, Records::unknown - 1)); !text && !text.at_end())
      return text.error();
    top_ = std::max(line < records_.count() ? line : records_.count() - kept, -1);
    return Done{};
  }

  Result<> scroll(const Scroll& how) override {
    const auto offset = !cursor_
                            ? std::nullopt
                            : std::optional<unsigned>(how.sideways() ? cursor_->column - left_ : cursor_->line - top_);
    if (!how.sideways()) return go_to(top_ + how.distance(page_, offset), how.amount == 'M' ? page_ - 1 : 0);
    const int most = std::max(static_cast<int>(records_.longest() - width_), 0);
    left_ = std::clamp(static_cast<int>(left_) + how.distance(width_, offset), 0, most);
    return Done{};
  }

  Result<> enter() override {
    if (!is_help) return Done{};
    return records_.at(top_ + static_cast<int>(page_)) ? go_to(top_ + static_cast<int>(page_)) : go_to(-1);
  }

  // The first match in the lines from `from` up to `end`; going backward, the last. ALL counts them too.
  Result<> scan(Spot from, Spot end, std::uint32_t& strings) {
    for (int line = std::max(from.line, 0); line <= end.line; ++line) {
      TRY(tso::check_attention());
      auto text = records_.at(line);
      if (!text) return text.at_end() ? Result<>(Done{}) : text.error();
      for (const auto at : search_.matches(*text, 0)) {
        if ((line == from.line && at < from.column) || (line == end.line && at >= end.column)) continue;
        if (strings++ == 0 || search_.backward()) found_ = {line, at};
        if (!search_.backward() && search_.way != Search::Way::All) return Done{};
      }
    }
    return Done{};
  }

  Result<> find() {
    constexpr Spot start{0, 0}, finish{Records::unknown, 0};
    const bool backward = search_.backward();
    auto from = cursor_.value_or(Spot{top_, 0});
    if (!backward && found_ && found_->line == from.line && found_->column == from.column) ++from.column;
    const bool everywhere =
        std::exchange(at_end_, false) || search_.way >= Search::Way::First || (!backward && from.line < 0);
    if (everywhere) from = backward ? finish : start;
    std::uint32_t strings = 0;
    const Spot at_hand{everywhere ? 0 : records_.first_at_hand(), 0};
    TRY(backward ? scan(at_hand, from, strings) : scan(from, finish, strings));
    if (backward && strings == 0 && at_hand.line > 0)
      TRY(scan(start, at_hand.line < from.line ? at_hand : from, strings));
    highlights_ = true;
    shows_found_ = strings != 0;
    at_end_ = strings == 0;
    cursor_ = at_end_ ? std::nullopt : found_;
    if (at_end_) return search_.not_found(everywhere);
    if (found_->line < top_ || found_->line >= top_ + static_cast<int>(page_) - 1) top_ = found_->line - 1;
    const auto after = found_->column + std::min<std::size_t>(search_.sought.text.size(), width_);
    if (found_->column < left_ || after > left_ + width_) left_ = after <= width_ ? 0 : after - width_;
    bench.say(search_.way == Search::Way::All ? join({decimal(strings), " ", search_.title()})
                                              : search_.title() + " found");
    return Done{};
  }

  Result<> perform(const Request& request) override {
    if (request.is("FIND F") && !request.operand.empty()) {
      auto parsed = Search::parse(request.as_typed, 1, search_);
      if (!parsed) return parsed.error();
      if (!parsed->labels.empty() || parsed->lines != Search::Lines::Any)
        return problem("Not in Browse", "Labels, X and NX are the editor's.");
      search_ = *parsed;
      at_end_ = false;
      found_.reset();
      return find();
    }
    if (request.is("RFIND FIND F")) {
      if (search_.sought.text.empty()) return problem("Enter a FIND command", "There is none to repeat.");
      search_.way = search_.backward() ? Search::Way::Previous : Search::Way::Next;
      return find();
    }
    if (request.is("LOCATE LOC L")) {
      const auto number = parse_decimal(request.operand);
      return number ? go_to(static_cast<int>(*number) - 1, 1) : request.bad_operand("a line number");
    }
    if (request.is("NEXT N PREV P") && !headings.empty()) {
      TRY(request.without_operands());
      const auto next = std::ranges::lower_bound(headings, request.is("NEXT N") ? std::max(top_, 0) + 1 : top_);
      if (next == (request.is("NEXT N") ? headings.end() : headings.begin()))
        return Error{Cause::EndOfData, problem("No more files").text};
      return go_to(request.is("NEXT N") ? *next : next[-1]);
    }
    if (request.is("HEX")) return request.set(hex_);
    if (request.is("COLS COL")) return request.toggle(ruler_);
    if (request.is("HELP") && is_help && is_last_help) return Done{};
    if (!request.is("RESET RES")) return Dialog::perform(request);
    highlights_ = ruler_ = false;
    return request.without_operands();
  }

  Records& records_;
  Search search_;
  std::optional<Spot> cursor_, found_;
  int top_ = -1;
  std::size_t left_ = 0;
  unsigned page_ = 20, width_ = 80, body_row_ = first_row;
  bool hex_ = false, ruler_ = false, highlights_ = false, shows_found_ = false, at_end_ = false;
};

}  // namespace

Result<> browse(Workbench& bench, const tso::Value& name) {
  DataSetRecords records(name);
  Browser browser(bench, records, "BROWSE     " + name.title(), "WBBROWSE");
  auto first = records.at(0);
  if (!first && !first.at_end()) return first.error();
  browser.language = language_of(name.text, first ? *first : "");
  return browser.show();
}

Result<> browse_output(Workbench& bench, const JobInfo& job, const std::vector<OutputFile>& files) {
  OutputRecords records(job.number, files);
  Browser browser(bench, records, join({"OUTPUT     ", job.name.view(), " ", job.id(), "  ", job.result.view()}),
                  "WBBROWSE");
  int line = 0;
  for (const auto& file : files)
    browser.headings.push_back(std::exchange(line, line + 1 + static_cast<int>(file.lines)));
  return browser.show();
}

void show_help(Workbench& bench, std::string_view member) {
  tso::Value name;
  name.text = "SYS1.HELP";
  name.member = member;
  DataSetRecords records(name);
  Browser browser(bench, records, "HELP       PF3 goes back", "WBMAIN");
  browser.is_help = true;
  browser.is_last_help = member == "WBMAIN";
  bench.report(browser.show());
}

}  // namespace os::workbench
