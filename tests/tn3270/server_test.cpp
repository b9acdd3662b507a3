#include "tn3270/server.h"

#include <gmock/gmock.h>

#include "devices/code_page.h"
#include "tests/disks/scratch.h"
#include "tests/tn3270/loopback.h"

namespace hw {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

// Shows one input field, then answers with OK and the text that was typed.
class EchoTerminal final : public Terminal {
  void client_connected(std::shared_ptr<TerminalClient> client) override {
    client_ = std::move(client);
    client_->send({0xF5, 0xC3, 0x1D, 0x40, 0x13});
  }

  void client_sent(TerminalRecord record) override {
    TerminalRecord screen{0xF5, 0xC3, 0xD6, 0xD2, 0x40};
    constexpr std::size_t aid_cursor_and_field_address = 6;
    for (std::size_t i = aid_cursor_and_field_address; i < record.size(); ++i) screen.push_back(record[i]);
    client_->send(screen);
  }

  void client_disconnected() override { client_.reset(); }

  std::shared_ptr<TerminalClient> client_;
};

TEST(Server, S3270TalksToATerminalAndFreesItForTheNextClient) {
  EchoTerminal terminal;
  NetworkServer server;
  server.add_terminal(0x0C0, terminal);
  const std::string port = std::to_string(server.listen_for_terminals("127.0.0.1", 0));
  const test::Scratch scratch;
  for (const std::string lu : {"", "0C0@"}) {
    scratch.write("script",
                  "Connect(" + lu + "127.0.0.1:" + port + ")\nWait(9,InputField)\nString(HI)\nEnter\nAscii\n");
    EXPECT_THAT(scratch.run("timeout 20 s3270 <script").output, HasSubstr("OK HI"));
  }
}

TEST(Server, AClientBeyondTheTerminalsIsToldSo) {
  EchoTerminal terminal;
  NetworkServer server;
  server.add_terminal(0x0C0, terminal);
  const auto port = server.listen_for_terminals("127.0.0.1", 0);
  const std::string hello(
      "\xFF\xFC\x28\xFF\xFB\x18\xFF\xFA\x18\0IBM-3278-2\xFF\xF0\xFF\xFB\x19\xFF\xFD\x19\xFF\xFB\0\xFF\xFD\0", 34);
  test::LoopbackSocket first;
  first.connect_to(port);
  first.send_all(hello);
  while (first.next_byte() != '\xF5') continue;
  EXPECT_THAT(test::LoopbackSocket().exchange(port, hello), HasSubstr(encode_ebcdic("All terminals are in use.")));
}

TEST(Server, SilentClientsMakeWayForOthers) {
  EchoTerminal terminal;
  NetworkServer server;
  server.add_terminal(0x0C0, terminal);
  const auto port = server.listen_for_terminals("127.0.0.1", 0);
  std::vector<test::LoopbackSocket> silent(257);
  for (auto& client : silent) {
    client.connect_to(port);
    client.next_byte();
  }
  EXPECT_THROW(for (;;) silent.front().next_byte(), std::runtime_error);
  const test::Scratch scratch;
  scratch.write("script",
                "Connect(127.0.0.1:" + std::to_string(port) + ")\nWait(9,InputField)\nString(HI)\nEnter\nAscii\n");
  EXPECT_THAT(scratch.run("timeout 20 s3270 <script").output, HasSubstr("OK HI"));
}

TEST(Server, APortInUseIsNamed) {
  test::LoopbackSocket other;
  const std::uint16_t port = other.occupy();
  EXPECT_THAT([&] { NetworkServer().listen_for_terminals("127.0.0.1", port); },
              ThrowsMessage<ListenError>(HasSubstr(std::to_string(port) + ": Address already in use")));
}

TEST(Server, AConnectionIsOneDeckAndARefusalGoesBack) {
  NetworkServer server;
  const std::uint16_t port = server.listen_for_decks("127.0.0.1", 0, [](const std::string& bytes) {
    if (bytes != "GOOD\n") throw std::runtime_error(bytes);
  });
  EXPECT_EQ(test::LoopbackSocket().exchange(port, "GOOD\n"), "");
  EXPECT_EQ(test::LoopbackSocket().exchange(port, "BAD"), "Deck refused: BAD\n");
  EXPECT_EQ(test::LoopbackSocket().exchange(port, std::string(70 << 20, 'X')),
            "Deck refused: the deck is 64 MiB or more\n");
}

TEST(Server, SilentSendersOfDecksMakeWayForOthers) {
  NetworkServer server;
  const auto port =
      server.listen_for_decks("127.0.0.1", 0, [](const std::string&) { throw std::runtime_error("SEEN"); });
  std::vector<test::LoopbackSocket> silent(256);
  for (auto& client : silent) client.connect_to(port);
  EXPECT_EQ(test::LoopbackSocket().exchange(port, "X"), "Deck refused: SEEN\n");
  EXPECT_EQ(silent.front().next_byte(), 'D');
}

}  // namespace
}  // namespace hw
