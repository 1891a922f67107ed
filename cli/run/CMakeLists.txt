coevo_library(coevo_cli_run SOURCES *.cpp LINKS coevo_cli)
