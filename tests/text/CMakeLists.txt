coevo_test(text_test SOURCES *.cpp)
