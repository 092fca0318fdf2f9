# A project that has matlane in its tree, and may be cross-compiled.
cmake_minimum_required(VERSION 3.21)
project(parent LANGUAGES C)
add_subdirectory(../.. matlane)
enable_testing()

foreach(program contract descriptors scenes one_call)
  add_executable(${program} ../${program}.c)
  target_link_libraries(${program} PRIVATE matlane::matlane)
  add_test(NAME ${program} COMMAND ${program})
endforeach()
if(NOT EMSCRIPTEN) # whose own functions set no errno to tell them by
  add_executable(math ../host/math.c)
  target_link_libraries(math PRIVATE matlane::matlane)
  add_test(NAME math COMMAND math)
endif()
if(TARGET matlane::shared)
  add_executable(one_call_shared ../one_call.c)
  target_link_libraries(one_call_shared PRIVATE matlane::shared)
  add_test(NAME one_call_shared COMMAND one_call_shared)
endif()
if(WIN32)
  add_custom_command(TARGET one_call_shared POST_BUILD
    COMMAND "${CMAKE_COMMAND}" -E copy $<TARGET_FILE:matlane::shared> $<TARGET_FILE_DIR:one_call_shared>)
endif()
install(TARGETS one_call)

# For ../sealed. Emscripten keeps it out of the cache.
file(WRITE "${PROJECT_BINARY_DIR}/nm.txt" "${CMAKE_NM}")

option(WITH_CPP "Also build the C++ tests, which need GLM and Eigen")
if(WITH_CPP)
  enable_language(CXX)
  include(../programs.cmake)
  add_cpp_tests(matlane)
  add_test(NAME glm COMMAND glm_matlane)
  add_test(NAME kernel COMMAND kernel_matlane)
endif()
