set(os ${PROJECT_SOURCE_DIR}/os)
halfword_test(tso_test SOURCES clist_test.cpp operands_test.cpp ${os}/clist/expression.cpp ${os}/clist/interpreter.cpp
  ${os}/clist/statements.cpp ${os}/clist/symbols.cpp ${os}/tso/operands.cpp ${os}/services/text.cpp)
target_compile_options(tso_test PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all)
target_link_options(tso_test PRIVATE -fsanitize=address,undefined)
