# find_package(swizzle) gives swizzle::swizzle and swizzle::swizzle_static. If they were built, it also gives the module
# swizzle::swizzle_jit, and swizzle::swizzle_kit and swizzle::swizzle_kit_static.

include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_package(PNG QUIET) # only the static kit needs it

include(${CMAKE_CURRENT_LIST_DIR}/swizzle-targets.cmake)
