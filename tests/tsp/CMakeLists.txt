coevo_test(tsp_tests QUICK SOURCES *.cpp LINKS coevo_kernels_tsp)
