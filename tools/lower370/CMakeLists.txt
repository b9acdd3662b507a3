add_executable(lower370 function.cpp instruction.cpp lower.cpp main.cpp rewrite.cpp)
target_link_libraries(lower370 PRIVATE fmt::fmt)
