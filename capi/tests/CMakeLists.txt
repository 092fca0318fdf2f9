# A project that uses the installed package, as a renderer would.
cmake_minimum_required(VERSION 3.21)
project(matlane_tests LANGUAGES CXX)
find_package(matlane 0.1 REQUIRED)

foreach(library matlane shared)
  add_executable(glm_${library} glm.cpp)
  target_compile_features(glm_${library} PRIVATE cxx_std_17)
  target_compile_options(glm_${library} PRIVATE -Wall -Wextra -Werror -g -fsanitize=address)
  target_link_options(glm_${library} PRIVATE -fsanitize=address)
  target_link_libraries(glm_${library} PRIVATE matlane::${library})
endforeach()
