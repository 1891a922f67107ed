coevo_library(coevo_memory HOT SOURCES heap.cpp search_memory.cpp)
# Whatever links this has its malloc replaced.
coevo_library(coevo_allocation HOT SOURCES allocation.cpp LINKS coevo_memory)
