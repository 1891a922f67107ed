coevo_test(base_test SOURCES *.cpp)
