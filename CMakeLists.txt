cmake_minimum_required(VERSION 3.21)
project(swizzle VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "Assemble, check, run and debug Direct3D shaders on any CPU")

option(SWIZZLE_JIT "Build the LLVM JIT module when LLVM is found" ON)
option(SWIZZLE_STATIC_LLVM "Link LLVM into the JIT module if possible: larger, but quicker to load" ON)
option(SWIZZLE_CLI "Build the swizzle command" ${PROJECT_IS_TOP_LEVEL})
option(SWIZZLE_TESTS "Build the tests" OFF)
option(SWIZZLE_BENCH "Build the benchmarks" OFF)
option(SWIZZLE_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "Release flags" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Contraction would fuse multiplies and adds on some CPUs only, and so change results.
add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Wmissing-prototypes -ffp-contract=off
                    -fno-math-errno $<$<BOOL:${SWIZZLE_WERROR}>:-Werror>)

include(GNUInstallDirs)
find_package(Threads REQUIRED)

include(cmake/Library.cmake)
if(SWIZZLE_JIT)
  include(cmake/Jit.cmake OPTIONAL)
endif()
if(SWIZZLE_CLI)
  add_subdirectory(cli)
  add_subdirectory(examples)
  # What `make` builds, whether or not the folder is also set up for tests and benchmarks.
  add_custom_target(swizzle_products)
  add_dependencies(swizzle_products swizzle swizzle_cli swizzle_examples)
  if(TARGET swizzle_jit)
    add_dependencies(swizzle_products swizzle_jit)
  endif()
endif()
if(SWIZZLE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(SWIZZLE_BENCH AND EXISTS ${PROJECT_SOURCE_DIR}/bench/CMakeLists.txt)
  add_subdirectory(bench)
endif()
