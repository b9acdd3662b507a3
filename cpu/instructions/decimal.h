// Decimal arithmetic, conversion and editing.
#pragma once

#include "cpu/instructions/formats.h"

namespace hw::instructions {

void add_decimal(Cpu&, Ss);
void subtract_decimal(Cpu&, Ss);
void zero_and_add(Cpu&, Ss);
void compare_decimal(Cpu&, Ss);
void multiply_decimal(Cpu&, Ss);
void divide_decimal(Cpu&, Ss);
void shift_and_round(Cpu&, Ss);
void convert_to_binary(Cpu&, Rx);
void convert_to_decimal(Cpu&, Rx);
void pack(Cpu&, Ss);
void unpack(Cpu&, Ss);
void move_with_offset(Cpu&, Ss);
void edit(Cpu&, Ss);
void edit_and_mark(Cpu&, Ss);

}  // namespace hw::instructions
