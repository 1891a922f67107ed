coevo_test(runtime_test QUICK SOURCES *.cpp LINKS coevo_runtime coevo_memory coevo_base)
add_dependencies(runtime_test coevo-jit)
