find_package(SQLite3 REQUIRED)

coevo_library(coevo_core SOURCES *.cpp */*.cpp LINKS coevo_base SQLite::SQLite3)

# A run records the build that made it. Only store/build.cpp is compiled again when that changes.
set(deciding base/* cli/run/* cluster/* cmake/* core/* data/* engine/* env/* jit/* llm/* sandbox/*)
list(TRANSFORM deciding PREPEND ${PROJECT_SOURCE_DIR}/)
file(GLOB_RECURSE deciding CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${deciding})
list(FILTER deciding EXCLUDE REGEX "/[.#]|~$")  # What editors leave.
list(JOIN deciding "\n" lines)
file(GENERATE OUTPUT deciding_sources.txt CONTENT "${lines}\n")
list(TRANSFORM deciding PREPEND ${PROJECT_SOURCE_DIR}/)
set(toolchain "${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION} ${CMAKE_CXX_FLAGS}")
add_custom_command(OUTPUT core_source_digest.hpp VERBATIM
    DEPENDS ${deciding} ${CMAKE_CURRENT_BINARY_DIR}/deciding_sources.txt
    COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DLIST=deciding_sources.txt
        "-DTOOLCHAIN=${toolchain}" -DOUTPUT=core_source_digest.hpp
        -P ${CMAKE_CURRENT_SOURCE_DIR}/store/source_digest.cmake)
target_sources(coevo_core PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/core_source_digest.hpp)
find_file(COEVO_CXX_CONFIGURATION bits/c++config.h PATHS ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES}
    NO_DEFAULT_PATH REQUIRED)
set_source_files_properties(store/build.cpp PROPERTIES
    INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR} COMPILE_OPTIONS -O0
    COMPILE_DEFINITIONS COEVO_CXX_CONFIGURATION="${COEVO_CXX_CONFIGURATION}")
