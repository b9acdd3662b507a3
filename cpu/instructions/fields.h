// General instructions on fields of several bytes or words.
#pragma once

#include "cpu/instructions/formats.h"

namespace hw::instructions {

void load_multiple(Cpu&, Rs);
void store_multiple(Cpu&, Rs);
void insert_under_mask(Cpu&, Rs);
void store_under_mask(Cpu&, Rs);
void compare_under_mask(Cpu&, Rs);
void compare_and_swap(Cpu&, Rs);
void compare_double_and_swap(Cpu&, Rs);
void move_characters(Cpu&, Ss);
void move_numerics(Cpu&, Ss);
void move_zones(Cpu&, Ss);
void move_inverse(Cpu&, Ss);
void and_characters(Cpu&, Ss);
void or_characters(Cpu&, Ss);
void xor_characters(Cpu&, Ss);
void compare_characters(Cpu&, Ss);
void translate(Cpu&, Ss);
void translate_and_test(Cpu&, Ss);
void move_long(Cpu&, Rr);
void compare_long(Cpu&, Rr);

// Shared with the instructions for control registers.
void load_registers(Cpu&, Rs, Word* registers);
void store_registers(Cpu&, Rs, const Word* registers);

}  // namespace hw::instructions
