coevo_library(coevo_base SOURCES *.cpp LINKS fmt::fmt Threads::Threads)
