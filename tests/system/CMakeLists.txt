halfword_test(system_test SOURCES process.cpp s3270.cpp system_test.cpp)
target_compile_definitions(system_test PRIVATE
  HALFWORD_COMMAND="${PROJECT_BINARY_DIR}/halfword" HALFWORD_SOURCE="${PROJECT_SOURCE_DIR}")
