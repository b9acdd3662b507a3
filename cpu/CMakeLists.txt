add_library(hw_cpu STATIC
  access.cpp clocks.cpp cpu.cpp dispatch.cpp event_queue.cpp instruction_table.cpp psw.cpp storage.cpp translation.cpp
  instructions/control.cpp instructions/decimal.cpp instructions/fields.cpp)
target_link_libraries(hw_cpu PUBLIC Threads::Threads)
