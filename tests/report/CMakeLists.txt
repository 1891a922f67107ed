coevo_test(report_test SOURCES *.cpp)
add_dependencies(report_test coevo-jit)
