# Every problem's header defines the same names, so each example has a program of its own.
coevo_test(job_shop_tests QUICK SOURCES job_shop_test.cpp LINKS coevo_env coevo_core)
coevo_test(location_routing_tests QUICK SOURCES location_routing_test.cpp
    LINKS coevo_env coevo_core)
