coevo_library(coevo_cli_compare SOURCES *.cpp LINKS coevo_cli fmt::fmt)
