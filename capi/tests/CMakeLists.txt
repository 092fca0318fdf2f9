# A project that uses the installed package, as a renderer would.
cmake_minimum_required(VERSION 3.21)
project(matlane_tests LANGUAGES CXX)
foreach(request "0.2" "0.0" "0.1;COMPONENTS;opengl")
  find_package(matlane ${request} QUIET)
  if(matlane_FOUND)
    message(FATAL_ERROR "find_package took ${request}")
  endif()
endforeach()
find_package(matlane 0.1 REQUIRED COMPONENTS matlane shared)

include(programs.cmake)
add_cpp_tests(matlane -fsanitize=address)
add_cpp_tests(shared -fsanitize=address)
