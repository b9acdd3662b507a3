// Threaded dispatch: each handler ends by jumping to the next, and only a taken branch looks at the budget.
#pragma once

#include <string_view>

#include "cpu/instructions/formats.h"

namespace hw {

struct Instruction {
  Halfword opcode;  // One byte, or B2 and the byte after it.
  std::string_view mnemonic;
  Decoded::Handler handler;
  // For an instruction that has no entry of its own: the target of EXECUTE, or one that spans two blocks.
  // It continues after Cpu::current.
  int (*run_detached)(Cpu&, Decoded, int budget);
};

// An unassigned operation code gives an instruction that recognizes the operation exception.
const Instruction& find_instruction(Byte first, Byte second);

// 44 EX, RX
int execute_target(Cpu& cpu, Decoded in, int budget);

[[gnu::always_inline]] inline int dispatch(Cpu& cpu, Decoded* entry, int budget) {
  return entry->handler(cpu, entry, budget);
}

[[gnu::always_inline]] inline int dispatch_at(Cpu& cpu, Word address, int budget) {
  if (budget > 0) [[likely]] {
    if (Decoded* entry = cpu.jump(address)) [[likely]]
      return dispatch(cpu, entry, budget);
  }
  cpu.psw.address = address;
  return budget;
}

enum class State { any, supervisor };

// Makes both kinds of handler from the function that defines an instruction.
template <auto function, State state>
struct Handlers;

template <typename Result, typename Format, Result (*function)(Cpu&, Format), State state>
struct Handlers<function, state> {
  [[gnu::always_inline]] static int perform(Cpu& cpu, const Decoded& in, Decoded* next, int budget) {
    if constexpr (state == State::supervisor) require(!cpu.psw.problem, ProgramCheck::privileged_operation);
    if constexpr (std::is_same_v<Result, instructions::Resync>) {
      cpu.psw.address = cpu.address_of(next);
      function(cpu, Format(cpu, in));
      return budget - 1;
    } else if constexpr (std::is_same_v<Result, instructions::Branch>) {
      const auto [taken, target] = function(cpu, Format(cpu, in));
      if (taken) return dispatch_at(cpu, target, budget - 1);
      return dispatch(cpu, next, budget - 1);
    } else {
      function(cpu, Format(cpu, in));
      return dispatch(cpu, next, budget - 1);
    }
  }

  [[gnu::flatten]] static int threaded(Cpu& cpu, Decoded* entry, int budget) {
    cpu.current = entry;
    return perform(cpu, *entry, entry + Format::size / 2, budget);
  }

  static int detached(Cpu& cpu, Decoded in, int budget) {
    return perform(cpu, in, cpu.current + cpu.current->length / 2, budget);
  }
};

}  // namespace hw
