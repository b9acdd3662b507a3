// Kills the system, cuts its power or fills its disk at seeded moments, and looks at what is left. CRASH_ROUNDS says
// how often each, and CRASH_SEED gives other moments.
#include <csignal>
#include <thread>

#include "tests/crash/write_log.h"
#include "tests/system/system_folder.h"

namespace hw::test {
namespace {

using testing::HasSubstr;
using testing::Not;

constexpr unsigned lines_of_a_version = 150;

// Each turn makes everything anew with its own number, and says so. The data does not compress, and its length varies.
constexpr char work[] = R"(PROC 1 N
CONTROL END(ENDO)
ERROR DO
  WRITE FAILED &LASTCC
  EXIT CODE(12)
ENDO
ALLOC F(SYSPRINT) DUMMY
ALLOC F(SYSIN) DA(COMPRESS.DATA) SHR
ALLOC F(LIB) DA(LIB.DATA) SHR
DO WHILE 1 = 1
  ALLOC F(OUT) DA(LIB.DATA(M)) SHR REUSE
  OPENFILE OUT OUTPUT
  DO &I = 1 TO &EVAL(150 + &N // 7 * 200)
    SET &OUT = &STR(V&N &EVAL(&I * 7919 // 9973 * &I))
    PUTFILE OUT
  ENDO
  CLOSFILE OUT
  EDIT SAVED.DATA NEW NONUM EMODE
  MERGE LIB.DATA(M) NONUM
  SAVE * REUSE
  END
  CALL *(IEBCOPY)
  COPY LIB.DATA(M) NEW.FIRST NONUM
  RENAME NEW.FIRST NEW.D&N
  ALLOC F(GONE) DA(NEW.GONE) NEW CATALOG REUSE
  DELETE NEW.GONE
  ACCOUNT
  CHANGE (ANNE * * IKJACCNT) SIZE(&EVAL(&N // 60000))
  END
  SUBMIT * END(ZZ)
//J&N JOB MSGCLASS=H
//S EXEC PGM=IEFBR14
ZZ
  WRITE DONE &N
  SET &N = &N + 1
ENDO
)";

class Crashes : public SystemFolder {
 protected:
  enum class Way { kill, power_cut, full_disk };

  void SetUp() override {
    SystemFolder::SetUp();
    put("IBMUSER.WORK.CLIST", work);
    put("IBMUSER.COMPRESS.DATA", " COPY INDD=LIB,OUTDD=LIB\n");
    ASSERT_EQ(halfword("tso",
                       "'ALLOC DA(LIB.DATA) NEW SPACE(30,30) TRACKS DIR(5) RECFM(F B) LRECL(80) BLKSIZE(3120)' "
                       "'ACCOUNT' 'ADD (ANNE SECRET * IKJACCNT)' END")
                  .status,
              0);
    put("'IBMUSER.LIB.DATA(OTHER)'", "UNTOUCHED\n");
  }

  void repeat(Way way) {
    std::mt19937 random(setting("CRASH_SEED", 1));
    for (unsigned round = 1, rounds = setting("CRASH_ROUNDS", 4); round <= rounds; ++round) {
      SCOPED_TRACE("round " + std::to_string(round));
      const unsigned first = round % 50 * 1000 + 1000;
      const auto done = crash(way, first, random);
      check(first, done);
      ASSERT_FALSE(HasFailure()) << scratch.read("console.log") << scratch.read("client.log");
    }
    EXPECT_TRUE(has_versions_) << scratch.read("client.log");
  }

  void start_with(const std::string& layer) {
    scratch.run("rm -rf log full turn before; cp -r system before");
    EXPECT_TRUE(start("env " + layer + (layer.empty() ? "" : " LD_PRELOAD='" FILE_LAYER "'") +
                      " '" HALFWORD_COMMAND "' start --system system"));
  }

  // The names under IBMUSER.NEW, one a line.
  static std::string new_names(const std::string& listing) {
    return "{ " + listing + "; } | grep -o 'IBMUSER.NEW.[A-Z0-9]*' | sort";
  }
  std::string cataloged() const {
    return scratch.run(new_names("'" HALFWORD_COMMAND "' tso --system system LISTCAT")).output;
  }
  std::string on_volumes() const {
    return scratch.run(new_names("for v in system/dasd/*.cckd; do '" HALFWORD_COMMAND "' dasd ls $v; done")).output;
  }

  void expect_sound(const std::string& volume) const {
    const auto path = " system/dasd/" + volume + ".cckd";
    EXPECT_THAT(scratch.run("'" HALFWORD_COMMAND "' dasd check" + path).output, HasSubstr("is in order"));
    EXPECT_THAT(scratch.run("cckdcdsk -3 -ro" + path).output, Not(HasSubstr("HHCCU")));
  }

 private:
  // Returns how many turns were acknowledged.
  unsigned crash(Way way, unsigned first, std::mt19937& random) {
    start_with(way == Way::kill ? "" : way == Way::power_cut ? "FILE_LOG=log" : "DISK_FULL=full");
    Process client(
        scratch, "stdbuf -oL '" HALFWORD_COMMAND "' tso --system system \"EXEC WORK '" + std::to_string(first) + "'\"",
        "client.log");
    // A client that came after the crash would start the system itself.
    EXPECT_TRUE(random() % 4 != 0 ? client.shows("DONE") : machine->shows("LOGGED ON")) << client.output();
    std::this_thread::sleep_for(std::chrono::microseconds(random() % 200000));
    if (way == Way::full_disk) {
      scratch.write("full", "");
      EXPECT_TRUE(machine->shows("No space left on device"));
    }
    // Some of the time it is on its way down.
    if (random() % 3 == 0) machine->send_signal(SIGTERM);
    std::this_thread::sleep_for(std::chrono::microseconds(random() % 40000));
    machine->send_signal(SIGKILL);
    machine->wait();
    client.wait();
    if (way == Way::power_cut) WriteLog(scratch).cut_power(random);
    unsigned done = 0;
    while (client.output().find("DONE " + std::to_string(first + done)) != std::string::npos) ++done;
    return done;
  }

  // Wholly of one turn, and of none before the last that was acknowledged.
  void expect_version(const std::string& name, unsigned least) const {
    const auto text = halfword("get", "'IBMUSER." + name + "'").output;
    const unsigned version = std::atoi(text.c_str() + 1);
    std::string whole;
    for (unsigned line = 1; line <= lines_of_a_version + version % 7 * 200; ++line)
      whole += "V" + std::to_string(version) + " " + std::to_string(line * 7919 % 9973 * line) + "\n";
    EXPECT_TRUE(text == whole) << name << " is not whole:\n" << text.substr(0, 200);
    EXPECT_GE(version, least) << name;
  }

  void check(unsigned first, unsigned done) {
    ASSERT_TRUE(start());
    has_versions_ |= done != 0;
    const unsigned least = done == 0 ? 0 : first + done - 1;
    for (const char* name : {"LIB.DATA(M)", "SAVED.DATA"}) {
      if (has_versions_) expect_version(name, least);
    }
    EXPECT_EQ(halfword("get", "'IBMUSER.LIB.DATA(OTHER)'").output, "UNTOUCHED\n");
    const auto account = halfword("get", "'SYS1.UADS(ANNE)'").output, jobs = halfword("console", "'$DN'").output;
    ASSERT_THAT(account, HasSubstr("PROC IKJACCNT "));
    EXPECT_GE(std::stoul(account.substr(account.find("IKJACCNT ") + 9)), least);
    for (unsigned number = first; number < first + done; ++number) {
      expect_version("NEW.D" + std::to_string(number), number);
      EXPECT_THAT(jobs, HasSubstr(" J" + std::to_string(number) + " "));
    }
    halfword("console", "'$PJ1-99999'");
    EXPECT_THAT(halfword("tso", "'DELETE NEW.*' LISTCAT").output,
                Not(testing::ContainsRegex("NOT ON VOLUME|\n *IBMUSER.NEW")));
    stop();
    EXPECT_EQ(on_volumes(), "");
    expect_sound("HWSRES");
    expect_sound("WORK01");
  }

  bool has_versions_ = false;
};

TEST_F(Crashes, AfterAnyWriteTheCatalogAndTheVolumesAgree) {
  start_with("FILE_LOG=log");
  ASSERT_EQ(halfword("tso", "'ALLOC DA(NEW.A) NEW CATALOG' 'RENAME NEW.A NEW.B' 'DELETE NEW.B'").status, 0);
  put("IBMUSER.NEW.C", "TEXT\n");
  machine.reset();
  const WriteLog log(scratch);
  std::vector<std::string> states;
  for (const auto moment : log.moments()) {
    log.kill_after(moment);
    const auto names = cataloged();
    EXPECT_EQ(on_volumes(), names) << "after write " << moment;
    if (states.empty() || states.back() != names) states.push_back(names);
  }
  EXPECT_THAT(states, testing::ElementsAre("", "IBMUSER.NEW.A\n", "IBMUSER.NEW.B\n", "", "IBMUSER.NEW.C\n"));
}

TEST_F(Crashes, WhicheverWriteFailsAnAcceptedJobStaysAndTheSpoolIsSound) {
  std::string deck = "//LONG JOB MSGCLASS=H\n";
  for (unsigned card = 0; card < 120; ++card) deck += "//* " + std::string(66, 'X') + "\n";
  scratch.write("deck", deck + "//S EXEC PGM=IEFBR14\n");
  unsigned turn = 0;
  for (bool refused = true; refused && !HasFailure();) {
    SCOPED_TRACE("write " + std::to_string(++turn));
    start_with("BAD_WRITE=turn");
    scratch.write("turn", std::string(turn, ' '));
    const bool accepted = halfword("submit", "deck").status == 0;
    std::string jobs;
    do {
      jobs = halfword("console", "'$DN'").output;
    } while (jobs.find("EXECUT") != jobs.npos && jobs.find(" HOLD") == jobs.npos);
    const auto console = machine->output();
    refused = console.find("No space left on device") != console.npos;
    machine.reset();
    ASSERT_TRUE(start()) << machine->output();
    EXPECT_EQ(halfword("console", "'$DN'").output.find(" LONG ") != std::string::npos, accepted);
    if (accepted) {
      EXPECT_THAT(console + halfword("tso", "'OUTPUT LONG PRINT(*)'").output,
                  testing::ContainsRegex("HWS103W|HWS108E|PGM=IEFBR14"));
    }
    stop();
    expect_sound("HWSRES");
    scratch.run("rm -r system; mv before system");
  }
  EXPECT_GT(turn, 10U);
}

TEST_F(Crashes, AKillLosesNothingThatWasAcknowledged) { repeat(Way::kill); }
TEST_F(Crashes, NorDoesAPowerCut) { repeat(Way::power_cut); }
TEST_F(Crashes, NorAFullDisk) { repeat(Way::full_disk); }

}  // namespace
}  // namespace hw::test
