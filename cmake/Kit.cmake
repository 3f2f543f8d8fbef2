# libswizzle-kit, shared and static. It uses the core's public API, and its own private copy of src/base.

find_package(PNG REQUIRED)

file(GLOB_RECURSE kit_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/kit/*.c)

file(GLOB kit_base_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/base/*.c)
list(FILTER kit_base_sources EXCLUDE REGEX "/(diagnostics|loader|pool|task)\\.c$")

add_library(swizzle_kit_objects OBJECT ${kit_sources})
add_library(swizzle_kit_base OBJECT ${kit_base_sources})
foreach(part swizzle_kit_objects swizzle_kit_base)
  target_include_directories(${part} PRIVATE include kit src)
endforeach()
target_compile_definitions(swizzle_kit_objects PRIVATE _XOPEN_SOURCE=700)
target_link_libraries(swizzle_kit_objects PRIVATE PNG::PNG)

add_shared_and_static(swizzle_kit swizzle-kit swizzle_kit_objects swizzle_kit_base)
target_link_libraries(swizzle_kit PUBLIC swizzle PRIVATE PNG::PNG ${system_libraries})
target_link_libraries(swizzle_kit_static PUBLIC swizzle_static PRIVATE PNG::PNG ${system_libraries})
set_target_properties(swizzle_kit PROPERTIES INSTALL_RPATH $ORIGIN)

# For tests that reach below the public API.
add_library(swizzle_kit_internal STATIC EXCLUDE_FROM_ALL $<TARGET_OBJECTS:swizzle_kit_objects>)
target_include_directories(swizzle_kit_internal PUBLIC kit)
target_compile_definitions(swizzle_kit_internal PUBLIC _XOPEN_SOURCE=700)
target_link_libraries(swizzle_kit_internal PUBLIC swizzle_internal PNG::PNG)
