# The benchmarks use only the public API. A peer that is not installed is left out.

add_library(bench_timing STATIC timing.c)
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
