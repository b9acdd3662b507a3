#include "cpu/instructions/control.h"

#include "cpu/instructions/fields.h"
#include "cpu/translation.h"

namespace hw::instructions {
namespace {

constexpr Word ssm_suppression = 0x40000000;  // Control register 0.

Byte& storage_key(Cpu& cpu, Word address) {
  require(cpu.storage.contains(address & address_mask), ProgramCheck::addressing);
  return cpu.storage.key(address & address_mask);
}

Doubleword fetch_aligned(Cpu& cpu, S op) {
  require_aligned(op.address, 8);
  return cpu.fetch<Doubleword>(op.address);
}

void store_aligned(Cpu& cpu, S op, Doubleword value) {
  require_aligned(op.address, 8);
  cpu.store<Doubleword>(op.address, value);
}

Resync change_system_mask(Cpu& cpu, Byte mask) {
  cpu.psw.system_mask = mask;
  require(cpu.psw.valid(), ProgramCheck::specification);
  return {};
}

Resync purge_tlb(Cpu& cpu) {
  cpu.purge_tlb();
  return {};
}

Resync set_code(Cpu& cpu, Word cc) {
  cpu.psw.cc = cc;
  return {};
}

}  // namespace

Resync supervisor_call(Cpu& cpu, Rr op) {
  cpu.supervisor_call(op.r1 << 4 | op.r2);
  return {};
}

void monitor_call(Cpu& cpu, Si op) {
  require(op.immediate < 16, ProgramCheck::specification);
  if ((cpu.cr[8] & 0x8000 >> op.immediate) == 0) return;
  cpu.storage.set_low(&LowStorage::monitor_class, op.immediate);
  cpu.storage.set_low(&LowStorage::monitor_code, op.address);
  recognize(ProgramCheck::monitor_event);
}

Resync load_psw(Cpu& cpu, S op) {
  cpu.psw = Psw::unpack(fetch_aligned(cpu, op));
  return {};
}

Resync set_system_mask(Cpu& cpu, S op) {
  require((cpu.cr[0] & ssm_suppression) == 0, ProgramCheck::special_operation);
  return change_system_mask(cpu, cpu.fetch<Byte>(op.address));
}

Resync store_then_and_system_mask(Cpu& cpu, Si op) {
  cpu.store<Byte>(op.address, cpu.psw.system_mask);
  return change_system_mask(cpu, cpu.psw.system_mask & op.immediate);
}

Resync store_then_or_system_mask(Cpu& cpu, Si op) {
  cpu.store<Byte>(op.address, cpu.psw.system_mask);
  return change_system_mask(cpu, cpu.psw.system_mask | op.immediate);
}

Resync set_psw_key(Cpu& cpu, S op) {
  cpu.psw.key = op.address >> 4 & 15;
  return {};
}

void insert_psw_key(Cpu& cpu, S) { cpu.gpr[2] = (cpu.gpr[2] & ~0xFFU) | cpu.psw.key << 4; }

Resync set_storage_key(Cpu& cpu, Rr op) {
  require_aligned(cpu.gpr[op.r2], 16);
  storage_key(cpu, cpu.gpr[op.r2]) = cpu.gpr[op.r1] & 0xFE;
  return purge_tlb(cpu);
}

void insert_storage_key(Cpu& cpu, Rr op) {
  require_aligned(cpu.gpr[op.r2], 16);
  const Byte key = storage_key(cpu, cpu.gpr[op.r2]) & (cpu.psw.extended ? 0xFE : 0xF8);
  cpu.gpr[op.r1] = (cpu.gpr[op.r1] & ~0xFFU) | key;
}

Resync reset_reference_bit(Cpu& cpu, S op) {
  Byte& key = storage_key(cpu, op.address);
  cpu.psw.cc = key >> 1 & 3;
  key &= ~Storage::referenced;
  return purge_tlb(cpu);
}

Resync load_control(Cpu& cpu, Rs op) {
  require_aligned(op.address, 4);
  auto loaded = cpu.cr;  // The operand is translated by the old values throughout.
  load_registers(cpu, op, loaded.data());
  if (loaded[0] != cpu.cr[0] || loaded[1] != cpu.cr[1]) cpu.purge_tlb();
  cpu.cr = loaded;
  return {};
}

void store_control(Cpu& cpu, Rs op) {
  require_aligned(op.address, 4);
  store_registers(cpu, op, cpu.cr.data());
}

void load_real_address(Cpu& cpu, Rx op) {
  const Translation translation = translate_address(cpu.storage, cpu.cr[0], cpu.cr[1], op.address);
  cpu.gpr[op.r1] = translation.address;
  cpu.psw.cc = translation.outcome == Translation::page_length ? Translation::segment_length : translation.outcome;
}

Resync purge_translations(Cpu& cpu, S) { return purge_tlb(cpu); }

void store_cpu_id(Cpu& cpu, S op) { store_aligned(cpu, op, cpu.id); }

void store_clock(Cpu& cpu, S op) {
  cpu.store<Doubleword>(op.address, cpu.clocks.read_time_of_day());
  cpu.psw.cc = 0;
}

Resync set_clock(Cpu& cpu, S op) {
  cpu.clocks.set_time_of_day(fetch_aligned(cpu, op));
  return set_code(cpu, 0);
}

Resync set_clock_comparator(Cpu& cpu, S op) {
  cpu.clocks.comparator = fetch_aligned(cpu, op);
  return {};
}

void store_clock_comparator(Cpu& cpu, S op) { store_aligned(cpu, op, cpu.clocks.comparator); }

Resync set_cpu_timer(Cpu& cpu, S op) {
  cpu.clocks.update(cpu.storage, true);
  cpu.clocks.cpu_timer = static_cast<std::int64_t>(fetch_aligned(cpu, op));
  return {};
}

Resync store_cpu_timer(Cpu& cpu, S op) {
  cpu.clocks.update(cpu.storage, true);
  store_aligned(cpu, op, cpu.clocks.cpu_timer);
  return {};
}

// Bit 15 selects SIOF and HDV, which a channel may execute as SIO and HIO; these channels do.
Resync start_io(Cpu& cpu, S op) { return set_code(cpu, cpu.io.start_io(op.address)); }

Resync halt_io(Cpu& cpu, S op) { return set_code(cpu, cpu.io.halt_io(op.address)); }

Resync test_or_clear_io(Cpu& cpu, S op) {
  return set_code(cpu, op.immediate & 1 ? cpu.io.clear_io(op.address) : cpu.io.test_io(op.address));
}

Resync test_channel(Cpu& cpu, S op) { return set_code(cpu, cpu.io.test_channel(op.address >> 8)); }

Resync store_channel_id(Cpu& cpu, S op) { return set_code(cpu, cpu.io.store_channel_id(op.address >> 8)); }

}  // namespace hw::instructions
