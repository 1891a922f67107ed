coevo_test(jit_tests QUICK SOURCES *.cpp
    LINKS coevo_jit $<LINK_LIBRARY:WHOLE_ARCHIVE,coevo_runtime>)
target_link_options(jit_tests PRIVATE -rdynamic)
