# What `cmake --install` lays out and CPack packs. No file names the prefix, so the tree can be moved.

include(CMakePackageConfigHelpers)

install(TARGETS swizzle swizzle_static EXPORT swizzle)
install(DIRECTORY include/swizzle TYPE INCLUDE)
install(FILES LICENSE README.md TYPE DOC)
install(DIRECTORY docs examples TYPE DOC PATTERN CMakeLists.txt EXCLUDE)
if(TARGET swizzle_jit)
  install(TARGETS swizzle_jit EXPORT swizzle LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/swizzle)
  set(pc_jit_module "\${libdir}/swizzle/swizzle-jit.so")
endif()
if(TARGET swizzle_cli)
  install(TARGETS swizzle_cli)
endif()
if(TARGET swizzle_manual)
  install(FILES ${PROJECT_BINARY_DIR}/cli/swizzle.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${PROJECT_BINARY_DIR}/cli/swizzle.bash RENAME swizzle
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()

set(generated ${PROJECT_BINARY_DIR}/package)

file(RELATIVE_PATH pc_includedir ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(TRANSFORM CMAKE_DL_LIBS PREPEND -l OUTPUT_VARIABLE pc_dl_libraries)
configure_file(cmake/swizzle.pc.in ${generated}/swizzle.pc @ONLY)
install(FILES ${generated}/swizzle.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/swizzle)
write_basic_package_version_file(${generated}/swizzle-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT swizzle NAMESPACE swizzle:: FILE swizzle-targets.cmake DESTINATION ${package_folder})
install(FILES cmake/swizzle-config.cmake ${generated}/swizzle-config-version.cmake DESTINATION ${package_folder})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The Swizzle maintainers")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "The swizzle command, and the C library with its headers.")
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # CPack can write this, but then warns that the JIT module has no soname.
  file(WRITE ${generated}/shlibs "libswizzle ${PROJECT_VERSION_MAJOR} swizzle (>= ${PROJECT_VERSION})\n")
  set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${generated}/shlibs)
  set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
  include(CPack)
endif()
