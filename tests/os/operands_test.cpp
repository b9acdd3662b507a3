#include "os/tso/operands.h"

#include <gmock/gmock.h>

#include "tests/os/transcript.h"

namespace os::tso {
namespace {

using enum Operand::Kind;
using testing::ElementsAre;

constexpr Operand syntax[] = {{List, "NAME"},   {Value, "SPACE"},     {Flag, "SHR", {}, 1},
                              {Flag, "SYSOUT"}, {Flag, "OLD", {}, 1}, {Unsupported, "USING"}};

std::string error_of(std::string_view text) {
  Transcript terminal;
  return parse_operands(syntax, text, terminal).error().text;
}

TEST(Operands, KeywordsAbbreviateAndTheLastOfAGroupCounts) {
  Transcript terminal;
  auto operands = parse_operands(syntax, "(a,'b(c)') sp(1 2),sh o", terminal);
  ASSERT_TRUE(operands);
  EXPECT_THAT(operands->list("NAME"), ElementsAre("A", "'B(C)'"));
  EXPECT_THAT(operands->list("SPACE"), ElementsAre("1", "2"));
  EXPECT_TRUE(operands->has("OLD") && !operands->has("SHR"));
}

TEST(Operands, AMissingPositionalIsAskedFor) {
  Transcript terminal;
  terminal.answer = "x";
  EXPECT_EQ(parse_operands(syntax, "", terminal)->one("NAME"), "X");
  EXPECT_EQ(error_of(""), "IKJ56701I MISSING NAME");
}

TEST(Operands, NoKeywordIsIgnored) {
  EXPECT_EQ(error_of("A XYZ"), "IKJ56712I INVALID KEYWORD, XYZ");
  EXPECT_EQ(error_of("A S"), "IKJ56704I S AMBIGUOUS");
  EXPECT_EQ(error_of("A USING(B)"), "HWS202E USING IS NOT SUPPORTED");
}

TEST(Operands, OnlyAnUnquotedNameGetsThePrefix) {
  EXPECT_EQ(parse_data_set_name("A.B(C)", "ANNE")->name, "ANNE.A.B");
  EXPECT_EQ(parse_data_set_name("'A.B(C)'", "ANNE")->member, "C");
  EXPECT_EQ(parse_data_set_name("'A.B'", "ANNE")->name, "A.B");
  EXPECT_FALSE(parse_data_set_name("A..B", "ANNE"));
}

}  // namespace
}  // namespace os::tso
