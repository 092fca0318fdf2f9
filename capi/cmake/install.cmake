# Installs what CMakeLists.txt has built, with the files by which other projects find it.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/matlane)

install(FILES "${archive}" DESTINATION ${CMAKE_INSTALL_LIBDIR})
set(binary_dir ${CMAKE_INSTALL_LIBDIR})
if(WIN32)
  set(binary_dir ${CMAKE_INSTALL_BINDIR})
  install(FILES "${libraries}/${import_name}" DESTINATION ${CMAKE_INSTALL_LIBDIR})
elseif(shared_name)
  file(CREATE_LINK ${shared_name} "${PROJECT_BINARY_DIR}/${link_name}" SYMBOLIC)
  install(FILES "${PROJECT_BINARY_DIR}/${link_name}" DESTINATION ${CMAKE_INSTALL_LIBDIR})
endif()
if(shared_name)
  install(PROGRAMS "${binaries}/${shared_name}" DESTINATION ${binary_dir})
endif()
install(DIRECTORY include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES ../LICENSE-APACHE ../LICENSE-MIT DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/licenses/matlane)

configure_package_config_file(cmake/matlaneConfig.cmake.in matlaneConfig.cmake
  INSTALL_DESTINATION ${package_dir} PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR binary_dir)
# As the SONAME says, a version serves for every earlier one of its major number. The first was 0.1.
write_basic_package_version_file(matlaneConfigVersion.cmake COMPATIBILITY SameMajorVersion)
file(APPEND "${PROJECT_BINARY_DIR}/matlaneConfigVersion.cmake" [[
if(PACKAGE_FIND_VERSION_COUNT GREATER 1 AND NOT PACKAGE_FIND_VERSION_RANGE AND PACKAGE_FIND_VERSION VERSION_LESS 0.1)
  set(PACKAGE_VERSION_COMPATIBLE FALSE)
endif()
]])
install(FILES cmake/targets.cmake "${PROJECT_BINARY_DIR}/matlaneConfig.cmake"
  "${PROJECT_BINARY_DIR}/matlaneConfigVersion.cmake" DESTINATION ${package_dir})

# Paths in the pkg-config files are relative to them, so the prefix can be chosen at install time.
file(RELATIVE_PATH headers_from_libraries "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(TRANSFORM system_libraries PREPEND -l OUTPUT_VARIABLE private_flags)
list(JOIN private_flags " " private_flags)
if(APPLE)
  set(drop_shared -Wl,-dead_strip_dylibs)
elseif(NOT WIN32 AND NOT EMSCRIPTEN)
  set(drop_shared -Wl,--as-needed)
endif()
foreach(name matlane matlane-library)
  configure_file(cmake/${name}.pc.in ${name}.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/${name}.pc" DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endforeach()
