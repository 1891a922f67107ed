coevo_test(machines_tests SOURCES *.cpp LINKS coevo_cluster coevo_export_link)
target_include_directories(machines_tests SYSTEM PRIVATE ${COEVO_LLVM_ROOT}/include)
add_dependencies(machines_tests coevo-jit)
