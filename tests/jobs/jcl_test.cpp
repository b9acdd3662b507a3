// Expected values are from the rules of the OS/VS2 MVS JCL manual, and of later ones for SET, IF and INCLUDE.
#include <gmock/gmock.h>

#include <map>
#include <random>

#include "os/jcl/converter.h"
#include "os/jcl/scanner.h"

namespace os::jcl {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using Cards = std::vector<std::string>;

const std::map<std::string_view, Cards> procedures{
    {"BUILD",
     {"//BUILD PROC LIB='SYS1.MACLIB',OPT=", "//ASM EXEC PGM=A,PARM='OBJ&OPT'", "//SYSLIB DD DSN=&LIB,DISP=SHR",
      "// DD DSN=SECOND,DISP=SHR", "//SYSGO DD DSN=&&OBJ,DISP=(MOD,PASS),DCB=(RECFM=FB,BLKSIZE=80)",
      "//LIST DD SYSOUT=*", "//LKED EXEC PGM=L,PARM=MAP,COND=(4,LT,ASM)",
      "//SYSLIN DD DSN=*.ASM.SYSGO,DISP=(OLD,DELETE)", "// DD DDNAME=SYSIN",
      "//SYSLMOD DD DSN=&&GOSET(GO),DISP=(,PASS)", "//GO EXEC PGM=*.LKED.SYSLMOD"}},
    {"OUTER", {"//IN EXEC BUILD,OPT=X", "//AFTER EXEC PGM=Z,COND=(0,NE,IN.LKED)"}},
    {"ITSELF", {"//S EXEC ITSELF"}},
    {"FILES", {"//ONE DD DSN=&HLQ..ONE,DISP=SHR"}}};

struct Conversion final : Environment {
  explicit Conversion(Cards deck) : cards(std::move(deck)), job(convert(*this, "ANNE")) {}

  Result<std::string> next_card() override {
    return next < cards.size() ? Result<std::string>(cards[next++]) : end_of_data();
  }
  Result<Cards> read_procedure(const Cards&, std::string_view name) override {
    return procedures.contains(name) ? Result<Cards>(procedures.at(name)) : Error{Cause::NotFound, {}};
  }
  void list(std::string_view line) override { listing.emplace_back(line); }
  void report(std::string_view line) override { messages.emplace_back(line); }
  bool storage_is_short() override { return false; }

  const Allocation& dd(std::size_t step, std::size_t index) const {
    return job.steps.at(step).dds.at(index).allocation;
  }
  Cards names(std::size_t step) const {
    Cards found;
    for (const auto& [request, attributes, space, volume, terminal, refers] : job.steps.at(step).dds) {
      found.push_back(join({request.concatenate ? "+" : request.ddname.view(), "=",
                            request.medium == Medium::DataSet    ? request.dsname.view()
                            : request.medium == Medium::InStream ? "*"
                                                                 : "-"}));
    }
    return found;
  }

  Cards cards, listing, messages;
  std::size_t next = 0;
  JobDescription job;
};

// Behind a JOB statement.
Conversion sound(Cards cards) {
  cards.insert(cards.begin(), "//J JOB");
  Conversion conversion(cards);
  EXPECT_FALSE(conversion.job.in_error) << testing::PrintToString(conversion.messages);
  return conversion;
}

StepOutcome returned(std::uint32_t code) { return {true, Completion::Kind::Returned, code}; }

TEST(Jcl, DdOperandsContinueAfterAComma) {
  const auto deck =
      sound({"//S EXEC PGM=X", "//OUT DD DSN=A.B(M),DISP=(,CATLG,DELETE), COMMENT", "//* BETWEEN",
             "//   SPACE=(CYL,(1,2,3),RLSE),VOL=(PRIVATE,SER=WORK02),", "//   DCB=(RECFM=VBA,LRECL=137)"});
  const auto& dd = deck.dd(0, 0);
  EXPECT_EQ(std::tuple(dd.dsname.view(), dd.member.view(), dd.volume.view()), std::tuple("A.B", "M", "WORK02"));
  EXPECT_EQ(std::tuple(dd.status, dd.normal, dd.abnormal),
            std::tuple(Status::New, Disposition::Catalog, Disposition::Delete));
  EXPECT_EQ(std::tuple(dd.primary, dd.secondary, dd.directory_blocks, dd.release), std::tuple(1U, 2U, 3U, true));
  EXPECT_EQ(std::tuple(dd.attributes.format, dd.attributes.record_length), std::tuple(0x54, 137));
}

TEST(Jcl, AParmLosesItsParenthesesAndApostrophes) {
  for (auto [given, passed] : {std::pair{"'IT''S, A'", "IT'S, A"}, {"(P50,'12+80')", "P50,12+80"}, {"'A&&B'", "A&B"}})
    EXPECT_EQ(sound({join({"//S EXEC PGM=X,PARM=", given})}).job.steps.at(0).parm, passed);
}

TEST(Jcl, TextInApostrophesGoesThroughColumn71AndOnInColumn16) {
  const auto deck = sound({padded("//S EXEC PGM=X,PARM='A", 70) + "BX00000010", "//             C'"});
  EXPECT_EQ(deck.job.steps.at(0).parm, padded("A", 49) + "BC");
}

TEST(Jcl, AMarkInColumn72ContinuesAComment) {
  EXPECT_THAT(
      sound({padded("//S EXEC PGM=X A COMMENT", 71) + "X", "//   THAT GOES ON", padded("//A DD *", 71) + "X", "DATA"})
          .names(0),
      ElementsAre("A=*"));
}

TEST(Jcl, InStreamDataEndsAtItsDelimiter) {
  const auto deck = sound({"//S EXEC PGM=X", "//A DD *", "ONE", "", "//B DD DATA,DLM=$$", "//K JOB", "/*", "$$",
                           "LOOSE", "//", "//C DD *"});
  EXPECT_THAT(deck.names(0), ElementsAre("A=*", "B=*", "SYSIN=*"));
  EXPECT_EQ(std::pair(deck.dd(0, 0).first_card, deck.dd(0, 0).card_count), std::pair(3U, 2U));
  EXPECT_EQ(std::pair(deck.dd(0, 1).first_card, deck.dd(0, 1).card_count), std::pair(6U, 2U));
  EXPECT_EQ(std::pair(deck.dd(0, 2).first_card, deck.dd(0, 2).card_count), std::pair(9U, 1U));
}

TEST(Jcl, CondComparesTheCodeWithTheReturnCode) {
  // Whether (4,operator) holds for return codes 0, 4 and 8.
  for (auto [name, expected] :
       {std::pair{"GT", "100"}, {"GE", "110"}, {"EQ", "010"}, {"NE", "101"}, {"LT", "001"}, {"LE", "011"}}) {
    const auto condition = sound({join({"//S EXEC PGM=X,COND=(4,", name, ")"})}).job.steps.at(0).condition;
    for (unsigned index = 0; index < 3; ++index)
      EXPECT_EQ(condition.bypasses({returned(4 * index)}), expected[index] == '1') << name << index;
  }
}

TEST(Jcl, AProcedureTakesSymbolsAndRefersWithinItself) {
  const auto deck = sound({"//ONE EXEC BUILD", "//TWO EXEC PROC=BUILD,LIB='MY.MACLIB',OPT=',LIST'"});
  const auto& steps = deck.job.steps;
  ASSERT_EQ(steps.size(), 6U);
  EXPECT_EQ(std::tuple(steps[0].parm, steps[3].parm, steps[4].title(), steps[5].program),
            std::tuple("OBJ", "OBJ,LIST", "LKED TWO", "GO"));
  EXPECT_THAT(deck.names(3), ElementsAre("SYSLIB=MY.MACLIB", "+=SECOND", "SYSGO=&OBJ", "LIST=-"));
  EXPECT_THAT(deck.names(4), ElementsAre("SYSLIN=&OBJ", "+=-", "SYSLMOD=&GOSET"));
  EXPECT_FALSE(steps[4].condition.bypasses({returned(8), {}, {}, returned(0)}));
  EXPECT_TRUE(steps[4].condition.bypasses({returned(0), {}, {}, returned(8)}));
  EXPECT_THAT(deck.messages, Contains(HasSubstr("IEF653I SUBSTITUTION JCL - DSN=MY.MACLIB,DISP=SHR")));
}

TEST(Jcl, DdStatementsOverrideAndAddToAProcedure) {
  const auto deck = sound({"//S EXEC BUILD", "//LKED.SYSIN DD *", " NAME X", "//ASM.SYSLIB DD", "// DD DSN=OTHER",
                           "// DD DSN=THIRD,DISP=SHR", "//SYSGO DD DCB=BLKSIZE=800,DISP=", "//LIST DD DSN=MY.LIST",
                           "//SYSIN DD *", " END"});
  EXPECT_THAT(deck.names(0),
              ElementsAre("SYSLIB=SYS1.MACLIB", "+=OTHER", "+=THIRD", "SYSGO=&OBJ", "LIST=MY.LIST", "SYSIN=*"));
  EXPECT_THAT(deck.names(1), ElementsAre("SYSLIN=&OBJ", "+=*", "SYSLMOD=&GOSET"));
  EXPECT_EQ(deck.dd(0, 1).status, Status::Shared);
  EXPECT_EQ(std::tuple(deck.dd(0, 3).status, deck.dd(0, 3).attributes.format, deck.dd(0, 3).attributes.block_size),
            std::tuple(Status::New, 0x90, 800));
  EXPECT_THAT(deck.listing, Contains("          X/LIST DD SYSOUT=*"));
}

TEST(Jcl, ParmWithoutAStepGoesToTheFirstAndCondToAll) {
  const auto steps = sound({"//A EXEC PGM=X", "//S EXEC BUILD,PARM=NEW,PARM.GO=LAST,COND=(0,NE,A)"}).job.steps;
  EXPECT_EQ(std::tuple(steps.at(1).parm, steps.at(2).parm, steps.at(3).parm), std::tuple("NEW", "", "LAST"));
  EXPECT_TRUE(steps[3].condition.bypasses({returned(4)}));
  EXPECT_FALSE(steps[2].condition.bypasses({returned(0), returned(8)}));
}

TEST(Jcl, ProceduresMayBeInStreamAndNested) {
  const auto deck = sound(
      {"//MINE PROC N=1", "//X EXEC PGM=P&N", "//D DD *", "DATA", "// PEND", "//A EXEC MINE,N=2", "//B EXEC OUTER"});
  EXPECT_EQ(deck.job.steps.at(0).program, "P2");
  EXPECT_EQ(deck.dd(0, 0).first_card, 4U);
  EXPECT_TRUE(deck.job.steps.at(4).condition.bypasses({{}, {}, returned(4), {}}));
  EXPECT_THAT(deck.listing, Contains(HasSubstr("++X EXEC PGM=P&N")));
}

TEST(Jcl, SetAndIncludeGiveSymbolsAndStatements) {
  EXPECT_THAT(sound({"// SET HLQ=&SYSUID", "//S EXEC PGM=X", "// INCLUDE MEMBER=FILES", "//T DD DSN=&TEMP"}).names(0),
              ElementsAre("ONE=ANNE.ONE", "T=&TEMP"));
}

TEST(Jcl, IfTestsCodesAbendsAndWhetherAStepRan) {
  const Outcomes outcomes{returned(4), {true, Completion::Kind::Abended, 0x0C4000}, {}};
  for (auto [text, expected] : {std::pair{"RC = 4", true},
                                {"RC>4", false},
                                {"(A.RC ^= 4)", false},
                                {"A.RC NG 4 & B.ABEND", true},
                                {"^ABEND", false},
                                {"ABEND=FALSE | RC<8", true},
                                {"ABENDCC=S0C4", true},
                                {"B.ABENDCC=U0012", false},
                                {"C.RUN", false},
                                {"NOT C.RUN AND (A.RUN)", true},
                                {"C.RC = 0", false},
                                {"RC=4 | RC=0 & RC=8", false}}) {
    const auto deck = sound({"//A EXEC PGM=X", "//B EXEC PGM=X", "//C EXEC PGM=X", join({"// IF ", text}),
                             "//   THEN A COMMENT", "// ELSE", "//D EXEC PGM=X", "// ENDIF"});
    EXPECT_EQ(deck.job.expressions.at(0).is_true(outcomes), expected) << text;
    EXPECT_FALSE(deck.job.steps.at(3).branches.at(0).taken_if);
  }
}

TEST(Jcl, ThePasswordIsBlottedOut) {
  Scanner scanner;
  Cards cards{padded("//J JOB USER=ANNE,", 80), padded("//  PASSWORD=SECRET,CLASS=A", 80)};
  for (auto& card : cards) scanner.add(card);
  EXPECT_EQ(scanner.statements.at(0).operands, "USER=ANNE,PASSWORD=SECRET,CLASS=A");
  EXPECT_THAT(cards[1], HasSubstr("PASSWORD=XXXXXX,CLASS=A"));
}

TEST(Jcl, AnErrorNamesItsStatementAndCause) {
  for (auto [card, message] : {std::pair{"//D DD DSN=A,COLOR=RED", "    3     IEF630I"},
                               {"//D DD DISP=(NEW,", "IEF621I"},
                               {"//D DD DISP=(NEW", "IEF622I"},
                               {"//D DD DISP=SOME", "DISP=SOME"},
                               {"//D DD DSN=A,DSN=B", "IEF652I"},
                               {"//d dd dummy", "UPPER CASE"},
                               {"//D DD dsn=a", "UPPER CASE"},
                               {"//T EXEC ASMFC", "IEF612I"},
                               {"//TOOLONGNAME DD DUMMY", "IEF662I"},
                               {"//D DD DSN=*.NO.D", "IEF645I"},
                               {"//T EXEC PGM=X,COND=(0,EQ,T)", "IEF645I"},
                               {"//T EXEC BUILD,TYPO=1", "IEF657I"},
                               {"//T EXEC BUILD,PARM.NO=1", "IEF611I"},
                               {"//T EXEC ITSELF", "NESTED"},
                               {"// IF RC THEN", "IEFC013I"},
                               {"// IF RC=0 THEN", "IEFC022I"},
                               {"// ELSE", "IEFC019I"},
                               {"//P PROC", "IEF668I"},
                               {"//D DD VOL=SER=(A,B)", "SEVERAL VOLUMES"}}) {
    const Conversion deck({"//J JOB", "//S EXEC PGM=X", card});
    EXPECT_TRUE(deck.job.in_error) << card;
    EXPECT_THAT(deck.messages, Contains(HasSubstr(message))) << card;
  }
}

TEST(Jcl, LowerCaseOnTheJobStatementIsNamedExceptInItsNames) {
  for (const char* card : {"//J JOB class=A", "//J JOB CLASS=a"})
    EXPECT_THAT(Conversion({card, "//S EXEC PGM=X"}).messages, Contains(HasSubstr("UPPER CASE")));
  EXPECT_FALSE(Conversion({"//J JOB (1),Smith,PASSWORD=secret", "//S EXEC PGM=X"}).job.in_error);
}

TEST(Jcl, AnOperandThatMeansNothingHereGetsAWarning) {
  EXPECT_THAT(
      sound({"//S EXEC PGM=X,DPRTY=5", "//A DD SYSOUT=*,DSN=A.B,DCB=BUFNO=2", "//B DD DSN=X,DISP=OLD,SPACE=(TRK,1)"})
          .messages,
      ElementsAre(HasSubstr("STMT NO."), HasSubstr("2     HWS101W DPRTY"), HasSubstr("3     HWS101W BUFNO"),
                  HasSubstr("3     HWS101W DSN"), HasSubstr("4     HWS101W SPACE")));
  for (const char* card : {"//D DD DATA,DLM=END", "//D DD SPACE=(TRK,1),AVGREC=K", "//D DD UNIT=SEP=A"})
    EXPECT_THAT(sound({"//S EXEC PGM=X", card}).messages, Contains(HasSubstr("HWS101W"))) << card;
}

TEST(Jcl, AnEndlessStatementIsRefused) {
  Cards cards(300, "//  A=1,B=2,C=3,D=4,E=5,F=6,");
  cards.front() = "//J JOB A,";
  EXPECT_THAT(Conversion(cards).messages, Contains(HasSubstr("AT MOST 255 CARDS")));
}

TEST(Jcl, TheCommentsOfEachCallCountAgainstALimit) {
  Cards cards{"//J JOB MSGLEVEL=0", "//P PROC"};
  cards.insert(cards.end(), 2500, "//*");
  cards.emplace_back("// PEND");
  cards.insert(cards.end(), 100, "// EXEC P");
  EXPECT_THAT(Conversion(cards).messages, Contains(HasSubstr("AT MOST 200000 CARDS")));
}

TEST(Jcl, ScrambledCardsGiveStepsOrAMessage) {
  const auto starts = words(
      "//|//S EXEC |//D DD |// DD |//S EXEC BUILD,|//ASM.SYSLIB DD |// IF |// ELSE|// ENDIF|//P PROC |// PEND|// SET "
      "|/*JOBPARM |/*ROUTE |// INCLUDE MEMBER=|//S EXEC P",
      "|");
  const auto pieces = words(
      "PGM=X|PGM=|PARM=|COND=|DCB=|SPACE=|DSN=|DISP=|VOL=|DLM=|LABEL=|UNIT=|DDNAME=|SYSOUT=|REF=|SER=|AFF=|(|)|,|'| "
      "|*|*.|.|S|D|DATA|&|4|/*|RC|=| THEN|^|FILES",
      "|");
  std::mt19937 random(370);
  for (int round = 0; round < 4000; ++round) {
    Cards cards{"//J JOB", "//S EXEC PGM=X"};
    cards.resize(1 + random() % 2);
    for (int card = 0; card < 6; ++card) {
      cards.push_back(starts[random() % starts.size()]);
      for (auto count = random() % 6; count > 0; --count) cards.back() += pieces[random() % pieces.size()];
    }
    const Conversion deck(cards);
    ASSERT_FALSE(deck.job.in_error ? deck.messages.empty() : deck.job.steps.empty()) << round;
  }
}

}  // namespace
}  // namespace os::jcl
