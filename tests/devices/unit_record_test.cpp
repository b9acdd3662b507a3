#include <gmock/gmock.h>

#include "devices/console_3215.h"
#include "devices/display_3270.h"
#include "devices/printer_1403.h"
#include "devices/punch_3525.h"
#include "devices/reader_3505.h"
#include "tests/devices/fake_channel.h"
#include "tests/disks/scratch.h"

namespace hw {
namespace {

using test::Bytes;
using testing::HasSubstr;
using testing::ThrowsMessage;

Deck text_deck(const std::string& text) { return parse_deck(text, DeckFormat::text, "deck"); }

TEST(Deck, ToleratesWhatEditorsAdd) {
  EXPECT_EQ(text_deck("\xEF\xBB\xBFX\tY\r\nZ" + std::string(99, ' ')), text_deck("X       Y\nZ\n"));
  EXPECT_EQ(text_deck("\xC2\xAC")[0][0], 0x5F);
  EXPECT_EQ(text_deck("\xAC")[0][0], 0x5F);
}

TEST(Deck, AByteOrderMarkAloneIsNoCard) {
  for (const auto* mark : {"\xFE\xFF", "\xFF\xFE", "\xEF\xBB\xBF"})
    EXPECT_TRUE(parse_deck(mark, DeckFormat::either, "deck").empty());
}

TEST(Deck, ACurlyQuoteIsRefusedAlikeInEachEncoding) {
  for (const std::string& quote : {std::string("\x92"), std::string("’"), std::string("\xFF\xFE\x19\x20")})
    EXPECT_THAT([&] { text_deck(quote); }, ThrowsMessage<std::runtime_error>(HasSubstr("line 1: the character ’")));
}

TEST(Deck, HasAtMostTwoMillionCards) {
  EXPECT_THAT([] { text_deck(std::string(2'000'001, '\n')); },
              ThrowsMessage<std::runtime_error>(HasSubstr("deck has more than 2000000 lines")));
}

TEST(Deck, RefusesWhatACardCannotHold) {
  EXPECT_THAT([] { text_deck("\n" + std::string(81, 'X')); },
              ThrowsMessage<std::runtime_error>(HasSubstr("deck line 2")));
  EXPECT_THROW(text_deck("\xE2\x82\xAC"), std::runtime_error);
  EXPECT_THROW(parse_deck("short", DeckFormat::ebcdic, "deck"), std::runtime_error);
}

TEST(Reader, EachDeckStartsWithDeviceEndAndEndsWithUnitException) {
  Reader3505 reader;
  test::FakeChannel channel(reader);
  reader.load({text_deck("A")});
  reader.load({text_deck("B")});
  for (const int first_column : {0xC1, 0xC2}) {
    EXPECT_EQ(std::exchange(channel.presented, {}), Bytes{unit::device_end});
    EXPECT_EQ(channel.run(0x02), unit::done);
    EXPECT_EQ(channel.stored.at(0), first_column);
    EXPECT_EQ(channel.run(0x02), unit::done | unit::exception);
  }
  EXPECT_EQ(channel.run(0x02), unit::check);
  EXPECT_EQ(channel.sense(), Bytes{0x40});
}

TEST(Console, InputRaisesAttentionUnlessAReadIsWaiting) {
  Console3215 console([](const Bytes&, bool) {});
  test::FakeChannel channel(console);
  EXPECT_EQ(channel.run(0x0A), std::nullopt);
  console.type({0xC1});
  console.type({0xC2});
  EXPECT_THAT(channel.presented, testing::IsEmpty());
  EXPECT_GT(channel.resumed, 0);
  EXPECT_EQ(channel.run(0x0A), unit::done);
  EXPECT_EQ(channel.stored, Bytes{0xC1});
  console.end_chain();
  EXPECT_EQ(channel.presented, Bytes{unit::attention});
}

TEST(Console, InputTakenByAChainUnderWayRaisesNoAttention) {
  Console3215 console([](const Bytes&, bool) {});
  test::FakeChannel channel(console);
  console.begin_chain();
  console.type({0xC1});
  EXPECT_EQ(channel.run(0x0A), unit::done);
  console.end_chain();
  EXPECT_THAT(channel.presented, testing::IsEmpty());
}

TEST(Printer, SpacesAndSkipsAfterTheLine) {
  const test::Scratch scratch;
  Printer1403 printer{OutputFile(scratch / "out")};
  test::FakeChannel channel(printer);
  channel.run(0x11, {0xC1, 0x40});
  channel.run(0x8B);
  channel.run(0x09, {0x5F});
  EXPECT_EQ(scratch.read("out"), "A\n\n\f\xC2\xAC\n");
}

TEST(Printer, SkipsFollowTheCarriageTapeAndSpacingSensesChannel12) {
  const test::Scratch scratch;
  Printer1403 printer(OutputFile(scratch / "out", {false, true}), {.tape = {1, 0, 2, 12, 0}, .signals_overflow = true});
  test::FakeChannel channel(printer);
  channel.run(0x91, {0xC1});
  EXPECT_EQ(channel.run(0x09, {0xC2}), unit::done | unit::exception);
  channel.run(0x93);
  EXPECT_EQ(scratch.read("out"), "A\r\n\r\nB\r\n\f\r\n\r\n");
}

TEST(Printer, AFormsControlBufferReplacesTheTape) {
  const test::Scratch scratch;
  Printer1403 printer(OutputFile(scratch / "out"), {.loadable = true});
  test::FakeChannel channel(printer);
  EXPECT_EQ(channel.run(0x63, {1, 0, 0, 5, 0x10}), unit::done);
  channel.run(0xAB);
  EXPECT_EQ(scratch.read("out"), "\n\n\n");
}

TEST(Deck, TellsTextFromBinaryCards) {
  const std::string ebcdic = "\xC1" + std::string(79, '\x40'), object = "\x02\xC5\xE2\xC4\x0A" + std::string(75, '\0');
  EXPECT_EQ(parse_deck(ebcdic, DeckFormat::either, "deck"), parse_deck("A", DeckFormat::either, "deck"));
  EXPECT_EQ(parse_deck(object, DeckFormat::either, "deck").at(0)[4], 0x0A);
}

TEST(Punch, PadsBinaryCardsWithBlanks) {
  const test::Scratch scratch;
  Punch3525 punch(OutputFile(scratch / "out"), DeckFormat::ebcdic);
  test::FakeChannel(punch).run(0x41, {0x02});
  EXPECT_EQ(scratch.read("out"), "\x02" + std::string(79, '\x40'));
}

struct RecordingClient final : TerminalClient {
  void send(TerminalRecord record) override { last = std::move(record); }
  TerminalRecord last;
};

TEST(Display, ChainedCommandsStartWhereTheLastWriteEnded) {
  Display3270 display;
  test::FakeChannel channel(display);
  const auto client = std::make_shared<RecordingClient>();
  display.client_connected(client);
  display.begin_chain();
  channel.run(0x01, {0xC3, 0x11, 0x40, 0xC1, 0xC1});
  channel.run(0x01, {0xC3, 0xC2});
  EXPECT_EQ(client->last, (Bytes{0xF1, 0xC3, 0x11, 0x40, 0x42, 0xC2}));
  channel.run(0x02);
  display.client_sent({0x60, 0x40, 0x40, 0x1D, 0x60, 0xC1, 0xC2, 0xC3});
  channel.run(0x02);
  EXPECT_EQ(channel.stored, (Bytes{0x60, 0x40, 0x40, 0xC3}));
}

TEST(Display, FollowsAClientFromConnectToDisconnect) {
  Display3270 display;
  test::FakeChannel channel(display);
  EXPECT_EQ(channel.run(0x05, {0xC3}), unit::check);
  const auto client = std::make_shared<RecordingClient>();
  display.client_connected(client);
  channel.run(0x05, {0xC3});
  EXPECT_EQ(client->last, (Bytes{0xF5, 0xC3}));
  display.client_sent({0x7D, 0x40, 0x40});
  channel.run(0x06);
  EXPECT_EQ(channel.stored, (Bytes{0x7D, 0x40, 0x40}));
  EXPECT_EQ(channel.run(0x02), std::nullopt);
  EXPECT_EQ(client->last, Bytes{0xF2});
  display.client_disconnected();
  EXPECT_EQ(channel.resumed, 1);
  EXPECT_EQ(channel.run(0x02), unit::check);
  EXPECT_EQ(channel.presented, (Bytes{unit::device_end, unit::attention, unit::attention | unit::check}));
}

}  // namespace
}  // namespace hw
