cmake_minimum_required(VERSION 3.25)
project(Halfword VERSION 0.1.0 LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_FLAGS_RELEASE -O2)
add_compile_options(-Wall -Wextra -Werror)
# See tests/fuzz/run.
if(HALFWORD_FUZZ)
  add_compile_options(-Wno-error -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
endif()
include_directories(${PROJECT_SOURCE_DIR})

find_package(Boost REQUIRED)
find_package(BZip2 REQUIRED)
find_package(fmt REQUIRED)
find_package(GTest REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
enable_testing()

# halfword_test(NAME SOURCES file... LIBRARIES target...): one GoogleTest program.
function(halfword_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  target_compile_options(${name} PRIVATE -O0)
  target_link_libraries(${name} PRIVATE ${ARG_LIBRARIES} GTest::gmock GTest::gtest_main)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900)
endfunction()

foreach(folder cpu channel disks devices tn3270 tools/lower370 tools/volumes os tools/halfword tools/package
    tests/cpu tests/channel tests/disks tests/devices tests/tn3270 tests/lower370 tests/os tests/jobs
    tests/peers tests/differential tests/halfword tests/transcripts tests/system tests/crash tests/fuzz tests/bench)
  add_subdirectory(${folder})
endforeach()
