coevo_test(compare_tests SOURCES *.cpp LINKS coevo_compare)
add_dependencies(compare_tests coevo-jit)
