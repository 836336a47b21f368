# Builds the C++ caller as a user's project would, against each library.
cmake_minimum_required(VERSION 3.16)
project(caller CXX)

find_package(hanan REQUIRED)
find_package(Threads REQUIRED)

add_library(caller OBJECT caller.cpp)
target_compile_options(caller PRIVATE -Wall -Wextra -pedantic -Werror)
target_link_libraries(caller PRIVATE hanan::hanan)

foreach(library hanan static)
    add_executable(caller-${library} $<TARGET_OBJECTS:caller>)
    target_link_libraries(caller-${library} hanan::${library} Threads::Threads)
endforeach()
