coevo_library(coevo_kernels_tsp HOT SOURCES *.cpp)
