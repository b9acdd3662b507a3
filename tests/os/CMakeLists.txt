set(os ${PROJECT_SOURCE_DIR}/os)
file(GLOB clist CONFIGURE_DEPENDS ${os}/clist/*.cpp)
halfword_test(tso_test SOURCES clist_test.cpp edit_test.cpp ${clist} ${os}/edit/buffer.cpp ${os}/edit/checker.cpp
  ${os}/edit/document.cpp ${os}/edit/types.cpp ${os}/text/lines.cpp ${os}/tso/scan.cpp
  ${os}/tso/passwords.cpp ${os}/services/text.cpp ${os}/services/types.cpp)
set(editor colouring columns finder line_commands search sheet words)
list(TRANSFORM editor REPLACE ".+" "${os}/workbench/\\0.cpp")
target_sources(tso_test PRIVATE workbench_test.cpp ${editor})
halfword_test(operands_test SOURCES operands_test.cpp ${os}/tso/command.cpp ${os}/tso/operands.cpp ${os}/tso/scan.cpp
  ${os}/tso/passwords.cpp ${os}/tso/session.cpp ${os}/tso/values.cpp ${os}/idcams/batch/stream.cpp ${os}/text/formatter.cpp
  ${os}/services/dates.cpp ${os}/services/text.cpp)
file(GLOB assembler CONFIGURE_DEPENDS ${os}/asm/*.cpp)
file(GLOB linker CONFIGURE_DEPENDS ${os}/link/*.cpp)
file(GLOB debugger CONFIGURE_DEPENDS ${os}/debug/*.cpp)
halfword_test(assembler_test SOURCES assembler_test.cpp debug_test.cpp linker_test.cpp pool_test.cpp
  ${assembler} ${debugger} ${linker}
  ${os}/asm/disassembler/disassembly.cpp ${os}/debug/tso/address_syntax.cpp ${os}/mvs/pool.cpp ${os}/services/text.cpp
  LIBRARIES hw_devices)
target_compile_definitions(assembler_test PRIVATE SOURCES="${CMAKE_CURRENT_SOURCE_DIR}/sources")
foreach(test assembler_test tso_test operands_test)
  target_compile_options(${test} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_link_options(${test} PRIVATE -fsanitize=address,undefined)
endforeach()
halfword_test(heap_test SOURCES heap_test.cpp ${os}/runtime/heap.cpp)
