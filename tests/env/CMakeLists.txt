coevo_test(runtime_test SOURCES *.cpp LINKS coevo_runtime coevo_memory)
