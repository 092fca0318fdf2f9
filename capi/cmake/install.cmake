# Installs what CMakeLists.txt has built, with the files by which other projects find it.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/matlane)

install(FILES "${libraries}/${static_name}" DESTINATION ${CMAKE_INSTALL_LIBDIR})
if(WIN32)
  set(binary_dir ${CMAKE_INSTALL_BINDIR})
  install(FILES "${libraries}/${import_name}" DESTINATION ${CMAKE_INSTALL_LIBDIR})
else()
  set(binary_dir ${CMAKE_INSTALL_LIBDIR})
  file(CREATE_LINK ${shared_name} "${PROJECT_BINARY_DIR}/${link_name}" SYMBOLIC)
  install(FILES "${PROJECT_BINARY_DIR}/${link_name}" DESTINATION ${CMAKE_INSTALL_LIBDIR})
endif()
install(PROGRAMS "${binaries}/${shared_name}" DESTINATION ${binary_dir})
install(FILES include/matlane.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})

configure_package_config_file(cmake/matlaneConfig.cmake.in matlaneConfig.cmake
  INSTALL_DESTINATION ${package_dir} PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR binary_dir)
write_basic_package_version_file(matlaneConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES cmake/targets.cmake "${PROJECT_BINARY_DIR}/matlaneConfig.cmake"
  "${PROJECT_BINARY_DIR}/matlaneConfigVersion.cmake" DESTINATION ${package_dir})

# Paths in the pkg-config file are relative to it, so the prefix can be chosen at install time.
file(RELATIVE_PATH headers_from_libraries "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(TRANSFORM system_libraries PREPEND -l OUTPUT_VARIABLE private_flags)
list(JOIN private_flags " " private_flags)
configure_file(cmake/matlane.pc.in matlane.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/matlane.pc" DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
