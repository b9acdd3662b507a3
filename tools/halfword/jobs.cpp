// run and submit.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "devices/deck.h"
#include "tools/halfword/client.h"
#include "tools/halfword/commands.h"
#include "tools/halfword/text.h"

namespace hw {
namespace {

using Json = nlohmann::ordered_json;

constexpr int out_of_time = 102;

std::vector<std::vector<Message>> read_decks(const Arguments& arguments) {
  std::vector<std::vector<Message>> decks;
  for (const auto& name : arguments.items) {
    auto& cards = decks.emplace_back();
    for (const auto& card : read_deck(name, DeckFormat::either)) cards.push_back({'D', {card.begin(), card.end()}});
  }
  return decks;
}

void mount_tapes(Attachment& system, const std::vector<std::string>& tapes) {
  constexpr unsigned first_drive = 0x180;
  std::string script;
  for (unsigned drive = first_drive; const auto& tape : tapes)
    script += fmt::format("devinit {:X} \"{}\"\n", drive++, std::filesystem::absolute(tape).string());
  if (script.empty()) return;
  const auto socket = system.connect();
  send_message(socket, 'S', std::string(".") + '\0' + "--tape" + '\0' + script);
  await_status(socket, [](const Message&) {});
}

// Cancels the jobs that have not ended once the time is up.
class Watchdog {
 public:
  Watchdog(Attachment& system, double seconds) {
    if (seconds > 0)
      thread_ = std::jthread(
          [this, &system, deadline = after(seconds)](const std::stop_token& token) { watch(system, deadline, token); });
  }

  void note(const Message& message) {
    const std::lock_guard lock(mutex_);
    const auto number = split_words(to_printable(message.data)).at(1);
    if (message.type == 'J') running_.insert(number);
    if (message.type == 'R') running_.erase(number);
    changed_.notify_all();
  }

  std::atomic<bool> fired = false;

 private:
  void watch(Attachment& system, Deadline deadline, const std::stop_token& token) {
    std::unique_lock lock(mutex_);
    changed_.wait_until(lock, token, deadline, [] { return false; });
    while (changed_.wait(lock, token, [&] { return !running_.empty(); }) && !token.stop_requested()) {
      // The last first, so that none starts when the one before it ends.
      const auto number = running_.extract(std::prev(running_.end())).value();
      fired = true;
      warn(number + " is out of time");
      try {
        const auto socket = system.connect();
        send_message(socket, 'C', "C " + number);
        await_status(socket, [](const Message&) {});
      } catch (const std::runtime_error& error) {
        warn(error.what());
      }
    }
  }

  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::set<std::string> running_;
  std::jthread thread_;
};

// Gathers what the guest says about each job, for --json.
class JobReport {
 public:
  void add(const Message& message) {
    if (message.type == 'D') return add_line(to_printable(message.data));
    const auto fields = split_at(to_printable(message.data), message.type == 'R' ? ' ' : ',');
    if (message.type == 'B') dd_ = dd_name(fields);
    if (message.type == 'S') add_step(fields);
    if (message.type != 'R') return;
    job_["name"] = fields.at(0);
    job_["number"] = fields.at(1);
    set_result(job_, {fields.begin() + 2, fields.end()});
    jobs.push_back(std::exchange(job_, empty_job()));
  }

  Json jobs = Json::array();

 private:
  static Json empty_job() {
    return {{"name", ""},           {"number", ""},           {"result", ""}, {"steps", Json::array()},
            {"dd", Json::object()}, {"output", Json::array()}};
  }

  // STEP.PROCSTEP.DDNAME, without the parts that there are not.
  static std::string dd_name(const std::vector<std::string>& parts) {
    std::string name;
    for (const auto& part : parts) name += (name.empty() || part.empty() ? "" : ".") + part;
    return name;
  }

  static void set_result(Json& object, const std::vector<std::string>& words) {
    object["result"] = words.at(0);
    if (words.size() > 1) object["code"] = words[0] == "CC" ? Json(std::stoi(words[1])) : Json(words[1]);
  }

  void add_step(const std::vector<std::string>& fields) {
    Json step{{"name", fields.at(0)}, {"procstep", fields.at(1)}, {"program", fields.at(2)}};
    set_result(step, split_at(fields.at(3), ' '));
    job_["steps"].push_back(step);
  }

  void add_line(const std::string& line) {
    job_["output"].push_back(line);
    job_["dd"][dd_].push_back(line);
  }

  Json job_ = empty_job();
  std::string dd_;
};

}  // namespace

int run_command(const Arguments& arguments) {
  const auto decks = read_decks(arguments);
  Attachment system(arguments.system);
  mount_tapes(system, arguments.tapes);
  int status = 0;
  JobReport report;
  {
    Watchdog watchdog(system, arguments.timeout);
    const auto handle = [&](const Message& message) {
      if (message.type == 'J' || message.type == 'R') watchdog.note(message);
      arguments.json ? report.add(message) : print_line(message);
    };
    for (const auto& deck : decks) status = std::max(status, request(system.connect(), "RUN", deck, handle));
    if (watchdog.fired) status = std::max(status, out_of_time);
  }
  if (arguments.json) fmt::print("{}\n", Json{{"jobs", report.jobs}}.dump(2));
  system.finish();
  return status;
}

int submit_command(const Arguments& arguments) {
  int status = 0;
  for (const auto& deck : read_decks(arguments)) {
    status =
        std::max(status, request(connect_to_running(arguments.folder()), "SUBMIT", deck, [](const Message& message) {
                   const auto words = split_words(to_printable(message.data));
                   fmt::print("IKJ56250I JOB {}({}) SUBMITTED\n", words.at(0), words.at(1));
                 }));
  }
  return status;
}

}  // namespace hw
