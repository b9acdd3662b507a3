add_library(hw_command STATIC archive.cpp attach.cpp backup.cpp client.cpp config.cpp console_log.cpp control_server.cpp dasd_commands.cpp
  debugger.cpp device_options.cpp display_alter.cpp jobs.cpp line_editor.cpp machine.cpp media.cpp operate.cpp operator_consoles.cpp
  panel.cpp record_output.cpp running_system.cpp script.cpp session.cpp socket.cpp standard_input.cpp symbols.cpp system_check.cpp
  system_folder.cpp tape_commands.cpp text.cpp transfer.cpp)
target_link_libraries(hw_command PUBLIC hw_channel hw_devices hw_tn3270 hw_volumes fmt::fmt ZLIB::ZLIB)

# std::regex recurses as deep as a pattern has states.
target_compile_definitions(hw_command PRIVATE _GLIBCXX_REGEX_STATE_LIMIT=10000)
add_executable(halfword main.cpp)
target_compile_definitions(halfword PRIVATE HALFWORD_VERSION="${PROJECT_VERSION}")
target_link_libraries(halfword PRIVATE hw_command)
set_target_properties(halfword PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR})
