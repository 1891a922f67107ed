coevo_library(coevo_env_ttp SOURCES *.cpp LINKS coevo_env_text coevo_kernels_tsp coevo_components)
