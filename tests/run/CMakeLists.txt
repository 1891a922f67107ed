coevo_test(run_test SOURCES *.cpp LINKS coevo_core coevo_mock_model)
add_dependencies(run_test coevo-jit)
