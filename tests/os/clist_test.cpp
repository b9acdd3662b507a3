#include <gmock/gmock.h>

#include <random>

#include "os/clist/interpreter.h"
#include "tests/os/transcript.h"

namespace os::clist {
namespace {

using testing::HasSubstr;

// The output, with commands behind > and an error behind !. Every command ends with code 8.
std::string run(std::string_view source, std::string_view arguments = {}) {
  std::vector<Line> lines;
  for (auto& text : words(source, "\n")) lines.push_back({static_cast<unsigned>(lines.size() + 1), text});
  auto statements = compile(lines);
  if (!statements) return "!" + statements.error().text;
  Transcript terminal;
  Interpreter interpreter(terminal, *statements);
  if (auto bound = interpreter.bind(arguments); !bound) return "!" + bound.error().text;
  for (auto command = interpreter.next_command(); !command.at_end(); command = interpreter.next_command()) {
    if (!command) return terminal.text + "!" + command.error().text;
    terminal.write_line(">" + *command);
    interpreter.command_ended(8);
  }
  return terminal.text;
}

TEST(Clist, ProcBindsPositionalsDefaultsAndAbbreviatedKeywords) {
  constexpr auto source = "PROC 1 NAME SIZE(5) QUIET\nWRITE &NAME/&SIZE/&QUIET";
  EXPECT_EQ(run(source, "a"), "A/5/\n");
  EXPECT_EQ(run(source, "A Q S(7)"), "A/7/QUIET\n");
  EXPECT_EQ(run(source), "!MISSING POSITIONAL PARAMETER NAME");
  EXPECT_EQ(run(source, "A LOUD"), "!INVALID KEYWORD, LOUD");
}

TEST(Clist, ArithmeticHasTheUsualPrecedence) {
  EXPECT_EQ(run("SET &A = 2+3*4**2-(9//5)/2\nWRITE &A &EVAL(-7/2) 1+1"), "48 -3 1+1\n");
}

TEST(Clist, StrHidesOperators) { EXPECT_EQ(run("SET A = &STR(1+1/*)\nSET B = &A\nWRITE &B &LENGTH(&B)"), "1+1/* 5\n"); }

TEST(Clist, APeriodEndsAName) { EXPECT_EQ(run("SET A = X\nLISTDS &SYSUID..&A.Y /* WHY */"), ">LISTDS ANNE.XY\n"); }

TEST(Clist, NumbersCompareByValueAndAndBindsTighterThanOr) {
  for (auto* condition :
       {"10 > 9", "007 EQ 7", "B GT AB", "1 ¬= 2", "1^=2", "1=1 OR 1=2 AND 1=3", "(1=2 | 2=2) && 3 NG 3", "&NULL = "}) {
    EXPECT_EQ(run(join({"IF ", condition, " THEN WRITE Y\nELSE WRITE N"})), "Y\n") << condition;
  }
}

TEST(Clist, LoopsAndGroupsNest) {
  EXPECT_EQ(run("SET I = 1\nDO WHILE &I < 4\nIF &I = 2 THEN DO\nX\nWRITE &LASTCC\nEND\nELSE IF &I = 1 THEN WRITE "
                "ONE\nELSE WRITE MORE\nSET I = &I + 1\nEND"),
            "ONE\n>X\n8\nMORE\n");
}

TEST(Clist, ErrorsNameTheirCause) {
  EXPECT_THAT(run("WRITE\nDO WHILE 1 = 1"), HasSubstr("LINE 2: DO HAS NO END"));
  EXPECT_THAT(run("SET A = 1/0"), HasSubstr("DIVISION BY ZERO"));
  EXPECT_THAT(run("SET A = 2147483647+1"), HasSubstr("OVERFLOW"));
  EXPECT_THAT(run("OPENFILE X"), HasSubstr("NOT SUPPORTED"));
  EXPECT_THAT(run("SET A = X\nDO WHILE 1 = 1\nSET A = &A&A\nEND"), HasSubstr("32767"));
}

// The sanitizers judge these runs too.
TEST(Clist, ScrambledStatementsEndInWholeLinesOrAnError) {
  const std::vector<std::string> pieces{"IF ", " THEN ", "SET A = ", "WRITE ", "&STR(", "&SUBSTR(", "&EVAL(",
                                        "&A",  "&",      "(",        ")",      "1",     ":",        ",",
                                        "=",   "*",      "/",        "-",      "\n",    "PROC ",    "EXIT CODE("};
  std::mt19937 random(370);
  for (int round = 0; round < 5000; ++round) {
    std::string source;
    for (auto count = random() % 12; count > 0; --count) source += pieces[random() % pieces.size()];
    const auto output = run(source);
    ASSERT_TRUE(output.empty() || output.ends_with('\n') || output.find('!') != output.npos) << source;
  }
}

}  // namespace
}  // namespace os::clist
