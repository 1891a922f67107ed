coevo_test(cluster_tests SOURCES *.cpp LINKS coevo_core)
add_dependencies(cluster_tests coevo-jit)
