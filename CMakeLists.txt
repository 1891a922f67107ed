cmake_minimum_required(VERSION 3.25)
project(coevo-jit VERSION 0.1.0 LANGUAGES C CXX)

option(COEVO_TESTS "Build the tests" ON)
option(COEVO_SANITIZE "Build with ASan and UBSan" OFF)

include(cmake/resources.cmake)
include(cmake/toolchain.cmake)
include(cmake/targets.cmake)

foreach(folder base core sandbox env jit llm engine cluster export compare report cli bench)
    coevo_subfolders(${folder})
endforeach()

add_subdirectory(packaging)

if(COEVO_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
