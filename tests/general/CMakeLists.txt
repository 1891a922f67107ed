coevo_test(general_tests QUICK SOURCES *.cpp LINKS coevo_kernels_user)
