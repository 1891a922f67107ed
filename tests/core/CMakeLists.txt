coevo_test(core_test QUICK SOURCES *.cpp LINKS coevo_core)
