# Builds the C interface with cargo, as the targets matlane::matlane (static) and matlane::shared.
# Use it through add_subdirectory, or install it and use find_package(matlane) or pkg-config.
cmake_minimum_required(VERSION 3.21)
file(STRINGS ../Cargo.toml version REGEX "^version = ")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(matlane VERSION ${version} LANGUAGES C)
include(GNUInstallDirs)

option(MATLANE_INSTALL "Install matlane's libraries, headers and package files" ${PROJECT_IS_TOP_LEVEL})
set(MATLANE_RUST_TARGET "" CACHE STRING "The target for cargo, if it cannot be told from the toolchain")
set(MATLANE_CARGO_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
find_program(CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" NO_CMAKE_FIND_ROOT_PATH REQUIRED)
find_program(RUSTC rustc HINTS "$ENV{HOME}/.cargo/bin" NO_CMAKE_FIND_ROOT_PATH)
include(cmake/toolchain.cmake)

# The files as cargo names them, and the shared library as programs will ask for it.
if(MSVC)
  set(static_name matlane_c.lib)
  set(import_name matlane_c.dll.lib)
else()
  set(static_name libmatlane_c.a)
  set(import_name libmatlane_c.dll.a)
endif()
set(cargo_flags --profile c)
set(rustc_flags "")
if(WIN32)
  set(link_name matlane_c.dll)
  set(shared_name ${link_name})
elseif(APPLE)
  set(link_name libmatlane_c.dylib)
  set(shared_name libmatlane_c.${PROJECT_VERSION_MAJOR}.dylib)
  set(rustc_flags "-Clink-arg=-Wl,-install_name,@rpath/${shared_name}")
else()
  set(link_name libmatlane_c.so)
  set(shared_name ${link_name}.${PROJECT_VERSION_MAJOR})
  set(rustc_flags "-Clink-arg=-Wl,-soname,${shared_name}")
endif()
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" OR EMSCRIPTEN)
  list(APPEND cargo_flags --no-default-features)
endif()

cmake_path(APPEND MATLANE_CARGO_DIR ${rust_target} c OUTPUT_VARIABLE libraries)
set(binaries "${libraries}")
set(headers "${PROJECT_SOURCE_DIR}/include")
set(built "${libraries}/${static_name}")
if(EMSCRIPTEN)
  execute_process(COMMAND "${CARGO}" --version OUTPUT_VARIABLE cargo_version)
  string(REGEX MATCH "[0-9]+[.][0-9]+" cargo_version "${cargo_version}")
  if(cargo_version VERSION_LESS 1.93)
    message(FATAL_ERROR "matlane needs Rust 1.93 or later for Emscripten, but ${CARGO} is ${cargo_version}. Run `rustup update`.")
  endif()
  set(shared_name "")
  list(APPEND cargo_flags --crate-type staticlib)
elseif(WIN32)
  list(APPEND built "${libraries}/${link_name}" "${libraries}/${import_name}")
else()
  list(APPEND built "${libraries}/${link_name}" "${libraries}/${shared_name}")
  set(add_soname COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${libraries}/${link_name}" "${libraries}/${shared_name}")
endif()

# Cargo's archive brings Rust's runtime, and on most systems functions such as cbrt and fmod, which a linker would take
# in place of the host's. The one that programs link is made from it, and defines only matlane_*.
set(archive "${PROJECT_BINARY_DIR}/${static_name}")
list(APPEND built "${archive}")
set(seal COMMAND "${CMAKE_COMMAND}" "-DTO=${archive}" "-DAR=${CMAKE_AR}" "-DOBJCOPY=${CMAKE_OBJCOPY}")
if(WIN32 OR APPLE OR EMSCRIPTEN)
  set(object "${libraries}/matlane_c.o")
  list(APPEND rustc_flags "--emit=obj=${object}")
  list(APPEND seal "-DFROM=${object}" "-DRUSTC=${RUSTC}" -P cmake/seal-object.cmake)
else()
  list(APPEND seal "-DFROM=${libraries}/${static_name}" "-DCC=${CMAKE_C_COMPILER}"
    "-DTARGET_TRIPLE=${CMAKE_C_COMPILER_TARGET}" "-DFLAGS=${CMAKE_C_FLAGS}" -P cmake/seal-elf.cmake)
endif()

# Make closes its job server to a custom command, and cargo would warn of that.
add_custom_target(matlane_cargo ALL
  COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS --unset=MFLAGS ${cargo_environment}
    "${CARGO}" rustc --locked -p matlane-c ${cargo_flags} ${cargo_target_flags}
    --target-dir "${MATLANE_CARGO_DIR}" -- ${rustc_flags} ${rustc_target_flags}
  ${add_soname}
  ${seal}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  BYPRODUCTS ${built}
  VERBATIM)
include(cmake/targets.cmake)
add_dependencies(matlane::matlane matlane_cargo)
if(shared_name)
  add_dependencies(matlane::shared matlane_cargo)
endif()

if(MATLANE_INSTALL)
  include(cmake/install.cmake)
endif()
