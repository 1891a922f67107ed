coevo_test(ttp_search_test QUICK EXCEPT TtpProgram.* SOURCES *.cpp LINKS coevo_env coevo_llm)
add_dependencies(ttp_search_test coevo-jit)
