# Each NAME.c is a program that uses the public API: build/examples/NAME.

file(GLOB_RECURSE example_sources CONFIGURE_DEPENDS *.c)
add_custom_target(swizzle_examples)

foreach(source ${example_sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(example_${name} ${source})
  add_dependencies(swizzle_examples example_${name})
  target_link_libraries(example_${name} PRIVATE swizzle::swizzle_kit m)
  set_target_properties(example_${name} PROPERTIES OUTPUT_NAME ${name}
                                                   RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endforeach()
