# Builds the C interface with cargo, as the targets matlane::matlane (static) and matlane::shared.
# Use it through add_subdirectory, or install it and use find_package(matlane) or pkg-config.
cmake_minimum_required(VERSION 3.21)
file(STRINGS ../Cargo.toml version REGEX "^version = ")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(matlane VERSION ${version} LANGUAGES C)
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

find_program(CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)
set(MATLANE_CARGO_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")

set(static_name ${CMAKE_STATIC_LIBRARY_PREFIX}matlane_c${CMAKE_STATIC_LIBRARY_SUFFIX})
set(shared_name ${CMAKE_SHARED_LIBRARY_PREFIX}matlane_c${CMAKE_SHARED_LIBRARY_SUFFIX})
set(libraries "${MATLANE_CARGO_DIR}/release")
set(headers "${PROJECT_SOURCE_DIR}/include")
set(built "${libraries}/${static_name}" "${libraries}/${shared_name}")
if(WIN32)
  list(APPEND built "${libraries}/matlane_c.dll.lib")
endif()

add_custom_target(matlane_cargo ALL
  COMMAND "${CARGO}" build --release --locked -p matlane-c --target-dir "${MATLANE_CARGO_DIR}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  BYPRODUCTS ${built}
  VERBATIM)
include(cmake/targets.cmake)
add_dependencies(matlane::matlane matlane_cargo)
add_dependencies(matlane::shared matlane_cargo)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/matlane)
configure_package_config_file(cmake/matlaneConfig.cmake.in matlaneConfig.cmake
  INSTALL_DESTINATION ${package_dir} PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(matlaneConfigVersion.cmake COMPATIBILITY SameMajorVersion)
# Paths in the pkg-config file are relative to it, so the prefix can be chosen at install time.
file(RELATIVE_PATH headers_from_libraries "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/matlane.pc.in matlane.pc @ONLY)

install(FILES ${built} DESTINATION ${CMAKE_INSTALL_LIBDIR})
install(FILES include/matlane.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES "${PROJECT_BINARY_DIR}/matlane.pc" DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES cmake/targets.cmake "${PROJECT_BINARY_DIR}/matlaneConfig.cmake"
  "${PROJECT_BINARY_DIR}/matlaneConfigVersion.cmake" DESTINATION ${package_dir})
