# From C++ to System/370: GCC's ESA/390 assembly, lower370, then GNU as and ld.
include_guard(GLOBAL)
foreach(tool g++ as ld objcopy)
  find_program(GUEST_${tool} s390x-linux-gnu-${tool} REQUIRED)
endforeach()
set(GUEST_FLAGS -std=c++20 -O2 -m31 -mesa -march=z900 -msoft-float -fno-pic -fno-pie -fno-exceptions -fno-rtti
  -fno-asynchronous-unwind-tables -fno-threadsafe-statics -fno-stack-protector -fno-jump-tables
  -fno-reorder-blocks-and-partition -fno-tree-loop-distribute-patterns -ffunction-sections -fdata-sections
  -dp -ffixed-r10 -ffixed-r11 -ffixed-r12 -fexec-charset=IBM037 -I${PROJECT_SOURCE_DIR} CACHE INTERNAL "")
# These take little of the time and most of the storage, so they are compiled for size.
set(GUEST_SMALL "^os/access/(camlst|devices|dynalloc|open_close|partitioned)|^os/(asm|bs2000|debug|edit/line_mode|idcams|link|operator|text|transmit|tso|tss|workbench)/|^os/jobs/(reader|task_services|variables)|^os/utilities/(ie|shared/|sort/control)" CACHE INTERNAL "")

# Reading the standard headers is half of a usual compilation, so they are precompiled, once for each goal.
set(GUEST_FOR_SIZE -Os -mno-mvcle CACHE INTERNAL "")
set(GUEST_HEADERS ${CMAKE_BINARY_DIR}/guest_headers.h CACHE INTERNAL "")
if(NOT EXISTS ${GUEST_HEADERS})
  set(headers algorithm array deque functional list map memory optional span string string_view vector)
  list(TRANSFORM headers REPLACE ".+" "#include <\\0>\n")
  file(WRITE ${GUEST_HEADERS} ${headers})
  file(MAKE_DIRECTORY ${GUEST_HEADERS}.gch)
  set(precompile ${GUEST_g++} ${GUEST_FLAGS} -x c++-header ${GUEST_HEADERS})
  execute_process(COMMAND ${precompile} -o ${GUEST_HEADERS}.gch/speed
    COMMAND ${precompile} ${GUEST_FOR_SIZE} -o ${GUEST_HEADERS}.gch/size COMMAND_ERROR_IS_FATAL ANY)
endif()

# guest_objects(OUT_VAR source...): hand-written .s files are checked, and C++ is compiled and lowered.
function(guest_objects out)
  set(objects)
  foreach(source ${ARGN})
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE name)
    string(MAKE_C_IDENTIFIER ${name} stem)
    set(stem ${CMAKE_CURRENT_BINARY_DIR}/${stem})
    set(input --check ${source})
    if(source MATCHES "\\.cpp$")
      set(input ${stem}.390.s)
      set(flags)
      if(name MATCHES "^os/")
        set(flags -include ${GUEST_HEADERS})
      endif()
      if(name MATCHES "${GUEST_SMALL}")
        list(APPEND flags ${GUEST_FOR_SIZE})
      endif()
      add_custom_command(OUTPUT ${input} DEPENDS ${source} DEPFILE ${stem}.d COMMENT "Compiling ${name}" VERBATIM
        COMMAND ${GUEST_g++} ${GUEST_FLAGS} ${flags} -Wall -Wextra -Werror -MD -MF ${stem}.d -S ${source} -o ${input})
    endif()
    list(GET input -1 assembly)
    add_custom_command(OUTPUT ${stem}.o DEPENDS ${assembly} lower370 COMMENT "Lowering ${name}" VERBATIM
      COMMAND lower370 ${input} ${stem}.370.s
      COMMAND ${GUEST_as} -m31 -mesa ${stem}.370.s -o ${stem}.o)
    list(APPEND objects ${stem}.o)
  endforeach()
  set(${out} ${objects} PARENT_SCOPE)
endfunction()

set(GUEST_LINK ${GUEST_ld} -m elf_s390 -static --gc-sections -z noexecstack --no-warn-rwx-segments CACHE INTERNAL "")
set(GUEST_SCRIPT ${PROJECT_SOURCE_DIR}/os/runtime/module.ld CACHE INTERNAL "")
file(MAKE_DIRECTORY ${CMAKE_BINARY_DIR}/modules)

# A flat image that runs at X'10000'. Its symbols are in IMAGE.symbols, an ELF file.
function(guest_image image)
  add_custom_command(OUTPUT ${image} DEPENDS ${ARGN} ${GUEST_SCRIPT} VERBATIM
    COMMAND ${GUEST_LINK} --defsym origin=0x10000 -T ${GUEST_SCRIPT} ${ARGN} -o ${image}.symbols
    COMMAND ${GUEST_objcopy} -O binary ${image}.symbols ${image})
endfunction()

# modules/NAME.elf, with its relocations, which becomes a member of SYS1.LINKLIB.
function(guest_module name)
  set(elf ${CMAKE_BINARY_DIR}/modules/${name}.elf)
  add_custom_command(OUTPUT ${elf} DEPENDS ${ARGN} ${GUEST_SCRIPT} VERBATIM
    COMMAND ${GUEST_LINK} --emit-relocs --defsym origin=0 -T ${GUEST_SCRIPT} ${ARGN} -o ${elf})
  set_property(GLOBAL APPEND PROPERTY GUEST_MODULES ${elf})
endfunction()

function(guest_aliases name)
  foreach(alias ${ARGN})
    file(CREATE_LINK ${name}.elf ${CMAKE_BINARY_DIR}/modules/${alias}.elf SYMBOLIC)
  endforeach()
endfunction()
