add_subdirectory(link)
add_subdirectory(runtime)
coevo_resource(export/templates export-templates)

coevo_library(coevo_export SOURCES *.cpp LINKS coevo_engine coevo_export_link)
