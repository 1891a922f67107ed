coevo_library(coevo_env_tpp SOURCES *.cpp LINKS coevo_env_text coevo_components)
