# A project that has matlane in its tree, and may be cross-compiled.
cmake_minimum_required(VERSION 3.21)
project(parent LANGUAGES C)
add_subdirectory(../.. matlane)

foreach(program contract descriptors one_call)
  add_executable(${program} ../${program}.c)
  target_link_libraries(${program} PRIVATE matlane::matlane)
endforeach()
add_executable(one_call_shared ../one_call.c)
target_link_libraries(one_call_shared PRIVATE matlane::shared)
install(TARGETS one_call)
