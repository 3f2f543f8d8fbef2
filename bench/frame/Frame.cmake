# The benchmark of a game frame. It links the kit's objects, so that it can lend the player a clock (player.c).
if(TARGET swizzle_kit_objects)
  file(GLOB frame_sources CONFIGURE_DEPENDS frame/*.c)
  add_executable(bench_frame ${frame_sources} peers/work.c)
  target_include_directories(bench_frame PRIVATE .)
  target_compile_definitions(bench_frame PRIVATE SHADERS="${CMAKE_CURRENT_SOURCE_DIR}/workloads/frame"
    SCENES="${CMAKE_CURRENT_BINARY_DIR}/scenes")
  target_link_libraries(bench_frame PRIVATE swizzle_kit_objects swizzle_kit_base swizzle bench_timing m Threads::Threads)
  target_link_options(bench_frame PRIVATE LINKER:--wrap=os_nanoseconds)
  set_target_properties(bench_frame PROPERTIES OUTPUT_NAME frame RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endif()
