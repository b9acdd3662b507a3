add_library(hw_lower STATIC function.cpp instruction.cpp lower.cpp rewrite.cpp)
target_link_libraries(hw_lower PRIVATE fmt::fmt)
add_executable(lower370 main.cpp)
target_link_libraries(lower370 PRIVATE hw_lower)
