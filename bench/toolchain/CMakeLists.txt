add_executable(toolchain EXCLUDE_FROM_ALL main.cpp stopwatch.cpp)
target_compile_definitions(toolchain PRIVATE COEVO_BENCH_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}"
    COEVO_PROGRAM="$<TARGET_FILE:coevo-jit>" COEVO_AHEAD_COMPILER="${CMAKE_CXX_COMPILER}")
target_link_libraries(toolchain PRIVATE coevo_jit coevo_env fmt::fmt)
add_dependencies(toolchain coevo-jit)
add_dependencies(benchmarks toolchain)
