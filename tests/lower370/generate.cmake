# Writes OUTPUT: csmith's program for each of SEEDS in a namespace of its own, and run_generated().
set(text [=[
#include <climits>
#include "tests/lower370/samples.h"
#define STATIC static
#define LOG_EXEC
#define LOG_INDEX
#define FUNC_NAME(name) (safe_##name)
#define UNDEFINED(value) (value)
#define transparent_crc(value, name, print) mix(value)
#define platform_main_begin()
#define platform_main_end(...)
#define crc32_gentab()
#define printf(...) 0
#include <cmath>
#include <cfloat>
#include <csmith/safe_math.h>
]=])
set(table)
foreach(seed ${SEEDS})
  execute_process(COMMAND ${CSMITH} --seed ${seed} --lang-cpp --no-argc --no-unions --no-packed-struct
    --no-comma-operators --max-funcs 5
    OUTPUT_VARIABLE program COMMAND_ERROR_IS_FATAL ANY)
  string(REPLACE "#include \"csmith.h\"" "" program "${program}")
  # long has 32 bits in the guest and 64 on the host.
  string(REGEX REPLACE "([0-9A-F]U?)L([^L])" "\\1LL\\2" program "${program}")
  string(APPEND text "namespace seed${seed} {\n${program}\n}\n")
  string(APPEND table "seed${seed}::main, ")
endforeach()
file(WRITE ${OUTPUT}.h "#pragma GCC system_header\n#pragma GCC diagnostic ignored \"-Wnarrowing\"\n${text}")
file(WRITE ${OUTPUT} "#include \"${OUTPUT}.h\"
std::uint32_t run_generated(unsigned index) {
  static int (*const programs[])() = {${table}};
  programs[index]();
  return checksum;
}\n")
