coevo_library(coevo_env_text SOURCES *.cpp LINKS coevo_core)
