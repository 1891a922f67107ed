coevo_test(tpp_test QUICK EXCEPT TppProgram.* SOURCES *.cpp LINKS coevo_env coevo_llm)
add_dependencies(tpp_test coevo-jit)
