coevo_test(product_test SOURCES *.cpp)
add_dependencies(product_test coevo-jit)
