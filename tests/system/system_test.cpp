// The whole path, as a user meets it: the command, real clients, and Hercules as the second machine.
#include <csignal>

#include "tests/system/system_folder.h"

namespace hw::test {
namespace {

using testing::HasSubstr;
using testing::Not;

constexpr int refused = 125, jcl_error = 101;

constexpr char copy_job[] = R"(//COPY     JOB USER=IBMUSER,PASSWORD=SECRET
//GENER    EXEC PGM=IEBGENER
//SYSPRINT DD SYSOUT=*
//SYSIN    DD DUMMY
//SYSUT2   DD DSN=IBMUSER.CARDS.DATA,DISP=(NEW,CATLG),UNIT=SYSDA,
//            SPACE=(TRK,(1,1)),DCB=(RECFM=FB,LRECL=80,BLKSIZE=800)
//SYSUT1   DD *
FIRST CARD
SECOND CARD
/*
//LIST     EXEC PGM=IKJEFT01
//SYSTSPRT DD SYSOUT=*
//SYSTSIN  DD *
LISTDS 'IBMUSER.CARDS.DATA'
/*
)";

constexpr char count_clist[] = R"(PROC 1 LAST
SET &N = 1
DO WHILE &N <= &LAST
  WRITE LINE &N OF &LAST
  SET &N = &N + 1
END
IF &N > &LAST THEN WRITE COUNTED
)";

constexpr char endless_clist[] = R"(WRITE SPINNING
DO WHILE 1 = 1
  SET &N = 1
END
)";

// A procedure, a library, spanned records, a generation and a labelled tape.
constexpr char tape_job[] = R"(//TAPE     JOB USER=IBMUSER,PASSWORD=SECRET
//COPY     PROC FROM=,TO=,DCB=
//GENER    EXEC PGM=IEBGENER
//SYSPRINT DD DUMMY
//SYSIN    DD DUMMY
//SYSUT1   DD DSN=IBMUSER.&FROM,DISP=OLD
//SYSUT2   DD DSN=IBMUSER.&TO,DISP=(,CATLG),DCB=(&DCB)
//         PEND
//GROUP    EXEC PGM=IKJEFT1B,PARM='DEFINE GDG(NAME(G) LIMIT(2))'
//SYSTSPRT DD DUMMY
//SYSTSIN  DD DUMMY
//A        EXEC COPY,FROM=CARDS.DATA,TO=LIB(A)
//B        EXEC COPY,FROM=LIB(A),TO=ONTAPE,
//            DCB='RECFM=VBS,LRECL=84,BLKSIZE=30'
//SYSUT2   DD UNIT=TAPE,VOL=SER=TAPE01
//C        EXEC COPY,FROM=ONTAPE,TO=G(+1),DCB='RECFM=FB,LRECL=80'
//SYSUT2   DD UNIT=2314
)";

// The one monitor makes a data set, and the other copies it.
constexpr char tss_job[] = R"(  LOGON IBMUSER,,,,SECRET
  DATASET,PRICES,,1,40,LINE
NAILS 12
  %ENDDS
  LOGOFF
)";
constexpr char bs2000_job[] = R"(/.SECOND LOGON IBMUSER,ACCT,C'SECRET'
/DCLJV STATE
/SETJV STATE,C'DONE'
/SKIPJV STATE=C'DONE',LABEL=.GOOD
/ABEND
/.GOOD COPY PRICES,COSTS
/LOGOFF
)";

// It fills more storage than the machine has frames for, recovers from a program check, and waits a moment.
constexpr char paging_job[] = R"(//PAGING   JOB USER=IBMUSER,PASSWORD=SECRET
//S        EXEC ASMFCLG
//ASM.SYSIN DD *
         BALR  12,0
         USING *,12
         GETMAIN RU,LV=6*1024*1024
         LR    2,1
         LA    3,6*256
FILL     ST    1,100(,1)
         A     1,=F'4096'
         BCT   3,FILL
         SPIE  EXIT,(1)
         DC    H'0'
         STIMER WAIT,BINTVL==F'1'
         LA    3,6*256
CHECK    C     2,100(,2)
         BNE   *+2
         A     2,=F'4096'
         BCT   3,CHECK
         WTO   'EVERY PAGE CAME BACK'
         SVC   3
EXIT     BR    14
         END
)";

void expect_copy_listing(const std::string& listing) {
  EXPECT_THAT(listing, HasSubstr("IEF142I COPY GENER - STEP WAS EXECUTED - COND CODE 0000"));
  EXPECT_THAT(listing, HasSubstr("IEF142I COPY LIST - STEP WAS EXECUTED - COND CODE 0000"));
  EXPECT_THAT(listing, testing::ContainsRegex("FB +80 +800 +PS"));
}

class System : public SystemFolder {
 protected:
  System() { scratch.write("copy.jcl", copy_job); }

  void copy_through_the_reader_port() {
    EXPECT_EQ(LoopbackSocket().exchange(reader_port, copy_job), "");
    ASSERT_TRUE(machine->shows("$HASP250 COPY")) << machine->output();
    expect_copy_listing(scratch.read("system/print/00E.txt"));
  }

  void expect_the_cards() const {
    EXPECT_EQ(halfword("get", "IBMUSER.CARDS.DATA").output, "FIRST CARD\nSECOND CARD\n");
  }
};

TEST_F(System, TheStartScriptEndsAtSystemReady) {
  if (!std::string_view(HALFWORD_COMMAND).starts_with(HALFWORD_SOURCE "/build/")) GTEST_SKIP() << "it uses build/";
  ASSERT_TRUE(start("'" HALFWORD_SOURCE "/tools/start' --system system"));
  stop();
}

TEST_F(System, OneUserRunsAClistWhileAnotherLoops) {
  ASSERT_TRUE(start());
  put("IBMUSER.COUNT.CLIST", count_clist);
  put("IBMUSER.ENDLESS.CLIST", endless_clist);
  S3270 looper(scratch, "looper", terminal_port), counter(scratch, "counter", terminal_port);
  ASSERT_TRUE(looper.logs_on(owner));
  ASSERT_TRUE(counter.logs_on(owner));

  looper.enter("EXEC ENDLESS");
  ASSERT_TRUE(looper.shows("SPINNING"));
  counter.enter("EXEC COUNT '3'");
  EXPECT_TRUE(counter.shows("LINE 3 OF 3"));
  EXPECT_TRUE(counter.shows("COUNTED"));

  looper.press("PA(1)");
  looper.enter("TIME");
  EXPECT_TRUE(looper.shows("IKJ56650I"));
  counter.enter("LOGOFF");
  EXPECT_TRUE(counter.shows("LOGGED OFF"));
  stop();
}

TEST_F(System, UnderTssAttentionInterruptsAProgramAndGoResumesIt) {
  ASSERT_TRUE(start());
  put("IBMUSER.SOURCE.ABC",
      "ABC CSECT\n USING ABC,12\n LR 12,15\n SR 5,5\n WTO 'SPINNING'\nSPIN LTR 5,5\n BZ SPIN\n BR 14\n END\n");
  S3270 user(scratch, "user", terminal_port, "-model 4");
  ASSERT_TRUE(user.shows("ENTER LOGON"));
  user.enter("ibmuser,,,,secret");
  user.enter("asm abc,y; abc; display 'the statement goes on', 5r");
  user.enter("n");
  ASSERT_TRUE(user.shows("SPINNING"));
  EXPECT_THAT(user.screen(), Not(testing::ContainsRegex("SECRET|secret")));
  user.press("PA(1)");
  user.enter("stop");
  ASSERT_TRUE(user.shows("STOP AT ABC.SPIN"));
  user.enter("set 5r=6;go");
  ASSERT_TRUE(user.shows("THE STATEMENT GOES ON 00000006"));

  user.enter("procdef half");
  ASSERT_TRUE(user.shows("100"));
  user.await_input();
  user.press("PA(1)");
  user.enter("erase none");
  ASSERT_TRUE(user.shows("CZADS001"));
  user.enter("default brevity=m; repeat");
  user.enter("display 6*7");
  user.enter("_end; half");
  ASSERT_TRUE(user.shows("6*7 = 42"));
  user.enter("logoff");
  EXPECT_TRUE(user.shows("LOGGED OFF"));
  stop();
}

TEST_F(System, OutputLongerThanTheScreenPauses) {
  ASSERT_TRUE(start());
  put("IBMUSER.COUNT.CLIST", count_clist);
  S3270 user(scratch, "user", terminal_port);
  ASSERT_TRUE(user.logs_on(owner));
  user.enter("EXEC COUNT '30'");
  ASSERT_TRUE(user.shows("***"));
  EXPECT_THAT(user.screen(), Not(HasSubstr("LINE 30 OF")));
  user.enter("");
  EXPECT_TRUE(user.shows("LINE 30 OF 30"));
  user.enter("EXEC COUNT '99'");
  ASSERT_TRUE(user.shows("***"));
  EXPECT_THAT(halfword("console", "'C U=IBMUSER'").output, HasSubstr("ACCEPTED"));
  EXPECT_TRUE(user.shows("ABEND S222"));
}

TEST_F(System, ALostTerminalEndsItsSessionAndTheNextClientMustLogOn) {
  ASSERT_TRUE(start());
  put("IBMUSER.ENDLESS.CLIST", endless_clist);
  {
    S3270 lost(scratch, "lost", terminal_port);
    ASSERT_TRUE(lost.logs_on(owner));
    lost.enter("EXEC ENDLESS");
    ASSERT_TRUE(lost.shows("SPINNING"));
  }
  ASSERT_TRUE(machine->shows("HAS LOST ITS TERMINAL"));
  EXPECT_TRUE(S3270(scratch, "next", terminal_port).logs_on(owner));
  EXPECT_TRUE(machine->shows("LOGGED OFF"));
}

TEST_F(System, ReconnectBringsASessionFromALostTerminalOrFromAnother) {
  ASSERT_TRUE(start());
  put("'SYS1.UADS(ANNE)'", "UADS2 * 0 0 *\nPASSWORD 0 * *\nACCOUNT *\nPROC IKJACCNT 0 *\n");
  {
    S3270 lost(scratch, "lost", terminal_port);
    ASSERT_TRUE(lost.logs_on("ANNE"));
    lost.enter("ALLOCATE FILE(KEPT) DUMMY");
    lost.enter("TIME");
  }
  S3270 second(scratch, "second", terminal_port), third(scratch, "third", terminal_port);
  second.enter("LOGON ANNE RECONNECT");
  ASSERT_TRUE(second.shows("RECONNECT SUCCESSFUL"));
  third.enter("LOGON ANNE");
  ASSERT_TRUE(third.shows("IKJ56425I LOGON REJECTED, USERID ANNE IN USE"));
  third.enter("LOGON ANNE RECON");
  ASSERT_TRUE(second.shows("ENTER LOGON"));
  third.enter("LISTALC STATUS");
  EXPECT_TRUE(third.shows("KEPT"));
  EXPECT_THAT(halfword("console", "'F TCAM,TS=STOP'").output, HasSubstr("IKJ021I"));
  EXPECT_TRUE(third.shows("ABEND S222"));
  second.enter("LOGON ANNE");
  EXPECT_TRUE(second.shows("TIME-SHARING IS STOPPED"));
  EXPECT_THAT(halfword("console", "'F TCAM,TS=START' 'F TSO,USERMAX=1'").output, HasSubstr("USERMAX=1,RECONLIM=10"));
  ASSERT_TRUE(second.logs_on("ANNE"));
  third.enter(std::string("LOGON ") + owner);
  EXPECT_TRUE(third.shows("THE MOST USERS ARE LOGGED ON"));
}

TEST_F(System, UsersSendMessagesAndAnOperatorCancelsOne) {
  ASSERT_TRUE(start());
  ASSERT_EQ(halfword("tso", "ACCOUNT 'ADD (ANNE SECRET * IKJACCNT) OPER' 'ADD (BOB OPEN * IKJACCNT)'").status, 0);
  S3270 anne(scratch, "anne", terminal_port), bob(scratch, "bob", terminal_port);
  ASSERT_TRUE(anne.logs_on("ANNE/SECRET"));
  anne.enter("SEND 'Welcome' USER(BOB) LOGON");
  ASSERT_TRUE(anne.shows("KEPT AS MAIL FOR BOB"));
  ASSERT_TRUE(bob.logs_on("BOB/OPEN"));
  EXPECT_TRUE(bob.shows("Welcome ANNE"));
  bob.enter("SEND 'Thank you' USER(ANNE)");
  bob.enter("TIME");
  ASSERT_TRUE(bob.shows("IKJ56650I"));
  anne.enter("OPERATOR");
  EXPECT_TRUE(anne.shows("Thank you BOB"));
  anne.enter("CANCEL U=BOB");
  EXPECT_TRUE(anne.shows("CANCEL COMMAND ACCEPTED"));
  EXPECT_TRUE(bob.shows("ABEND S222"));
}

TEST_F(System, ADroppedUserIsNeitherTakenOverNorLockedOut) {
  ASSERT_TRUE(start());
  ASSERT_EQ(halfword("tso", "ACCOUNT 'ADD (ANNE SECRET * IKJACCNT)'").status, 0);
  {
    S3270 lost(scratch, "lost", terminal_port);
    ASSERT_TRUE(lost.logs_on("ANNE/SECRET"));
    lost.enter("TIME");
    ASSERT_TRUE(lost.shows("IKJ56650I"));
  }
  S3270 next(scratch, "next", terminal_port);
  ASSERT_TRUE(next.shows("ENTER LOGON"));
  EXPECT_THAT(next.screen(), Not(HasSubstr("IKJ56650I")));
  next.enter("LOGON ANNE/WRONG RECONNECT");
  EXPECT_TRUE(next.shows("IKJ56421I"));
  EXPECT_TRUE(next.logs_on("ANNE/SECRET"));
}

TEST_F(System, AWrongPasswordIsRefused) {
  ASSERT_TRUE(start());
  S3270 user(scratch, "user", terminal_port);
  user.enter("LOGON IBMUSER/WRONG");
  EXPECT_TRUE(user.shows("IKJ56421I"));
}

TEST_F(System, ADataSetMadeByRunOutlastsARestart) {
  ASSERT_TRUE(start());
  const Outcome run = halfword("run", "copy.jcl");
  EXPECT_EQ(run.status, 0);
  expect_copy_listing(run.output);
  stop();
  ASSERT_TRUE(start());
  expect_the_cards();
}

TEST_F(System, ADeckRunsFromTheReaderPort) {
  ASSERT_TRUE(start());
  copy_through_the_reader_port();
  stop();
  expect_the_cards();
}

TEST_F(System, AScriptWaitsForAJobDisplaysActivityAndShutsDown) {
  scratch.write("script",
                "expect \"HWS001I\"\nsubmit copy.jcl\nwait job COPY\n/D A\nexpect \"TIME SHARING USERS\"\nshutdown\n");
  const Outcome outcome = halfword("start", "--script script");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.output, testing::ContainsRegex("HASP395 COPY.*IEE102I.*SHUTDOWN COMPLETE"));
}

TEST_F(System, HerculesRunsTheSameFolder) {
  // Hercules drops a command that is typed while the console is writing.
  scratch.write("system/down.rc", "pause 1\n/SHUTDOWN\npause 2\nquit\n");
  scratch.write("system/hercules.rc", "hao tgt IEF126I\nhao cmd script down.rc\ndevinit 180 tape.aws\nipl 150\n");
  ASSERT_EQ(scratch.run("hetinit -d system/tape.aws TAPE01").status, 0);
  ASSERT_EQ(scratch.run("sed -i -E 's/^(MAINSIZE +)16/\\18/' system/machine.cnf; grep 'SIZE.* 8' system/*.cnf").status,
            0);
  ASSERT_TRUE(start("env -C system hercules -d -f machine.cnf"));
  S3270 user(scratch, "user", terminal_port);
  ASSERT_TRUE(user.logs_on(owner));
  copy_through_the_reader_port();
  LoopbackSocket().exchange(reader_port, tape_job);
  ASSERT_TRUE(machine->shows("$HASP250 TAPE")) << machine->output();
  LoopbackSocket().exchange(reader_port, paging_job);
  ASSERT_TRUE(machine->shows("+EVERY PAGE CAME BACK")) << machine->output();
  LoopbackSocket().exchange(reader_port, tss_job);
  ASSERT_TRUE(machine->shows("$HASP250 IBMUSER")) << machine->output();
  LoopbackSocket().exchange(reader_port, bs2000_job);
  ASSERT_TRUE(machine->shows("$HASP250 SECOND")) << machine->output();
  user.enter("LISTCAT");
  EXPECT_TRUE(user.shows("IBMUSER.CARDS.DATA"));
  user.enter("LOGOFF");
  EXPECT_TRUE(machine->shows("HWS003I SHUTDOWN COMPLETE")) << machine->output();
  machine->send_signal(SIGTERM);
  machine->wait();
  machine.reset();
  expect_the_cards();
  EXPECT_THAT(halfword("get", "IBMUSER.COSTS").output, HasSubstr("NAILS 12")) << scratch.read("system/print/00E.txt");
  EXPECT_EQ(halfword("get", "'IBMUSER.G(0)'").output, "FIRST CARD\nSECOND CARD\n")
      << scratch.read("system/print/00E.txt");
}

TEST_F(System, HerculesUtilitiesAcceptVolumesThatTheGuestChanged) {
  ASSERT_EQ(halfword("run", "copy.jcl").status, 0);
  const std::string listing = scratch.run("for v in system/dasd/*.cckd; do dasdls $v; cckdcdsk -3 -ro $v; done").output;
  for (const char* name : {"VOLSER=HWSRES", "VOLSER=WORK02", "SYS1.LINKLIB", "IBMUSER.CARDS.DATA"}) {
    EXPECT_THAT(listing, HasSubstr(name));
  }
  EXPECT_THAT(listing, Not(HasSubstr("HHCCU")));
}

TEST_F(System, AJclErrorHasItsOwnStatus) {
  scratch.write("bad.jcl", "//BAD JOB\n//STEP EXEC PGM=IEFBR14\n//DD1 DD NONSENSE=1\n");
  const Outcome outcome = halfword("run", "bad.jcl");
  EXPECT_EQ(outcome.status, jcl_error);
  EXPECT_THAT(outcome.output, HasSubstr("JOB NOT RUN - JCL ERROR"));
}

TEST_F(System, AnUnknownCommandIsNamed) {
  const Outcome outcome = halfword("tso", "XYZ");
  EXPECT_EQ(outcome.status, 12);
  EXPECT_THAT(outcome.output, HasSubstr("IKJ56500I COMMAND XYZ NOT FOUND"));
}

TEST_F(System, APortInUseIsNamed) {
  LoopbackSocket other;
  const std::string port = std::to_string(other.occupy());
  const Outcome outcome = halfword("start", "--port " + port + " --reader-port " + std::to_string(reader_port));
  EXPECT_EQ(outcome.status, refused);
  EXPECT_THAT(outcome.output, HasSubstr(port + ": Address already in use"));
}

TEST_F(System, ADamagedVolumeIsNamed) {
  std::string volume = scratch.read("system/dasd/HWSRES.cckd");
  volume.replace(volume.size() / 4, volume.size() / 4, volume.size() / 4, 'X');
  scratch.write("system/dasd/HWSRES.cckd", volume);
  const Outcome outcome = halfword("start");
  EXPECT_EQ(outcome.status, refused);
  EXPECT_THAT(outcome.output, HasSubstr("HWSRES.cckd is damaged"));
}

}  // namespace
}  // namespace hw::test
