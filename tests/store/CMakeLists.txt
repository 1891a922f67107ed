coevo_test(store_test SOURCES *.cpp LINKS coevo_core)
add_dependencies(store_test coevo-jit)
