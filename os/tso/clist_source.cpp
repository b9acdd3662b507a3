#include "os/tso/clist_source.h"

#include "os/clist/interpreter.h"
#include "os/tso/clist_data_sets.h"
#include "os/tso/scan.h"

namespace os::tso {
namespace {

using clist::Interpreter;

Result<std::vector<clist::Line>> read_lines(OpenFile& file) {
  constexpr std::size_t most_lines = 10000, most_characters = 500000;
  std::vector<clist::Line> lines;
  std::size_t characters = 0;
  bool goes_on = false;
  for (unsigned number = 1; lines.size() <= most_lines && characters <= most_characters; ++number) {
    auto record = file.read();
    if (record.at_end()) return lines;
    if (!record) return record.error();
    auto text = text_of(*record, file.attributes(), false);
    characters += text.size();
    if (goes_on) {
      goes_on = append_continuation(lines.back().text, text);
    } else {
      goes_on = continues(text);
      lines.push_back({number, std::move(text)});
    }
  }
  return refusal("A CLIST HAS AT MOST % STATEMENTS AND % CHARACTERS", {decimal(most_lines), decimal(most_characters)});
}

// The TMP as all the CLISTs on the stack see it. It lasts until the outermost has ended.
class Surroundings final : clist::Environment {
 public:
  explicit Surroundings(Monitor& monitor) : monitor_(monitor) {}
  ~Surroundings() {
    end_line();
    for (const auto& open : family.files) {
      const auto allocation = allocation_of(open.name);
      if (interrupted && open.access == Access::Write && allocation && allocation->status != Status::Modify) {
        discard(open.file);
      } else if (auto closed = close(open.file); !closed) {
        report(closed.error().text);
      }
    }
  }

  // Ends what WRITENR has begun.
  void end_line() {
    if (line_begun_) write({}, true);
  }

  clist::Family family{*this, attention_pending};
  std::string_view mode;
  unsigned procedures = 0;
  bool interrupted = false;  // What is half written then does not replace the old data.

 private:
  void write(std::string_view text, bool ends_line) override {
    ends_line ? monitor_.display(text) : monitor_.display_start(text);
    line_begun_ = !ends_line;
  }
  void report(std::string_view error) override {
    end_line();
    write(monitor_.as_profiled(message_text(message::clist_error, {error})), true);
  }
  Result<std::string> read(bool command) override {
    if (!monitor_.foreground) return Error{Cause::Invalid, "THERE IS NONE IN THE BACKGROUND"};
    if (command) end_line();
    line_begun_ = false;
    return command ? monitor_.input.command_from_bottom(mode) : monitor_.input.bottom().read_line(Use::Data);
  }
  std::optional<std::string> prompt(std::string_view question) override {
    auto reply = monitor_.ask(message_text(message::enter, {question, "THE PROC STATEMENT OF THE CLIST NAMES IT"}));
    return reply ? std::optional(*reply) : std::nullopt;
  }
  clist::Surroundings surroundings() override {
    const auto terminal = monitor_.foreground ? terminal_settings() : TerminalSettings{};
    return {session_info(), std::string(profile().prefix.view()), terminal.rows, terminal.columns};
  }

  Result<File> open_file(std::string_view ddname, Access access) override {
    const auto allocation = allocation_of(ddname);
    return open(ddname, access, {}, access == Access::Write && allocation ? defaults_for(*allocation) : Attributes{});
  }
  static Attributes defaults_for(const Allocation& allocation) {
    return allocation.attributes.format != 0 || allocation.attributes.record_length != 0 ? Attributes{}
                                                                                         : attributes_for_type("CLIST");
  }
  Result<std::string> get(const File& file) override { return read_record(file); }
  // What does not fit is cut off.
  Result<> put(const File& file, std::string_view record, bool in_place) override {
    record = record.empty() ? " " : record.substr(0, longest_record(file.attributes));
    return in_place ? rewrite_record(file, record) : write_record(file, record);
  }
  Result<> close_file(const File& file) override { return close(file); }
  std::string data_set_state(std::string_view name) override { return state_of_data_set(name); }
  unsigned list_data_set(std::string_view operands, std::vector<clist::Setting>& settings) override {
    return facts_of_data_set(operands, settings);
  }

  Monitor& monitor_;
  bool line_begun_ = false;
};

// Null while no CLIST is on the stack.
Surroundings* shared;

struct Membership {
  explicit Membership(Monitor& monitor) {
    if (!shared) shared = new Surroundings(monitor);
    ++shared->procedures;
  }
  Membership(const Membership&) = delete;
  ~Membership() {
    if (--shared->procedures == 0) delete std::exchange(shared, nullptr);
  }
};

class ClistSource final : public Source, Membership {
 public:
  ClistSource(Monitor& monitor, clist::Program program, clist::Invocation invocation)
      : Membership(monitor),
        interpreter(shared->family, std::move(program), std::move(invocation)),
        foreground_(monitor.foreground) {}

  Result<std::string> read_line(Use use) override {
    auto line = interpreter.next_line(use);
    if (line) interrupted_ = false;
    if (line && !foreground_) shared->end_line();
    return line;
  }
  void show_mode(std::string_view mode) override { shared->mode = mode; }
  std::optional<std::string> reply() override { return interpreter.next_reply(); }
  void command_ended(ReturnCode code) override { interpreter.command_ended(code); }
  std::optional<ReturnCode> return_code() const override { return interpreter.ending().code; }
  bool withholds(std::string_view line, Output kind) override {
    if (kind == Output::Message && !options().messages && !interpreter.at_terminal()) return true;
    if (interpreter.trap(line)) return true;
    shared->end_line();
    return false;
  }
  bool is_procedure() const override { return true; }
  bool allows_prompts() const override { return options().prompt || interpreter.at_terminal(); }
  std::optional<Flush> flush_at_end() const override {
    const auto& ending = interpreter.ending();
    return !ending.flush ? std::nullopt : std::optional(ending.failed ? Flush::Error : Flush::Quit);
  }
  bool survives(Flush cause) override {
    if (cause != Flush::Attention)
      return interpreter.resists_flush() ||
             (cause == Flush::Error && (interpreter.handles_errors() || interpreter.at_terminal()));
    // A second attention with no command between ends even a main procedure, which may be in a loop.
    shared->interrupted = !interpreter.take_attention() && (!options().main || std::exchange(interrupted_, true));
    return !shared->interrupted;
  }

  Interpreter interpreter;

 private:
  const clist::Options& options() const { return interpreter.invocation().options; }

  const bool foreground_;
  bool interrupted_ = false;
};

}  // namespace

Result<> push_clist(Mode& mode, OpenFile& file, clist::Invocation invocation, std::string_view arguments) {
  auto lines = read_lines(file);
  if (!lines) return lines.error();
  const auto title = invocation.title;
  auto program = clist::compile(std::move(*lines));
  if (!program) return refusal(message::clist_error, {join({title, " ", program.error().text})});
  invocation.nested = shared != nullptr;
  invocation.command = mode.owner ? mode.owner->name : "EXEC";
  invocation.subcommand = mode.owner ? "EXEC" : "";
  auto source = std::make_unique<ClistSource>(mode.monitor, std::move(*program), std::move(invocation));
  if (auto bound = source->interpreter.bind(arguments); !bound)
    return refusal(message::clist_error, {join({title, ": ", bound.error().text})});
  if (mode.monitor.input.push(std::move(source))) return Done{};
  return refusal(message::clist_error, {title + ": CLISTS ARE NESTED MORE THAN 100 DEEP"});
}

}  // namespace os::tso
