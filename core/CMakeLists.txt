find_package(SQLite3 REQUIRED)

coevo_library(coevo_core SOURCES *.cpp */*.cpp LINKS coevo_base SQLite::SQLite3)
