coevo_library(coevo_env_user SOURCES *.cpp LINKS coevo_core)
set_source_files_properties(manifest.cpp PROPERTIES COMPILE_OPTIONS -O0)
