#include "cpu/instructions/translate.h"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace hw::instructions {
namespace {

void translate_bytes(Byte* field, Word length, const Byte* table) {
#pragma GCC unroll 4
  for (Word i = 0; i < length; ++i) field[i] = table[field[i]];
}

// Returns the length if no byte has a function.
Word first_with_function(const Byte* field, Word length, const Byte* table) {
  Word i = 0;
  while (i + 4 <= length && (table[field[i]] | table[field[i + 1]] | table[field[i + 2]] | table[field[i + 3]]) == 0)
    i += 4;
  while (i < length && table[field[i]] == 0) ++i;
  return i;
}

#if defined(__x86_64__)
// Hosts with AVX-512 VBMI hold the whole table in registers. The field goes in the pieces that MVC uses, so that the
// host can forward stores from one instruction to the other.
bool worth_vectors(Word length) { return length >= 16 && __builtin_cpu_supports("avx512vbmi"); }

#define WITH_VBMI gnu::target("avx512vbmi,avx512bw,avx512vl")

// Four pieces of 16 bytes. Those that would pass the end of the field move back.
using Places = std::array<Word, 4>;
Places places_from(Word start, Word length) {
  const Word last = length - 16;
  return {std::min(start, last), std::min(start + 16, last), std::min(start + 32, last), std::min(start + 48, last)};
}

struct WideTable {
  [[WITH_VBMI]] explicit WideTable(const Byte* table) {
#pragma GCC unroll 4
    for (int i = 0; i < 4; ++i) quarters[i] = _mm512_loadu_si512(table + 64 * i);
  }

  [[WITH_VBMI]] __m512i look_up(const Byte* bytes, const Places& at) const {
    __m512i arguments = _mm512_zextsi128_si512(load_raw<__m128i>(bytes + at[0]));
    arguments = _mm512_inserti32x4(arguments, load_raw<__m128i>(bytes + at[1]), 1);
    arguments = _mm512_inserti32x4(arguments, load_raw<__m128i>(bytes + at[2]), 2);
    arguments = _mm512_inserti32x4(arguments, load_raw<__m128i>(bytes + at[3]), 3);
    const __m512i low = _mm512_permutex2var_epi8(quarters[0], arguments, quarters[1]);
    const __m512i high = _mm512_permutex2var_epi8(quarters[2], arguments, quarters[3]);
    return _mm512_mask_blend_epi8(_mm512_movepi8_mask(arguments), low, high);
  }

  __m512i quarters[4];
};

[[WITH_VBMI]] void store_pieces(Byte* bytes, const Places& at, __m512i pieces) {
#pragma GCC unroll 4
  for (int i = 0; i < 4; ++i) store_raw(bytes + at[i], __m128i{pieces[2 * i], pieces[2 * i + 1]});
}

// The last pieces may overlap earlier ones, so they are looked up first.
[[WITH_VBMI, gnu::flatten]] void translate_vectors(Byte* field, Word length, const Byte* bytes) {
  const WideTable table(bytes);
  const Places last = places_from((length - 1) / 64 * 64, length);
  const __m512i last_results = table.look_up(field, last);
  for (Word at = 0; at + 64 < length; at += 64)
    store_pieces(field + at, {0, 16, 32, 48}, table.look_up(field + at, {0, 16, 32, 48}));
  store_pieces(field, last, last_results);
}

[[WITH_VBMI, gnu::flatten]] Word first_in_vectors(const Byte* field, Word length, const Byte* bytes) {
  const WideTable table(bytes);
  for (Word start = 0; start < length; start += 64) {
    const Places at = places_from(start, length);
    const __m512i functions = table.look_up(field, at);
    const Word lane = std::countr_zero(_mm512_test_epi8_mask(functions, functions));
    if (lane < 64) return at[lane / 16] + lane % 16;
  }
  return length;
}
#else
bool worth_vectors(Word) { return false; }
constexpr auto translate_vectors = translate_bytes;
constexpr auto first_in_vectors = first_with_function;
#endif

void report_function(Cpu& cpu, Ss op, Word index, Byte function) {
  cpu.gpr[1] = (cpu.gpr[1] & ~address_mask) | ((op.address1 + index) & address_mask);
  insert_low_byte(cpu.gpr[2], function);
  cpu.psw.cc = index == op.length - 1 ? 2 : 1;
}

}  // namespace

void translate_in_place(Byte* field, Word length, const Byte* table) {
  const bool apart = field + length <= table || table + table_size <= field;
  if (apart && worth_vectors(length)) return translate_vectors(field, length, table);
  translate_bytes(field, length, table);
}

// Only the blocks of the table that are used are accessed, and those before anything is stored.
void translate(Cpu& cpu, Ss op) {
  cpu.test_store(op.address1, op.length);
  const Field arguments = cpu.readable(op.address1, op.length);
  Word lowest = table_size, highest = 0;
  for (Word i = 0; i < op.length; ++i) {
    lowest = std::min<Word>(lowest, arguments[i]);
    highest = std::max<Word>(highest, arguments[i]);
  }
  const Field table = cpu.readable((op.address2 + lowest) & address_mask, highest - lowest + 1);
  const Field field = cpu.writable(op.address1, op.length);
  for (Word i = 0; i < op.length; ++i) field[i] = table[field[i] - lowest];
}

void translate_and_test(Cpu& cpu, Ss op) {
  for (Word i = 0; i < op.length; ++i) {
    const Byte argument = cpu.fetch<Byte>((op.address1 + i) & address_mask);
    if (const Byte function = cpu.fetch<Byte>((op.address2 + argument) & address_mask)) {
      return report_function(cpu, op, i, function);
    }
  }
  cpu.psw.cc = 0;
}

bool translate_and_test_known(Cpu& cpu, Ss op) noexcept {
  const Tlb& tlb = cpu.tlb();
  if (!tlb.allows_run<Access::fetch>(op.address1, op.length)) return false;
  if (!tlb.allows_run<Access::fetch>(op.address2, table_size)) return false;
  const Byte *field = tlb.bytes(op.address1), *table = tlb.bytes(op.address2);
  const Word i = worth_vectors(op.length) ? first_in_vectors(field, op.length, table)
                                          : first_with_function(field, op.length, table);
  cpu.psw.cc = 0;
  if (i < op.length) report_function(cpu, op, i, table[field[i]]);
  return true;
}

}  // namespace hw::instructions
