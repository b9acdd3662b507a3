#include "tools/halfword/script.h"

#include <fmt/core.h>

#include <atomic>
#include <regex>

#include "devices/reader_3505.h"
#include "tools/halfword/text.h"

namespace hw {
namespace {

constexpr double default_seconds = 60;
constexpr std::size_t longest_pattern = 1000;
constexpr std::uint16_t owners_reader = 0x00C;

double seconds_at(const std::vector<std::string>& words, std::size_t index) {
  if (index >= words.size()) return default_seconds;
  char* end = nullptr;
  const double seconds = std::strtod(words[index].c_str(), &end);
  if (*end != 0 || !(seconds >= 0) || index + 1 < words.size())
    throw std::runtime_error("'" + words.back() + "' is not a number of seconds");
  return seconds;
}

// Backtracking can take for ever to fail, so it is used only for the groups of a line that is known to match, and for a
// pattern with back references.
class Pattern {
 public:
  explicit Pattern(const std::string& text) {
    if (text.size() > longest_pattern) throw std::runtime_error("a regular expression has at most 1000 characters");
    try {
      backtracking_ = polynomial_ = std::regex(text);
      polynomial_ = std::regex(text, std::regex::ECMAScript | std::regex_constants::__polynomial);
    } catch (const std::regex_error& error) {
      if (error.code() == std::regex_constants::error_complexity) return;
      throw std::runtime_error(fmt::format("\"{}\" is not a regular expression: {}", text, error.what()));
    }
  }

  [[nodiscard]] bool occurs_in(const std::string& line) const { return std::regex_search(line, polynomial_); }

  // With $1 to $9 replaced from a line in which it occurs.
  [[nodiscard]] std::string fill_in(const std::string& form, const std::string& line) const {
    std::smatch match;
    return form.find('$') != form.npos && std::regex_search(line, match, backtracking_) ? match.format(form) : form;
  }

 private:
  std::regex backtracking_, polynomial_;
};

}  // namespace

// Standing replies, given from a thread that follows the console.
struct Script::Replies {
  struct Reply {
    Pattern pattern;
    std::string command;
    std::size_t first_line;
  };

  ~Replies() {
    ending = true;
    if (thread.joinable()) thread.join();
  }

  void follow(Machine& machine, const Host& host, std::size_t cursor) {
    Script responder(machine, host, cursor);
    while (!ending && !machine.log.closed()) {
      const auto line = machine.log.next(cursor, after(0.1), false);
      if (!line) continue;
      try {
        for (const auto& command : commands_for(*line, cursor - 1)) responder.run_line(command);
      } catch (const std::exception& error) {
        warn(fmt::format("a standing reply failed: {}", error.what()));
      }
    }
  }

  std::vector<std::string> commands_for(const std::string& line, std::size_t number) {
    const std::lock_guard lock(mutex);
    std::vector<std::string> commands;
    for (const auto& reply : list) {
      if (number >= reply.first_line && reply.pattern.occurs_in(line))
        commands.push_back(reply.pattern.fill_in(reply.command, line));
    }
    return commands;
  }

  std::mutex mutex;
  std::vector<Reply> list;
  std::atomic<bool> ending = false;
  std::thread thread;
};

Script::Script(Machine& machine, Host host, std::size_t first_line)
    : machine_(machine),
      host_(std::move(host)),
      first_line_(first_line),
      cursor_(first_line),
      replies_(std::make_unique<Replies>()) {}

Script::~Script() = default;

void Script::run(std::string_view text, const std::string& name) {
  unsigned number = 0;
  for (const auto& line : split_lines(text, name)) {
    ++number;
    try {
      if (machine_.log.closed()) return;
      run_line(line);
    } catch (const std::runtime_error& error) {
      if (!machine_.log.closed()) throw std::runtime_error(fmt::format("{}, line {}: {}", name, number, error.what()));
    }
  }
}

void Script::run_line(const std::string& line) {
  const auto start = line.find_first_not_of(" \t");
  if (start == line.npos || line[start] == '*') return;
  if (!std::isalpha(static_cast<unsigned char>(line[start])) && line[start] != '#' && machine_.type(line.substr(start)))
    return;
  const auto words = split_words(line);
  if (words.empty()) return;
  const auto verb = upper_case(words[0]);
  if (verb == "EXPECT") return expect(words);
  if (verb == "ON") return on(line, words);
  if (verb == "WAIT") return wait(words);
  if (verb == "SUBMIT") return submit(words);
  if (verb == "STEP") return step(words);
  if (verb == "PAUSE") {
    require_form(words.size() == 2, "pause SECONDS");
    return machine_.log.pause(after(seconds_at(words, 1)));
  }
  if (verb == "IPL" || verb == "IPLC") {
    const bool clear = words.size() == 3 && upper_case(words[2]) == "CLEAR";
    require_form(words.size() == 2 || clear, "ipl ADDRESS [clear]");
    return machine_.ipl(parse_device_address(words[1]), clear || verb == "IPLC");
  }
  if (verb == "SHUTDOWN" || verb == "QUIT" || verb == "EXIT") {
    require_form(words.size() == 1, words[0]);
    return verb == "SHUTDOWN" ? shutdown() : host_.quit();
  }
  // A device's file is the machine's, unless the script has one of that name at hand.
  auto placed = words;
  if (const std::size_t file = verb == "ATTACH" ? 3 : 2;
      (verb == "ATTACH" || verb == "DEVINIT") && file < words.size()) {
    std::error_code absent;
    if (is_regular_file(host_.folder / words[file], absent) && host_.folder != ".")
      placed[file] = host_.folder / words[file];
  }
  const auto shown = machine_.call([&] {
    auto text = operate_panel(machine_, placed);
    if (!text) text = display_or_alter(machine_.cpu(), words, host_.folder);
    machine_.note_state();
    return text;
  });
  if (!shown)
    throw std::runtime_error("unknown command " + words[0] + (words.size() > 1 ? ", or it takes no operand" : ""));
  for (const auto& text : split_lines(*shown)) host_.print(text);
}

void Script::step(const Words& words) {
  require_form(words.size() <= 2, "step [COUNT]");
  const auto count = words.size() > 1 ? parse_number(words[1], 10, 1'000'000'000) : 1;
  if (count == 0) return;
  machine_.call([&] {
    machine_.debugger().start(count);
    machine_.note_state();
  });
  if (!machine_.log.wait_halted(after(default_seconds)))
    throw std::runtime_error("timed out: the processor is waiting");
}

void Script::expect(const Words& words) {
  require_form(words.size() >= 2, "expect \"REGEX\" [SECONDS]");
  const Pattern pattern(words[1]);
  const auto deadline = after(seconds_at(words, 2));
  while (const auto line = machine_.log.next(cursor_, deadline)) {
    if (pattern.occurs_in(*line)) return;
  }
  throw std::runtime_error(fmt::format("{} waiting for \"{}\"",
                                       machine_.log.halted() ? "the processor halted while" : "timed out", words[1]));
}

void Script::on(const std::string& line, const Words& words) {
  require_form(words.size() >= 3, "on \"REGEX\" COMMAND");
  std::string_view command = line;
  for (int skipped = 0; skipped < 2; ++skipped) take_word(command);
  const std::lock_guard lock(replies_->mutex);
  const auto now = machine_.log.end();
  replies_->list.push_back({Pattern(words[1]), std::string(command), now});
  if (!replies_->thread.joinable())
    replies_->thread = std::thread([this, replies = replies_.get(), now] { replies->follow(machine_, host_, now); });
}

void Script::wait(const Words& words) {
  const auto what = words.size() > 1 ? upper_case(words[1]) : "";
  if (what == "STOPPED") {
    if (!machine_.log.wait_halted(after(seconds_at(words, 2))))
      throw std::runtime_error("timed out waiting for a disabled wait");
    return;
  }
  require_form(what == "JOB" && words.size() >= 3, "wait stopped [SECONDS], or wait job NAME [SECONDS]");
  // Jobs may be awaited in any order, each ending once.
  const auto ended = fmt::format("$HASP395 {:8} ENDED", upper_case(words[2]));
  const auto deadline = after(seconds_at(words, 3));
  std::size_t cursor = first_line_;
  while (const auto line = machine_.log.next(cursor, deadline)) {
    if (line->find(ended) != line->npos && awaited_job_lines_.insert(cursor).second) return;
  }
  throw std::runtime_error("timed out waiting for job " + words[2]);
}

void Script::submit(const Words& words) {
  require_form(words.size() == 2, "submit FILE");
  auto deck = read_deck(host_.folder / words[1], DeckFormat::either);
  machine_.call([&] {
    auto* reader = dynamic_cast<Reader3505*>(&machine_.device(owners_reader));
    if (reader == nullptr) throw std::runtime_error("00C is not a card reader");
    reader->load({std::move(deck)});
  });
}

void Script::shutdown() {
  machine_.type_on_console("SHUTDOWN");
  if (!machine_.log.wait_halted(after(default_seconds)))
    throw std::runtime_error("timed out waiting for the guest to shut down");
  host_.quit();
}

}  // namespace hw
