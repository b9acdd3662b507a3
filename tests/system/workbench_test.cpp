// The workbench, through s3270.
#include <csignal>
#include <random>

#include "tests/system/system_folder.h"

namespace hw::test {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

// In the editor, and in lists.
constexpr int first_line = 3, data_column = 8, first_entry = 4;

// Each key waits for the answer.
class User : public S3270 {
 public:
  using S3270::S3270;

  void type(int row, int column, const std::string& text) {
    perform("Wait(20,Unlock)");
    perform("MoveCursor(" + std::to_string(row) + "," + std::to_string(column) + ")");
    perform("String(\"" + text + "\")");
  }
  void key(const std::string& action) {
    perform(action);
    perform("Wait(20,Unlock)");
  }
  void pf(int number) { key("PF(" + std::to_string(number) + ")"); }
  // Gives the next screen.
  std::string command(const std::string& text, const std::string& action = "Enter()") {
    perform("Wait(20,Unlock)");
    perform("Home()");
    perform("EraseEOF()");
    if (!text.empty()) perform("String(\"" + text + "\")");
    key(action);
    return screen();
  }
  std::string line_command(int row, const std::string& text) {
    type(row, 1, text);
    key("Enter()");
    return screen();
  }
  testing::AssertionResult starts(const std::string& command, const std::string& title, const char* who = owner) {
    if (auto logged_on = logs_on(who); !logged_on) return logged_on;
    enter(command);
    return shows(title);
  }
  testing::AssertionResult awaits_result(const std::string& result) {
    if (eventually([&] { return command("").find("OUTPUT     " + result) != std::string::npos; }))
      return testing::AssertionSuccess();
    return testing::AssertionFailure() << screen();
  }
};

class Workbench : public SystemFolder {
 protected:
  User client(const std::string& options = "-model 2", const std::string& prefix = {}) {
    return {scratch, "client" + std::to_string(++clients_), terminal_port, "-clear blankFill " + options, prefix};
  }
  std::string get(const std::string& name) const { return halfword("get", "'" + name + "'").output; }
  static std::string numbered_lines(int count) {
    std::string text;
    for (int number = 1; number <= count; ++number) text += "LINE " + std::to_string(number) + " ENDS\n";
    return text;
  }

  static void write_and_run_a_program(User& user) {
    ASSERT_TRUE(user.starts("WB", "Halfword Workbench"));
    user.command("2");
    user.enter("work.cntl(greet)");
    ASSERT_TRUE(user.shows("New data set"));
    const std::pair<int, const char*> lines[] = {
        {0, "//greet job"}, {0, "//run exec asmfclg"}, {0, "//asm.sysin dd *"}, {9, "balr 12,0"},
        {9, "using *,12"},  {9, "wto 'good morning'"}, {9, "la 15,4"},          {9, "br 14"},
        {9, "end"}};
    int row = first_line;
    for (const auto& [indent, text] : lines) user.type(row++, data_column + indent, text);
    EXPECT_THAT(user.command("c morning evening"), HasSubstr("==CHG>          WTO 'GOOD EVENING'"));
    EXPECT_THAT(user.command("sub"), HasSubstr("IKJ56250I JOB GREET(JOB00001) SUBMITTED"));
    user.command("=s");
    ASSERT_TRUE(user.awaits_result("CC 0004"));
    user.line_command(first_entry, "s");
    EXPECT_THAT(user.command("f '+good'"), HasSubstr("JOB00001 +GOOD EVENING"));
    user.pf(3);
    EXPECT_THAT(user.line_command(first_entry, "?"), ContainsRegex("SYSPRINT +RUN +ASM"));
    user.command("=x");
    EXPECT_TRUE(user.shows("READY"));
  }

 private:
  unsigned clients_ = 0;
};

TEST_F(Workbench, AProgramIsWrittenSubmittedAndItsOutputRead) {
  ASSERT_TRUE(start());
  auto user = client();
  write_and_run_a_program(user);
  EXPECT_THAT(get("IBMUSER.WORK.CNTL(GREET)"), HasSubstr("\n         WTO 'GOOD EVENING'\n"));
  // Outside the workbench, the same job is printed.
  user.enter("SUBMIT WORK(GREET)");
  EXPECT_TRUE(machine->shows("$HASP250 GREET"));
  EXPECT_THAT(scratch.read("system/print/00E.txt"), Not(HasSubstr("JOB00001")));
}

TEST_F(Workbench, ItWorksOnHercules) {
  scratch.write("system/hercules.rc", "ipl 150\n");
  ASSERT_TRUE(start("env -C system hercules -d -f machine.cnf"));
  auto user = client("-model 3279-4", "N:");
  write_and_run_a_program(user);
  machine->send_signal(SIGKILL);
}

TEST_F(Workbench, EveryModelIsFilledAndOnlyColourTerminalsGetColour) {
  ASSERT_TRUE(start());
  put("IBMUSER.LONG.ASM", numbered_lines(200));
  const std::tuple<std::string, int, int> models[] = {{"3278-2", 24, 72},
                                                      {"3279-3", 32, 72},
                                                      {"3279-4", 43, 72},
                                                      {"3278-5", 27, 80},
                                                      {"3279-4 -oversize 160x62", 62, 80}};
  for (const auto& [model, rows, columns] : models) {
    for (const std::string way : {"", "N:", "S:"}) {
      // S: is a terminal without the extended data stream.
      if (way == "S:" && rows != 32) continue;
      SCOPED_TRACE(model + way);
      auto user = client("-model " + model, way);
      ASSERT_TRUE(user.starts("ISPF LONG.ASM", "Columns 00001 000" + std::to_string(columns)));
      const auto last = "LINE " + std::to_string(rows - 4) + " ENDS";
      EXPECT_THAT(user.screen(), HasSubstr(last));
      EXPECT_EQ(user.perform("ReadBuffer(Ascii)").find("42=f") != std::string::npos,
                model.starts_with("3279") && way != "S:");
      user.type(rows - 2, data_column + 20, "FAR");
      EXPECT_THAT(user.command(""), HasSubstr(last + std::string(20 - last.size(), ' ') + "FAR"));
      user.pf(20);
      EXPECT_THAT(user.perform("Ascii(2,0,1,40)"), HasSubstr("LINE " + std::to_string(rows - 3) + " ENDS"));
      user.command("cancel");
      user.enter("LOGOFF");
      ASSERT_TRUE(user.shows("LOGGED OFF"));
    }
  }
}

TEST_F(Workbench, TypingSparesWhatCannotBeSeen) {
  ASSERT_TRUE(start());
  const std::string blanks(75, '\x40');
  scratch.write("bytes", "\xC1\x01\xC2\x11" + blanks + "\xE9");
  ASSERT_EQ(halfword("put", "bytes IBMUSER.BYTES.DATA --binary --recfm FB --lrecl 80").status, 0);
  auto user = client();
  ASSERT_TRUE(user.starts("WB BYTES.DATA", "000001 A.B."));
  user.perform("Insert()");
  user.type(first_line, data_column, "x");
  user.command("hex");
  user.type(first_line + 2, data_column + 1, "3");
  for (const char* key : {"Enter()", "PA(1)", "PA(2)", "Clear()"}) {
    user.key(key);
    ASSERT_TRUE(user.shows("000001 XC.B.")) << key;
  }
  user.pf(3);
  ASSERT_TRUE(user.shows("DATA SET SAVED"));
  ASSERT_EQ(halfword("get", "IBMUSER.BYTES.DATA back --binary").status, 0);
  EXPECT_EQ(scratch.read("back"), "\xE7\xC3\x01\xC2\x11" + blanks.substr(1) + "\xE9");
}

TEST_F(Workbench, BlocksWaitAcrossScrollingAndAnotherChangeIsNoticed) {
  ASSERT_TRUE(start());
  put("'IBMUSER.LIB.DATA(LONG)'", numbered_lines(100));
  auto user = client();
  ASSERT_TRUE(user.starts("WB LIB.DATA(LONG)", "LINE 1 ENDS"));
  user.type(first_line + 1, 1, "dd");
  EXPECT_THAT(user.command("m", "PF(8)"), HasSubstr("Block command incomplete"));
  user.line_command(20, "dd");
  EXPECT_THAT(user.command("top;create other"), HasSubstr("2 lines written"));
  EXPECT_EQ(get("IBMUSER.LIB.DATA(OTHER)"), "LINE 1 ENDS\nLINE 100 ENDS\n");
  user.type(first_line, 1, "a");
  user.command("copy other");
  put("'IBMUSER.LIB.DATA(LONG)'", "SOMEONE ELSE'S\n");
  EXPECT_THAT(user.command("=x"), HasSubstr("Changed by someone else"));
  EXPECT_EQ(get("IBMUSER.LIB.DATA(LONG)"), "SOMEONE ELSE'S\n");
  EXPECT_THAT(user.command("sort 7 9 d;sort 1 4"), HasSubstr("4 lines sorted"));
  EXPECT_THAT(user.command("save reuse"), HasSubstr("Member LONG saved"));
  EXPECT_EQ(get("IBMUSER.LIB.DATA(LONG)"), "LINE 100 ENDS\nLINE 100 ENDS\nLINE 1 ENDS\nLINE 1 ENDS\n");
}

TEST_F(Workbench, AFullLibraryIsCompressedAndASaveThatStillFailsKeepsTheEdit) {
  ASSERT_TRUE(start());
  ASSERT_EQ(halfword("tso", "'ALLOC DA(TINY.DATA) SPACE(2) TRACKS DIR(1) RECFM(F B) LRECL(80) BLKSIZE(3120)'").status,
            0);
  put("'IBMUSER.TINY.DATA(A)'", numbered_lines(200));
  auto user = client();
  ASSERT_TRUE(user.starts("WB TINY.DATA(A)", "LINE 1 ENDS"));
  for (int round = 0; round < 8; ++round) EXPECT_THAT(user.command("save"), HasSubstr("Member A saved"));
  user.line_command(first_line, "r2000");
  EXPECT_THAT(user.command("", "PF(3)"), HasSubstr("Not saved"));
  EXPECT_EQ(get("IBMUSER.TINY.DATA(A)"), numbered_lines(200));
  EXPECT_THAT(user.command("create roomy.data"), HasSubstr("2200 lines written"));
}

TEST_F(Workbench, AnEditOutlastsALostLineACancelAndACrash) {
  ASSERT_TRUE(start());
  put("IBMUSER.NOTES.DATA", "ONE\n");
  {
    auto user = client();
    ASSERT_TRUE(user.starts("WB NOTES.DATA", "000001 ONE"));
    user.command("c one two");
    user.perform("Disconnect()");
  }
  auto wide = client("-model 5");
  ASSERT_TRUE(wide.shows("ENTER LOGON"));
  wide.enter("LOGON IBMUSER/SECRET RECONNECT");
  ASSERT_TRUE(wide.shows("***"));
  wide.enter("");
  ASSERT_TRUE(wide.shows("==CHG> TWO"));
  EXPECT_THAT(wide.command(""), HasSubstr("Columns 00001 00080"));
  wide.command("c two three first");
  machine->type("/C U=IBMUSER");
  ASSERT_TRUE(machine->shows("IEF126I IBMUSER"));

  auto next = client();
  ASSERT_TRUE(next.starts("WB", "Edit recovery pending"));
  EXPECT_THAT(next.command("2"), HasSubstr("IBMUSER.NOTES.DATA"));
  EXPECT_THAT(next.command(""), HasSubstr("000001 THREE"));
  next.line_command(first_line, "r");
  machine->send_signal(SIGKILL);
  machine->wait();
  EXPECT_EQ(get("IBMUSER.NOTES.DATA"), "ONE\n");
  halfword("tso", "'EDIT NOTES.DATA RECOVER' 'END SAVE'");
  EXPECT_EQ(get("IBMUSER.NOTES.DATA"), "THREE\nTHREE\n");
}

TEST_F(Workbench, ListsAllocateCopyRenameRunAndDelete) {
  ASSERT_TRUE(start());
  put("'IBMUSER.A.CLIST(HI)'", "WRITE HI FROM &SYSUID\n");
  auto user = client();
  ASSERT_TRUE(user.starts("WB 3.2", "Data Set Utility"));
  user.enter("b.clist");
  ASSERT_TRUE(user.shows("Allocate New Data Set"));
  EXPECT_THAT(user.command(""), HasSubstr("Data set allocated"));
  user.command("=3.4");
  EXPECT_THAT(user.command(""), ContainsRegex("IBMUSER.B.CLIST +WORK0. +PO +VB +255 +15"));
  user.line_command(first_entry, "m");
  EXPECT_THAT(user.line_command(first_entry, "ex"), HasSubstr("HI FROM IBMUSER"));
  user.key("Enter()");
  user.type(first_entry, 19, "aha     ");
  user.line_command(first_entry, "r");
  user.line_command(first_entry, "c");
  user.perform("EraseEOF()");
  user.enter("b.clist");
  ASSERT_TRUE(user.shows("*Copied"));
  user.command("s new");
  user.type(first_line, data_column, "end");
  user.pf(3);
  EXPECT_THAT(user.command("sort size a"), ContainsRegex("NEW +1 +20../../.. +20../../.. ..:..:.. +IBMUSER"));
  user.line_command(first_entry + 1, "m");
  user.perform("EraseEOF()");
  user.enter("b.clist(moved)");
  ASSERT_TRUE(user.shows("Moved"));
  EXPECT_THAT(user.command(""), HasSubstr("Row 1 of 1"));
  user.pf(3);
  EXPECT_THAT(user.line_command(first_entry, "d"), HasSubstr("Confirm Delete"));
  EXPECT_THAT(user.command("", "PF(12)"), HasSubstr("Row 1 of 2"));
  user.line_command(first_entry, "d");
  user.command("");
  EXPECT_THAT(user.command(""), HasSubstr("Row 1 of 1"));
  EXPECT_EQ(get("IBMUSER.B.CLIST(AHA)"), "WRITE HI FROM &SYSUID\n");
  user.command("=6");
  for (const char* line : {"EDIT B.CLIST(AHA)", "LIST"}) user.enter(line);
  ASSERT_TRUE(user.shows("HI FROM &SYSUID"));
  user.enter("END");
  ASSERT_TRUE(user.shows("=> EDIT B.CLIST(AHA)"));
  user.enter("WB");
  EXPECT_TRUE(user.shows("HWS291E"));
}

TEST_F(Workbench, JobsShowTheirResultsAndAreCancelledReleasedAndPurged) {
  ASSERT_TRUE(start());
  put("IBMUSER.JOBS.CNTL",
      "//WRONG JOB\n//S EXEC NONE\n//LOST JOB\n//S EXEC PGM=NONE\n//HELD JOB TYPRUN=HOLD\n//S EXEC PGM=IEFBR14\n");
  auto user = client();
  ASSERT_TRUE(user.starts("WB 3.4", "Dsname level"));
  user.command("");
  user.line_command(first_entry, "j");
  std::string seen = user.screen() + user.command("sd");
  ASSERT_TRUE(
      eventually([&] { return (seen += user.command("")).find("$HASP165 JOB00002 LOST ENDED") != std::string::npos; }));
  EXPECT_THAT(user.command(""), ContainsRegex("HELD .*\n.*LOST .* ABEND S806 *\n.*WRONG .* JCLERROR"));
  EXPECT_THAT(user.line_command(first_entry, "s"), HasSubstr("Job has not ended"));
  user.line_command(first_entry, "c");
  ASSERT_TRUE(user.awaits_result("CANCELLED"));
  user.line_command(first_entry, "p");
  user.command("");
  user.line_command(first_entry, "o");
  ASSERT_TRUE(machine->shows("$HASP250 LOST"));
  EXPECT_THAT(scratch.read("system/print/00E.txt"), HasSubstr("ABEND S806"));
  EXPECT_THAT(user.command(""), HasSubstr("Row 1 of 1"));
}

TEST_F(Workbench, WhatIsTooLargeToEditIsBrowsed) {
  ASSERT_TRUE(start());
  std::string text;
  for (int number = 1; number <= 4500; ++number)
    text += "LINE " + std::to_string(number) + std::string(1980, '-') + "END\n";
  scratch.write("large", text);
  ASSERT_EQ(halfword("put", "large IBMUSER.LARGE.DATA --recfm VB --lrecl 2000 --blksize 23000").status, 0);
  auto user = client();
  ASSERT_TRUE(user.starts("WB LARGE.DATA", "Browse substituted"));
  EXPECT_THAT(user.command("m", "PF(8)"), ContainsRegex("LINE 4500-.*\n.*Bottom of Data"));
  EXPECT_THAT(user.command("f 'line 77-' prev"), HasSubstr("LINE 78-"));
  EXPECT_THAT(user.command("f end"), HasSubstr("--END"));
}

TEST_F(Workbench, RefusalsAreMessages) {
  EXPECT_THAT(halfword("tso", "WB").output, HasSubstr("HWS290E THE WORKBENCH NEEDS A 3270"));
  scratch.write("batch.jcl", "//B JOB\n//S EXEC PGM=IKJEFT01,PARM=ISPF\n//SYSTSPRT DD SYSOUT=*\n//SYSTSIN DD DUMMY\n");
  EXPECT_THAT(halfword("run", "batch.jcl").output, HasSubstr("HWS290E"));
  ASSERT_EQ(halfword("tso", "ACCOUNT 'ADD (ANNE PW * IKJACCNT) NOJCL' END").status, 0);
  ASSERT_TRUE(start());
  auto user = client();
  ASSERT_TRUE(user.starts("WB 'SYS1.SAMPLIB(HELLOJOB)'", "//HELLO", "ANNE/PW"));
  EXPECT_THAT(user.command("submit"), HasSubstr("NOT AUTHORIZED TO SUBMIT JOBS"));
  user.line_command(first_line, "d");
  EXPECT_THAT(user.command("end nosave"), HasSubstr("END takes no operands"));
  EXPECT_THAT(user.command("", "PF(3)"), ContainsRegex("Not saved(.|\n)*NOT AUTHORIZED"));
  EXPECT_THAT(user.command("browse 'sys1.uads'"), HasSubstr("Not authorized"));
  EXPECT_THAT(user.command("undo"), HasSubstr("000001 //HELLO"));
}

// --gtest_random_seed=N presses other keys.
TEST_F(Workbench, RandomKeysNeverEndItAbnormally) {
  ASSERT_TRUE(start());
  put("'IBMUSER.A.CNTL(JOB)'", "//J JOB\n//S EXEC PGM=IEFBR14\n" + numbered_lines(40));
  put("IBMUSER.B.TEXT", std::string(200, 'x') + "\nshort\n");
  const std::vector<std::string> texts = {"d",  "dd",   "i3",   "r99", "rr",   "c",  "cc", "m",   "mm", "a",  "b",
                                          "o",  "oo",   "x9",   "xx",  "s",    "f",  "l2", "ts",  ")9", "((", ">",
                                          "<<", ".a",   "cols", "e",   "v",    "j",  "?",  "p",   "=",  "'",  "(",
                                          "0",  "9999", " ",    "*",   "=3.4", "=s", "=2", "=3.2"};
  const std::vector<std::string> commands = {"edit a.cntl(job)",
                                             "edit b.text",
                                             "view b.text",
                                             "browse b.text",
                                             "edit a.cntl",
                                             "dslist",
                                             "sd",
                                             "f e",
                                             "f ' ' last",
                                             "c e '' all",
                                             "c x yyy prev",
                                             "x all",
                                             "x 1 all",
                                             "del all x",
                                             "flip",
                                             "hex",
                                             "hex off",
                                             "undo",
                                             "res",
                                             "renum",
                                             "unnum",
                                             "num off",
                                             "num on",
                                             "cut",
                                             "paste",
                                             "copy job",
                                             "create new",
                                             "save",
                                             "sub",
                                             "can",
                                             "l 30",
                                             "l .a",
                                             "sort id",
                                             "cols",
                                             "m",
                                             "7",
                                             "s",
                                             "s *",
                                             "n",
                                             "f p'=' 200",
                                             "hi asm",
                                             "hi clist",
                                             "up csr",
                                             "right csr"};
  const std::vector<std::string> keys = {"PF(1)", "PF(3)",  "PF(3)",  "PF(5)",  "PF(6)", "PF(7)",
                                         "PF(8)", "PF(10)", "PF(11)", "PF(12)", "PA(2)", "Clear()"};
  auto user = client();
  ASSERT_TRUE(user.starts("WB A.CNTL(JOB)", "//J JOB"));
  std::mt19937 random(GTEST_FLAG_GET(random_seed));
  const auto any = [&](const auto& list) { return list[random() % list.size()]; };
  for (int round = 0; round < 300; ++round) {
    std::string actions = "Reset()";
    for (auto fields = random() % 3; fields > 0; --fields) {
      actions += " MoveCursor(" + std::to_string(2 + random() % 12) + "," + std::to_string(random() % 4 == 0 ? 5 : 0) +
                 ") Tab()";
      actions += " String(\"" + any(texts) + "\")";
    }
    if (random() % 2 == 0) actions += " Home() EraseEOF() String(\"" + any(commands) + "\")";
    user.key(actions + " " + (random() % 3 == 0 ? any(keys) : "Enter()"));
    auto screen = user.screen();
    ASSERT_THAT(screen, Not(HasSubstr("IKJ56641I"))) << "in round " << round;
    // Line mode is left with attention.
    for (int tries = 0; screen.find("===>") == std::string::npos; screen = user.screen()) {
      ASSERT_LT(++tries, 10) << screen;
      ASSERT_THAT(screen, Not(HasSubstr("IKJ56641I"))) << "in round " << round;
      const bool at_ready = screen.find("READY") != std::string::npos && screen.find("***") == std::string::npos;
      user.key(at_ready                                  ? "Reset() String(WB) Enter()"
               : screen.find("***") != std::string::npos ? "Reset() Enter()"
                                                         : "Reset() PA(1)");
    }
  }
  EXPECT_THAT(machine->output(), Not(HasSubstr("ABEND S0C")));
}

}  // namespace
}  // namespace hw::test
