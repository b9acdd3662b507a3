halfword_test(cpu_test SOURCES control_test.cpp instruction_test.cpp LIBRARIES hw_channel)
