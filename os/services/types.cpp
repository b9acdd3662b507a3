#include "os/services/types.h"

#include <algorithm>

namespace os {

std::string record_format_text(std::uint8_t format) {
  constexpr std::string_view kinds[] = {"", "V", "F", "U"};
  return join({kinds[format >> 6], format & recfm::blocked ? "B" : "", format & recfm::spanned ? "S" : "",
               format & recfm::asa ? "A" : "", format & recfm::machine ? "M" : ""});
}

std::optional<std::uint8_t> parse_record_format(std::string_view text) {
  constexpr std::string_view letters = "FVUBSAM";
  constexpr std::uint8_t bits[] = {recfm::fixed,   recfm::variable, recfm::undefined, recfm::blocked,
                                   recfm::spanned, recfm::asa,      recfm::machine};
  std::uint8_t format = 0;
  for (char letter : text) {
    if (letters.find(letter) == letters.npos) return {};
    format |= bits[letters.find(letter)];
  }
  const bool undefined = (format & recfm::kind) == recfm::undefined;
  if (!(format & recfm::kind) || record_format_text(format).size() != text.size() ||
      (format & recfm::control) == recfm::control || (undefined && (format & (recfm::blocked | recfm::spanned))))
    return {};
  return format;
}

Attributes merged(Attributes attributes, Attributes defaults) {
  if (attributes.organization == Organization::Unknown) attributes.organization = defaults.organization;
  if (attributes.format == 0) attributes.format = defaults.format;
  if (attributes.record_length == 0) attributes.record_length = defaults.record_length;
  // A block size suits only the records that it was chosen for.
  if (attributes.block_size == 0 && attributes.format == defaults.format &&
      attributes.record_length == defaults.record_length) {
    attributes.block_size = defaults.block_size;
  }
  return attributes;
}

std::string_view organization_text(Organization organization) {
  using enum Organization;
  return organization == Sequential    ? "PS"
         : organization == Partitioned ? "PO"
         : organization == Direct      ? "DA"
         : organization == Indexed     ? "IS"
                                       : "**";
}

unsigned longest_record(Attributes attributes) {
  constexpr unsigned descriptor = 4;
  if (attributes.is(recfm::undefined)) return attributes.block_size;
  if (!attributes.is(recfm::variable)) return attributes.record_length;
  if (attributes.record_length == any_record_length) return longest_spanned_record;
  return std::max<unsigned>(attributes.record_length, descriptor) - descriptor;
}

Attributes attributes_for_type(std::string_view qualifier) {
  if (is_one_of(qualifier, "CLIST TEXT VSBASIC")) return {{}, recfm::variable | recfm::blocked, 255, 3120};
  if (qualifier == "PLI") return {{}, recfm::variable | recfm::blocked, 104, 500};
  return {{}, recfm::fixed | recfm::blocked, 80, 3120};
}

std::uint32_t unit_type(std::uint16_t model) {
  constexpr std::pair<std::uint16_t, std::uint32_t> types[] = {
      {0x2311, 0x30002001}, {0x2314, 0x30C02008}, {0x3330, 0x30502009}, {0x3340, 0x3050200A},   {0x3350, 0x3050200B},
      {0x3375, 0x3010200C}, {0x3380, 0x3010200E}, {0x3390, 0x3010200F}, {tape_type, 0x32108003}};
  for (const auto& [known, type] : types) {
    if (known == model) return type;
  }
  return 0;
}

}  // namespace os
