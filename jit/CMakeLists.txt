find_path(COEVO_LLVM_ROOT include/clang/Frontend/CompilerInstance.h PATHS /usr/lib/llvm-19
    NO_DEFAULT_PATH REQUIRED DOC "Where LLVM, Clang and lld 19 are installed")
find_library(COEVO_LLVM_LIBRARY LLVM-19 PATHS ${COEVO_LLVM_ROOT}/lib NO_DEFAULT_PATH REQUIRED)
find_library(COEVO_CLANG_LIBRARY clang-cpp PATHS ${COEVO_LLVM_ROOT}/lib NO_DEFAULT_PATH REQUIRED)
find_path(COEVO_CXX_HEADERS vector PATHS ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES}
    NO_DEFAULT_PATH REQUIRED)

file(GLOB compiler_sources CONFIGURE_DEPENDS *.cpp *.hpp)
add_custom_command(OUTPUT source_digest.hpp DEPENDS ${compiler_sources} VERBATIM
    COMMAND ${CMAKE_COMMAND} "-DSOURCES=${compiler_sources}" -DOUTPUT=source_digest.hpp
        -P ${CMAKE_CURRENT_SOURCE_DIR}/source_digest.cmake)

coevo_library(coevo_jit SOURCES *.cpp
    LINKS coevo_core fmt::fmt ${COEVO_CLANG_LIBRARY} ${COEVO_LLVM_LIBRARY} ${CMAKE_DL_LIBS})
target_sources(coevo_jit PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/source_digest.hpp)
target_include_directories(coevo_jit PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_include_directories(coevo_jit SYSTEM PRIVATE ${COEVO_LLVM_ROOT}/include)
target_compile_definitions(coevo_jit PRIVATE
    COEVO_CLANG_PROGRAM="${COEVO_LLVM_ROOT}/bin/clang"
    COEVO_CLANG_RESOURCES="${COEVO_LLVM_ROOT}/lib/clang/19"
    COEVO_CXX_HEADERS="${COEVO_CXX_HEADERS}")
# The time goes into LLVM's own libraries; optimising these files would only slow the build. LLVM's
# inline allocators poison memory under ASan, which its uninstrumented libraries do not expect.
set_source_files_properties(front_end.cpp syntax_rules.cpp back_end.cpp isolate.cpp meter.cpp
    work_costs.cpp carried_sums.cpp symbol_rules.cpp linked_object.cpp file_view.cpp source_map.cpp
    random_draws.cpp record_scans.cpp PROPERTIES COMPILE_OPTIONS "-O0;-fno-sanitize=all")

coevo_resource(jit/include jit)
