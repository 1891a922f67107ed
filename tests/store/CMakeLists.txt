coevo_test(store_test QUICK EXCEPT Release1* SOURCES *.cpp LINKS coevo_core)
add_dependencies(store_test coevo-jit)
