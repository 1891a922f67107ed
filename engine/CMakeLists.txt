find_package(benchmark REQUIRED)
coevo_library(coevo_engine SOURCES *.cpp */*.cpp
    LINKS coevo_jit coevo_sandbox coevo_env coevo_allocation benchmark::benchmark)
