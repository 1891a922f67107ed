coevo_library(coevo_bench_baselines HOT SOURCES *.cpp */*.cpp LINKS coevo_env)
