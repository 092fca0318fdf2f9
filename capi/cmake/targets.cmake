# Defines the targets from the static `archive`, the folders `libraries`, `binaries` and `headers`, and the
# other files' names.
if(WIN32)
  set(system_libraries kernel32 ntdll synchronization userenv ws2_32 dbghelp)
elseif(EMSCRIPTEN)
  set(system_libraries "")
elseif(ANDROID)
  set(system_libraries m dl)
else()
  set(system_libraries pthread m ${CMAKE_DL_LIBS})
endif()

# Without this, a program gets every operation, called or not.
if(MSVC)
  set(drop_unused /OPT:REF)
elseif(APPLE)
  set(drop_unused -Wl,-dead_strip)
else()
  set(drop_unused -Wl,--gc-sections)
endif()

add_library(matlane::matlane STATIC IMPORTED GLOBAL)
set_target_properties(matlane::matlane PROPERTIES
  IMPORTED_LOCATION "${archive}"
  INTERFACE_INCLUDE_DIRECTORIES "${headers}"
  INTERFACE_LINK_LIBRARIES "${system_libraries}"
  INTERFACE_LINK_OPTIONS "${drop_unused}")

if(NOT shared_name)
  return()
endif()
add_library(matlane::shared SHARED IMPORTED GLOBAL)
set_target_properties(matlane::shared PROPERTIES
  IMPORTED_LOCATION "${binaries}/${shared_name}"
  INTERFACE_INCLUDE_DIRECTORIES "${headers}")
if(WIN32)
  set_property(TARGET matlane::shared PROPERTY IMPORTED_IMPLIB "${libraries}/${import_name}")
elseif(APPLE)
  set_property(TARGET matlane::shared PROPERTY IMPORTED_SONAME "@rpath/${shared_name}")
else()
  set_property(TARGET matlane::shared PROPERTY IMPORTED_SONAME "${shared_name}")
endif()
