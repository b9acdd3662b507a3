#include "os/jobs/jcl.h"

#include <gmock/gmock.h>

#include <random>

namespace os {
namespace {

using testing::Contains;
using testing::HasSubstr;

JobDescription scan(const std::vector<std::string>& cards) {
  JclScanner scanner;
  for (auto card : cards) {
    card.resize(80, ' ');
    scanner.add(card);
  }
  return scanner.finish();
}

TEST(Jcl, DdOperandsContinueAfterAComma) {
  auto job =
      scan({"//J JOB (1,2),'A, B',CLASS=B", "//S EXEC PGM=X", "//OUT DD DSN=A.B(M),DISP=(,CATLG,DELETE), COMMENT",
            "//   SPACE=(CYL,(1,2,3),RLSE),VOL=SER=WORK02,", "//   DCB=(RECFM=VBA,LRECL=137)"});
  ASSERT_FALSE(job.in_error) << job.messages.front();
  EXPECT_EQ(job.job_class, 'B');
  const auto& dd = job.steps.at(0).dds.at(0);
  EXPECT_EQ(dd.dsname.view(), "A.B");
  EXPECT_EQ(dd.member.view(), "M");
  EXPECT_EQ(dd.volume.view(), "WORK02");
  EXPECT_EQ(std::tuple(dd.status, dd.normal, dd.abnormal),
            std::tuple(Status::New, Disposition::Catalog, Disposition::Delete));
  EXPECT_EQ(std::tuple(dd.primary, dd.secondary, dd.directory_blocks, dd.release), std::tuple(1U, 2U, 3U, true));
  EXPECT_EQ(dd.attributes.format, 0x54);
  EXPECT_EQ(dd.attributes.record_length, 137);
}

TEST(Jcl, TwoApostrophesInAParmAreOne) {
  EXPECT_EQ(scan({"//J JOB", "//S EXEC PGM=X,PARM='IT''S, A'"}).steps.at(0).parm, "IT'S, A");
}

TEST(Jcl, InStreamDataEndsAtItsDelimiter) {
  auto job =
      scan({"//J JOB", "//S EXEC PGM=X", "//A DD *", "ONE", "", "//B DD DATA,DLM=$$", "//K JOB", "/*", "$$", "LOOSE"});
  ASSERT_FALSE(job.in_error);
  const auto& dds = job.steps.at(0).dds;
  ASSERT_EQ(dds.size(), 3U);
  EXPECT_EQ(std::pair(dds[0].first_card, dds[0].card_count), std::pair(3U, 2U));
  EXPECT_EQ(std::pair(dds[1].first_card, dds[1].card_count), std::pair(6U, 2U));
  EXPECT_EQ(dds[2].ddname.view(), "SYSIN");
  EXPECT_EQ(std::pair(dds[2].first_card, dds[2].card_count), std::pair(9U, 1U));
}

TEST(Jcl, CondComparesTheCodeWithTheReturnCode) {
  // Whether (4,operator) holds for return codes 0, 4 and 8.
  for (auto [name, expected] :
       {std::pair{"GT", "100"}, {"GE", "110"}, {"EQ", "010"}, {"NE", "101"}, {"LT", "001"}, {"LE", "011"}}) {
    const auto test = scan({"//J JOB", join({"//S EXEC PGM=X,COND=(4,", name, ")"})}).steps.at(0).condition.tests.at(0);
    for (unsigned index = 0; index < 3; ++index)
      EXPECT_EQ(test.holds(4 * index), expected[index] == '1') << name << index;
  }
}

TEST(Jcl, ThePasswordIsNotListed) {
  auto job = scan({"//J JOB USER=ANNE,", "//  PASSWORD=SECRET,CLASS=A", "//S EXEC PGM=X"});
  EXPECT_EQ(job.password, "SECRET");
  EXPECT_THAT(job.listing, Contains(HasSubstr("PASSWORD=XXXXXX,CLASS=A")));
}

TEST(Jcl, AnErrorNamesItsStatementAndCause) {
  for (auto [card, message] : {std::pair{"//D DD DSN=A,COLOR=RED", "STMT 3    IEF630I"},
                               {"//D DD DISP=(NEW,", "IEF621I"},
                               {"//D DD DISP=(NEW", "IEF622I"},
                               {"//D DD DISP=SOME", "DISP=SOME"},
                               {"//d dd dummy", "UPPER CASE"},
                               {"//T EXEC ASMFC", "IEF612I"},
                               {"//TOOLONGNAME DD DUMMY", "IEF662I"}}) {
    auto job = scan({"//J JOB", "//S EXEC PGM=X", card});
    EXPECT_TRUE(job.in_error) << card;
    EXPECT_THAT(job.messages, Contains(HasSubstr(message)));
  }
}

TEST(Jcl, DiskOperandsOnASpoolFileGetAWarning) {
  auto job = scan({"//J JOB", "//S EXEC PGM=X", "//A DD SYSOUT=*,DSN=A.B,LRECL=80", "//B DD *,LRECL=90"});
  EXPECT_FALSE(job.in_error);
  EXPECT_THAT(job.messages, testing::ElementsAre(HasSubstr("3    HWS101W DSN"), HasSubstr("4    HWS101W LRECL")));
}

TEST(Jcl, AnEndlessStatementIsRefused) {
  std::vector<std::string> cards(100, "//  A=1,B=2,C=3,D=4,E=5,F=6,");
  cards.front() = "//J JOB A,";
  EXPECT_THAT(scan(cards).messages, testing::ElementsAre(HasSubstr("AT MOST 2000 CHARACTERS")));
}

TEST(Jcl, ScrambledCardsGiveStepsOrAMessage) {
  const std::vector<std::string> pieces{"//",   "//S EXEC ", "//D DD ", "PGM=X", "PARM=", "COND=", "DCB=", "SPACE=",
                                        "DSN=", "DISP=",     "VOL=",    "DLM=",  "(",     ")",     ",",    "'",
                                        " ",    "*",         "DATA",    "&",     "4",     "/*"};
  std::mt19937 random(370);
  for (int round = 0; round < 3000; ++round) {
    std::vector<std::string> cards{"//J JOB", "//S EXEC PGM=X"};
    for (int card = 0; card < 4; ++card) {
      cards.push_back(pieces[random() % 3]);
      for (auto count = random() % 8; count > 0; --count) cards.back() += pieces[random() % pieces.size()];
    }
    auto job = scan(cards);
    ASSERT_FALSE(job.in_error ? job.messages.empty() : job.steps.empty()) << round;
  }
}

}  // namespace
}  // namespace os
