halfword_test(transcript_test SOURCES damage_test.cpp transcript.cpp transcript_test.cpp)
target_compile_definitions(transcript_test PRIVATE
  HALFWORD_COMMAND="${PROJECT_BINARY_DIR}/halfword" TRANSCRIPTS="${CMAKE_CURRENT_SOURCE_DIR}")
