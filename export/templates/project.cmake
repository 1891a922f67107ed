# Rebuilds libcoevo_PROBLEM.so with an ordinary compiler, GCC 12 or Clang, and binutils:
#
#     cmake -S . -B build && cmake --build build
cmake_minimum_required(VERSION 3.18)
project(coevo_PROBLEM VERSION @VERSION@ LANGUAGES C CXX)
message(STATUS "This build has no work meter: it takes time budgets only, and its operators share "
    "the C library's globals, such as the state of rand(), across calls.")

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
find_package(Threads REQUIRED)

set(sources ${PROJECT_SOURCE_DIR}/sources)
set(library ${sources}/export/runtime)
include_directories(${sources} ${sources}/env/include)
add_compile_definitions(COEVO_UNMETERED COEVO_VERSION="${PROJECT_VERSION}")
add_compile_options(-ffp-contract=off $<$<COMPILE_LANG_AND_ID:CXX,GNU>:-fno-gnu-unique>)
add_link_options(LINKER:--no-undefined LINKER:-z,noexecstack)

file(GLOB_RECURSE code ${sources}/base/*.cpp ${sources}/core/*.cpp ${sources}/env/*.cpp)
file(GLOB_RECURSE outer_code ${library}/*.cpp)
file(GLOB search_code ${library}/search.cpp ${library}/*/trajectory.cpp ${library}/rebuilt/*.cpp)
list(REMOVE_ITEM outer_code ${search_code})
add_library(parts STATIC ${code})

# The operators, kernels and search loop. Each call loads a private copy of them.
add_library(search MODULE ${search_code})
set_target_properties(search PROPERTIES PREFIX "" SUFFIX "")
target_link_libraries(search PRIVATE parts Threads::Threads)
target_link_options(search PRIVATE LINKER:--version-script=${sources}/search.map
    LINKER:--wrap=coevo_share_spent)
add_custom_command(OUTPUT embedded.o DEPENDS search VERBATIM
    COMMAND ${CMAKE_OBJCOPY} -I binary -O elf64-x86-64 search embedded.o)

add_library(coevo_PROBLEM SHARED ${outer_code} ${PROJECT_BINARY_DIR}/embedded.o)
target_include_directories(coevo_PROBLEM INTERFACE ${PROJECT_SOURCE_DIR})
target_link_libraries(coevo_PROBLEM PRIVATE parts Threads::Threads ${CMAKE_DL_LIBS})
target_link_options(coevo_PROBLEM PRIVATE LINKER:--version-script=${sources}/exports.map)

# Each of these files defines the symbol that it is named after. All its other names are made
# local, since two operators may use the same ones.
file(GLOB units ${sources}/units/*.cpp)
foreach(unit ${units})
    get_filename_component(symbol ${unit} NAME_WE)
    add_library(${symbol} OBJECT ${unit})
    if(symbol MATCHES "^coevo_operator_")
        target_include_directories(${symbol} BEFORE PRIVATE ${sources}/units/included)
    endif()
    target_include_directories(${symbol} PRIVATE ${PROJECT_SOURCE_DIR}/operators ${sources}/problem)
    target_compile_options(${symbol} PRIVATE
        $<IF:$<CXX_COMPILER_ID:GNU>,-fpermissive,-Wno-everything> -w)
    add_custom_command(OUTPUT ${symbol}.o DEPENDS ${symbol} $<TARGET_OBJECTS:${symbol}> VERBATIM
        COMMAND ${CMAKE_CXX_COMPILER} -r -nostdlib -Wl,--force-group-allocation
            $<TARGET_OBJECTS:${symbol}> -o ${symbol}.o
        COMMAND ${CMAKE_OBJCOPY} --keep-global-symbol=${symbol} ${symbol}.o)
    if(symbol STREQUAL coevo_user_judge)
        target_sources(coevo_PROBLEM PRIVATE ${PROJECT_BINARY_DIR}/${symbol}.o)
    else()
        target_sources(search PRIVATE ${PROJECT_BINARY_DIR}/${symbol}.o)
    endif()
endforeach()

add_executable(example example.c)
target_link_libraries(example PRIVATE coevo_PROBLEM)
