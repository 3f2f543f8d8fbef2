# Each FOLDER/test_NAME.c is one cmocka program, FOLDER_NAME. The other sources are its helpers.

find_package(PkgConfig REQUIRED)
pkg_check_modules(TEST_LIBRARIES REQUIRED IMPORTED_TARGET cmocka jansson mpfr libpng)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.c)
list(FILTER test_sources EXCLUDE REGEX "^language/")
list(FILTER test_sources EXCLUDE REGEX "^released/.*/") # the frozen examples
set(support_sources ${test_sources})
list(FILTER support_sources EXCLUDE REGEX "/(test|tool)_[^/]*$|^(fuzz|kit)/")

add_library(test_support STATIC ${support_sources} ../bench/peers/work.c ../bench/peers/swizzle_stage.c)
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC swizzle_internal PkgConfig::TEST_LIBRARIES)
target_compile_options(test_support PUBLIC -Wno-conversion -Wno-unused-parameter)
target_compile_definitions(test_support PUBLIC _XOPEN_SOURCE=700
  SOURCE_DIR="${PROJECT_SOURCE_DIR}" BUILD_DIR="${PROJECT_BINARY_DIR}")

add_library(kit_support STATIC kit/fixture.c)
target_link_libraries(kit_support PUBLIC test_support swizzle_kit_internal)
target_compile_options(kit_support PUBLIC -Wno-missing-field-initializers)

# peers/test_NAME.c is built only if pkg-config finds the library NAME or libNAME, with hyphens for underscores.
foreach(source ${test_sources})
  if(source MATCHES "^peers/test_(.*)\\.c$")
    set(name peers_${CMAKE_MATCH_1})
    string(REPLACE "_" "-" package ${CMAKE_MATCH_1})
    pkg_search_module(${name} QUIET IMPORTED_TARGET ${package} lib${package})
    if(NOT ${name}_FOUND)
      message(STATUS "Leaving out the test ${name}: ${package} is not installed")
      list(REMOVE_ITEM test_sources ${source})
    endif()
  endif()
endforeach()

# FOLDER/tool_NAME.c is built the same way, for checks too long to be tests.
foreach(source ${test_sources})
  if(source MATCHES "^(.*)/(test|tool)_(.*)\\.c$")
    set(name ${CMAKE_MATCH_1}_${CMAKE_MATCH_3})
    set(kind ${CMAKE_MATCH_2})
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE test_support $<TARGET_NAME_IF_EXISTS:PkgConfig::${name}>)
    if(name MATCHES "^kit_|^scenes_instructions$")
      target_link_libraries(${name} PRIVATE kit_support)
    endif()
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    if(kind STREQUAL "test")
      add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
      set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 300)
    endif()
  endif()
endforeach()

# Every object of the language is linked, so one that needs a higher layer fails the build. The C library may
# hold threads and the dynamic loader, so those are looked for by name.
add_executable(language_alone language/test_alone.c)
target_link_libraries(language_alone PRIVATE swizzle_language PkgConfig::TEST_LIBRARIES)
target_compile_options(language_alone PRIVATE -Wno-conversion -Wno-unused-parameter)
set_target_properties(language_alone PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
add_test(NAME language_alone COMMAND language_alone)
add_test(NAME language_symbols COMMAND ${CMAKE_NM} $<TARGET_OBJECTS:swizzle_language> COMMAND_EXPAND_LISTS)
set_tests_properties(language_symbols PROPERTIES
  FAIL_REGULAR_EXPRESSION " U (pthread_|thrd_|mtx_|dl(open|sym|close|addr|error));T (ir|interp|lower)_")

add_test(NAME docs_instructions WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} COMMAND sh -c
         "'$<TARGET_FILE:docs_instructions>' | diff docs/instructions.md - || { echo 'Run make docs'; false; }")

add_test(NAME released_library COMMAND ${PROJECT_SOURCE_DIR}/scripts/check-released.sh ${PROJECT_BINARY_DIR})
set_tests_properties(released_library PROPERTIES TIMEOUT 300
                     ENVIRONMENT "CC=${CMAKE_C_COMPILER};CFLAGS=${CMAKE_C_FLAGS}")

# An instrumented library has other symbols, data and needs than the one that users get.
if(SWIZZLE_INSTALL AND TARGET swizzle_manual AND NOT SWIZZLE_DUMP
   AND NOT CMAKE_C_FLAGS MATCHES "sanitize|coverage|profile")
  add_test(NAME package_install COMMAND ${PROJECT_SOURCE_DIR}/scripts/check-install.sh tree ${PROJECT_BINARY_DIR})
  set_tests_properties(package_install PROPERTIES TIMEOUT 300)
endif()

# The fuzz targets use the kit's readers. scripts/fuzz.sh makes the build that has libFuzzer.
add_library(fuzz_targets STATIC fuzz/execute.c fuzz/machine.c fuzz/play.c fuzz/readers.c
                                fuzz/shader_tools.c fuzz/targets.c)
target_include_directories(fuzz_targets PUBLIC .)
target_compile_options(fuzz_targets PRIVATE -Wno-conversion -Wno-unused-parameter)
target_link_libraries(fuzz_targets PUBLIC swizzle_kit_internal)
foreach(program fuzz_replay fuzz_seeds)
  target_sources(${program} PRIVATE fuzz/seeds.c)
  target_link_libraries(${program} PRIVATE fuzz_targets)
endforeach()
# In every build, so that the linters see it.
add_library(fuzz_entry OBJECT fuzz/libfuzzer.c fuzz/mutate_text.c)
target_compile_options(fuzz_entry PRIVATE -Wno-conversion -Wno-unused-parameter)
target_link_libraries(fuzz_entry PRIVATE fuzz_targets)
if(CMAKE_BUILD_TYPE STREQUAL "Fuzz")
  add_executable(fuzz_libfuzzer support/random.c)
  target_include_directories(fuzz_libfuzzer PRIVATE .)
  target_compile_options(fuzz_libfuzzer PRIVATE -Wno-conversion)
  target_link_libraries(fuzz_libfuzzer PRIVATE fuzz_entry fuzz_targets)
  target_link_options(fuzz_libfuzzer PRIVATE -fsanitize=fuzzer)
  set_target_properties(fuzz_libfuzzer PROPERTIES ENABLE_EXPORTS ON) # the JIT module calls the fuzzer's hooks
  if(TARGET swizzle_jit)
    add_dependencies(fuzz_libfuzzer swizzle_jit)
  endif()
endif()
