coevo_test(core_test SOURCES *.cpp LINKS coevo_core)
