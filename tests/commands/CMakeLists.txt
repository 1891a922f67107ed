coevo_test(commands_test QUICK EXCEPT WithSamples.* SOURCES *.cpp LINKS coevo_engine)
add_dependencies(commands_test coevo-jit)
