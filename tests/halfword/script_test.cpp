#include "tools/halfword/script.h"

#include <gmock/gmock.h>

#include "tools/halfword/text.h"

namespace hw {
namespace {

auto fails_with(const std::string& text) {
  return testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr(text));
}

TEST(Text, QuotesGroupAndKeepBackslashes) {
  EXPECT_THAT(split_words(R"(expect "\$A \"B\" #" 5 # why)"), testing::ElementsAre("expect", R"(\$A "B" #)", "5"));
}

TEST(Text, ConvertsUtf8ToCodePage037) {
  EXPECT_EQ(to_ebcdic("A¬"), "\xC1\x5F");
  EXPECT_EQ(to_utf8("\xC1\x5F\x51"), "A¬é");
  EXPECT_THAT([] { to_ebcdic("A€", "line 7"); }, fails_with("line 7, column 2"));
}

TEST(Text, AMessageCarriesNoTerminalEscape) {
  testing::internal::CaptureStderr();
  warn("A\33[2J\xC2\x9B¬\n");
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "halfword: A?[2J?¬?\n");
}

TEST(Config, CannotGrowWithoutBound) {
  std::string doubling = "DEFSYM A X\n", devices;
  for (int count = 0; count < 64; ++count) doubling += "DEFSYM A $(A)$(A)\n", devices += "000-0FF 3270\n";
  EXPECT_THAT([&] { Config::parse(doubling, "a.cnf"); }, fails_with("a.cnf:16: the statement has more than 32768"));
  EXPECT_THAT([&] { Config::parse(devices, "a.cnf"); }, fails_with("a.cnf:33: there are more devices than"));
}

TEST(Config, ExpandsDeviceRanges) {
  const auto config = Config::parse("mainsize 4 # MB\r\n0C0-0C1,0D0.2 3270\n", "a.cnf");
  EXPECT_EQ(config.storage_size, 4 << 20);
  ASSERT_EQ(config.devices.size(), 4);
  EXPECT_EQ(config.devices[3].address, 0x0D1);
  EXPECT_THAT([] { Config::parse("\nARCHMODE ESA/390\n", "a.cnf"); }, fails_with("a.cnf:2:"));
}

TEST(Config, SubstitutesSymbolsAndWarnsOfWhatItIgnores) {
  const auto config = Config::parse(
      "DEFSYM DIR \"my disks\"\nHTTPPORT 8081\nMAINSIZE 64\n0:0150.2 3350 $(DIR)/${NO_SUCH_NAME:=v}.$(CUU)\n", "a.cnf");
  EXPECT_THAT(config.devices.at(1).arguments, testing::ElementsAre("my disks/v.151"));
  EXPECT_EQ(config.storage_size, 16 << 20);
  EXPECT_THAT(config.warnings,
              testing::ElementsAre(testing::StartsWith("a.cnf:2: HTTPPORT"), testing::StartsWith("a.cnf:3:")));
}

TEST(Config, OffsetsTheClockByWholeYears) {
  using namespace std::chrono;
  const sys_days today = 2026y / 12 / 18;
  EXPECT_EQ(today + Config::parse("YROFFSET -28\nTZOFFSET -0130", "a.cnf").clock_offset(today),
            sys_days(1998y / 12 / 18) - 90min);
  EXPECT_EQ(Config::parse("SYSEPOCH 1960", "a.cnf").clock_offset(today), -days(60 * 365 + 14));
}

TEST(Config, AnUnsupportedDeviceIsAnErrorWithItsLine) {
  EXPECT_THAT([] { Machine(Config::parse("\n0500 3088\n", "a.cnf"), {}); }, fails_with("a.cnf:2: device type 3088"));
}

class Scripts : public testing::Test {
 protected:
  Machine machine{Config::parse("009 3215-C /\n00C 3505\n", "a.cnf"), {".", false, {}, false}};
  std::string shown;
  Script script{machine, {".", [this](const std::string& line) { shown += line; }, [] {}}, 0};
};

TEST_F(Scripts, RunAProgramAndAnswerWhatItTypes) {
  script.run(R"script(
    # SIO, TIO until done, LPSW. The CCW writes HI 42.
    r 0=0000000000000200
    r 48=00000300
    r 200=9C0000099D0000094720020482000308
    r 300=09000310000000050002000000000777C8C940F4F2
    on "HI (\d+)" /GOT $1
    restart
    expect "HI 42" 10
    wait stopped 10
    psw
  )script",
             "s");
  EXPECT_THAT(shown, testing::ContainsRegex("PSW=00020000 ..000777"));
  const auto typed = [&] {
    return machine.call([&] { return static_cast<Console3215&>(machine.device(9)).queued_records(); });
  };
  for (int tries = 0; tries < 1000 && typed() == 0; ++tries) machine.log.pause(after(0.01));
  EXPECT_EQ(typed(), 1);
}

TEST_F(Scripts, StopAtABreakpointThenStepAndDisassemble) {
  script.run(R"script(
    r 0=0000000000000200
    r 200=411000074120100147F00200
    b 204
    restart
    expect "Stopped at .* 000204 41201001 +LA    2,1\(0,1\)"
    step
    expect "000204 .* GR02=00000008"
    expect "Stopped at .* 000208"
    start
    expect "Stopped at .* 000204"
    u 200.8
  )script",
             "s");
  EXPECT_EQ(shown.substr(shown.find("000200 4110")),
            "000200 41100007     LA    1,7(0,0)000204 41201001     LA    2,1(0,1)");
}

TEST_F(Scripts, TraceInstructionsAndCommands) {
  script.run(R"script(
    r 0=0000000000000200
    r 48=00000300
    r 200=9C0000099D0000094720020482000308
    r 300=09000310000000020002000000000777C8C9
    t+ 200.4
    t+009
    restart
    expect "000200 9C000009 +SIO"
    expect "009 CCW 000300 09000310 00000002 status 0C00 left 0000 C8C9 HI"
    wait stopped
    psw cc=2 pk=5
  )script",
             "s");
  EXPECT_THAT(shown, testing::HasSubstr("PSW=00520000 20000777"));
}

TEST_F(Scripts, ExpectDoesNotMatchALineTwice) {
  machine.log.add("ONCE");
  EXPECT_THAT([&] { script.run("expect ONCE 0\nexpect ONCE 0\n", "s"); }, fails_with("s, line 2: timed out"));
}

TEST_F(Scripts, APatternNeitherHangsNorOverflowsTheStack) {
  machine.log.add(std::string(100, 'A'));
  machine.log.add("BB");
  script.run(R"(expect "(A*)*C|B" 0)", "s");
  machine.log.add("XYXY");
  script.run(R"(expect "(XY)\1" 0)", "s");
  EXPECT_THAT([&] { script.run("expect (A?){30000} 0", "s"); }, fails_with("is not a regular expression"));
}

TEST_F(Scripts, JobsMayEndInAnyOrderButEachOnce) {
  machine.log.add("$HASP395 B$       ENDED");
  machine.log.add("$HASP395 A        ENDED");
  EXPECT_THAT([&] { script.run("wait job a 0\nwait job B$ 0\nwait job A 0", "s"); }, fails_with("line 3"));
}

TEST_F(Scripts, BadLinesAreRefused) {
  EXPECT_THAT([&] { script.run("frob", "s"); }, fails_with("line 1: unknown command frob"));
  EXPECT_THAT([&] { script.run("ipl 00c", "s"); }, fails_with("IPL from 00C failed"));
  EXPECT_THAT([&] { script.run("r 1FFFFF.2", "s"); }, fails_with("storage ends at 200000"));
}

}  // namespace
}  // namespace hw
