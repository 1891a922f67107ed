coevo_test(machines_tests SOURCES *.cpp LINKS coevo_export_link coevo_sandbox)
target_include_directories(machines_tests SYSTEM PRIVATE ${COEVO_LLVM_ROOT}/include)
add_dependencies(machines_tests coevo-jit)
