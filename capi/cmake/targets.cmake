# Defines the targets from `libraries`, `headers`, `static_name` and `shared_name`.
if(WIN32)
  set(system_libraries kernel32 ntdll userenv ws2_32 dbghelp)
else()
  set(system_libraries pthread m ${CMAKE_DL_LIBS})
endif()

add_library(matlane::matlane STATIC IMPORTED GLOBAL)
set_target_properties(matlane::matlane PROPERTIES
  IMPORTED_LOCATION "${libraries}/${static_name}"
  INTERFACE_INCLUDE_DIRECTORIES "${headers}"
  INTERFACE_LINK_LIBRARIES "${system_libraries}")

add_library(matlane::shared SHARED IMPORTED GLOBAL)
set_target_properties(matlane::shared PROPERTIES
  IMPORTED_LOCATION "${libraries}/${shared_name}"
  IMPORTED_IMPLIB "${libraries}/matlane_c.dll.lib"
  IMPORTED_NO_SONAME TRUE
  INTERFACE_INCLUDE_DIRECTORIES "${headers}")
