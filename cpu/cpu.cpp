// The run loop and interruptions.
#include "cpu/cpu.h"

#include <algorithm>
#include <utility>

namespace hw {
namespace {

// Instructions between looks at the clocks and the inbox. It also bounds the stack in a build without tail calls.
constexpr EventQueue::Ticks longest_run = 4000;
// A program exception unwinds past the count of instructions, so the run is charged this many.
constexpr int interrupted_run = 20;

// External subclass masks in control register 0.
constexpr Word comparator_subclass = 0x800;
constexpr Word cpu_timer_subclass = 0x400;
constexpr Word interval_subclass = 0x80;
constexpr Word key_subclass = 0x40;

bool nullifies(ProgramCheck check) {
  return check == ProgramCheck::segment_translation || check == ProgramCheck::page_translation;
}

}  // namespace

Cpu::Cpu(Storage& storage, EventQueue& events, IoSystem& io) : storage(storage), io(io), events_(events) { reset(); }

void Cpu::reset() {
  stopped = true;
  psw = {};
  cr = {};
  cr[0] = 0xE0;
  cr[2] = 0xFFFFFFFF;
  cr[14] = 0xC2000000;
  cr[15] = 512;
  interrupt_key_ = false;
  clocks.reset();
  purge_tlb();
}

void Cpu::restart() {
  storage.set_low(&LowStorage::restart_old, psw.pack());
  psw = Psw::unpack(storage.low().restart_new);
  stopped = false;
}

void Cpu::finish_ipl(Halfword device) {
  psw = Psw::unpack(storage.low().restart_new);
  if (psw.extended) {
    storage.set_low(&LowStorage::io_code, {0, 0, device});
  } else {
    storage.write(2, Be16(device).bytes);
  }
  stopped = false;
}

void Cpu::run() {
  clocks.update(storage, !stopped);
  if (stopped) return events_.idle(std::chrono::seconds(1));
  if (in_disabled_wait()) return wait();
  take_pending_interruption();
  if (in_disabled_wait()) return;  // The caller learns of it before the processor sleeps.
  if (!psw.valid()) {
    program_interruption(ProgramCheck::specification, 0);
    return events_.advance(1);
  }
  if (psw.wait) return wait();
  const int budget = static_cast<int>(events_.until_next(longest_run));
  events_.advance(budget - execute(budget));
}

int Cpu::execute(int budget) {
  update_context();
  current = nullptr;
  try {
    Decoded* entry = enter(psw.address);
    return entry->handler(*this, entry, budget);
  } catch (ProgramCheck check) {
    // An instruction that could not be fetched counts as one halfword.
    const Word length = current != nullptr ? current->length : 2;
    const Word address = current != nullptr ? address_of(current) : psw.address;
    psw.address = (address + (nullifies(check) ? 0 : length)) & address_mask;
    program_interruption(check, length);
    return budget - interrupted_run;
  }
}

void Cpu::wait() {
  events_.idle(clocks.time_to_next(enabled_for(comparator_subclass), enabled_for(cpu_timer_subclass),
                                   enabled_for(interval_subclass)));
}

bool Cpu::enabled_for(Word external_subclass) const {
  return psw.external_enabled() && (cr[0] & external_subclass) != 0;
}

Halfword Cpu::take_external_code() {
  Halfword code = 0;
  if (enabled_for(interval_subclass) && std::exchange(clocks.interval_pending, false)) code |= 0x0080;
  if (enabled_for(key_subclass) && std::exchange(interrupt_key_, false)) code |= 0x0040;
  if (code != 0) return code;
  if (enabled_for(comparator_subclass) && clocks.comparator_pending()) return 0x1004;
  if (enabled_for(cpu_timer_subclass) && clocks.cpu_timer_pending()) return 0x1005;
  return 0;
}

// A new PSW may itself be enabled for something pending. The limit only keeps an endless string of such
// interruptions from locking out the operator.
void Cpu::take_pending_interruption() {
  for (int taken = 0; taken < 64 && psw.valid() && !psw.disabled(); ++taken) {
    if (const Halfword code = take_external_code()) {
      swap_psw(&LowStorage::external_old, &LowStorage::external_new, &LowStorage::external_code, code, 0);
    } else if (const auto device = io.take_interruption(psw.enabled_channels(cr[2]))) {
      swap_psw(&LowStorage::io_old, &LowStorage::io_new, &LowStorage::io_code, *device, 0);
    } else {
      return;
    }
  }
}

void Cpu::supervisor_call(Byte number) {
  swap_psw(&LowStorage::svc_old, &LowStorage::svc_new, &LowStorage::svc_code, number, current->length);
}

void Cpu::program_interruption(ProgramCheck check, Word length) {
  swap_psw(&LowStorage::program_old, &LowStorage::program_new, &LowStorage::program_code, static_cast<Halfword>(check),
           length);
}

void Cpu::swap_psw(Be64 LowStorage::*old_psw, Be64 LowStorage::*new_psw, LowStorage::Code LowStorage::*code_field,
                   Halfword code, Word length) {
  if (psw.extended) storage.set_low(code_field, {0, static_cast<Byte>(length), code});
  storage.set_low(old_psw, psw.pack(code, length));
  psw = Psw::unpack(storage.low().*new_psw);
}

}  // namespace hw
