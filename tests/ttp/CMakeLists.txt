coevo_test(ttp_tests SOURCES *.cpp LINKS coevo_env)
