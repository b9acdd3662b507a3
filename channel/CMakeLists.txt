add_library(hw_channel STATIC channels.cpp subchannel.cpp)
target_link_libraries(hw_channel PUBLIC hw_cpu)
