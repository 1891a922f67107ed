find_package(benchmark REQUIRED)
coevo_library(coevo_cli_engine SOURCES *.cpp
    LINKS coevo_jit coevo_sandbox coevo_env coevo_core fmt::fmt benchmark::benchmark)
