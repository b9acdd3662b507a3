// Display and alter.
#include <fmt/core.h>

#include <fstream>

#include "tools/halfword/script.h"
#include "tools/halfword/text.h"

namespace hw {
namespace {

using Words = std::vector<std::string>;

void check_range(const Storage& storage, Word address, std::size_t length) {
  if (!storage.contains(address, length))
    throw std::runtime_error(fmt::format("storage ends at {:06X}", storage.size()));
}

void store(Storage& storage, Word address, std::string_view bytes) {
  check_range(storage, address, bytes.size());
  if (!bytes.empty()) storage.write(address, {reinterpret_cast<const Byte*>(bytes.data()), bytes.size()});
}

// gpr [N=VALUE]
std::string registers(Cpu& cpu, const Words& words) {
  for (std::size_t index = 1; index < words.size(); ++index) {
    const auto equals = words[index].find('=');
    if (equals == std::string::npos) throw std::runtime_error("the form is: gpr [N=VALUE]");
    cpu.gpr[parse_number(words[index].substr(0, equals), 10, 15)] =
        parse_number(words[index].substr(equals + 1), 16, 0xFFFFFFFF);
  }
  std::string text;
  for (unsigned number = 0; number < 16; ++number)
    text += fmt::format("GR{:02}={:08X}{}", number, cpu.gpr[number], number % 4 == 3 ? "\n" : "  ");
  return text;
}

// psw [ia=ADDRESS]
std::string status_word(Cpu& cpu, const Words& words) {
  for (std::size_t index = 1; index < words.size(); ++index) {
    if (!upper_case(words[index]).starts_with("IA="))
      throw std::runtime_error("of the PSW's fields only ia= can be altered");
    cpu.psw.address = parse_number(words[index].substr(3), 16, address_mask);
  }
  const auto bits = cpu.psw.pack();
  return fmt::format("PSW={:08X} {:08X}", bits >> 32, bits & 0xFFFFFFFF);
}

// r ADDRESS[.LENGTH|-LAST|=BYTES]
std::string real_storage(Storage& storage, const Words& words) {
  if (words.size() != 2) throw std::runtime_error("the form is: r ADDRESS[.LENGTH|-LAST|=BYTES]");
  const auto mark = words[1].find_first_of(".-=");
  const Word address = parse_number(words[1].substr(0, mark), 16, storage.size() - 1);
  Word length = std::min<Word>(64, storage.size() - address);
  if (mark != std::string::npos) {
    const auto operand = words[1].substr(mark + 1);
    if (words[1][mark] == '=') {
      if (operand.size() % 2 != 0) throw std::runtime_error("each byte needs two digits");
      std::string bytes;
      for (std::size_t at = 0; at < operand.size(); at += 2)
        bytes += static_cast<char>(parse_number(operand.substr(at, 2), 16, 0xFF));
      store(storage, address, bytes);
      length = bytes.size();
    } else {
      length = parse_number(operand, 16, storage.size()) - (words[1][mark] == '-' ? address - 1 : 0);
    }
  }
  check_range(storage, address, length);
  std::string text;
  for (Word offset = 0; offset < length; ++offset) {
    if (offset % 16 == 0)
      text +=
          fmt::format("{}R:{:08X}:K:{:02X}=", offset == 0 ? "" : "\n", address + offset, storage.key(address + offset));
    text += fmt::format("{}{:02X}", offset % 4 == 0 && offset % 16 != 0 ? " " : "", storage.data()[address + offset]);
  }
  return text;
}

// savecore FILE [FIRST [LAST]]
void save_core(Storage& storage, const Words& words, const std::filesystem::path& path) {
  const auto bound = [&](std::size_t index, Word otherwise) -> Word {
    return index < words.size() && words[index] != "*" ? parse_number(words[index], 16, storage.size() - 1) : otherwise;
  };
  const Word first = bound(2, 0), last = bound(3, storage.size() - 1);
  if (last < first) throw std::runtime_error("the last address is below the first");
  if (std::filesystem::exists(path)) throw std::runtime_error(path.string() + " exists already");
  std::ofstream file(path, std::ios::binary);
  if (!file.write(reinterpret_cast<const char*>(storage.data()) + first, last - first + 1).flush())
    throw std::runtime_error("cannot write " + path.string());
}

}  // namespace

std::string display_or_alter(Cpu& cpu, const Words& words, const std::filesystem::path& folder) {
  const auto verb = upper_case(words[0]);
  if (verb == "PSW") return status_word(cpu, words);
  if (verb == "GPR") return registers(cpu, words);
  if (verb == "R") return real_storage(cpu.storage, words);
  if (words.size() < 2 || words.size() > (verb == "LOADCORE" ? 3U : 4U))
    throw std::runtime_error("the forms are: loadcore FILE [ADDRESS] and savecore FILE [FIRST [LAST]]");
  if (verb == "LOADCORE") {
    store(cpu.storage, words.size() > 2 ? parse_number(words[2], 16, address_mask) : 0, read_file(folder / words[1]));
  } else {
    save_core(cpu.storage, words, folder / words[1]);
  }
  return {};
}

}  // namespace hw
