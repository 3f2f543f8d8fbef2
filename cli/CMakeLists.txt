# The swizzle command. It sees only the public API.

file(GLOB_RECURSE command_sources CONFIGURE_DEPENDS *.c)

find_package(PNG REQUIRED)

add_executable(swizzle_cli ${command_sources})
set_target_properties(swizzle_cli PROPERTIES OUTPUT_NAME swizzle)
target_include_directories(swizzle_cli PRIVATE .)
target_compile_definitions(swizzle_cli PRIVATE _XOPEN_SOURCE=700 _FILE_OFFSET_BITS=64)
target_link_libraries(swizzle_cli PRIVATE swizzle_static PNG::PNG m)
