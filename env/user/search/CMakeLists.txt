coevo_library(coevo_kernels_user HOT SOURCES *.cpp LINKS coevo_runtime)
