# Compiler settings, and the functions that every folder declares its targets with.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_FLAGS_RELEASE "-O1 -DNDEBUG")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Fused multiply-adds would make results depend on the CPU.
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers -Werror -ffp-contract=off)
# Clang 19 warns about libstdc++ 12's own std::stable_sort.
add_compile_options(-Wno-deprecated-declarations)
add_link_options(-fuse-ld=lld)
include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/env/include)
add_compile_definitions(COEVO_VERSION="${PROJECT_VERSION}")
if(COEVO_SANITIZE)
    # The vptr check makes a system call that the sandbox forbids, and the function check reads
    # the bytes before a function, which compiled operators do not have.
    add_compile_options(-fsanitize=address,undefined -fno-sanitize=vptr,function
        -fno-sanitize-recover=all -g1)
    add_link_options(-fsanitize=address,undefined)
    add_compile_definitions(COEVO_SANITIZE)
endif()

find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
if(fmt_VERSION VERSION_GREATER_EQUAL 11)
    # These versions have moved fmt::join, and then fmt::format, out of the headers that had them.
    target_compile_options(fmt::fmt INTERFACE "SHELL:-include fmt/ranges.h")
endif()

# coevo_library(NAME [HOT] SOURCES globs... [LINKS targets...]); HOT code is built at -O3.
function(coevo_library name)
    cmake_parse_arguments(ARG "HOT" "" "SOURCES;LINKS" ${ARGN})
    file(GLOB sources CONFIGURE_DEPENDS ${ARG_SOURCES})
    add_library(${name} STATIC ${sources})
    set_property(GLOBAL APPEND PROPERTY COEVO_LIBRARIES ${name})
    target_link_libraries(${name} PUBLIC ${ARG_LINKS})
    if(ARG_HOT)
        target_compile_options(${name} PRIVATE -O3)
    endif()
endfunction()

# coevo_test(NAME [QUICK [EXCEPT patterns...]] SOURCES globs... [LINKS targets...]) declares one
# GoogleTest program. QUICK puts its tests into `./dev test quick`. It is for tests that mostly take
# under a second; EXCEPT leaves out those that run whole commands or runs, by GoogleTest's patterns.
function(coevo_test name)
    cmake_parse_arguments(ARG "QUICK" "" "EXCEPT;SOURCES;LINKS" ${ARGN})
    file(GLOB sources CONFIGURE_DEPENDS ${ARG_SOURCES})
    add_executable(${name} ${sources})
    target_compile_options(${name} PRIVATE -O0)
    target_link_libraries(${name} PRIVATE ${ARG_LINKS} coevo_test_support GTest::gmock_main)
    if(NOT ARG_QUICK)
        coevo_label_tests(${name} slow "*")
    elseif(ARG_EXCEPT)
        list(JOIN ARG_EXCEPT ":" slow)
        coevo_label_tests(${name} slow "${slow}")
        coevo_label_tests(${name} quick "-${slow}")
    else()
        coevo_label_tests(${name} quick "*")
    endif()
endfunction()

function(coevo_label_tests program label filter)
    gtest_discover_tests(${program} TEST_FILTER ${filter} DISCOVERY_MODE PRE_TEST
        DISCOVERY_TIMEOUT 60 PROPERTIES LABELS ${label} TIMEOUT 600
        ENVIRONMENT XDG_CACHE_HOME=${PROJECT_BINARY_DIR}/cache)
endfunction()

# Adds every subfolder that matches GLOB and has a CMakeLists.txt.
function(coevo_subfolders glob)
    file(GLOB lists CONFIGURE_DEPENDS ${glob}/CMakeLists.txt)
    foreach(list ${lists})
        cmake_path(GET list PARENT_PATH folder)
        add_subdirectory(${folder})
    endforeach()
endfunction()

# Sets RESULT to the libraries declared so far whose names start with PREFIX.
function(coevo_libraries result prefix)
    get_property(names GLOBAL PROPERTY COEVO_LIBRARIES)
    list(FILTER names INCLUDE REGEX "^${prefix}")
    set(${result} ${names} PARENT_SCOPE)
endfunction()
