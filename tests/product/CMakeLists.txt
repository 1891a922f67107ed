coevo_test(product_test QUICK EXCEPT Installed.* Replay.* SOURCES *.cpp)
add_dependencies(product_test coevo-jit)
