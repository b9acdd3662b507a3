// An assembly in storage.
#pragma once

#include <gmock/gmock.h>

#include "cpu/arch/ebcdic.h"
#include "devices/code_page.h"
#include "os/asm/assembler.h"
#include "os/asm/symbol_records.h"

namespace os::assembler {

inline std::string hex(std::string_view bytes) {
  std::string text;
  for (const std::uint8_t byte : bytes) text += hexadecimal(byte, 2);
  return text;
}

// A semicolon ends a card.
struct Assembled final : Host {
  explicit Assembled(const std::string& source, std::string_view parm = {})
      : Assembled(words(source + "; END", ";"), parm) {}
  Assembled(std::vector<std::string> source, std::string_view parm) : cards(std::move(source)) {
    severity = assemble(*this, Options(parm));
  }

  std::optional<std::string> read() override {
    return next < cards.size() ? std::optional(cards[next++]) : std::nullopt;
  }
  std::optional<std::vector<std::string>> member(std::string_view name) override {
    if (name == "TWICE") return words(" MACRO;&N TWICE &A;&N DC 2AL1(&A); MEND", ";");
    if (name == "FIELDS") return words("ONE EQU 1", ";");
    if (name == "SELF") return words(" COPY SELF", ";");
    return {};
  }
  void print(std::string_view line) override { listing.append(line) += '\n'; }
  void display(std::string_view) override {}
  void punch(std::string_view card) override {
    EXPECT_EQ(card.size(), 80U);
    deck.emplace_back(card);
    const auto type = hw::CodePage::standard().decode(card.substr(1, 3));
    const auto data = hex(card.substr(16, static_cast<std::uint8_t>(card[11])));
    if (type == "SYM") symbols += sym::data_of(join({"\x40...", card}));
    if (type == "TXT") text += data;
    if (type == "ESD" || type == "RLD") dictionaries.push_back(data);
  }
  std::string ebcdic(std::string_view native) override {
    std::string result;
    for (const char character : native)
      result += static_cast<char>(hw::latin1_to_ebcdic[static_cast<std::uint8_t>(character)]);
    return result;
  }

  std::vector<std::string> cards, dictionaries, deck;
  std::size_t next = 0;
  std::string listing, text, symbols;
  unsigned severity;
};

}  // namespace os::assembler
