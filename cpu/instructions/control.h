// Control, clock and I/O instructions. The instruction table says which are privileged.
#pragma once

#include "cpu/instructions/formats.h"

namespace hw::instructions {

Resync supervisor_call(Cpu&, Rr);
void monitor_call(Cpu&, Si);
Resync load_psw(Cpu&, S);
Resync set_system_mask(Cpu&, S);
Resync store_then_and_system_mask(Cpu&, Si);
Resync store_then_or_system_mask(Cpu&, Si);
Resync set_psw_key(Cpu&, S);
void insert_psw_key(Cpu&, S);
Resync set_storage_key(Cpu&, Rr);
void insert_storage_key(Cpu&, Rr);
Resync reset_reference_bit(Cpu&, S);
Resync load_control(Cpu&, Rs);
void store_control(Cpu&, Rs);
void load_real_address(Cpu&, Rx);
Resync purge_translations(Cpu&, S);
void store_cpu_id(Cpu&, S);
void store_clock(Cpu&, S);
Resync set_clock(Cpu&, S);
Resync set_clock_comparator(Cpu&, S);
void store_clock_comparator(Cpu&, S);
Resync set_cpu_timer(Cpu&, S);
Resync store_cpu_timer(Cpu&, S);
Resync start_io(Cpu&, S);
Resync halt_io(Cpu&, S);
Resync test_or_clear_io(Cpu&, S);
Resync test_channel(Cpu&, S);
Resync store_channel_id(Cpu&, S);

}  // namespace hw::instructions
