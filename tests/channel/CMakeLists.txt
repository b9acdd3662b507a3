halfword_test(channel_test SOURCES channel_test.cpp LIBRARIES hw_channel)
