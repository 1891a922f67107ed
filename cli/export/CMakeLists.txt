coevo_library(coevo_cli_export SOURCES *.cpp LINKS coevo_cli coevo_jit_export)
