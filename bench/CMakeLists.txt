# The benchmarks use only the public API. A peer that is not installed is left out.

add_library(bench_timing STATIC timing.c report.c)
target_compile_definitions(bench_timing PUBLIC _XOPEN_SOURCE=700)

add_executable(bench_exp_log exp_log.c maths_peers.c)
target_link_libraries(bench_exp_log PRIVATE swizzle bench_timing m)
set_target_properties(bench_exp_log PROPERTIES
  OUTPUT_NAME exp_log RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  include(CheckLibraryExists)
  check_library_exists(mvec _ZGVbN4v_exp2f "" HAVE_LIBMVEC)
  check_library_exists(sleef Sleef_exp2f4_u35sse2 "" HAVE_SLEEF)
  target_compile_definitions(bench_exp_log PRIVATE
    $<$<BOOL:${HAVE_LIBMVEC}>:HAVE_LIBMVEC> $<$<BOOL:${HAVE_SLEEF}>:HAVE_SLEEF>)
  target_link_libraries(bench_exp_log PRIVATE $<$<BOOL:${HAVE_LIBMVEC}>:mvec> $<$<BOOL:${HAVE_SLEEF}>:sleef>)
endif()

add_executable(bench_listing listing.c listing_peers.c)
target_link_libraries(bench_listing PRIVATE swizzle bench_timing)
target_compile_definitions(bench_listing PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
set_target_properties(bench_listing PROPERTIES
  OUTPUT_NAME listing RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

find_package(PkgConfig REQUIRED)
pkg_check_modules(PEER_VKD3D QUIET IMPORTED_TARGET libvkd3d-shader)
pkg_check_modules(PEER_MOJOSHADER QUIET IMPORTED_TARGET mojoshader)
foreach(peer VKD3D MOJOSHADER)
  if(PEER_${peer}_FOUND)
    target_compile_definitions(bench_listing PRIVATE HAVE_${peer})
    target_link_libraries(bench_listing PRIVATE PkgConfig::PEER_${peer})
  endif()
endforeach()
if(PEER_VKD3D_VERSION VERSION_GREATER_EQUAL 1.3)
  target_compile_definitions(bench_listing PRIVATE HAVE_VKD3D_LISTING)
endif()

# Mesa, behind the interface of peers/work.h. A program that uses it also links libswizzle.
pkg_check_modules(PEER_MESA QUIET IMPORTED_TARGET osmesa vulkan)
if(PEER_MESA_FOUND AND PEER_VKD3D_FOUND AND PEER_MOJOSHADER_FOUND)
  file(GLOB peer_sources CONFIGURE_DEPENDS peers/*.c)
  add_library(bench_peers STATIC ${peer_sources})
  target_include_directories(bench_peers PUBLIC ${PROJECT_SOURCE_DIR}/include)
  target_compile_definitions(bench_peers PRIVATE _XOPEN_SOURCE=700)
  target_link_libraries(bench_peers PRIVATE PkgConfig::PEER_MESA PkgConfig::PEER_VKD3D PkgConfig::PEER_MOJOSHADER)

  # The comparison borrows the tests' generator and seeded values.
  if(TARGET test_support)
    file(GLOB compare_sources CONFIGURE_DEPENDS compare*.c)
    add_executable(bench_compare ${compare_sources})
    target_compile_definitions(bench_compare PRIVATE _DEFAULT_SOURCE)
    target_link_libraries(bench_compare PRIVATE bench_peers test_support)
    set_target_properties(bench_compare PROPERTIES
      OUTPUT_NAME compare RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  endif()
endif()

include(frame/Frame.cmake)

# The speed of running shaders. It reads its scenes with the kit's parser.
if(TARGET swizzle_kit_internal)
  file(GLOB speed_sources CONFIGURE_DEPENDS speed/*.c)
  add_executable(bench_speed ${speed_sources})
  target_include_directories(bench_speed PRIVATE .)
  add_executable(bench_cost cost.c)
  target_compile_definitions(bench_cost PRIVATE _DEFAULT_SOURCE)
  add_dependencies(bench_speed bench_cost bench_mesa_if_any swizzle_cli)
  target_compile_definitions(bench_speed PRIVATE WORKLOADS="${CMAKE_CURRENT_SOURCE_DIR}/workloads"
    COST_PROGRAM="$<TARGET_FILE:bench_cost>" SWIZZLE_PROGRAM="$<TARGET_FILE:swizzle_cli>")
  if(TARGET bench_peers)
    target_compile_definitions(bench_speed PRIVATE HAVE_MESA)
    target_link_libraries(bench_speed PRIVATE bench_peers)
  else()
    target_sources(bench_speed PRIVATE peers/swizzle.c peers/swizzle_stage.c)
  endif()
  target_link_libraries(bench_speed PRIVATE bench_routes swizzle_kit_internal Threads::Threads)
  set_target_properties(bench_cost PROPERTIES OUTPUT_NAME cost RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  set_target_properties(bench_speed PROPERTIES OUTPUT_NAME speed RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endif()
