// Every instruction, listed once. Its format is the parameter type of its function.
#include "cpu/dispatch.h"
#include "cpu/instructions/branching.h"
#include "cpu/instructions/control.h"
#include "cpu/instructions/decimal.h"
#include "cpu/instructions/fields.h"
#include "cpu/instructions/fixed_point.h"

namespace hw {
namespace {

using namespace instructions;

template <auto function, State state = State::any>
constexpr Instruction general(Halfword opcode, std::string_view mnemonic) {
  return {opcode, mnemonic, Handlers<function, state>::threaded, Handlers<function, state>::detached};
}

template <auto function>
constexpr Instruction privileged(Halfword opcode, std::string_view mnemonic) {
  return general<function, State::supervisor>(opcode, mnemonic);
}

int execute(Cpu& cpu, Decoded* entry, int budget) {
  cpu.current = entry;
  return execute_target(cpu, *entry, budget);
}

void unassigned(Cpu&, Rr) { recognize(ProgramCheck::operation); }

constexpr Instruction table[] = {
    general<unassigned>(0x00, ""),
    general<set_program_mask>(0x04, "SPM"),
    general<to_register<and_link>>(0x05, "BALR"),
    general<to_register<on_count>>(0x06, "BCTR"),
    general<to_register<on_condition>>(0x07, "BCR"),
    privileged<set_storage_key>(0x08, "SSK"),
    privileged<insert_storage_key>(0x09, "ISK"),
    general<supervisor_call>(0x0A, "SVC"),
    general<to_register<and_save>>(0x0D, "BASR"),
    general<move_long>(0x0E, "MVCL"),
    general<compare_long>(0x0F, "CLCL"),
    general<with_register<load_positive>>(0x10, "LPR"),
    general<with_register<load_negative>>(0x11, "LNR"),
    general<with_register<load_and_test>>(0x12, "LTR"),
    general<with_register<load_complement>>(0x13, "LCR"),
    general<with_register<bitwise<And>>>(0x14, "NR"),
    general<with_register<compare_logical>>(0x15, "CLR"),
    general<with_register<bitwise<Or>>>(0x16, "OR"),
    general<with_register<bitwise<Xor>>>(0x17, "XR"),
    general<with_register<load>>(0x18, "LR"),
    general<with_register<compare>>(0x19, "CR"),
    general<with_register<add>>(0x1A, "AR"),
    general<with_register<subtract>>(0x1B, "SR"),
    general<with_register<multiply>>(0x1C, "MR"),
    general<with_register<divide>>(0x1D, "DR"),
    general<with_register<add_logical>>(0x1E, "ALR"),
    general<with_register<subtract_logical>>(0x1F, "SLR"),
    general<store<Halfword>>(0x40, "STH"),
    general<load_address>(0x41, "LA"),
    general<store<Byte>>(0x42, "STC"),
    general<insert_character>(0x43, "IC"),
    Instruction{0x44, "EX", execute, execute_target},
    general<to_address<and_link>>(0x45, "BAL"),
    general<to_address<on_count>>(0x46, "BCT"),
    general<to_address<on_condition>>(0x47, "BC"),
    general<with_halfword<load>>(0x48, "LH"),
    general<with_halfword<compare>>(0x49, "CH"),
    general<with_halfword<add>>(0x4A, "AH"),
    general<with_halfword<subtract>>(0x4B, "SH"),
    general<with_halfword<multiply_single>>(0x4C, "MH"),
    general<to_address<and_save>>(0x4D, "BAS"),
    general<convert_to_decimal>(0x4E, "CVD"),
    general<convert_to_binary>(0x4F, "CVB"),
    general<store<Word>>(0x50, "ST"),
    general<with_word<bitwise<And>>>(0x54, "N"),
    general<with_word<compare_logical>>(0x55, "CL"),
    general<with_word<bitwise<Or>>>(0x56, "O"),
    general<with_word<bitwise<Xor>>>(0x57, "X"),
    general<with_word<load>>(0x58, "L"),
    general<with_word<compare>>(0x59, "C"),
    general<with_word<add>>(0x5A, "A"),
    general<with_word<subtract>>(0x5B, "S"),
    general<pair_with_word<multiply>>(0x5C, "M"),
    general<pair_with_word<divide>>(0x5D, "D"),
    general<with_word<add_logical>>(0x5E, "AL"),
    general<with_word<subtract_logical>>(0x5F, "SL"),
    privileged<set_system_mask>(0x80, "SSM"),
    privileged<load_psw>(0x82, "LPSW"),
    general<on_index_high>(0x86, "BXH"),
    general<on_index_low_or_equal>(0x87, "BXLE"),
    general<shift_right_logical>(0x88, "SRL"),
    general<shift_left_logical>(0x89, "SLL"),
    general<shift_right>(0x8A, "SRA"),
    general<shift_left>(0x8B, "SLA"),
    general<shift_right_double_logical>(0x8C, "SRDL"),
    general<shift_left_double_logical>(0x8D, "SLDL"),
    general<shift_right_double>(0x8E, "SRDA"),
    general<shift_left_double>(0x8F, "SLDA"),
    general<store_multiple>(0x90, "STM"),
    general<test_under_mask>(0x91, "TM"),
    general<move_immediate>(0x92, "MVI"),
    general<test_and_set>(0x93, "TS"),
    general<bitwise_immediate<And>>(0x94, "NI"),
    general<compare_immediate>(0x95, "CLI"),
    general<bitwise_immediate<Or>>(0x96, "OI"),
    general<bitwise_immediate<Xor>>(0x97, "XI"),
    general<load_multiple>(0x98, "LM"),
    privileged<start_io>(0x9C, "SIO"),
    privileged<test_or_clear_io>(0x9D, "TIO"),
    privileged<halt_io>(0x9E, "HIO"),
    privileged<test_channel>(0x9F, "TCH"),
    privileged<store_then_and_system_mask>(0xAC, "STNSM"),
    privileged<store_then_or_system_mask>(0xAD, "STOSM"),
    general<monitor_call>(0xAF, "MC"),
    privileged<load_real_address>(0xB1, "LRA"),
    privileged<store_cpu_id>(0xB202, "STIDP"),
    privileged<store_channel_id>(0xB203, "STIDC"),
    privileged<set_clock>(0xB204, "SCK"),
    general<store_clock>(0xB205, "STCK"),
    privileged<set_clock_comparator>(0xB206, "SCKC"),
    privileged<store_clock_comparator>(0xB207, "STCKC"),
    privileged<set_cpu_timer>(0xB208, "SPT"),
    privileged<store_cpu_timer>(0xB209, "STPT"),
    privileged<set_psw_key>(0xB20A, "SPKA"),
    privileged<insert_psw_key>(0xB20B, "IPK"),
    privileged<purge_translations>(0xB20D, "PTLB"),
    privileged<reset_reference_bit>(0xB213, "RRB"),
    privileged<store_control>(0xB6, "STCTL"),
    privileged<load_control>(0xB7, "LCTL"),
    general<compare_and_swap>(0xBA, "CS"),
    general<compare_double_and_swap>(0xBB, "CDS"),
    general<compare_under_mask>(0xBD, "CLM"),
    general<store_under_mask>(0xBE, "STCM"),
    general<insert_under_mask>(0xBF, "ICM"),
    general<move_numerics>(0xD1, "MVN"),
    general<move_characters>(0xD2, "MVC"),
    general<move_zones>(0xD3, "MVZ"),
    general<and_characters>(0xD4, "NC"),
    general<compare_characters>(0xD5, "CLC"),
    general<or_characters>(0xD6, "OC"),
    general<xor_characters>(0xD7, "XC"),
    general<translate>(0xDC, "TR"),
    general<translate_and_test>(0xDD, "TRT"),
    general<edit>(0xDE, "ED"),
    general<edit_and_mark>(0xDF, "EDMK"),
    general<move_inverse>(0xE8, "MVCIN"),
    general<shift_and_round>(0xF0, "SRP"),
    general<move_with_offset>(0xF1, "MVO"),
    general<pack>(0xF2, "PACK"),
    general<unpack>(0xF3, "UNPK"),
    general<zero_and_add>(0xF8, "ZAP"),
    general<compare_decimal>(0xF9, "CP"),
    general<add_decimal>(0xFA, "AP"),
    general<subtract_decimal>(0xFB, "SP"),
    general<multiply_decimal>(0xFC, "MP"),
    general<divide_decimal>(0xFD, "DP"),
};

constexpr Byte extended_opcode = 0xB2;

// Positions in the table: the one-byte codes, then the second bytes after B2.
constexpr auto positions = [] {
  std::array<Byte, 512> result{};
  for (std::size_t i = 0; i < std::size(table); ++i) {
    const Halfword opcode = table[i].opcode;
    result[opcode >> 8 == extended_opcode ? 256 + (opcode & 0xFF) : opcode] = i;
  }
  return result;
}();

}  // namespace

const Instruction& find_instruction(Byte first, Byte second) {
  return table[positions[first == extended_opcode ? 256 + second : first]];
}

}  // namespace hw
