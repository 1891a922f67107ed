coevo_library(coevo_test_support SOURCES *.cpp LINKS coevo_core GTest::gtest)
target_compile_definitions(coevo_test_support PRIVATE
    COEVO_SOURCE_DIR="${PROJECT_SOURCE_DIR}" COEVO_BINARY_DIR="${PROJECT_BINARY_DIR}")
