# A user's project, which scripts/check-install.sh builds outside the checkout from the programs in SOURCES.
# It takes Swizzle from the git repository at URL, or else from an installed tree.
cmake_minimum_required(VERSION 3.21)
project(user LANGUAGES C)

if(URL)
  include(FetchContent)
  FetchContent_Declare(swizzle GIT_REPOSITORY ${URL} GIT_TAG ${COMMIT})
  FetchContent_MakeAvailable(swizzle)

  get_directory_property(options COMPILE_OPTIONS)
  get_directory_property(folders DIRECTORY ${swizzle_SOURCE_DIR} SUBDIRECTORIES)
  foreach(setting options folders CMAKE_BUILD_TYPE CMAKE_C_STANDARD CMAKE_RUNTIME_OUTPUT_DIRECTORY CPACK_GENERATOR)
    if(${setting})
      message(FATAL_ERROR "As a subproject, Swizzle set ${setting} to ${${setting}}")
    endif()
  endforeach()
else()
  find_package(swizzle 1.0 REQUIRED)
endif()

file(GLOB sources ${SOURCES}/*.c)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE swizzle::swizzle m)
  add_executable(${name}_static ${source})
  target_link_libraries(${name}_static PRIVATE swizzle::swizzle_static m)
  set_target_properties(${name}_static PROPERTIES OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY static)
endforeach()

if(NOT URL)
  foreach(library swizzle_kit swizzle_kit_static)
    add_executable(play_${library} ${SOURCES}/kit/play.c)
    target_link_libraries(play_${library} PRIVATE swizzle::${library})
  endforeach()
endif()

if(TARGET swizzle::swizzle_jit)
  add_custom_target(jit_beside_static_programs ALL
    COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:swizzle::swizzle_jit> ${PROJECT_BINARY_DIR}/static/swizzle-jit.so
    DEPENDS swizzle::swizzle_jit)
endif()
