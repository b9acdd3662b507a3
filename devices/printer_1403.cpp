#include "devices/printer_1403.h"

namespace hw {
namespace {

constexpr std::size_t print_positions = 132, character_set_size = 240;
constexpr std::uint8_t operation_mask = 0x07, write_then_move = 0x01, move_now = 0x03;
constexpr std::uint8_t block_data_check = 0x73, allow_data_check = 0x7B, gate_load = 0xEB, load_folded = 0xF3,
                       load_character_set = 0xFB;

// The high five bits of a command are 0 to 3 lines, or 16 plus a carriage tape channel from 1 to 12.
std::optional<std::string> carriage_motion(std::uint8_t command) {
  const unsigned code = command >> 3;
  if (code == 0) return "\r";
  if (code <= 3) return std::string(code, '\n');
  if (code == 17) return (command & operation_mask) == move_now ? "\f" : "\n\f";
  if (code > 17 && code <= 28) return "\n";
  return std::nullopt;
}

}  // namespace

std::optional<UnitStatus> Printer1403::perform(std::uint8_t command, Transfer& transfer) {
  // A file can show every character, so the print chain's setup has no effect.
  if (command == block_data_check || command == allow_data_check || command == gate_load) return unit::done;
  if (command == load_character_set || command == load_folded) {
    transfer.receive_up_to(character_set_size);
    return unit::done;
  }
  const std::uint8_t operation = command & operation_mask;
  const std::optional<std::string> motion = carriage_motion(command);
  if (!motion || (operation != write_then_move && operation != move_now)) return unit_check(sense::command_reject);
  const std::string line = operation == move_now ? "" : printable_line(transfer.receive_up_to(print_positions));
  return file_.write(line + *motion) ? unit::done : unit_check(sense::equipment_check);
}

}  // namespace hw
