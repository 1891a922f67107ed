coevo_test(export_tests SOURCES *.cpp LINKS coevo_core)
add_dependencies(export_tests coevo-jit)
