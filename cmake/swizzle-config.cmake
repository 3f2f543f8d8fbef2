# find_package(swizzle) gives swizzle::swizzle, swizzle::swizzle_static and, if it was built, the module
# swizzle::swizzle_jit.

include(CMakeFindDependencyMacro)
find_dependency(Threads)

include(${CMAKE_CURRENT_LIST_DIR}/swizzle-targets.cmake)
