add_library(fuzz_targets OBJECT guest_targets.cpp host_targets.cpp machine_targets.cpp targets.cpp)
target_compile_options(fuzz_targets PRIVATE -O0)
target_link_libraries(fuzz_targets PUBLIC hw_command)

if(HALFWORD_FUZZ)
  set(os ${PROJECT_SOURCE_DIR}/os)
  file(GLOB guest ${os}/asm/*.cpp ${os}/clist/*.cpp ${os}/jcl/*.cpp ${os}/link/*.cpp)
  add_executable(fuzz ${guest} ${os}/services/dates.cpp ${os}/services/text.cpp ${os}/services/types.cpp
    ${os}/transmit/netdata.cpp ${os}/tso/passwords.cpp ${os}/tso/scan.cpp)
  target_compile_options(fuzz PRIVATE -O1)
  target_link_libraries(fuzz PRIVATE fuzz_targets)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer,address,undefined)
endif()
