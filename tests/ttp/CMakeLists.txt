coevo_test(ttp_tests QUICK SOURCES *.cpp LINKS coevo_env)
