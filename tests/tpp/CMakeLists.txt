coevo_test(tpp_test SOURCES *.cpp LINKS coevo_env)
