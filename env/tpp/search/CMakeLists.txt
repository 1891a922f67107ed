coevo_library(coevo_kernels_tpp HOT SOURCES *.cpp LINKS coevo_kernels_tsp coevo_runtime)
