# What `export` makes libraries from. Each kind of problem has a kit below resource_dir() / export:
# KIT.a holds its compiled code, and common/ and KIT/ hold the same as source.
find_file(COEVO_NANOFLANN nanoflann.hpp REQUIRED)

# Sets RESULT to the files that match the globs, which like them are relative to the project.
function(project_files result)
    list(TRANSFORM ARGN PREPEND ${PROJECT_SOURCE_DIR}/)
    file(GLOB files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${ARGN})
    set(${result} ${files} PARENT_SCOPE)
endfunction()

function(kit_sources kit)
    project_files(files ${ARGN})
    foreach(file ${files})
        coevo_resource_file(${PROJECT_SOURCE_DIR}/${file} export/${kit}/sources/${file})
    endforeach()
endfunction()

# Builds the .cpp files among the globs into TARGET, for programs that have no sanitizer runtime.
function(compile_plainly target)
    project_files(files ${ARGN})
    list(FILTER files INCLUDE REGEX "\\.cpp$")
    list(TRANSFORM files PREPEND ${PROJECT_SOURCE_DIR}/)
    target_sources(${target} PRIVATE ${files})
    target_compile_options(${target} PRIVATE -fno-sanitize=all)
endfunction()

# Puts the static library TARGET at resource_dir() / export / NAME.a.
function(ship_archive target name)
    set_target_properties(${target} PROPERTIES PREFIX "" OUTPUT_NAME ${name}
        ARCHIVE_OUTPUT_DIRECTORY ${COEVO_SHARE}/export)
    install(TARGETS ${target} ARCHIVE DESTINATION share/coevo-jit/export)
    set_property(GLOBAL APPEND PROPERTY COEVO_PROGRAM_NEEDS ${target})
endfunction()

# It replaces malloc, which only the inner library may do, so it is in no kit.
add_library(library_allocation STATIC)
compile_plainly(library_allocation env/memory/allocation.cpp)
ship_archive(library_allocation allocation)

set(runtime env/pacer.?pp env/runtime.cpp env/turns.?pp
    env/memory/heap.cpp env/memory/search_memory.cpp)
set(common base/codec.hpp base/descriptor.hpp base/errors.hpp base/files.?pp core/problem.hpp
    base/text.?pp core/trajectory.hpp env/components.?pp env/memory/*.hpp
    export/runtime/fork_guard.?pp export/runtime/boundary.?pp export/runtime/interface.*
    export/runtime/search.cpp export/runtime/private_copy.?pp export/runtime/solve.?pp)
kit_sources(common ${runtime} ${common} export/runtime/rebuilt/*.cpp)
add_library(library_common OBJECT)
compile_plainly(library_common ${common})
add_library(library_rebuilt OBJECT EXCLUDE_FROM_ALL rebuilt/wrapped.cpp)  # For clang-tidy.

# coevo_kit(NAME SOURCES globs... TARGETS the targets that have compiled them already...)
function(coevo_kit kit)
    cmake_parse_arguments(ARG "" "" "SOURCES;TARGETS" ${ARGN})
    set(target library_${kit})
    kit_sources(${kit} ${ARG_SOURCES} export/runtime/${kit}/*.cpp export/runtime/${kit}/*.h)
    add_library(${target} STATIC $<TARGET_OBJECTS:library_common>)
    compile_plainly(${target} export/runtime/${kit}/*.cpp)
    if(COEVO_SANITIZE)
        compile_plainly(${target} ${runtime} ${ARG_SOURCES})
    else()
        foreach(part coevo_runtime coevo_memory ${ARG_TARGETS})
            target_sources(${target} PRIVATE $<TARGET_OBJECTS:${part}>)
        endforeach()
    endif()
    ship_archive(${target} ${kit})
endfunction()

foreach(problem ttp tpp)
    coevo_kit(${problem}
        SOURCES env/text/*.?pp env/tsp/*.?pp env/${problem}/*.?pp env/${problem}/search/*.?pp
        TARGETS coevo_env_text coevo_kernels_tsp coevo_env_${problem} coevo_kernels_${problem})
    coevo_resource_file(${COEVO_NANOFLANN} export/${problem}/sources/nanoflann.hpp)
    coevo_resource_file(${CMAKE_CURRENT_SOURCE_DIR}/${problem}/${problem}_arrays.py
        export/${problem}.py)
endforeach()
coevo_kit(user SOURCES env/user/problem.?pp env/user/search/*.?pp
    TARGETS coevo_env_user coevo_kernels_user)
