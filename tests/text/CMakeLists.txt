coevo_test(text_test QUICK SOURCES *.cpp)
