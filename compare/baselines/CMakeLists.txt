coevo_library(coevo_baselines HOT SOURCES *.cpp */*.cpp LINKS coevo_env)
