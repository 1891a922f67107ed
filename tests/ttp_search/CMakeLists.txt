coevo_test(ttp_search_test SOURCES *.cpp LINKS coevo_env)
