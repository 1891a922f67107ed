coevo_library(coevo_cli_bench SOURCES *.cpp LINKS coevo_cli_engine)
