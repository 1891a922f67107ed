coevo_test(tsp_tests SOURCES *.cpp LINKS coevo_kernels_tsp)
