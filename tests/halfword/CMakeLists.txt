halfword_test(halfword_test SOURCES script_test.cpp guest_test.cpp ../system/process.cpp LIBRARIES hw_command)
target_compile_definitions(halfword_test PRIVATE HALFWORD_COMMAND="${PROJECT_BINARY_DIR}/halfword")
