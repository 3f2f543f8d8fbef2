# libswizzle, shared and static, from two sets of objects: the language, and all that runs it.

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/*.c)
list(FILTER library_sources EXCLUDE REGEX "/src/jit/[^/]*$")

set(system_libraries Threads::Threads m ${CMAKE_DL_LIBS})

# The module's folder as seen from above the command's, which holds wherever the tree is installed or moved.
file(RELATIVE_PATH module_folder ${CMAKE_INSTALL_FULL_BINDIR}/.. ${CMAKE_INSTALL_FULL_LIBDIR}/swizzle)

# Reading, checking, listing, assembling, reflecting and extracting. It links alone, with only libc and libm.
set(language_patterns base isa binary validate text context shader)
list(TRANSFORM language_patterns REPLACE ".+" "${PROJECT_SOURCE_DIR}/src/\\0/*.c")
file(GLOB_RECURSE language_sources CONFIGURE_DEPENDS ${language_patterns})
list(FILTER language_sources EXCLUDE REGEX "/src/base/(thread|pool|loader)\\.c$")
add_library(swizzle_language OBJECT ${language_sources})
target_include_directories(swizzle_language PUBLIC include PRIVATE src)
target_compile_definitions(swizzle_language PRIVATE SWIZZLE_VERSION="${PROJECT_VERSION}")
target_link_libraries(swizzle_language PUBLIC m)

list(REMOVE_ITEM library_sources ${language_sources})
add_library(swizzle_objects OBJECT ${library_sources})
target_include_directories(swizzle_objects PUBLIC include src)
target_compile_definitions(swizzle_objects PRIVATE SWIZZLE_VERSION="${PROJECT_VERSION}"
  SWIZZLE_MODULE_FOLDER="${module_folder}")
set(library_objects $<TARGET_OBJECTS:swizzle_language> $<TARGET_OBJECTS:swizzle_objects>)

# The interpreter's kernels are plain loops that the compiler vectorises, once for each unit. The rasteriser's
# vector steps and the sampling routines are built likewise.
# SWIZZLE_KERNEL_FLAGS is a list of more options for them, which scripts/sanitize.sh sets.
function(kernel_options unit)
  set_property(SOURCE src/interp/kernels_${unit}.c src/raster/vector/${unit}.c src/lower/routines/${unit}.c
               APPEND PROPERTY COMPILE_OPTIONS ${ARGN})
endfunction()
foreach(unit baseline avx2 avx512)
  kernel_options(${unit} -O3 -fno-trapping-math ${SWIZZLE_KERNEL_FLAGS})
endforeach()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  kernel_options(avx2 -mavx2 -mfma -mf16c)
  kernel_options(avx512 -mavx2 -mfma -mf16c -mavx512f -mavx512dq -mavx512bw -mavx512vl -mavx512cd
                 -mprefer-vector-width=512)
endif()

# Makes the libraries NAME and NAME_static, with the file name FILE, from the object libraries that follow.
function(add_shared_and_static name file)
  list(TRANSFORM ARGN REPLACE ".+" "$<TARGET_OBJECTS:\\0>" OUTPUT_VARIABLE objects)
  add_library(${name} SHARED ${objects})
  set_target_properties(${name} PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

  # Linking the objects into one first keeps internal names from clashing with a host program's.
  add_custom_command(OUTPUT ${name}_prelinked.o
    COMMAND ${CMAKE_C_COMPILER} -r -nostdlib -o ${name}_prelinked.o ${objects}
    COMMAND ${CMAKE_OBJCOPY} --localize-hidden ${name}_prelinked.o
    DEPENDS ${ARGN} ${objects}
    COMMAND_EXPAND_LISTS VERBATIM)
  add_library(${name}_static STATIC ${CMAKE_CURRENT_BINARY_DIR}/${name}_prelinked.o)

  foreach(library ${name} ${name}_static)
    set_target_properties(${library} PROPERTIES OUTPUT_NAME ${file} LINKER_LANGUAGE C)
    target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                 $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    add_library(swizzle::${library} ALIAS ${library})
  endforeach()
endfunction()

add_shared_and_static(swizzle swizzle swizzle_language swizzle_objects)
target_link_libraries(swizzle PRIVATE ${system_libraries})
target_link_options(swizzle PRIVATE LINKER:-z,nodelete) # a thread that compiles may outlive its context
target_link_libraries(swizzle_static PRIVATE ${system_libraries})

# For tests that reach below the public API.
add_library(swizzle_internal STATIC EXCLUDE_FROM_ALL ${library_objects})
target_include_directories(swizzle_internal PUBLIC include src)
target_link_libraries(swizzle_internal PUBLIC ${system_libraries})
