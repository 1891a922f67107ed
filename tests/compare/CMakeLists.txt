coevo_test(compare_tests SOURCES *.cpp LINKS coevo_cli)
add_dependencies(compare_tests coevo-jit)
