# The swizzle command. It sees only the public API.

file(GLOB_RECURSE command_sources CONFIGURE_DEPENDS *.c)

find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(COMMAND_LIBRARIES REQUIRED IMPORTED_TARGET libedit jansson)

list(FILTER command_sources EXCLUDE REGEX "/main\\.c$")

# All but main, so that the writer of the manual can use it.
add_library(swizzle_commands STATIC ${command_sources})
target_include_directories(swizzle_commands PUBLIC .)
target_compile_definitions(swizzle_commands PUBLIC _XOPEN_SOURCE=700 _FILE_OFFSET_BITS=64)
target_link_libraries(swizzle_commands PUBLIC swizzle_kit_static ZLIB::ZLIB PkgConfig::COMMAND_LIBRARIES m)

add_executable(swizzle_cli main.c)
set_target_properties(swizzle_cli PROPERTIES OUTPUT_NAME swizzle)
target_link_libraries(swizzle_cli PRIVATE swizzle_commands)

# The man page and the completion come from the option tables, by a program that must run here.
if(NOT CMAKE_CROSSCOMPILING)
  add_executable(write_manual manual/main.c)
  set_target_properties(write_manual PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_compile_definitions(write_manual PRIVATE DESCRIPTION="${PROJECT_DESCRIPTION}")
  target_link_libraries(write_manual PRIVATE swizzle_commands)
  add_custom_command(OUTPUT swizzle.1 swizzle.bash COMMAND write_manual swizzle.1 swizzle.bash
                     DEPENDS write_manual VERBATIM)
  add_custom_target(swizzle_manual ALL DEPENDS swizzle.1 swizzle.bash)
endif()
