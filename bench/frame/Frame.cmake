# The benchmark of a game frame, and the routes to llvmpipe, which bench_speed takes too.

add_library(bench_routes STATIC frame/pass.c frame/routes.c peers/work.c)
target_include_directories(bench_routes PUBLIC . ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(bench_routes PRIVATE CONDA_MESA="${PROJECT_BINARY_DIR}/mesa"
  MESA_PROGRAM="${CMAKE_CURRENT_BINARY_DIR}/mesa")
target_link_libraries(bench_routes PUBLIC bench_timing m)

# The program in which a route runs. OpenGL comes from libglvnd, which is listed first so that OSMesa drops out.
pkg_check_modules(PEER_EGL QUIET IMPORTED_TARGET egl opengl)
if(TARGET bench_peers AND PEER_EGL_FOUND)
  file(GLOB mesa_sources CONFIGURE_DEPENDS frame/mesa/*.c)
  add_executable(bench_mesa ${mesa_sources})
  target_link_libraries(bench_mesa PRIVATE PkgConfig::PEER_EGL bench_routes bench_peers PkgConfig::PEER_VKD3D swizzle)
  target_link_options(bench_mesa PRIVATE LINKER:--as-needed)
  set_target_properties(bench_mesa PROPERTIES OUTPUT_NAME mesa RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endif()
add_custom_target(bench_mesa_if_any)
if(TARGET bench_mesa)
  add_dependencies(bench_mesa_if_any bench_mesa)
endif()

# It links the kit's objects, so that it can lend the player a clock (player.c).
if(TARGET swizzle_kit_objects)
  file(GLOB frame_sources CONFIGURE_DEPENDS frame/*.c)
  list(FILTER frame_sources EXCLUDE REGEX "/(pass|routes)\\.c$")
  add_executable(bench_frame ${frame_sources})
  add_dependencies(bench_frame bench_mesa_if_any)
  target_compile_definitions(bench_frame PRIVATE SHADERS="${CMAKE_CURRENT_SOURCE_DIR}/workloads/frame"
    SCENES="${CMAKE_CURRENT_BINARY_DIR}/scenes")
  target_link_libraries(bench_frame PRIVATE swizzle_kit_objects swizzle_kit_base bench_routes swizzle Threads::Threads)
  target_link_options(bench_frame PRIVATE LINKER:--wrap=os_nanoseconds)
  set_target_properties(bench_frame PROPERTIES OUTPUT_NAME frame RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endif()
