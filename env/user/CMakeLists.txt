coevo_library(coevo_env_user SOURCES *.cpp LINKS coevo_components)
set_source_files_properties(manifest.cpp PROPERTIES COMPILE_OPTIONS -O0)
