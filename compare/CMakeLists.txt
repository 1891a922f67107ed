add_subdirectory(baselines)

coevo_library(coevo_compare SOURCES *.cpp LINKS coevo_engine coevo_baselines)
