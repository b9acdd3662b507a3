halfword_test(tn3270_test SOURCES server_test.cpp LIBRARIES hw_tn3270)
