// Times short commands from many tn3270 sessions beside two looping jobs, and looks for storage that LOGON leaks.
#include <fmt/core.h>

#include <algorithm>
#include <future>
#include <optional>
#include <thread>

#include "cpu/arch/ebcdic.h"
#include "tests/peers/process.h"
#include "tests/tn3270/loopback.h"

namespace {

using namespace hw::test;
using namespace std::string_literals;
using Clock = std::chrono::steady_clock;

constexpr std::pair<const char*, const char*> commands[] = {
    {"TIME", "IKJ56650I"}, {"LISTDS 'SYS1.MACLIB'", "RECFM"}, {"PROFILE LIST", "PREFIX"}, {"LISTALC", "SYS1."}};

// Just enough of a 3278: a line is typed into the one input field.
class Client {
 public:
  explicit Client(std::uint16_t port) {
    socket_.connect_to(port);
    await("ENTER LOGON");
  }

  void enter(const std::string& line, const std::string& expected) {
    type(line);
    await(expected);
  }
  void log_on(unsigned number) { enter(fmt::format("LOGON U{}/BENCH", number), "READY"); }

 private:
  static constexpr char iac = '\xFF', end_of_record = '\xEF', subnegotiation = '\xFA', its_end = '\xF0';

  void type(const std::string& line) {
    std::string record = "\x7D\x40\x40\x11\x40\x40";
    for (const std::uint8_t character : line) record += static_cast<char>(hw::latin1_to_ebcdic[character]);
    socket_.send_all(record + iac + end_of_record);
  }

  // Agrees to everything but TN3270E.
  void negotiate(char verb) {
    if (verb == subnegotiation) {
      while (socket_.next_byte() != its_end) continue;
      return socket_.send_all("\xFF\xFA\x18\0IBM-3278-2\xFF\xF0"s);
    }
    const char option = socket_.next_byte();
    if (verb == '\xFD') socket_.send_all({iac, option == 40 ? '\xFC' : '\xFB', option});
    if (verb == '\xFB') socket_.send_all({iac, '\xFD', option});
  }

  std::string next_record() {
    for (std::string record;;) {
      const char byte = socket_.next_byte(), second = byte == iac ? socket_.next_byte() : iac;
      if (second == end_of_record) return record;
      second == iac ? record.push_back(byte) : negotiate(second);
    }
  }

  // Until the keyboard is unlocked, and not for a full screen.
  void await(const std::string& expected) {
    std::string shown;
    for (;;) {
      const auto record = next_record();
      if (record.size() < 2 || !(record[1] & 2)) {
        for (const std::uint8_t byte : record) shown += static_cast<char>(hw::ebcdic_to_latin1[byte]);
      } else if (shown.ends_with("***")) {
        type({});
      } else {
        break;
      }
    }
    if (shown.find(expected) == shown.npos) throw std::runtime_error(expected + " is missing from " + shown);
  }

  LoopbackSocket socket_;
};

class System {
 public:
  explicit System(unsigned users) : port(LoopbackSocket().occupy()) {
    give(fmt::format("init --password BENCH --reader-port 0 --port {}", port));
    std::string accounts = "ACCOUNT\n";
    for (unsigned number = 0; number < users; ++number) accounts += fmt::format("ADD (U{} BENCH * IKJACCNT)\n", number);
    folder_.write("accounts", accounts + "END\n");
    give("tso <accounts");
    machine_.emplace(folder_, HALFWORD_COMMAND " start --system s", "console.log");
    machine_->shows("HWS001I");
  }

  void start_loops() {
    for (const char* name : {"A", "B"}) {
      folder_.write("deck", fmt::format("//LOOP{0} JOB CLASS={0},TIME=1440\n//S EXEC ASMFCLG\n//ASM.SYSIN DD *\n"
                                        " BR 15\n END\n",
                                        name));
      give("submit deck");
    }
  }
  std::string storage() {
    const auto reply = give("console 'D M'");
    return reply.substr(0, reply.find('\n'));
  }

  const std::uint16_t port;

 private:
  std::string give(const std::string& command) {
    const auto outcome = folder_.run(HALFWORD_COMMAND " --system s " + command);
    if (outcome.status != 0) throw std::runtime_error(command + " failed:\n" + outcome.output);
    return outcome.output;
  }

  Scratch folder_;
  std::optional<Process> machine_;
};

std::vector<double> converse(Client& client, unsigned number, Clock::time_point first, unsigned seconds) {
  std::vector<double> times;
  for (unsigned turn = 0; turn < seconds; ++turn) {
    const auto due = first + std::chrono::seconds(turn);
    std::this_thread::sleep_until(due);
    const auto& [command, expected] = commands[(number + turn) % std::size(commands)];
    client.enter(command, expected);
    times.push_back(std::chrono::duration<double, std::milli>(Clock::now() - due).count());
  }
  return times;
}

void time_sessions(System& system, unsigned count, unsigned seconds) {
  std::vector<std::unique_ptr<Client>> clients;
  for (unsigned number = 0; number < count; ++number)
    clients.emplace_back(std::make_unique<Client>(system.port))->log_on(number);
  std::vector<std::future<std::vector<double>>> results;
  const auto start = Clock::now() + std::chrono::milliseconds(100);
  for (unsigned number = 0; number < count; ++number) {
    const auto first = start + std::chrono::milliseconds(number * number * 617 % 1000);
    results.push_back(std::async(std::launch::async, converse, std::ref(*clients[number]), number, first, seconds));
  }
  std::vector<double> times;
  for (auto& result : results) std::ranges::copy(result.get(), std::back_inserter(times));
  std::ranges::sort(times);
  fmt::print("{:3} sessions, {} commands: median {:.1f} ms, 99% within {:.1f} ms, slowest {:.1f} ms\n  {}\n", count,
             times.size(), times[times.size() / 2], times[times.size() * 99 / 100], times.back(), system.storage());
  for (auto& client : clients) client->enter("LOGOFF", "ENTER LOGON");
}

void repeat_logons(System& system, unsigned count) {
  for (unsigned done = 1; done <= count; ++done) {
    Client client(system.port);
    client.log_on(0);
    // The other half lose their terminals.
    if (done % 2 == 0) client.enter("LOGOFF", "ENTER LOGON");
    if (done == count / 10 || done == count) fmt::print("After {:4} LOGONs: {}\n", done, system.storage());
  }
}

}  // namespace

int main() {
  try {
    System system(100);
    repeat_logons(system, 1000);
    system.start_loops();
    for (const unsigned count : {10, 100}) time_sessions(system, count, 30);
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 1;
  }
}
