coevo_test(sandbox_tests SOURCES *.cpp LINKS coevo_sandbox)
