// Data management and batch in the guest, reached through the command.
#include <gmock/gmock.h>

#include <random>

#include "tests/system/system_folder.h"

namespace hw::test {
namespace {

using testing::HasSubstr;

constexpr char endless_job[] =
    "//LOOP JOB\n//S EXEC PGM=IKJEFT01,PARM='EXEC LOOP'\n//SYSTSPRT DD SYSOUT=*\n//SYSTSIN DD DUMMY\n";

std::string copy_step(const std::string& from, const std::string& to) {
  return "//S EXEC PGM=IEBGENER\n//SYSPRINT DD SYSOUT=*\n//SYSIN DD DUMMY\n//SYSUT2 DD " + to + "\n//SYSUT1 DD " +
         from + "\n";
}

std::string random_lines(unsigned count) {
  std::mt19937 random(count);
  std::string text;
  for (unsigned line = 0; line < count; ++line)
    text += std::string(random() % 70, static_cast<char>('a' + random() % 26)) + "é" + std::to_string(line) + "\n";
  return text;
}

class Guest : public SystemFolder {
 protected:
  Outcome run(const std::string& deck, const std::string& options = "") const {
    scratch.write("deck", deck);
    return halfword("run deck " + options);
  }
  std::string get(const std::string& arguments) const { return halfword("get " + arguments).output; }
};

TEST_F(Guest, RecordsSurviveSeveralExtentsOnA2314AndMod) {
  const auto text = random_lines(2000);
  put("IBMUSER.IN.TEXT", text);
  const auto from = "DSN=IBMUSER.IN.TEXT,DISP=SHR";
  const auto outcome = run("//J JOB\n" + copy_step(from, "DSN=IBMUSER.OUT,DISP=(,CATLG),UNIT=2314,SPACE=(TRK,(2,3))") +
                           copy_step(from, "DSN=IBMUSER.OUT,DISP=MOD"));
  ASSERT_EQ(outcome.status, 0) << outcome.output;
  EXPECT_TRUE(get("IBMUSER.OUT") == text + text);
}

TEST_F(Guest, BinaryDataComesBackUnchanged) {
  std::mt19937 random(1);
  std::string bytes(300001, 0);
  for (char& byte : bytes) byte = static_cast<char>(random());
  put("IBMUSER.BIN --binary", "short");
  put("IBMUSER.BIN --binary", bytes);
  ASSERT_EQ(halfword("get IBMUSER.BIN back --binary").status, 0);
  EXPECT_TRUE(scratch.read("back") == bytes);
}

TEST_F(Guest, AFolderBecomesALibraryThatHerculesReads) {
  ASSERT_EQ(scratch.run("mkdir in && for n in $(seq 60); do seq $n > in/M$n; done && : > in/EMPTY").status, 0);
  ASSERT_EQ(halfword("put in IBMUSER.LIB.CNTL").status, 0);
  EXPECT_EQ(halfword("tso 'DELETE LIB.CNTL(M1)'").status, 0);
  ASSERT_EQ(halfword("get IBMUSER.LIB.CNTL out").status, 0);
  EXPECT_EQ(scratch.run("diff -r in out").output, "Only in in: M1\n");
  EXPECT_THAT(scratch.run("dasdcat -i system/dasd/WORK01.cckd IBMUSER.LIB.CNTL/M59:c").output,
              testing::ContainsRegex("58 *\n59"));
}

TEST_F(Guest, AFullLibraryKeepsTheOldMember) {
  ASSERT_EQ(run("//J JOB\n" + copy_step("*\nOLD", "DSN=IBMUSER.LIB(A),DISP=(,CATLG),SPACE=(TRK,(1,,1))")).status, 0);
  const auto outcome = run("//J JOB\n" + copy_step("*\n" + random_lines(1000), "DSN=IBMUSER.LIB(A),DISP=OLD"));
  EXPECT_EQ(outcome.status, 100);
  EXPECT_THAT(outcome.output, HasSubstr("IEC031I D37-04,J,S,SYSUT2,151,WORK01,IBMUSER.LIB"));
  EXPECT_EQ(get("'IBMUSER.LIB(A)'"), "OLD\n");
}

TEST_F(Guest, AnAbendSkipsLaterStepsAndTakesTheAbnormalDisposition) {
  const auto outcome =
      run("//J JOB\n//A EXEC PGM=NOSUCH\n//D DD DSN=IBMUSER.X,DISP=(,CATLG,DELETE)\n//B EXEC PGM=IEFBR14\n//C EXEC "
          "PGM=IEFBR14,COND=EVEN\n");
  EXPECT_EQ(outcome.status, 100);
  EXPECT_THAT(outcome.output,
              testing::ContainsRegex(
                  "J A - ABEND S806.*IBMUSER.X +DELETED.*J B - STEP WAS NOT EXECUTED.*J C - STEP WAS EXECUTED"));
}

TEST_F(Guest, NomsgHoldsBackMessagesButNotReturnCodes) {
  put("'IBMUSER.CLIST(QUIET)'", "CONTROL NOMSG\nFREE FILE(X)\nWRITE &LASTCC\nEXIT CODE(4)\n");
  const auto outcome = halfword("tso 'ALLOC F(SYSPROC) DA(CLIST) SHR REUSE' %QUIET");
  EXPECT_EQ(outcome.status, 4);
  EXPECT_EQ(outcome.output, "12\n");
}

TEST_F(Guest, AMissingDdStatementIsNamed) {
  const auto outcome = run("//J JOB\n//S EXEC PGM=IKJEFT01\n");
  EXPECT_EQ(outcome.status, 12);
  EXPECT_THAT(outcome.output, HasSubstr("IEC130I SYSTSPRT DD STATEMENT MISSING"));
}

TEST_F(Guest, ALoopingJobRunsOutOfTime) {
  put("IBMUSER.LOOP.CLIST", "DO WHILE 1 = 1\nEND\n");
  const auto outcome = run(endless_job, "--timeout 0.3 --json");
  EXPECT_EQ(outcome.status, 102);
  EXPECT_THAT(outcome.output, HasSubstr("\"result\": \"CANCELLED\""));
}

TEST_F(Guest, ADeckFromThePortNeedsThePassword) {
  put("IBMUSER.A.DATA", "PRIVATE\n");
  ASSERT_TRUE(start());
  LoopbackSocket().exchange(
      reader_port, "//J JOB USER=IBMUSER,PASSWORD=WRONG\n" + copy_step("DSN=IBMUSER.A.DATA,DISP=SHR", "SYSOUT=*"));
  ASSERT_TRUE(machine->shows("$HASP250"));
  const auto printed = scratch.read("system/print/00E.txt");
  EXPECT_THAT(printed, HasSubstr("IEC150I 913-38,J,S,SYSUT1"));
  EXPECT_THAT(printed, HasSubstr("NOT AUTHORIZED FOR DATA SET IBMUSER.A.DATA"));
  EXPECT_THAT(printed, testing::Not(HasSubstr("PRIVATE")));
}

TEST_F(Guest, AQueuedJobOutlastsAKill) {
  put("IBMUSER.LOOP.CLIST", "DO WHILE 1 = 1\nEND\n");
  ASSERT_TRUE(start());
  scratch.write("deck", endless_job + ("//NEXT JOB\n" + copy_step("*\nSTILL HERE", "SYSOUT=*")));
  EXPECT_THAT(halfword("submit deck").output, HasSubstr("NEXT(JOB00002)"));
  ASSERT_TRUE(machine->shows("IEF403I LOOP"));
  EXPECT_THAT(halfword("console 'D A'").output, testing::ContainsRegex("LOOP +S +JOB00001"));
  EXPECT_EQ(run("//LOOP JOB\n//S EXEC PGM=IEFBR14\n", "--timeout 0.1").status, 102);
  machine.reset();
  ASSERT_TRUE(start());
  ASSERT_TRUE(machine->shows("$HASP250 NEXT"));
  EXPECT_THAT(scratch.read("system/print/00E.txt"),
              testing::ContainsRegex("LOOP WAS RUNNING WHEN THE SYSTEM FAILED.*STILL HERE"));
}

}  // namespace
}  // namespace hw::test
