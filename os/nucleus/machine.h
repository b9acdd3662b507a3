// What entry.s offers. The nucleus runs disabled with DAT off: interruptions arrive only inside resume().
#pragma once

#include <cstddef>
#include <cstdint>

#include "cpu/arch/ccw.h"

namespace os {

namespace psw {
constexpr std::uint32_t condition_code = 0x3000, program_mask = 0x0F00;
constexpr std::uint32_t recording = 0x40000000, dat = 0x04000000, io = 0x02000000, external = 0x01000000,
                        key8 = 0x00800000, ec = 0x00080000, wait = 0x00020000, problem = 0x00010000;
}  // namespace psw

inline constexpr std::uint32_t address_mask = 0xFFFFFF;

enum class IoCondition : std::uint32_t { Available, CswStored, Busy, NotOperational };
enum class Interruption : std::uint32_t { External, SupervisorCall, Program, Io };

// An interrupted program, and what its interruption stored.
struct ProcessorState {
  std::uint32_t gpr[16];
  std::uint32_t psw_controls, psw_address;
  std::uint16_t length_code, code;
  std::uint32_t translation_address;
  hw::Csw csw;
  std::uint32_t fpr[4][2];
};
static_assert(offsetof(ProcessorState, csw) == 80 && offsetof(ProcessorState, fpr) == 88);

inline std::uint32_t address_of(const void* pointer) {
  return static_cast<std::uint32_t>(reinterpret_cast<std::uintptr_t>(pointer));
}

extern "C" {
// Runs the state until the next interruption.
Interruption resume(ProcessorState* state);
void switch_stack(void** save, void* next);
IoCondition start_io(unsigned device, const hw::Ccw* first, hw::Csw* csw);
IoCondition test_io(unsigned device, hw::Csw* csw);
void set_storage_key(void* block, unsigned key);
unsigned storage_key(const void* block);
// Only an SVC, for a state that is to be interrupted at once.
void call_nucleus();
void set_segment_table(std::uint32_t designation);
void purge_tlb();
std::uint64_t store_clock();
void set_cpu_timer(std::uint64_t value);
[[noreturn]] void load_psw(std::uint32_t controls, std::uint32_t address);
}

}  // namespace os
