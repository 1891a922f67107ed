coevo_library(coevo_env_ttp SOURCES *.cpp LINKS coevo_env_text coevo_kernels_ttp coevo_components)
