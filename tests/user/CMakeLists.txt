coevo_test(user_tests SOURCES *.cpp LINKS coevo_env coevo_core)
add_dependencies(user_tests coevo-jit)
