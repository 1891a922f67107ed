coevo_test(sandbox_tests QUICK SOURCES *.cpp LINKS coevo_sandbox)
