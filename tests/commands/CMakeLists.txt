coevo_test(commands_test SOURCES *.cpp LINKS coevo_engine)
add_dependencies(commands_test coevo-jit)
