find_package(SQLite3 REQUIRED)

coevo_library(coevo_core SOURCES *.cpp */*.cpp LINKS fmt::fmt SQLite::SQLite3 Threads::Threads)
